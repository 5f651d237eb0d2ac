//! One query, bound to a host, with its engines.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::engine::dp::{self, Dp};
use crate::engine::search::Search;
use crate::pattern::{Motif, Parts, Pattern};
use crate::store::Store;
use crate::support::{Control, Error, Result};
use crate::window::Palette;

/// The DP keeps the colours that a partial copy meets, and one more mark, in 32 bits.
const MAX_COLOURS: u32 = 31;

/// How a window's copies are counted. The answer is the same for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// The cheaper of the other two, window by window.
    #[default]
    Auto,
    /// Dynamic programming over a decomposition: linear on any surface, however many copies there are.
    Dp,
    /// Direct search: fastest for small patterns on even meshes.
    Search,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Dp => "dp",
            Self::Search => "search",
        })
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = [Self::Auto, Self::Dp, Self::Search].into_iter();
        let mut named = known.filter(|engine| engine.to_string().eq_ignore_ascii_case(name.trim()));
        named
            .next()
            .ok_or_else(|| Error::input(format!("there is no engine {name:?}")).remedy("use auto, dp or search"))
    }
}

/// All of a query but its pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    pub(crate) induced: bool,
    pub(crate) embedded: bool,
    pub(crate) colourful: bool,
    pub(crate) engine: Engine,
    pub(crate) stride: Option<usize>,
}

/// What a plan must be able to give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Counts,
    /// Counts, and a map onto each copy too.
    Maps,
}

pub(super) struct Task {
    pub(super) motif: Motif,
    pub(super) parts: Parts,
    pub(super) reach: usize,
    pub(super) engine: Engine,
    /// The host is too small, too sparse or too colourful to hold a copy.
    pub(super) hopeless: bool,
    /// Only ever set for a connected pattern.
    pub(super) has_odd_cycle: bool,
    search: OnceLock<Result<Search>>,
    dp: OnceLock<Option<Dp>>,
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
                let error = Error::input("--embedded needs a drawing of the host, but it is not planar and gives none");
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
        let mut task = Self::new(motif, options.engine, store)?;
        task.hopeless |= too_colourful;
        Ok(task)
    }

    pub(super) fn new(motif: Motif, engine: Engine, store: &Store) -> Result<Self> {
        let graph = &motif.graph;
        let hopeless = graph.vertex_count() > store.vertex_count()
            || graph.edge_count() as u64 > store.edge_count()
            || graph.vertices().any(|v| graph.degree(v) > store.max_degree() as usize);
        let engine = match engine {
            Engine::Dp if motif.size() > dp::MAX_VERTICES && !hopeless => {
                let cause =
                    format!("the DP takes patterns of up to {} vertices, not {}", dp::MAX_VERTICES, motif.size());
                return Err(Error::limit(cause).remedy("use --engine auto"));
            }
            _ if motif.size() > dp::MAX_VERTICES => Engine::Search,
            engine => engine,
        };
        let (parts, depths) = (Parts::of(&motif)?, motif.distances(0));
        let has_odd_cycle =
            parts.is_connected() && graph.edges().any(|[u, v]| depths[u as usize] == depths[v as usize]);
        Ok(Self {
            reach: parts.reach(),
            motif,
            parts,
            engine,
            hopeless,
            has_odd_cycle,
            search: OnceLock::new(),
            dp: OnceLock::new(),
        })
    }

    pub(super) fn search(&self) -> Result<&Search> {
        self.search.get_or_init(|| Search::new(&self.motif)).as_ref().map_err(Clone::clone)
    }

    pub(super) fn dp(&self) -> Result<&Dp> {
        let dp = self.dp.get_or_init(|| Dp::new(&self.motif, &self.parts));
        dp.as_ref()
            .ok_or_else(|| Error::limit(format!("this needs a pattern of at most {} vertices", dp::MAX_VERTICES)))
    }
}
