//! The ways to split a pattern at a root into two connected halves, ranked by a model of a triangulated mesh.

use rustc_hash::FxHashSet;

use crate::pattern::Motif;
use crate::pattern::symmetry::Symmetry;
use crate::support::bits::{first, members};

/// The most vertices in a half, beside the root.
pub(super) const MOST_LEVELS: usize = 31;

/// From each neighbour of a root, this many of the most even splits are modelled.
const SPLITS_FOR_EACH_SEED: usize = 4;
/// A root is at most this much more eccentric than the pattern's centre.
const ECCENTRICITY_SLACK: u32 = 2;
/// Splits are kept up to this multiple of the least cost, and up to this many.
const MODEL_MARGIN: f64 = 5.0;
const MOST_SPLITS: usize = 10;

/// The model's candidates for a level with one parent, and the shares that survive each further condition.
const BRANCHING: f64 = 4.8;
const CLOSING_SHARE: f64 = 0.3;
const INDUCED_SHARE: f64 = 0.6;
/// The model's work: for a candidate, for an inner node, for a pair of halves, and for a table in a ball of radius 1.
const LEAF_NANOS: f64 = 2.5;
const NODE_NANOS: f64 = 12.0;
const PAIR_NANOS: f64 = 0.003;
const TABLE_NANOS: f64 = 20.0;
const CHUNK_HALVES: f64 = 4096.0;

/// Each half's vertices in matching order, from the root that they share.
#[derive(Clone, Debug)]
pub(super) struct Split {
    pub(super) stored: Vec<u32>,
    pub(super) probing: Vec<u32>,
}

struct Pattern {
    rows: Vec<u64>,
    induced: bool,
}

/// A half in matching order, with the model's number of maps and the work of enumerating them.
struct OrderedHalf {
    order: Vec<u32>,
    maps: f64,
    nanos: f64,
}

/// The likeliest splits of a connected motif, best first. There are none if every split has too large a half.
pub(super) fn likely_splits(motif: &Motif) -> Vec<Split> {
    let graph = &motif.graph;
    let row = |v| graph.neighbours(v).iter().fold(0, |row, &head| row | 1 << head);
    let pattern = Pattern { rows: graph.vertices().map(row).collect(), induced: motif.induced };
    let symmetry = Symmetry::of(motif.labelled());
    let orbits = symmetry.vertex_orbits();
    let eccentricity = |v| motif.distances(v).into_iter().max().unwrap_or(0);
    let roots = graph.vertices().filter(|&v| orbits[v as usize] == v && graph.degree(v) > 1);
    let roots: Vec<(u32, u32)> = roots.map(|v| (v, eccentricity(v))).collect();
    let least_radius = roots.iter().map(|&(_, radius)| radius).min().unwrap_or(0);

    let mut ranked: Vec<(f64, Split)> = Vec::new();
    for (root, radius) in roots.into_iter().filter(|&(_, radius)| radius <= least_radius + ECCENTRICITY_SLACK) {
        let orbit = graph.vertices().filter(|&v| orbits[v as usize] == root).fold(0u64, |orbit, v| orbit | 1 << v);
        let others = first(motif.size()) & !(1 << root);
        for side in pattern.sides(root as usize) {
            let stored = pattern.ordered(root as usize, side, orbit);
            let probing = pattern.ordered(root as usize, others & !side, orbit);
            let linked = members(side).filter(|&v| pattern.rows[v] & others & !side != 0).count();
            let blocks = (stored.maps / 256.0).max(1.0);
            let nanos = TABLE_NANOS * f64::from(radius * radius) * (2.0 + blocks * (0.3 + 0.5 * linked as f64))
                + 1.5 * stored.nanos
                + probing.nanos * (stored.maps / CHUNK_HALVES).max(1.0)
                + PAIR_NANOS * 256.0 * blocks * probing.maps;
            ranked.push((nanos, Split { stored: stored.order, probing: probing.order }));
        }
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Splits from one root that cost exactly the same are mirror images, as a rule.
    ranked.dedup_by(|a, b| a.0 == b.0 && a.1.stored[0] == b.1.stored[0]);
    let least = ranked.first().map_or(0.0, |&(nanos, _)| nanos);
    let likely = ranked.into_iter().take_while(|&(nanos, _)| nanos <= MODEL_MARGIN * least);
    likely.take(MOST_SPLITS).map(|(_, split)| split).collect()
}

impl Pattern {
    /// Sets of vertices that are connected with the root, as are the other vertices.
    fn sides(&self, root: usize) -> Vec<u64> {
        let others = first(self.rows.len()) & !(1 << root);
        let fits = |side: u64| (1..=MOST_LEVELS).contains(&(side.count_ones() as usize));
        let mut seen = FxHashSet::default();
        let mut sides = Vec::new();
        for seed in members(self.rows[root]) {
            let mut grown = Vec::new();
            let mut side = 0;
            let mut next = Some(seed);
            while let Some(v) = next {
                // Whatever the new vertex cuts off from the root goes with it.
                side = others & !self.reachable(root, others & !side & !(1 << v));
                grown.push(side);
                let links = |v: usize| (self.rows[v] & side).count_ones();
                let outside = members(others & !side).filter(|&v| self.rows[v] & (side | 1 << root) != 0);
                next = outside.max_by_key(|&v| (links(v), !(self.rows[v] & !side).count_ones()));
            }
            grown.retain(|&side| fits(side) && fits(others & !side));
            grown.sort_by_key(|side| (2 * side.count_ones()).abs_diff(others.count_ones()));
            let even = grown.into_iter().take(SPLITS_FOR_EACH_SEED);
            sides.extend(even.flat_map(|side| [side, others & !side]).filter(|&side| seen.insert(side)));
        }
        sides
    }

    fn reachable(&self, from: usize, within: u64) -> u64 {
        let mut seen = 0;
        let mut ring = self.rows[from] & within;
        while ring != 0 {
            seen |= ring;
            ring = members(ring).fold(0, |next, v| next | self.rows[v]) & within & !seen;
        }
        seen
    }

    /// Places the most constrained vertex first, and leaves last. `orbit` has the vertices that lie below the root.
    fn ordered(&self, root: usize, side: u64, orbit: u64) -> OrderedHalf {
        let mut half = OrderedHalf { order: vec![root as u32], maps: 1.0, nanos: 0.0 };
        let mut placed = 1u64 << root;
        loop {
            let parents = |v: usize| (self.rows[v] & placed).count_ones();
            let urgency = |&v: &usize| (parents(v), self.rows[v].count_ones(), orbit >> v & 1);
            let Some(v) = members(side & !placed).filter(|&v| parents(v) > 0).max_by_key(urgency) else { return half };
            half.nanos += half.maps * (NODE_NANOS + LEAF_NANOS * BRANCHING);
            half.maps *= BRANCHING * CLOSING_SHARE.powi(parents(v) as i32 - 1);
            if self.induced && half.order.len() > 1 {
                half.maps *= INDUCED_SHARE;
            }
            if orbit >> v & 1 == 1 {
                let rivals = f64::from((orbit & placed).count_ones());
                half.maps *= rivals / (rivals + 1.0);
            }
            half.order.push(v as u32);
            placed |= 1 << v;
        }
    }
}
