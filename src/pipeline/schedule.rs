//! The planner: which engine starts on which of a job's layers.
//!
//! Two things hold of a schedule. Its windows own the job's layers between them, each once and in order, so every copy
//! is in exactly one. And it follows from counted work alone, never from the clock, the threads or the free memory, so
//! that a listing has one order. A bad estimate can cost time but not correctness, and the driver bounds that time.

use super::context::WindowContext;
use super::costs::{Cost, Costs, Expected, rival_nanos};
use super::driver::{Failure, LEAST_BUDGET_NANOS, OVERRUN, Turns, hand_over, planned_budget, windows_for};
use super::task::EngineId;
use crate::engine::contract::{Question, Stop};
use crate::support::Error;
use crate::window::Span;

/// Thin windows are compared one by one unless another engine takes the job for this share of their cost.
const CLEAR_SHARE: f64 = 0.5;

/// Some layers, and the engine that starts on them.
#[derive(Clone, Copy)]
pub(super) struct ScheduledWindow {
    pub(super) span: Span,
    pub(super) engine: EngineId,
    is_linear: bool,
    /// What it was scheduled for.
    question: Question,
    expected: Expected,
    /// About what the next engine would take, and no less than the chosen one. Infinity if there is none to turn to.
    pub(super) rival_nanos: f64,
}

impl ScheduledWindow {
    /// The window of `costs`, for `chosen` to start on.
    fn new(costs: &Costs, chosen: EngineId) -> Self {
        let expected = costs.expected();
        let rival_nanos = rival_nanos(&expected, chosen).max(expected[chosen]) + LEAST_BUDGET_NANOS;
        let is_linear = costs.window.context.task.engines[chosen].is_linear();
        Self { span: costs.window.span, engine: chosen, is_linear, question: costs.question, expected, rival_nanos }
    }

    /// The chosen engine gets [`OVERRUN`] times its rival's cost, the others that factor more, and so on by turns. It
    /// gets less if the window can be planned again: where the engine decides no order, and the user has named none.
    /// The linear engine does not: its successor has no bound, and may be far dearer than its estimate.
    pub(super) fn turns(self) -> Turns {
        let plans_again = self.question.has_one_answer() && self.rival_nanos.is_finite();
        let other_budget = OVERRUN * OVERRUN * self.rival_nanos;
        Turns {
            first: self.engine,
            first_budget: if plans_again && !self.is_linear {
                planned_budget(self.nanos(), self.rival_nanos)
            } else {
                OVERRUN * self.rival_nanos
            },
            other_budget,
            growth: OVERRUN * OVERRUN,
            expected: self.expected,
            plans_again,
        }
    }

    fn nanos(&self) -> f64 {
        self.expected[self.engine]
    }
}

/// The job's windows, in order. There are none if it can be seen to have no copy.
pub(super) fn schedule(job: &WindowContext, question: Question) -> Result<Vec<ScheduledWindow>, Failure> {
    if job.lacks_odd_cycle() {
        return Ok(Vec::new());
    }
    let mut engines: Vec<EngineId> = job.context.task.candidates(question).collect();
    if engines.len() > 1 {
        engines = job.willing(question).collect();
    }
    // A lone engine needs no estimate. If it refuses, the job goes to those that the user did not name.
    if let [only] = engines[..] {
        let stop = match windows_for(job, only) {
            Ok(spans) => {
                let alone = |span| ScheduledWindow {
                    span,
                    engine: only,
                    is_linear: job.context.task.engines[only].is_linear(),
                    question,
                    expected: [0.0; _],
                    rival_nanos: f64::INFINITY,
                };
                return Ok(spans.into_iter().map(alone).collect());
            }
            Err(stop) => stop,
        };
        engines = job.willing(question).filter(|&engine| engine != only).collect();
        hand_over(job, only, stop, &engines)?;
    }
    let mut costs = Costs::new(job, question, &engines);
    costs.settle()?;
    let mut decliners: Vec<EngineId> = costs.too_dear().collect();
    // A notice names the first engine that is left.
    engines.sort_by_key(|&engine| costs.best().is_none_or(|best| best.engine != engine));
    // Decliners go first, so that none is taken for the successor of an engine that refuses.
    costs.stopped.sort_by_key(|(_, stop)| !matches!(stop, Stop::Declined));
    for (engine, stop) in std::mem::take(&mut costs.stopped) {
        decliners.extend(matches!(stop, Stop::Declined).then_some(engine));
        engines.retain(|&other| other != engine);
        hand_over(job, engine, stop, &engines)?;
    }
    cheapest_schedule(&costs, decliners)
}

