//! A set of numbers, with each one's place in rising order.

use crate::support::bits::members;
use crate::support::scratch::{Array, Spool};
use crate::support::{Control, Result};

/// Where numbers are sparse, about this many share an entry of the index.
const NUMBERS_PER_ENTRY: usize = 4;
/// With a smaller bit set, numbers that are spread over 32 bits would take too many passes.
const LEAST_SET_BYTES: u64 = 1 << 20;

pub(crate) struct Ranks {
    pub(crate) sorted: Array<u32>,
    index: Index,
}

enum Index {
    /// For each 64 numbers, which occur and how many occur before them.
    Dense(Vec<(u64, u32)>),
    /// How many occur before each multiple of `1 << shift`.
    Sparse { shift: u32, starts: Vec<u32> },
}

impl Ranks {
    /// `numbers` may repeat, and there are at most `count` of them.
    pub(crate) fn of(numbers: impl Iterator<Item = u32> + Clone, count: usize) -> Self {
        let word_count = numbers.clone().max().map_or(0, |largest| largest as usize / 64 + 1);
        if word_count > count / 4 {
            let mut sorted: Vec<u32> = numbers.collect();
            sorted.sort_unstable();
            sorted.dedup();
            return Self::of_sorted(sorted.into());
        }
        let mut words = vec![(0u64, 0); word_count];
        numbers.for_each(|number| words[number as usize / 64].0 |= 1 << (number % 64));
        let mut sorted = Vec::new();
        for (index, (bits, before)) in words.iter_mut().enumerate() {
            *before = sorted.len() as u32;
            for bit in members(*bits) {
                sorted.push((index * 64 + bit) as u32);
            }
        }
        Self { sorted: sorted.into(), index: Index::Dense(words) }
    }

    /// As [`of`](Self::of), within 4 bytes for each distinct number. Each pass marks one range of numbers in a bit set.
    pub(crate) fn of_many(numbers: impl Iterator<Item = u32> + Clone, control: &Control) -> Result<Self> {
        let bytes = control.memory.buffer_bytes();
        let mut words = vec![0u64; bytes.max(LEAST_SET_BYTES) as usize / 8];
        let mut sorted = Spool::default();
        let mut next = 0;
        while let Ok(start) = u32::try_from(std::mem::replace(&mut next, u64::MAX)) {
            control.check()?;
            for number in numbers.clone().filter(|&number| number >= start) {
                match words.get_mut((number - start) as usize / 64) {
                    Some(word) => *word |= 1 << ((number - start) % 64),
                    None => next = next.min(number.into()),
                }
            }
            for (index, word) in words.iter_mut().enumerate().filter(|(_, word)| **word != 0) {
                sorted.extend(members(std::mem::take(word)).map(|bit| start + (index * 64 + bit) as u32));
                sorted.spill_over(bytes / 2, control)?;
            }
        }
        Ok(Self::of_sorted(sorted.finish(control)?))
    }

    fn of_sorted(sorted: Array<u32>) -> Self {
        let bound = sorted.last().map_or(0, |&largest| largest as usize + 1);
        let entries = sorted.len() / NUMBERS_PER_ENTRY + 1;
        if bound / 64 < entries {
            let mut words = vec![(0u64, 0); bound.div_ceil(64)];
            for (rank, &number) in sorted.iter().enumerate().rev() {
                let word = &mut words[number as usize / 64];
                *word = (word.0 | 1 << (number % 64), rank as u32);
            }
            return Self { sorted, index: Index::Dense(words) };
        }
        let shift = bound.div_ceil(entries).next_power_of_two().ilog2();
        let mut starts = vec![0; (bound >> shift) + 2];
        sorted.iter().for_each(|&number| starts[(number as usize >> shift) + 1] += 1);
        (1..starts.len()).for_each(|entry| starts[entry] += starts[entry - 1]);
        Self { sorted, index: Index::Sparse { shift, starts } }
    }

    /// How many of the numbers are less than this one, which is among them.
    #[inline]
    pub(crate) fn rank(&self, number: u32) -> u32 {
        match &self.index {
            Index::Dense(words) => {
                let (bits, before) = words[number as usize / 64];
                before + (bits & ((1 << (number % 64)) - 1)).count_ones()
            }
            Index::Sparse { shift, starts } => {
                let entry = number as usize >> shift;
                let near = &self.sorted[starts[entry] as usize..starts[entry + 1] as usize];
                starts[entry] + near.partition_point(|&other| other < number) as u32
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn both_methods_rank_dense_and_sparse_numbers() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for (count, largest) in [(0, 0), (1, 0), (300, 200), (300, 3000), (300, 40_000_000), (20, u32::MAX)] {
            let mut numbers: Vec<u32> = (0..count).map(|_| random.random_range(0..=largest)).collect();
            numbers.iter_mut().take(1).for_each(|first| *first = largest);
            let mut sorted = numbers.clone();
            sorted.sort_unstable();
            sorted.dedup();
            let many = Ranks::of_many(numbers.iter().copied(), &Control::new().memory(400)).unwrap();
            for ranks in [Ranks::of(numbers.iter().copied(), count), many] {
                assert_eq!(ranks.sorted, sorted);
                assert!((0..).zip(&sorted).all(|(rank, &number)| ranks.rank(number) == rank));
            }
        }
    }
}
