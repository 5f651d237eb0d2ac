//! What the DP is expected to take, from a trial on one of its windows. Costs are counted work, calibrated to nanoseconds.

use super::cut::{Cut, Decomposer};
use super::layout::Node;
use super::{Decomposed, DpMeter, MAX_VERTICES};
use crate::engine::contract::{Environment, Limits, Stop};
use crate::window::{Span, Window};

/// For any window at all.
const START_NANOS: f64 = 100_000.0;
const DECOMPOSE_NANOS_PER_EDGE: f64 = 200.0;
/// With the smallest tables an edge takes this much, and the next for each of the pattern's first few vertices.
const LEAST_NANOS_PER_EDGE: f64 = 500.0;
const LEAST_NANOS_PER_PATTERN_VERTEX: f64 = 100.0;
const PATTERN_VERTICES_CHARGED: usize = 10;
/// What overlaps and distances multiply that by in thin windows.
const THIN_WINDOWS_FACTOR: f64 = 2.5;

/// The share of the rival's estimate that may go on a trial.
const TRIAL_SHARE: f64 = 0.04;
/// Trials run on one thread, so the first is short: at most this long, and this share of the DP's least cost.
const FIRST_TRIAL_NANOS: f64 = 1e7;
const FIRST_TRIAL_SHARE: f64 = 1.0 / 16.0;
/// A further trial is worth making if it can be this many times as long, and is at most the next.
const LEAST_TRIAL_GROWTH: f64 = 2.0;
const MOST_TRIAL_GROWTH: f64 = 8.0;
/// Trials that agree are not lengthened once the DP leads by this factor.
const CLEAR_LEAD: f64 = 100.0;
/// A trial that stops early has seen neither the largest tables nor all the shapes, so its work and its filling of the
/// memo are raised by these factors.
const UNSEEN_WORK: f64 = 1.2;
const UNSEEN_SETUP: f64 = 4.0;
/// A node's work is taken to grow as its boundary plus this, to the power of the pattern's size or at most the next.
const BOUNDARY_OFFSET: f64 = 4.0;
const MOST_BOUNDARY_POWER: usize = 8;
/// A trial that is much shorter than this has seen only the smallest subtrees.
const LEAST_CREDIBLE_NANOS: f64 = 2e6;
/// Its estimate is raised by up to this factor.
const MOST_DOUBT: f64 = 4.0;
/// Trials diverge if the work grows as this power of the nodes, and this share of it goes on new shapes.
const DIVERGING_POWER: f64 = 1.5;
const DIVERGING_SETUP_SHARE: f64 = 0.5;
/// The most that this raises the cost of the memo by, and the longest trial that waits for it to end.
const MOST_DIVERGENCE: f64 = 1000.0;
const MOST_DIVERGING_TRIAL_NANOS: f64 = 1e8;
/// To see whether they do, a second trial may be this many times the first, within this share of the rival's estimate.
const SECOND_TRIAL_GROWTH: f64 = 4.0;
const SECOND_TRIAL_SHARE: f64 = 0.25;

/// The least that a count could take, however small its tables.
pub(super) fn least_nanos(environment: &Environment, window: &Window) -> f64 {
    let pattern_vertices = environment.motif.size().min(PATTERN_VERTICES_CHARGED) as f64;
    let per_edge = LEAST_NANOS_PER_EDGE + LEAST_NANOS_PER_PATTERN_VERTEX * pattern_vertices;
    // A host with hubs may be one narrow window.
    let factor = if environment.has_hubs { 1.0 } else { THIN_WINDOWS_FACTOR };
    START_NANOS + factor * per_edge * window.map.graph.edge_count() as f64
}

pub(super) fn decompose_nanos(window: &Window) -> f64 {
    DECOMPOSE_NANOS_PER_EDGE * window.map.graph.edge_count() as f64
}

/// The last two trials of a window, from which a later estimate goes on.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    last: Observed,
    shorter: Option<Observed>,
}

/// What a count of `window`, cut so, would take.
pub(super) fn count_nanos(
    decomposer: Decomposer,
    cut: &Cut,
    window: &Window,
    rival: Limits,
    tried: &mut Option<Tried>,
) -> Result<f64, Stop> {
    let environment = decomposer.environment;
    let least = least_nanos(environment, window);
    let spans = match cut {
        Cut::Whole(whole) => {
            let trials =
                Trials { decomposer, tried: whole, decompose_nanos: 0.0, vertices: window.vertex_count().into() };
            return extrapolate(least, rival, tried, |limits| trials.run(limits));
        }
        Cut::Thin(spans) => spans,
    };
    let vertices = |span: &Span| span.vertices(environment.store);
    let median = window.first + window.owned_from.midpoint(window.vertex_count());
    let middle = spans[spans.partition_point(|span| vertices(span).end <= median)];
    let vertices = spans.iter().map(|span| vertices(span).len() as f64).sum();
    let mut decomposed = None;
    extrapolate(least, rival, tried, |limits| {
        let tried: &Decomposed = match &mut decomposed {
            Some(decomposed) => decomposed,
            none => none.insert(decomposer.decompose(middle, &environment.read(middle)?)?),
        };
        Trials { decomposer, tried, decompose_nanos: decompose_nanos(&tried.window), vertices }.run(limits)
    })
}

/// Trials of one window that stands for several.
struct Trials<'a> {
    decomposer: Decomposer<'a>,
    tried: &'a Decomposed,
    /// For the tried window, if the others have yet to be decomposed.
    decompose_nanos: f64,
    /// Of all the windows, overlaps included.
    vertices: f64,
}

