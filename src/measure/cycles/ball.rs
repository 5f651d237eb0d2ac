//! A breadth-first tree around one root, in time proportional to its own size.

use crate::graph::{Graph, NONE};

#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) vertex: u32,
    pub(super) depth: u32,
    /// The parent's slot.
    pub(super) parent: u32,
    /// The dart from the parent.
    pub(super) dart: u32,
    /// The slot of the ancestor at depth 1.
    pub(super) branch: u32,
}

pub(super) struct Ball {
    /// In breadth-first order. A vertex's place here is its slot.
    pub(super) visits: Vec<Visit>,
    slots: Vec<u32>,
}

impl Ball {
    pub(super) fn new(graph: &Graph) -> Self {
        Self { visits: Vec::new(), slots: vec![NONE; graph.vertex_count() as usize] }
    }

    pub(super) fn restart(&mut self, root: u32) {
        for visit in self.visits.drain(..) {
            self.slots[visit.vertex as usize] = NONE;
        }
        self.slots[root as usize] = 0;
        self.visits.push(Visit { vertex: root, depth: 0, parent: NONE, dart: NONE, branch: 0 });
    }

    #[inline]
    pub(super) fn slot(&self, v: u32) -> Option<usize> {
        let slot = self.slots[v as usize];
        (slot != NONE).then_some(slot as usize)
    }

    #[inline]
    pub(super) fn add(&mut self, vertex: u32, parent: usize, dart: usize) {
        let slot = self.visits.len() as u32;
        let above = self.visits[parent];
        let branch = if parent == 0 { slot } else { above.branch };
        self.slots[vertex as usize] = slot;
        self.visits.push(Visit { vertex, depth: above.depth + 1, parent: parent as u32, dart: dart as u32, branch });
    }

    /// Becomes the ball of this radius among the `kept` vertices.
    pub(super) fn grow(&mut self, graph: &Graph, root: u32, radius: usize, kept: impl Fn(u32) -> bool) {
        self.restart(root);
        let mut next = 0;
        while let Some(&visit) = self.visits.get(next).filter(|visit| (visit.depth as usize) < radius) {
            for dart in graph.darts(visit.vertex) {
                let head = graph.heads[dart];
                if self.slot(head).is_none() && kept(head) {
                    self.add(head, next, dart);
                }
            }
            next += 1;
        }
    }

    /// The visits from `slot` up to the root, without the root.
    pub(super) fn ancestry(&self, mut slot: usize) -> impl Iterator<Item = Visit> + Clone {
        std::iter::from_fn(move || {
            let visit = self.visits[slot];
            (slot != 0).then(|| {
                slot = visit.parent as usize;
                visit
            })
        })
    }

    /// The deepest vertex with more than half of the tree below it.
    pub(super) fn centroid(&self) -> u32 {
        let mut below = vec![1; self.visits.len()];
        for (slot, visit) in self.visits.iter().enumerate().skip(1).rev() {
            if 2 * below[slot] > self.visits.len() {
                return visit.vertex;
            }
            below[visit.parent as usize] += below[slot];
        }
        self.visits[0].vertex
    }
}
