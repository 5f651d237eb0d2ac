//! Counts of connected sets in machine words, which are moved into exact totals before they can overflow.

use crate::engine::census::Scope;
use crate::engine::census::catalog::Catalog;
use crate::engine::census::small::column;
use crate::merge::Sums;
use crate::support::meter::Account;
use crate::support::{Control, Error, Result};

/// A step adds less than 2^31 to a counter, so this many steps cannot overflow it.
const STEPS_PER_FLUSH: u64 = 1 << 28;

/// For the sets of all but one vertex that have one code: the ways to finish them, by the last vertex's byte, which
/// does not tell of the member before it.
#[derive(Clone)]
pub(super) struct Endings {
    /// The last two vertices are adjacent.
    pub(super) adjacent: [i64; 64],
    /// The last vertex is adjacent to an earlier member, whether or not to the one before it.
    pub(super) attached: [i64; 16],
}

const NO_ENDINGS: Endings = Endings { adjacent: [0; 64], attached: [0; 16] };

/// For sets of `K` vertices. They are the meter's account, since the steps taken say when to flush.
pub(super) struct Counters<'a, const K: usize> {
    /// By the code of the first `K - 1` members. Empty when orbits are counted.
    pub(super) endings: Vec<Endings>,
    totals: Sums,
    unflushed_steps: u64,
    control: &'a Control,
}

impl<const K: usize> Account for Counters<'_, K> {
    type Stop = Error;

    fn charge(&mut self, steps: u64) -> Result<()> {
        self.unflushed_steps += steps;
        if self.unflushed_steps >= STEPS_PER_FLUSH {
            self.flush();
        }
        self.control.check()
    }
}

impl<'a, const K: usize> Counters<'a, K> {
    pub(super) fn new(scope: Scope, control: &'a Control) -> Self {
        let endings = vec![NO_ENDINGS; if scope.orbits { 0 } else { 1 << column(K - 1) }];
        Self { endings, totals: Sums::zeros(Catalog::of(K).kinds.len()), unflushed_steps: 0, control }
    }

    /// The number of sets that induce each pattern of the catalog.
    pub(super) fn into_totals(mut self) -> Sums {
        self.flush();
        self.totals
    }

    fn flush(&mut self) {
        let catalog = Catalog::of(K);
        let adjacent = 1 << (K - 2);
        for (code, endings) in self.endings.iter_mut().enumerate() {
            for byte in 0..adjacent {
                let apart = if byte == 0 { 0 } else { endings.attached[byte] - endings.adjacent[byte] };
                for (byte, sets) in [(byte, apart), (byte | adjacent, endings.adjacent[byte])] {
                    if let Some(kind) = catalog.kind(code | byte << column(K - 1)) {
                        self.totals.add(kind, sets);
                    }
                }
            }
            *endings = NO_ENDINGS;
        }
        self.unflushed_steps = 0;
    }
}
