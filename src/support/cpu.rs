//! Processor features, as tokens that only detection can make.
//!
//! To hold a token is to know that the processor has its features, which is what makes it safe to call an intrinsic
//! or a `#[target_feature]` function. A loop is written once, generic over [`Instructions`], and is inlined into a
//! function that enables the token's features.

use std::ops::{BitAnd, BitOr, BitXor, Not, Range};

use super::bits::{self, members};

/// The bits of one vector register. Its operators compile to one instruction each where AVX2 is enabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(32))]
pub(crate) struct Block(pub(crate) [u64; 4]);

impl Block {
    pub(crate) const BITS: usize = 256;
    pub(crate) const EMPTY: Self = Self([0; 4]);

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    /// Sets a range of bits in consecutive blocks. The range is not empty.
    #[inline(always)]
    pub(crate) fn fill(blocks: &mut [Self], bits: Range<usize>) {
        let last = bits.end - 1;
        let mut mask = u64::MAX << (bits.start % 64);
        for word in bits.start / 64..last / 64 {
            blocks[word / 4].0[word % 4] |= mask;
            mask = u64::MAX;
        }
        blocks[last / Self::BITS].0[last / 64 % 4] |= mask & u64::MAX >> (63 - last % 64);
    }
}

macro_rules! block_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Block {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let [a, b] = [self.0, other.0];
                Self([a[0].$method(b[0]), a[1].$method(b[1]), a[2].$method(b[2]), a[3].$method(b[3])])
            }
        }
    )*};
}
block_operators!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Block {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([u64::MAX; 4])
    }
}

/// Operations that some processors do in a few instructions. Every implementation gives the same results.
pub(crate) trait Instructions: Copy {
    /// As [`bits::gather`].
    fn gather(self, set: u64, within: u64) -> u64;
    /// As [`bits::scatter`].
    fn scatter(self, ranks: u64, within: u64) -> u64;
    /// Which of eight keys share no bit with `key`.
    fn disjoint(self, key: u64, keys: &[u64; 8]) -> u64;
    /// The columns in which one of `rows` is at most `limit`. A limit from [`NO_LIMIT`] up gives every column.
    fn columns_at_most(self, matrix: &[[u8; 64]; 64], rows: u64, limit: u8) -> u64;
    /// Adds to each sum the set bits in that word of each block. There are at most 31 blocks.
    fn add_ones<const N: usize>(self, sums: [u64; 4], blocks: [Block; N]) -> [u64; 4];
    /// As [`add_ones`](Self::add_ones), where the bits of three blocks weigh 1, 2 and 4. There are at most four triples.
    fn add_numbers<const N: usize>(self, sums: [u64; 4], digits: [[Block; 3]; N]) -> [u64; 4];
    /// Runs `work`, which must be `#[inline(always)]`, in a function of its own that has these instructions. A tight
    /// loop then has the registers to itself.
    fn outline<T>(self, work: impl FnOnce() -> T) -> T;
}

/// The greatest byte that a signed comparison orders correctly.
pub(crate) const NO_LIMIT: u8 = i8::MAX as u8;

/// Runs `work`, which must be `#[inline(always)]`, with the widest vectors that the compiler may use on this processor.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::detect() {
        return avx2.outline(work);
    }
    work()
}

