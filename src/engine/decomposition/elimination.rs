//! A branch decomposition from greedy minimum-degree elimination. It needs no embedding.

use super::BranchDecomposition;
use super::branch_decomposition::DecompositionBuilder;
use super::minimum_degree::{MinimumDegree, Ties};
use crate::graph::{Graph, NONE};

/// Decomposes `graph`, unless that would take a join of more than `widest` vertices, which is at most 64.
pub(crate) fn eliminate(graph: &Graph, widest: usize) -> Option<BranchDecomposition> {
    // The oldest first, so that each round takes scattered vertices and the tree stays shallow.
    let mut elimination = MinimumDegree::new(graph, widest, Ties::OldestFirst);
    let mut bags = Bags::default();
    for _ in graph.vertices() {
        let (v, neighbours) = elimination.eliminate_next()?;
        bags.order.push(v);
        bags.members.extend_from_slice(neighbours);
        bags.ends.push(bags.members.len());
    }
    Some(bags.into_decomposition(graph, &elimination.into_ranks()))
}

/// For each step, the vertex that it eliminated and that vertex's neighbours at the time.
#[derive(Default)]
struct Bags {
    order: Vec<u32>,
    members: Vec<u32>,
    ends: Vec<usize>,
}

impl Bags {
    fn bag(&self, step: usize) -> &[u32] {
        &self.members[step.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[step]]
    }

    /// Each step joins its vertex's remaining edges with the parts that wait for that vertex, the narrowest first.
    fn into_decomposition(self, graph: &Graph, rank: &[u32]) -> BranchDecomposition {
        let mut parts = DecompositionBuilder::default();
        let steps = self.order.len();
        let mut part_of = vec![NONE; steps];
        let mut first_child = vec![NONE; steps];
        let mut next_sibling = vec![NONE; steps];
        let mut whole = NONE;
        let mut children = Vec::new();
        for (step, &v) in self.order.iter().enumerate() {
            children.clear();
            let mut child = first_child[step];
            while child != NONE {
                children.push(child as usize);
                child = next_sibling[child as usize];
            }
            children.sort_unstable_by_key(|&child| (self.bag(child).len(), child));
            let mut part = NONE;
            for &u in graph.neighbours(v).iter().filter(|&&u| rank[u as usize] as usize > step) {
                let edge = parts.edge(v, u);
                let target = match children.iter().find(|&&child| self.bag(child).contains(&u)) {
                    Some(&child) => &mut part_of[child],
                    None => &mut part,
                };
                *target = parts.join(*target, edge);
            }
            part_of[step] = children.iter().fold(part, |part, &child| parts.join(part, part_of[child]));
            match self.bag(step).iter().map(|&u| rank[u as usize] as usize).min() {
                Some(parent) => next_sibling[step] = std::mem::replace(&mut first_child[parent], step as u32),
                None => whole = parts.join(whole, part_of[step]),
            }
        }
        parts.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::decomposition::check::checked_width;
    use crate::engine::testing::{random_host, seeded};
    use crate::graph::Map;
    use crate::input::generate::{Generator, HostKind};
    use crate::support::Control;

    #[test]
    fn gives_branch_decompositions() {
        for seed in 0..200 {
            let graph = Map::from_raw(&random_host(&mut seeded(seed), 60), &Control::new()).unwrap().graph;
            assert!(checked_width(&graph, &eliminate(&graph, 64).unwrap()) <= 30, "seed {seed}");
        }
    }

    #[test]
    fn hosts_full_of_hubs_stay_narrow() {
        for (kind, widest) in [(HostKind::Apollonian, 4), (HostKind::Bipyramid, 5)] {
            let graph = Map::from_raw(&Generator::new(kind, 3000).raw().unwrap(), &Control::new()).unwrap().graph;
            assert!(checked_width(&graph, &eliminate(&graph, widest).unwrap()) <= widest);
            assert_eq!(eliminate(&graph, widest - 1), None);
        }
    }
}
