//! The search for a connected motif in one window: picks a method, and runs it over the roots.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use num_bigint::BigUint;
use num_traits::CheckedSub;
use rayon::prelude::*;

use super::account::{Flow, Halt, SearchMeter, meter_for};
use super::choice::PlanOptions;
use super::filter::Filter;
use super::order::MODEL_LIMIT;
use super::population;
use super::probe::degree_classes;
use super::random::RandomGenerator;
use super::ranked_graph::RankedGraph;
use super::repeated_roots::RepeatedRoots;
use super::restarts::Restarts;
use super::roots::{CompiledPlan, RootSearcher, count_whole};
use super::wheel::{Wheel, WheelCounter};
use super::{CostEstimate, Emit};
use crate::engine::neighbourhoods::{Repeats, looks_like_lattice};
use crate::graph::Graph;
use crate::pattern::Motif;
use crate::support::Error;
use crate::support::meter::Budget;
use crate::window::Window;

/// The work of handing over one row.
const ROW_NANOS: u64 = 12;
/// The roots that stand for their classes lie apart, and so share no ball. Each takes this many times as long.
const SCATTERED_ROOTS: f64 = 2.5;
/// A count that is expected to take longer than this is shared among threads.
const PARALLEL_NANOS: f64 = 2e5;
/// A degree class is cut into about this many chunks, of at most so many roots.
const CHUNKS_IN_CLASS: usize = 64;
const MOST_CHUNK_ROOTS: usize = 1024;

pub(super) struct Connected {
    pub(super) motif: Motif,
    plans: PlanOptions,
    filter: Option<Filter>,
    wheel: Option<Wheel>,
}

/// How one window is to be searched.
#[derive(Clone)]
pub(super) struct Method<'a> {
    pub(super) plans: Vec<&'a CompiledPlan>,
    wheel: Option<&'a Wheel>,
    /// How a count finds roots with equal neighbourhoods.
    pub(super) repeats: Repeats,
    pub(super) estimate: CostEstimate,
}

impl Connected {
    pub(super) fn new(motif: Motif) -> Self {
        Self { plans: PlanOptions::new(&motif), filter: Filter::new(&motif), wheel: Wheel::new(&motif), motif }
    }

    pub(super) fn has_triangle(&self) -> bool {
        self.plans.has_triangle
    }

