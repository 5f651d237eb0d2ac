//! What tests hold a branch decomposition to.

use std::collections::BTreeMap;

use super::{BranchDecomposition, DecompositionNode};
use crate::graph::Graph;

/// Asserts that `decomposition` is one tree with each edge of `graph` at one leaf, and returns its width.
pub(crate) fn checked_width(graph: &Graph, decomposition: &BranchDecomposition) -> usize {
    // For each part, its boundary vertices and how many of their edges it holds.
    let mut stack: Vec<BTreeMap<u32, usize>> = Vec::new();
    let mut leaves = Vec::new();
    let mut width = 0;
    for &node in &decomposition.nodes {
        let mut part = match node {
            DecompositionNode::Edge(u, v) => {
                leaves.push([u.min(v), u.max(v)]);
                BTreeMap::from([(u, 1), (v, 1)])
            }
            DecompositionNode::Join => {
                let (second, mut first) = stack.pop().zip(stack.pop()).expect("a join needs two parts");
                second.into_iter().for_each(|(v, held)| *first.entry(v).or_default() += held);
                first
            }
        };
        part.retain(|&v, held| *held < graph.degree(v));
        width = width.max(part.len());
        stack.push(part);
    }
    let mut edges: Vec<_> = graph.edges().collect();
    edges.sort_unstable();
    leaves.sort_unstable();
    assert_eq!(leaves, edges, "the leaves must be the edges");
    assert_eq!(stack.len(), usize::from(!edges.is_empty()), "the nodes must form one tree");
    width
}
