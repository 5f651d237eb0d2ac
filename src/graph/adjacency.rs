//! A simple undirected graph in compressed rows.

use std::ops::Range;

/// Vertex `v` owns the darts `offsets[v]..offsets[v + 1]`, and dart `d` points at `heads[d]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    pub(crate) offsets: Vec<u32>,
    pub(crate) heads: Vec<u32>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { offsets: vec![0], heads: Vec::new() }
    }
}

impl Graph {
    /// Builds sorted rows, dropping loops and repeated edges.
    pub(crate) fn from_edges(vertices: u32, edges: &[[u32; 2]]) -> Self {
        let n = vertices as usize;
        let proper = || edges.iter().filter(|[u, v]| u != v);
        let mut offsets = vec![0u32; n + 1];
        for &[u, v] in proper() {
            offsets[u as usize] += 1;
            offsets[v as usize] += 1;
        }
        for v in 0..n {
            offsets[v + 1] += offsets[v];
        }
        let mut heads = vec![0; offsets[n] as usize];
        for &[u, v] in proper() {
            for (tail, head) in [(u, v), (v, u)] {
                offsets[tail as usize] -= 1;
                heads[offsets[tail as usize] as usize] = head;
            }
        }
        let mut kept = 0;
        for v in 0..n {
            let row = offsets[v] as usize..offsets[v + 1] as usize;
            heads[row.clone()].sort_unstable();
            let start = kept;
            offsets[v] = start as u32;
            for dart in row {
                if kept == start || heads[kept - 1] != heads[dart] {
                    heads[kept] = heads[dart];
                    kept += 1;
                }
            }
        }
        offsets[n] = kept as u32;
        heads.truncate(kept);
        Self { offsets, heads }
    }

    /// Sorts `(row, item)` pairs into rows, each in the reverse of the order given.
    pub(crate) fn grouping(rows: u32, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut offsets = vec![0u32; rows as usize + 1];
        pairs.clone().for_each(|(row, _)| offsets[row as usize] += 1);
        for row in 0..rows as usize {
            offsets[row + 1] += offsets[row];
        }
        let mut heads = vec![0; offsets[rows as usize] as usize];
        pairs.for_each(|(row, item)| {
            offsets[row as usize] -= 1;
            heads[offsets[row as usize] as usize] = item;
        });
        Self { offsets, heads }
    }

    pub(crate) fn vertex_count(&self) -> u32 {
        (self.offsets.len() - 1) as u32
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.heads.len() / 2
    }

    pub(crate) fn vertices(&self) -> Range<u32> {
        0..self.vertex_count()
    }

    #[inline]
    pub(crate) fn darts(&self, v: u32) -> Range<usize> {
        self.offsets[v as usize] as usize..self.offsets[v as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn neighbours(&self, v: u32) -> &[u32] {
        &self.heads[self.darts(v)]
    }

    #[inline]
    pub(crate) fn degree(&self, v: u32) -> usize {
        self.darts(v).len()
    }

    /// Every edge once, smaller end first.
    pub(crate) fn edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        self.vertices().flat_map(move |u| self.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| [u, v]))
    }
}
