//! Processor features, as tokens that only detection can make.
//!
//! To hold a token is to know that the processor has its features, which is what makes it safe to call an intrinsic
//! or a `#[target_feature]` function. A loop is written once, generic over [`Instructions`], and is inlined into a
//! function that enables the token's features.

use super::bits::{self, members};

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
}

/// The greatest byte that a signed comparison orders correctly.
pub(crate) const NO_LIMIT: u8 = i8::MAX as u8;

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
}

#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Avx2, Bmi};

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Instructions, NO_LIMIT, members};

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
