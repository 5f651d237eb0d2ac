//! Formulas, as the engine contract sees them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::answers::Counts;
use super::attempts::Attempts;
use super::compile::MAX_VERTICES;
use super::cost::Cost;
use super::multisets::{multisets, series};
use super::route::Route;
use super::tallies::Tallies;
use crate::engine::choices::Engine;
use crate::engine::contract::{Environment, Estimate, Forecast, Limits, Question, Solver, Stop, WindowEngine};
use crate::merge::{Series, Sums};
use crate::pattern::{Motif, Parts, Roles};
use crate::support::{Error, Result};
use crate::window::{Span, Window};

/// By the vertices of the largest connected quotient, from 1: the least that it costs to compile, and for each dart.
/// From seven on that is above search's bound, and from nine on above that of halves, so that there is a rival before
/// much is compiled.
const LEAST_NANOS: [(f64, f64); 9] =
    [(1e4, 0.1), (1e4, 0.1), (2e4, 0.5), (4e4, 1.0), (6e4, 1.5), (1e5, 4.0), (3e5, 7.0), (1e6, 12.0), (3e6, 40.0)];
/// An induced pattern has a supergraph for each set of its gaps, the pairs that are no edges. With more than a few, it
/// is bounded as a pattern of at least the next size.
const SUPERGRAPH_NANOS: f64 = 1500.0;
const FEW_GAPS: usize = 3;
const SIZE_WITH_GAPS: usize = 7;

/// The share of the rival's cost that compiling may take. The longer the formulas, the longer they run too: on a host of
/// the next many darts, about as long as they took to compile. On a large host the share thus falls, down to the last.
const MOST_COMPILE_SHARE: f64 = 0.5;
const DARTS_FOR_ONE_COMPILE: f64 = 8000.0;
const LEAST_COMPILE_SHARE: f64 = 0.03;

/// What tells the roles of one motif apart.
type RolesKey = (bool, Vec<u32>);

#[derive(Default)]
pub(crate) struct FormulasEngine {
    counts: Attempts<Counts>,
    tallies: Mutex<BTreeMap<RolesKey, Arc<Attempts<Tallies>>>>,
}

impl WindowEngine for FormulasEngine {
    fn name(&self) -> Engine {
        Engine::Formulas
    }

    fn title(&self) -> &'static str {
        "the formulas engine"
    }

    fn accepts(&self, motif: &Motif) -> Result<()> {
        if motif.size() > MAX_VERTICES {
            let size = motif.size();
            return Err(Error::limit(format!("formulas take patterns of up to {MAX_VERTICES} vertices, not {size}")));
        }
        if motif.has_wildcards() || motif.colours > 0 || motif.drawing.is_some() {
            return Err(Error::limit("formulas take no colours, no drawing and no wildcards among labels"));
        }
        Ok(())
    }

    fn answers(&self, question: Question, _: &Parts) -> bool {
        matches!(question, Question::Count | Question::Tally)
    }

    fn open<'a>(&'a self, environment: Environment<'a>, _: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(FormulasSolver { engine: self, environment, window, estimated: Mutex::default() })
    }
}

struct FormulasSolver<'a> {
    engine: &'a FormulasEngine,
    environment: Environment<'a>,
    window: &'a Window,
    /// The route of the last estimate, and its question.
    estimated: Mutex<Option<(Question, Route)>>,
}

