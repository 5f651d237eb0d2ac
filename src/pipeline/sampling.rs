//! Uniform samples: draw ranks below the exact count, and find the copies that have them.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::nest::{Assembly, TRIES_PER_COPY, kinds_overlap};
use super::plan::Plan;
use super::progress::Progress;
use super::route::{By, Goal, Leg};
use super::scene::{Scene, Work};
use super::stats::Log;
use super::strips::Strips;
use super::task::{Engine, Task};
use crate::support::{Control, Error, Result};
use crate::window::Span;

/// A rank, and the place in the output of the copy that has it. Lists of them are sorted.
type Draw = (BigUint, usize);

/// A round of rejection sampling draws at most this many candidates.
const MOST_CANDIDATES: usize = 1 << 20;
/// This many draws take a few milliseconds.
const CHECK_EVERY: usize = 1 << 16;

impl Plan {
    /// `n` independent uniform copies in host numbers, end to end; none if there is no copy.
    pub(crate) fn sample(&self, query: usize, n: usize, seed: u64) -> Result<Vec<u32>> {
        let (task, random) = (&self.tasks[query], &mut ChaCha8Rng::seed_from_u64(seed));
        if task.parts.is_connected() {
            return self.sample_connected(query, &self.job_counts(query)?, n, random);
        }
        let copies = self.series(query..query + 1)?[0].count()?;
        if copies.is_zero() {
            return Ok(Vec::new());
        }
        if !kinds_overlap(task) {
            if let Some(rows) = self.sample_components(task, &copies, n, random)? {
                return Ok(rows);
            }
            if task.engine == Engine::Search {
                let draws = draw(&copies, n, random, &self.control)?;
                let mut picker = Picker::new(&draws);
                self.each(query, &mut |row| Ok(picker.offer(row)))?;
                return arrange(draws.iter().map(|draw| draw.1), &picker.rows, task.motif.size());
            }
        }
        self.sample_strips(task, &copies, n, random)
    }

    fn job_counts(&self, query: usize) -> Result<Vec<BigUint>> {
        let mut counts = Vec::new();
        self.count(&(query..query + 1), 0..self.jobs().len(), &mut |_, series, _| {
            series.iter().flatten().try_for_each(|series| series.count().map(|count| counts.push(count)))
        })?;
        Ok(counts)
    }

    fn sample_connected(
        &self,
        query: usize,
        counts: &[BigUint],
        n: usize,
        random: &mut ChaCha8Rng,
    ) -> Result<Vec<u32>> {
        let mut draws = draw(&counts.iter().sum(), n, random, &self.control)?;
        let places: Vec<usize> = draws.iter().map(|draw| draw.1).collect();
        let mut by_job = Vec::new();
        for (&span, count) in self.jobs().iter().zip(counts) {
            self.control.check()?;
            by_job.extend(Some((span, take_below(&mut draws, count))).filter(|(_, draws)| !draws.is_empty()));
        }
        let progress = Progress::new(&self.control, "sampling", places.len() as u64);
        let job = |(span, draws): (Span, Vec<Draw>), control: &Control| {
            let work = Work { plan: self, task: &self.tasks[query], control, log: &Log::default() };
            work.sample_job(&work.scene(span, &work.read(span)?), draws, &progress)
        };
        let mut rows = Vec::new();
        self.workers.in_order(by_job, &self.control, &job, &mut |_, more| {
            rows.extend(more);
            Ok(true)
        })?;
        arrange(places.into_iter(), &rows, self.tasks[query].motif.size())
    }

    /// Draws each component alone and rejects combinations that touch. `None` if too many would.
    fn sample_components(
        &self,
        task: &Task,
        copies: &BigUint,
        n: usize,
        random: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<u32>>> {
        let (kinds, plans) = (&task.parts.kinds, self.component_plans(task)?);
        let counts: Vec<Vec<BigUint>> = plans.iter().map(|plan| plan.job_counts(0)).collect::<Result<_>>()?;
        let (mut tuples, mut good_tuples) = (BigUint::one(), copies.clone());
        for (kind, counts) in kinds.iter().zip(&counts) {
            tuples *= counts.iter().sum::<BigUint>().pow(kind.places.len() as u32);
            good_tuples *= (1..=kind.places.len()).product::<BigUint>();
        }
        if tuples > &good_tuples * TRIES_PER_COPY {
            return Ok(None);
        }
        let (mut rows, mut assembly, size) = (Vec::new(), Assembly::new(self, task)?, task.motif.size());
        while rows.len() < n * size {
            let candidates = candidates(n - rows.len() / size, &tuples, &good_tuples);
            let mut drawn = Vec::new();
            for ((plan, counts), kind) in plans.iter().zip(&counts).zip(kinds) {
                drawn.push(plan.sample_connected(0, counts, candidates * kind.places.len(), random)?);
            }
            for candidate in 0..candidates {
                if candidate.is_multiple_of(CHECK_EVERY) {
                    self.control.check()?;
                }
                let components = kinds.iter().zip(&drawn).flat_map(|(kind, drawn)| {
                    kind.places.iter().zip(drawn.chunks(kind.motif.size()).skip(candidate * kind.places.len()))
                });
                if assembly.combines(components) {
                    rows.extend_from_slice(&assembly.row);
                }
            }
        }
        rows.truncate(n * size);
        Ok(Some(rows))
    }

    /// Draws from all residues' copies, and rejects those that belong to another residue.
    fn sample_strips(&self, task: &Task, copies: &BigUint, n: usize, random: &mut ChaCha8Rng) -> Result<Vec<u32>> {
        let (strips, size) = (Strips::new(self, task)?, task.motif.size());
        let counts: Vec<BigUint> = (0..strips.period).map(|residue| strips.count(residue)).collect::<Result<_>>()?;
        let (total, mut rows) = (counts.iter().sum(), Vec::new());
        while rows.len() < n * size {
            let mut draws = draw(&total, candidates(n - rows.len() / size, &total, copies), random, &self.control)?;
            let mut accepted = Vec::new();
            for (residue, count) in counts.iter().enumerate() {
                let (ranks, places): (Vec<_>, Vec<_>) = take_below(&mut draws, count).into_iter().unzip();
                let drawn =
                    if ranks.is_empty() { Vec::new() } else { strips.trace(residue)?.ranked(&ranks, &self.control)? };
                let own = places.into_iter().zip(drawn.chunks(size)).filter(|(_, copy)| strips.belongs(copy, residue));
                accepted.extend(own.map(|(place, copy)| (place, copy.to_vec())));
            }
            accepted.sort_unstable();
            rows.extend(accepted.into_iter().flat_map(|(_, copy)| copy));
        }
        rows.truncate(n * size);
        Ok(rows)
    }
}

impl Work<'_> {
    /// The copies of the draws, in their order.
    fn sample_job(self, job: &Scene, mut draws: Vec<Draw>, progress: &Progress) -> Result<Vec<u32>> {
        let mut rows = Vec::new();
        for leg in self.route(job, Goal::Weigh)? {
            if draws.is_empty() {
                break;
            }
            job.focus(leg.span, |scene| {
                let own = if leg.span.end == job.span.end {
                    std::mem::take(&mut draws)
                } else {
                    let by = if matches!(leg.by, By::Search) { By::Search } else { By::Dp(None) };
                    take_below(&mut draws, &self.count_leg(Leg { by, ..leg }, scene)?.count()?)
                };
                if !own.is_empty() {
                    rows.extend(self.sample_leg(leg, scene, &own)?.into_iter().map(|v| v + scene.window.first));
                    progress.advance(own.len() as u64);
                }
                Ok(())
            })?;
        }
        Ok(rows)
    }

