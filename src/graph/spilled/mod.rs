//! Simplifying and embedding a graph that does not fit in memory. Its darts are grouped by tail in buckets.

mod adjacency;
mod embed;
mod fans;

pub(crate) use adjacency::SpilledGraph;
pub(crate) use embed::SpilledEmbedding;
