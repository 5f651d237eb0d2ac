//! A set of numbers, with each one's place in rising order.

use crate::support::bits::members;

pub(crate) struct Ranks {
    pub(crate) sorted: Vec<u32>,
    /// For each 64 numbers, which occur and how many occur before them. Empty if the numbers are too sparse.
    words: Vec<(u64, u32)>,
}

impl Ranks {
    /// `numbers` may repeat, and there are at most `count` of them.
    pub(crate) fn of(numbers: impl Iterator<Item = u32> + Clone, count: usize) -> Self {
        let word_count = numbers.clone().max().map_or(0, |largest| largest as usize / 64 + 1);
        if word_count > count / 4 {
            let mut sorted: Vec<u32> = numbers.collect();
            sorted.sort_unstable();
            sorted.dedup();
            return Self { sorted, words: Vec::new() };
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
        Self { sorted, words }
    }

    /// How many of the numbers are less than this one, which is among them.
    #[inline]
    pub(crate) fn rank(&self, number: u32) -> u32 {
        match self.words.get(number as usize / 64) {
            Some((bits, before)) => before + (bits & ((1 << (number % 64)) - 1)).count_ones(),
            None => self.sorted.partition_point(|&other| other < number) as u32,
        }
    }
}