    fn sample_leg(self, leg: Leg, scene: &Scene, draws: &[Draw]) -> Result<Vec<u32>> {
        let allowance = self.fixed_order(leg.slower_cost());
        if let By::Dp(part) = leg.by {
            let part = self.decomposed(leg.span, scene.window, part);
            match part.and_then(|part| self.run_dp(f64::INFINITY, allowance, |dp, meter| dp.trace(&part, meter))) {
                Ok(trace) => {
                    return trace.ranked(&draws.iter().map(|draw| draw.0.clone()).collect::<Vec<_>>(), self.control);
                }
                Err(stop) => self.excuse(stop, scene)?,
            }
        }
        let mut picker = Picker::new(draws);
        scene.list(f64::INFINITY, &mut |row| picker.offer(row))?;
        Ok(picker.rows)
    }
}

/// Keeps the rows of a listing whose ranks were drawn.
struct Picker {
    /// Falling. A rank past a word would never be reached.
    ranks: Vec<u64>,
    offered: u64,
    rows: Vec<u32>,
}

impl Picker {
    fn new(draws: &[Draw]) -> Self {
        let ranks = draws.iter().rev().map(|draw| u64::try_from(&draw.0).unwrap_or(u64::MAX)).collect();
        Self { ranks, offered: 0, rows: Vec::new() }
    }

    fn offer(&mut self, row: &[u32]) -> bool {
        while self.ranks.pop_if(|rank| *rank == self.offered).is_some() {
            self.rows.extend_from_slice(row);
        }
        self.offered += 1;
        !self.ranks.is_empty()
    }
}

/// `n` uniform ranks below `count`, or none if it is zero. The bits come straight from the generator, so that a seed
/// means the same with every version of the libraries.
fn draw(count: &BigUint, n: usize, random: &mut ChaCha8Rng, control: &Control) -> Result<Vec<Draw>> {
    let words = count.bits().div_ceil(32);
    let mut draws: Vec<Draw> = Vec::with_capacity(if count.is_zero() { 0 } else { n });
    while draws.len() < n && !count.is_zero() {
        if draws.len().is_multiple_of(CHECK_EVERY) {
            control.check()?;
        }
        let rank = BigUint::new((0..words).map(|_| random.next_u32()).collect()) >> (32 * words - count.bits());
        if rank < *count {
            draws.push((rank, draws.len()));
        }
    }
    let is_short = draws.len() < CHECK_EVERY;
    let sort = move || {
        draws.sort_unstable();
        draws
    };
    if is_short { Ok(sort()) } else { control.wait_for(sort, || ()) }
}

/// Splits off the draws below `count`, and lowers the rest by it.
fn take_below(draws: &mut Vec<Draw>, count: &BigUint) -> Vec<Draw> {
    let below = draws.drain(..draws.partition_point(|draw| draw.0 < *count)).collect();
    draws.iter_mut().for_each(|draw| draw.0 -= count);
    below
}

/// Moves each row to its place.
fn arrange(places: impl ExactSizeIterator<Item = usize>, rows: &[u32], size: usize) -> Result<Vec<u32>> {
    if rows.len() != places.len() * size {
        return Err(Error::internal(format!(
            "{} ranks were drawn, but {} copies found",
            places.len(),
            rows.len() / size
        )));
    }
    let mut arranged = vec![0; rows.len()];
    places.zip(rows.chunks(size)).for_each(|(place, row)| arranged[place * size..][..size].copy_from_slice(row));
    Ok(arranged)
}

/// Enough candidates that `wanted` are nearly always accepted, when `good` of `all` are.
fn candidates(wanted: usize, all: &BigUint, good: &BigUint) -> usize {
    usize::try_from(all * (wanted + wanted / 8 + 16) / good).map_or(MOST_CANDIDATES, |count| count.min(MOST_CANDIDATES))
}
