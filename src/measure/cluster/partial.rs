//! A cluster in the making: its members, the vertices ruled out, and a bound on what it can become.

use super::{MAX_SIZE, are_adjacent};
use crate::graph::Graph;
use crate::measure::peel::KCore;
use crate::support::bits;

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The members next to this vertex, hubs apart, and their number.
    links: u32,
    link_count: u8,
    /// Whether it is a member or is ruled out.
    decided: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) vertex: u32,
    pub(super) is_hub: bool,
    /// Its undecided neighbours. A hub's are not counted: it has its degree here until it is closed, and then 0.
    pub(super) undecided: usize,
    links: u32,
    degree: usize,
}

/// Changes must be undone in reverse order.
pub(super) struct Partial {
    pub(super) members: Vec<Member>,
    pub(super) edges: usize,
    /// The size and the number of edges sought.
    pub(super) size: usize,
    pub(super) target: usize,
    /// This many first members stand for part of a larger cluster, so their degrees here are not their whole degrees.
    pub(super) anchors: usize,
    pub(super) ruled_out: Vec<u32>,
    marks: Vec<Mark>,
    /// How many undecided vertices have each positive number of links.
    with_links: [isize; MAX_SIZE + 1],
}

impl Partial {
    pub(super) fn new(graph: &Graph) -> Self {
        Self {
            members: Vec::new(),
            edges: 0,
            size: 0,
            target: 0,
            anchors: 0,
            ruled_out: Vec::new(),
            marks: vec![Mark::default(); graph.vertex_count() as usize],
            with_links: [0; MAX_SIZE + 1],
        }
    }

    #[inline]
    pub(super) fn is_undecided(&self, v: u32, core: &KCore) -> bool {
        !self.marks[v as usize].decided && core.contains(v)
    }

    #[inline]
    pub(super) fn rule_out(&mut self, v: u32) {
        self.ruled_out.push(v);
        self.decide(v, true);
    }

    /// Undoes all but the first `kept` calls of [`Self::rule_out`].
    pub(super) fn readmit(&mut self, kept: usize) {
        while self.ruled_out.len() > kept
            && let Some(v) = self.ruled_out.pop()
        {
            self.decide(v, false);
        }
    }

    #[inline]
    fn decide(&mut self, v: u32, decided: bool) {
        let mark = &mut self.marks[v as usize];
        let change = if decided { -1 } else { 1 };
        mark.decided = decided;
        self.with_links[mark.link_count as usize] += change;
        for member in bits::members(mark.links) {
            let undecided = &mut self.members[member].undecided;
            *undecided = undecided.wrapping_add_signed(change);
        }
    }

    pub(super) fn push(&mut self, graph: &Graph, core: &KCore, vertex: u32, is_hub: bool) {
        self.decide(vertex, true);
        let bit = 1 << self.members.len();
        let mut links = self.marks[vertex as usize].links;
        let mut degree = 0;
        for (index, member) in self.members.iter_mut().enumerate() {
            if links >> index & 1 == 1 || member.is_hub && are_adjacent(graph, vertex, member.vertex) {
                links |= 1 << index;
                degree += 1;
                member.links |= bit;
                member.degree += 1;
            }
        }
        self.edges += degree;
        let undecided = if is_hub { graph.degree(vertex) } else { self.relink(graph, core, vertex, bit, 1) };
        self.members.push(Member { vertex, is_hub, undecided, links, degree });
    }

    pub(super) fn pop(&mut self, graph: &Graph, core: &KCore) {
        let Some(last) = self.members.pop() else { return };
        let bit = 1 << self.members.len();
        if !last.is_hub {
            self.relink(graph, core, last.vertex, bit, -1);
        }
        self.edges -= last.degree;
        for index in bits::members(last.links) {
            self.members[index].links ^= bit;
            self.members[index].degree -= 1;
        }
        self.decide(last.vertex, false);
    }

    /// Adds or removes a member's links to its undecided neighbours, and counts them.
    #[inline]
    fn relink(&mut self, graph: &Graph, core: &KCore, vertex: u32, bit: u32, change: i8) -> usize {
        let mut count = 0;
        for &w in graph.neighbours(vertex) {
            if self.is_undecided(w, core) {
                let mark = &mut self.marks[w as usize];
                self.with_links[mark.link_count as usize] -= 1;
                mark.links ^= bit;
                mark.link_count = mark.link_count.wrapping_add_signed(change);
                self.with_links[mark.link_count as usize] += 1;
                count += 1;
            }
        }
        count
    }

    /// Whether the target may still be met with no degree below `least_degree`.
    pub(super) fn is_promising(&self, most_edges: &[usize], least_degree: usize) -> bool {
        let missing = self.size - self.members.len();
        let mut open_hubs = 0;
        let mut closed = 0u32;
        let mut closed_count = 0;
        let mut closed_edges = 0;
        let mut crossing = 0;
        for (index, member) in self.members.iter().enumerate() {
            let gain = member.undecided.min(missing);
            if member.degree + gain < least_degree && index >= self.anchors {
                return false;
            }
            crossing += gain;
            if member.undecided == 0 {
                closed_edges += member.degree - (member.links & closed).count_ones() as usize;
                closed |= 1 << index;
                closed_count += 1;
            } else if member.is_hub {
                open_hubs += 1;
            }
        }
        // Edges at members with no undecided neighbour are all known, and the other vertices form a smaller cluster.
        if closed_edges + most_edges[self.size - closed_count] < self.target {
            return false;
        }
        // The missing vertices bring at most the best links available, and form a smaller cluster too.
        let mut available = open_hubs * missing;
        let mut wanted = missing;
        for links in (1..=self.members.len()).rev() {
            let taken = wanted.min(self.with_links[links] as usize);
            available += taken * links;
            wanted -= taken;
        }
        self.edges + available.min(crossing) + most_edges[missing] >= self.target
    }
}