impl FormulasSolver<'_> {
    /// The most vertices in a connected quotient of the motif itself.
    fn largest_quotient(&self) -> usize {
        self.environment.motif.size() + 1 - self.environment.parts.truncation.components()
    }

    /// The pairs of an induced motif that must be no edges.
    fn gaps(&self) -> usize {
        let motif = self.environment.motif;
        if motif.induced { motif.size() * motif.size().saturating_sub(1) / 2 - motif.graph.edge_count() } else { 0 }
    }

    /// How many windows like this one the host has. They share the work of compiling.
    fn windows(&self) -> f64 {
        f64::from(self.environment.store.vertex_count().max(1)) / f64::from(self.window.vertex_count().max(1))
    }

    /// What an answer may spend on compiling. After an estimate that is done already.
    fn compile_limit(&self, limits: Limits) -> f64 {
        let is_estimated = self.estimated.lock().unwrap_or_else(PoisonError::into_inner).is_some();
        if is_estimated { f64::INFINITY } else { limits.nanos * self.windows() }
    }

    fn counts(&self, compile_nanos: f64) -> Result<Arc<Counts>, Stop> {
        let Environment { motif, parts, control, log, .. } = self.environment;
        self.engine.counts.within(compile_nanos, control, |effort| {
            log.time(|stats| &mut stats.plan_seconds, || Counts::compile(&multisets(parts), motif.induced, effort))
        })
    }

    fn tallies(&self, roles: &Roles, compile_nanos: f64) -> Result<Arc<Tallies>, Stop> {
        let Environment { motif, parts, control, log, .. } = self.environment;
        let mut by_roles = self.engine.tallies.lock().unwrap_or_else(PoisonError::into_inner);
        let attempts = by_roles.entry((roles.per_edge, roles.column_of.clone())).or_default().clone();
        drop(by_roles);
        attempts.within(compile_nanos, control, |effort| {
            log.time(|stats| &mut stats.plan_seconds, || Tallies::of_motif(motif, parts, roles, effort))
        })
    }

    /// Stops if compiling is not worth it beside the rival, or the tables would outgrow the allowance.
    fn cost(&self, question: Question, rival: Limits) -> Result<Cost, Stop> {
        let Environment { roles, store, control, .. } = self.environment;
        let runs = 2.0 * store.edge_count() as f64 / DARTS_FOR_ONE_COMPILE;
        let share = (MOST_COMPILE_SHARE / (1.0 + runs)).max(LEAST_COMPILE_SHARE);
        let nanos = share * rival.nanos * self.windows();
        let route = match (question, roles) {
            (Question::Tally, Some(roles)) => self.tallies(roles, nanos)?.route(self.window, rival.nanos, control)?,
            (Question::Tally, None) => return Err(Error::internal("a tally is estimated without its roles").into()),
            _ => self.counts(nanos)?.route(self.window, rival.nanos, control)?,
        };
        let route = route.within(Limits { nanos: f64::INFINITY, ..rival })?;
        let cost = route.cost;
        *self.estimated.lock().unwrap_or_else(PoisonError::into_inner) = Some((question, route));
        Ok(cost)
    }

    /// The route of the estimate, if there was one.
    fn route(&self, question: Question, choose: impl FnOnce() -> Result<Route, Stop>) -> Result<Route, Stop> {
        let estimated = self.estimated.lock().unwrap_or_else(PoisonError::into_inner).take();
        estimated.filter(|&(asked, _)| asked == question).map_or_else(choose, |(_, route)| Ok(route))
    }

    fn run<T>(&self, run: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        let log = self.environment.log;
        let answer = log.time(|stats| &mut stats.formulas_seconds, run)?;
        log.note(|stats| stats.formulas_windows += 1);
        Ok(answer)
    }
}

impl Solver for FormulasSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, _: Question) -> f64 {
        let gaps = self.gaps();
        let largest = self.largest_quotient().max(if gaps > FEW_GAPS { SIZE_WITH_GAPS } else { 1 });
        let (compiling, per_dart) = LEAST_NANOS[largest.min(LEAST_NANOS.len()) - 1];
        let compiling = compiling + SUPERGRAPH_NANOS * 2f64.powi(gaps as i32);
        compiling / self.windows() + per_dart * self.environment.weighed_darts(self.window)
    }

    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop> {
        Ok(Estimate { nanos: self.cost(question, rival)?.nanos, copies: None })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let Environment { parts, control, .. } = self.environment;
        let counts = self.counts(self.compile_limit(limits))?;
        let route = self.route(Question::Count, || counts.route(self.window, f64::INFINITY, control))?;
        let copies = self.run(|| counts.count(self.window, &route, limits, control))?;
        let [mut window, overlap] = copies.map(|copies| series(parts, copies));
        window.merge(&overlap.inverse());
        Ok(window)
    }

    fn tally(&self, roles: &Roles, host: &Series, limits: Limits) -> Result<Sums, Stop> {
        let tallies = self.tallies(roles, self.compile_limit(limits))?;
        let control = self.environment.control;
        let route = self.route(Question::Tally, || tallies.route(self.window, f64::INFINITY, control))?;
        self.run(|| tallies.tally((self.window, &route), Some(host), limits, control))
    }

    fn forecast(&self, limits: Limits) -> Result<Forecast, Stop> {
        // A count would compile the formulas whatever it takes, and a cost cannot be had with less.
        let Cost { nanos, bytes } = self.cost(Question::Count, Limits { nanos: f64::INFINITY, ..limits })?;
        Ok(Forecast { nanos, bytes: bytes as u64, width: None })
    }
}