/// What one trial has shown.
#[derive(Clone, Copy)]
struct Observed {
    /// The cost of all the windows, if the nodes ahead are like those behind.
    nanos: f64,
    finished: bool,
    /// The share of the window's nodes that it did.
    progress: f64,
    /// Its work, and the part of that which went on the memo.
    spent: f64,
    setup: f64,
}

impl Observed {
    /// What the memo's cost must be multiplied by if, since a `shorter` trial, new shapes have made the work grow far
    /// faster than the nodes. Then the pattern is large beside the subtrees so far, and that is taken to go on.
    fn divergence(self, shorter: Self) -> Option<f64> {
        let more_work = self.spent - shorter.spent;
        let has_new_shapes = more_work > 0.0 && self.setup - shorter.setup >= DIVERGING_SETUP_SHARE * more_work;
        let power = (self.spent / shorter.spent).ln() / (self.progress / shorter.progress).ln();
        (has_new_shapes && power >= DIVERGING_POWER).then(|| self.progress.powf(1.0 - power).min(MOST_DIVERGENCE))
    }
}

/// A short trial errs low, so it is lengthened while the DP leads, and either that lead is not clear or the trials
/// have yet to agree.
fn extrapolate(
    least_nanos: f64,
    rival: Limits,
    tried: &mut Option<Tried>,
    mut run: impl FnMut(Limits) -> Result<Observed, Stop>,
) -> Result<f64, Stop> {
    let mut run = |budget: f64| run(Limits { nanos: budget.max(START_NANOS), ..rival });
    let first_budget = (TRIAL_SHARE * rival.nanos).min(FIRST_TRIAL_SHARE * least_nanos).min(FIRST_TRIAL_NANOS);
    let tried = match tried {
        Some(tried) => tried,
        none => none.insert(Tried { last: run(first_budget)?, shorter: None }),
    };
    loop {
        let Tried { last: trial, shorter } = *tried;
        if trial.finished {
            return Ok(trial.nanos);
        }
        let divergence = shorter.and_then(|shorter| trial.divergence(shorter));
        let nanos = trial.nanos + UNSEEN_SETUP * trial.setup * (divergence.unwrap_or(1.0) - 1.0);
        // The shorter the trial, the more it has yet to see.
        let nanos = nanos * (LEAST_CREDIBLE_NANOS / trial.spent).sqrt().clamp(1.0, MOST_DOUBT);
        if trial.nanos >= rival.nanos {
            return Ok(nanos);
        }
        let worthwhile = match divergence {
            // The DP is to lose its lead only on the best evidence that can be had.
            Some(_) if nanos >= rival.nanos => f64::INFINITY,
            Some(_) => MOST_DIVERGING_TRIAL_NANOS,
            None if rival.nanos < CLEAR_LEAD * nanos => (2.0 * TRIAL_SHARE * nanos).max(LEAST_CREDIBLE_NANOS),
            None => LEAST_CREDIBLE_NANOS,
        };
        let mut affordable = worthwhile.min(TRIAL_SHARE * rival.nanos);
        // A first trial that has mostly met new shapes cannot tell when that ends, and a false lead is dear.
        if shorter.is_none() && trial.setup >= DIVERGING_SETUP_SHARE * trial.spent {
            affordable = affordable.max((SECOND_TRIAL_GROWTH * trial.spent).min(SECOND_TRIAL_SHARE * rival.nanos));
        }
        // A trial ends at the first report past its budget, so the next must be longer than that to see more.
        if affordable < LEAST_TRIAL_GROWTH * trial.spent {
            return Ok(nanos);
        }
        *tried = Tried { last: run(affordable.min(MOST_TRIAL_GROWTH * trial.spent))?, shorter: Some(trial) };
    }
}

impl Trials<'_> {
    /// How many times dearer the window's nodes are, on average, than the first that are `done`. Tables grow with their
    /// boundaries, and the widest come last.
    fn widening(&self, done: usize) -> f64 {
        let nodes = &self.tried.layout.nodes;
        let power = self.decomposer.environment.motif.size().min(MOST_BOUNDARY_POWER);
        let weight = |boundary: usize| std::iter::repeat_n(boundary as f64 + BOUNDARY_OFFSET, power).product();
        let weights: [f64; MAX_VERTICES + 1] = std::array::from_fn(weight);
        let weight = |node: &Node| weights[node.boundary.count_ones() as usize];
        let mean = |nodes: &[Node]| nodes.iter().map(weight).sum::<f64>() / nodes.len() as f64;
        (mean(nodes) / mean(&nodes[..done.clamp(1, nodes.len())])).max(1.0)
    }

    fn run(&self, limits: Limits) -> Result<Observed, Stop> {
        let Decomposer { dp, environment } = self.decomposer;
        let meter = DpMeter::new(environment.control, limits.nanos, limits.memory, false);
        let trial = environment.log.time(|stats| &mut stats.plan_seconds, || dp.trial(self.tried, &meter))?;
        let work =
            if trial.finished { trial.work } else { UNSEEN_WORK * self.widening(meter.nodes() as usize) * trial.work };
        let setup = if trial.finished { trial.setup } else { UNSEEN_SETUP * trial.setup };
        let per_vertex = (self.decompose_nanos + work) / f64::from(self.tried.window.vertex_count());
        Ok(Observed {
            nanos: per_vertex * self.vertices + setup,
            finished: trial.finished,
            progress: meter.nodes().max(1) as f64 / self.tried.layout.nodes.len() as f64,
            spent: meter.work() as f64 + trial.setup,
            setup: trial.setup,
        })
    }
}
