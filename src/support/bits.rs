//! Sets of small integers, one bit each: in a word, or in as many as they need.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A set that fits in one unsigned integer.
pub(crate) trait Word:
    Copy + Eq + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const BITS: u32;
    const EMPTY: Self;
    const FULL: Self;

    /// The set of `member`, modulo `BITS`, or else the empty set. It takes no branch.
    fn bit_if(present: bool, member: u32) -> Self;
    fn has(self, member: usize) -> bool;
    /// The least member. It is below `BITS` even for the empty set, so an index needs no bounds check.
    fn lowest(self) -> usize;
    /// This less one: for a single member, all below it.
    fn less_one(self) -> Self;
    fn size(self) -> u64;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;
            const EMPTY: Self = 0;
            const FULL: Self = !0;

            #[inline(always)]
            fn bit_if(present: bool, member: u32) -> Self {
                Self::from(present).wrapping_shl(member)
            }

            #[inline(always)]
            fn has(self, member: usize) -> bool {
                self >> member & 1 == 1
            }

            #[inline(always)]
            fn lowest(self) -> usize {
                (self.trailing_zeros() % Self::BITS) as usize
            }

            #[inline(always)]
            fn less_one(self) -> Self {
                self.wrapping_sub(1)
            }

            #[inline(always)]
            fn size(self) -> u64 {
                self.count_ones().into()
            }
        }
    )*};
}
words!(u32, u64, u128, usize);

/// A word's members, lowest first.
#[inline(always)]
pub(crate) fn members<W: Word>(set: W) -> impl Iterator<Item = usize> + Clone {
    Members(set)
}

#[derive(Clone)]
struct Members<W>(W);

impl<W: Word> Iterator for Members<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let rest = self.0;
        self.0 = rest & rest.less_one();
        (rest != W::EMPTY).then(|| rest.lowest())
    }
}

/// Renumbers the members of `set` by their rank in `within`, and drops the others.
#[inline(always)]
pub(crate) fn gather<W: Word>(set: W, within: W) -> W {
    members(within).enumerate().fold(W::EMPTY, |ranks, (rank, bit)| ranks | W::bit_if(set.has(bit), rank as u32))
}

/// The members of `within` that have these ranks: the inverse of [`gather`].
#[inline(always)]
pub(crate) fn scatter<W: Word>(ranks: W, within: W) -> W {
    members(within).enumerate().fold(W::EMPTY, |set, (rank, bit)| set | W::bit_if(ranks.has(rank), bit as u32))
}

/// The set of the first `count` things.
pub(crate) fn first(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// Starts empty and grows as bits are set, so a set that stays empty costs nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bits {
    words: Vec<u64>,
}

impl Bits {
    #[inline]
    pub(crate) fn get(&self, index: usize) -> bool {
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize) {
        if self.words.len() <= index / 64 {
            self.words.resize(index / 64 + 1, 0);
        }
        self.words[index / 64] |= 1 << (index % 64);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.words.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_ascend_in_words_of_any_width() {
        assert_eq!(members(0u64).count(), 0);
        assert_eq!(members(0b1001u32 | 1 << 31).collect::<Vec<_>>(), [0, 3, 31]);
        assert_eq!(members(2u128 | 1 << 64 | 1 << 127).collect::<Vec<_>>(), [1, 64, 127]);
    }

    #[test]
    fn gather_and_scatter_are_inverses() {
        let within = 0b1011_0100u64 | 1 << 63;
        assert_eq!(gather(0b0011_0011 | 1 << 63, within), 0b10110);
        assert_eq!(scatter(0b10110, within), 0b0011_0000 | 1 << 63);
    }
}
