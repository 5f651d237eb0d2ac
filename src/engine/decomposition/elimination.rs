//! A branch decomposition from greedy minimum-degree elimination. It needs no embedding.

use super::Branching;
use super::branching::Parts;
use super::fill_graph::FillGraph;
use crate::graph::{Graph, NONE};

/// Decomposes `graph`, unless that would take a join of more than `widest` vertices, which is at most 64.
pub(crate) fn eliminate(graph: &Graph, widest: usize) -> Option<Branching> {
    let mut fill = FillGraph::new(graph);
    let mut queue = Queue::new(widest);
    graph.vertices().for_each(|v| queue.push(v, graph.degree(v)));
    let mut bags = Bags::default();
    let mut rank = vec![NONE; graph.vertex_count() as usize];
    let mut bag = Vec::new();
    for step in graph.vertices() {
        let v = queue.pop(|v, degree| rank[v as usize] == NONE && fill.degree(v) == degree)?;
        rank[v as usize] = step;
        fill.eliminate(v, &mut bag);
        bag.iter().for_each(|&u| queue.push(u, fill.degree(u)));
        bags.order.push(v);
        bags.members.extend_from_slice(&bag);
        bags.ends.push(bags.members.len());
    }
    Some(bags.into_branching(graph, &rank))
}

/// Vertices by degree, first in first out, so that each round takes scattered vertices and the tree stays shallow.
/// A vertex is queued again when its degree changes, and stale copies are skipped.
struct Queue {
    by_degree: Vec<std::collections::VecDeque<u32>>,
    lowest: usize,
}

impl Queue {
    fn new(degrees: usize) -> Self {
        Self { by_degree: vec![Default::default(); degrees], lowest: 0 }
    }

    fn push(&mut self, v: u32, degree: usize) {
        if let Some(peers) = self.by_degree.get_mut(degree) {
            peers.push_back(v);
            self.lowest = self.lowest.min(degree);
        }
    }

    fn pop(&mut self, is_current: impl Fn(u32, usize) -> bool) -> Option<u32> {
        loop {
            match self.by_degree.get_mut(self.lowest)?.pop_front() {
                Some(v) if is_current(v, self.lowest) => return Some(v),
                Some(_) => {}
                None => self.lowest += 1,
            }
        }
    }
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
    fn into_branching(self, graph: &Graph, rank: &[u32]) -> Branching {
        let mut parts = Parts::default();
        let steps = self.order.len();
        let (mut part_of, mut first_child, mut next_sibling) =
            (vec![NONE; steps], vec![NONE; steps], vec![NONE; steps]);
        let (mut whole, mut children) = (NONE, Vec::new());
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
