//! What the pattern still asks of a form: which vertices need more edges, and how near they must lie.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::distances::FAR;
use super::form::Form;
use super::placement::{Halt, Placer};
use crate::pattern::Truncation;
use crate::support::bits::{first, members};

/// Past this many steps we stop placing a form and assume the best of it, which only prunes less.
const PLACEMENT_BUDGET: u64 = 30_000;
/// Distances are kept for forms with at most this many open vertices and distinct placements.
const MOST_MEASURED: usize = 8;
const MOST_DISTANCE_MATRICES: usize = 1024;

/// What holds in every placement of a form.
pub(super) struct Fit {
    /// Open vertices that need another edge.
    pub(super) unsaturated: u64,
    /// Open vertices that can take no other edge.
    pub(super) saturated: u64,
    /// For each placement, how far apart the rest of the pattern leaves each two open vertices. Empty if unknown.
    pub(super) pattern_distances: Vec<PatternDistances>,
    /// No vertex that is still missing lies farther than this from the open ones, along edges still missing.
    pub(super) radius: u8,
    /// For each finished component, the kinds of component that it is a copy of.
    pub(super) classes: Vec<u64>,
}

pub(super) type PatternDistances = [[u8; MOST_MEASURED]; MOST_MEASURED];

impl Fit {
    /// `None` if the form is part of no copy.
    pub(super) fn of(form: &Form, placer: &Placer, truncation: &Truncation) -> Option<Self> {
        let (finished, unfinished): (Vec<_>, Vec<_>) =
            form.components().into_iter().partition(|component| component.iter().all(|&v| v >= form.open));
        let classes: Vec<u64> = finished.iter().map(|component| class(form, component, placer)).collect();
        if !truncation.fits(&classes) {
            return None;
        }
        // A component that could be of several kinds takes no instance, which is lenient and so safe.
        let mut free = first(placer.motif.size());
        for class in classes.iter().filter(|class| class.is_power_of_two()) {
            free &=
                !placer.instances[class.trailing_zeros() as usize].iter().find(|&&instance| instance & free != 0)?;
        }

        let open = form.open as usize;
        let rows = form.rows();
        let order = unfinished.concat();
        let mut unsaturated = first(open);
        let mut saturated = first(open);
        let mut placeable = false;
        let mut pattern_distances = FxHashSet::default();
        let mut radius = 0;
        let halt = placer.each(form, &order, free, PLACEMENT_BUDGET, |image| {
            placeable = true;
            for v in 0..open {
                let has_all = placer.neighbours[image[v] as usize].count_ones() as usize == rows[v].len();
                *(if has_all { &mut unsaturated } else { &mut saturated }) &= !(1 << v);
            }
            let rest = unused_edges(form, &order, image, placer);
            let sources = image[..open].iter().map(|&p| 1 << p).sum();
            radius = radius.max(layers(&rest, sources).count().saturating_sub(1) as u8);
            if (2..=MOST_MEASURED).contains(&open) && pattern_distances.len() <= MOST_DISTANCE_MATRICES {
                pattern_distances.insert(measure(&rest, &image[..open]));
            }
            ControlFlow::Continue(())
        });
        if halt == ControlFlow::Break(Halt::OverBudget) {
            let degrees = || members(free).map(|p| placer.neighbours[p].count_ones() as usize);
            let those = |test: &dyn Fn(usize) -> bool| (0..open).filter(|&v| test(rows[v].len())).map(|v| 1 << v).sum();
            unsaturated = those(&|own| degrees().all(|degree| degree != own));
            saturated = those(&|own| degrees().all(|degree| degree <= own));
            pattern_distances.clear();
            radius = (placer.motif.size() - form.size()) as u8;
        } else if !placeable {
            return None;
        }
        let pattern_distances = if pattern_distances.len() > MOST_DISTANCE_MATRICES {
            Vec::new()
        } else {
            pattern_distances.into_iter().collect()
        };
        let radius = if truncation.components() == 1 { radius } else { FAR };
        Some(Self { unsaturated, saturated, pattern_distances, radius, classes })
    }
}

