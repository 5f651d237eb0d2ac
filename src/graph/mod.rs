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
mod ranks;
mod raw;
#[cfg(test)]
mod tests;
mod traversal;
mod union_find;
mod wound_mesh;

pub(crate) use adjacency::Graph;
pub(crate) use budget::{Size, afford_ends};
pub(crate) use embed::{Drawing, Embedding};
pub(crate) use flags::{Flag, Flags};
pub(crate) use layering::Layering;
pub(crate) use map::Map;
pub(crate) use plain_layering::PlainLayering;
pub(crate) use planar::planar_embedding;
pub(crate) use ranks::Ranks;
pub(crate) use raw::{Ids, Labels, Names, Polygons, RawGraph};
pub(crate) use traversal::{BreadthFirst, Components};
pub(crate) use union_find::UnionFind;

/// Marks a missing vertex, dart or index.
pub(crate) const NONE: u32 = u32::MAX;
/// Vertices are numbered in 32 bits, with room for sentinels.
pub(crate) const MAX_VERTICES: u64 = 2_000_000_000;
/// Darts, two to an edge, are numbered in 32 bits.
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
