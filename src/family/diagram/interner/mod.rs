//! Numbers keys of a fixed length in the order in which they first arrive.

mod shared;

use std::hint::black_box;

pub(super) use self::shared::UNSET;
use crate::family::budget::{BudgetedVec, MemoryBudget};
use crate::graph::prefetch;
use crate::support::{Error, Result};

/// Numbers leave their top bit free for callers' flags.
const MAX_KEYS: usize = 1 << 30;
/// Keys whose cache misses are overlapped.
const GROUP: usize = 32;
/// Smaller tables stay in the cache without help.
const CACHED_SLOTS: usize = 1 << 14;

/// An open-addressed table. A slot holds a key's number plus one, and hash bits in what is left of the word.
pub(super) struct Interner {
    words: usize,
    len: usize,
    keys: BudgetedVec<u64>,
    slots: BudgetedVec<u32>,
}

#[inline]
fn hash(key: &[u64]) -> u64 {
    key.iter().fold(0x243f_6a88_85a3_08d3, |hash, &word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(32)
    })
}

#[inline]
fn tag(hashed: u64, mask: usize) -> u32 {
    (hashed >> 32) as u32 & !(mask as u32)
}

impl Interner {
    pub(super) fn new(words: usize, budget: &MemoryBudget) -> Self {
        Self { words, len: 0, keys: budget.vec(), slots: budget.vec() }
    }

    /// Takes keys that are known to differ. They are indexed when more arrive.
    pub(super) fn from_keys(words: usize, keys: BudgetedVec<u64>) -> Self {
        Self { words, len: keys.len() / words, slots: keys.budget().vec(), keys }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// All keys, end to end.
    pub(super) fn keys(&self) -> &[u64] {
        &self.keys
    }

    pub(super) fn into_keys(mut self) -> BudgetedVec<u64> {
        self.keys.shrink();
        self.keys
    }

    /// Frees the index until more keys arrive.
    pub(super) fn free_index(&mut self) {
        self.slots = self.keys.budget().vec();
        self.keys.shrink();
    }

    /// A hash of the keys that ignores their order.
    pub(super) fn fingerprint(&self) -> u64 {
        self.keys.chunks_exact(self.words).fold(0, |sum, key| sum.wrapping_add(hash(key)))
    }

    /// Replaces `numbers` with the number of each key.
    pub(super) fn intern(&mut self, keys: &[u64], numbers: &mut Vec<u32>) -> Result<()> {
        numbers.clear();
        if keys.is_empty() {
            return Ok(());
        }
        // Constant lengths let the compiler unroll hashing and comparing.
        match self.words {
            1 => self.intern_sized(1, keys, numbers),
            2 => self.intern_sized(2, keys, numbers),
            words => self.intern_sized(words, keys, numbers),
        }
    }

    #[inline(always)]
    fn intern_sized(&mut self, words: usize, keys: &[u64], numbers: &mut Vec<u32>) -> Result<()> {
        let mut hashes = [0; GROUP];
        for group in keys.chunks(GROUP * words) {
            let count = group.len() / words;
            self.make_room(count)?;
            for (key, hashed) in group.chunks_exact(words).zip(&mut hashes) {
                *hashed = hash(key);
            }
            if self.slots.len() > CACHED_SLOTS {
                self.warm(&hashes[..count]);
            }
            let mask = self.slots.len() - 1;
            for (key, &hashed) in group.chunks_exact(words).zip(&hashes) {
                let tag = tag(hashed, mask);
                let mut place = hashed as usize & mask;
                numbers.push(loop {
                    let slot = self.slots[place];
                    if slot == 0 {
                        self.keys.extend(key)?;
                        self.len += 1;
                        self.slots[place] = tag | self.len as u32;
                        break self.len as u32 - 1;
                    }
                    let number = (slot ^ tag) as usize;
                    if number <= mask && self.keys[(number - 1) * words..][..words].iter().zip(key).all(|(a, b)| a == b)
                    {
                        break number as u32 - 1;
                    }
                    place = (place + 1) & mask;
                });
            }
        }
        Ok(())
    }

    /// Reads what the probes will read, in loops whose loads do not wait for one another.
    fn warm(&self, hashes: &[u64]) {
        let mask = self.slots.len() - 1;
        let mut sum = 0;
        for &hashed in hashes {
            sum ^= u64::from(self.slots[hashed as usize & mask]);
        }
        for &hashed in hashes {
            let number = (self.slots[hashed as usize & mask] ^ tag(hashed, mask)) as usize;
            let likely = if number <= mask { number.saturating_sub(1) } else { 0 };
            sum ^= self.keys.get(likely * self.words).unwrap_or(&0);
        }
        black_box(sum);
    }

    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        if (self.len + more) * 3 > self.slots.len() * 2 { self.index(self.len + more) } else { Ok(()) }
    }

    #[cold]
    fn index(&mut self, room: usize) -> Result<()> {
        if room > MAX_KEYS {
            return Err(Error::limit("one level of the diagram needs over 2^30 nodes").remedy("use a thinner host"));
        }
        let budget = self.keys.budget();
        self.slots = budget.vec();
        self.slots = budget.filled((room * 3 / 2 + 1).next_power_of_two().max(16), 0)?;
        let mask = self.slots.len() - 1;
        let mut ahead = self.keys.chunks_exact(self.words).skip(GROUP);
        for (number, key) in (1..).zip(self.keys.chunks_exact(self.words)) {
            if let Some(ahead) = ahead.next() {
                prefetch(&self.slots, hash(ahead) as usize & mask);
            }
            let hashed = hash(key);
            let mut place = hashed as usize & mask;
            while self.slots[place] != 0 {
                place = (place + 1) & mask;
            }
            self.slots[place] = tag(hashed, mask) | number;
        }
        Ok(())
    }
}
