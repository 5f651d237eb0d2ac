//! A rooted branch decomposition, as a program for a stack machine.

use crate::graph::NONE;

/// One node of a [`BranchDecomposition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecompositionNode {
    /// A leaf: pushes the part that is this one edge.
    Edge(u32, u32),
    /// Pops two parts and pushes their union.
    Join,
}

/// One binary tree, in postfix order, whose leaves are a window's edges. It is empty if there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BranchDecomposition {
    pub(crate) nodes: Vec<DecompositionNode>,
}

/// Builds a [`BranchDecomposition`] from the leaves up. A part is an index, or `NONE` if it has no edges.
#[derive(Default)]
pub(super) struct DecompositionBuilder {
    parts: Vec<Part>,
}

struct Part {
    /// The ends of a leaf's edge, or else two parts, the larger first.
    children: [u32; 2],
    edges: u32,
}

impl DecompositionBuilder {
    pub(super) fn edge(&mut self, u: u32, v: u32) -> u32 {
        self.parts.push(Part { children: [u, v], edges: 1 });
        self.parts.len() as u32 - 1
    }

    pub(super) fn join(&mut self, a: u32, b: u32) -> u32 {
        if a == NONE || b == NONE {
            return a.min(b);
        }
        let (in_a, in_b) = (self.parts[a as usize].edges, self.parts[b as usize].edges);
        self.parts.push(Part { children: if in_a >= in_b { [a, b] } else { [b, a] }, edges: in_a + in_b });
        self.parts.len() as u32 - 1
    }

    /// Every part must have been joined into one. Larger parts run first, so the machine's stack stays logarithmic.
    pub(super) fn finish(self) -> BranchDecomposition {
        let mut nodes = vec![DecompositionNode::Join; self.parts.len()];
        let mut starts = vec![0; self.parts.len()];
        for (index, part) in self.parts.iter().enumerate().rev() {
            let [first, second] = part.children;
            let start = starts[index];
            if part.edges == 1 {
                nodes[start as usize] = DecompositionNode::Edge(first, second);
            } else {
                starts[first as usize] = start;
                starts[second as usize] = start + 2 * self.parts[first as usize].edges - 1;
            }
        }
        BranchDecomposition { nodes }
    }
}
