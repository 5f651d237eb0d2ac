//! Which layers a window has, and how a host is cut into windows.

use std::ops::Range;

use crate::store::Store;

/// The layers `start..end`, of which `start..first_owned` overlap earlier windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) first_owned: usize,
    pub(crate) end: usize,
}

/// A thick window owns at least this many times its overlap, so that little is done twice.
const OWNED_PER_OVERLAP: u64 = 10;

impl Span {
    /// These layers as a host of their own, with no overlap.
    pub(crate) fn alone(layers: Range<usize>) -> Self {
        Self { start: layers.start, first_owned: layers.start, end: layers.end }
    }

    /// The span that owns `layers`, and has `overlap` layers before them where this span has.
    fn owning(self, layers: Range<usize>, overlap: usize) -> Self {
        Self { start: layers.start.saturating_sub(overlap).max(self.start), ..Self::alone(layers) }
    }

    pub(crate) fn whole(store: &Store) -> Self {
        Self::alone(0..store.layer_starts().len() - 1)
    }

    pub(crate) fn vertices(self, store: &Store) -> Range<u32> {
        store.layer_starts()[self.start]..store.layer_starts()[self.end]
    }

    pub(crate) fn owned_vertices(self, store: &Store) -> Range<u32> {
        store.layer_starts()[self.first_owned]..store.layer_starts()[self.end]
    }

    /// Cuts the owned layers into windows that own `stride` layers each.
    pub(crate) fn by_layers(self, stride: usize, overlap: usize) -> Vec<Self> {
        let starts = (self.first_owned..self.end).step_by(stride);
        starts.map(|from| self.owning(from..from.saturating_add(stride).min(self.end), overlap)).collect()
    }

    /// Cuts the owned layers into windows that own about `least` vertices, and more where the overlap is large:
    /// a host with few layers stays whole. Windows stay within `most` vertices unless a single layer forces more.
    pub(crate) fn by_vertices(self, store: &Store, least: u64, most: u64, overlap: usize) -> Vec<Self> {
        let between = |from: usize, to: usize| u64::from(store.layer_starts()[to] - store.layer_starts()[from]);
        let shared = |owned: usize| between(owned.saturating_sub(overlap), owned);
        let mut spans = Vec::new();
        let mut from = self.first_owned;
        for to in self.first_owned + 1..self.end {
            let enough = between(from, to) >= least.max(OWNED_PER_OVERLAP * shared(from));
            let worth_a_rest = between(to, self.end) >= (least / 4).max(OWNED_PER_OVERLAP * shared(to));
            if (enough && worth_a_rest) || shared(from) + between(from, to + 1) > most {
                spans.push(self.owning(from..to, overlap));
                from = to;
            }
        }
        spans.extend((from < self.end).then(|| self.owning(from..self.end, overlap)));
        spans
    }
}
