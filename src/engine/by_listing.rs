//! Samples and tallies from a listing, for whatever has no better way.

use num_bigint::BigUint;

use crate::graph::Graph;
use crate::merge::Sums;
use crate::pattern::Roles;
use crate::window::DartIndex;

/// Keeps the rows of a listing that have given ranks.
pub(crate) struct RankFilter {
    /// Descending. A rank past a word would never be reached.
    ranks: Vec<u64>,
    offered: u64,
    pub(crate) rows: Vec<u32>,
}

impl RankFilter {
    /// `ranks` ascend.
    pub(crate) fn new(ranks: &[BigUint]) -> Self {
        let ranks = ranks.iter().rev().map(|rank| u64::try_from(rank).unwrap_or(u64::MAX)).collect();
        Self { ranks, offered: 0, rows: Vec::new() }
    }

    /// Takes the listing's next row, and tells whether more are wanted.
    pub(crate) fn offer(&mut self, row: &[u32]) -> bool {
        while self.ranks.pop_if(|rank| *rank == self.offered).is_some() {
            self.rows.extend_from_slice(row);
        }
        self.offered += 1;
        !self.is_done()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.ranks.is_empty()
    }
}

/// A row of `roles.columns()` sums for each vertex, or for each dart. Of an edge's two darts, the one that leaves its
/// smaller end has the sums.
pub(crate) struct TallyTable<'a> {
    roles: &'a Roles,
    darts: Option<DartIndex<'a>>,
    pub(crate) sums: Sums,
}

impl<'a> TallyTable<'a> {
    /// `edges` is the graph if rows are its darts.
    pub(crate) fn new(roles: &'a Roles, vertices: u32, edges: Option<&'a Graph>) -> Self {
        let rows = edges.map_or(vertices as usize, |graph| graph.heads.len());
        Self { roles, darts: edges.map(DartIndex::new), sums: Sums::zeros(rows * roles.columns()) }
    }

    pub(crate) fn clear(&mut self) {
        // The old sums go first, since the memory may hold only one table.
        let cells = std::mem::replace(&mut self.sums, Sums::zeros(0)).len();
        self.sums = Sums::zeros(cells);
    }

    #[inline]
    pub(crate) fn add(&mut self, copy: &[u32]) {
        for (item, &column) in self.roles.items.iter().zip(&self.roles.column_of) {
            let [u, v] = item.map(|p| copy[p as usize]);
            let row = self.darts.as_ref().map_or(u as usize, |darts| darts.dart(u.min(v), u.max(v)));
            self.sums.add(row * self.roles.columns() + column as usize, 1);
        }
    }

    /// Adds the table of one of this graph's windows, which starts at vertex `first`. A table of darts needs the
    /// window's `graph`.
    pub(crate) fn add_window(&mut self, first: u32, graph: Option<&Graph>, sums: &Sums) {
        let columns = self.roles.columns();
        let mut add_row = |to: usize, from: usize| {
            (0..columns).for_each(|column| self.sums.add_from(to * columns + column, sums, from * columns + column));
        };
        let Some((darts, graph)) = self.darts.as_ref().zip(graph) else {
            return (0..sums.len() / columns.max(1)).for_each(|v| add_row(first as usize + v, v));
        };
        for v in graph.vertices() {
            for dart in graph.darts(v).filter(|&dart| v < graph.heads[dart]) {
                add_row(darts.dart(first + v, first + graph.heads[dart]), dart);
            }
        }
    }
}
