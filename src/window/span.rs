//! Which layers a window has, and how a host is cut into windows.

use std::ops::Range;

use crate::store::Store;

/// The layers `start..end`, of which `start..owned` overlap earlier windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) owned: usize,
    pub(crate) end: usize,
}

/// A thick window owns at least this many times its overlap, so that little is done twice.
const OWNED_PER_OVERLAP: u64 = 10;

impl Span {
    /// Owns `layers`, and reaches back far enough for any copy that ends in them.
    pub(crate) fn owning(layers: Range<usize>, reach: usize) -> Self {
        Self { start: layers.start.saturating_sub(reach), owned: layers.start, end: layers.end }
    }

    pub(crate) fn whole(store: &Store) -> Self {
        Self::owning(0..store.layer_starts().len() - 1, 0)
    }

    pub(crate) fn vertices(self, store: &Store) -> Range<u32> {
        store.layer_starts()[self.start]..store.layer_starts()[self.end]
    }

    pub(crate) fn owned_vertices(self, store: &Store) -> Range<u32> {
        store.layer_starts()[self.owned]..store.layer_starts()[self.end]
    }

    /// Cuts the owned layers into windows that own `stride` layers each.
    pub(crate) fn by_layers(self, stride: usize, reach: usize) -> Vec<Self> {
        let starts = (self.owned..self.end).step_by(stride);
        starts.map(|from| Self::owning(from..from.saturating_add(stride).min(self.end), reach)).collect()
    }

    /// Cuts the owned layers into windows that own about `least` vertices, and more where the overlap is large:
    /// a host with few layers stays whole. Windows stay within `most` vertices unless a single layer forces more.
    pub(crate) fn by_vertices(self, store: &Store, least: u64, most: u64, reach: usize) -> Vec<Self> {
        let between = |from: usize, to: usize| u64::from(store.layer_starts()[to] - store.layer_starts()[from]);
        let overlap = |owned: usize| between(owned.saturating_sub(reach), owned);
        let (mut spans, mut from) = (Vec::new(), self.owned);
        for to in self.owned + 1..self.end {
            let enough = between(from, to) >= least.max(OWNED_PER_OVERLAP * overlap(from));
            let worth_a_rest = between(to, self.end) >= (least / 4).max(OWNED_PER_OVERLAP * overlap(to));
            if (enough && worth_a_rest) || overlap(from) + between(from, to + 1) > most {
                spans.push(Self::owning(from..to, reach));
                from = to;
            }
        }
        spans.extend((from < self.end).then(|| Self::owning(from..self.end, reach)));
        spans
    }
}
