//! Folds a block's chains, and the parallel edges that this makes, into single edges.
//!
//! The edges that are left form the core. Each stands for a bundle: a two-terminal series-parallel subgraph.

use std::collections::BTreeMap;

use super::blocks::Block;

/// How two parts of a bundle, each with two terminals, make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Composition {
    Series,
    Parallel,
}

/// One of a block's edges, and the compositions that follow it when its bundle is written in postfix.
#[derive(Clone, Debug)]
pub(super) struct BundleEdge {
    pub(super) edge: usize,
    pub(super) compositions: Vec<Composition>,
}

/// A block with no vertex of degree 2 left. A series-parallel block ends as one edge.
pub(super) struct Folding {
    /// The core's edges, in the block's numbers, and the part that each stands for.
    pub(super) core: BTreeMap<[u32; 2], usize>,
    /// Parts below `edge_count` are edges, and these are the rest.
    composed: Vec<(Composition, [usize; 2])>,
    edge_count: usize,
    sizes: Vec<usize>,
}

impl Folding {
    pub(super) fn new(block: &Block) -> Self {
        let edge_count = block.edges.len();
        let mut folding = Self { core: BTreeMap::new(), composed: Vec::new(), edge_count, sizes: vec![1; edge_count] };
        let mut rows = vec![BTreeMap::new(); block.vertices.len()];
        for (part, &[u, v]) in block.edges.iter().enumerate() {
            rows[u as usize].insert(v, part);
            rows[v as usize].insert(u, part);
        }
        // Going on from the last fold makes one part grow along a chain, so its edges come in a narrow order.
        let mut pending: Vec<u32> = (0..rows.len() as u32).rev().collect();
        while let Some(middle) = pending.pop() {
            if rows[middle as usize].len() != 2 {
                continue;
            }
            let sides: Vec<_> = std::mem::take(&mut rows[middle as usize]).into_iter().collect();
            let [(u, first), (v, second)] = [sides[0], sides[1]];
            let mut part = folding.compose(Composition::Series, [first, second]);
            if let Some(&beside) = rows[u as usize].get(&v) {
                part = folding.compose(Composition::Parallel, [part, beside]);
            }
            for (end, other) in [(u, v), (v, u)] {
                rows[end as usize].remove(&middle);
                rows[end as usize].insert(other, part);
                pending.push(end);
            }
        }
        for (u, row) in (0..).zip(&rows) {
            folding.core.extend(row.range(u..).map(|(&v, &part)| ([u, v], part)));
        }
        folding
    }

    fn compose(&mut self, composition: Composition, mut parts: [usize; 2]) -> usize {
        parts.sort_by_key(|&part| std::cmp::Reverse(self.sizes[part]));
        self.composed.push((composition, parts));
        self.sizes.push(self.sizes[parts[0]] + self.sizes[parts[1]]);
        self.sizes.len() - 1
    }

    /// The edges that a core edge stands for. Larger parts come first, so few are unfinished at any time.
    pub(super) fn bundle(&self, [u, v]: [u32; 2]) -> Vec<BundleEdge> {
        let mut edges: Vec<BundleEdge> = Vec::new();
        let mut pending = vec![(self.core[&[u.min(v), u.max(v)]], false)];
        while let Some((part, is_written)) = pending.pop() {
            match (part.checked_sub(self.edge_count).map(|index| self.composed[index]), edges.last_mut()) {
                (None, _) => edges.push(BundleEdge { edge: part, compositions: Vec::new() }),
                (Some((composition, _)), Some(last)) if is_written => last.compositions.push(composition),
                (Some((_, [first, second])), _) => pending.extend([(part, true), (second, false), (first, false)]),
            }
        }
        edges
    }
}
