//! A window's graph, with each vertex called by its rank.

use std::borrow::Cow;
use std::ops::Range;

use crate::engine::formulas::order::Order;
use crate::graph::Graph;

/// The rows stay where they are, since moving them would cost more than it saves.
pub(super) struct Ranked<'a> {
    pub(super) heads: Cow<'a, [u32]>,
    /// By rank, where each row starts and ends.
    starts: Cow<'a, [u32]>,
    ends: Cow<'a, [u32]>,
    /// Empty if the numbers are the window's own.
    ranks: Vec<u32>,
}

impl<'a> Ranked<'a> {
    pub(super) fn new(graph: &'a Graph, order: &Order) -> Self {
        let ranks = order.ranks(graph);
        let vertices = graph.vertex_count() as usize;
        if ranks.is_empty() {
            let [starts, ends] = [0, 1].map(|from| graph.offsets[from..][..vertices].into());
            return Self { heads: graph.heads[..].into(), starts, ends, ranks };
        }
        let mut starts = vec![0; vertices];
        let mut ends = vec![0; vertices];
        for (&rank, row) in ranks.iter().zip(graph.offsets.windows(2)) {
            starts[rank as usize] = row[0];
            ends[rank as usize] = row[1];
        }
        let heads = graph.heads.iter().map(|&head| ranks[head as usize]).collect();
        Self { heads, starts: starts.into(), ends: ends.into(), ranks }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.starts.len()
    }

    /// Each vertex's darts, by rank.
    #[inline(always)]
    pub(super) fn rows(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        self.starts.iter().zip(&*self.ends).map(|(&start, &end)| start as usize..end as usize)
    }

    /// The rank of the window's vertex `v`.
    #[inline(always)]
    pub(super) fn rank(&self, v: u32) -> u32 {
        self.ranks.get(v as usize).copied().unwrap_or(v)
    }
}
