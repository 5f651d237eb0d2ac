//! Many threads number one-word keys in the same table.
//!
//! Which key gets which number then depends on timing. A finished diagram is renumbered, so no result does.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use rayon::prelude::*;

use super::{Interner, hash, tag};
use crate::graph::prefetch;
use crate::support::{Control, Result};

/// An output that awaits the number of a key.
pub(in crate::family::diagram) const UNSET: u32 = u32::MAX;
/// Outputs in one task. It is even, so that pairs of outputs stay together.
const TASK: usize = 1024;
/// Tasks between two checks of the control and of the table's size.
const ROUND: usize = 256;
/// Fewer tasks than this are not worth waking threads for.
const FEW: usize = 16;
/// A slot that a thread has claimed and not yet filled. No filled slot has only zeros in its low bits.
const CLAIMED: u32 = 1 << 31;
/// How many keys ahead a slot is fetched. Its key is fetched half as far ahead.
const LEAD: usize = 32;

/// Given a range of the outputs and that part of them, settles some and appends a key for each that stays [`UNSET`].
type Gather<'a> = &'a (dyn Fn(Range<usize>, &mut [u32], &mut Vec<u64>) + Sync);

impl Interner {
    /// Sets each output that `gather` leaves open to `flag` plus the number of its key.
    pub(in crate::family::diagram) fn intern_all(
        &mut self,
        outputs: &mut [u32],
        flag: u32,
        gather: Gather,
        control: &Control,
    ) -> Result<()> {
        let collect = |start: usize, outputs: &mut [u32]| {
            let mut keys = Vec::with_capacity(outputs.len());
            gather(start..start + outputs.len(), outputs, &mut keys);
            keys
        };
        let deliver = |outputs: &mut [u32], numbers: &[u32]| {
            outputs
                .iter_mut()
                .filter(|output| **output == UNSET)
                .zip(numbers)
                .for_each(|(o, number)| *o = flag | number);
        };
        if outputs.len() < FEW * TASK || rayon::current_num_threads() == 1 {
            let mut numbers = Vec::with_capacity(outputs.len().min(TASK));
            for (task, outputs) in outputs.chunks_mut(TASK).enumerate() {
                control.check()?;
                self.intern(&collect(task * TASK, outputs), &mut numbers)?;
                deliver(outputs, &numbers);
            }
            return Ok(());
        }
        for (round, outputs) in outputs.chunks_mut(ROUND * TASK).enumerate() {
            control.check()?;
            self.make_room(outputs.len())?;
            self.keys.resize(self.len + outputs.len(), 0)?;
            let shared = Shared::new(self);
            outputs.par_chunks_mut(TASK).enumerate().for_each(|(task, outputs)| {
                let keys = collect((round * ROUND + task) * TASK, outputs);
                deliver(outputs, &shared.intern(&keys));
            });
            self.len = shared.len.into_inner();
            self.keys.resize(self.len, 0)?;
        }
        Ok(())
    }
}

/// A table with room for all the keys that will come.
struct Shared<'a> {
    keys: &'a [AtomicU64],
    slots: &'a [AtomicU32],
    len: AtomicUsize,
}

enum Probe {
    Found(u32),
    /// The key is new, and this slot is now ours.
    Claimed(usize),
    /// A claimed slot is in the way, and it may be for this key.
    Blocked,
}

impl<'a> Shared<'a> {
    fn new(table: &'a mut Interner) -> Self {
        let (keys, slots): (*mut [u64], *mut [u32]) = (&mut *table.keys, &mut *table.slots);
        assert!(keys.cast::<AtomicU64>().is_aligned());
        // SAFETY: atomics have the size and the valid values of their integers. `AtomicU32` has the alignment too, and
        // that of `AtomicU64` is checked above. The table is borrowed exclusively for as long as these views live.
        let (keys, slots) = unsafe { (&*(keys as *const [AtomicU64]), &*(slots as *const [AtomicU32])) };
        Self { keys, slots, len: table.len.into() }
    }

