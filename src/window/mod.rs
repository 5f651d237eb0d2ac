//! Overlapping ranges of breadth-first layers, read from a packed map.

mod darts;
mod labels;
mod span;

pub(crate) use darts::DartIndex;
pub(crate) use labels::Palette;
pub(crate) use span::Span;

use crate::graph::Map;
use crate::store::Store;
use crate::support::Result;
use crate::support::bits::Bits;

/// The subgraph induced on some consecutive layers. It answers for the copies that have an owned vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    /// The host's number for vertex 0.
    pub(crate) first: u32,
    /// Vertices below this are the overlap with earlier windows.
    pub(crate) owned_from: u32,
    pub(crate) map: Map,
    /// For each vertex; empty if no pattern looks at them.
    pub(crate) vertex_labels: Vec<u32>,
    /// For each dart; empty if no pattern looks at them.
    pub(crate) edge_labels: Vec<u32>,
}

impl Window {
    /// Takes time proportional to the span's vertices and their degrees.
    pub(crate) fn read(store: &Store, span: Span, palette: &Palette) -> Result<Self> {
        let vertices = span.vertices(store);
        let owned_from = span.owned_vertices(store).start - vertices.start;
        let mut window = Self { first: vertices.start, owned_from, ..Self::default() };
        store.read_rows(vertices.clone(), &mut window.map)?;
        (window.vertex_labels, window.edge_labels) = palette.read(store, vertices.clone())?;
        if vertices.len() < store.vertex_count() as usize {
            window.map.graph.heads.iter_mut().for_each(|head| *head = head.wrapping_sub(vertices.start));
            window.retain_darts(|_, head| (head as usize) < vertices.len());
        }
        Ok(window)
    }

    pub(crate) fn vertex_count(&self) -> u32 {
        self.map.graph.vertex_count()
    }

    /// Keeps the darts for which `keep(tail, head)` holds, which it must for both darts of an edge or neither.
    pub(crate) fn retain_darts(&mut self, keep: impl Fn(u32, u32) -> bool) {
        let graph = &mut self.map.graph;
        let has_data = !self.edge_labels.is_empty() || !self.map.twists.is_empty();
        let mut kept = 0;
        let mut start = 0;
        let mut twists = Bits::default();
        for v in 0..graph.vertex_count() {
            let end = graph.offsets[v as usize + 1] as usize;
            for dart in start..end {
                let head = graph.heads[dart];
                let keeps = keep(v, head);
                graph.heads[kept] = head;
                if has_data && keeps {
                    if !self.edge_labels.is_empty() {
                        self.edge_labels[kept] = self.edge_labels[dart];
                    }
                    if self.map.twists.get(dart) {
                        twists.set(kept);
                    }
                }
                kept += usize::from(keeps);
            }
            start = end;
            graph.offsets[v as usize + 1] = kept as u32;
        }
        graph.heads.truncate(kept);
        self.edge_labels.truncate(kept);
        self.map.twists = twists;
    }
}
