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
/// From six on that is above search's bound, and from nine on above that of halves, so that there is a rival before
/// much is compiled.
const LEAST_NANOS: [(f64, f64); 9] =
    [(1e4, 0.1), (1e4, 0.1), (2e4, 0.5), (4e4, 1.0), (6e4, 1.5), (1e5, 6.0), (3e5, 7.0), (1e6, 12.0), (3e6, 40.0)];
/// An induced pattern has a supergraph for each set of its gaps, the pairs that are no edges. With more than a few, it
/// is bounded as a pattern of at least the next size.
const SUPERGRAPH_NANOS: f64 = 1500.0;
const FEW_GAPS: usize = 3;
const SIZE_WITH_GAPS: usize = 6;

/// What the rival's cost is multiplied by, for the limit on compiling a motif that is favoured, and the largest such.
const FAVOURED_COMPILE_FACTOR: f64 = 24.0;
const MOST_FAVOURED_VERTICES: usize = 9;
const MOST_FAVOURED_GAPS: usize = 6;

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

    /// Among hubs, and for several components, a small motif's formulas are likely to win and its rival's estimate to be low.
    fn is_favoured(&self) -> bool {
        let Environment { parts, has_hubs, .. } = self.environment;
        let is_small = self.largest_quotient() <= MOST_FAVOURED_VERTICES && self.gaps() <= MOST_FAVOURED_GAPS;
        is_small && (has_hubs || !parts.is_connected())
    }

    fn counts(&self, rival_nanos: f64) -> Result<Arc<Counts>, Stop> {
        let Environment { motif, parts, control, log, .. } = self.environment;
        self.engine.counts.beside(rival_nanos, control, |effort| {
            log.time(|stats| &mut stats.plan_seconds, || Counts::compile(&multisets(parts), motif.induced, effort))
        })
    }

    fn tallies(&self, roles: &Roles, rival_nanos: f64) -> Result<Arc<Tallies>, Stop> {
        let Environment { motif, parts, control, log, .. } = self.environment;
        let mut by_roles = self.engine.tallies.lock().unwrap_or_else(PoisonError::into_inner);
        let attempts = by_roles.entry((roles.per_edge, roles.column_of.clone())).or_default().clone();
        drop(by_roles);
        attempts.beside(rival_nanos, control, |effort| {
            log.time(|stats| &mut stats.plan_seconds, || Tallies::of_motif(motif, parts, roles, effort))
        })
    }

    /// Declines if compiling is not worth it beside the rival, or the tables would outgrow the allowance.
    fn cost(&self, question: Question, rival: Limits) -> Result<Cost, Stop> {
        let Environment { roles, store, control, .. } = self.environment;
        let windows = f64::from(store.vertex_count()) / f64::from(self.window.vertex_count().max(1));
        let nanos = rival.nanos * windows * if self.is_favoured() { FAVOURED_COMPILE_FACTOR } else { 1.0 };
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
        let store = self.environment.store;
        let gaps = self.gaps();
        let largest = self.largest_quotient().max(if gaps > FEW_GAPS { SIZE_WITH_GAPS } else { 1 });
        let (compiling, per_dart) = LEAST_NANOS[largest.min(LEAST_NANOS.len()) - 1];
        let compiling = compiling + SUPERGRAPH_NANOS * 2f64.powi(gaps as i32);
        let share_of_host = f64::from(self.window.vertex_count()) / f64::from(store.vertex_count().max(1));
        compiling * share_of_host + per_dart * self.environment.weighed_darts(self.window)
    }

    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop> {
        Ok(Estimate { nanos: self.cost(question, rival)?.nanos, copies: None })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let Environment { parts, control, .. } = self.environment;
        let counts = self.counts(f64::INFINITY)?;
        let route = self.route(Question::Count, || counts.route(self.window, f64::INFINITY, control))?;
        let copies = self.run(|| counts.count(self.window, &route, limits, control))?;
        let [mut window, overlap] = copies.map(|copies| series(parts, copies));
        window.merge(&overlap.inverse());
        Ok(window)
    }

    fn tally(&self, roles: &Roles, host: &Series, limits: Limits) -> Result<Sums, Stop> {
        let tallies = self.tallies(roles, f64::INFINITY)?;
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
