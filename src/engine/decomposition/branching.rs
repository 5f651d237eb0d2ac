//! A rooted branch decomposition, as a program for a stack machine.

use crate::graph::NONE;

/// One node of a [`Branching`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A leaf: pushes the part that is this one edge.
    Edge(u32, u32),
    /// Pops two parts and pushes their union.
    Join,
}

/// One binary tree, in postfix order, whose leaves are a window's edges. It is empty if there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Branching {
    pub(crate) steps: Vec<Step>,
}

/// Builds a [`Branching`] from the leaves up. A part is an index, or `NONE` if it has no edges.
#[derive(Default)]
pub(super) struct Parts {
    nodes: Vec<Node>,
}

struct Node {
    /// The ends of a leaf's edge, or else two parts, the larger first.
    children: [u32; 2],
    edges: u32,
}

impl Parts {
    pub(super) fn edge(&mut self, u: u32, v: u32) -> u32 {
        self.nodes.push(Node { children: [u, v], edges: 1 });
        self.nodes.len() as u32 - 1
    }

    pub(super) fn join(&mut self, a: u32, b: u32) -> u32 {
        if a == NONE || b == NONE {
            return a.min(b);
        }
        let (in_a, in_b) = (self.nodes[a as usize].edges, self.nodes[b as usize].edges);
        self.nodes.push(Node { children: if in_a >= in_b { [a, b] } else { [b, a] }, edges: in_a + in_b });
        self.nodes.len() as u32 - 1
    }

    /// Every part must have been joined into one. Larger parts run first, so the machine's stack stays logarithmic.
    pub(super) fn finish(self) -> Branching {
        let mut steps = vec![Step::Join; self.nodes.len()];
        let mut starts = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let [first, second] = node.children;
            let start = starts[index];
            if node.edges == 1 {
                steps[start as usize] = Step::Edge(first, second);
            } else {
                starts[first as usize] = start;
                starts[second as usize] = start + 2 * self.nodes[first as usize].edges - 1;
            }
        }
        Branching { steps }
    }
}
