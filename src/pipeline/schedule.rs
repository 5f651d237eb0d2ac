//! The planner: which engine starts on which of a job's layers.
//!
//! Two things hold of a schedule. Its windows own the job's layers between them, each once and in order, so every copy
//! is in exactly one. And it follows from counted work alone, never from the clock, the threads or the free memory, so
//! that a listing has one order. A bad estimate can cost time but not correctness, and the driver bounds that time.

use super::context::WindowContext;
use super::driver::{Expected, Failure, OVERRUN, Turns, hand_over, windows_for};
use super::task::EngineId;
use crate::engine::contract::{Limits, Question, Stop};
use crate::support::Error;
use crate::window::Span;

/// An engine that was too dear to estimate is taken to cost this many times its lower bound.
const ABOVE_LOWER_BOUND: f64 = 4.0;
/// Until the linear engine is estimated, the rival is taken to cost at most this many times that engine's lower bound.
const FIRST_RIVAL_FACTOR: f64 = 10.0;
/// Thin windows are compared one by one unless another engine takes the job for this share of their cost.
const CLEAR_SHARE: f64 = 0.5;
/// Added to every budget, since a tiny window's estimate leaves out fixed costs.
pub(super) const LEAST_BUDGET_NANOS: f64 = 100_000.0;

/// Some layers, and the engine that starts on them.
#[derive(Clone, Copy)]
pub(super) struct ScheduledWindow {
    pub(super) span: Span,
    pub(super) engine: EngineId,
    expected: Expected,
    /// About what the next engine would take, and no less than the chosen one. Infinity if there is none to turn to.
    pub(super) rival_nanos: f64,
}

impl ScheduledWindow {
    /// The chosen engine gets [`OVERRUN`] times its rival's cost, the others that factor more, and so on by turns.
    pub(super) fn turns(self) -> Turns {
        let first_budget = OVERRUN * self.rival_nanos;
        let other_budget = OVERRUN * first_budget;
        Turns { first: self.engine, first_budget, other_budget, growth: OVERRUN * OVERRUN, expected: self.expected }
    }

    fn nanos(&self) -> f64 {
        self.expected[self.engine]
    }
}

/// An engine's cost for one window, in nanoseconds.
#[derive(Clone, Copy)]
struct Cost {
    engine: EngineId,
    nanos: f64,
}

/// The costs of one window, as they are found.
struct Costs<'a> {
    window: &'a WindowContext<'a>,
    question: Question,
    estimated: Vec<Cost>,
    /// What is assumed of the engines that were too dear to estimate.
    assumed: Vec<Cost>,
    /// By the latest estimate that tells.
    copies: f64,
    stopped: Vec<(EngineId, Stop)>,
}

impl<'a> Costs<'a> {
    /// Estimates those of `engines` whose lower bound is below the best so far. Estimates are work too, so the engines
    /// come by their lower bounds.
    fn of(window: &'a WindowContext<'a>, question: Question, engines: &[EngineId]) -> Result<Self, Failure> {
        let mut costs =
            Self { window, question, estimated: Vec::new(), assumed: Vec::new(), copies: 0.0, stopped: Vec::new() };
        let least = |&engine: &EngineId| Cost { engine, nanos: window.solvers[engine].least_nanos(question) };
        let mut lower_bounds: Vec<Cost> = engines.iter().map(least).collect();
        lower_bounds.sort_by(|a, b| a.nanos.total_cmp(&b.nanos));
        // What an estimate spends goes by its rival, and the best so far may be far above the linear engine's cost. So
        // those before it first get a rival near its lower bound, and a second look if that settles nothing.
        let is_linear = |cost: &Cost| window.context.task.engines[cost.engine].is_linear();
        let linear = lower_bounds.iter().position(is_linear);
        let most_nanos = linear.map_or(f64::INFINITY, |at| FIRST_RIVAL_FACTOR * lower_bounds[at].nanos);
        let (earlier, later) = lower_bounds.split_at(linear.unwrap_or(0));
        earlier.iter().try_for_each(|&least| costs.estimate(least, most_nanos))?;
        later.iter().try_for_each(|&least| costs.estimate(least, f64::INFINITY))?;
        if !earlier.is_empty() && costs.best().is_none_or(|best| best.nanos > most_nanos) {
            let mut others = lower_bounds.iter().filter(|least| !is_linear(least));
            others.try_for_each(|&least| costs.estimate(least, f64::INFINITY))?;
        }
        Ok(costs)
    }

