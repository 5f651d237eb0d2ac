//! Which windows the DP takes a thick one in, and the decomposition of each.

use std::sync::Arc;

use super::{Decomposed, Dp, MAX_VERTICES};
use crate::engine::choices::Decomposition;
use crate::engine::contract::{Environment, Stop};
use crate::engine::decomposition::{Sharing, eliminate, surface_split};
use crate::graph::Map;
use crate::support::Result;
use crate::window::{Span, Window};

/// Building a window's decomposition takes about this much for each edge.
pub(crate) const DECOMPOSITION_BYTES_PER_EDGE: u64 = 220;
/// Thin windows own at least this many layers. Thicker ones repeat less overlap, but have wider decompositions.
const LEAST_STRIDE: usize = 3;
/// A thick window stays whole if its width is at most the overlap plus this, which is about that of a thin window of
/// a mesh, and within the bounds below.
const WIDTH_BEYOND_OVERLAP: usize = 4;
const ALWAYS_NARROW: usize = 6;
const NEVER_NARROW_ABOVE: usize = 12;

/// How the DP takes a window.
#[derive(Clone)]
pub(super) enum Cut {
    Whole(Arc<Decomposed>),
    Thin(Vec<Span>),
}

/// Decomposes windows for one motif.
#[derive(Clone, Copy)]
pub(super) struct Decomposer<'a> {
    pub(super) dp: &'a Dp,
    pub(super) environment: &'a Environment<'a>,
}

impl Decomposer<'_> {
    /// Keeps a window whole if that makes it no wider than thin ones would be, as on hosts full of hubs.
    pub(super) fn cut(self, span: Span, window: &Window) -> Result<Cut, Stop> {
        let Environment { overlap, keeps_windows_whole, decomposition, .. } = *self.environment;
        let stride = (overlap / 2 + 1).max(LEAST_STRIDE);
        let fits = self.fits(window);
        if keeps_windows_whole || (fits && span.end - span.first_owned <= stride + overlap) {
            return Ok(Cut::Whole(Arc::new(self.decompose(span, window)?)));
        }
        // The surface split's width grows with the layers, so only elimination can be narrow on many.
        let whole = if fits && decomposition != Decomposition::Surface { self.if_narrow(window)? } else { None };
        Ok(whole.map_or_else(|| Cut::Thin(span.by_layers(stride, overlap)), |whole| Cut::Whole(Arc::new(whole))))
    }

    pub(super) fn decompose(self, span: Span, window: &Window) -> Result<Decomposed, Stop> {
        // Only the surface split is sure to be narrow.
        self.environment.store.require_packed()?;
        if !self.fits(window) {
            return Err(Stop::OutOfMemory);
        }
        self.afford(window)?;
        let Environment { present, decomposition, store, log, .. } = *self.environment;
        // The surface split grows a spanning tree through the layers, so it needs every one of them.
        let can_split = store.is_embedded() && present.is_none();
        let decompose = || match decomposition {
            Decomposition::Surface if can_split => self.by_surface_split(span).map(|split| self.note_split(split)),
            Decomposition::Auto if can_split => self.by_the_cheaper(span, window),
            _ => self.by_elimination(window),
        };
        log.time(|stats| &mut stats.decompose_seconds, decompose)
    }

    /// The split carries the guarantee, so it is tried whenever elimination is wider than the split of a plane window
    /// can be.
    fn by_the_cheaper(self, span: Span, window: &Window) -> Result<Decomposed, Stop> {
        let widest_plane_split = 4 * (span.end - span.start) as u32 + 8;
        let greedy = self.by_elimination(window);
        let suits = greedy.as_ref().is_ok_and(|greedy| self.dp.suits(greedy));
        if suits && greedy.as_ref().is_ok_and(|greedy| greedy.width() <= widest_plane_split) {
            return greedy;
        }
        match (greedy, self.by_surface_split(span)) {
            (Ok(greedy), Ok(split)) if suits && split.weight() >= greedy.weight() => Ok(greedy),
            (_, Ok(split)) => Ok(self.note_split(split)),
            (greedy, Err(Stop::TooWide)) => greedy,
            (_, Err(stop)) => Err(stop),
        }
    }

    fn by_elimination(self, window: &Window) -> Result<Decomposed, Stop> {
        let tree = eliminate(&self.dp.relevant(window), MAX_VERTICES, self.sharing()).ok_or(Stop::TooWide)?;
        let is_present = |v: u32| self.environment.present.is_none_or(|present| present[v as usize]);
        self.dp.prepare(window.clone(), &tree, &is_present, self.sharing())
    }

    fn by_surface_split(self, span: Span) -> Result<Decomposed, Stop> {
        let Environment { store, palette, .. } = *self.environment;
        let vertices = span.vertices(store);
        // The split also needs the darts that leave the window, which a `Window` has dropped.
        let mut rows = Map::default();
        store.read_rows(vertices.clone(), &mut rows)?;
        let first_layer = store.layer_starts()[span.start + 1] - vertices.start;
        let tree = surface_split(&rows, vertices.start, first_layer);
        self.dp.prepare(Window::read(store, span, palette)?, &tree, &|_| true, self.sharing())
    }

    fn note_split(self, split: Decomposed) -> Decomposed {
        self.environment.log.note(|stats| stats.surface_splits += 1);
        split
    }

    fn if_narrow(self, window: &Window) -> Result<Option<Decomposed>, Stop> {
        self.afford(window)?;
        let most_width = (self.environment.overlap + WIDTH_BEYOND_OVERLAP).clamp(ALWAYS_NARROW, NEVER_NARROW_ABOVE);
        let decompose = || {
            let tree = eliminate(&window.map.graph, most_width, self.sharing());
            let whole =
                tree.map(|tree| self.dp.prepare(window.clone(), &tree, &|_| true, self.sharing())).transpose()?;
            Ok(whole.filter(|whole| self.dp.suits(whole)))
        };
        self.environment.log.time(|stats| &mut stats.decompose_seconds, decompose)
    }

    fn sharing(self) -> Sharing {
        Sharing::new(self.environment.control, self.environment.is_parallel)
    }

    fn fits(self, window: &Window) -> bool {
        decomposition_bytes(window) <= self.environment.slot_bytes
    }

    /// The plan allows it, so a system that does not is an error: another cut would give another order.
    fn afford(self, window: &Window) -> Result<()> {
        let memory = &self.environment.control.memory;
        let bytes = decomposition_bytes(window);
        if memory.fits(bytes) {
            return Ok(());
        }
        let otherwise = ", or set --memory below that, which makes windows smaller";
        Err(memory.refusal("a window's decomposition", bytes, otherwise))
    }
}

fn decomposition_bytes(window: &Window) -> u64 {
    window.map.graph.edge_count() as u64 * DECOMPOSITION_BYTES_PER_EDGE
}
