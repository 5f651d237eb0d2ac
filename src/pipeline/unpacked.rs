//! Counting in a small graph as it is, which saves embedding, packing and planning it.

use num_bigint::BigUint;

use super::task::{Options, Stages};
use crate::engine::contract::WindowEngine;
use crate::engine::{self, Decomposition, Engine};
use crate::merge::Merge;
use crate::pattern::{Motif, Pattern};
use crate::support::{Control, Result};
use crate::window::Window;

/// A graph with more vertices is worth planning for.
const MOST_VERTICES: u32 = 1000;
/// After this much work a graph is left to the planner, which may prefer another engine.
const BUDGET_NANOS: f64 = 2e7;

/// A motif, for any number of such graphs.
pub(crate) struct UnpackedQuery {
    motif: Motif,
    engines: Vec<Box<dyn WindowEngine>>,
}

impl UnpackedQuery {
    /// `None` if the query needs more of a graph than its edges.
    pub(crate) fn new(pattern: &Pattern, options: Options) -> Result<Option<Self>> {
        let Stages { engine, decomposition, merge } = options.stages;
        let needs_labels = pattern.has_vertex_labels() || pattern.has_edge_labels() || options.colourful;
        if needs_labels || options.embedded || decomposition == Decomposition::Surface || merge == Merge::Dpt {
            return Ok(None);
        }
        let motif = Motif { induced: options.induced, ..pattern.bind(None, None)? };
        Ok(Some(Self::of_motif(motif, engine)))
    }

    pub(super) fn of_motif(motif: Motif, choice: Engine) -> Self {
        let mut engines = engine::all();
        engines.retain(|engine| [Engine::Auto, engine.name()].contains(&choice) && engine.accepts(&motif).is_ok());
        Self { motif, engines }
    }

    /// `None` if the graph needs a plan after all.
    pub(crate) fn count(&self, graph: &Window, control: &Control) -> Result<Option<BigUint>> {
        if (graph.vertex_count() as usize) < self.motif.size() {
            return Ok(Some(BigUint::default()));
        }
        if graph.vertex_count() > MOST_VERTICES {
            return Ok(None);
        }
        self.count_within(graph, BUDGET_NANOS, control)
    }

    pub(super) fn count_within(&self, graph: &Window, nanos: f64, control: &Control) -> Result<Option<BigUint>> {
        let count = |engine: &dyn WindowEngine| engine.count_unpacked(&self.motif, graph, nanos, control).transpose();
        self.engines.iter().map(Box::as_ref).find_map(count).transpose()
    }
}
