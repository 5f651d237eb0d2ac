//! The k-core of a graph, kept up to date while vertices are removed, and the hubs.

use std::cmp::Reverse;

use crate::graph::{Graph, NONE};

/// The vertices left once all with fewer than `least` neighbours left are gone. All changes together take linear time.
pub(super) struct KCore<'a> {
    graph: &'a Graph,
    /// Neighbours left, or `NONE` for a vertex that is gone.
    degree: Vec<u32>,
    least: u32,
    leaving: Vec<u32>,
}

impl<'a> KCore<'a> {
    pub(super) fn new(graph: &'a Graph, least: u32) -> Self {
        let degree = graph.vertices().map(|v| graph.degree(v) as u32).collect();
        let mut core = Self { graph, degree, least: 0, leaving: Vec::new() };
        core.raise(least);
        core
    }

    #[inline]
    pub(super) fn contains(&self, v: u32) -> bool {
        self.degree[v as usize] != NONE
    }

    pub(super) fn least_degree(&self) -> u32 {
        self.least
    }

    pub(super) fn raise(&mut self, least: u32) {
        if least > self.least {
            self.least = least;
            for v in self.graph.vertices() {
                if self.degree[v as usize] < least {
                    self.remove(v);
                }
            }
        }
    }

    pub(super) fn remove(&mut self, v: u32) {
        if !self.contains(v) {
            return;
        }
        self.degree[v as usize] = NONE;
        self.leaving.push(v);
        while let Some(u) = self.leaving.pop() {
            for &w in self.graph.neighbours(u) {
                let degree = &mut self.degree[w as usize];
                if *degree != NONE {
                    *degree -= 1;
                    if *degree < self.least {
                        *degree = NONE;
                        self.leaving.push(w);
                    }
                }
            }
        }
    }
}

/// The vertices of degree above `degree`, largest first.
pub(super) fn hubs(graph: &Graph, degree: usize) -> Vec<u32> {
    let mut hubs: Vec<u32> = graph.vertices().filter(|&v| graph.degree(v) > degree).collect();
    hubs.sort_by_key(|&v| Reverse(graph.degree(v)));
    hubs
}
