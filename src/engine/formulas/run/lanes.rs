//! Rows of up to eight vertices, handled whole. Most rows are that short, and a loop over one mispredicts its end.

use crate::support::cpu::{Instructions, Portable};

pub(super) const LANES: usize = 8;
pub(super) const HALF: usize = LANES / 2;

/// Different names of vertices, and then zeros.
pub(super) type Names = [u16; LANES];

/// Every implementation gives the same results. Only the first `len` lanes count, and vertices are below 2^31.
pub(super) trait Lanes: Instructions {
    fn count_below(self, lanes: &[u32; LANES], len: usize, bound: u32) -> usize;
    /// Those below `bound`, as bits. `len` is less than 256.
    fn below(self, lanes: &[u32; LANES], len: usize, bound: u32) -> u32;
    /// Those above `bound` in ascending order, then anything; and how many they are.
    fn sorted_above(self, lanes: &[u32; LANES], len: usize, bound: u32) -> ([u32; LANES], usize);
    /// Which of `few` are among `many`, and the other way round, as bits. Neither has a repeat; a length may exceed it.
    fn matches(self, few: &[u32; HALF], few_len: usize, many: &[u32; LANES], many_len: usize) -> [u8; 2];
    /// How many names are in both.
    fn common(self, first: Names, second: Names) -> u32;
    /// With `name` in front. A full row loses its last.
    fn pushed(self, row: [Names; 2], name: u16) -> [Names; 2];
}

/// Writes all the lanes from `at` on. The caller keeps as many as it needs, and writes over the others.
#[inline(always)]
pub(super) fn store<const N: usize>(buffer: &mut [u32], at: usize, lanes: [u32; N]) {
    buffer[at..at + N].copy_from_slice(&lanes);
}

#[inline(always)]
pub(super) fn load<const N: usize>(buffer: &[u32], at: usize) -> [u32; N] {
    let mut lanes = [0; N];
    lanes.copy_from_slice(&buffer[at..at + N]);
    lanes
}

#[inline(always)]
pub(super) fn counting_from(first: u32) -> [u32; LANES] {
    [0, 1, 2, 3, 4, 5, 6, 7u32].map(|lane| first.wrapping_add(lane))
}

/// The first members of a set of lanes, counted from `first`.
#[inline(always)]
pub(super) fn members_from(set: u8, first: u32) -> [u32; HALF] {
    static MEMBERS: [[u32; HALF]; 256] = {
        let mut all = [[0; HALF]; 256];
        let mut at = 0;
        while at < 256 * HALF {
            let mut set = at / HALF;
            let mut skipped = 0;
            while skipped < at % HALF {
                set &= set.wrapping_sub(1);
                skipped += 1;
            }
            all[at / HALF][at % HALF] = set.trailing_zeros();
            at += 1;
        }
        all
    };
    MEMBERS[usize::from(set)].map(|lane| first.wrapping_add(lane))
}

impl Lanes for Portable {
    #[inline(always)]
    fn count_below(self, lanes: &[u32; LANES], len: usize, bound: u32) -> usize {
        (0..).zip(lanes).map(|(lane, &v)| u32::from((lane < len as u32) & (v < bound))).sum::<u32>() as usize
    }

    #[inline(always)]
    fn below(self, lanes: &[u32; LANES], len: usize, bound: u32) -> u32 {
        (0..).zip(lanes).map(|(lane, &v)| u32::from((lane < len as u32) & (v < bound)) << lane).sum()
    }

    #[inline(always)]
    fn sorted_above(self, lanes: &[u32; LANES], len: usize, bound: u32) -> ([u32; LANES], usize) {
        let above: [u32; LANES] = std::array::from_fn(|at| if at < len && lanes[at] > bound { lanes[at] } else { !0 });
        let mut sorted = [0; LANES];
        above.iter().for_each(|&v| sorted[self.count_below(&above, LANES, v) % LANES] = v);
        (sorted, self.count_below(&above, LANES, !0))
    }

    #[inline(always)]
    fn matches(self, few: &[u32; HALF], few_len: usize, many: &[u32; LANES], many_len: usize) -> [u8; 2] {
        let used = ((1u32 << many_len.min(LANES)) - 1) as u8;
        let mut sets = [0; 2];
        for (at, &v) in few.iter().enumerate() {
            let equal = (0..LANES).fold(0, |set, lane| set | u8::from(many[lane] == v) << lane);
            let equal = if at < few_len { equal & used } else { 0 };
            sets = [sets[0] | u8::from(equal != 0) << at, sets[1] | equal];
        }
        sets
    }

