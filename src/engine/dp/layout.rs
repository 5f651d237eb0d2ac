//! A branch decomposition laid out for the DP.
//!
//! Each vertex keeps one bit for as long as it is on a boundary, so that joins never renumber a set.

use crate::engine::decomposition::{BranchDecomposition, DecompositionNode};
use crate::graph::NONE;

#[derive(Clone, Copy)]
pub(super) enum Op {
    /// The end with the lower bit comes first.
    Edge(u32, u32),
    /// The chance for a vertex to be an isolated vertex of the copy.
    Vertex(u32),
    Unit,
    /// The right child is the node before this one.
    Join {
        left: u32,
        start: u32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) op: Op,
    /// A leaf's vertices all count as its boundary: the join above forgets those with no other edge.
    pub(super) boundary: u64,
}

/// Nodes in postfix order. The last is the root, whose boundary is empty.
pub(super) struct Layout {
    pub(super) nodes: Vec<Node>,
    /// The most vertices at one join.
    pub(super) width: u32,
}

impl Op {
    fn vertices(self) -> impl Iterator<Item = u32> {
        match self {
            Self::Edge(u, v) => [u, v],
            Self::Vertex(v) => [v, NONE],
            Self::Unit | Self::Join { .. } => [NONE; 2],
        }
        .into_iter()
        .filter(|&v| v != NONE)
    }
}

const JOIN: Op = Op::Join { left: 0, start: 0 };

impl Layout {
    /// `may_be_isolated` tells which vertices may be isolated vertices of a copy. `None` if a join has over
    /// 64 vertices.
    pub(super) fn new(
        decomposition: &BranchDecomposition,
        vertices: u32,
        may_be_isolated: Option<&dyn Fn(u32) -> bool>,
    ) -> Option<Self> {
        let ops = decomposition.nodes.iter().map(|node| match *node {
            DecompositionNode::Edge(u, v) => Op::Edge(u, v),
            DecompositionNode::Join => JOIN,
        });
        let last = (!decomposition.nodes.is_empty()).then_some(JOIN);
        let mut nodes: Vec<Node> = [Op::Unit].into_iter().chain(ops).chain(last).map(Node::unplaced).collect();
        if let Some(may_be_isolated) = may_be_isolated {
            nodes = with_vertex_leaves(&mut nodes, vertices, may_be_isolated);
        }
        let forgotten = link(&mut nodes, vertices);
        let width = assign_bits(&mut nodes, vertices, forgotten)?;
        Some(Self { nodes, width })
    }

    /// The first node of the subtree that ends at `node`.
    pub(super) fn start(&self, node: usize) -> usize {
        start(&self.nodes, node)
    }
}

impl Node {
    fn unplaced(op: Op) -> Self {
        Self { op, boundary: 0 }
    }
}

fn start(nodes: &[Node], node: usize) -> usize {
    match nodes[node].op {
        Op::Join { start, .. } => start as usize,
        _ => node,
    }
}

/// Adds a leaf for each vertex that may be isolated, just before it is forgotten, where that doubles the fewest tables.
fn with_vertex_leaves(nodes: &mut [Node], vertices: u32, may_be_isolated: &dyn Fn(u32) -> bool) -> Vec<Node> {
    let forgotten = link(nodes, vertices);
    let mut has_edge = vec![false; vertices as usize];
    forgotten.iter().for_each(|&(_, v)| has_edge[v as usize] = true);
    let isolated = (0..vertices).filter(|&v| !has_edge[v as usize]).map(|v| (nodes.len() as u32 - 1, v));
    let mut candidates = forgotten.into_iter().chain(isolated).filter(|&(_, v)| may_be_isolated(v)).peekable();
    let mut expanded = Vec::with_capacity(nodes.len() + 2 * vertices as usize);
    for (at, &node) in (0..).zip(nodes.iter()) {
        expanded.push(node);
        while let Some((_, v)) = candidates.next_if(|&(join, _)| join == at) {
            expanded.extend([Op::Vertex(v), JOIN].map(Node::unplaced));
        }
    }
    expanded
}

