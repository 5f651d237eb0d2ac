//! Samples from an engine that takes a thin host whole, with no shifting and no listing.

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;

use crate::engine::contract::{Limits, Question, Solver, unless_stopped};
use crate::engine::stats::Log;
use crate::pipeline::context::TaskContext;
use crate::pipeline::driver::{MOST_FALLBACK_NANOS, OVERRUN};
use crate::pipeline::plan::Plan;
use crate::pipeline::sample::{RandomRanks, arrange};
use crate::pipeline::task::Task;
use crate::support::Result;
use crate::window::Span;

/// `n` of the pattern's `copies`. `None` if there is no such engine, or it stops, or one that shifts is cheaper; that
/// does not depend on `random`, which is then as it was.
pub(super) fn sample(
    plan: &Plan,
    task: &Task,
    copies: &BigUint,
    n: usize,
    random: &mut ChaCha8Rng,
) -> Result<Option<Vec<u32>>> {
    let lists = |&engine: &usize| task.engines[engine].answers(Question::List, &task.parts);
    let (rivals, own): (Vec<_>, Vec<_>) = task.candidates(Question::Sample).partition(lists);
    let Some(&engine) = own.first() else { return Ok(None) };
    let host = plan.read_whole(0)?;
    let log = Log::default();
    let mut context = TaskContext::new(plan, task, &plan.control, &log);
    // There is one window, so it has all the memory.
    context.environment.slot_bytes = plan.control.memory_budget().unwrap_or(u64::MAX);
    let window = context.open(Span::whole(plan.store()), &host);
    let estimate = |solver: &dyn Solver, rival_nanos: f64| {
        let limits = Limits { nanos: rival_nanos, memory: context.fixed_order(rival_nanos) };
        unless_stopped(solver.estimate(Question::Sample, limits).map(|estimate| estimate.nanos))
    };
    let solver = &*window.solvers[engine];
    let mut rival_nanos = f64::INFINITY;
    if !rivals.is_empty() {
        let Some(nanos) = estimate(solver, MOST_FALLBACK_NANOS)? else { return Ok(None) };
        for rival in rivals.into_iter().map(|rival| &*window.solvers[rival]) {
            // A rival that cannot be cheaper is not estimated, and only bounds the time if the estimate is far off.
            let is_close = rival.least_nanos(Question::Sample) < nanos;
            let cost = if is_close { estimate(rival, nanos)? } else { Some(MOST_FALLBACK_NANOS.max(nanos)) };
            rival_nanos = rival_nanos.min(cost.unwrap_or(f64::INFINITY));
        }
        if rival_nanos < nanos {
            return Ok(None);
        }
    }
    let mut advanced = random.clone();
    let RandomRanks { ranks, places } = RandomRanks::below(copies, n, &mut advanced, &plan.control)?;
    let limits = Limits { nanos: OVERRUN * rival_nanos, memory: context.fixed_order(rival_nanos) };
    let Some(rows) = unless_stopped(solver.sample(&ranks, limits))? else { return Ok(None) };
    *random = advanced;
    arrange(&places, &rows, task.motif.size()).map(Some)
}
