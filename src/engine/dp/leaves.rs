//! What a host edge or vertex contributes at a leaf of the decomposition.

use super::shapes::LeafKind;
use crate::pattern::{ANY, Motif};
use crate::window::{DartIndex, Window};

/// The mark of owned vertices. Colour `c` has the mark `2 << c`.
pub(super) const OWNED: u32 = 1;
/// Stands for every label that the pattern does not name, so that they share their shapes.
const OTHER: u32 = ANY - 1;

pub(super) struct Leaves<'a> {
    motif: &'a Motif,
    window: &'a Window,
    named: [Vec<u32>; 2],
    /// Only for patterns with edge labels or a drawing.
    darts: Option<DartIndex<'a>>,
}

impl<'a> Leaves<'a> {
    pub(super) fn new(motif: &'a Motif, window: &'a Window) -> Self {
        let named = [&motif.vertex_labels, &motif.edge_labels].map(|labels| {
            let mut named: Vec<u32> = labels.iter().copied().filter(|&label| label != ANY).collect();
            named.sort_unstable();
            named.dedup();
            named
        });
        let darts = (motif.has_edge_labels() || motif.drawing.is_some()).then(|| DartIndex::new(&window.map.graph));
        Self { motif, window, named, darts }
    }

    fn label(named: &[u32], labels: &[u32], at: usize) -> u32 {
        labels.get(at).copied().filter(|label| named.contains(label)).unwrap_or(OTHER)
    }

    fn vertex_label(&self, v: u32) -> u32 {
        Self::label(&self.named[0], &self.window.vertex_labels, v as usize)
    }

    pub(super) fn vertex(&self, v: u32) -> LeafKind {
        LeafKind::Vertex { label: self.vertex_label(v) }
    }

    pub(super) fn edge(&self, u: u32, v: u32) -> LeafKind {
        let dart = self.dart(u, v);
        LeafKind::Edge {
            ends: [self.vertex_label(u), self.vertex_label(v)],
            label: dart.map_or(OTHER, |dart| Self::label(&self.named[1], &self.window.edge_labels, dart)),
            twisted: self.motif.drawing.is_some() && dart.is_some_and(|dart| self.window.map.is_twisted(dart)),
        }
    }

    pub(super) fn dart(&self, tail: u32, head: u32) -> Option<usize> {
        self.darts.as_ref().map(|darts| darts.dart(tail, head))
    }

    pub(super) fn marks(&self, v: u32) -> u32 {
        let colour = self.window.vertex_labels.get(v as usize).filter(|&&label| label < self.motif.colours);
        colour.map_or(0, |colour| 2 << colour) | if v >= self.window.owned_from { OWNED } else { 0 }
    }
}
