//! Baker's shifting, for a disconnected pattern whose components crowd each other.
//!
//! A copy meets fewer layers than the period, so it avoids all layers of some residue. Without those layers the host
//! falls into thin strips, and has a narrow decomposition. A copy belongs to the least residue that it avoids.

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;

use super::rejection::candidates;
use crate::engine::contract::{Allowance, Limits, Question, Solver, Stop};
use crate::engine::stats::Log;
use crate::engine::{DECOMPOSITION_BYTES_PER_EDGE, Engine};
use crate::pipeline::batches::OnRow;
use crate::pipeline::context::TaskContext;
use crate::pipeline::driver::{Failure, Turns, take_turns};
use crate::pipeline::plan::Plan;
use crate::pipeline::sample::{RandomRanks, take_below};
use crate::pipeline::task::{EngineId, Task};
use crate::support::meter::Meter;
use crate::support::row_stream::RowStream;
use crate::support::{Error, Result};
use crate::window::{Span, Window};

/// Passing over another residue's copy takes about as long as this many of a meter's steps.
const STEPS_PER_COPY: u64 = 4;

pub(super) struct Shifting<'a> {
    plan: &'a Plan,
    task: &'a Task,
    engine: EngineId,
    host: Window,
    /// Nobody reads it.
    log: Log,
    /// 1 if the host is narrow enough as it is.
    pub(super) period: usize,
}

impl<'a> Shifting<'a> {
    pub(super) fn new(plan: &'a Plan, task: &'a Task) -> Result<Self> {
        let engine = task.candidates(Question::List).next();
        let engine = engine.ok_or_else(|| Error::internal("no engine lists a disconnected pattern"))?;
        let host = plan.read_whole(DECOMPOSITION_BYTES_PER_EDGE)?;
        let mut shifting = Self { plan, task, engine, host, log: Log::default(), period: task.most_layers() + 1 };
        if shifting.is_narrow()? {
            shifting.period = 1;
        }
        if shifting.period > u128::BITS as usize {
            return Err(Error::internal("the residues of a pattern that an engine accepts outgrow a word"));
        }
        Ok(shifting)
    }

    fn is_narrow(&self) -> Result<bool> {
        let span = Span::whole(self.plan.store());
        if span.end < self.period || self.plan.stride.is_some() {
            return Ok(span.end < self.period);
        }
        match self.context().open(span, &self.host).solvers[self.engine].thin_windows() {
            Err(Stop::Failed(error)) => Err(error),
            outcome => Ok(matches!(outcome, Ok(None))),
        }
    }

    /// There is one window at a time, so it has all the memory.
    fn context(&self) -> TaskContext<'_> {
        let mut context = TaskContext::new(self.plan, self.task, &self.plan.control, &self.log);
        context.environment.slot_bytes = self.plan.control.memory_budget().unwrap_or(u64::MAX);
        context
    }

    fn residue_of_vertex(&self, v: u32) -> usize {
        (self.plan.store().layer_starts().partition_point(|&start| start <= v) - 1) % self.period
    }

    /// The residue that a copy belongs to.
    pub(super) fn residue_of(&self, copy: &[u32]) -> usize {
        if self.period == 1 {
            return 0;
        }
        copy.iter().fold(0u128, |met, &v| met | 1 << self.residue_of_vertex(v)).trailing_ones() as usize
    }

    /// Puts a question to the host without one residue's layers.
    fn ask<T: Send>(
        &self,
        residue: usize,
        question: Question,
        ask: impl Fn(&dyn Solver, Limits) -> Result<T, Stop> + Send,
    ) -> Result<T, Failure> {
        let present: Vec<bool> = self.host.map.graph.vertices().map(|v| self.residue_of_vertex(v) != residue).collect();
        let mut context = self.context();
        context.environment.keeps_windows_whole = true;
        let mut strips = self.host.clone();
        if self.period > 1 {
            strips.retain_darts(|tail, head| present[tail as usize] && present[head as usize]);
            context.environment.present = Some(&present);
        }
        let decides_order = self.task.stages.engine == Engine::Auto;
        let memory = Allowance { bytes: context.environment.slot_bytes, decides_order };
        self.plan.workers.install(move || {
            let window = context.open(Span::whole(self.plan.store()), &strips);
            take_turns(&window, question, Turns::unlimited(self.engine), |engine, nanos| {
                ask(&*window.solvers[engine], Limits { nanos, memory })
            })
        })
    }

    /// Lists the copies that belong to `residue`, and returns false if `on_row` did. A refusal comes before any row.
    pub(super) fn list(&self, residue: usize, on_row: OnRow) -> Result<bool, Failure> {
        let recording = self.ask(residue, Question::List, |solver, limits| solver.record(limits))?;
        let recording = recording.ok_or_else(|| Error::internal("an engine records no disconnected pattern"))?;
        let mut meter = Meter::unlimited(&self.plan.control);
        let mut outcome = Ok(true);
        let mut offer = |copy: &[u32]| {
            // Every copy here avoids `residue`.
            let belongs = residue == 0 || self.residue_of(copy) == residue;
            outcome = if belongs { on_row(copy) } else { meter.spend(STEPS_PER_COPY).map(|()| true) };
            matches!(outcome, Ok(true))
        };
        let consume = &mut |rows: &[u32]| rows.chunks(self.task.motif.size()).all(&mut offer);
        let control = &self.plan.control;
        let is_parallel = self.plan.workers.is_parallel();
        recording.stream(&mut RowStream { control, is_parallel, batch_size: 1, adapt: &|_| {}, consume })?;
        Ok(outcome?)
    }

    /// Samples from all residues' copies, and rejects those that belong to another residue.
    pub(super) fn sample(&self, copies: &BigUint, n: usize, random: &mut ChaCha8Rng) -> Result<Vec<u32>, Failure> {
        let size = self.task.motif.size();
        let count =
            |residue| self.ask(residue, Question::Sample, |solver, limits| Ok(solver.count(limits)?.count()?));
        let counts: Vec<BigUint> = (0..self.period).map(count).collect::<Result<_, _>>()?;
        let total = counts.iter().sum();
        let mut rows = Vec::new();
        let mut is_first_round = true;
        while rows.len() < n * size {
            let candidates = candidates(n - rows.len() / size, &total, copies);
            let RandomRanks { mut ranks, places } = RandomRanks::below(&total, candidates, random, &self.plan.control)?;
            let mut places = places.into_iter();
            let mut accepted = Vec::new();
            for (residue, count) in counts.iter().enumerate() {
                let own = take_below(&mut ranks, count);
                // At first every residue is asked, so that a refusal does not depend on the ranks.
                if own.is_empty() && !is_first_round {
                    continue;
                }
                let sampled = self.ask(residue, Question::Sample, |solver, limits| solver.sample(&own, limits))?;
                let placed = sampled.chunks(size).zip(&mut places);
                let belonging = placed.filter(|(copy, _)| self.residue_of(copy) == residue);
                accepted.extend(belonging.map(|(copy, place)| (place, copy.to_vec())));
            }
            is_first_round = false;
            accepted.sort_unstable();
            rows.extend(accepted.into_iter().flat_map(|(_, copy)| copy));
        }
        rows.truncate(n * size);
        Ok(rows)
    }
}
