//! A graph drawn on a surface: a rotation system with signs.

use super::{Graph, NONE};
use crate::support::bits::Bits;

/// A graph and, if `embedded`, its drawing: each row is in the cyclic order of the edges round its vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Map {
    pub(crate) graph: Graph,
    pub(crate) embedded: bool,
    /// Both darts of each edge whose ends disagree on which way is clockwise.
    pub(crate) twists: Bits,
}

impl Map {
    /// The drawing on an orientable surface that has `graph`'s rows as its rotations.
    pub(crate) fn oriented(graph: Graph) -> Self {
        Self { graph, embedded: true, twists: Bits::default() }
    }

    pub(crate) fn unembedded(graph: Graph) -> Self {
        Self { graph, embedded: false, twists: Bits::default() }
    }

    #[inline]
    pub(crate) fn is_twisted(&self, dart: usize) -> bool {
        self.twists.get(dart)
    }

    /// The opposite of each dart. Scanning the shorter row takes linear time on any fixed surface.
    pub(crate) fn twins(&self) -> Vec<u32> {
        let graph = &self.graph;
        let mut twins = vec![NONE; graph.heads.len()];
        for u in graph.vertices() {
            let degree = graph.degree(u);
            for dart in graph.darts(u) {
                if twins[dart] != NONE {
                    continue;
                }
                let row = graph.darts(graph.heads[dart]);
                if row.len() <= degree.max(16)
                    && let Some(place) = graph.heads[row.clone()].iter().position(|&head| head == u)
                {
                    twins[dart] = (row.start + place) as u32;
                    twins[row.start + place] = dart as u32;
                }
            }
        }
        twins
    }

    /// Euler's formula, in which each isolated vertex lies in a face that `faces` does not count.
    pub(crate) fn euler_genus_given(&self, faces: u64, components: u32) -> u64 {
        let graph = &self.graph;
        let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).count() as u64;
        euler_genus(graph.vertex_count(), graph.edge_count() as u64, faces + isolated, components)
    }

    pub(super) fn component_count(&self) -> u32 {
        let mut seen = Bits::default();
        let mut stack = Vec::new();
        let mut components = 0;
        for root in self.graph.vertices() {
            if seen.get(root as usize) {
                continue;
            }
            components += 1;
            stack.push(root);
            while let Some(v) = stack.pop() {
                for &w in self.graph.neighbours(v) {
                    if !seen.get(w as usize) {
                        seen.set(w as usize);
                        stack.push(w);
                    }
                }
            }
        }
        components
    }

    /// The same map with vertex `v` called `names[v]`, which must be a permutation.
    pub(crate) fn renamed(&self, names: &[u32]) -> Self {
        let mut offsets = vec![0; names.len() + 1];
        for v in self.graph.vertices() {
            offsets[names[v as usize] as usize + 1] = self.graph.degree(v) as u32;
        }
        for v in 0..names.len() {
            offsets[v + 1] += offsets[v];
        }
        let mut heads = vec![0; self.graph.heads.len()];
        let mut twists = Bits::default();
        for v in self.graph.vertices() {
            for (place, dart) in (offsets[names[v as usize] as usize] as usize..).zip(self.graph.darts(v)) {
                heads[place] = names[self.graph.heads[dart] as usize];
                if self.is_twisted(dart) {
                    twists.set(place);
                }
            }
        }
        Self { graph: Graph { offsets, heads }, embedded: self.embedded, twists }
    }
}

/// Euler's formula, summed over the components. An isolated vertex lies in a face of its own.
pub(crate) fn euler_genus(vertices: u32, edges: u64, faces: u64, components: u32) -> u64 {
    (2 * u64::from(components) + edges).saturating_sub(u64::from(vertices) + faces)
}
