//! The body of a file that gives a declared number of edges, one to a line, with vertices numbered from 1.

use crate::graph::{Ids, RawGraph};
use crate::input::stream::{Words, scan_pairs};
use crate::input::{ReadOptions, limits};
use crate::support::Result;

pub(super) struct Pairs {
    pub(super) raw: RawGraph,
    pub(super) declared: usize,
}

impl Pairs {
    pub(super) fn new(vertices: u64, edges: u64, options: &ReadOptions) -> Result<Self> {
        let vertices = limits::vertex_count(vertices)?;
        let declared = limits::edge_count(edges)?;
        limits::check_isolated(vertices, declared)?;
        let edge_weights = options.edge_weight.as_ref().map(|_| Vec::new());
        Ok(Self { raw: RawGraph { vertices, ids: Ids::From(1), edge_weights, ..RawGraph::default() }, declared })
    }

    /// Scans a block of plain lines, each perhaps starting with one of `tags`.
    pub(super) fn scan(&self, block: &[u8], tags: &[u8]) -> Option<Vec<[u32; 2]>> {
        let mut edges = self.raw.edge_weights.is_none().then(|| scan_pairs(block, tags, b' '))??;
        edges.as_flattened_mut().iter_mut().for_each(|v| *v = v.wrapping_sub(1));
        edges.as_flattened().iter().all(|&v| v < self.raw.vertices).then_some(edges)
    }

    /// Adds the edges unless they are more than were declared.
    pub(super) fn append(&mut self, edges: Vec<[u32; 2]>) -> bool {
        let fits = self.raw.edges.len() + edges.len() <= self.declared;
        if fits {
            self.raw.edges.extend(edges);
        }
        fits
    }

    pub(super) fn read_ends(&self, words: &mut Words) -> Result<[u32; 2]> {
        Ok([words.vertex(1, self.raw.vertices)?, words.vertex(1, self.raw.vertices)?])
    }
}
