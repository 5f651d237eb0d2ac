//! A count that searches from one root of each class of equal neighbourhoods.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::account::{Flow, meter_for};
use super::plan::Level;
use super::ranked_graph::RankedGraph;
use super::roots::{CompiledPlan, RootSearcher};
use crate::engine::neighbourhoods::{Classes, Reach, Region, Repeats, TABLE_BYTES};
use crate::pattern::ANY;
use crate::pattern::symmetry::Labelled;
use crate::support::meter::Budget;

/// Every question pays for the sample, so it is sized as for a count of at most this much, and this much a vertex.
const SAMPLED_NANOS: f64 = 4e7;
const SAMPLED_NANOS_A_VERTEX: f64 = 1e3;
/// The most consecutive roots that a thread takes at once.
const MOST_CHUNK_ROOTS: usize = 32;

/// The roots from `first` up, for plans that between them meet each copy once.
pub(super) struct RepeatedRoots<'a> {
    pub(super) ranked: &'a RankedGraph<'a>,
    pub(super) plans: &'a [&'a CompiledPlan],
    pub(super) first: u32,
}

impl RepeatedRoots<'_> {
    /// `nanos` is the work of searching from every root.
    pub(super) fn sample(&self, nanos: f64) -> Repeats {
        let most = SAMPLED_NANOS + SAMPLED_NANOS_A_VERTEX * f64::from(self.ranked.graph.vertex_count());
        Repeats::sample(self.region(), self.reach(), nanos, most)
    }

    pub(super) fn count(&self, repeats: Repeats, budget: &Budget, threads: usize) -> Flow<BigUint> {
        let mut meter = meter_for(budget);
        let table_bytes = budget.control.memory_budget().map_or(TABLE_BYTES, |bytes| TABLE_BYTES.min(bytes / 16));
        let classes = Classes::find(self.region(), self.reach(), repeats, table_bytes, &mut meter)?;
        meter.settle()?;
        // Consecutive roots share the search's balls, and those of classes of one size share a running count.
        let mut chunks: Vec<(u64, Range<u32>)> = Vec::new();
        for class in 0..classes.len() {
            let root = classes.representative(class);
            let size = classes.size(class);
            match chunks.last_mut() {
                Some((last_size, roots))
                    if (*last_size, roots.end) == (size, root) && roots.len() < MOST_CHUNK_ROOTS =>
                {
                    roots.end += 1;
                }
                _ => chunks.push((size, root..root + 1)),
            }
        }
        chunks.sort_by_key(|&(size, _)| size);

        let taken = AtomicUsize::new(0);
        let share = |_| {
            let mut meter = meter_for(budget);
            let mut searcher = RootSearcher::new(self.ranked, self.plans);
            let mut total = BigUint::ZERO;
            let mut running_size = 0;
            while let Some((size, roots)) = chunks.get(taken.fetch_add(1, Relaxed)) {
                if *size != running_size {
                    total += searcher.take_total() * std::mem::replace(&mut running_size, *size);
                }
                budget.control.step(size * roots.len() as u64);
                searcher.run(roots.clone(), &mut meter, None)?;
            }
            meter.settle().map(|()| total + searcher.total() * running_size)
        };
        if threads == 1 { share(0) } else { (0..threads).into_par_iter().map(share).sum() }
    }

    fn levels(&self) -> impl Iterator<Item = &Level> {
        self.plans.iter().flat_map(|compiled| &compiled.plan.levels)
    }

    fn region(&self) -> Region<'_> {
        let RankedGraph { graph, vertex_labels, edge_labels, .. } = self.ranked;
        let host = Labelled {
            graph,
            vertex_labels: if self.levels().any(|level| level.label != ANY) { vertex_labels } else { &[] },
            edge_labels: if self.levels().any(|level| !level.edge_labels.is_empty()) { edge_labels } else { &[] },
        };
        Region { host, first_root: self.first, end: graph.vertex_count() }
    }

    fn reach(&self) -> Reach {
        let radius = self.levels().map(|level| level.distance).max().unwrap_or(0);
        let has_rim = self.plans.iter().any(|CompiledPlan { plan, .. }| {
            let is_outermost = |&at: &usize| plan.levels[at].distance == radius;
            let mut outermost = (0..plan.levels.len()).filter(is_outermost);
            outermost.any(|at| plan.induced || plan.levels[at].parents.iter().any(is_outermost))
        });
        let ordered = self.levels().filter(|level| level.below_root);
        Reach {
            radius,
            has_rim,
            greatest_root: self.plans[0].plan.greatest_root,
            ordered_radius: ordered.map(|level| level.distance).max().unwrap_or(0),
            least_degree: self.plans.iter().map(|compiled| compiled.plan.levels[0].degree).min().unwrap_or(0),
        }
    }
}
