//! The order in which vertices join the set that paths are sent to.

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::graph::Graph;

/// Searches for k paths are long if they read more than this many darts times k squared.
const LONG_SEARCH: usize = 32;
/// How many times long searches may read the whole host before the order turns random.
const MOST_PASSES: usize = 128;

/// The host's own order, in which most vertices have the set right beside them.
///
/// A long search is followed by a vertex sampled from it, which halves a long detour or makes a hub an end for paths.
/// If long searches still add up, the rest join in random order, weighted by degree. Then after j samples, each dart
/// read ends a search with probability j/m, which bounds the expected total by O(k² m log m) on every graph.
pub(in crate::measure) struct Order<'a> {
    graph: &'a Graph,
    joined: Vec<bool>,
    /// Vertices that go before the host's order resumes, last first.
    sampled: Vec<u32>,
    resume_at: u32,
    /// Darts left for long searches to read; `None` once the order is random.
    darts_left: Option<usize>,
    random: ChaCha8Rng,
}

impl<'a> Order<'a> {
    pub(in crate::measure) fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            joined: vec![false; graph.vertex_count() as usize],
            sampled: Vec::new(),
            resume_at: 0,
            darts_left: Some(MOST_PASSES.saturating_mul(graph.heads.len())),
            random: ChaCha8Rng::seed_from_u64(0),
        }
    }

    pub(in crate::measure) fn turn_random(&mut self) {
        self.darts_left = None;
        self.sampled.clone_from(&self.graph.heads);
        self.sampled.shuffle(&mut self.random);
    }

    #[inline]
    pub(super) fn has_joined(&self, v: u32) -> bool {
        self.joined[v as usize]
    }

    pub(super) fn join(&mut self, v: u32) {
        self.joined[v as usize] = true;
    }

    /// The vertex that should join next.
    pub(super) fn next(&mut self) -> Option<u32> {
        while let Some(v) = self.sampled.pop() {
            if !self.has_joined(v) {
                return Some(v);
            }
        }
        self.resume_at = (self.resume_at..self.graph.vertex_count()).find(|&v| !self.has_joined(v))?;
        Some(self.resume_at)
    }

    /// Learns that finding `paths` paths read this many darts, and which vertices the last search expanded.
    pub(super) fn record(&mut self, paths: usize, darts_read: usize, expanded: &[u32]) {
        let Some(darts_left) = self.darts_left else { return };
        if darts_read <= LONG_SEARCH.saturating_mul(paths.saturating_mul(paths)) {
            return;
        }
        self.darts_left = darts_left.checked_sub(darts_read);
        if self.darts_left.is_none() {
            return self.turn_random();
        }
        let weight = |&v: &u32| if self.joined[v as usize] { 0 } else { self.graph.degree(v) as u64 };
        self.sampled.extend(expanded.choose_weighted(&mut self.random, weight).ok());
    }
}
