//! The part of a host that one panel shows, read in time proportional to its size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::graph::{Drawing, Graph, Map, NONE, Polygons};
use crate::store::Store;
use crate::support::{Control, Result};

pub(super) struct Patch {
    /// Host numbers, ascending. All else is by place in this list.
    pub(super) vertices: Vec<u32>,
    pub(super) map: Map,
    /// Only those of a mesh with coordinates.
    pub(super) faces: Polygons,
    pub(super) points: Option<Vec<[f64; 3]>>,
    pub(super) ids: Vec<String>,
    pub(super) labels: Vec<u32>,
    pub(super) is_whole: bool,
}

/// `centre`, and the nearest other vertices up to `most` in all. Nearness goes by coordinates if there are any, since
/// a few long edges would stretch the picture, and else by steps.
fn ball(store: &Store, centre: &[u32], most: usize, control: &Control) -> Result<Vec<u32>> {
    let point =
        |v: u32| -> Result<[f64; 3]> { Ok(store.read_coordinates(v..v + 1)?.map_or([0.0; 3], |points| points[0])) };
    let anchors: Vec<[f64; 3]> = centre.iter().map(|&v| point(v)).collect::<Result<_>>()?;
    let gap = |own: [f64; 3]| {
        let squares = anchors.iter().map(|anchor| (0..3).map(|i| (own[i] - anchor[i]).powi(2)).sum::<f64>());
        // The bits of floats that are not negative sort as the floats do.
        squares.fold(f64::INFINITY, f64::min).to_bits()
    };
    let mut seen: FxHashSet<u32> = centre.iter().copied().collect();
    let mut queue: BinaryHeap<_> = centre.iter().map(|&v| Reverse((0, 0, v))).collect();
    let mut found = Vec::new();
    let mut row = Map::default();
    while let Some(Reverse((_, _, v))) = queue.pop().filter(|_| found.len() < most.max(centre.len())) {
        control.check()?;
        found.push(v);
        store.read_rows(v..v + 1, &mut row)?;
        for &u in row.graph.heads.iter().filter(|&&u| seen.insert(u)).take(most) {
            queue.push(Reverse((gap(point(u)?), found.len(), u)));
        }
    }
    found.sort_unstable();
    Ok(found)
}

/// A drawing caps each hole with a face. Those over twice as long as the median face are taken for holes.
fn without_holes(faces: &Polygons) -> Polygons {
    let mut lengths: Vec<usize> = faces.iter().map(<[u32]>::len).collect();
    lengths.sort_unstable();
    let longest = lengths.get(lengths.len().saturating_sub(1) / 2).map_or(0, |median| 2 * median);
    let mut kept = Polygons::default();
    faces.iter().filter(|face| (3..=longest).contains(&face.len())).for_each(|face| kept.push(face));
    kept
}

/// Each triangle once, from its vertex of least degree, so that hubs cost little.
fn triangles(graph: &Graph) -> Polygons {
    let later =
        |u: u32| graph.neighbours(u).iter().copied().filter(move |&v| (graph.degree(u), u) < (graph.degree(v), v));
    let upward = Graph::grouping(graph.vertex_count(), graph.vertices().flat_map(|u| later(u).map(move |v| (u, v))));
    let mut found = Polygons::default();
    let mut marks = vec![NONE; graph.vertex_count() as usize];
    for u in graph.vertices() {
        upward.neighbours(u).iter().for_each(|&v| marks[v as usize] = u);
        for &v in upward.neighbours(u) {
            upward.neighbours(v).iter().filter(|&&w| marks[w as usize] == u).for_each(|&w| found.push(&[u, v, w]));
        }
    }
    found
}

/// The polygons to fill. A solid that is no manifold has lost its faces, and its triangles stand in for them.
pub(super) fn faces(store: &Store, map: &Map, points: &[[f64; 3]]) -> Polygons {
    let is_solid = points.iter().any(|point| point[2] != points[0][2]);
    match store.drawing() {
        Drawing::Mesh => without_holes(&map.faces()),
        _ if is_solid && map.graph.edge_count() <= 4 * points.len() => triangles(&map.graph),
        _ => Polygons::default(),
    }
}

/// The edges that are no side of a face.
pub(super) fn loose_edges(graph: &Graph, faces: &Polygons) -> Vec<[u32; 2]> {
    let sides = faces.iter().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
    let sides: FxHashSet<[u32; 2]> = sides.map(|(&u, &v)| [u.min(v), u.max(v)]).collect();
    graph.edges().filter(|edge| !sides.contains(edge)).collect()
}

/// Whether the points can place the vertices. Files with no geometry often have them all at the origin.
pub(super) fn are_usable(points: &[[f64; 3]]) -> bool {
    points.as_flattened().iter().all(|value| value.abs() < 1e100) && points.iter().any(|point| *point != points[0])
}

impl Patch {
    pub(super) fn whole(store: &Store, control: &Control) -> Result<Self> {
        Self::read(store, (0..store.vertex_count()).collect(), control)
    }

    pub(super) fn around(store: &Store, centre: &[u32], most: usize, control: &Control) -> Result<Self> {
        Self::read(store, ball(store, centre, most, control)?, control)
    }

    fn read(store: &Store, vertices: Vec<u32>, control: &Control) -> Result<Self> {
        let mut map = Map { embedded: store.is_embedded(), ..Map::default() };
        let mut rows = Map::default();
        let mut points = Vec::new();
        let mut ids = Vec::new();
        let mut labels = Vec::new();
        for run in vertices.chunk_by(|a, b| a + 1 == *b) {
            control.check()?;
            let range = run[0]..run[0] + run.len() as u32;
            store.read_rows(range.clone(), &mut rows)?;
            let names = store.read_ids(range.clone())?;
            for v in rows.graph.vertices() {
                for dart in rows.graph.darts(v) {
                    let Ok(head) = vertices.binary_search(&rows.graph.heads[dart]) else { continue };
                    if rows.is_twisted(dart) {
                        map.twists.set(map.graph.heads.len());
                    }
                    map.graph.heads.push(head as u32);
                }
                map.graph.offsets.push(map.graph.heads.len() as u32);
                ids.push(names.get(v));
            }
            points.extend(store.read_coordinates(range.clone())?.unwrap_or_default());
            labels.extend(store.read_vertex_labels(range)?.unwrap_or_default());
        }
        let points = are_usable(&points).then_some(points);
        let faces = points.as_ref().map(|points| faces(store, &map, points)).unwrap_or_default();
        Ok(Self {
            is_whole: vertices.len() == store.vertex_count() as usize,
            vertices,
            map,
            faces,
            points,
            ids,
            labels,
        })
    }

    /// A copy in the patch's numbers, if all of it is here.
    pub(super) fn locate(&self, copy: &[u32]) -> Option<Vec<u32>> {
        copy.iter().map(|v| self.vertices.binary_search(v).ok().map(|place| place as u32)).collect()
    }
}
