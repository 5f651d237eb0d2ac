//! A graph of up to six vertices, in one word.

use std::sync::LazyLock;

use crate::support::bits::members;

pub(crate) const MAX_SIZE: usize = 6;

/// For `i < j`, bit `column(j) + i` of `code` is the edge between `i` and `j`. That is graph6's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SmallGraph {
    pub(super) size: usize,
    pub(super) code: usize,
}

/// Where the edges from vertex `j` to earlier ones start.
pub(super) const fn column(j: usize) -> usize {
    j * j.saturating_sub(1) / 2
}

pub(super) fn edge_bit(u: usize, v: usize) -> usize {
    1 << (column(u.max(v)) + u.min(v))
}

/// Every permutation of `0..size`.
pub(super) fn permutations(size: usize) -> &'static [Vec<usize>] {
    static ALL: LazyLock<Vec<Vec<Vec<usize>>>> = LazyLock::new(|| {
        let mut all = vec![vec![Vec::new()]];
        for last in 0..MAX_SIZE {
            let longer = all[last].iter().flat_map(|order: &Vec<usize>| {
                (0..=last).map(move |at| [&order[..at], &[last], &order[at..]].concat())
            });
            all.push(longer.collect());
        }
        all
    });
    &ALL[size]
}

impl SmallGraph {
    pub(super) fn from_edges(size: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        Self { size, code: edges.into_iter().fold(0, |code, [u, v]| code | edge_bit(u, v)) }
    }

    pub(super) fn edges(self) -> impl Iterator<Item = [usize; 2]> {
        (1..self.size).flat_map(move |v| members(self.code >> column(v) & ((1 << v) - 1)).map(move |u| [u, v]))
    }

    /// The same graph with vertex `v` called `name(v)`.
    pub(super) fn renamed(self, name: impl Fn(usize) -> usize) -> Self {
        Self::from_edges(self.size, self.edges().map(|edge| edge.map(&name)))
    }

    /// Of all renamings that leave the first `fixed` vertices alone, the one whose graph6 text comes first.
    pub(super) fn canonical(self, fixed: usize) -> Self {
        let moved = |order: &Vec<usize>| self.renamed(|v| if v < fixed { v } else { fixed + order[v - fixed] });
        permutations(self.size - fixed).iter().map(moved).min_by_key(|graph| graph.code.reverse_bits()).unwrap_or(self)
    }

    /// Whether a path leads from every vertex to one of the first `roots`.
    pub(super) fn hangs_on(self, roots: usize) -> bool {
        let mut reached = (1usize << roots) - 1;
        let mut before = 0;
        while reached != before {
            before = reached;
            for ends in self.edges().map(|[u, v]| 1 << u | 1 << v) {
                reached |= if reached & ends == 0 { 0 } else { ends };
            }
        }
        reached.count_ones() as usize == self.size
    }
}
