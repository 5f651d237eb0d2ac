//! Search, as the engine contract sees it.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::{Ended, PreparedWindow, Search};
use crate::engine::choices::Engine;
use crate::engine::contract::{Environment, Estimate, Limits, OnCopy, Question, Solver, Stop, WindowEngine};
use crate::engine::neighbourhoods::looks_like_lattice;
use crate::merge::Series;
use crate::pattern::symmetry::Symmetry;
use crate::pattern::{Motif, Parts};
use crate::support::row_stream::RowStream;
use crate::support::{Control, Error, Result};
use crate::window::{Span, Window};

/// With the ranking and the probes of its estimate, search seldom takes less.
const LEAST_NANOS_PER_DART: f64 = 5.5;
const LATTICE_NANOS_PER_DART: f64 = 3.0;
/// The probes take this much for each dart of the greatest hub, each orbit of the pattern and each of its first levels.
const HUB_PROBE_NANOS: f64 = 45.0;
const MOST_PROBED_LEVELS: usize = 10;

#[derive(Default)]
pub(crate) struct SearchEngine {
    search: OnceLock<Result<Search>>,
    orbits: OnceLock<usize>,
}

impl SearchEngine {
    fn compiled(&self, motif: &Motif) -> Result<&Search> {
        self.search.get_or_init(|| Search::new(motif)).as_ref().map_err(Clone::clone)
    }
}

impl WindowEngine for SearchEngine {
    fn name(&self) -> Engine {
        Engine::Search
    }

    fn title(&self) -> &'static str {
        "search"
    }

    fn answers(&self, question: Question, parts: &Parts) -> bool {
        parts.is_connected() || question == Question::Count
    }

    fn open<'a>(&'a self, environment: Environment<'a>, _: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(SearchSolver {
            engine: self,
            environment,
            window,
            prepared: OnceLock::new(),
            deep_nanos: Default::default(),
        })
    }

    fn count_unpacked(&self, motif: &Motif, graph: &Window, nanos: f64, control: &Control) -> Result<Option<BigUint>> {
        let search = self.compiled(motif)?;
        match search.count_small(&graph.map.graph, nanos, control)? {
            None => search.prepare(graph).count(nanos, false, control)?.map(|series| series.count()).transpose(),
            count => Ok(count),
        }
    }
}

struct SearchSolver<'a> {
    engine: &'a SearchEngine,
    environment: Environment<'a>,
    window: &'a Window,
    prepared: OnceLock<PreparedWindow<'a>>,
    /// For a question that meets every copy, and for a count.
    deep_nanos: [OnceLock<f64>; 2],
}

impl<'a> SearchSolver<'a> {
    fn prepared(&self) -> Result<&PreparedWindow<'a>> {
        let Environment { motif, log, .. } = self.environment;
        let search = self.engine.compiled(motif)?;
        Ok(self.prepared.get_or_init(|| log.time(|stats| &mut stats.plan_seconds, || search.prepare(self.window))))
    }

    /// Each orbit has plans of its own, and each of those is probed at the greatest hub.
    fn hub_probing_nanos(&self) -> f64 {
        let motif = self.environment.motif;
        let graph = &self.window.map.graph;
        let hub_darts = graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0);
        let orbits = self.engine.orbits.get_or_init(|| {
            let symmetry = Symmetry::of(motif.labelled());
            motif.graph.vertices().filter(|&v| symmetry.vertex_orbits()[v as usize] == v).count()
        });
        let levels = motif.size().min(MOST_PROBED_LEVELS);
        HUB_PROBE_NANOS * (hub_darts * levels * levels.min(*orbits)) as f64
    }

    /// `search` gives `None` if it is over the budget.
    fn run<T>(&self, limits: Limits, search: impl FnOnce(&PreparedWindow) -> Result<Option<T>>) -> Result<T, Stop> {
        let prepared = self.prepared()?;
        let log = self.environment.log;
        match log.time(|stats| &mut stats.search_seconds, || search(prepared))? {
            Some(answer) => {
                log.note(|stats| stats.search_windows += 1);
                Ok(answer)
            }
            None if limits.nanos.is_infinite() => Err(Error::internal("search gave up with no limit").into()),
            None => Err(Stop::OverBudget),
        }
    }
}

impl Solver for SearchSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, question: Question) -> f64 {
        let Environment { motif, has_hubs, .. } = self.environment;
        // The first copy may be near, and a rare label rules out most roots.
        if question == Question::Find || motif.has_vertex_labels() || motif.has_edge_labels() {
            return 0.0;
        }
        let is_lattice = question == Question::Count && looks_like_lattice(self.window);
        let per_dart = if is_lattice { LATTICE_NANOS_PER_DART } else { LEAST_NANOS_PER_DART };
        per_dart * self.environment.weighed_darts(self.window) + if has_hubs { self.hub_probing_nanos() } else { 0.0 }
    }

    fn estimate(&self, question: Question, _: Limits) -> Result<Estimate, Stop> {
        let prepared = self.prepared()?;
        let estimate = prepared.estimate();
        // Only a count can skip the last levels. A sample or a tally meets every copy.
        let is_count = question == Question::Count;
        let probed = if is_count { estimate.count_nanos } else { estimate.list_nanos };
        let deep = || *self.deep_nanos[usize::from(is_count)].get_or_init(|| prepared.deep_nanos(is_count));
        // A listing may be wanted only in part, and its first copies do not wait for the deep levels of other branches.
        let nanos = if question == Question::List { probed } else { probed.max(deep()) };
        Ok(Estimate { nanos, copies: Some(estimate.copies) })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let Environment { control, is_parallel, .. } = self.environment;
        self.run(limits, |prepared| prepared.count(limits.nanos, is_parallel, control))
    }

    fn list(&self, limits: Limits, on_copy: OnCopy) -> Result<bool, Stop> {
        self.run(limits, |prepared| {
            let ended = prepared.list(limits.nanos, self.environment.control, on_copy)?;
            Ok((ended != Ended::OverBudget).then_some(ended == Ended::Done))
        })
    }

    fn stream(&self, limits: Limits, stream: &mut RowStream) -> Result<bool, Stop> {
        self.run(limits, |prepared| prepared.stream(limits.nanos, stream))
    }
}
