//! Vertices with the same neighbours, which a cycle may swap freely.

use xxhash_rust::xxh3::xxh3_64;

use crate::graph::{Graph, NONE};

/// For each vertex, the last smaller one with the same neighbours apart from the two of them, or `NONE`.
pub(super) fn earlier_twins(graph: &Graph) -> Vec<u32> {
    let hash = |v: u32| xxh3_64(&v.to_le_bytes());
    let mut keyed = Vec::with_capacity(2 * graph.vertex_count() as usize);
    for v in graph.vertices().filter(|&v| graph.degree(v) >= 2) {
        let open = graph.neighbours(v).iter().fold(0u64, |sum, &w| sum.wrapping_add(hash(w)));
        keyed.extend([(open, v), (open.wrapping_add(hash(v)), v)]);
    }
    keyed.sort_unstable();
    let others = |v: u32, twin: u32| {
        let mut row: Vec<u32> = graph.neighbours(v).iter().copied().filter(|&w| w != twin).collect();
        row.sort_unstable();
        row
    };
    let mut earlier = vec![NONE; graph.vertex_count() as usize];
    for pair in keyed.windows(2) {
        let ((key, u), (next_key, v)) = (pair[0], pair[1]);
        if key == next_key && u != v && others(u, v) == others(v, u) {
            earlier[v as usize] = u;
        }
    }
    earlier
}
