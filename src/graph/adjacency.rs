//! A simple undirected graph in compressed rows.

use std::ops::Range;

use super::prefetch;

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
        let graph = Self::with_repeats(vertices, edges);
        if graph.rows_ascend() { graph } else { graph.simplified() }
    }

    /// Rows in the order of the edges, without loops. A repeated edge has several darts.
    pub(super) fn with_repeats(vertices: u32, edges: &[[u32; 2]]) -> Self {
        let n = vertices as usize;
        let mut offsets = vec![0u32; n + 1];
        for &[u, v] in edges {
            offsets[u as usize] += u32::from(u != v);
            offsets[v as usize] += u32::from(u != v);
        }
        for v in 0..n {
            offsets[v + 1] += offsets[v];
        }
        let mut heads = vec![0; offsets[n] as usize];
        // Rows fill from their ends, so going backwards leaves a sorted input sorted.
        for (index, &[u, v]) in edges.iter().enumerate().rev().filter(|(_, [u, v])| u != v) {
            if let Some(ahead) = index.checked_sub(32) {
                edges[ahead].iter().for_each(|&end| prefetch(&offsets, end as usize));
                edges[ahead + 16]
                    .iter()
                    .for_each(|&end| prefetch(&heads, (offsets[end as usize] as usize).wrapping_sub(1)));
            }
            for (tail, head) in [(u, v), (v, u)] {
                offsets[tail as usize] -= 1;
                heads[offsets[tail as usize] as usize] = head;
            }
        }
        Self { offsets, heads }
    }

    /// Whether every descent in `heads` lies between two rows. Counting them needs no branch for each row.
    fn rows_ascend(&self) -> bool {
        let descents = self.heads.windows(2).filter(|pair| pair[0] >= pair[1]).count();
        let row_starts = self.offsets.windows(2).filter(|row| 0 < row[0] && row[0] < row[1]).map(|row| row[0] as usize);
        descents == row_starts.filter(|&start| self.heads[start - 1] >= self.heads[start]).count()
    }

    /// Sorts each row, and drops its repeats.
    pub(super) fn simplified(self) -> Self {
        let Self { mut offsets, mut heads } = self;
        let n = offsets.len() - 1;
        let mut kept = 0;
        for v in 0..n {
            let row = offsets[v] as usize..offsets[v + 1] as usize;
            sort_row(&mut heads[row.clone()]);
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

/// Short rows are sorted by rank, which has no branch to mispredict.
#[inline]
fn sort_row(row: &mut [u32]) {
    if row.len() > 8 {
        return row.sort_unstable();
    }
    let padded: [u32; 8] = std::array::from_fn(|at| row.get(at).copied().unwrap_or(u32::MAX));
    // Equal heads share a rank. The gap that this leaves is closed by a running maximum.
    let mut ranked = [0; 8];
    for head in padded {
        ranked[padded.iter().map(|&other| u32::from(other < head)).sum::<u32>() as usize % 8] = head;
    }
    let mut highest = 0;
    for (slot, head) in row.iter_mut().zip(ranked) {
        highest = head.max(highest);
        *slot = highest;
    }
}
