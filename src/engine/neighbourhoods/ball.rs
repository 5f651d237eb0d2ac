//! The vertices near a root, renumbered breadth first. Two roots with equal balls have equally many copies.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::graph::Graph;
use crate::pattern::symmetry::Labelled;

/// A vertex's number in a ball. The root is 0.
pub(crate) type Slot = u16;

/// A power of two, so that a table with this many entries needs no bounds checks.
pub(crate) const MOST_SLOTS: usize = 1 << 13;
const MOST_DARTS: usize = 1 << 17;
/// Rows are padded with the root to a multiple of this, so that most take the same branches.
pub(crate) const LANES: usize = 4;

const ROOT_NANOS: u64 = 10;
const ROW_NANOS: u64 = 9;
const DART_NANOS: u64 = 2;

/// The subgraph on a host's vertices below `end`, and the roots in it.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a> {
    pub(crate) host: Labelled<'a>,
    pub(crate) first_root: u32,
    pub(crate) end: u32,
}

impl Region<'_> {
    pub(crate) fn roots(&self) -> Range<u32> {
        self.first_root..self.end
    }

    /// Term `index` of a sequence of roots whose every prefix is evenly spread.
    pub(crate) fn spread_root(&self, index: usize) -> u32 {
        let golden_fraction = (index as u32 + 1).wrapping_mul(0x9e37_79b9);
        self.first_root + ((u64::from(golden_fraction) * self.roots().len() as u64) >> 32) as u32
    }
}

/// How much of a root's surroundings its copies depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reach {
    pub(crate) radius: usize,
    /// Whether the vertices at the full radius need rows too.
    pub(crate) has_rim: bool,
    /// Whether the root is the greatest vertex of its copies.
    pub(crate) greatest_root: bool,
    /// Up to this distance, it matters which vertices are below the root.
    pub(crate) ordered_radius: usize,
    /// A root with fewer neighbours in its ball has no copy.
    pub(crate) least_degree: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Growth {
    Whole,
    /// The root has too few neighbours.
    NoCopy,
    TooLarge,
}

#[derive(Default)]
pub(crate) struct Ball {
    /// `base` plus each host vertex's slot. Raising `base` empties the ball.
    slots: Vec<u32>,
    base: u32,
    len: usize,
    vertices: Vec<u32>,
    /// How many slots lie within each distance.
    within: Vec<usize>,
    /// Where each row starts in `heads`, and then where the last ends.
    starts: Vec<u32>,
    degrees: Vec<u16>,
    heads: Vec<Slot>,
    edge_labels: Vec<u32>,
    /// What the last growth took.
    pub(crate) nanos: u64,
}

impl Ball {
    pub(crate) fn grow(&mut self, region: Region, reach: Reach, root: u32) -> Growth {
        let graph = region.host.graph;
        let bound = if reach.greatest_root { root + 1 } else { region.end };
        self.nanos = ROOT_NANOS;
        if graph.neighbours(root).iter().filter(|&&head| head < bound).count() < reach.least_degree {
            return Growth::NoCopy;
        }
        self.restart(graph.vertex_count(), root);
        for distance in 0..reach.radius + usize::from(reach.has_rim) {
            let fits = match distance == reach.radius {
                true => self.add_ring(graph, |_, is_new| !is_new),
                false if bound < graph.vertex_count() => self.add_ring(graph, |head, _| head < bound),
                false => self.add_ring(graph, |_, _| true),
            };
            if !fits {
                return Growth::TooLarge;
            }
            self.within.push(self.len);
        }
        if !region.host.edge_labels.is_empty() {
            let mut labels = std::mem::take(&mut self.edge_labels);
            labels.clear();
            labels.resize(self.dart_count(), 0);
            self.for_each_dart(region, |_, own, dart| labels[own] = region.host.edge_labels[dart]);
            self.edge_labels = labels;
            self.nanos *= 2;
        }
        Growth::Whole
    }

    fn restart(&mut self, vertex_count: u32, root: u32) {
        self.base += self.len as u32;
        if self.slots.len() != vertex_count as usize || self.base > u32::MAX / 2 {
            self.slots = vec![0; vertex_count as usize];
            self.vertices = vec![0; MOST_SLOTS];
            self.heads = vec![0; MOST_DARTS];
            self.base = 1;
        }
        self.slots[root as usize] = self.base;
        self.vertices[0] = root;
        self.len = 1;
        self.within.clear();
        self.within.push(1);
        self.starts.clear();
        self.starts.push(0);
        self.degrees.clear();
    }

