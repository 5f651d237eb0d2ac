//! Graphs, rotation systems with signs, faces and planar embedding.

mod adjacency;
mod raw;

pub(crate) use adjacency::Graph;
pub(crate) use raw::{Ids, Labels, Names, Polygons, RawGraph};

/// Marks a missing vertex, dart or index.
pub(crate) const NONE: u32 = u32::MAX;
/// Vertices are numbered in 32 bits, with room for sentinels.
pub(crate) const MAX_VERTICES: u64 = 2_000_000_000;
/// Darts, two to an edge, are numbered in 32 bits.
pub(crate) const MAX_EDGES: u64 = 2_000_000_000;