/// The kinds of component that a finished component is a copy of.
pub(super) fn class(form: &Form, component: &[u8], placer: &Placer) -> u64 {
    let kinds = placer.instances.iter().enumerate();
    kinds
        .filter(|(_, instances)| placer.cover(form, component, instances[0]).is_some())
        .map(|(kind, _)| 1 << kind)
        .sum()
}

/// Each pattern vertex's neighbours along the edges that a placement leaves unused.
fn unused_edges(form: &Form, order: &[u8], image: &[u8; 64], placer: &Placer) -> [u64; 64] {
    let mut rest = [0u64; 64];
    rest[..placer.neighbours.len()].copy_from_slice(&placer.neighbours);
    let placed: u64 = order.iter().map(|&v| 1 << v).sum();
    for dart in form.darts.iter().filter(|dart| placed >> dart.tail & 1 == 1) {
        rest[image[dart.tail as usize] as usize] &= !(1 << image[dart.head as usize]);
    }
    rest
}

/// The vertices at each distance from `sources`.
fn layers(neighbours: &[u64; 64], sources: u64) -> impl Iterator<Item = u64> {
    let mut seen = 0;
    std::iter::successors(Some(sources), move |&layer| {
        seen |= layer;
        Some(members(layer).fold(0, |next, p| next | neighbours[p]) & !seen).filter(|&next| next != 0)
    })
}

fn measure(neighbours: &[u64; 64], open: &[u8]) -> PatternDistances {
    let mut pattern_distances = [[FAR; MOST_MEASURED]; MOST_MEASURED];
    for (row, &source) in pattern_distances.iter_mut().zip(open) {
        for (distance, layer) in (0..).zip(layers(neighbours, 1 << source)) {
            row.iter_mut().zip(open).filter(|&(_, &p)| layer >> p & 1 == 1).for_each(|(cell, _)| *cell = distance);
        }
    }
    pattern_distances
}

/// The distances between the first six open vertices, a byte for each pair.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PairDistances(pub(super) u128);

impl PairDistances {
    pub(super) const VERTICES: usize = 6;
    const HIGH_BITS: u128 = u128::from_le_bytes([0x80; 16]);

    #[inline(always)]
    pub(super) fn of(vertices: usize, distance: impl Fn(usize, usize) -> u8) -> Self {
        let mut packed = 0;
        for v in 1..vertices.min(Self::VERTICES) {
            for u in 0..v {
                packed = packed << 8 | u128::from(distance(u, v));
            }
        }
        Self(packed)
    }

    /// Whether no pair lies farther apart than in `limit`. Distances stay below 128, so no byte borrows.
    #[inline(always)]
    pub(super) fn within(self, limit: Self) -> bool {
        ((limit.0 | Self::HIGH_BITS) - self.0) & Self::HIGH_BITS == Self::HIGH_BITS
    }

    /// The limits of which a host must meet one, for a form whose open vertex `v` is `numbers[v]` in
    /// `pattern_distances`. Empty if every host does.
    pub(super) fn limits(pattern_distances: &[PatternDistances], numbers: &[u8]) -> Vec<Self> {
        let distances = |pattern_distances: &PatternDistances| {
            Self::of(numbers.len(), |u, v| pattern_distances[numbers[u] as usize][numbers[v] as usize])
        };
        let mut all: Vec<Self> = pattern_distances.iter().map(distances).collect();
        all.sort_unstable_by(|a, b| b.cmp(a));
        let mut loosest: Vec<Self> = Vec::new();
        for distances in all {
            if !loosest.iter().any(|&limit| distances.within(limit)) {
                loosest.push(distances);
            }
        }
        loosest.retain(|&limit| limit != Self::of(numbers.len(), |_, _| FAR));
        loosest
    }
}
