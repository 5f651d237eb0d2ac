//! Breadth-first searches over a whole connected graph.

use rayon::prelude::*;

use super::Pair;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, NONE};
use crate::measure::pace::Pace;

/// The distances from one source.
pub(super) struct Sweep {
    pub(super) distances: Vec<u32>,
    /// The source, then a vertex farthest from it.
    pub(super) farthest: Pair,
}

impl Sweep {
    pub(super) fn new(graph: &Graph, source: u32) -> Self {
        let mut distances = vec![NONE; graph.vertex_count() as usize];
        distances[source as usize] = 0;
        let (mut layer, mut next_layer, mut distance) = (vec![source], Vec::new(), 0);
        loop {
            for &u in &layer {
                for &w in graph.neighbours(u) {
                    if distances[w as usize] == NONE {
                        distances[w as usize] = distance + 1;
                        next_layer.push(w);
                    }
                }
            }
            if next_layer.is_empty() {
                return Self { distances, farthest: Pair { distance, ends: [source, layer[0]] } };
            }
            distance += 1;
            std::mem::swap(&mut layer, &mut next_layer);
            next_layer.clear();
        }
    }

    /// The inner vertex of a shortest path to `target` that other paths are likeliest to use: a hub, or the middle.
    pub(super) fn crossing_towards(&self, graph: &Graph, target: u32) -> Option<u32> {
        let distance = |v: u32| self.distances[v as usize];
        let step = |&v: &u32| {
            let nearer = graph.neighbours(v).iter().copied().filter(|&w| distance(w) < distance(v));
            nearer.max_by_key(|&w| graph.degree(w))
        };
        let from_ends = |v: u32| distance(v).min(distance(target) - distance(v)) as usize;
        let inner = std::iter::successors(Some(target), step).filter(|&v| from_ends(v) > 0);
        // Degrees up to 12 are those of an even mesh, and say nothing.
        inner.max_by_key(|&v| from_ends(v) * graph.degree(v).max(12))
    }
}

/// The farthest pair that has an end among `sources`.
pub(super) fn farthest_from_any(graph: &Graph, sources: &[u32], control: &Control) -> Result<Option<Pair>> {
    let passes = sources.par_chunks(64).map(|sources| farthest_in_one_pass(graph, sources, control));
    passes.try_reduce_with(|a, b| Ok(a.max(b))).transpose()
}

/// Searches from up to 64 sources at once, one to each bit of a word.
fn farthest_in_one_pass(graph: &Graph, sources: &[u32], control: &Control) -> Result<Pair> {
    let mut pace = Pace::new(control);
    // For each vertex, the sources that have reached it, and those among them that did so in this step.
    let mut reached = vec![(0u64, 0u64); graph.vertex_count() as usize];
    let mut layer: Vec<(u32, u64)> = (0..).zip(sources).map(|(bit, &v)| (v, 1 << bit)).collect();
    layer.iter().for_each(|&(v, bit)| reached[v as usize].0 = bit);
    let (mut touched, mut distance) = (Vec::new(), 0);
    loop {
        pace.advance(8 * layer.len())?;
        for &(u, arrivals) in &layer {
            for &w in graph.neighbours(u) {
                let (all, new) = &mut reached[w as usize];
                if arrivals & !*all != 0 {
                    if *new == 0 {
                        touched.push(w);
                    }
                    *new |= arrivals & !*all;
                    *all |= arrivals;
                }
            }
        }
        if touched.is_empty() {
            let (v, arrivals) = layer[0];
            return Ok(Pair { distance, ends: [sources[arrivals.trailing_zeros() as usize], v] });
        }
        distance += 1;
        layer.clear();
        layer.extend(touched.drain(..).map(|v| (v, std::mem::take(&mut reached[v as usize].1))));
    }
}