/// The whole job for the cheapest engine that takes it whole, or else the thin windows of the cheapest that does not.
/// `decliners` have declined the job, but are offered those too.
fn cheapest_schedule(costs: &Costs, decliners: Vec<EngineId>) -> Result<Vec<ScheduledWindow>, Failure> {
    let job = costs.window;
    let mut whole_takers = Vec::new();
    let mut cutters = Vec::new();
    for cost in costs.estimated() {
        match job.solvers[cost.engine].thin_windows() {
            Ok(None) => whole_takers.push(cost),
            Ok(Some(spans)) => cutters.push((cost, spans)),
            Err(stop) => hand_over(job, cost.engine, stop, &[])?,
        }
    }
    let whole = whole_takers
        .iter()
        .min_by(|a, b| a.nanos.total_cmp(&b.nanos))
        .map(|cost| ScheduledWindow::new(costs, cost.engine));
    let cutter = cutters.into_iter().min_by(|a, b| a.0.nanos.total_cmp(&b.0.nanos));
    let is_close = |cost: Cost| whole.is_none_or(|whole| whole.nanos() > CLEAR_SHARE * cost.nanos);
    let Some((cutter, spans)) = cutter.filter(|&(cost, _)| is_close(cost)) else {
        return Ok(vec![whole.ok_or_else(|| Error::internal("no engine has a cost for a job"))?]);
    };

    let vertices = |span: &Span| span.vertices(job.context.plan.store()).len() as f64;
    let all_vertices: f64 = spans.iter().map(vertices).sum();
    if !job.context.environment.has_hubs {
        let uncut = ScheduledWindow::new(costs, cutter.engine);
        let parts = spans.iter().map(|span| uncut.part(*span, vertices(span) / all_vertices));
        return Ok(whole
            .filter(|whole| whole.nanos() <= cutter.nanos)
            .map_or_else(|| parts.collect(), |whole| vec![whole]));
    }
    // An engine that is slow on the job may be so only near a few hubs, so each thin window goes to its cheapest.
    let rivals: Vec<EngineId> = whole_takers.iter().map(|cost| cost.engine).chain(decliners).collect();
    let nanos_per_vertex = (cutter.nanos - costs.unfolding_nanos(cutter.engine)) / all_vertices;
    let mut windows: Vec<ScheduledWindow> = Vec::new();
    for span in spans {
        let window = job.subwindow(span, |thin| {
            let mut costs = Costs::new(thin, costs.question, &rivals);
            costs.insert(Cost { engine: cutter.engine, nanos: nanos_per_vertex * vertices(&span) });
            costs.settle()?;
            Ok::<_, Failure>(ScheduledWindow::new(&costs, costs.best().map_or(cutter.engine, |best| best.engine)))
        })?;
        match windows.last_mut() {
            Some(last) if last.engine == window.engine && last.engine != cutter.engine => last.extend(window),
            _ => windows.push(window),
        }
    }
    let mixed_nanos: f64 = windows.iter().map(ScheduledWindow::nanos).sum();
    let is_uncut = matches!(windows[..], [only] if only.engine != cutter.engine);
    Ok(whole.filter(|whole| is_uncut || whole.nanos() <= mixed_nanos).map_or(windows, |whole| vec![whole]))
}

impl ScheduledWindow {
    /// One of its thin windows, which is this `share` of their vertices. To another engine it costs more than that share,
    /// by its overlap.
    fn part(self, span: Span, share: f64) -> Self {
        let others_share = share * (span.end - span.start) as f64 / (span.end - span.first_owned) as f64;
        let mut expected = self.expected.map(|nanos| others_share * nanos);
        expected[self.engine] = share * self.nanos();
        Self { span, expected, rival_nanos: others_share * self.rival_nanos + LEAST_BUDGET_NANOS, ..self }
    }

    /// Takes in the next window, for an engine that needs no thin ones, which saves that window's overlap. Should
    /// the engine decline the larger window, the driver passes it on.
    fn extend(&mut self, next: Self) {
        let owned_share = (next.span.end - next.span.first_owned) as f64 / (next.span.end - next.span.start) as f64;
        self.span.end = next.span.end;
        self.expected.iter_mut().zip(next.expected).for_each(|(nanos, more)| *nanos += more * owned_share);
        self.rival_nanos += next.rival_nanos;
    }
}
