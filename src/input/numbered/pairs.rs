//! The body of a file that gives a declared number of edges, one to a line, with vertices numbered from 1.

use crate::graph::{Ids, RawGraph};
use crate::input::stream::{Words, scan_pairs};
use crate::input::{ReadOptions, limits};
use crate::support::scratch::Spool;
use crate::support::{Control, Result};

pub(super) struct Pairs {
    pub(super) vertices: u32,
    pub(super) are_arcs: bool,
    pub(super) edges: Spool<[u32; 2]>,
    /// Present if they are to be kept.
    pub(super) weights: Option<Spool<f64>>,
    pub(super) declared: usize,
}

impl Pairs {
    pub(super) fn new(vertices: u64, edges: u64, options: &ReadOptions) -> Result<Self> {
        let vertices = limits::vertex_count(vertices)?;
        let declared = limits::spilled_edge_count(edges)?;
        limits::check_isolated(vertices, declared)?;
        let weights = options.edge_weight.as_ref().map(|_| Spool::default());
        Ok(Self { vertices, are_arcs: false, edges: Spool::default(), weights, declared })
    }

    /// Scans a block of plain lines, each perhaps starting with one of `tags`.
    pub(super) fn scan(&self, block: &[u8], tags: &[u8]) -> Option<Vec<[u32; 2]>> {
        let mut edges = self.weights.is_none().then(|| scan_pairs(block, tags, b' '))??;
        edges.as_flattened_mut().iter_mut().for_each(|v| *v = v.wrapping_sub(1));
        edges.as_flattened().iter().all(|&v| v < self.vertices).then_some(edges)
    }

    /// Adds the edges unless they are more than were declared.
    pub(super) fn append(&mut self, edges: Vec<[u32; 2]>) -> bool {
        let fits = self.edges.len() + edges.len() <= self.declared;
        if fits {
            self.edges.extend(edges);
        }
        fits
    }

    pub(super) fn make_room(&mut self, control: &Control) -> Result<()> {
        self.weights.iter_mut().try_for_each(|weights| weights.make_room(control))?;
        self.edges.make_room(control)
    }

    pub(super) fn finish(self, control: &Control) -> Result<RawGraph> {
        Ok(RawGraph {
            vertices: self.vertices,
            ids: Ids::From(1),
            arcs: self.are_arcs,
            edges: self.edges.finish(control)?,
            edge_weights: self.weights.map(|weights| weights.finish(control)).transpose()?,
            ..RawGraph::default()
        })
    }

    pub(super) fn read_ends(&self, words: &mut Words) -> Result<[u32; 2]> {
        Ok([words.vertex(1, self.vertices)?, words.vertex(1, self.vertices)?])
    }
}
