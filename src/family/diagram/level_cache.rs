//! Spots levels that were built before. Along a regular strip the states soon recur, and the rest is free.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::automaton::{END, TAKEN};
use super::interner::Interner;
use crate::family::budget::{BudgetedVec, MemoryBudget};
use crate::support::Result;

const MAX_BYTES: u64 = 128 << 20;
const MAX_LEVELS: usize = 1024;

type States = Arc<BudgetedVec<u64>>;
/// A level's arcs, and the states that they lead to.
type Level = (Arc<BudgetedVec<u32>>, States);

pub(super) struct LevelCache<Context> {
    /// By context and by the address of the parents, which the entry keeps alive so that no others can have it.
    levels: FxHashMap<(Context, usize), (States, Level)>,
    by_fingerprint: FxHashMap<u64, States>,
    /// Hashes of the contexts so far, since only one that recurs is worth remembering.
    seen: FxHashSet<u64>,
    bytes: u64,
    room: u64,
}

impl<Context: Clone + Eq + Hash> LevelCache<Context> {
    pub(super) fn new(budget: &MemoryBudget) -> Self {
        let room = MAX_BYTES.min(budget.limit() / 8);
        Self {
            levels: Default::default(),
            by_fingerprint: Default::default(),
            seen: Default::default(),
            bytes: 0,
            room,
        }
    }

    pub(super) fn get(&self, context: &Context, parents: &States) -> Option<Level> {
        self.levels.get(&(context.clone(), Arc::as_ptr(parents) as usize)).map(|(_, level)| level.clone())
    }

    /// Remembers a level. If its children are a known set in another order, it adopts that order.
    pub(super) fn record(
        &mut self,
        context: Context,
        parents: &States,
        mut arcs: BudgetedVec<u32>,
        mut below: Interner,
    ) -> Result<Level> {
        if self.seen.len() >= MAX_LEVELS {
            self.seen.clear();
        }
        let is_new = self.seen.insert(FxBuildHasher.hash_one(&context));
        let bytes = 8 * (below.keys().len() + parents.len()) as u64;
        if is_new || bytes > self.room / 4 {
            return Ok((Arc::new(arcs), Arc::new(below.into_keys())));
        }
        if self.bytes + bytes > self.room || self.levels.len() >= MAX_LEVELS {
            self.levels.clear();
            self.by_fingerprint.clear();
            self.bytes = 0;
        }
        self.bytes += bytes;
        let fingerprint = below.fingerprint();
        let states = match self.by_fingerprint.get(&fingerprint) {
            Some(known) if adopt_order(known, &mut below, &mut arcs)? => known.clone(),
            _ => Arc::new(below.into_keys()),
        };
        self.by_fingerprint.insert(fingerprint, states.clone());
        let level = (Arc::new(arcs), states);
        self.levels.insert((context, Arc::as_ptr(parents) as usize), (parents.clone(), level.clone()));
        Ok(level)
    }
}

/// Points `arcs` into `known` if it has the same states as `below`. Otherwise `below` may gain unreachable ones.
fn adopt_order(known: &BudgetedVec<u64>, below: &mut Interner, arcs: &mut [u32]) -> Result<bool> {
    if known.len() != below.keys().len() {
        return Ok(false);
    }
    let mut numbers = Vec::new();
    below.intern(known, &mut numbers)?;
    if below.len() != numbers.len() {
        return Ok(false);
    }
    let mut places = known.budget().filled(numbers.len(), 0)?;
    for (place, &number) in (0..).zip(&numbers) {
        places[number as usize] = place;
    }
    for arc in arcs.iter_mut().filter(|arc| **arc != END) {
        *arc = *arc & TAKEN | places[(*arc & !TAKEN) as usize];
    }
    Ok(true)
}