    pub(super) fn method(&self, window: &Window, ranked: &RankedGraph) -> Method<'_> {
        let overlap = f64::from(window.owned_from) / f64::from(window.vertex_count().max(1));
        let has_labels = self.motif.has_vertex_labels() || self.motif.has_edge_labels();
        let choice = self.plans.choose(ranked, overlap, !has_labels && looks_like_lattice(window));
        let better = self.wheel.as_ref().and_then(|wheel| Some((wheel, wheel.nanos_if_better(ranked, choice.nanos)?)));
        let (plans, nanos) =
            better.map_or((choice.plans, choice.nanos), |(wheel, nanos)| (vec![&wheel.compiled], nanos));
        let row_nanos =
            ROW_NANOS as f64 + self.motif.size() as f64 + self.filter.as_ref().map_or(0.0, |filter| filter.nanos);
        let list_nanos = nanos + choice.copies * row_nanos;
        let count_nanos = if self.filter.is_some() { list_nanos } else { nanos };
        let estimate = CostEstimate { count_nanos, list_nanos, copies: choice.copies };
        let mut method = Method { plans, wheel: better.map(|(wheel, _)| wheel), repeats: Repeats::NONE, estimate };
        // A filter looks at more than a ball has, and a large pattern's restarts are paced by the plain estimate.
        if self.filter.is_none() && method.wheel.is_none() && (2..=MODEL_LIMIT).contains(&self.motif.size()) {
            let first = method.first_root(window, ranked);
            method.repeats = RepeatedRoots { ranked, plans: &method.plans, first }.sample(nanos);
            method.estimate.count_nanos = method.repeats.total_nanos(SCATTERED_ROOTS * nanos).min(nanos);
        }
        method
    }

    /// `None` if the graph is too large, or the motif asks for more than a bare graph has.
    pub(super) fn count_small(&self, graph: &Graph, meter: &mut SearchMeter) -> Option<Flow<BigUint>> {
        let compiled = self.plans.usual();
        let is_bare = self.filter.is_none() && !self.motif.has_vertex_labels();
        let program = compiled.program.as_ref().filter(|_| is_bare && graph.vertex_count() <= 64)?;
        Some(count_whole(graph, &compiled.plan, program, meter))
    }

    /// The copies with an owned vertex.
    pub(super) fn count(
        &self,
        window: &Window,
        ranked: &RankedGraph,
        method: &Method,
        budget: &Budget,
        parallel: bool,
    ) -> Flow<BigUint> {
        let first = method.first_root(window, ranked);
        let count = self.count_from(window, ranked, first, method, budget, parallel)?;
        if first == window.owned_from {
            return Ok(count);
        }
        let overlap =
            self.count_from(window, &RankedGraph::prefix(window, window.owned_from), 0, method, budget, parallel)?;
        count.checked_sub(&overlap).ok_or_else(|| Halt::Failed(Error::internal("a count is negative")))
    }

    fn count_from(
        &self,
        window: &Window,
        ranked: &RankedGraph,
        first: u32,
        method: &Method,
        budget: &Budget,
        parallel: bool,
    ) -> Flow<BigUint> {
        let threads =
            if parallel && method.estimate.count_nanos > PARALLEL_NANOS { rayon::current_num_threads() } else { 1 };
        if !method.repeats.is_none() {
            return RepeatedRoots { ranked, plans: &method.plans, first }.count(method.repeats, budget, threads);
        }
        let chunks = chunks(ranked, first, 0);
        let taken = AtomicUsize::new(0);
        let share = |_| {
            let mut meter = meter_for(budget);
            let mut listed = 0u64;
            let mine = std::iter::from_fn(|| chunks.get(taken.fetch_add(1, Ordering::Relaxed)).cloned())
                .inspect(|chunk| budget.control.step(chunk.len() as u64));
            let mut searchers = Searchers::new(ranked, method);
            let counted = if self.filter.is_some() || self.motif.size() == 1 {
                self.list_from(window, &mut searchers, mine, &mut meter, &mut |_, _| {
                    listed += 1;
                    Ok(())
                })?;
                BigUint::ZERO
            } else {
                searchers.run(mine, &mut meter, None)?;
                searchers.total()
            };
            meter.settle().map(|()| counted + listed)
        };
        if threads == 1 { share(0) } else { (0..threads).into_par_iter().map(share).sum() }
    }

    pub(super) fn needs_restarts(&self, method: &Method) -> bool {
        self.motif.size() > MODEL_LIMIT && method.wheel.is_none()
    }

    /// Lists the copies that have a vertex from `owned_from` up.
    pub(super) fn list(
        &self,
        window: &Window,
        ranked: &RankedGraph,
        method: &Method,
        owned_from: u32,
        meter: &mut SearchMeter,
        emit: &mut Emit,
    ) -> Flow {
        let first = method.first_root(window, ranked).min(owned_from);
        let mut owned = |row: &[u32], meter: &mut SearchMeter| {
            meter.account.cutoff = u64::MAX;
            if first == owned_from || row.iter().any(|&v| v >= owned_from) { emit(row, meter) } else { Ok(()) }
        };
        let chunks = chunks(ranked, first, 0);
        if !self.needs_restarts(method) {
            return self.list_from(window, &mut Searchers::new(ranked, method), chunks.into_iter(), meter, &mut owned);
        }
        // A large pattern gets attempts with cutoffs. The first copy lifts the cutoff, so an attempt that is given up
        // has listed nothing, and no copy is listed twice.
        let mut restarts = Restarts::new(method.estimate.count_nanos, window.vertex_count());
        loop {
            let (cutoff, restart) = restarts.next(&self.motif, &self.plans.roots);
            let restart = restart.map(CompiledPlan::new);
            let plans = restart.as_ref().map_or(method.plans.clone(), |compiled| vec![compiled]);
            // Restarts start from all over the window.
            let skipped = restart
                .as_ref()
                .map_or(0, |compiled| RandomGenerator(compiled.plan.restart_seed.into()).below(chunks.len() as u64));
            let (later, sooner) = chunks.split_at(skipped as usize);
            let chunks = sooner.iter().chain(later).cloned();
            meter.account.cutoff = cutoff;
            let attempt = Method { plans, ..*method };
            let ended = self.list_from(window, &mut Searchers::new(ranked, &attempt), chunks, meter, &mut owned);
            meter.account.cutoff = u64::MAX;
            if !matches!(ended, Err(Halt::Cutoff)) {
                return ended;
            }
        }
    }

    pub(super) fn list_from(
        &self,
        window: &Window,
        searchers: &mut Searchers,
        chunks: impl Iterator<Item = Range<u32>>,
        meter: &mut SearchMeter,
        emit: &mut Emit,
    ) -> Flow {
        let mut accepted = Vec::new();
        let mut filtered = |row: &[u32], meter: &mut SearchMeter| {
            meter.spend(ROW_NANOS)?;
            match &self.filter {
                None => emit(row, meter),
                Some(filter) if filter.accepts((&self.motif, window), row, &mut accepted, meter)? => {
                    emit(&accepted, meter)
                }
                Some(_) => Ok(()),
            }
        };
        searchers.run(chunks, meter, Some(&mut filtered))
    }
}

