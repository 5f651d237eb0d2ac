//! Graphs, rotation systems with signs, faces, planar embedding and traversal.

mod adjacency;
mod any_mesh;
mod budget;
mod embed;
mod flags;
mod layering;
mod map;
mod plain_layering;
mod planar;
mod polygons;
mod ranks;
mod raw;
mod rows;
mod spilled;
#[cfg(test)]
mod tests;
mod traversal;
mod union_find;
mod wound_mesh;

pub(crate) use adjacency::Graph;
pub(crate) use budget::{Size, afford_ends};
pub(crate) use embed::{Drawing, Embedding};
pub(crate) use flags::{Flag, Flags};
pub(crate) use layering::{LayeredRows, Layering, number_breadth_first};
pub(crate) use map::{Map, euler_genus};
pub(crate) use plain_layering::PlainLayering;
pub(crate) use planar::planar_embedding;
pub(crate) use polygons::{PolygonSpool, Polygons, sides};
pub(crate) use ranks::Ranks;
pub(crate) use raw::{Ids, Labels, Names, RawGraph};
pub(crate) use rows::{Rows, ShortRow};
pub(crate) use spilled::{SpilledEmbedding, SpilledGraph};
pub(crate) use traversal::{BreadthFirst, Components};
pub(crate) use union_find::UnionFind;

/// Marks a missing vertex, dart or index.
pub(crate) const NONE: u32 = u32::MAX;
/// A host's vertices are numbered in 32 bits, with room for sentinels.
pub(crate) const MAX_HOST_VERTICES: u64 = 4_000_000_000;
/// A host's darts are numbered in 64 bits. The directory of its packed map must stay within 2 GiB.
pub(crate) const MAX_HOST_EDGES: u64 = 100_000_000_000;
/// The most vertices of a graph in memory, such as a window, which may need two numbers for each.
pub(crate) const MAX_VERTICES: u64 = 2_000_000_000;
/// The most edges of a graph in memory, whose darts are numbered in 32 bits.
pub(crate) const MAX_EDGES: u64 = 2_000_000_000;

/// Hints that `items[index]` will be read soon. The index may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch never faults, whatever its address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
