//! Sets of at most 64 things, held in a word.

pub(super) use crate::support::bits::{first, members};

/// Renumbers the members of `set` by their rank in `within`.
#[inline(always)]
pub(super) fn gather<const BMI: bool>(set: u64, within: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if BMI {
        // SAFETY: `BMI` is true only under a caller that has detected BMI2.
        return unsafe { std::arch::x86_64::_pext_u64(set, within) };
    }
    members(within).enumerate().fold(0, |ranks, (rank, bit)| ranks | (set >> bit & 1) << rank)
}

/// The members of `within` that have these ranks.
#[inline(always)]
pub(super) fn scatter<const BMI: bool>(ranks: u64, within: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if BMI {
        // SAFETY: `BMI` is true only under a caller that has detected BMI2.
        return unsafe { std::arch::x86_64::_pdep_u64(ranks, within) };
    }
    members(within).enumerate().fold(0, |set, (rank, bit)| set | (ranks >> rank & 1) << bit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn portable_gather_and_scatter_are_inverses() {
        let within = 0b1011_0100 | 1 << 63;
        assert_eq!(gather::<false>(0b0011_0011 | 1 << 63, within), 0b10110);
        assert_eq!(scatter::<false>(0b10110, within), 0b0011_0000 | 1 << 63);
    }
}
