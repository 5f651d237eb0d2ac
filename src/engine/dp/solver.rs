//! The DP, as the engine contract sees it.
//!
//! The work that a window takes depends on what other windows left in the shared memo, so a budget cannot end every
//! run alike. Listings and samples therefore ignore it, and `find` spends it on a trial, which has no such history.

use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::BigUint;

use super::cut::{Cut, Decomposer};
use super::memo::lock;
use super::recording::Recorded;
use super::trace::Trace;
use super::{Decomposed, Dp, DpMeter, MAX_VERTICES, cost};
use crate::engine::choices::Engine;
use crate::engine::contract::{
    Environment, Estimate, Forecast, Limits, OnCopy, Question, Recording, Solver, Stop, WindowEngine,
};
use crate::merge::{Series, Sums};
use crate::pattern::{Motif, Parts, Roles};
use crate::support::{Error, Result};
use crate::window::{Span, Window};

/// Unfolding one copy from a circuit, as measured.
const UNFOLD_NANOS: f64 = 60.0;
/// Recording a circuit takes this many times as long as counting.
const CIRCUIT_FACTOR: f64 = 2.0;

#[derive(Default)]
pub(crate) struct DpEngine(OnceLock<Option<Dp>>);

impl WindowEngine for DpEngine {
    fn name(&self) -> Engine {
        Engine::Dp
    }

    fn title(&self) -> &'static str {
        "the DP"
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn accepts(&self, motif: &Motif) -> Result<()> {
        if motif.size() <= MAX_VERTICES {
            return Ok(());
        }
        Err(Error::limit(format!("the DP takes patterns of up to {MAX_VERTICES} vertices, not {}", motif.size())))
    }

    fn answers(&self, _: Question, _: &Parts) -> bool {
        true
    }

    fn nanos_per_copy(&self) -> f64 {
        UNFOLD_NANOS
    }

    fn open<'a>(&'a self, environment: Environment<'a>, span: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(DpSolver { engine: self, environment, span, window, cut: Mutex::default(), tried: Mutex::default() })
    }
}

struct DpSolver<'a> {
    engine: &'a DpEngine,
    environment: Environment<'a>,
    span: Span,
    window: &'a Window,
    cut: Mutex<Option<Cut>>,
    tried: Mutex<Option<cost::Tried>>,
}

impl DpSolver<'_> {
    fn decomposer(&self) -> Result<Decomposer<'_>> {
        let Environment { motif, parts, .. } = self.environment;
        let dp = self.engine.0.get_or_init(|| Dp::new(motif, parts)).as_ref();
        let dp = dp.ok_or_else(|| Error::internal("the DP was given a pattern that it does not accept"))?;
        Ok(Decomposer { dp, environment: &self.environment })
    }

    fn cut(&self) -> Result<Cut, Stop> {
        if let Some(cut) = lock(&self.cut).clone() {
            return Ok(cut);
        }
        let cut = self.decomposer()?.cut(self.span, self.window)?;
        Ok(lock(&self.cut).insert(cut).clone())
    }

    /// It is taken out of the solver, so that its memory is free for whatever follows a stop.
    fn take_decomposed(&self) -> Result<Arc<Decomposed>, Stop> {
        let cut = lock(&self.cut).take();
        match cut {
            Some(Cut::Whole(whole)) => Ok(whole),
            _ => self.decomposer()?.decompose(self.span, self.window).map(Arc::new),
        }
    }

    fn run<T>(&self, limits: Limits, run: impl FnOnce(&Dp, &DpMeter) -> Result<T, Stop>) -> Result<T, Stop> {
        let Environment { control, is_parallel, log, .. } = self.environment;
        let dp = self.decomposer()?.dp;
        let meter = DpMeter::new(control, limits.nanos, limits.memory, is_parallel);
        let answer = log.time(|stats| &mut stats.dp_seconds, || run(dp, &meter))?;
        log.note(|stats| {
            stats.dp_windows += 1;
            stats.width = stats.width.max(meter.widest());
            stats.largest_table = stats.largest_table.max(meter.largest_table());
        });
        Ok(answer)
    }

    fn trace(&self, decomposed: &Decomposed, limits: Limits) -> Result<Trace, Stop> {
        self.run(Limits { nanos: f64::INFINITY, ..limits }, |dp, meter| dp.trace(decomposed, meter))
    }
}

fn times_a_count(question: Question) -> f64 {
    if question == Question::Count { 1.0 } else { CIRCUIT_FACTOR }
}

impl Solver for DpSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, question: Question) -> f64 {
        times_a_count(question) * cost::least_nanos(&self.environment, self.window)
    }

    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop> {
        let count_nanos =
            cost::count_nanos(self.decomposer()?, &self.cut()?, self.window, rival, &mut lock(&self.tried))?;
        Ok(Estimate { nanos: times_a_count(question) * count_nanos, copies: None })
    }

    fn thin_windows(&self) -> Result<Option<Vec<Span>>, Stop> {
        Ok(match self.cut()? {
            Cut::Whole(_) => None,
            Cut::Thin(spans) => Some(spans),
        })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let decomposed = self.take_decomposed()?;
        self.run(limits, |dp, meter| dp.count(&decomposed, meter))
    }

    fn list(&self, limits: Limits, on_copy: OnCopy) -> Result<bool, Stop> {
        let trace = self.trace(&*self.take_decomposed()?, limits)?;
        Ok(trace.each(on_copy))
    }

    fn record(&self, limits: Limits) -> Result<Option<Box<dyn Recording>>, Stop> {
        let trace = self.trace(&*self.take_decomposed()?, limits)?;
        Ok(Some(Box::new(Recorded::new(trace, self.environment.is_parallel))))
    }

    fn find(&self, limits: &mut Limits) -> Result<Option<Vec<u32>>, Stop> {
        let decomposed = self.take_decomposed()?;
        if limits.nanos.is_finite() {
            let trial = self.run(*limits, |dp, meter| dp.trial(&decomposed, meter))?;
            if !trial.finished {
                return Err(Stop::OverBudget);
            }
            limits.nanos -= trial.work;
        }
        let mut found = None;
        self.trace(&decomposed, *limits)?.each(&mut |copy| {
            found = Some(copy.to_vec());
            false
        });
        Ok(found)
    }

    fn sample(&self, ranks: &[BigUint], limits: Limits) -> Result<Vec<u32>, Stop> {
        let trace = self.trace(&*self.take_decomposed()?, limits)?;
        Ok(trace.ranked(ranks, self.environment.control)?)
    }

    fn tally(&self, roles: &Roles, host: &Series, limits: Limits) -> Result<Sums, Stop> {
        let decomposed = self.take_decomposed()?;
        self.run(limits, |dp, meter| dp.tally(&decomposed, roles, host, meter))
    }

    fn forecast(&self, limits: Limits) -> Result<Forecast, Stop> {
        let meter = DpMeter::new(self.environment.control, limits.nanos, limits.memory, false);
        let trial = self.decomposer()?.dp.trial(&*self.take_decomposed()?, &meter)?;
        let nanos = trial.work + cost::decompose_nanos(self.window);
        Ok(Forecast { nanos, bytes: meter.peak_bytes(), width: Some(meter.widest()) })
    }
}
