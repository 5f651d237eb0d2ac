//! What the planner asks of engines whose costs are scripted, and in what order.

use std::sync::{Arc, Mutex};

use super::query;
use crate::api::host::Host;
use crate::engine::Engine;
use crate::engine::contract::{Environment, Estimate, Limits, Question, Solver, Stop, WindowEngine};
use crate::merge::Series;
use crate::pattern::Parts;
use crate::support::{Control, Result};
use crate::window::{Span, Window};

/// An engine's title, and the rival of an estimate or the budget of a turn.
#[derive(Clone, Copy, Debug)]
enum Call {
    Estimate(&'static str, f64),
    Turn(&'static str, f64),
}

#[derive(Clone, Copy)]
struct Script {
    title: &'static str,
    lower_bound: f64,
    estimate: f64,
    needed: f64,
}

/// Counts edges. The one whose title is "linear" is that.
struct Scripted(Script, Arc<Mutex<Vec<Call>>>);

struct ScriptedSolver<'a> {
    engine: &'a Scripted,
    environment: Environment<'a>,
    window: &'a Window,
}

impl WindowEngine for Scripted {
    fn name(&self) -> Engine {
        Engine::Search
    }

    fn title(&self) -> &'static str {
        self.0.title
    }

    fn is_linear(&self) -> bool {
        self.0.title == "linear"
    }

    fn answers(&self, question: Question, _: &Parts) -> bool {
        question == Question::Count
    }

    fn open<'a>(&'a self, environment: Environment<'a>, _: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(ScriptedSolver { engine: self, environment, window })
    }
}

impl Solver for ScriptedSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, _: Question) -> f64 {
        self.engine.0.lower_bound
    }

    fn estimate(&self, _: Question, rival: Limits) -> Result<Estimate, Stop> {
        let Scripted(script, calls) = self.engine;
        calls.lock().unwrap().push(Call::Estimate(script.title, rival.nanos));
        Ok(Estimate { nanos: script.estimate, copies: None })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let Scripted(script, calls) = self.engine;
        calls.lock().unwrap().push(Call::Turn(script.title, limits.nanos));
        if limits.nanos < script.needed {
            return Err(Stop::OverBudget);
        }
        Ok(Series::connected(&self.environment.parts.truncation, self.window.map.graph.edge_count()))
    }
}

/// Of a count in a host of one window.
fn calls(scripts: &[Script]) -> Vec<Call> {
    let calls = Arc::new(Mutex::default());
    let mut plan = query("K2").plan(&Host::open("C9").unwrap(), &Control::new()).unwrap();
    plan.tasks[0].engines = scripts.iter().map(|&script| Box::new(Scripted(script, calls.clone())) as _).collect();
    assert_eq!(plan.totals().unwrap(), [9u32.into()]);
    calls.lock().unwrap().clone()
}

fn turns(calls: &[Call]) -> Vec<(&'static str, f64)> {
    calls
        .iter()
        .filter_map(|&call| if let Call::Turn(title, budget) = call { Some((title, budget)) } else { None })
        .collect()
}

#[test]
fn no_estimate_is_made_beside_a_rival_far_above_the_cheapest_engine() {
    let calls = calls(&[
        Script { title: "dear", lower_bound: 0.0, estimate: 1e15, needed: 1e15 },
        Script { title: "linear", lower_bound: 1e6, estimate: 1e14, needed: 1e14 },
        Script { title: "cheap", lower_bound: 2e7, estimate: 1e8, needed: 1e8 },
    ]);
    assert!(calls.iter().all(|call| !matches!(call, Call::Estimate(_, rival) if *rival > 4e8)), "{calls:?}");
    assert!(matches!(turns(&calls)[..], [("cheap", _)]), "{calls:?}");
}

#[test]
fn after_a_lost_turn_the_others_are_estimated_and_the_cheapest_goes_next() {
    let calls = calls(&[
        Script { title: "rash", lower_bound: 0.0, estimate: 1e5, needed: 1e15 },
        Script { title: "dear", lower_bound: 1e6, estimate: 1e12, needed: 1e12 },
        Script { title: "linear", lower_bound: 2e6, estimate: 5e6, needed: 5e6 },
    ]);
    assert!(matches!(calls[..], [Call::Estimate("rash", _), Call::Turn("rash", _), ..]), "{calls:?}");
    assert!(matches!(turns(&calls)[..], [("rash", _), ("linear", _)]), "{calls:?}");
}

#[test]
fn lost_turns_cost_a_constant_factor_of_the_linear_engine_however_low_the_estimates() {
    for needed in [1e6, 3e8, 1e11, 7e13] {
        let calls = calls(&[
            Script { title: "rash", lower_bound: 0.0, estimate: 0.0, needed: f64::MAX },
            Script { title: "rash too", lower_bound: 0.0, estimate: 1e3, needed: f64::MAX },
            Script { title: "linear", lower_bound: 1e5, estimate: 1e5, needed },
        ]);
        let turns = turns(&calls);
        let lost: f64 = turns[..turns.len() - 1].iter().map(|&(_, budget)| budget).sum();
        assert!(lost < 50.0 * needed, "{calls:?}");
    }
}
