//! The edges that a family's members are sets of.

use rustc_hash::FxHashMap;

use crate::graph::Graph;
use crate::store::Store;
use crate::support::{Error, Result};

#[derive(Debug, PartialEq)]
pub(super) struct GroundSet {
    /// By the ids of their ends, sorted by the ends' places in the host's file.
    pub(super) edges: Vec<[String; 2]>,
    pub(super) weights: Option<Vec<f64>>,
    /// The edge that each level of the diagram decides.
    pub(super) order: Vec<usize>,
}

impl GroundSet {
    /// The host numbered as in its file, which often is a narrow order already, and its edges, with no order yet.
    pub(super) fn of_host(store: &Store) -> Result<(Graph, Self)> {
        let all = 0..store.vertex_count();
        let stored = store.whole()?.graph;
        let places = store.read_file_order(all.clone())?;
        let ids = store.read_ids(all.clone())?;
        let weights = store.read_weights(all.clone())?;
        let mut darts = Vec::new();
        for u in all.clone() {
            let row = stored.darts(u).map(|dart| [u, stored.heads[dart]]).zip(stored.darts(u));
            darts.extend(row.map(|(ends, dart)| (ends.map(|v| places[v as usize]), ends, dart)));
        }
        darts.retain(|([u, v], ..)| u < v);
        darts.sort_unstable();
        let graph = Graph::from_edges(all.end, &darts.iter().map(|&(edge, ..)| edge).collect::<Vec<_>>());
        let edges = darts.iter().map(|(_, ends, _)| ends.map(|v| ids.get(v))).collect();
        let weights = weights.map(|weights| darts.iter().map(|&(.., dart)| weights[dart]).collect());
        Ok((graph, Self { edges, weights, order: Vec::new() }))
    }

    pub(super) fn set_order(&mut self, graph: &Graph, ordered: &[[u32; 2]]) {
        let sorted: Vec<[u32; 2]> = graph.edges().collect();
        self.order =
            ordered.iter().map(|&[u, v]| sorted.partition_point(|&edge| edge < [u.min(v), u.max(v)])).collect();
    }

    /// The edges at these levels, ascending.
    pub(super) fn member(&self, levels: &[usize]) -> Vec<usize> {
        let mut member: Vec<usize> = levels.iter().map(|&level| self.order[level]).collect();
        member.sort_unstable();
        member
    }

    /// For each level of `other`, our level with the same edge.
    pub(super) fn levels_of(&self, other: &Self) -> Result<Vec<usize>> {
        if self.edges == other.edges && self.order == other.order {
            return Ok((0..self.order.len()).collect());
        }
        let mut levels: FxHashMap<_, usize> = self.ordered_ends().zip(0..).collect();
        let only_one_has = |[u, v]: [&String; 2]| {
            Error::input(format!("the families have different hosts: only one has the edge {u}-{v}"))
                .remedy("build both from the same graph")
        };
        let level = |ends| levels.remove(&ends).ok_or_else(|| only_one_has(ends));
        let places: Vec<usize> = other.ordered_ends().map(level).collect::<Result<_>>()?;
        match levels.into_keys().min() {
            Some(ends) => Err(only_one_has(ends)),
            None if places.len() < self.order.len() => Err(Error::input("two of the host's edges have the same ids")),
            None => Ok(places),
        }
    }

    fn ordered_ends(&self) -> impl Iterator<Item = [&String; 2]> {
        self.order.iter().map(|&edge| &self.edges[edge]).map(|[u, v]| [u.min(v), u.max(v)])
    }
}
