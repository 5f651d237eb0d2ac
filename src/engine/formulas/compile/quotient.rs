//! A pattern with some of its vertices identified.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::pattern::{ANY, Motif};
use crate::support::bits::{first, members};

/// The most vertices in a pattern, over all its components.
pub(crate) const MAX_VERTICES: usize = 16;

/// Some of a quotient's vertices, as bits.
pub(super) type Set = u32;

/// A small labelled graph. Entries past its size are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Quotient {
    pub(super) size: usize,
    pub(super) rows: [Set; MAX_VERTICES],
    pub(super) vertex_labels: [u32; MAX_VERTICES],
    /// The ends and the label of each edge that has one; sorted.
    pub(super) edge_labels: Vec<(Set, u32)>,
    /// The vertices whose images must all differ.
    pub(super) distinct: Set,
    /// The vertex, or the two ends of the edge, by whose image maps are tallied; or none.
    pub(super) root: Set,
}

impl Quotient {
    /// The motifs side by side, with all images distinct.
    pub(super) fn of<'a>(motifs: impl IntoIterator<Item = &'a Motif>) -> Self {
        let mut all = Self::default();
        for Motif { graph, vertex_labels, edge_labels, .. } in motifs {
            for v in graph.vertices() {
                let tail = all.size + v as usize;
                all.vertex_labels[tail] = vertex_labels[v as usize];
                for dart in graph.darts(v) {
                    let head = all.size + graph.heads[dart] as usize;
                    all.rows[tail] |= 1 << head;
                    if tail < head && edge_labels[dart] != ANY {
                        all.edge_labels.push((1 << tail | 1 << head, edge_labels[dart]));
                    }
                }
            }
            all.size += graph.vertex_count() as usize;
        }
        all.edge_labels.sort_unstable();
        Self { distinct: all.vertices(), ..all }
    }

    pub(super) fn vertices(&self) -> Set {
        first(self.size) as Set
    }

    /// The vertices next to any of `set`.
    pub(super) fn around(&self, set: Set) -> Set {
        members(set).fold(0, |all, v| all | self.rows[v])
    }

    pub(super) fn is_clique(&self, set: Set) -> bool {
        members(set).all(|v| set & !self.rows[v] == 1 << v)
    }

    /// The components of the subgraph on `set`.
    pub(super) fn components(&self, mut set: Set) -> impl Iterator<Item = Set> {
        std::iter::from_fn(move || {
            let mut layer = 1 << members(set).next()?;
            let before = set;
            while layer != 0 {
                set &= !layer;
                layer = self.around(layer) & set;
            }
            Some(before & !set)
        })
    }

    /// With `v` and `into`, which are not adjacent, as one vertex. `None` if their labels clash.
    pub(super) fn identified(&self, v: usize, into: usize) -> Option<Self> {
        let moved = |u: usize| if u == v { into } else { u };
        self.renamed(self.vertices(), |u| moved(u) - usize::from(moved(u) > v))
    }

    /// The subgraph on `kept`, with vertex `v` called `name(v)`. Vertices that get one name become one.
    pub(super) fn renamed(&self, kept: Set, name: impl Fn(usize) -> usize) -> Option<Self> {
        let rename = |set: Set| members(set & kept).fold(0, |all: Set, v| all | 1 << name(v));
        let size = rename(kept).count_ones() as usize;
        let mut renamed = Self { size, distinct: rename(self.distinct), root: rename(self.root), ..Self::default() };
        renamed.vertex_labels[..size].fill(ANY);
        for v in members(kept) {
            renamed.rows[name(v)] |= rename(self.rows[v]);
            match (&mut renamed.vertex_labels[name(v)], self.vertex_labels[v]) {
                (label @ &mut ANY, own) => *label = own,
                (label, own) if own != ANY && own != *label => return None,
                _ => {}
            }
        }
        let labelled = self.edge_labels.iter().filter(|(ends, _)| ends & !kept == 0);
        renamed.edge_labels = labelled.map(|&(ends, label)| (rename(ends), label)).collect();
        renamed.edge_labels.sort_unstable();
        renamed.edge_labels.dedup();
        renamed.edge_labels.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(renamed)
    }

    /// The subgraph on `kept`, renumbered so that isomorphic ones nearly always come out equal. Where they do not, a
    /// count is made twice, and is still right.
    pub(super) fn normalised(&self, kept: Set) -> Self {
        let mix = |value: u64| {
            let hashed = FxBuildHasher.hash_one(value);
            (hashed ^ hashed >> 31).wrapping_mul(hashed | 1)
        };
        let mut colours = [0; MAX_VERTICES];
        for v in members(kept) {
            let marks = (self.distinct >> v & 1) + 2 * (self.root >> v & 1);
            colours[v] = mix(u64::from(self.vertex_labels[v]) << 3 | u64::from(marks + 1));
        }
        let mut order: Vec<usize> = members(kept).collect();
        let mut cells = 0;
        // Colour refinement. Whenever that is stable, one vertex of the first tie gets a colour of its own.
        for _ in 0..2 * order.len() {
            let old = colours;
            for &v in &order {
                colours[v] = members(self.rows[v] & kept).fold(mix(old[v]), |sum, u| sum.wrapping_add(old[u]));
                for &(ends, label) in self.edge_labels.iter().filter(|(ends, _)| ends >> v & 1 == 1) {
                    let other = (ends & !(1 << v)).ilog2() as usize;
                    colours[v] = colours[v].wrapping_add(mix(old[other] ^ u64::from(label)));
                }
                colours[v] = mix(colours[v]);
            }
            order.sort_unstable_by_key(|&v| colours[v]);
            let mut ties = order.windows(2).filter(|pair| colours[pair[0]] == colours[pair[1]]);
            let Some(tied) = ties.next().map(|pair| pair[0]) else { break };
            let refined = order.len() - 1 - ties.count();
            if refined == std::mem::replace(&mut cells, refined) {
                colours[tied] = mix(!colours[tied]);
            }
        }
        let mut names = [0; MAX_VERTICES];
        order.iter().enumerate().for_each(|(name, &v)| names[v] = name);
        self.renamed(kept, |v| names[v]).expect("labels clash only where vertices become one")
    }
}
