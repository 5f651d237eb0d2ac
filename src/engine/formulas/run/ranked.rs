//! The order of a window's vertices: as they are if their degrees are even, and else by degree, so that hubs are highest.

use std::borrow::Cow;

use crate::engine::formulas::degrees::degree_key;
use crate::graph::Graph;

pub(super) struct Ranked<'a> {
    pub(super) graph: Cow<'a, Graph>,
    /// Empty if the numbers are the window's own.
    ranks: Vec<u32>,
}

impl<'a> Ranked<'a> {
    pub(super) fn as_it_is(graph: &'a Graph) -> Self {
        Self { graph: Cow::Borrowed(graph), ranks: Vec::new() }
    }

    pub(super) fn by_degree(graph: &Graph, most_degree: usize) -> Self {
        // For each key, the next rank and the next dart.
        let mut next = vec![[0u32; 2]; degree_key(most_degree) + 2];
        for v in graph.vertices() {
            let [vertices, darts] = &mut next[degree_key(graph.degree(v)) + 1];
            *vertices += 1;
            *darts += graph.degree(v) as u32;
        }
        (1..next.len()).for_each(|key| next[key] = [0, 1].map(|at| next[key][at] + next[key - 1][at]));
        let mut offsets = vec![graph.heads.len() as u32; graph.offsets.len()];
        let mut rank = |v: u32| {
            let [rank, dart] = &mut next[degree_key(graph.degree(v))];
            offsets[*rank as usize] = *dart;
            *dart += graph.degree(v) as u32;
            std::mem::replace(rank, *rank + 1)
        };
        let ranks: Vec<u32> = graph.vertices().map(&mut rank).collect();
        let mut heads = vec![0; graph.heads.len()];
        for (v, &rank) in (0..).zip(&ranks) {
            let row = graph.neighbours(v);
            let ranked_row = &mut heads[offsets[rank as usize] as usize..][..row.len()];
            ranked_row.iter_mut().zip(row).for_each(|(ranked, &head)| *ranked = ranks[head as usize]);
        }
        Self { graph: Cow::Owned(Graph { offsets, heads }), ranks }
    }

    /// The rank of the window's vertex `v`.
    #[inline(always)]
    pub(super) fn rank(&self, v: u32) -> u32 {
        self.ranks.get(v as usize).copied().unwrap_or(v)
    }
}
