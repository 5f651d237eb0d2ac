//! The planner: which engine takes which layers. It counts work and never reads the clock, so it always agrees with
//! itself, and a listing has one order.

use super::scene::{Scene, Work};
use super::tables::Cut;
use super::task::Engine;
use crate::engine::dp::{Decomposed, DpMeter, Stop};
use crate::support::Result;
use crate::window::{Span, Window};

/// Measured costs, in nanoseconds.
const DP_FLOOR: f64 = 100_000.0;
pub(super) const DECOMPOSE_PER_EDGE: f64 = 200.0;
const UNFOLD_PER_COPY: f64 = 60.0;
/// The share of search's estimate that may go on a trial of the DP.
const TRIAL_SHARE: f64 = 0.04;
/// Trials run on one thread, so the first is short, and is the last if the DP leads by this factor.
const FIRST_TRIAL: f64 = 1e7;
const CLEAR_LEAD: f64 = 100.0;
/// How far an engine may overrun before the other gets its turn.
pub(super) const PATIENCE: f64 = 3.0;

/// What is wanted of a window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Count,
    List,
    /// Samples and tallies, for which search must meet every copy and the DP need not.
    Weigh,
}

/// Some layers, and the engine that starts on them. Costs and budgets are nanoseconds of counted work.
pub(super) struct Leg {
    pub(super) span: Span,
    pub(super) by: By,
    pub(super) cost: f64,
    pub(super) budget: f64,
}

impl Leg {
    /// About what the slower engine would take.
    pub(super) fn slower_cost(&self) -> f64 {
        self.budget / PATIENCE
    }
}

pub(super) enum By {
    Search,
    /// With the decomposition, if planning made it.
    Dp(Option<Box<Decomposed>>),
}

/// Search's estimate, and what the DP would spend on the copies beyond counting them.
pub(super) fn search_cost(scene: &Scene, goal: Goal) -> Result<(f64, f64)> {
    let estimate = scene.survey()?.estimate();
    Ok(match goal {
        Goal::Count => (estimate.count_nanos, 0.0),
        Goal::List => (estimate.list_nanos, UNFOLD_PER_COPY * estimate.copies),
        Goal::Weigh => (estimate.list_nanos, 0.0),
    })
}

