//! Many exact integers, at a word each for as long as they fit.

use std::ops::Range;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sums {
    words: Vec<i64>,
    /// Added to the word of the same index.
    spilled: FxHashMap<usize, BigInt>,
}

impl Sums {
    pub(crate) fn zeros(len: usize) -> Self {
        Self { words: vec![0; len], spilled: FxHashMap::default() }
    }

    pub(crate) fn from_words(words: Vec<i64>) -> Self {
        Self { words, spilled: FxHashMap::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub(crate) fn add(&mut self, index: usize, amount: i64) {
        match self.words[index].checked_add(amount) {
            Some(sum) => self.words[index] = sum,
            None => self.spill(index, amount.into()),
        }
    }

    pub(crate) fn add_big(&mut self, index: usize, amount: BigInt) {
        match i64::try_from(&amount) {
            Ok(word) => self.add(index, word),
            Err(_) => self.spill(index, amount),
        }
    }

    #[cold]
    fn spill(&mut self, index: usize, amount: BigInt) {
        *self.spilled.entry(index).or_default() += amount + std::mem::take(&mut self.words[index]);
    }

    /// The sum, if it has never outgrown a word.
    #[inline]
    pub(crate) fn word(&self, index: usize) -> Option<i64> {
        (self.spilled.is_empty() || !self.spilled.contains_key(&index)).then(|| self.words[index])
    }

    /// All the sums, if none has ever outgrown a word.
    pub(crate) fn words(&self) -> Option<&[i64]> {
        self.spilled.is_empty().then_some(&self.words)
    }

    pub(crate) fn get(&self, index: usize) -> BigInt {
        self.spilled.get(&index).map_or_else(|| self.words[index].into(), |spilled| spilled + self.words[index])
    }

    /// Adds sum `from` of `other` to sum `to`.
    #[inline]
    pub(crate) fn add_from(&mut self, to: usize, other: &Self, from: usize) {
        match other.word(from) {
            Some(word) => self.add(to, word),
            None => self.add_big(to, other.get(from)),
        }
    }

    /// Adds `factor` times the sums `from` of `other` to those that start at `to`.
    pub(crate) fn add_cells(&mut self, to: usize, other: &Self, from: Range<usize>, factor: i64) {
        for (to, from) in (to..).zip(from) {
            match other.word(from).and_then(|word| word.checked_mul(factor)) {
                Some(word) => self.add(to, word),
                None => self.add_big(to, other.get(from) * factor),
            }
        }
    }

    /// Adds `factor` times sum `from` to sum `to`.
    #[inline]
    pub(crate) fn add_multiple(&mut self, to: usize, from: usize, factor: i64) {
        match self.word(from).and_then(|word| word.checked_mul(factor)) {
            Some(word) => self.add(to, word),
            None => self.add_big(to, self.get(from) * factor),
        }
    }

    /// `divisor` must divide the sum.
    pub(crate) fn divide(&mut self, index: usize, divisor: i64) {
        match self.spilled.get_mut(&index) {
            Some(spilled) => *spilled = (&*spilled + std::mem::take(&mut self.words[index])) / divisor,
            None => self.words[index] /= divisor,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_pass_a_word_and_come_back() {
        let mut sums = Sums::zeros(2);
        (0..6).for_each(|_| sums.add(1, i64::MAX));
        assert_eq!((sums.word(1), sums.get(1)), (None, BigInt::from(i64::MAX) * 6));
        sums.divide(1, 3);
        sums.add_big(1, BigInt::from(i64::MAX) * -2 + 5);
        assert_eq!((sums.word(0), sums.get(1)), (Some(0), 5.into()));
    }
}
