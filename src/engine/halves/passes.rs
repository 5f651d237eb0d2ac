//! A window's answers, from passes over its roots.
//!
//! Where the root is a copy's greatest vertex, the owned roots give the owned copies. Otherwise a second pass takes
//! away the copies that lie within the overlap.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use num_bigint::{BigInt, BigUint};
use rayon::prelude::*;

use super::glue::{Gluer, HalvesMeter, Resources, RootCounter, meter_for};
use super::plan::Plan;
use super::sample::Sampler;
use super::tally::Tallier;
use crate::engine::contract::Stop;
use crate::engine::neighbourhoods::{Classes, Region, Repeats, TABLE_BYTES};
use crate::merge::Sums;
use crate::pattern::Roles;
use crate::pattern::symmetry::Labelled;
use crate::support::meter::Budget;
use crate::support::{Control, Error};
use crate::window::DartIndex;

/// Each thread takes classes about this many times, and at most so many at once.
const TURNS_PER_THREAD: usize = 64;
const MOST_CLASSES_AT_ONCE: usize = 256;

/// A plan on a window.
pub(super) struct Passes<'a> {
    pub(super) host: Labelled<'a>,
    pub(super) owned_from: u32,
    pub(super) plan: &'a Plan,
    pub(super) repeats: Repeats,
    pub(super) resources: Resources,
    pub(super) threads: usize,
    pub(super) control: &'a Control,
}

/// One thread's part in a pass.
struct Worker<'a, S> {
    region: Region<'a>,
    /// 1, or -1 for the overlap.
    sign: i64,
    classes: &'a Classes,
    meter: HalvesMeter<'a>,
    state: S,
}

/// What a root adds to the window's table, at an offset from a vertex's first cell.
struct Addition {
    vertex: usize,
    offset: usize,
    amount: i64,
}

