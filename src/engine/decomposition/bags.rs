//! An elimination order, and the branch decomposition that follows from it.
//!
//! A step's parent is the first later step that eliminates a member of its bag. The edges of its subtree give the
//! length of its part in postfix order, so parts are laid out from the root down, and distinct subtrees side by side.

use super::sharing::Sharing;
use super::{BranchDecomposition, DecompositionNode};
use crate::graph::{Graph, NONE};

/// For each step, the vertex that it eliminated and that vertex's neighbours at the time. Those that it had from the
/// start come first.
#[derive(Default)]
pub(super) struct Bags {
    pub(super) order: Vec<u32>,
    pub(super) members: Vec<u32>,
    pub(super) ends: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Step {
    vertex: u32,
    bag_start: usize,
    bag_len: u8,
    /// So many of the bag's first members are neighbours in the graph itself.
    own_edges: u8,
    /// Of the whole subtree.
    edges: u32,
    first_child: u32,
    /// The parent, until the steps are linked.
    next_sibling: u32,
}

/// A step, and the nodes of its subtree, which are all joins so far.
type Unplaced<'a> = (u32, &'a mut [DecompositionNode]);

struct EliminationTree {
    steps: Vec<Step>,
    members: Vec<u32>,
    /// Those with an edge.
    roots: Vec<u32>,
}

impl Bags {
    pub(super) fn into_decomposition(self, graph: &Graph, sharing: Sharing) -> BranchDecomposition {
        let tree = self.into_tree(graph, sharing);
        let mut nodes = sharing.tabulate(node_count(graph.edge_count()), |_| DecompositionNode::Join);
        let mut large = Vec::new();
        let mut unfilled = &mut nodes[..];
        for &root in tree.roots.iter().rev() {
            large.push((root, split_last_part(&mut unfilled, tree.steps[root as usize].edges as usize)));
        }
        let mut small = Vec::new();
        let mut children = Vec::new();
        while let Some(subtree) = large.pop() {
            if subtree.1.len() > sharing.run {
                tree.place(subtree, &mut children, &mut large)
            } else {
                small.push(subtree)
            }
        }
        sharing.map(small, Default::default, |(children, pending): &mut (Vec<u32>, Vec<Unplaced>), subtree| {
            pending.push(subtree);
            while let Some(subtree) = pending.pop() {
                tree.place(subtree, children, pending);
            }
        });
        BranchDecomposition { nodes }
    }

    fn into_tree(self, graph: &Graph, sharing: Sharing) -> EliminationTree {
        let Self { order, members, ends } = self;
        let mut ranks = vec![0; order.len()];
        (0..).zip(&order).for_each(|(step, &v)| ranks[v as usize] = step);
        let mut steps = sharing.tabulate(order.len(), |step| {
            let vertex = order[step];
            let bag_start = step.checked_sub(1).map_or(0, |before| ends[before]);
            let bag = &members[bag_start..ends[step]];
            let edges = graph.neighbours(vertex).iter().filter(|&&u| ranks[u as usize] as usize > step).count() as u32;
            let next_sibling = bag.iter().map(|&u| ranks[u as usize]).min().unwrap_or(NONE);
            let bag_len = bag.len() as u8;
            Step { vertex, bag_start, bag_len, own_edges: edges as u8, edges, first_child: NONE, next_sibling }
        });
        let mut roots = Vec::new();
        for step in 0..steps.len() {
            let Step { edges, next_sibling: parent, .. } = steps[step];
            match steps.get_mut(parent as usize) {
                Some(parent) => {
                    parent.edges += edges;
                    steps[step].next_sibling = std::mem::replace(&mut parent.first_child, step as u32);
                }
                None => roots.extend((edges > 0).then_some(step as u32)),
            }
        }
        EliminationTree { steps, members, roots }
    }
}

impl EliminationTree {
    fn bag(&self, step: u32) -> &[u32] {
        let Step { bag_start, bag_len, .. } = self.steps[step as usize];
        &self.members[bag_start..][..bag_len.into()]
    }

    /// Lays out one step's own edges, and leaves its children `pending`. An edge is joined to the narrowest child that
    /// has both its ends. The edges that have none make one part, to which the children are joined, the narrowest first.
    fn place<'a>(&self, (step, mut nodes): Unplaced<'a>, children: &mut Vec<u32>, pending: &mut Vec<Unplaced<'a>>) {
        let Step { vertex, own_edges, first_child, .. } = self.steps[step as usize];
        children.clear();
        let mut child = first_child;
        while child != NONE {
            children.push(child);
            child = self.steps[child as usize].next_sibling;
        }
        children.sort_unstable_by_key(|&child| (self.steps[child as usize].bag_len, child));
        let heads = &self.bag(step)[..own_edges.into()];
        let mut holders = [NONE; 64];
        for (holder, head) in holders.iter_mut().zip(heads) {
            *holder = children.iter().copied().find(|&child| self.bag(child).contains(head)).unwrap_or(NONE);
        }
        let held_by = |child: u32| heads.iter().zip(&holders).filter(move |&(_, &holder)| holder == child);
        for &child in children.iter().rev() {
            let edges = self.steps[child as usize].edges as usize;
            let part = split_last_part(&mut nodes, edges + held_by(child).count());
            let (subtree, leaves) = part.split_at_mut(node_count(edges));
            for (leaf, (&head, _)) in leaves.iter_mut().step_by(2).zip(held_by(child)) {
                *leaf = DecompositionNode::Edge(vertex, head);
            }
            pending.push((child, subtree));
        }
        for (earlier_edges, (&head, _)) in held_by(NONE).enumerate() {
            nodes[node_count(earlier_edges)] = DecompositionNode::Edge(vertex, head);
        }
    }
}

fn node_count(edges: usize) -> usize {
    (2 * edges).saturating_sub(1)
}

/// Takes from a tree's `nodes` those of the part with so many `edges` that is joined last, and drops that join. The
/// larger side runs first, so the machine's stack stays logarithmic.
fn split_last_part<'a>(nodes: &mut &'a mut [DecompositionNode], edges: usize) -> &'a mut [DecompositionNode] {
    let whole = std::mem::take(nodes);
    let part_len = node_count(edges);
    if part_len == whole.len() {
        return whole;
    }
    let rest_len = whole.len() - part_len - 1;
    let (larger, smaller) = whole[..part_len + rest_len].split_at_mut(part_len.max(rest_len));
    let (rest, part) = if rest_len >= part_len { (larger, smaller) } else { (smaller, larger) };
    *nodes = rest;
    part
}
