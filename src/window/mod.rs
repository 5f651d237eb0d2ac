//! Overlapping ranges of breadth-first layers, read from a packed map.

mod darts;
mod labels;
mod span;

pub(crate) use darts::DartIndex;
pub(crate) use labels::Palette;
pub(crate) use span::Span;

use crate::graph::{Graph, Map};
use crate::store::Store;
use crate::support::Result;
use crate::support::bits::Bits;
use crate::support::cpu::vectorised;

/// So many rows are checked at once for darts that leave a window.
const ROWS_IN_RUN: usize = 128;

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
            vectorised(
                #[inline(always)]
                || window.drop_darts_that_leave(),
            );
        }
        Ok(window)
    }

    /// Heads come in the host's numbers. Only the first and the last layer have darts that leave, so nearly all runs of
    /// rows move whole, in a loop that the compiler vectorises.
    #[inline(always)]
    fn drop_darts_that_leave(&mut self) {
        let first = self.first;
        let vertices = self.vertex_count();
        let has_data = !self.edge_labels.is_empty() || !self.map.twists.is_empty();
        let Graph { offsets, heads } = &mut self.map.graph;
        if has_data {
            heads.iter_mut().for_each(|head| *head = head.wrapping_sub(first));
            return self.retain_darts(|_, head| head < vertices);
        }
        let mut start = 0;
        let mut kept = 0;
        for ends in offsets[1..].chunks_mut(ROWS_IN_RUN) {
            let end = ends[ends.len() - 1] as usize;
            let mut some_leave = 0;
            for head in &mut heads[start..end] {
                *head = head.wrapping_sub(first);
                some_leave |= u32::from(*head >= vertices);
            }
            if some_leave == 0 {
                heads.copy_within(start..end, kept);
                ends.iter_mut().for_each(|end| *end -= (start - kept) as u32);
                kept += end - start;
                start = end;
                continue;
            }
            for end in ends {
                for dart in std::mem::replace(&mut start, *end as usize)..*end as usize {
                    heads[kept] = heads[dart];
                    kept += usize::from(heads[dart] < vertices);
                }
                *end = kept as u32;
            }
        }
        heads.truncate(kept);
    }

    pub(crate) fn vertex_count(&self) -> u32 {
        self.map.graph.vertex_count()
    }

    /// The subgraph on the first vertices, as a window of its own with no overlap and no embedding.
    pub(crate) fn prefix(&self, vertex_count: u32) -> Self {
        let graph = &self.map.graph;
        let vertices = vertex_count as usize;
        let darts = graph.offsets[vertices] as usize;
        let start = |labels: &[u32], len: usize| labels[..len.min(labels.len())].to_vec();
        let mut prefix = Self {
            first: self.first,
            vertex_labels: start(&self.vertex_labels, vertices),
            edge_labels: start(&self.edge_labels, darts),
            ..Self::default()
        };
        prefix.map.graph = Graph { offsets: graph.offsets[..=vertices].to_vec(), heads: graph.heads[..darts].to_vec() };
        prefix.retain_darts(|_, head| head < vertex_count);
        prefix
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