impl Passes<'_> {
    pub(super) fn count(&self, nanos: f64) -> Result<BigInt, Stop> {
        let start = || (RootCounter::new(self.plan, self.resources), BigInt::ZERO);
        let totals = self.run(nanos, start, |worker, class| {
            let (counter, total) = &mut worker.state;
            let copies = counter.count(worker.region, worker.classes.representative(class), &mut worker.meter)?;
            if copies > 0 {
                *total += BigInt::from(copies) * (worker.sign * worker.classes.size(class) as i64);
            }
            Ok(())
        })?;
        Ok(totals.into_iter().map(|(_, total)| total).sum())
    }

    pub(super) fn tally(&self, roles: &Roles, nanos: f64) -> Result<Sums, Stop> {
        let graph = self.host.graph;
        let columns = roles.columns();
        let rows = if roles.per_edge { graph.heads.len() } else { graph.vertex_count() as usize };
        let table = Mutex::new(Sums::zeros(rows * columns));
        let start = || (Gluer::new(self.plan, self.resources), Tallier::new(self.plan, roles), Vec::new());
        self.run(nanos, start, |worker, class| self.tally_class(worker, class, roles, &table))?;
        let mut sums = table.into_inner().unwrap_or_else(PoisonError::into_inner);
        if roles.per_edge {
            let index = DartIndex::new(graph);
            for tail in graph.vertices() {
                for dart in graph.darts(tail).filter(|&dart| graph.heads[dart] < tail) {
                    let reverse = index.dart(graph.heads[dart], tail);
                    for column in 0..columns {
                        sums.add_multiple(reverse * columns + column, dart * columns + column, 1);
                        sums.add_multiple(dart * columns + column, dart * columns + column, -1);
                    }
                }
            }
        }
        Ok(sums)
    }

    fn tally_class(
        &self,
        worker: &mut Worker<(Gluer, Tallier, Vec<Addition>)>,
        class: usize,
        roles: &Roles,
        table: &Mutex<Sums>,
    ) -> Result<(), Stop> {
        let Worker { region, sign, classes, meter, state: (gluer, tallier, additions) } = worker;
        let representative = classes.representative(class);
        if !gluer.centre(*region, representative, meter)? {
            return Ok(());
        }
        let cell_bytes = size_of::<u64>() + size_of::<Addition>();
        if (tallier.cells.len_for(&gluer.ball) * cell_bytes) as u64 > self.resources.table_bytes {
            return Err(Stop::Declined);
        }
        tallier.start_root(&gluer.ball);
        gluer.glue(*region, tallier, meter)?;
        if tallier.copies > i64::MAX as u128 {
            return Err(Stop::Declined);
        }
        let columns = roles.columns();
        let graph = region.host.graph;
        let stride = classes.stride as usize;
        for run in classes.runs(class).filter(|_| tallier.copies > 0) {
            if run.start != representative {
                gluer.centre(*region, run.start, meter)?;
            }
            additions.clear();
            let mut add_row = |vertex: u32, own: usize, offset: usize| {
                let sums = tallier.cells.sums[own * columns..][..columns].iter();
                for (offset, &sum) in (offset * columns..).zip(sums).filter(|&(_, &sum)| sum > 0) {
                    additions.push(Addition { vertex: vertex as usize, offset, amount: *sign * sum as i64 });
                }
            };
            if roles.per_edge {
                gluer.ball.for_each_dart(*region, |tail, own, dart| add_row(tail, own, dart - graph.darts(tail).start));
            } else {
                gluer.ball.vertices().iter().enumerate().for_each(|(slot, &v)| add_row(v, slot, 0));
            }
            meter.spend((2 * tallier.cells.sums.len() + additions.len() * run.len as usize) as u64)?;
            let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
            for &Addition { vertex, offset, amount } in &*additions {
                for v in (0..run.len as usize).map(|shift| vertex + shift * stride) {
                    let row = if roles.per_edge { graph.offsets[v] as usize } else { v };
                    table.add(row * columns + offset, amount);
                }
            }
        }
        Ok(())
    }

    /// Copies are ranked by their roots. Only the count of each root is under the budget, so the ranks cannot stop it.
    pub(super) fn sample(&self, ranks: &[BigUint], nanos: f64) -> Result<Vec<u32>, Stop> {
        let counts = Mutex::new(vec![0u128; self.host.graph.vertex_count() as usize]);
        let start = || RootCounter::new(self.plan, self.resources);
        let counted = self.run(nanos, start, |worker, class| {
            let copies = worker.state.count(worker.region, worker.classes.representative(class), &mut worker.meter)?;
            let mut counts = counts.lock().unwrap_or_else(PoisonError::into_inner);
            for root in worker.classes.roots(class) {
                let count = &mut counts[root as usize];
                *count = count.checked_add_signed(copies as i128 * i128::from(worker.sign)).ok_or_else(broken_count)?;
            }
            Ok(())
        });
        match counted {
            // Which of the two stops comes first depends on the threads, and the order of copies must not.
            Err(Stop::Declined) if nanos.is_finite() => return Err(Stop::OverBudget),
            counted => counted?,
        };

        let ranks: Vec<u128> = ranks.iter().map(|rank| u128::try_from(rank).unwrap_or(u128::MAX)).collect();
        let mut ranks_left = &ranks[..];
        let mut wanted = Vec::new();
        let mut passed = 0;
        for (root, count) in (0..).zip(counts.into_inner().unwrap_or_else(PoisonError::into_inner)) {
            let (own, later) = ranks_left.split_at(ranks_left.partition_point(|&rank| rank < passed + count));
            wanted.extend((!own.is_empty()).then_some((root, passed, own)));
            ranks_left = later;
            passed += count;
        }
        let budget = Budget::new(f64::INFINITY, self.control);
        let region = self.regions()[0].0;
        let shares: Vec<_> = wanted.chunks(wanted.len().div_ceil(self.threads).max(1)).collect();
        let rows = on_threads(shares.len(), |thread| {
            let mut gluer = Gluer::new(self.plan, self.resources);
            let mut meter = meter_for(&budget);
            let mut rows = Vec::new();
            for &(root, passed, ranks) in shares[thread] {
                let mut sampler = Sampler::new(self.plan, self.owned_from, ranks, passed);
                if gluer.centre(region, root, &mut meter)? {
                    gluer.glue(region, &mut sampler, &mut meter)?;
                }
                if !sampler.ranks.is_empty() {
                    return Err(broken_count().into());
                }
                rows.append(&mut sampler.rows);
            }
            Ok(rows)
        })?;
        Ok(rows.concat())
    }

    /// Each with its sign.
    fn regions(&self) -> Vec<(Region<'_>, i64)> {
        let whole = Region { host: self.host, first_root: 0, end: self.host.graph.vertex_count() };
        if self.plan.reach.greatest_root || self.owned_from == 0 {
            return vec![(Region { first_root: self.owned_from, ..whole }, 1)];
        }
        vec![(whole, 1), (Region { end: self.owned_from, ..whole }, -1)]
    }

    /// Visits each class of each region in turn, and gives the threads' states.
    fn run<S: Send>(
        &self,
        nanos: f64,
        start: impl Fn() -> S + Sync,
        visit: impl Fn(&mut Worker<S>, usize) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<S>, Stop> {
        let budget = Budget::new(nanos, self.control);
        let mut states = Vec::new();
        for (region, sign) in self.regions() {
            let mut meter = meter_for(&budget);
            let table_bytes = TABLE_BYTES.min(self.resources.table_bytes);
            let classes = &Classes::find(region, self.plan.reach, self.repeats, table_bytes, &mut meter)?;
            meter.settle()?;
            let at_once = (classes.len() / (TURNS_PER_THREAD * self.threads)).clamp(1, MOST_CLASSES_AT_ONCE);
            let taken = AtomicUsize::new(0);
            let work = |_| {
                let mut worker = Worker { region, sign, classes, meter: meter_for(&budget), state: start() };
                loop {
                    let first = taken.fetch_add(at_once, Relaxed);
                    if first >= classes.len() {
                        return worker.meter.settle().map(|()| worker.state);
                    }
                    let mut own = first..classes.len().min(first + at_once);
                    self.control.step(own.clone().map(|class| classes.size(class)).sum());
                    // A stop leaves nothing for the other threads to take.
                    own.try_for_each(|class| visit(&mut worker, class))
                        .inspect_err(|_| taken.store(classes.len(), Relaxed))?;
                }
            };
            states.extend(on_threads(self.threads, work)?);
        }
        Ok(states)
    }
}

fn on_threads<T: Send>(threads: usize, work: impl Fn(usize) -> Result<T, Stop> + Sync + Send) -> Result<Vec<T>, Stop> {
    if threads <= 1 { (0..threads).map(work).collect() } else { (0..threads).into_par_iter().map(work).collect() }
}

fn broken_count() -> Error {
    Error::internal("a root's copies differ from their count")
}
