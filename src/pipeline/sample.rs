//! Uniform samples of a connected pattern: choose ranks below the exact count, and find the copies that have them.
//!
//! Copies are ranked job by job, then window by window, and within a window as its engine likes. Any such order gives
//! a uniform sample, provided that it is fixed before the ranks are: which engine ends up with a window must not depend
//! on them.

use num_bigint::BigUint;
use num_traits::Zero;
use rand::RngCore;
use rand_chacha::ChaCha8Rng;

use super::context::{TaskContext, WindowContext};
use super::count::count_window;
use super::driver::{take_turns, windows_for};
use super::pass::{Only, count_jobs};
use super::plan::Plan;
use super::progress::Progress;
use super::schedule::{ScheduledWindow, schedule};
use super::task::EngineId;
use crate::engine::contract::{Limits, Question, Stop};
use crate::engine::stats::Log;
use crate::support::{Control, Error, Result};
use crate::window::Span;

/// This many ranks take a few milliseconds.
pub(super) const CHECK_EVERY: usize = 1 << 16;

/// Independent uniform ranks, sorted.
pub(super) struct RandomRanks {
    pub(super) ranks: Vec<BigUint>,
    /// For each rank, its place in the order in which they were chosen.
    pub(super) places: Vec<usize>,
}

impl RandomRanks {
    /// `n` ranks below `count`, or none if that is zero. The bits come straight from the generator, so that a seed means
    /// the same with every version of the libraries.
    pub(super) fn below(count: &BigUint, n: usize, random: &mut ChaCha8Rng, control: &Control) -> Result<Self> {
        let words = count.bits().div_ceil(32);
        let n = if count.is_zero() { 0 } else { n };
        let mut chosen: Vec<(BigUint, usize)> = Vec::with_capacity(n);
        while chosen.len() < n {
            if chosen.len().is_multiple_of(CHECK_EVERY) {
                control.check()?;
            }
            let rank = BigUint::new((0..words).map(|_| random.next_u32()).collect()) >> (32 * words - count.bits());
            if rank < *count {
                chosen.push((rank, chosen.len()));
            }
        }
        let sort = move || {
            chosen.sort_unstable();
            let (ranks, places) = chosen.into_iter().unzip();
            Self { ranks, places }
        };
        if n < CHECK_EVERY { Ok(sort()) } else { control.wait_for(sort, || ()) }
    }
}

/// Splits off the sorted ranks below `count`, and lowers the rest by it.
pub(super) fn take_below(ranks: &mut Vec<BigUint>, count: &BigUint) -> Vec<BigUint> {
    let below = ranks.drain(..ranks.partition_point(|rank| rank < count)).collect();
    ranks.iter_mut().for_each(|rank| *rank -= count);
    below
}

/// Moves each row to its place.
pub(super) fn arrange(places: &[usize], rows: &[u32], size: usize) -> Result<Vec<u32>> {
    if rows.len() != places.len() * size {
        return Err(Error::internal(format!(
            "{} ranks were chosen, but {} copies found",
            places.len(),
            rows.len() / size
        )));
    }
    let mut arranged = vec![0; rows.len()];
    places.iter().zip(rows.chunks(size)).for_each(|(place, row)| arranged[place * size..][..size].copy_from_slice(row));
    Ok(arranged)
}

/// One query's count in each job.
pub(super) fn job_counts(plan: &Plan, query: usize) -> Result<Vec<BigUint>> {
    let mut counts = Vec::new();
    count_jobs(plan, &Only(&[query]), 0..plan.jobs().len(), &mut |_, series, _| {
        series.iter().flatten().try_for_each(|series| series.count().map(|count| counts.push(count)))
    })?;
    Ok(counts)
}

/// `n` copies in host numbers, end to end, given the query's [`job_counts`].
pub(super) fn sample(
    plan: &Plan,
    query: usize,
    counts: &[BigUint],
    n: usize,
    random: &mut ChaCha8Rng,
) -> Result<Vec<u32>> {
    let task = &plan.tasks[query];
    let RandomRanks { mut ranks, places } = RandomRanks::below(&counts.iter().sum(), n, random, &plan.control)?;
    let mut jobs = Vec::new();
    for (&span, count) in plan.jobs().iter().zip(counts) {
        plan.control.check()?;
        jobs.extend(Some((span, take_below(&mut ranks, count))).filter(|(_, ranks)| !ranks.is_empty()));
    }
    let progress = Progress::new(&plan.control, "sampling", places.len() as u64);
    let work = |(span, ranks): (Span, Vec<BigUint>), control: &Control| {
        TaskContext::new(plan, task, control, &Log::default()).read(span, |job| sample_job(job, ranks, &progress))
    };
    let mut rows = Vec::new();
    plan.workers.in_order(jobs, &plan.control, &work, &mut |_, more| {
        rows.extend(more);
        Ok(true)
    })?;
    arrange(&places, &rows, task.motif.size())
}

/// The copies with these ranks, in their order.
fn sample_job(job: &WindowContext, mut ranks: Vec<BigUint>, progress: &Progress) -> Result<Vec<u32>> {
    let mut rows = Vec::new();
    for scheduled in schedule(job, Question::Sample)? {
        if ranks.is_empty() {
            break;
        }
        job.subwindow(scheduled.span, |window| {
            // The last window has all the ranks that are left, so it need not be counted.
            let own = match scheduled.span.end == job.span.end {
                true => std::mem::take(&mut ranks),
                false => take_below(&mut ranks, &count_window(window, scheduled)?.count()?),
            };
            if !own.is_empty() {
                rows.extend(sample_window(window, scheduled, &own)?);
                progress.advance(own.len() as u64);
            }
            Ok::<_, Error>(())
        })?;
    }
    Ok(rows)
}

fn sample_window(window: &WindowContext, scheduled: ScheduledWindow, ranks: &[BigUint]) -> Result<Vec<u32>> {
    let memory = window.context.fixed_order(scheduled.rival_nanos);
    let attempt = |engine: EngineId, nanos: f64| {
        let sample = |thin: &WindowContext, ranks: &[BigUint]| {
            let rows = thin.solvers[engine].sample(ranks, Limits { nanos, memory })?;
            Ok::<Vec<u32>, Stop>(thin.in_host(&rows).collect())
        };
        let spans = windows_for(window, engine)?;
        if spans == [window.span] {
            return sample(window, ranks);
        }
        let mut ranks = ranks.to_vec();
        let mut rows = Vec::new();
        for span in spans {
            window.subwindow(span, |thin| {
                // Whether a count stops on a budget may differ from run to run, and the choice of engine must not.
                let count = thin.solvers[engine].count(Limits { nanos: f64::INFINITY, memory })?.count()?;
                // A window with no ranks is asked too, so that whether the engine stops does not depend on them.
                sample(thin, &take_below(&mut ranks, &count)).map(|more| rows.extend(more))
            })?;
        }
        Ok(rows)
    };
    Ok(take_turns(window, Question::Sample, scheduled.turns(), attempt)?)
}
