//! Breadth-first searches over a whole connected graph.

use rayon::prelude::*;

use super::Pair;
use crate::graph::{Graph, NONE, prefetch};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

const LOOKAHEAD: usize = 8;
/// So few sources share too few steps to pay for searching from them together.
const FEW_SOURCES: usize = 16;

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
        // Every neighbour is written to the queue, but kept only if it is new: that branch could not be predicted.
        let mut queue = vec![0; distances.len() + 2 * LOOKAHEAD];
        queue[0] = source;
        let mut next = 0;
        let mut end = 1;
        while next < end {
            prefetch(&graph.offsets, queue[next + 2 * LOOKAHEAD] as usize);
            prefetch(&graph.heads, graph.offsets[queue[next + LOOKAHEAD] as usize] as usize);
            let u = queue[next];
            let onward = distances[u as usize] + 1;
            next += 1;
            for &w in graph.neighbours(u) {
                let known = distances[w as usize];
                distances[w as usize] = known.min(onward);
                queue[end] = w;
                end += usize::from(known == NONE);
            }
        }
        let last = queue[end - 1];
        Self { farthest: Pair { distance: distances[last as usize], ends: [source, last] }, distances }
    }

    /// The inner vertex of a shortest path to `target` that other paths are likeliest to use: a hub, or the middle.
    pub(super) fn waypoint_towards(&self, graph: &Graph, target: u32) -> Option<u32> {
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
    let width = if sources.len() <= FEW_SOURCES { 1 } else { 64 };
    let passes = sources.par_chunks(width).map(|sources| match *sources {
        [source] => control.check().map(|()| Sweep::new(graph, source).farthest),
        _ => farthest_in_one_pass(graph, sources, control),
    });
    passes.try_reduce_with(|a, b| Ok(a.max(b))).transpose()
}

/// Searches from up to 64 sources at once, one to each bit of a word.
fn farthest_in_one_pass(graph: &Graph, sources: &[u32], control: &Control) -> Result<Pair> {
    let mut meter = Meter::unlimited(control);
    // For each vertex, the sources that have reached it, and those among them that did so in this step.
    let mut reached = vec![(0u64, 0u64); graph.vertex_count() as usize];
    let mut layer: Vec<(u32, u64)> = (0..).zip(sources).map(|(bit, &v)| (v, 1 << bit)).collect();
    layer.iter().for_each(|&(v, bit)| reached[v as usize].0 = bit);
    let mut touched = Vec::new();
    let mut distance = 0;
    loop {
        meter.spend(8 * layer.len() as u64)?;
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