/// Fills in each join's children, and returns (join, vertex that it forgets) in order.
fn link(nodes: &mut [Node], vertices: u32) -> Vec<(u32, u32)> {
    #[derive(Clone, Copy)]
    struct LeafRange {
        first: u32,
        last: u32,
        next_waiting: u32,
    }
    struct Subtree {
        start: u32,
        root: u32,
        /// The vertices whose leaves are all here or above on the stack, linked through `next_waiting`.
        waiting: u32,
    }
    let mut ranges = vec![LeafRange { first: NONE, last: 0, next_waiting: NONE }; vertices as usize];
    for (at, node) in (0..).zip(nodes.iter()) {
        for v in node.op.vertices() {
            let range = &mut ranges[v as usize];
            (range.first, range.last) = (range.first.min(at), at);
        }
    }
    let mut forgotten = Vec::with_capacity(vertices as usize);
    let mut stack: Vec<Subtree> = Vec::new();
    for (at, node) in (0..).zip(nodes) {
        if let (Op::Join { .. }, [.., left, right]) = (node.op, &mut stack[..]) {
            for mut v in [left.waiting, right.waiting] {
                while v != NONE {
                    forgotten.push((at, v));
                    v = ranges[v as usize].next_waiting;
                }
            }
            node.op = Op::Join { left: left.root, start: left.start };
            left.root = at;
            left.waiting = NONE;
            stack.pop();
            continue;
        }
        stack.push(Subtree { start: at, root: at, waiting: NONE });
        for v in node.op.vertices() {
            let range = &mut ranges[v as usize];
            if range.last == at {
                let holder = stack.partition_point(|subtree| subtree.start <= range.first) - 1;
                range.next_waiting = std::mem::replace(&mut stack[holder].waiting, v);
            }
        }
    }
    forgotten
}

/// Walks down from the root, giving each vertex the lowest bit that is free where it is forgotten.
fn assign_bits(nodes: &mut [Node], vertices: u32, mut forgotten: Vec<(u32, u32)>) -> Option<u32> {
    // Linking each leaf to the previous one of each of its vertices tells which subtrees a vertex reaches into.
    let mut latest = vec![0u32; vertices as usize];
    let mut earlier = Vec::with_capacity(nodes.len() + 1);
    for (at, node) in (0..).zip(nodes.iter()) {
        node.op.vertices().for_each(|v| earlier.push(std::mem::replace(&mut latest[v as usize], at)));
    }
    let mut bits = vec![0u8; vertices as usize];
    // One list of the parent's vertices for each node that is still to be visited.
    let mut lists = Vec::<u32>::new();
    let mut list_starts = vec![0];
    let mut width = 0;
    for at in (0..nodes.len()).rev() {
        let from = list_starts.pop()?;
        if !matches!(nodes[at].op, Op::Join { .. }) {
            lists.truncate(from);
            let node = &mut nodes[at];
            let own = earlier.len() - node.op.vertices().count();
            for (v, previous) in node.op.vertices().zip(earlier.drain(own..)) {
                latest[v as usize] = previous;
                node.boundary |= 1 << bits[v as usize];
            }
            if let Op::Edge(u, v) = node.op
                && bits[u as usize] > bits[v as usize]
            {
                node.op = Op::Edge(v, u);
            }
            continue;
        }
        // Node 0 is the unit leaf, so 0 can stand for no leaf at all.
        let first_leaf = start(nodes, at).max(1) as u32;
        let mut kept = from;
        let mut taken = 0u64;
        for index in from..lists.len() {
            let v = lists[index];
            let inside = latest[v as usize] >= first_leaf;
            lists[kept] = v;
            kept += usize::from(inside);
            taken |= u64::from(inside) << bits[v as usize];
        }
        lists.truncate(kept);
        nodes[at].boundary = taken;
        while let Some((_, v)) = forgotten.pop_if(|(join, _)| *join == at as u32) {
            bits[v as usize] = taken.trailing_ones() as u8;
            taken |= 1u64.checked_shl(taken.trailing_ones())?;
            lists.push(v);
        }
        width = width.max(taken.count_ones());
        list_starts.extend([from, lists.len()]);
        lists.extend_from_within(from..);
    }
    Some(width)
}
