//! Cutting a host into jobs that fit in memory. The cut never depends on the threads, since jobs are the unit of
//! checkpoints and shards.

use crate::store::Store;
use crate::window::Span;

/// One more job may be in progress for each this many bytes.
const SLOT_BYTES: u64 = 256 << 20;
/// Two slots let one job be read while another is counted.
const LEAST_SLOTS: u64 = 2;
const MOST_SLOTS: u64 = 1 << 12;

/// How much a job owns.
#[derive(Clone, Copy)]
pub(super) enum JobSize {
    /// About this many vertices, and fewer if memory is short.
    Vertices(u64),
    Layers(usize),
}

pub(super) struct Jobs {
    pub(super) spans: Vec<Span>,
    /// What the largest job takes. It exceeds the memory only if a single layer does, or the size is in layers.
    pub(super) largest_bytes: u64,
    /// How many may be in progress at once; at least one.
    pub(super) slots: u64,
}

impl Jobs {
    /// Each vertex of a job takes `vertex_bytes`, and the jobs in progress share `memory`.
    pub(super) fn cut(store: &Store, size: JobSize, overlap: usize, vertex_bytes: u64, memory: u64) -> Self {
        let slots = (memory / SLOT_BYTES).clamp(LEAST_SLOTS, MOST_SLOTS);
        let host = Span::whole(store);
        let spans = match size {
            JobSize::Vertices(vertices) => host.by_vertices(store, vertices, memory / slots / vertex_bytes, overlap),
            JobSize::Layers(layers) => host.by_layers(layers, overlap),
        };
        let largest_bytes =
            spans.iter().map(|span| span.vertices(store).len() as u64 * vertex_bytes).max().unwrap_or(0);
        Self { spans, largest_bytes, slots: slots.min(memory / largest_bytes.max(1)).max(1) }
    }
}

/// A window's rows, and the search engine's own form of them.
pub(super) fn window_bytes_per_vertex(store: &Store) -> u64 {
    48 + 32 * store.edge_count() / u64::from(store.vertex_count().max(1))
}
