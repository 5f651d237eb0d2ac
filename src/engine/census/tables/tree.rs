//! A narrow elimination order, as a tree of bags.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::graph::Graph;
use crate::support::{Control, Result};

/// The most neighbours that a vertex may have left when it is eliminated.
pub(crate) const MAX_WIDTH: usize = 13;
/// Up to this many vertices, no count of connected sets reaches 2^128.
const MAX_VERTICES: u32 = 1 << 25;

/// A vertex's bag is itself and then its neighbours at its elimination, in order. The first of those is its parent.
pub(crate) struct Tree<'a> {
    pub(super) graph: &'a Graph,
    pub(super) order: Vec<u32>,
    pub(super) bags: Vec<SmallVec<[u32; 4]>>,
    /// Each vertex's row has its children, the latest first.
    pub(super) children: Graph,
}

fn has_edge(graph: &Graph, u: u32, v: u32) -> bool {
    let (u, v) = if graph.degree(u) <= graph.degree(v) { (u, v) } else { (v, u) };
    graph.neighbours(u).binary_search(&v).is_ok()
}

impl<'a> Tree<'a> {
    /// Eliminates by least degree, unless that is ever above `width`. The graph's rows must be sorted.
    pub(crate) fn new(graph: &'a Graph, width: usize, control: &Control) -> Result<Option<Self>> {
        if graph.vertex_count() > MAX_VERTICES {
            return Ok(None);
        }
        let mut bags: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); graph.vertex_count() as usize];
        let mut degrees: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
        let (mut places, mut order) = (vec![None; bags.len()], Vec::new());
        let (mut buckets, mut fill) = (vec![Vec::new(); width + 1], FxHashSet::default());
        graph.vertices().filter(|&v| graph.degree(v) <= width).for_each(|v| buckets[graph.degree(v)].push(v));
        while let Some((degree, v)) = (0..=width).find_map(|degree| Some((degree, buckets[degree].pop()?))) {
            if places[v as usize].is_some() || degrees[v as usize] != degree {
                continue;
            }
            if order.len().is_multiple_of(1024) {
                control.check()?;
            }
            // Until now the bag has held the vertex's fill edges.
            let around = [&v].into_iter().chain(graph.neighbours(v)).chain(&bags[v as usize]);
            let bag: SmallVec<_> = around.copied().filter(|&u| places[u as usize].is_none()).collect();
            places[v as usize] = Some(order.len() as u32);
            order.push(v);
            for (at, &a) in bag.iter().enumerate().skip(1) {
                for &b in bag[at + 1..].iter().filter(|&&b| !has_edge(graph, a, b) && fill.insert([a.min(b), a.max(b)]))
                {
                    for (own, other) in [(a, b), (b, a)] {
                        bags[own as usize].push(other);
                        degrees[own as usize] += 1;
                    }
                }
                degrees[a as usize] -= 1;
                if let Some(bucket) = buckets.get_mut(degrees[a as usize]) {
                    bucket.push(a);
                }
            }
            bags[v as usize] = bag;
        }
        if order.len() < bags.len() {
            return Ok(None);
        }
        bags.iter_mut().for_each(|bag| bag.sort_unstable_by_key(|&v| places[v as usize]));
        let parents = order.iter().filter_map(|&v| Some((*bags[v as usize].get(1)?, v)));
        let children = Graph::grouping(graph.vertex_count(), parents);
        Ok(Some(Self { graph, order, bags, children }))
    }

    /// Where the rest of a child's bag lies in its parent's, as a mask.
    pub(super) fn seam(&self, child: u32) -> usize {
        let own = &self.bags[child as usize];
        let shared = self.bags[own[1] as usize].iter().enumerate().filter(|(_, v)| own.contains(v));
        shared.map(|(at, _)| 1 << at).sum()
    }

    /// For each vertex of a bag, the mask of the earlier ones that it has an edge to.
    pub(super) fn edges_in(&self, v: u32) -> SmallVec<[usize; MAX_WIDTH + 1]> {
        let bag = &self.bags[v as usize];
        let row = |j: usize| (0..j).filter(|&i| has_edge(self.graph, bag[i], bag[j])).map(|i| 1 << i).sum();
        (0..bag.len()).map(row).collect()
    }
}