    #[inline(always)]
    fn common(self, first: Names, second: Names) -> u32 {
        let mut found = [0u16; LANES];
        for name in first {
            found.iter_mut().zip(second).for_each(|(found, other)| *found |= u16::from(other == name));
        }
        found.iter().zip(second).map(|(&found, name)| found & u16::from(name != 0)).sum::<u16>().into()
    }

    #[inline(always)]
    fn pushed(self, row: [Names; 2], name: u16) -> [Names; 2] {
        let mut longer = [[name; LANES]; 2];
        longer.as_flattened_mut()[1..].copy_from_slice(&row.as_flattened()[..2 * LANES - 1]);
        longer
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{HALF, LANES, Lanes, Names};
    use crate::support::cpu::Avx2;

    impl Lanes for Avx2 {
        #[inline(always)]
        fn count_below(self, lanes: &[u32; LANES], len: usize, bound: u32) -> usize {
            self.below(lanes, len, bound).count_ones() as usize
        }

        #[inline(always)]
        fn below(self, lanes: &[u32; LANES], len: usize, bound: u32) -> u32 {
            // SAFETY: `self` proves AVX2 and BMI2, and the load is of the whole array.
            unsafe {
                let lanes = _mm256_loadu_si256(lanes.as_ptr().cast());
                let below = _mm256_cmpgt_epi32(_mm256_set1_epi32(bound as i32), lanes);
                _bzhi_u32(_mm256_movemask_ps(_mm256_castsi256_ps(below)) as u32, len as u32)
            }
        }

        #[inline(always)]
        fn sorted_above(self, lanes: &[u32; LANES], len: usize, bound: u32) -> ([u32; LANES], usize) {
            /// One round of a bitonic network: the lanes in `$high` take the greater of themselves and their partner.
            macro_rules! exchange {
                ($lanes:ident, $partners:expr, $high:literal) => {
                    let partners = $partners;
                    $lanes = _mm256_blend_epi32::<$high>(
                        _mm256_min_epu32($lanes, partners),
                        _mm256_max_epu32($lanes, partners),
                    );
                };
            }
            let mut sorted = [0; LANES];
            // SAFETY: `self` proves AVX2, and the load and the store are of whole arrays.
            unsafe {
                let lanes = _mm256_loadu_si256(lanes.as_ptr().cast());
                let used = _mm256_cmpgt_epi32(_mm256_set1_epi32(len as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
                let kept = _mm256_and_si256(used, _mm256_cmpgt_epi32(lanes, _mm256_set1_epi32(bound as i32)));
                let mut lanes = _mm256_blendv_epi8(_mm256_set1_epi32(-1), lanes, kept);
                exchange!(lanes, _mm256_shuffle_epi32::<0b10_11_00_01>(lanes), 0b1010_1010);
                exchange!(lanes, _mm256_shuffle_epi32::<0b00_01_10_11>(lanes), 0b1100_1100);
                exchange!(lanes, _mm256_shuffle_epi32::<0b10_11_00_01>(lanes), 0b1010_1010);
                exchange!(
                    lanes,
                    _mm256_permutevar8x32_epi32(lanes, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0)),
                    0b1111_0000
                );
                exchange!(lanes, _mm256_shuffle_epi32::<0b01_00_11_10>(lanes), 0b1100_1100);
                exchange!(lanes, _mm256_shuffle_epi32::<0b10_11_00_01>(lanes), 0b1010_1010);
                _mm256_storeu_si256(sorted.as_mut_ptr().cast(), lanes);
                (sorted, _mm256_movemask_ps(_mm256_castsi256_ps(kept)).count_ones() as usize)
            }
        }

        #[inline(always)]
        fn matches(self, few: &[u32; HALF], few_len: usize, many: &[u32; LANES], many_len: usize) -> [u8; 2] {
            // SAFETY: `self` proves AVX2, and the loads are of whole arrays.
            unsafe {
                // Unused lanes become two values that differ and are no vertices, so that they match nothing.
                let unused = _mm_cmpgt_epi32(_mm_setr_epi32(1, 2, 3, 4), _mm_set1_epi32(few_len as i32));
                let few = _mm_blendv_epi8(_mm_loadu_si128(few.as_ptr().cast()), _mm_set1_epi32(i32::MIN), unused);
                let few = _mm256_broadcastsi128_si256(few);
                let lengths = _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8);
                let unused = _mm256_cmpgt_epi32(lengths, _mm256_set1_epi32(many_len as i32));
                let many = _mm256_or_si256(_mm256_loadu_si256(many.as_ptr().cast()), unused);
                let same = _mm256_cmpeq_epi32(many, few);
                let next = _mm256_cmpeq_epi32(many, _mm256_shuffle_epi32::<0b00_11_10_01>(few));
                let opposite = _mm256_cmpeq_epi32(many, _mm256_shuffle_epi32::<0b01_00_11_10>(few));
                let before = _mm256_cmpeq_epi32(many, _mm256_shuffle_epi32::<0b10_01_00_11>(few));
                let of_many = _mm256_or_si256(_mm256_or_si256(same, next), _mm256_or_si256(opposite, before));
                let of_few = _mm256_or_si256(
                    _mm256_or_si256(same, _mm256_shuffle_epi32::<0b10_01_00_11>(next)),
                    _mm256_or_si256(
                        _mm256_shuffle_epi32::<0b01_00_11_10>(opposite),
                        _mm256_shuffle_epi32::<0b00_11_10_01>(before),
                    ),
                );
                let of_few = _mm256_movemask_ps(_mm256_castsi256_ps(of_few)) as u8;
                [(of_few | of_few >> HALF) & 0b1111, _mm256_movemask_ps(_mm256_castsi256_ps(of_many)) as u8]
            }
        }

        #[inline(always)]
        fn common(self, first: Names, second: Names) -> u32 {
            // SAFETY: `self` proves AVX2, which has SSE 4.2, and the loads are of whole arrays.
            unsafe {
                let first = _mm_loadu_si128(first.as_ptr().cast());
                let second = _mm_loadu_si128(second.as_ptr().cast());
                _mm_cvtsi128_si32(_mm_cmpistrm::<{ _SIDD_UWORD_OPS | _SIDD_CMP_EQUAL_ANY }>(first, second)).count_ones()
            }
        }

        #[inline(always)]
        fn pushed(self, row: [Names; 2], name: u16) -> [Names; 2] {
            let mut longer = [Names::default(); 2];
            // SAFETY: `self` proves AVX2, and the loads and the stores are of whole arrays.
            unsafe {
                let front = _mm_loadu_si128(row[0].as_ptr().cast());
                let back = _mm_loadu_si128(row[1].as_ptr().cast());
                let name = _mm_cvtsi32_si128(name.into());
                _mm_storeu_si128(longer[0].as_mut_ptr().cast(), _mm_or_si128(_mm_slli_si128::<2>(front), name));
                _mm_storeu_si128(longer[1].as_mut_ptr().cast(), _mm_alignr_epi8::<14>(back, front));
            }
            longer
        }
    }

    #[cfg(test)]
    mod tests {
        use rand::Rng;
        use rand::seq::index::sample;

        use super::*;
        use crate::engine::testing::{Random, seeded};
        use crate::support::cpu::Portable;

        /// Different vertices, and then whatever unused lanes may hold.
        fn row<const N: usize>(random: &mut Random) -> ([u32; N], usize) {
            let len = random.random_range(0..=N);
            let vertices = sample(random, 12, N);
            let lane =
                |at| if at < len { vertices.index(at) as u32 } else { [0, 5, 1 << 31, !0][random.random_range(0..4)] };
            (std::array::from_fn(lane), len)
        }

        #[test]
        fn avx2_agrees_with_the_portable_code() {
            let Some(avx2) = Avx2::detect() else { return };
            let random = &mut seeded(1);
            for _ in 0..2000 {
                let (few, few_len) = row(random);
                let (many, len) = row(random);
                let bound = random.random_range(0..12);
                assert_eq!(avx2.matches(&few, few_len, &many, len), Portable.matches(&few, few_len, &many, len));
                assert_eq!(avx2.count_below(&many, len, bound), Portable.count_below(&many, len, bound));
                let [one, other] = [avx2.sorted_above(&many, len, bound), Portable.sorted_above(&many, len, bound)];
                assert_eq!(one.0[..one.1], other.0[..other.1]);
            }
        }
    }
}
