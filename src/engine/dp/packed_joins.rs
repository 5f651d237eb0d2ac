//! The hot part of the memo: a join's key and outcome in a word each, so that a look-up touches one cache line.

use super::shapes::{Outcome, ShapeId};

const RANK_BITS: u32 = 10;
const INDEX_BITS: u32 = 17;
/// The empty shape is the outcome of no join.
const DEAD: u64 = 0;

/// Open addressing. Key 0, the join of two empty shapes, is never asked for and marks a vacancy.
pub(super) struct PackedJoins {
    slots: Vec<(u64, u64)>,
    len: usize,
}

impl Default for PackedJoins {
    fn default() -> Self {
        Self { slots: vec![(0, DEAD); 256], len: 0 }
    }
}

impl PackedJoins {
    #[inline(always)]
    pub(super) fn key(ids: [ShapeId; 2], [left, right, forget]: [u64; 3]) -> Option<u64> {
        let [a, b] = ids.map(|id| id.index() as u64);
        let ranks = left | right << RANK_BITS | forget << (2 * RANK_BITS);
        ((left | right) >> RANK_BITS | (a | b) >> INDEX_BITS == 0)
            .then_some((ranks << INDEX_BITS | a) << INDEX_BITS | b)
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        ((key ^ key >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 34) as usize & (self.slots.len() - 1)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: u64) {
        crate::graph::prefetch(&self.slots, self.home(key));
    }

    /// The slot that has `key`, or else the vacancy where it belongs.
    #[inline(always)]
    fn slot(&self, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = self.home(key);
        while self.slots[slot].0 != key && self.slots[slot].0 != 0 {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline(always)]
    pub(super) fn get(&self, key: u64) -> Option<Option<Outcome>> {
        let (found, value) = self.slots[self.slot(key)];
        let shape = ShapeId(value as u32);
        let rest = value >> 32;
        let outcome = Outcome { shape, closes: rest & ((1 << RANK_BITS) - 1), transition: (rest >> RANK_BITS) as u32 };
        (found == key).then_some((value != DEAD).then_some(outcome))
    }

    /// False if the outcome stays out, because its transition does not fit.
    pub(super) fn insert(&mut self, key: u64, outcome: Option<Outcome>) -> bool {
        let value = match outcome {
            None => DEAD,
            Some(outcome) if outcome.transition >> (32 - RANK_BITS) != 0 => return false,
            Some(Outcome { shape, transition, closes }) => {
                (u64::from(transition) << RANK_BITS | closes) << 32 | u64::from(shape.0)
            }
        };
        self.len += 1;
        if 3 * self.len > self.slots.len() {
            let larger = vec![(0, DEAD); 2 * self.slots.len()];
            for (key, value) in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&(key, _)| key != 0) {
                let slot = self.slot(key);
                self.slots[slot] = (key, value);
            }
        }
        let slot = self.slot(key);
        self.slots[slot] = (key, value);
        true
    }
}
