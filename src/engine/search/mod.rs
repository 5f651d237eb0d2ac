//! The search engine: a window's counts and copies by backtracking, with symmetry broken so that each is met once.
//!
//! A *level* is one pattern vertex in a matching order, and its *candidates* are the images that the earlier levels
//! leave to it. The image of the first level is the *root*.
//!
//! 1. `order` proposes matching orders, and `plan` adds the restrictions that break symmetry.
//! 2. `ranked_graph` numbers a window's vertices. `probe` estimates each plan's cost on it, and `choice` picks.
//! 3. `connected` shares out the roots, and `in_parts` those of a listing. `roots` searches from each: `bitwise` in a
//!    `ball` where one fits, and by `row_search` where not.
//!
//! The shortest patterns, wheels and disconnected motifs have methods of their own, in `common_neighbours`, `wheel`
//! and `heaps`. Work is counted by the constants named `_NANOS`. It decides which plan and which engine take a window,
//! so to change one can change the order of a listing.

mod account;
mod ball;
mod bitwise;
mod choice;
mod common_neighbours;
mod component_copies;
mod connected;
mod filter;
mod heaps;
mod images;
mod in_parts;
mod order;
mod outerplanar;
mod packing;
mod plan;
mod population;
mod probe;
mod pruning;
mod random;
mod ranked_graph;
mod repeated_roots;
mod restarts;
mod roots;
mod row_search;
mod running_count;
mod solver;
#[cfg(test)]
mod tests;
mod wedges;
mod wheel;

use num_bigint::BigUint;

use self::account::{Flow, Halt, SearchMeter, meter_for};
use self::component_copies::{ComponentCopies, Rules};
use self::connected::{Connected, Method};
use self::ranked_graph::RankedGraph;
pub(crate) use self::solver::SearchEngine;
use crate::graph::Graph;
use crate::merge::Series;
use crate::pattern::{Motif, Parts, Truncation};
use crate::support::meter::Budget;
use crate::support::row_stream::RowStream;
use crate::support::{Control, Error, Result};
use crate::window::Window;

/// The work of storing and indexing one vertex of a component's copy.
const MEMBER_NANOS: f64 = 8.0;

/// Takes one copy: the window's number for the image of each pattern vertex.
type Emit<'a> = dyn FnMut(&[u32], &mut SearchMeter) -> Flow + 'a;

/// What a window is expected to cost, in the units of a budget, and to hold.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CostEstimate {
    pub(crate) count_nanos: f64,
    pub(crate) list_nanos: f64,
    /// For a disconnected motif, the copies of its components.
    pub(crate) copies: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ended {
    Done,
    /// `emit` returned false.
    Stopped,
    OverBudget,
}

/// A motif, made ready for any number of windows.
pub(crate) struct Search {
    /// The motif itself if it is connected, or else each kind of component.
    kinds: Vec<Connected>,
    truncation: Truncation,
    rules: Rules,
}

/// A window that has been sampled, so that its method is chosen and its cost known.
pub(crate) struct PreparedWindow<'a> {
    search: &'a Search,
    window: &'a Window,
    ranked: RankedGraph<'a>,
    methods: Vec<Method<'a>>,
}

impl Search {
    pub(crate) fn new(motif: &Motif) -> Result<Self> {
        let parts = Parts::of(motif)?;
        let kinds = match (parts.is_connected(), &motif.drawing) {
            (true, _) => vec![Connected::new(motif.clone())],
            (false, None) => parts.kinds.into_iter().map(|kind| Connected::new(kind.motif)).collect(),
            (false, Some(_)) => return Err(Error::input("--embedded needs a connected pattern")),
        };
        let rules = Rules { induced: motif.induced, colours: motif.colours, wildcards: motif.has_wildcards() };
        Ok(Self { kinds, truncation: parts.truncation, rules })
    }

    /// Deterministic, and a few percent of the work of a count. To both estimate and run, keep the result.
    pub(crate) fn prepare<'a>(&'a self, window: &'a Window) -> PreparedWindow<'a> {
        let mut ranked = RankedGraph::new(window);
        if self.kinds.iter().any(Connected::has_triangle) {
            ranked.mark_triangles_if_rare();
        }
        let methods = self.kinds.iter().map(|kind| kind.method(window, &ranked)).collect();
        PreparedWindow { search: self, window, ranked, methods }
    }

    /// The copies in a whole graph, in microseconds if it is tiny. `None` if the budget runs out, the graph has over 64
    /// vertices, or the motif is large, disconnected, labelled, colourful or drawn: then make a window of it.
    pub(crate) fn count_small(&self, graph: &Graph, budget_nanos: f64, control: &Control) -> Result<Option<BigUint>> {
        let budget = Budget::new(budget_nanos, control);
        let counted = self.connected().and_then(|search| search.count_small(graph, &mut meter_for(&budget)));
        counted.map_or(Ok(None), within_budget)
    }

