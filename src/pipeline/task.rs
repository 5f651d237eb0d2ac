//! One query, bound to a host, with its engines.

use crate::engine::contract::{Question, WindowEngine};
use crate::engine::{self, Decomposition, Engine};
use crate::merge::{Merge, Series};
use crate::pattern::{Motif, Parts, Pattern};
use crate::store::Store;
use crate::support::{Control, Error, Result};
use crate::window::Palette;

/// The DP keeps the colours that a partial copy meets, and one more mark, in 32 bits.
const MAX_COLOURS: u32 = 31;

/// All of a query but its pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    pub(crate) induced: bool,
    pub(crate) embedded: bool,
    pub(crate) colourful: bool,
    pub(crate) stages: Stages,
    pub(crate) stride: Option<usize>,
}

/// The method that the caller wants at each stage. None of them changes a count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stages {
    pub(crate) engine: Engine,
    pub(crate) decomposition: Decomposition,
    pub(crate) merge: Merge,
}

/// What a plan must be able to give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Counts,
    /// Counts, and a map onto each copy too.
    Maps,
}

/// An index into a task's engines.
pub(super) type EngineId = usize;
/// A schedule has room for so many.
pub(super) const MOST_ENGINES: usize = 6;

pub(super) struct Task {
    pub(super) motif: Motif,
    pub(super) parts: Parts,
    /// The layers that a window must share with earlier ones.
    pub(super) overlap: usize,
    pub(super) stages: Stages,
    /// Those that accept the motif, whether the caller named them or not.
    pub(super) engines: Vec<Box<dyn WindowEngine>>,
    /// The host is too small, too sparse or too colourful to hold a copy.
    pub(super) has_no_copy: bool,
    /// Only ever set for a connected pattern.
    pub(super) has_odd_cycle: bool,
}

impl Task {
    pub(super) fn bind(
        pattern: &Pattern,
        options: Options,
        wanted: Wanted,
        store: &Store,
        palette: &Palette,
        control: &Control,
    ) -> Result<Self> {
        let mut motif = pattern.bind(palette.vertex_texts.as_deref(), palette.edge_texts.as_deref())?;
        for label in pattern.wanted_labels() {
            let texts = label.among(palette.used_vertex_texts(), palette.edge_texts.as_deref());
            if !label.is_in(texts) {
                control.notice(&label.notice(texts));
            }
        }
        motif.induced = options.induced;
        let too_colourful = options.colourful && palette.colours as usize > motif.size();
        if options.colourful && !too_colourful {
            if palette.vertex_texts.is_none() {
                let error = Error::input("a colourful count needs vertex labels, but the host has none");
                return Err(error.remedy("give them with --vertex-label or --label-file"));
            }
            if palette.colours > MAX_COLOURS {
                return Err(Error::limit(format!(
                    "the host has {} colours; the limit is {MAX_COLOURS}",
                    palette.colours
                )));
            }
            motif.colours = palette.colours;
        }
        if options.embedded {
            if !store.is_embedded() {
                let error = Error::input(
                    "--embedded needs a drawing of the host, but it gives none, and is not planar or too large to embed",
                );
                return Err(error.remedy("give the host as a mesh"));
            }
            if !Parts::of(&motif)?.is_connected() {
                return Err(Error::input(format!(
                    "--embedded needs a connected pattern, which {} is not",
                    pattern.name()
                )));
            }
            let drawing = pattern.drawing()?;
            // In the plane, every copy of a pattern with one plane drawing is drawn like it.
            let is_implied = store.euler_genus() == Some(0) && drawing.euler_genus() == 0 && pattern.has_one_drawing();
            // That does not hold for every map onto the copy: four or more leaves of a star have several orders.
            let is_star = || motif.graph.vertices().any(|v| motif.graph.degree(v) == motif.graph.edge_count().max(4));
            let orders_leaves = wanted == Wanted::Maps && is_star();
            motif.drawing = (!is_implied || orders_leaves).then_some(drawing);
        }
        let mut task = Self::new(motif, options.stages, store)?;
        task.has_no_copy |= too_colourful;
        Ok(task)
    }

    pub(super) fn new(motif: Motif, stages: Stages, store: &Store) -> Result<Self> {
        if stages.decomposition == Decomposition::Surface && !store.is_embedded() {
            let cause = "the surface split needs a drawing of the host, but it gives none, and is not planar or too large to embed";
            return Err(Error::input(cause).remedy("give the host as a mesh, or use --decomposition auto"));
        }
        let graph = &motif.graph;
        let has_no_copy = graph.vertex_count() > store.vertex_count()
            || graph.edge_count() as u64 > store.edge_count()
            || graph.vertices().any(|v| graph.degree(v) > store.max_degree() as usize);
        let mut engines = Vec::new();
        for engine in engine::all() {
            match engine.accepts(&motif) {
                Ok(()) => engines.push(engine),
                Err(error) if engine.name() == stages.engine && !has_no_copy => {
                    return Err(error.remedy("use --engine auto"));
                }
                Err(_) => {}
            }
        }
        let parts = Parts::of(&motif)?;
        let depths = motif.distances(0);
        let has_odd_cycle =
            parts.is_connected() && graph.edges().any(|[u, v]| depths[u as usize] == depths[v as usize]);
        Ok(Self { overlap: parts.overlap(), motif, parts, stages, engines, has_no_copy, has_odd_cycle })
    }

    /// The task of one of its components alone, which the engine that was named for the whole may not take.
    pub(super) fn for_component(&self, motif: &Motif, store: &Store) -> Result<Self> {
        let is_refused = self.engines.iter().any(|own| own.name() == self.stages.engine && own.accepts(motif).is_err());
        let stages = if is_refused { Stages { engine: Engine::Auto, ..self.stages } } else { self.stages };
        Self::new(motif.clone(), stages, store)
    }

    /// The series of a host with no copies.
    pub(super) fn unit(&self) -> Series {
        Series::one(&self.parts.truncation)
    }

    /// The most layers that a copy can meet.
    pub(super) fn most_layers(&self) -> usize {
        self.parts.kinds.iter().map(|kind| (kind.motif.diameter() as usize + 1) * kind.places.len()).sum()
    }

    /// The engines that can answer `question`.
    pub(super) fn able(&self, question: Question) -> impl Iterator<Item = EngineId> {
        (0..self.engines.len()).filter(move |&engine| self.engines[engine].answers(question, &self.parts))
    }

    /// Those of them that may start on a window: the one that the caller named, or else all.
    pub(super) fn candidates(&self, question: Question) -> impl Iterator<Item = EngineId> {
        let is_named = |&engine: &EngineId| self.engines[engine].name() == self.stages.engine;
        // If the named engine cannot answer, others do. But search takes a disconnected pattern component by component.
        let is_by_components = self.stages.engine == Engine::Search && !self.parts.is_connected();
        let takes_any = self.stages.engine == Engine::Auto
            || (!is_by_components && !self.able(question).any(|engine| is_named(&engine)));
        self.able(question).filter(move |engine| takes_any || is_named(engine))
    }
}