impl Work<'_> {
    /// The least that the DP could take, however small its tables.
    pub(super) fn dp_floor(self, window: &Window) -> f64 {
        let per_edge = 500.0 + 100.0 * self.task.motif.size().min(10) as f64;
        // A host with hubs may be one narrow window. Any other pays for overlaps and distances.
        let spread = if self.plan.has_hubs() { 1.0 } else { 2.5 };
        DP_FLOOR + spread * per_edge * window.map.graph.edge_count() as f64
    }

    pub(super) fn route(self, scene: &Scene, goal: Goal) -> Result<Vec<Leg>> {
        if scene.lacks_odd_cycle() {
            return Ok(Vec::new());
        }
        let Scene { span, window, .. } = *scene;
        let searched = |cost: f64, budget: f64| Ok(vec![Leg { span, by: By::Search, cost, budget }]);
        let scale = if goal == Goal::Count { 1.0 } else { 2.0 };
        let (search, unfold) = match self.task.engine {
            Engine::Search => return searched(0.0, f64::INFINITY),
            Engine::Dp => (f64::INFINITY, 0.0),
            Engine::Auto => search_cost(scene, goal)?,
        };
        let floor = scale * self.dp_floor(window) + unfold;
        if search <= floor {
            return searched(search, 4.0 * PATIENCE * floor);
        }
        let planned = self.cut(span, window).and_then(|cut| {
            let rate = if self.task.engine == Engine::Auto { self.dp_rate(&cut, window, search, goal)? } else { 0.0 };
            Ok((cut, scale * rate))
        });
        let (cut, rate) = match planned {
            Ok(planned) => planned,
            Err(stop) => return self.excuse(stop, scene).and_then(|()| searched(search, f64::INFINITY)),
        };
        let dp_cost = |span: Span| rate * span.vertices(self.plan.store()).len() as f64;
        let leg = |span: Span, search: f64, dp: f64, part: Option<Box<Decomposed>>| {
            let (by, cost) = if search <= dp { (By::Search, search) } else { (By::Dp(part), dp) };
            Leg { span, by, cost, budget: PATIENCE * (search.max(dp) + DP_FLOOR) }
        };
        let spans = match cut {
            Cut::Whole(part) => return Ok(vec![leg(span, search, dp_cost(span) + unfold, Some(part))]),
            Cut::Thin(spans) => spans,
        };
        let dp = spans.iter().map(|&span| dp_cost(span)).sum::<f64>() + unfold;
        if search <= dp / 2.0 {
            return searched(search, PATIENCE * dp);
        }
        // Search may be slow only near a few hubs.
        let mut legs = Vec::new();
        for thin in spans {
            let (search, unfold) = match self.task.engine {
                Engine::Auto => scene.focus(thin, |thin| search_cost(thin, goal))?,
                _ => (search, 0.0),
            };
            legs.push(leg(thin, search, dp_cost(thin) + unfold, None));
        }
        let legs = fuse_searches(legs);
        let mixed: f64 = legs.iter().map(|leg| leg.cost).sum();
        if search <= mixed || matches!(legs[..], [Leg { by: By::Search, .. }]) {
            return searched(search, PATIENCE * dp.max(search));
        }
        Ok(legs)
    }

    /// The DP's cost for each vertex of its windows, from a trial on one of them.
    fn dp_rate(self, cut: &Cut, window: &Window, search: f64, goal: Goal) -> Result<f64, Stop> {
        let middle;
        let (part, prepare) = match cut {
            Cut::Whole(part) => (&**part, 0.0),
            Cut::Thin(spans) => {
                let median = window.first + window.owned_from.midpoint(window.vertex_count());
                let span = spans[spans.partition_point(|span| span.vertices(self.plan.store()).end <= median)];
                middle = self.decompose(span, self.read(span)?)?;
                (&middle, DECOMPOSE_PER_EDGE * middle.window.map.graph.edge_count() as f64)
            }
        };
        let windows = match cut {
            Cut::Whole(_) => window.vertex_count().into(),
            Cut::Thin(spans) => spans.iter().map(|span| span.vertices(self.plan.store()).len() as f64).sum::<f64>(),
        };
        let allowance = if goal == Goal::Count { self.any_order() } else { self.fixed_order(search) };
        let trial = |budget: f64| {
            let meter = DpMeter::new(self.control, budget.max(DP_FLOOR), allowance, false);
            let trial = self.log.time(|stats| &mut stats.plan_seconds, || self.task.dp()?.trial(part, &meter))?;
            // A trial that stops early has seen neither the largest tables nor all the shapes.
            let (work, setup) = if trial.finished { (1.0, 1.0) } else { (1.2, 4.0) };
            let rate = (prepare + work * trial.work) / f64::from(part.window.vertex_count());
            Ok::<_, Stop>((rate + setup * trial.setup / windows, trial.finished))
        };
        // A short trial errs low, so it is lengthened while the DP leads, but not clearly, and is cheap to try.
        let mut budget = (TRIAL_SHARE * search).min(self.dp_floor(window) / 16.0).min(FIRST_TRIAL);
        loop {
            let (rate, finished) = trial(budget)?;
            let affordable = (TRIAL_SHARE * search).min(2.0 * TRIAL_SHARE * rate * windows);
            let is_close = (rate * windows..CLEAR_LEAD * rate * windows).contains(&search);
            if finished || !is_close || affordable < 2.0 * budget {
                return Ok(rate);
            }
            budget = affordable.min(8.0 * budget.max(DP_FLOOR));
        }
    }
}

/// Neighbouring legs for search become one, which repeats less overlap.
fn fuse_searches(legs: Vec<Leg>) -> Vec<Leg> {
    let mut fused: Vec<Leg> = Vec::new();
    for leg in legs {
        match (fused.last_mut(), &leg.by) {
            (Some(last @ Leg { by: By::Search, .. }), By::Search) => {
                let own_share = (leg.span.end - leg.span.owned) as f64 / (leg.span.end - leg.span.start) as f64;
                last.span.end = leg.span.end;
                last.cost += leg.cost * own_share;
                last.budget += leg.budget;
            }
            _ => fused.push(leg),
        }
    }
    fused
}