    /// Gives rows to the slots that have none, with the heads that `keeps(head, is_new)`. False if they may not fit.
    #[inline(never)]
    fn add_ring(&mut self, graph: &Graph, keeps: impl Fn(u32, bool) -> bool) -> bool {
        let base = self.base;
        let mut start = self.dart_count();
        let mut len = self.len as u32;
        let mut nanos = 0;
        let slots = &mut self.slots[..];
        let vertices = &mut self.vertices[..MOST_SLOTS];
        let heads = &mut self.heads[..MOST_DARTS];
        let mut fits = true;
        for tail in self.degrees.len()..self.len {
            let row = graph.neighbours(vertices[tail % MOST_SLOTS]);
            fits = len as usize + row.len() < MOST_SLOTS && start + row.len() + LANES <= MOST_DARTS;
            if !fits {
                break;
            }
            let mut end = start;
            // No branch depends on a head, since whether it is new is as good as random.
            for &head in row {
                let entry = &mut slots[head as usize];
                let is_new = *entry < base;
                let is_kept = keeps(head, is_new);
                let slot = select_unpredictable(is_new, len, entry.wrapping_sub(base));
                *entry = select_unpredictable(is_kept, base + slot, 0);
                vertices[len as usize % MOST_SLOTS] = head;
                heads[end % MOST_DARTS] = slot as Slot;
                end += usize::from(is_kept);
                len += u32::from(is_kept & is_new);
            }
            heads[end..end + LANES].fill(0);
            self.degrees.push((end - start) as u16);
            start = end.next_multiple_of(LANES);
            self.starts.push(start as u32);
            nanos += ROW_NANOS + DART_NANOS * row.len() as u64;
        }
        self.len = len as usize;
        self.nanos += nanos;
        fits
    }

    /// The host's number for each slot.
    #[inline(always)]
    pub(crate) fn vertices(&self) -> &[u32] {
        &self.vertices[..self.len]
    }

    /// The slots at most `distance` from the root are those below this.
    #[inline(always)]
    pub(crate) fn within(&self, distance: usize) -> usize {
        self.within[distance]
    }

    /// Of the slots that have rows, which come first.
    #[inline(always)]
    pub(crate) fn degrees(&self) -> &[u16] {
        &self.degrees
    }

    /// With the padding.
    #[inline(always)]
    pub(crate) fn dart_count(&self) -> usize {
        self.starts[self.degrees.len()] as usize
    }

    /// With the padding.
    #[inline(always)]
    pub(crate) fn darts(&self, slot: Slot) -> Range<usize> {
        self.starts[slot as usize] as usize..self.starts[slot as usize + 1] as usize
    }

    #[inline(always)]
    pub(crate) fn padded_row(&self, slot: Slot) -> &[[Slot; LANES]] {
        self.heads[self.darts(slot)].as_chunks().0
    }

    pub(crate) fn row(&self, slot: Slot) -> &[Slot] {
        &self.heads[self.darts(slot)][..self.degrees[slot as usize].into()]
    }

    /// `head` is not the root.
    #[inline(always)]
    pub(crate) fn are_adjacent(&self, tail: Slot, head: Slot) -> bool {
        let holds = |lanes: &[Slot; LANES]| lanes.iter().fold(false, |found, &other| found | (other == head));
        self.padded_row(tail).iter().fold(false, |found, lanes| found | holds(lanes))
    }

    /// The two slots must be adjacent, and `head` not the root. No branch depends on where in the row it is.
    #[inline(always)]
    pub(crate) fn dart(&self, tail: Slot, head: Slot) -> usize {
        let mut found = 0;
        for (start, lanes) in self.darts(tail).step_by(LANES).zip(self.padded_row(tail)) {
            for (dart, &other) in (start..).zip(lanes) {
                found = select_unpredictable(other == head, dart, found);
            }
        }
        found
    }

    #[inline(always)]
    pub(crate) fn edge_label(&self, dart: usize) -> Option<u32> {
        self.edge_labels.get(dart).copied()
    }

    /// Visits each dart's tail in the host, and its numbers in the ball and in the host.
    pub(crate) fn for_each_dart(&self, region: Region, mut visit: impl FnMut(u32, usize, usize)) {
        let graph = region.host.graph;
        for (&tail, &start) in self.vertices.iter().zip(&self.starts[..self.degrees.len()]) {
            let is_kept =
                |&dart: &usize| (self.slots[graph.heads[dart] as usize].wrapping_sub(self.base) as usize) < self.len;
            (start as usize..).zip(graph.darts(tail).filter(is_kept)).for_each(|(own, dart)| visit(tail, own, dart));
        }
    }

    /// Writes all that the root's copies depend on.
    pub(super) fn write_key(&self, region: Region, reach: Reach, key: &mut Vec<u16>) {
        let halves = |label: u32| [label as u16, (label >> 16) as u16];
        key.clear();
        key.push(self.degrees.len() as u16);
        key.extend_from_slice(&self.degrees);
        key.extend_from_slice(&self.heads[..self.dart_count()]);
        if !reach.greatest_root {
            let ordered = &self.vertices[..self.within(reach.ordered_radius)];
            key.extend(ordered.iter().map(|&v| u16::from(v < self.vertices[0])));
        }
        if !region.host.vertex_labels.is_empty() {
            key.extend(self.vertices().iter().flat_map(|&v| halves(region.host.vertex_labels[v as usize])));
        }
        key.extend(self.edge_labels.iter().copied().flat_map(halves));
    }
}
