//! Uniform samples of a connected pattern: choose ranks below the exact count, and find the copies that have them.
//!
//! Copies are ranked job by job, then window by window, and within a window as its engine likes. Any such order gives
//! a uniform sample, provided that it is fixed before the ranks are: which engine ends up with a window must not depend
//! on them.

use std::ops::Range;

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

fn check_found(places: &[usize], rows: &[u32], size: usize) -> Result<()> {
    if rows.len() == places.len() * size {
        return Ok(());
    }
    Err(Error::internal(format!("{} ranks were chosen, but {} copies found", places.len(), rows.len() / size)))
}

/// Moves each row to its place.
pub(crate) fn arrange(places: &[usize], rows: &[u32], size: usize) -> Result<Vec<u32>> {
    check_found(places, rows, size)?;
    let mut arranged = vec![0; rows.len()];
    places.iter().zip(rows.chunks(size)).for_each(|(place, row)| arranged[place * size..][..size].copy_from_slice(row));
    Ok(arranged)
}

/// One query's count in each job.
pub(super) fn job_counts(plan: &Plan, query: usize) -> Result<Vec<BigUint>> {
    let mut counts = Vec::new();
    count_each_job(plan, query, 0..plan.jobs().len(), &mut |_, count| {
        counts.push(count);
        Ok(())
    })?;
    Ok(counts)
}

pub(super) fn count_each_job(
    plan: &Plan,
    query: usize,
    jobs: Range<usize>,
    on_job: &mut dyn FnMut(usize, BigUint) -> Result<()>,
) -> Result<()> {
    count_jobs(plan, &Only(&[query]), jobs, &mut |job, series, _| {
        series.iter().flatten().try_for_each(|series| on_job(job, series.count()?))
    })
}

/// `n` copies in host numbers, end to end, given the query's [`job_counts`].
pub(super) fn sample(
    plan: &Plan,
    query: usize,
    counts: &[BigUint],
    n: usize,
    random: &mut ChaCha8Rng,
) -> Result<Vec<u32>> {
    let mut places = Vec::new();
    let mut rows = Vec::new();
    sample_jobs(plan, query, counts, (n, random), 0..counts.len(), &mut |_, more_places, more_rows| {
        places.extend_from_slice(more_places);
        rows.extend_from_slice(more_rows);
        Ok(())
    })?;
    arrange(&places, &rows, plan.tasks[query].motif.size())
}

/// Takes a job, the places in the sample that fall to it, and their copies end to end.
pub(super) type OnDrawn<'a> = &'a mut dyn FnMut(usize, &[usize], &[u32]) -> Result<()>;

/// Chooses `n` ranks in the whole host, and hands over those of `jobs` that have any.
pub(super) fn sample_jobs(
    plan: &Plan,
    query: usize,
    counts: &[BigUint],
    (n, random): (usize, &mut ChaCha8Rng),
    jobs: Range<usize>,
    on_job: OnDrawn,
) -> Result<()> {
    let task = &plan.tasks[query];
    let RandomRanks { ranks, places } = RandomRanks::below(&counts.iter().sum(), n, random, &plan.control)?;
    let mut ranks = ranks.into_iter().peekable();
    let mut places = &places[..];
    let mut before = BigUint::zero();
    let mut chosen = Vec::new();
    for (job, count) in counts.iter().enumerate() {
        plan.control.check()?;
        let end = &before + count;
        let own: Vec<_> = std::iter::from_fn(|| ranks.next_if(|rank| *rank < end)).map(|rank| rank - &before).collect();
        let (own_places, later) = places.split_at(own.len());
        chosen.extend((!own.is_empty() && jobs.contains(&job)).then_some((job, own_places, own)));
        places = later;
        before = end;
    }
    drop(ranks);
    let progress = Progress::new(&plan.control, "sampling", chosen.iter().map(|(.., own)| own.len() as u64).sum());
    let work = |(job, places, ranks), control: &Control| {
        let log = Log::default();
        let context = TaskContext::new(plan, task, control, &log);
        context.read(plan.jobs()[job], |window| Ok((job, places, sample_job(window, ranks, &progress)?)))
    };
    let mut deliver = |_, (job, places, rows): (usize, &[usize], Vec<u32>)| {
        check_found(places, &rows, task.motif.size())?;
        on_job(job, places, &rows).map(|()| true)
    };
    plan.workers.in_order(chosen, &plan.control, &work, &mut deliver).map(drop)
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
