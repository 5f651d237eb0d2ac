//! The wedges from each vertex, from the highest vertex down, a batch of vertices at a time.
//!
//! A *wedge* from `v` is a path of two steps whose far end is above both other vertices. Its second step goes up, so
//! the wedges are few even through a hub (Chiba and Nishizeki).

use std::ops::Range;

use super::lanes::{LANES, Lanes, counting_from, load, store};
use super::ranked::Ranked;
use super::rows::Rows;

/// A batch has the vertices up to about this many darts.
const BATCH: usize = 512;

/// Each step is a loop of its own over the batch. Its rounds then wait for no other, and it has no branch to mispredict.
#[derive(Default)]
pub(super) struct Wedges {
    /// The batch's vertices, each with its darts.
    pub(super) vertices: Vec<(u32, Range<usize>)>,
    /// For each dart: its ends; its head's entries above its tail; its edge; and where its wedges start.
    tails: Vec<u32>,
    middles: Vec<u32>,
    seconds: Vec<[u32; 2]>,
    edges: Vec<u32>,
    starts: Vec<usize>,
    /// For each wedge.
    pub(super) ends: Vec<u32>,
    pub(super) first_edges: Vec<u32>,
    pub(super) second_edges: Vec<u32>,
}

impl Wedges {
    /// The wedges that start with these darts of the batch.
    #[inline(always)]
    pub(super) fn of(&self, darts: &Range<usize>) -> Range<usize> {
        self.starts[darts.start]..self.starts[darts.end]
    }

    /// Makes a batch of the next `rows`, and tells how many darts and wedges it has. Edges are noted only if `EDGES`.
    #[inline(always)]
    pub(super) fn next_batch<const EDGES: bool>(
        &mut self,
        lanes: impl Lanes,
        rows: &mut impl Iterator<Item = (usize, Range<usize>)>,
        ranked: &Ranked,
        upward: &Rows,
    ) -> usize {
        let darts = self.take_rows(rows, &ranked.heads);
        let ends_of_darts = || self.tails[..darts].iter().zip(&self.middles);
        let mut wedges = 0;
        for (seconds, (&tail, &middle)) in self.seconds.iter_mut().zip(ends_of_darts()) {
            let entries = upward.entries_from(lanes, middle, tail + 1);
            *seconds = [entries.start, entries.end - entries.start].map(|number| number as u32);
            wedges += entries.end - entries.start;
        }
        if EDGES {
            for (edge, (&tail, &middle)) in self.edges.iter_mut().zip(ends_of_darts()) {
                *edge = upward.find(lanes, tail.min(middle), tail.max(middle)).0;
            }
        }
        if self.ends.len() < wedges + LANES {
            self.ends.resize(wedges + LANES, 0);
            self.first_edges.resize(if EDGES { wedges + LANES } else { 0 }, 0);
            self.second_edges.resize(if EDGES { wedges + LANES } else { 0 }, 0);
        }
        let Self { ends, first_edges, second_edges, .. } = self;
        let [ends, first_edges, second_edges] = [ends, first_edges, second_edges].map(Vec::as_mut_slice);
        let heads = &upward.heads[..];
        let mut len = 0;
        for ((&[second, count], &first), next) in
            self.seconds[..darts].iter().zip(&self.edges).zip(&mut self.starts[1..])
        {
            let mut done = 0;
            loop {
                store(ends, len + done, load::<LANES>(heads, second as usize + done));
                if EDGES {
                    store(first_edges, len + done, [first; LANES]);
                    store(second_edges, len + done, counting_from(second + done as u32));
                }
                done += LANES;
                if done >= count as usize {
                    break;
                }
            }
            len += count as usize;
            *next = len;
        }
        darts + wedges
    }

    #[inline(always)]
    fn take_rows(&mut self, rows: &mut impl Iterator<Item = (usize, Range<usize>)>, heads: &[u32]) -> usize {
        self.vertices.clear();
        let mut len = 0;
        for (v, row) in rows.take(BATCH) {
            let end = len + (row.end - row.start);
            if self.tails.len() < end + LANES {
                self.grow(2 * (end + LANES));
            }
            if row.len() <= LANES && row.start + LANES <= heads.len() {
                store(&mut self.middles, len, load::<LANES>(heads, row.start));
                store(&mut self.tails, len, [v as u32; LANES]);
            } else {
                self.middles[len..end].copy_from_slice(&heads[row]);
                self.tails[len..end].fill(v as u32);
            }
            self.vertices.push((v as u32, len..end));
            len = end;
            if len >= BATCH {
                break;
            }
        }
        len
    }

    #[cold]
    fn grow(&mut self, darts: usize) {
        self.tails.resize(darts, 0);
        self.middles.resize(darts, 0);
        self.seconds.resize(darts, [0; 2]);
        self.edges.resize(darts, 0);
        self.starts.resize(darts, 0);
    }
}
