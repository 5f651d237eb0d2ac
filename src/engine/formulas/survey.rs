//! How many tuples and wedges a window has, from the surroundings of a few of its vertices.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use super::compiled::Compiled;
use super::levels::{Levels, MAX_ARITY};
use super::order::Order;
use crate::graph::Graph;

/// One vertex is looked at for so many darts, within these limits.
const DARTS_PER_SAMPLE: usize = 6000;
const SAMPLES: std::ops::RangeInclusive<usize> = 16..=128;
/// Of the vertices that one is joined to, at most so many are taken, and stand for the rest.
const MOST_TAKEN: usize = 10;
/// No more darts are followed from one vertex, and no longer row is searched.
const MOST_DARTS: usize = 600;

/// Estimates for the whole window.
#[derive(Default)]
pub(super) struct Survey {
    /// The needed tuples of two or more vertices, by their levels.
    tuples: BTreeMap<Levels, f64>,
    /// For each arity, the pairs of siblings that are tried to make its tuples.
    pub(super) tried: [f64; MAX_ARITY + 1],
    pub(super) wedges: f64,
    vertices: f64,
}

impl Survey {
    pub(super) fn new(compiled: &Compiled, graph: &Graph, order: &Order) -> Self {
        let vertices = graph.vertex_count() as usize;
        let mut survey = Self { vertices: vertices as f64, ..Self::default() };
        let samples = (graph.heads.len() / DARTS_PER_SAMPLE).clamp(*SAMPLES.start(), *SAMPLES.end()).min(vertices);
        for sample in (0..samples).filter(|_| compiled.arity >= 2) {
            let v = ((2 * sample + 1) * vertices / (2 * samples)) as u32;
            let row = filled_row(graph, v, compiled.level, order);
            let weight = vertices as f64 / samples as f64;
            // A wedge's middle has two higher neighbours, or a higher and a lower one. A hub stands only for itself.
            let higher = row.iter().filter(|&&(_, level)| level == 1).count();
            let degree = graph.degree(v).min(MOST_DARTS).max(higher);
            survey.wedges += weight * (higher * (degree - higher) + higher * higher.saturating_sub(1) / 2) as f64;
            survey.add_tuples(compiled, graph, &row, weight);
        }
        survey
    }

    /// Those whose lowest vertex has this `row`.
    fn add_tuples(&mut self, compiled: &Compiled, graph: &Graph, row: &[(u32, u8)], mut weight: f64) {
        let count = row.len().min(MOST_TAKEN);
        let taken: Vec<(u32, u8)> = (0..count).map(|at| row[(2 * at + 1) * row.len() / (2 * count)]).collect();
        let mut between = [[0; MOST_TAKEN]; MOST_TAKEN];
        for (high, &(v, v_level)) in taken.iter().enumerate().filter(|_| compiled.arity > 2) {
            for (low, &(u, u_level)) in taken[..high].iter().enumerate() {
                let is_edge = graph.degree(u) > MOST_DARTS || graph.neighbours(u).contains(&v);
                // The path through the lowest vertex is seldom the shortest.
                between[low][high] = if is_edge { 1 } else { (u_level + v_level - 2).max(2) };
            }
        }
        let mut tuples: Vec<SmallVec<[usize; MAX_ARITY]>> = vec![smallvec![]];
        for arity in 2..=compiled.arity.min(count + 1) {
            weight *= (row.len() + 2 - arity) as f64 / (count + 2 - arity) as f64;
            for shorter in std::mem::take(&mut tuples) {
                for next in shorter.last().map_or(0, |last| last + 1)..count {
                    let mut above = shorter.clone();
                    above.push(next);
                    let levels = Levels::new(arity, |low, high| match low.checked_sub(1) {
                        None => taken[above[high - 1]].1,
                        Some(low) => between[above[low]][above[high - 1]],
                    });
                    self.tried[arity] += weight;
                    if arity == 2 || compiled.needed.has(levels) {
                        *self.tuples.entry(levels).or_default() += weight;
                        tuples.push(above);
                    }
                }
            }
        }
    }

    pub(super) fn within(&self, bounds: Levels) -> f64 {
        self.matching(bounds.arity(), |levels| levels.is_within(bounds))
    }

    pub(super) fn all(&self, arity: usize) -> f64 {
        self.matching(arity, |_| true)
    }

    fn matching(&self, arity: usize, matches: impl Fn(Levels) -> bool) -> f64 {
        let tuples = self.tuples.iter().filter(|&(&levels, _)| levels.arity() == arity && matches(levels));
        match arity {
            0 => 1.0,
            1 => self.vertices,
            _ => tuples.map(|(_, count)| count).sum(),
        }
    }
}

/// The vertices above `v` that it is joined to at up to the `highest` level, by rank, each with its level.
fn filled_row(graph: &Graph, v: u32, highest: u8, order: &Order) -> Vec<(u32, u8)> {
    let rank = |v: u32| order.key(graph, v);
    let mut row = Vec::new();
    let mut seen = vec![v];
    let mut layer = vec![v];
    let mut darts_left = MOST_DARTS;
    for level in 1..=highest {
        for u in std::mem::take(&mut layer) {
            let heads = &graph.neighbours(u)[..graph.degree(u).min(darts_left)];
            darts_left -= heads.len();
            for &head in heads {
                if level == 1 || !seen.contains(&head) {
                    seen.push(head);
                    if rank(head) > rank(v) { row.push((head, level)) } else { layer.push(head) }
                }
            }
        }
    }
    row.sort_by_cached_key(|&(head, _)| rank(head));
    row
}
