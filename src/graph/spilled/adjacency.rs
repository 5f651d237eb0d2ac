//! A simple graph in compressed rows that may be in scratch.

use std::ops::Range;

use crate::support::scratch::{Array, Buckets, Spool};
use crate::support::{Control, Result};

/// As [`Graph`](crate::graph::Graph), with darts numbered in 64 bits.
pub(crate) struct SpilledGraph {
    pub(super) offsets: Array<u64>,
    pub(super) heads: Array<u32>,
}

impl SpilledGraph {
    /// Builds sorted rows, dropping loops and repeated edges. It holds about twice `bytes`.
    pub(crate) fn from_edges(
        vertices: u32,
        edges: impl Iterator<Item = [u32; 2]>,
        bytes: u64,
        control: &Control,
    ) -> Result<Self> {
        let mut darts = Buckets::new(vertices, bytes, control);
        for [u, v] in edges.filter(|[u, v]| u != v) {
            darts.push(u, v)?;
            darts.push(v, u)?;
        }
        let mut rows = RowSpool::new(bytes, control);
        darts.drain("sorting edges", |_, heads| {
            heads.sort_unstable();
            let mut kept = 0;
            for at in 0..heads.len() {
                heads[kept] = heads[at];
                kept += usize::from(kept == 0 || heads[kept - 1] != heads[kept]);
            }
            rows.push(&heads[..kept])
        })?;
        rows.finish()
    }

    pub(crate) fn vertices(&self) -> Range<u32> {
        0..(self.offsets.len() - 1) as u32
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.heads.len() / 2
    }

    #[inline]
    pub(crate) fn darts(&self, v: u32) -> Range<usize> {
        self.offsets[v as usize] as usize..self.offsets[v as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn neighbours(&self, v: u32) -> &[u32] {
        &self.heads[self.darts(v)]
    }

    /// Whether every edge of `other`, whose rows are sorted, is one of this graph's.
    pub(super) fn contains(&self, other: &Self) -> bool {
        self.vertices().all(|v| {
            let wanted = other.neighbours(v);
            self.neighbours(v).iter().filter(|head| wanted.binary_search(head).is_ok()).count() == wanted.len()
        })
    }
}

/// A [`SpilledGraph`] as its rows come.
pub(super) struct RowSpool<'a> {
    offsets: Spool<u64>,
    heads: Spool<u32>,
    /// What each of the two may hold.
    bytes: u64,
    control: &'a Control,
}

impl<'a> RowSpool<'a> {
    /// It holds about `bytes`, with the spare capacity of its arrays.
    pub(super) fn new(bytes: u64, control: &'a Control) -> Self {
        let mut offsets = Spool::default();
        offsets.push(0);
        Self { offsets, heads: Spool::default(), bytes: bytes / 4, control }
    }

    pub(super) fn dart_count(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub(super) fn push(&mut self, heads: &[u32]) -> Result<()> {
        self.heads.extend_within(heads, self.bytes, self.control)?;
        self.offsets.push(self.heads.len() as u64);
        self.offsets.spill_over(self.bytes, self.control)
    }

    pub(super) fn finish(self) -> Result<SpilledGraph> {
        Ok(SpilledGraph { offsets: self.offsets.finish(self.control)?, heads: self.heads.finish(self.control)? })
    }
}
