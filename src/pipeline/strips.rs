//! Copies of a disconnected pattern whose components crowd each other, from the DP on the whole host.
//!
//! A copy meets fewer layers than the period, so it avoids all layers of some residue. Without those layers the host
//! falls into thin strips, and has a narrow decomposition. A copy belongs to the least residue that it avoids.

use num_bigint::BigUint;

use super::listing::Emit;
use super::plan::Plan;
use super::scene::Work;
use super::stats::Log;
use super::tables::DECOMPOSED_BYTES_PER_EDGE;
use super::task::Task;
use crate::engine::decomposition::eliminate;
use crate::engine::dp::{self, Allowance, Decomposed, DpMeter, Stop, Trace};
use crate::support::Result;
use crate::window::{Span, Window};

pub(super) struct Strips<'a> {
    plan: &'a Plan,
    task: &'a Task,
    host: Window,
    /// 1 if the host is narrow enough as it is.
    pub(super) period: usize,
}

impl<'a> Strips<'a> {
    pub(super) fn new(plan: &'a Plan, task: &'a Task) -> Result<Self> {
        let (span, log) = (Span::whole(plan.store()), &Log::default());
        let host = plan.read_whole(DECOMPOSED_BYTES_PER_EDGE)?;
        let layers = task.parts.kinds.iter().map(|kind| (kind.motif.diameter() as usize + 1) * kind.places.len());
        let period = layers.sum::<usize>() + 1;
        let work = Work { plan, task, control: &plan.control, log };
        let is_narrow = span.end < period || (plan.stride.is_none() && work.decompose_narrowly(&host)?.is_some());
        Ok(Self { plan, task, host, period: if is_narrow { 1 } else { period } })
    }

    fn residue(&self, v: u32) -> usize {
        (self.plan.store().layer_starts().partition_point(|&start| start <= v) - 1) % self.period
    }

    fn decomposed(&self, residue: usize) -> Result<Decomposed, Stop> {
        let stays: Vec<bool> =
            self.host.map.graph.vertices().map(|v| self.period == 1 || self.residue(v) != residue).collect();
        let mut window = self.host.clone();
        window.retain_darts(|tail, head| stays[tail as usize] && stays[head as usize]);
        let branching = eliminate(&window.map.graph, dp::MAX_VERTICES).ok_or(Stop::TooWide)?;
        self.task.dp()?.prepare(window, &branching, &|v| stays[v as usize])
    }

    fn run<T: Send>(
        &self,
        residue: usize,
        run: impl FnOnce(&Decomposed, &DpMeter) -> Result<T, Stop> + Send,
    ) -> Result<T> {
        let Plan { control, workers, .. } = self.plan;
        // There is one window at a time, and no other engine.
        let allowance = Allowance { bytes: control.memory_budget().unwrap_or(u64::MAX), decides_order: false };
        let meter = DpMeter::new(control, f64::INFINITY, allowance, workers.is_parallel());
        workers.install(|| Ok(run(&self.decomposed(residue)?, &meter)?))
    }

    /// The copies that avoid a residue, whether they belong to it or not.
    pub(super) fn trace(&self, residue: usize) -> Result<Trace> {
        self.run(residue, |part, meter| self.task.dp()?.trace(part, meter))
    }

    pub(super) fn count(&self, residue: usize) -> Result<BigUint> {
        self.run(residue, |part, meter| self.task.dp()?.count(part, meter))?.count()
    }

    pub(super) fn belongs(&self, copy: &[u32], residue: usize) -> bool {
        // The DP's patterns have at most 64 vertices, so the period is at most 65.
        residue == 0
            || copy.iter().fold(0u128, |met, &v| met | 1 << self.residue(v)).trailing_ones() as usize == residue
    }
}

impl Plan {
    pub(super) fn list_in_strips(&self, task: &Task, emit: Emit) -> Result<bool> {
        let strips = Strips::new(self, task)?;
        let (mut outcome, mut passed_over) = (Ok(true), 0u32);
        for residue in 0..strips.period {
            let wanted = strips.trace(residue)?.each(&mut |copy| {
                if strips.belongs(copy, residue) {
                    outcome = emit(copy);
                } else {
                    passed_over = passed_over.wrapping_add(1);
                    if passed_over.is_multiple_of(1 << 14) {
                        outcome = self.control.check().map(|()| true);
                    }
                }
                matches!(outcome, Ok(true))
            });
            if !wanted {
                break;
            }
        }
        outcome
    }
}
