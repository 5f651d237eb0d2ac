//! One worker's lock-free view of the shared shapes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::fit::PairDistances;
use super::form::Gluing;
use super::packed_joins::PackedJoins;
use super::shapes::{LeafKind, Outcome, ShapeId, Shapes};

/// What the inner loop needs of a shape.
#[derive(Clone, Copy)]
pub(super) struct ShapeSummary {
    /// By rank among the open vertices.
    pub(super) unsaturated: u64,
    /// A range of the memo's `limits`.
    limits: (u32, u32),
    pub(super) radius: u8,
    pub(super) whole: bool,
}

#[derive(Default)]
pub(super) struct Memo {
    packed: PackedJoins,
    /// Joins whose key does not pack into a word.
    wide: FxHashMap<(ShapeId, ShapeId, Gluing), Option<Outcome>>,
    leaves: FxHashMap<LeafKind, Option<Outcome>>,
    summaries: Vec<ShapeSummary>,
    limits: Vec<PairDistances>,
    /// Joins that were not cached here.
    pub(super) misses: u64,
    shared_bytes: u64,
}

pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Memo {
    pub(super) fn new(shapes: &Mutex<Shapes>) -> Self {
        let mut memo = Self::default();
        memo.catch_up(&lock(shapes));
        memo
    }

    /// [`Shapes::bytes`] when this view last caught up.
    pub(super) fn bytes(&self) -> u64 {
        self.shared_bytes
    }

    #[inline(always)]
    pub(super) fn summary(&self, shape: ShapeId) -> ShapeSummary {
        self.summaries[shape.index()]
    }

    #[inline(always)]
    pub(super) fn limits(&self, summary: ShapeSummary) -> &[PairDistances] {
        &self.limits[summary.limits.0 as usize..summary.limits.1 as usize]
    }

    pub(super) fn leaf(&mut self, shapes: &Mutex<Shapes>, kind: LeafKind) -> Option<Outcome> {
        if let Some(&outcome) = self.leaves.get(&kind) {
            return outcome;
        }
        let outcome = self.ask(shapes, |shapes| shapes.leaf(kind));
        *self.leaves.entry(kind).or_insert(outcome)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, ids: [ShapeId; 2], ranks: [u64; 3]) {
        self.packed.prefetch(PackedJoins::key(ids, ranks).unwrap_or(0));
    }

    /// `ranks` are the left, right and forgotten sets of the open vertices.
    #[inline(always)]
    pub(super) fn join(&mut self, shapes: &Mutex<Shapes>, ids: [ShapeId; 2], ranks: [u64; 3]) -> Option<Outcome> {
        let key = PackedJoins::key(ids, ranks);
        match key.and_then(|key| self.packed.get(key)) {
            Some(outcome) => outcome,
            None => self.learn(shapes, key, ids, ranks),
        }
    }

    #[cold]
    fn learn(
        &mut self,
        shapes: &Mutex<Shapes>,
        key: Option<u64>,
        ids: [ShapeId; 2],
        ranks: [u64; 3],
    ) -> Option<Outcome> {
        let gluing = Gluing { left: ranks[0], right: ranks[1], forget: ranks[2], interleavings: Vec::new() };
        let Some(key) = key else { return self.wide(shapes, ids, gluing) };
        // Every outcome is cached in one of the two tables, so that the misses do not depend on its number.
        let wide_key = (ids[0], ids[1], gluing);
        if let Some(&outcome) = self.wide.get(&wide_key) {
            return outcome;
        }
        let outcome = self.ask(shapes, |shapes| shapes.join(wide_key.clone()));
        if !self.packed.insert(key, outcome) {
            self.wide.insert(wide_key, outcome);
        }
        outcome
    }

    #[inline(never)]
    pub(super) fn wide(&mut self, shapes: &Mutex<Shapes>, ids: [ShapeId; 2], gluing: Gluing) -> Option<Outcome> {
        let key = (ids[0], ids[1], gluing);
        if let Some(&outcome) = self.wide.get(&key) {
            return outcome;
        }
        let outcome = self.ask(shapes, |shapes| shapes.join(key.clone()));
        *self.wide.entry(key).or_insert(outcome)
    }

    fn ask(
        &mut self,
        shapes: &Mutex<Shapes>,
        question: impl FnOnce(&mut Shapes) -> Option<Outcome>,
    ) -> Option<Outcome> {
        self.misses += 1;
        let mut shapes = lock(shapes);
        let outcome = question(&mut shapes);
        self.catch_up(&shapes);
        outcome
    }

    /// Learns of the shapes that other workers have found.
    pub(super) fn catch_up(&mut self, shapes: &Shapes) {
        for shape in &shapes.shapes[self.summaries.len()..] {
            let start = self.limits.len() as u32;
            self.limits.extend_from_slice(&shape.limits);
            let limits = (start, self.limits.len() as u32);
            self.summaries.push(ShapeSummary {
                unsaturated: shape.unsaturated,
                limits,
                radius: shape.radius,
                whole: shape.whole,
            });
        }
        self.shared_bytes = shapes.bytes();
    }
}