/// Any processor.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Instructions for Portable {
    #[inline(always)]
    fn gather(self, set: u64, within: u64) -> u64 {
        bits::gather(set, within)
    }

    #[inline(always)]
    fn scatter(self, ranks: u64, within: u64) -> u64 {
        bits::scatter(ranks, within)
    }

    #[inline(always)]
    fn disjoint(self, key: u64, keys: &[u64; 8]) -> u64 {
        keys.iter().enumerate().fold(0, |passed, (at, other)| passed | u64::from(key & other == 0) << at)
    }

    #[inline(always)]
    fn columns_at_most(self, matrix: &[[u8; 64]; 64], rows: u64, limit: u8) -> u64 {
        let of_row = |row: &[u8; 64]| (0..64).fold(0, |low, column| low | u64::from(row[column] <= limit) << column);
        members(rows).fold(if limit < NO_LIMIT { 0 } else { u64::MAX }, |low, row| low | of_row(&matrix[row]))
    }

    #[inline(always)]
    fn add_ones<const N: usize>(self, mut sums: [u64; 4], blocks: [Block; N]) -> [u64; 4] {
        for block in blocks {
            sums.iter_mut().zip(block.0).for_each(|(sum, word)| *sum += u64::from(word.count_ones()));
        }
        sums
    }

    #[inline(always)]
    fn add_numbers<const N: usize>(self, mut sums: [u64; 4], digits: [[Block; 3]; N]) -> [u64; 4] {
        for (digit, block) in digits.into_iter().flat_map(|digits| digits.into_iter().enumerate()) {
            sums.iter_mut().zip(block.0).for_each(|(sum, word)| *sum += u64::from(word.count_ones()) << digit);
        }
        sums
    }

    #[inline(never)]
    fn outline<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Avx2, Bmi};

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use std::mem::transmute;

    use super::{Block, Instructions, NO_LIMIT, members};

    /// Proof that the processor has `popcnt`, `bmi1` and `bmi2`.
    #[derive(Clone, Copy)]
    pub(crate) struct Bmi(());

    impl Bmi {
        #[inline]
        pub(crate) fn detect() -> Option<Self> {
            let counts_bits = is_x86_feature_detected!("popcnt");
            (counts_bits && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2")).then_some(Self(()))
        }
    }

    /// Proof that the processor has `avx2`, and all that [`Bmi`] proves.
    #[derive(Clone, Copy)]
    pub(crate) struct Avx2(());

    impl Avx2 {
        pub(crate) fn detect() -> Option<Self> {
            (Bmi::detect().is_some() && is_x86_feature_detected!("avx2")).then_some(Self(()))
        }
    }

    impl Instructions for Avx2 {
        #[inline(always)]
        fn gather(self, set: u64, within: u64) -> u64 {
            // SAFETY: `self` proves BMI2.
            unsafe { _pext_u64(set, within) }
        }

        #[inline(always)]
        fn scatter(self, ranks: u64, within: u64) -> u64 {
            // SAFETY: `self` proves BMI2.
            unsafe { _pdep_u64(ranks, within) }
        }

        #[inline(always)]
        fn disjoint(self, key: u64, keys: &[u64; 8]) -> u64 {
            // SAFETY: `self` proves AVX2, and both loads lie within `keys`.
            unsafe {
                let key = _mm256_set1_epi64x(key as i64);
                let zero = _mm256_setzero_si256();
                let low = _mm256_cmpeq_epi64(_mm256_and_si256(key, _mm256_loadu_si256(keys.as_ptr().cast())), zero);
                let high =
                    _mm256_cmpeq_epi64(_mm256_and_si256(key, _mm256_loadu_si256(keys[4..].as_ptr().cast())), zero);
                (_mm256_movemask_pd(_mm256_castsi256_pd(low)) | _mm256_movemask_pd(_mm256_castsi256_pd(high)) << 4)
                    as u64
            }
        }

        #[inline(always)]
        fn columns_at_most(self, matrix: &[[u8; 64]; 64], rows: u64, limit: u8) -> u64 {
            // SAFETY: `self` proves AVX2, and both loads lie within the row.
            unsafe {
                let mut least = [_mm256_set1_epi8(NO_LIMIT as i8); 2];
                for row in members(rows).map(|row| &matrix[row & 63]) {
                    least[0] = _mm256_min_epu8(least[0], _mm256_loadu_si256(row.as_ptr().cast()));
                    least[1] = _mm256_min_epu8(least[1], _mm256_loadu_si256(row[32..].as_ptr().cast()));
                }
                let limit = _mm256_set1_epi8(limit.min(NO_LIMIT) as i8);
                let low = _mm256_movemask_epi8(_mm256_cmpgt_epi8(least[0], limit)) as u32;
                let high = _mm256_movemask_epi8(_mm256_cmpgt_epi8(least[1], limit)) as u32;
                !(u64::from(high) << 32 | u64::from(low))
            }
        }

        #[inline(always)]
        fn add_ones<const N: usize>(self, sums: [u64; 4], blocks: [Block; N]) -> [u64; 4] {
            const { assert!(N * 8 <= u8::MAX as usize) };
            self.add_weighted(sums, &blocks, 1)
        }

        #[inline(always)]
        fn add_numbers<const N: usize>(self, sums: [u64; 4], digits: [[Block; 3]; N]) -> [u64; 4] {
            const { assert!(N * 8 * 7 <= u8::MAX as usize) };
            self.add_weighted(sums, digits.as_flattened(), 3)
        }

        #[inline(always)]
        fn outline<T>(self, work: impl FnOnce() -> T) -> T {
            #[inline(never)]
            #[target_feature(enable = "avx2,popcnt,bmi1,bmi2")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `self` proves every feature that the function enables.
            unsafe { with_avx2(work) }
        }
    }

    impl Avx2 {
        /// The blocks are numbers of so many binary digits each. Looks up each half of a byte in a table, and sums the
        /// bytes of each word, which must not overflow.
        #[inline(always)]
        fn add_weighted(self, sums: [u64; 4], blocks: &[Block], digits: usize) -> [u64; 4] {
            // SAFETY: `self` proves AVX2, and any 32 bytes are both a vector and four words.
            unsafe {
                let ones = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
                let nibble = _mm256_set1_epi8(0x0f);
                let mut bytes = _mm256_setzero_si256();
                for (at, block) in blocks.iter().enumerate() {
                    let weights = _mm256_sll_epi16(ones, _mm_cvtsi32_si128((at % digits) as i32));
                    let bits = transmute::<[u64; 4], __m256i>(block.0);
                    let low = _mm256_shuffle_epi8(weights, _mm256_and_si256(bits, nibble));
                    let high = _mm256_shuffle_epi8(weights, _mm256_and_si256(_mm256_srli_epi16::<4>(bits), nibble));
                    bytes = _mm256_add_epi8(bytes, _mm256_add_epi8(low, high));
                }
                let words = _mm256_sad_epu8(bytes, _mm256_setzero_si256());
                transmute::<__m256i, [u64; 4]>(_mm256_add_epi64(transmute::<[u64; 4], __m256i>(sums), words))
            }
        }
    }

    #[cfg(test)]
    mod tests {
        use rand::{Rng, SeedableRng};
        use rand_chacha::ChaCha8Rng;

        use super::*;
        use crate::support::cpu::Portable;

        #[test]
        fn avx2_agrees_with_the_portable_code() {
            let Some(avx2) = Avx2::detect() else { return };
            let mut random = ChaCha8Rng::seed_from_u64(1);
            let matrix: [[u8; 64]; 64] = random.random();
            for limit in 0..=u8::MAX {
                let [a, b, c]: [u64; 3] = random.random();
                let sparse = a & b & c & random.random::<u64>();
                let keys = random.random::<[u64; 8]>().map(|key| key & (key << 1));
                assert_eq!(avx2.gather(a, b), Portable.gather(a, b));
                assert_eq!(avx2.scatter(a, b), Portable.scatter(a, b));
                assert_eq!(avx2.disjoint(sparse, &keys), Portable.disjoint(sparse, &keys));
                let blocks = [Block(random.random()), Block([a, sparse, 0, u64::MAX])];
                assert_eq!(avx2.add_ones([1, 2, 3, 4], blocks), Portable.add_ones([1, 2, 3, 4], blocks));
                let digits = [[blocks[0], blocks[1], !blocks[0]], [!Block::EMPTY; 3]];
                assert_eq!(avx2.add_numbers([1, 2, 3, 4], digits), Portable.add_numbers([1, 2, 3, 4], digits));
                for rows in [0, sparse] {
                    assert_eq!(
                        avx2.columns_at_most(&matrix, rows, limit),
                        Portable.columns_at_most(&matrix, rows, limit)
                    );
                }
            }
        }
    }
}
