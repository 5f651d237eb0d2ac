//! Many exact integers, at a word each for as long as they fit.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::series::as_count;
use crate::support::{Error, Result};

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

    /// Appends zeros up to this length.
    pub(crate) fn pad(&mut self, len: usize) {
        self.words.reserve_exact(len - self.words.len());
        self.words.resize(len, 0);
    }

    /// The sums from `start` on.
    pub(crate) fn tail(&self, start: usize) -> Self {
        let spilled = self.spilled.iter().filter_map(|(index, sum)| Some((index.checked_sub(start)?, sum.clone())));
        Self { words: self.words[start..].to_vec(), spilled: spilled.collect() }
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

    pub(crate) fn get(&self, index: usize) -> BigInt {
        self.spilled.get(&index).map_or_else(|| self.words[index].into(), |spilled| spilled + self.words[index])
    }

    /// A finished sum, which may not be negative.
    pub(crate) fn count(&self, index: usize) -> Result<BigUint> {
        as_count(self.get(index))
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
    #[inline]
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

    /// Fails unless `divisor` divides the sum.
    pub(crate) fn divide(&mut self, index: usize, divisor: i64) -> Result<()> {
        let is_exact = match self.word(index) {
            Some(word) => word % divisor == 0,
            None => (self.get(index) % divisor).is_zero(),
        };
        match self.spilled.get_mut(&index) {
            _ if !is_exact => return Err(Error::internal("a count is no whole number")),
            Some(spilled) => *spilled = (&*spilled + std::mem::take(&mut self.words[index])) / divisor,
            None => self.words[index] /= divisor,
        }
        Ok(())
    }

    /// The finished sums, none of which may be negative.
    pub(crate) fn into_counts(self) -> Result<Counts> {
        let suspects = (0..self.len()).filter(|&index| self.words[index] < 0).chain(self.spilled.keys().copied());
        suspects.into_iter().try_for_each(|index| self.count(index).map(drop))?;
        Ok(Counts(self))
    }
}

/// Sums that are known not to be negative.
pub(crate) struct Counts(Sums);

impl Counts {
    pub(crate) fn get(&self, index: usize) -> BigUint {
        self.0.get(index).into_parts().1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = BigUint> {
        (0..self.0.len()).map(|index| self.get(index))
    }

    /// The count, if it is below 2^63.
    #[inline]
    pub(crate) fn word(&self, index: usize) -> Option<i64> {
        self.0.word(index).or_else(|| self.0.get(index).try_into().ok())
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
        assert!(sums.divide(1, 4).is_err());
        sums.divide(1, 3).unwrap();
        sums.add_big(1, BigInt::from(i64::MAX) * -2 + 5);
        assert_eq!((sums.word(0), sums.get(1)), (Some(0), 5.into()));
        for negative in [0, 1] {
            let mut broken = sums.clone();
            broken.add(negative, -6);
            assert!(broken.into_counts().is_err());
        }
        assert_eq!(sums.into_counts().unwrap().word(1), Some(5));
    }
}
