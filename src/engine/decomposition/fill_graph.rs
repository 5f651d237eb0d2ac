//! A graph under elimination, in which removing a vertex costs nothing for the size of its neighbours' rows.

use rustc_hash::FxHashSet;

use crate::graph::Graph;
use crate::support::bits::members;

/// A longer row is never scanned. Edges between two such rows are looked up in a hash set.
const SHORT_ROW: u32 = 40;
const NOT_IN_BAG: u8 = 64;
const GONE: u8 = 65;

#[derive(Clone, Copy)]
struct Row {
    start: usize,
    /// With eliminated neighbours that have not been swept out yet.
    len: u32,
    capacity: u32,
    degree: u32,
    is_hub: bool,
}

pub(super) struct FillGraph {
    rows: Vec<Row>,
    heads: Vec<u32>,
    /// Each vertex's place in the current bag, or `NOT_IN_BAG` or `GONE`.
    places: Vec<u8>,
    hub_edges: FxHashSet<(u32, u32)>,
}

impl FillGraph {
    pub(super) fn new(graph: &Graph) -> Self {
        const SPARE: usize = 4;
        let mut heads = Vec::with_capacity(graph.heads.len() + 2 * SPARE * graph.vertex_count() as usize);
        let rows = graph.vertices().map(|v| {
            let start = heads.len();
            let degree = graph.degree(v) as u32;
            heads.extend_from_slice(graph.neighbours(v));
            heads.extend([0; SPARE]);
            Row { start, len: degree, capacity: degree + SPARE as u32, degree, is_hub: false }
        });
        let rows = rows.collect();
        let places = vec![NOT_IN_BAG; graph.vertex_count() as usize];
        let mut fill = Self { rows, heads, places, hub_edges: FxHashSet::default() };
        graph.vertices().for_each(|v| fill.promote_if_long(v));
        fill
    }

    pub(super) fn degree(&self, v: u32) -> usize {
        self.rows[v as usize].degree as usize
    }

    fn row(&self, v: u32) -> &[u32] {
        let row = self.rows[v as usize];
        &self.heads[row.start..row.start + row.len as usize]
    }

    /// Removes `v`, whose degree is below 64, and makes a clique of its neighbours, which replace `bag`.
    /// They keep the order of its row, in which added edges come last.
    pub(super) fn eliminate(&mut self, v: u32, bag: &mut Vec<u32>) {
        bag.clear();
        bag.extend(self.row(v).iter().filter(|&&u| self.places[u as usize] != GONE));
        self.places[v as usize] = GONE;
        (0..).zip(bag.iter()).for_each(|(place, &u)| self.places[u as usize] = place);
        let mut adjacent = [0u64; 64];
        let mut hubs = 0u64;
        for (place, &u) in bag.iter().enumerate() {
            self.rows[u as usize].degree -= 1;
            if self.rows[u as usize].is_hub {
                hubs |= 1 << place;
            } else {
                adjacent[place] = self.sweep(u);
            }
        }
        for (place, &u) in bag.iter().enumerate() {
            for (other, &w) in bag.iter().enumerate().filter(|_| hubs >> place & 1 == 1) {
                let known = if hubs >> other & 1 == 0 || other < place {
                    adjacent[other] >> place & 1 == 1
                } else {
                    other == place || !self.hub_edges.insert((u.min(w), u.max(w)))
                };
                adjacent[place] |= u64::from(known) << other;
            }
            let missing = !(adjacent[place] | 1 << place) & ((1 << bag.len()) - 1);
            for other in members(missing) {
                self.append(u, bag[other]);
            }
        }
        for &u in bag.iter() {
            self.places[u as usize] = NOT_IN_BAG;
            self.promote_if_long(u);
        }
    }

    /// Drops eliminated neighbours from a short row, and returns the places of those in the bag.
    fn sweep(&mut self, u: u32) -> u64 {
        let row = &mut self.rows[u as usize];
        let heads = &mut self.heads[row.start..row.start + row.len as usize];
        let mut kept = 0;
        let mut adjacent = 0;
        for at in 0..heads.len() {
            let place = self.places[heads[at] as usize];
            heads[kept] = heads[at];
            kept += usize::from(place != GONE);
            adjacent |= u64::from(place < NOT_IN_BAG) << (place & 63);
        }
        row.len = kept as u32;
        adjacent
    }

    fn append(&mut self, u: u32, head: u32) {
        let row = &mut self.rows[u as usize];
        if row.len == row.capacity {
            let start = self.heads.len();
            self.heads.extend_from_within(row.start..row.start + row.len as usize);
            row.start = start;
            row.capacity *= 2;
            self.heads.resize(start + row.capacity as usize, 0);
        }
        self.heads[row.start + row.len as usize] = head;
        row.len += 1;
        row.degree += 1;
    }

    fn promote_if_long(&mut self, u: u32) {
        let row = self.rows[u as usize];
        if row.len > SHORT_ROW && !row.is_hub {
            self.rows[u as usize].is_hub = true;
            let heads = self.heads[row.start..row.start + row.len as usize].iter();
            self.hub_edges.extend(heads.filter(|&&w| self.rows[w as usize].is_hub).map(|&w| (u.min(w), u.max(w))));
        }
    }
}
