//! A branch decomposition laid out for the DP.
//!
//! Each vertex keeps one bit for as long as it is on a boundary, so that joins never renumber a set.

use crate::engine::decomposition::{BranchDecomposition, DecompositionNode, Sharing};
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
        sharing: Sharing,
    ) -> Option<Self> {
        // The unit leaf comes first, and is joined last to the decomposition, if that has an edge.
        let tree = &decomposition.nodes;
        let op = |at: usize| match at.checked_sub(1).map(|place| tree.get(place)) {
            None => Op::Unit,
            Some(Some(&DecompositionNode::Edge(u, v))) => Op::Edge(u, v),
            Some(_) => JOIN,
        };
        let mut nodes = sharing.tabulate(tree.len() + 1 + usize::from(!tree.is_empty()), |at| Node::unplaced(op(at)));
        if let Some(may_be_isolated) = may_be_isolated {
            nodes = with_vertex_leaves(&mut nodes, vertices, may_be_isolated);
        }
        let links = link(&mut nodes, vertices);
        let width = assign_bits(&mut nodes, links)?;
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
    let forgotten = link(nodes, vertices).forgotten;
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

/// Where the vertices lie in the tree. Node 0 is the unit leaf, so 0 can stand for no leaf at all.
struct Links {
    /// (join, vertex that it forgets), in order.
    forgotten: Vec<(u32, u32)>,
    /// Each vertex's last leaf.
    latest: Vec<u32>,
    /// For each vertex of each leaf in turn, its leaf before. That tells which subtrees a vertex reaches into.
    earlier: Vec<u32>,
}

/// Fills in each join's children.
fn link(nodes: &mut [Node], vertices: u32) -> Links {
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
    let mut earlier = Vec::with_capacity(nodes.len() + 1);
    for (at, node) in (0..).zip(nodes.iter()) {
        for v in node.op.vertices() {
            let range = &mut ranges[v as usize];
            earlier.push(range.last);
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
    Links { forgotten, latest: ranges.iter().map(|range| range.last).collect(), earlier }
}

/// Walks down from the root, giving each vertex the lowest bit that is free where it is forgotten.
fn assign_bits(nodes: &mut [Node], Links { mut forgotten, mut latest, mut earlier }: Links) -> Option<u32> {
    let mut bits = vec![0u8; latest.len()];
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
