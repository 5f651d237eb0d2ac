//! The first layers of the host, with the vertices that placed components have taken.

use crate::graph::Graph;
use crate::pattern::{ANY, Motif};
use crate::pipeline::plan::Plan;
use crate::support::meter::Meter;
use crate::support::{Control, Result};
use crate::window::{Span, Window};

/// What packing takes beside the region's own rows: a copy of them for search, its form of that, and some marks.
pub(super) const REGION_BYTES_PER_EDGE: u64 = 32;
/// More than a vertex can have of used neighbours.
const TAKEN: u16 = 1 << 15;
/// A vertex with more neighbours is not short of free ones.
pub(super) const MOST_EXITS: usize = 16;

pub(super) fn region_bytes(plan: &Plan, span: Span) -> u64 {
    let store = plan.store();
    let vertices = span.vertices(store).len() as u64;
    let edges = store.edge_count() * vertices / u64::from(store.vertex_count().max(1));
    16 * vertices + (8 + REGION_BYTES_PER_EDGE) * edges
}

pub(super) fn is_within_budget(plan: &Plan, span: Span) -> bool {
    plan.control.memory_budget().is_none_or(|budget| region_bytes(plan, span) <= budget)
}

/// A vertex is *free* if another component may use it: it is not taken, nor next to a used one in an induced copy.
pub(super) struct Region<'a> {
    pub(super) host: &'a Window,
    pub(super) graph: &'a Graph,
    pub(super) induced: bool,
    /// For each vertex, [`TAKEN`] if it is used or set aside, plus its used neighbours in an induced copy.
    obstacles: Vec<u16>,
    free_vertices: usize,
    /// For each colour that a copy must meet, the used vertices that have it.
    colour_uses: Vec<u16>,
    missing_colours: usize,
    /// The pattern vertices that have no image yet.
    pub(super) unplaced: usize,
    /// The work so far. A step is a look at one dart.
    pub(super) steps: u64,
    meter: Meter<&'a Control>,
}

impl<'a> Region<'a> {
    pub(super) fn new(host: &'a Window, motif: &Motif, control: &'a Control) -> Self {
        let vertices = host.vertex_count() as usize;
        Self {
            host,
            graph: &host.map.graph,
            induced: motif.induced,
            obstacles: vec![0; vertices],
            free_vertices: vertices,
            colour_uses: vec![0; motif.colours as usize],
            missing_colours: motif.colours as usize,
            unplaced: motif.size(),
            steps: 0,
            meter: Meter::unlimited(control),
        }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        self.meter.spend(steps as u64)
    }

    #[inline]
    pub(super) fn is_free(&self, v: u32) -> bool {
        self.obstacles[v as usize] == 0
    }

    /// Whether `v` may be the next image, of a pattern vertex with this label and degree, of whose neighbours `parents`
    /// are placed. The caller tests the edges to those.
    #[inline]
    pub(super) fn admits(&self, v: u32, label: u32, degree: usize, parents: usize) -> bool {
        usize::from(self.obstacles[v as usize]) == if self.induced { parents } else { 0 }
            && self.graph.degree(v) >= degree
            && (label == ANY || self.host.vertex_labels[v as usize] == label)
            && (self.missing_colours < self.unplaced
                || self.missing_colours == self.unplaced && self.has_missing_colour(v))
    }

    #[inline]
    pub(super) fn has_missing_colour(&self, v: u32) -> bool {
        self.missing_colours > 0 && self.colour_uses.get(self.host.vertex_labels[v as usize] as usize) == Some(&0)
    }

    /// Whether a copy of a missing component is free, and leaves enough unplaced vertices for the missing colours.
    pub(super) fn fits(&self, copy: &[u32]) -> bool {
        let gains = copy.iter().filter(|&&v| self.has_missing_colour(v));
        let gained = gains.fold(0u32, |colours, &v| colours | 1 << self.host.vertex_labels[v as usize]);
        copy.iter().all(|&v| self.is_free(v))
            && self.missing_colours + copy.len() <= self.unplaced + gained.count_ones() as usize
    }

    pub(super) fn free_vertices(&self) -> usize {
        self.free_vertices
    }

    /// The free neighbours of `v`, up to [`MOST_EXITS`].
    #[inline]
    pub(super) fn exits(&self, v: u32) -> usize {
        let row = self.graph.neighbours(v);
        if row.len() > MOST_EXITS { MOST_EXITS } else { row.iter().filter(|&&u| self.is_free(u)).count() }
    }

    /// Makes `v` an image.
    #[inline]
    pub(super) fn take(&mut self, v: u32) {
        self.set_aside(v);
        self.unplaced -= 1;
        if self.induced {
            self.graph.neighbours(v).iter().for_each(|&u| self.obstruct(u, 1));
            self.steps += self.graph.degree(v) as u64;
        }
        if let Some(uses) = self.host.vertex_labels.get(v as usize).and_then(|&c| self.colour_uses.get_mut(c as usize))
        {
            self.missing_colours -= usize::from(*uses == 0);
            *uses += 1;
        }
    }

    /// Undoes [`take`](Self::take).
    #[inline]
    pub(super) fn release(&mut self, v: u32) {
        self.put_back(v);
        self.unplaced += 1;
        if self.induced {
            self.graph.neighbours(v).iter().for_each(|&u| self.clear(u, 1));
        }
        if let Some(uses) = self.host.vertex_labels.get(v as usize).and_then(|&c| self.colour_uses.get_mut(c as usize))
        {
            *uses -= 1;
            self.missing_colours += usize::from(*uses == 0);
        }
    }

    /// Keeps `v` out of every component.
    #[inline]
    pub(super) fn set_aside(&mut self, v: u32) {
        self.obstruct(v, TAKEN);
    }

    #[inline]
    pub(super) fn put_back(&mut self, v: u32) {
        self.clear(v, TAKEN);
    }

    #[inline]
    fn obstruct(&mut self, v: u32, obstacle: u16) {
        self.free_vertices -= usize::from(self.is_free(v));
        self.obstacles[v as usize] += obstacle;
    }

    #[inline]
    fn clear(&mut self, v: u32, obstacle: u16) {
        self.obstacles[v as usize] -= obstacle;
        self.free_vertices += usize::from(self.is_free(v));
    }

    /// The host with only the edges between free vertices.
    pub(super) fn free_part(&self) -> Window {
        let mut window = self.host.clone();
        window.retain_darts(|tail, head| self.is_free(tail) && self.is_free(head));
        window
    }
}
