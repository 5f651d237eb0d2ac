//! Patterns that can be drawn in the plane in one way only.

use std::collections::BTreeSet;

use super::Motif;
use crate::graph::{Map, planar_embedding};

/// The plane drawing of a connected motif, if it is sure to have no other up to reflection.
pub(super) fn only_drawing(motif: &Motif) -> Option<Map> {
    let graph = &motif.graph;
    let map = planar_embedding(graph)?;
    let branches: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).filter(|&degree| degree > 2).collect();
    let unlabelled = !motif.has_vertex_labels() && !motif.has_edge_labels();
    let is_star = branches == [graph.edge_count()];
    (matches!(branches[..], [] | [3]) || (is_star && unlabelled) || faces_meet_simply(&map)).then_some(map)
}

/// Whether every face is a cycle and any two meet in at most one path, which leaves nothing to flip. It holds for
/// 3-connected graphs, for their subdivisions, and for three paths between two vertices.
fn faces_meet_simply(map: &Map) -> bool {
    let mut faces = Vec::new();
    for walk in map.faces().iter() {
        let vertices: BTreeSet<u32> = walk.iter().copied().collect();
        if vertices.len() < walk.len() {
            return false;
        }
        let sides = walk.iter().zip(walk.iter().cycle().skip(1));
        faces.push((vertices, sides.map(|(&u, &v)| (u.min(v), u.max(v))).collect::<BTreeSet<_>>()));
    }
    faces.iter().enumerate().all(|(at, (vertices, edges))| {
        faces[..at]
            .iter()
            .all(|other| vertices.intersection(&other.0).count() <= edges.intersection(&other.1).count() + 1)
    })
}

#[cfg(test)]
mod tests {
    use crate::pattern::Pattern;

    #[test]
    fn only_rigid_patterns_need_no_drawing() {
        for spec in ["K1", "P5", "C6", "K4", "W7", "K1,5", "K2,3", "house", "paw", "grid3x3"] {
            assert!(Pattern::open(spec).unwrap().drawing().is_ok(), "{spec}");
        }
        for spec in ["K5", "bull", "grid2x4", "0-1,1-2,2-0,0-3,3-4,4-0"] {
            assert!(Pattern::open(spec).unwrap().drawing().is_err(), "{spec}");
        }
    }
}
