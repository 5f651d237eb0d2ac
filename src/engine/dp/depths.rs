//! How far vertices lie from a window's owned layers.
//!
//! Only copies with an owned vertex count, so a part of a connected pattern that cannot reach one is dropped. That
//! makes the overlap cheap, and thin windows with it.

use std::borrow::Cow;

use super::distances::FAR;
use crate::graph::{Graph, NONE};
use crate::pattern::Motif;
use crate::window::Window;

const LEVELS: usize = 8;

/// For each small distance, the boundary vertices that lie within it of an owned one.
#[derive(Default)]
pub(super) struct Depths([u64; LEVELS]);

impl Depths {
    /// From boundary bits and their vertices' depths.
    pub(super) fn of(vertices: impl Iterator<Item = (usize, u8)>) -> Self {
        let mut within = [0; LEVELS];
        for (bit, depth) in vertices {
            (0..).zip(&mut within).for_each(|(level, set)| *set |= u64::from(depth <= level) << bit);
        }
        Self(within)
    }

    pub(super) fn union(&self, other: &Self, keep: u64) -> Self {
        Self(std::array::from_fn(|level| (self.0[level] | other.0[level]) & keep))
    }

    #[inline(always)]
    pub(super) fn within(&self, distance: u8) -> u64 {
        self.0.get(distance as usize).copied().unwrap_or(u64::MAX)
    }
}

/// What a pattern's distances and bridges tell of where its parts can lie.
pub(super) struct PatternBounds {
    /// Its edge connectivity, up to 2.
    pub(super) connectivity: u32,
    /// An edge whose nearer end is deeper than this matters to no owned copy.
    deepest_edge: u8,
}

impl PatternBounds {
    pub(super) fn of(motif: &Motif) -> Self {
        let graph = &motif.graph;
        let distances: Vec<Vec<u32>> = graph.vertices().map(|v| motif.distances(v)).collect();
        if distances[0].contains(&NONE) {
            return Self { connectivity: 0, deepest_edge: FAR };
        }
        let is_bridge = |[u, v]: [u32; 2]| {
            let others: Vec<_> = graph.edges().filter(|&edge| edge != [u, v]).collect();
            Motif::plain(Graph::from_edges(graph.vertex_count(), &others)).distances(u)[v as usize] == NONE
        };
        let to_edge = |[u, v]: [u32; 2]| distances.iter().map(move |from| from[u as usize].min(from[v as usize]));
        // An edge between any two vertices of a copy spoils it as an induced one.
        let deepest_edge =
            if motif.induced { motif.diameter() } else { graph.edges().flat_map(to_edge).max().unwrap_or(0) };
        Self { connectivity: if graph.edges().any(is_bridge) { 1 } else { 2 }, deepest_edge: deepest_edge as u8 }
    }

    /// The distance from each vertex of the overlap to an owned one. Empty if that does not matter.
    pub(super) fn depths(&self, window: &Window) -> Vec<u8> {
        let graph = &window.map.graph;
        let overlap = if self.connectivity > 0 { window.owned_from } else { 0 };
        let mut depths = vec![FAR; overlap as usize];
        let mut queue: Vec<u32> = (0..overlap).filter(|&v| graph.neighbours(v).iter().any(|&u| u >= overlap)).collect();
        queue.iter().for_each(|&v| depths[v as usize] = 1);
        let mut next = 0;
        while let Some(&v) = queue.get(next).filter(|&&v| depths[v as usize] < FAR - 1) {
            for &u in graph.neighbours(v).iter().filter(|&&u| u < overlap) {
                if depths[u as usize] == FAR {
                    depths[u as usize] = depths[v as usize] + 1;
                    queue.push(u);
                }
            }
            next += 1;
        }
        depths
    }

    pub(super) fn relevant<'a>(&self, window: &'a Window) -> Cow<'a, Graph> {
        let graph = &window.map.graph;
        let depths = self.depths(window);
        let is_shallow = |v: u32| depths.get(v as usize).is_none_or(|&depth| depth <= self.deepest_edge);
        if (0..depths.len() as u32).all(is_shallow) {
            return Cow::Borrowed(graph);
        }
        let mut kept = Graph::default();
        for v in graph.vertices() {
            kept.heads.extend(graph.neighbours(v).iter().filter(|&&u| is_shallow(v) || is_shallow(u)));
            kept.offsets.push(kept.heads.len() as u32);
        }
        Cow::Owned(kept)
    }
}