    fn connected(&self) -> Option<&Connected> {
        self.kinds.first().filter(|_| self.truncation.components() == 1)
    }
}

impl PreparedWindow<'_> {
    pub(crate) fn estimate(&self) -> CostEstimate {
        if self.search.connected().is_some() {
            return self.methods[0].estimate;
        }
        let mut listing = 0.0;
        let mut copies = 0.0;
        let mut members = 0.0;
        let mut skew = 0.0f64;
        for (kind, Method { estimate, .. }) in self.search.kinds.iter().zip(&self.methods) {
            let graph = &kind.motif.graph;
            listing += estimate.list_nanos;
            copies += estimate.copies;
            members += estimate.copies * kind.motif.size() as f64;
            // Cliques through a vertex grow as its degree; other patterns as the edges that they can put there.
            let is_clique = graph.vertices().all(|v| graph.degree(v) + 1 == kind.motif.size());
            let spokes =
                graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0).min(if is_clique { 1 } else { 2 });
            skew = skew.max(spokes as f64);
        }
        let mut vertices = vec![0u32; self.ranked.max_degree + 1];
        self.ranked.graph.vertices().for_each(|v| vertices[self.ranked.graph.degree(v)] += 1);
        let degrees: Vec<_> =
            (0u32..).zip(vertices).filter(|&(_, n)| n > 0).map(|(d, n)| (d.into(), n.into())).collect();
        let size = (members / copies.max(1e-9)).max(1.0);
        let tallest = self.search.truncation.components().max(2);
        let stacking = heaps::expected_nanos(&degrees, copies, size, skew, tallest, self.search.rules.induced);
        let count_nanos = listing + MEMBER_NANOS * members + stacking;
        CostEstimate { count_nanos, list_nanos: count_nanos, copies }
    }

    /// What a search of all the window would take in levels so deep that the estimate may have missed them.
    pub(crate) fn deep_nanos(&self, is_count: bool) -> f64 {
        self.methods.iter().map(|method| method.deep_nanos(&self.ranked, is_count)).sum()
    }

    /// The window's series, or `None` if it takes more than the budget. If `parallel`, uses the current rayon pool.
    pub(crate) fn count(&self, budget_nanos: f64, parallel: bool, control: &Control) -> Result<Option<Series>> {
        let Self { search, window, ranked, methods } = self;
        let budget = Budget::new(budget_nanos, control);
        if let Some(connected) = search.connected() {
            let count = connected.count(window, ranked, &methods[0], &budget, parallel);
            return within_budget(count.map(|count| Series::connected(&search.truncation, count)));
        }
        let kinds: Vec<_> = search.kinds.iter().zip(methods).collect();
        let mut meter = meter_for(&budget);
        within_budget(ComponentCopies::find((window, ranked), &kinds, search.rules, &budget, &mut meter).and_then(
            |pieces| {
                meter.settle()?;
                heaps::series(&pieces, &search.truncation, &budget, parallel)
            },
        ))
    }

    /// Sends each owned copy of a connected motif to `emit`, in a fixed order, until that returns false.
    pub(crate) fn list(
        &self,
        budget_nanos: f64,
        control: &Control,
        emit: &mut dyn FnMut(&[u32]) -> bool,
    ) -> Result<Ended> {
        let search = self.search.connected().ok_or_else(|| Error::input("search lists only connected patterns"))?;
        let budget = Budget::new(budget_nanos, control);
        let mut emit = |row: &[u32], _: &mut SearchMeter| if emit(row) { Ok(()) } else { Err(Halt::Stopped) };
        match search.list(
            self.window,
            &self.ranked,
            &self.methods[0],
            self.window.owned_from,
            &mut meter_for(&budget),
            &mut emit,
        ) {
            Ok(()) => Ok(Ended::Done),
            Err(Halt::Stopped) => Ok(Ended::Stopped),
            Err(Halt::OverBudget | Halt::Cutoff) => Ok(Ended::OverBudget),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// As [`list`](Self::list), and whether all rows were wanted. `None` if it takes more than the budget.
    pub(crate) fn stream(&self, budget_nanos: f64, stream: &mut RowStream) -> Result<Option<bool>> {
        let method = &self.methods[0];
        let control = stream.control;
        within_budget(match self.search.connected().filter(|search| !search.needs_restarts(method)) {
            Some(search) => in_parts::list_in_parts(search, self.window, &self.ranked, method, budget_nanos, stream),
            None => stream.in_one_part(|rows| match self.list(budget_nanos, control, &mut |row| rows.push(row))? {
                Ended::OverBudget => Err(Halt::OverBudget),
                Ended::Done | Ended::Stopped => Ok(()),
            }),
        })
    }
}

fn within_budget<T>(flow: Flow<T>) -> Result<Option<T>> {
    match flow {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Failed(error)) => Err(error),
        Err(Halt::OverBudget | Halt::Stopped | Halt::Cutoff) => Ok(None),
    }
}