    /// Files an engine's cost anew, by an estimate if its lower bound is below the best of the others. The rival is taken
    /// to cost at most `most_nanos`.
    fn estimate(&mut self, Cost { engine, nanos }: Cost, most_nanos: f64) -> Result<(), Failure> {
        self.estimated.retain(|cost| cost.engine != engine);
        self.assumed.retain(|cost| cost.engine != engine);
        self.stopped.retain(|&(other, _)| other != engine);
        let best = self.best().map_or(f64::INFINITY, |best| best.nanos);
        let least = nanos + self.unfolding_nanos(engine);
        if best <= least {
            self.assumed.push(Cost { engine, nanos: ABOVE_LOWER_BOUND * least });
            return Ok(());
        }
        let context = self.window.context;
        let memory = if self.question == Question::Count { context.any_order() } else { context.fixed_order(best) };
        match self.window.solvers[engine].estimate(self.question, Limits { nanos: best.min(most_nanos), memory }) {
            Ok(estimate) => {
                self.copies = estimate.copies.unwrap_or(self.copies);
                self.estimated.push(Cost { engine, nanos: estimate.nanos + self.unfolding_nanos(engine) });
            }
            Err(Stop::Failed(error)) => return Err(error.into()),
            // Only the linear bound is worth a notice or an error.
            Err(_) if !context.task.engines[engine].is_linear() => self.stopped.push((engine, Stop::Declined)),
            Err(stop) => self.stopped.push((engine, stop)),
        }
        Ok(())
    }

    /// What an engine spends on the copies themselves, which its estimate leaves out.
    fn unfolding_nanos(&self, engine: EngineId) -> f64 {
        let is_listing = self.question == Question::List;
        if is_listing { self.window.context.task.engines[engine].nanos_per_copy() * self.copies } else { 0.0 }
    }

    /// Of equal ones, the first.
    fn best(&self) -> Option<Cost> {
        self.estimated.iter().copied().min_by(|a, b| a.nanos.total_cmp(&b.nanos))
    }

    /// The window, for `chosen` to start on.
    fn scheduled(&self, chosen: Cost) -> ScheduledWindow {
        let mut expected = [f64::INFINITY; _];
        self.estimated.iter().chain(&self.assumed).for_each(|cost| expected[cost.engine] = cost.nanos);
        let others = expected.iter().enumerate().filter(|&(engine, _)| engine != chosen.engine);
        let rival = others.fold(f64::INFINITY, |least, (_, &nanos)| least.min(nanos));
        let rival_nanos = rival.max(chosen.nanos) + LEAST_BUDGET_NANOS;
        ScheduledWindow { span: self.window.span, engine: chosen.engine, expected, rival_nanos }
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
                let alone =
                    |span| ScheduledWindow { span, engine: only, expected: [0.0; _], rival_nanos: f64::INFINITY };
                return Ok(spans.into_iter().map(alone).collect());
            }
            Err(stop) => stop,
        };
        engines = job.willing(question).filter(|&engine| engine != only).collect();
        hand_over(job, only, stop, &engines)?;
    }
    let mut costs = Costs::of(job, question, &engines)?;
    let mut decliners = Vec::new();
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
    for &cost in &costs.estimated {
        match job.solvers[cost.engine].thin_windows() {
            Ok(None) => whole_takers.push(cost),
            Ok(Some(spans)) => cutters.push((cost, spans)),
            Err(stop) => hand_over(job, cost.engine, stop, &[])?,
        }
    }
    let whole = whole_takers.iter().min_by(|a, b| a.nanos.total_cmp(&b.nanos)).map(|&cost| costs.scheduled(cost));
    let cutter = cutters.into_iter().min_by(|a, b| a.0.nanos.total_cmp(&b.0.nanos));
    let is_close = |cost: Cost| whole.is_none_or(|whole| whole.nanos() > CLEAR_SHARE * cost.nanos);
    let Some((cutter, spans)) = cutter.filter(|&(cost, _)| is_close(cost)) else {
        return Ok(vec![whole.ok_or_else(|| Error::internal("no engine has a cost for a job"))?]);
    };

    let vertices = |span: &Span| span.vertices(job.context.plan.store()).len() as f64;
    let all_vertices: f64 = spans.iter().map(vertices).sum();
    if !job.context.environment.has_hubs {
        let uncut = costs.scheduled(cutter);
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
            let mut costs = Costs::of(thin, costs.question, &rivals)?;
            let nanos = nanos_per_vertex * vertices(&span) + costs.unfolding_nanos(cutter.engine);
            let own = Cost { engine: cutter.engine, nanos };
            costs.estimated.push(own);
            Ok::<_, Failure>(costs.scheduled(costs.best().unwrap_or(own)))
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