    /// Claims slots first and numbers them together, so threads seldom meet at the counter. A thread never waits
    /// while it holds a claim.
    fn intern(&self, keys: &[u64]) -> Vec<u32> {
        let mask = self.slots.len() - 1;
        let mut numbers = vec![0; keys.len()];
        let mut waiting: Vec<(usize, u64)> = keys.iter().map(|&key| hash(&[key])).enumerate().collect();
        let mut claims = Vec::with_capacity(keys.len());
        while !waiting.is_empty() {
            let mut blocked = Vec::new();
            waiting.iter().take(LEAD).for_each(|&(_, hashed)| prefetch(self.slots, hashed as usize & mask));
            for (at, &(index, hashed)) in waiting.iter().enumerate() {
                if let Some(&(_, far)) = waiting.get(at + LEAD) {
                    prefetch(self.slots, far as usize & mask);
                }
                if let Some(&(_, near)) = waiting.get(at + LEAD / 2) {
                    let number = (self.slots[near as usize & mask].load(Relaxed) ^ tag(near, mask)) as usize;
                    prefetch(self.keys, if number <= mask { number.saturating_sub(1) } else { 0 });
                }
                match self.probe(keys[index], hashed) {
                    Probe::Found(number) => numbers[index] = number,
                    Probe::Claimed(place) => claims.push((index, place, tag(hashed, mask))),
                    Probe::Blocked => blocked.push((index, hashed)),
                }
            }
            if blocked.len() == waiting.len() {
                std::thread::yield_now();
            }
            for (number, (index, place, tag)) in (self.len.fetch_add(claims.len(), Relaxed)..).zip(claims.drain(..)) {
                self.keys[number].store(keys[index], Relaxed);
                self.slots[place].store(tag | (number as u32 + 1), Release);
                numbers[index] = number as u32;
            }
            waiting = blocked;
        }
        numbers
    }

    #[inline]
    fn probe(&self, key: u64, hashed: u64) -> Probe {
        let mask = self.slots.len() - 1;
        let mut place = hashed as usize & mask;
        loop {
            match self.slots[place].load(Acquire) {
                0 if self.slots[place].compare_exchange(0, CLAIMED, Relaxed, Relaxed).is_ok() => {
                    return Probe::Claimed(place);
                }
                0 | CLAIMED => return Probe::Blocked,
                slot => {
                    let number = (slot ^ tag(hashed, mask)) as usize;
                    if number <= mask && self.keys[number - 1].load(Relaxed) == key {
                        return Probe::Found(number as u32 - 1);
                    }
                }
            }
            place = (place + 1) & mask;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::budget::MemoryBudget;

    #[test]
    fn threads_give_each_key_one_number() {
        for (threads, distinct) in [(1, 1000), (2, 3), (3, 70_001), (8, 1 << 40)] {
            let control = Control::new().threads(threads);
            let key = |index: usize| (index as u64 * 7919) % distinct;
            let gather = |range: Range<usize>, outputs: &mut [u32], keys: &mut Vec<u64>| {
                for (index, output) in range.zip(outputs) {
                    if index % 5 == 0 { *output = 9 } else { keys.push(key(index)) }
                }
            };
            let mut table = Interner::new(1, &MemoryBudget::new(&control));
            let mut outputs = vec![UNSET; 300_000];
            control.in_pool(|| table.intern_all(&mut outputs, 1 << 31, &gather, &control)).unwrap();
            for (index, &output) in outputs.iter().enumerate() {
                assert!(if index % 5 == 0 {
                    output == 9
                } else {
                    table.keys()[(output ^ 1 << 31) as usize] == key(index)
                });
            }
            assert_eq!(table.keys().iter().collect::<rustc_hash::FxHashSet<_>>().len(), table.len());
        }
    }
}
