//! The shortest cycle that bounds no face.
//!
//! Take a shortest such cycle through the earliest root, with the fewest edges outside the root's tree. If it has
//! several, a tree path cuts it into two cycles that are no longer, and by that choice both bound faces. So the
//! answer is a cycle that one edge closes in a tree, or the rim of two faces that meet in exactly one path.

use super::{Sides, shortest};
use crate::graph::{Graph, NONE};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

pub(in crate::measure) fn shortest_nonfacial(
    graph: &Graph,
    sides: &Sides,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let rim = shortest_rim(graph, sides, control)?;
    shortest::improve(graph, Some(sides), rim, control)
}

/// The shortest rim of two faces that is a cycle and is not itself a face.
fn shortest_rim(graph: &Graph, sides: &Sides, control: &Control) -> Result<Option<Vec<u32>>> {
    let corners = Corners::new(graph, sides);
    let mut meter = Meter::unlimited(control);
    let mut best: Option<Vec<u32>> = None;
    let mut on_face = vec![NONE; graph.vertex_count() as usize];
    let mut shared_darts = vec![0; sides.face_count()];
    let mut adjacent = Vec::new();
    for face in (0..sides.face_count() as u32).filter(|&face| corners.is_cycle[face as usize]) {
        meter.spend(8 * sides.length(face) as u64)?;
        for &(v, dart) in corners.of(face) {
            on_face[v as usize] = face;
            let row = graph.darts(v);
            let dart = dart as usize;
            let following = if dart + 1 == row.end { row.start } else { dart + 1 };
            for other in [sides.of(dart)[1], sides.of(following)[0]] {
                // Only the shorter face of a pair is walked, which keeps the total linear.
                if corners.is_cycle[other as usize] && (sides.length(other), other) < (sides.length(face), face) {
                    if shared_darts[other as usize] == 0 {
                        adjacent.push(other);
                    }
                    shared_darts[other as usize] += 1;
                }
            }
        }
        for other in adjacent.drain(..) {
            let shared_edges = std::mem::take(&mut shared_darts[other as usize]) / 2;
            let length = sides.length(face) + sides.length(other) - 2 * shared_edges;
            if best.as_ref().is_some_and(|best| best.len() <= length) {
                continue;
            }
            let shared_vertices = corners.of(other).iter().filter(|&&(v, _)| on_face[v as usize] == face).count();
            if shared_vertices == shared_edges + 1 {
                let darts = rim(graph, sides, &corners, [face, other]);
                if !sides.is_boundary(length, darts.iter().copied()) {
                    best = Some(darts.iter().map(|&dart| graph.heads[dart]).collect());
                }
            }
        }
    }
    Ok(best)
}

/// The darts, in order, of the cycle around two faces that meet in one path.
fn rim(graph: &Graph, sides: &Sides, corners: &Corners, faces: [u32; 2]) -> Vec<usize> {
    let on_rim = |dart: usize| sides.of(dart).iter().filter(|side| faces.contains(side)).count() == 1;
    let start = corners.of(faces[0]).iter().map(|&(v, _)| v).find(|&v| graph.darts(v).any(on_rim));
    let mut darts = Vec::new();
    let (mut before, mut at) = (NONE, start);
    while let Some(v) = at {
        let dart = graph.darts(v).find(|&dart| graph.heads[dart] != before && on_rim(dart));
        darts.extend(dart);
        (before, at) = (v, dart.map(|dart| graph.heads[dart]).filter(|&head| Some(head) != start));
    }
    darts
}

/// Each face's corners, as a vertex and the dart that the corner follows in its row.
struct Corners {
    starts: Vec<u32>,
    corners: Vec<(u32, u32)>,
    /// Whether the face's boundary repeats no vertex and no edge.
    is_cycle: Vec<bool>,
}

impl Corners {
    fn new(graph: &Graph, sides: &Sides) -> Self {
        let faces = 0..sides.face_count() as u32;
        let mut is_cycle: Vec<bool> = faces.clone().map(|face| sides.length(face) >= 3).collect();
        let mut starts = vec![0];
        faces.for_each(|face| starts.push(starts[face as usize] + sides.length(face) as u32));
        let mut filled = starts.clone();
        let mut corners = vec![(NONE, NONE); graph.heads.len()];
        for v in graph.vertices() {
            for dart in graph.darts(v) {
                let face = sides.of(dart)[0] as usize;
                let place = filled[face] as usize;
                if filled[face] > starts[face] && corners[place - 1].0 == v {
                    is_cycle[face] = false;
                }
                corners[place] = (v, dart as u32);
                filled[face] += 1;
            }
        }
        Self { starts, corners, is_cycle }
    }

    fn of(&self, face: u32) -> &[(u32, u32)] {
        &self.corners[self.starts[face as usize] as usize..self.starts[face as usize + 1] as usize]
    }
}