impl Method<'_> {
    /// A count gains from equal neighbourhoods. A wheel's counter walks no levels.
    pub(super) fn deep_nanos(&self, ranked: &RankedGraph, is_count: bool) -> f64 {
        if self.wheel.is_some() {
            return 0.0;
        }
        let share = if is_count { (SCATTERED_ROOTS * self.repeats.share_left).min(1.0) } else { 1.0 };
        population::deep_nanos(ranked, &self.plans, share, self.estimate.count_nanos)
    }

    /// Where the greatest vertex of a copy is its root, the owned roots give exactly the owned copies.
    pub(super) fn first_root(&self, window: &Window, ranked: &RankedGraph) -> u32 {
        if self.plans[0].plan.greatest_root && !ranked.by_degree { window.owned_from } else { 0 }
    }
}

/// What one thread needs to follow a method, from chunk to chunk.
pub(super) struct Searchers<'a> {
    roots: RootSearcher<'a>,
    wheels: Option<WheelCounter<'a>>,
}

impl<'a> Searchers<'a> {
    pub(super) fn new(ranked: &'a RankedGraph, method: &'a Method) -> Self {
        let wheels = method.wheel.map(|wheel| WheelCounter::new(wheel, ranked));
        Self { roots: RootSearcher::new(ranked, &method.plans), wheels }
    }

    fn run(
        &mut self,
        chunks: impl Iterator<Item = Range<u32>>,
        meter: &mut SearchMeter,
        mut emit: Option<&mut Emit>,
    ) -> Flow {
        for roots in chunks {
            match &mut self.wheels {
                Some(wheels) => wheels.run(roots, &mut self.roots, meter, emit.as_deref_mut())?,
                None => self.roots.run(roots, meter, emit.as_deref_mut())?,
            }
        }
        Ok(())
    }

    fn total(self) -> BigUint {
        self.roots.total() + self.wheels.map_or(BigUint::ZERO, |wheels| wheels.count)
    }
}

/// The roots from `first` up, in the chunks that threads take: hubs first, and in small chunks. Each degree class has at
/// least `least_chunks`, if it has the roots.
pub(super) fn chunks(ranked: &RankedGraph, first: u32, least_chunks: usize) -> Vec<Range<u32>> {
    let mut chunks = Vec::new();
    for class in degree_classes(ranked) {
        let start = class.start.max(first);
        let length = (class.len() / CHUNKS_IN_CLASS.max(least_chunks)).clamp(1, MOST_CHUNK_ROOTS);
        chunks.extend((start..class.end).step_by(length).map(|start| start..class.end.min(start + length as u32)));
    }
    chunks.reverse();
    chunks
}
