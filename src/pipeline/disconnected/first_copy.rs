//! A first copy of a disconnected pattern, by first-fit in ever more of the host, and then by restarts.

use std::cmp::Reverse;

use super::components::{Components, Piece};
use super::covering::{Covering, Ended, Pace};
use super::first_fit::FirstFit;
use super::region::{Region, is_within_budget, region_bytes};
use crate::engine::stats::Log;
use crate::pipeline::context::TaskContext;
use crate::pipeline::find::find;
use crate::pipeline::plan::Plan;
use crate::support::Result;
use crate::window::{Span, Window};

/// Each region has this many times the vertices of the last.
const REGION_GROWTH: u64 = 8;
/// The steps of the first attempt in a region, for each pattern vertex.
const FIRST_STEPS_PER_VERTEX: u64 = 20_000;
/// Exhaustive methods are exponential in the pattern, so restarts may take this multiple of its size cubed, up to the next.
const RESTART_STEPS: u64 = 100;
const MOST_RESTART_STEPS: u64 = 200_000_000;
/// The first restart gives up after this many steps without gain, for each pattern vertex. Each later one waits longer.
const PATIENCE_PER_VERTEX: u64 = 2000;
/// Covering gets one part in this many of the restarts' steps.
const COVERING_PARTS: u64 = 8;

/// A copy, and the region that it is in.
pub(super) struct Packing {
    pub(super) span: Span,
    pub(super) host: Window,
    /// A listing moves the last ones first.
    pub(super) pieces: Vec<Piece>,
    pub(super) row: Vec<u32>,
}

pub(super) enum FirstCopy {
    Found(Box<Packing>),
    /// An exhaustive search has shown that there is none.
    Impossible,
    Unknown,
}

pub(super) fn first_copy(plan: &Plan, components: &Components) -> Result<FirstCopy> {
    let task = components.task;
    let store = plan.store();
    let whole = Span::whole(store);
    let mut kinds: Vec<usize> = (0..components.kinds.len()).collect();
    kinds.sort_by_key(|&kind| {
        let motif = components.kinds[kind].motif;
        Reverse((motif.has_vertex_labels() || motif.has_edge_labels(), motif.graph.edge_count()))
    });
    let mut vertices = plan.control.thresholds.region_per_vertex * task.motif.size() as u64;
    let mut has_every_kind = false;
    loop {
        let layers = store.layer_starts().partition_point(|&start| u64::from(start) < vertices);
        let span = Span::alone(0..layers.min(whole.end));
        let mut host = None;
        let mut pieces = None;
        if is_within_budget(plan, span) {
            plan.control.memory.afford("placing a disconnected pattern", region_bytes(plan, span))?;
            let region =
                host.insert(TaskContext::new(plan, task, &plan.control, &Log::default()).environment.read(span)?);
            pieces = Attempts { plan, components, span, host: region, kinds: &mut kinds }.first_fit()?;
        }
        if pieces.is_none() && !std::mem::replace(&mut has_every_kind, true) && lacks_a_kind(plan, components)? {
            return Ok(FirstCopy::Impossible);
        }
        let Some(host) = host else { return Ok(FirstCopy::Unknown) };
        if pieces.is_none() && span == whole {
            let mut attempts = Attempts { plan, components, span, host: &host, kinds: &mut kinds };
            let ended;
            (pieces, ended) = attempts.cover()?;
            if ended == Ended::Done {
                return Ok(FirstCopy::Impossible);
            }
            if pieces.is_none() {
                pieces = attempts.restart()?;
            }
        }
        match pieces {
            Some(mut pieces) => {
                // Only the last piece is moved by search. Those that meet the colours are best left first.
                pieces.sort_by_key(|piece| task.motif.colours == 0 && components.kinds[piece.kind].has_long_cycles);
                return Ok(FirstCopy::Found(Box::new(Packing { span, host, row: components.row(&pieces), pieces })));
            }
            None if span == whole => return Ok(FirstCopy::Unknown),
            None => vertices = REGION_GROWTH * u64::from(host.vertex_count()),
        }
    }
}

fn lacks_a_kind(plan: &Plan, components: &Components) -> Result<bool> {
    for component in &components.kinds {
        let plan = plan.for_component(component.motif, components.task)?;
        if component.task.has_no_copy || find(&plan, &plan.tasks[0])?.is_none() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The attempts in one region.
struct Attempts<'a> {
    plan: &'a Plan,
    components: &'a Components<'a>,
    span: Span,
    host: &'a Window,
    /// In the order in which they are placed. One that an attempt fails to place moves to the front.
    kinds: &'a mut Vec<usize>,
}

impl<'a> Attempts<'a> {
    fn size(&self) -> u64 {
        self.components.task.motif.size() as u64
    }

    fn restart_steps(&self) -> u64 {
        MOST_RESTART_STEPS.min(RESTART_STEPS * self.size().pow(3))
    }

    fn region(&self) -> Region<'a> {
        Region::new(self.host, &self.components.task.motif, &self.plan.control)
    }

    /// First-fit for each kind, from what search lists if `by_search`, and then by a sweep.
    fn attempt(&mut self, seed: u64, steps: u64, by_search: bool) -> Result<FirstFit<'a>> {
        // A sweep starts with a step for each vertex.
        let sweep_steps = u64::from(self.host.vertex_count()) * self.kinds.len() as u64;
        let mut fit = FirstFit::new(self.components, self.region(), seed, steps + sweep_steps);
        fit.meet_colours(self.kinds)?;
        for &kind in self.kinds.iter() {
            if by_search {
                fit.take_from_search(kind, self.plan, self.span)?;
            }
            fit.sweep(kind, seed % 2 == 1)?;
        }
        self.kinds.sort_by_key(|&kind| fit.missing[kind] == 0);
        Ok(fit)
    }

    fn first_fit(&mut self) -> Result<Option<Vec<Piece>>> {
        // A kind that failed may do better when it goes first.
        let by_search: &[bool] = if self.kinds.len() > 1 { &[false, true, true] } else { &[false, true] };
        for &by_search in by_search {
            let fit = self.attempt(0, FIRST_STEPS_PER_VERTEX * self.size(), by_search)?;
            if fit.is_complete() {
                return Ok(Some(fit.pieces));
            }
        }
        Ok(None)
    }

    /// A short exhaustive search.
    fn cover(&self) -> Result<(Option<Vec<Piece>>, Ended)> {
        let pace = Pace { first: self.restart_steps() / COVERING_PARTS, per_row: 0 };
        let mut pieces = None;
        let ended = Covering::new(self.components, self.region(), Some(pace)).list(&mut |row| {
            pieces = Some(self.components.pieces(row));
            Ok(false)
        })?;
        Ok((pieces, ended))
    }

    fn restart(&mut self) -> Result<Option<Vec<Piece>>> {
        let mut steps_left = self.restart_steps();
        let mut seed = 0;
        while steps_left > 0 {
            seed += 1;
            let mut fit = self.attempt(seed, steps_left, false)?;
            fit.repair(PATIENCE_PER_VERTEX * self.size() * seed)?;
            if fit.is_complete() {
                // Pieces that are near each other come together, so that the last few can be rearranged.
                fit.pieces.sort_by_cached_key(|piece| piece.images.iter().copied().min());
                return Ok(Some(fit.pieces));
            }
            steps_left = steps_left.saturating_sub(fit.region.steps + self.size());
        }
        Ok(None)
    }
}
