//! The start of a listing in two words, so that a second enumeration is checked against the first and not trusted.

use crate::support::Error;

pub(super) fn another_order() -> Error {
    Error::internal("copies that were listed again came in another order")
}

/// How many rows have come, and a checksum of them in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Prefix {
    pub(crate) rows: u64,
    pub(crate) checksum: u64,
}

impl Prefix {
    pub(crate) fn of(rows: &[u32], width: usize) -> Self {
        let mut prefix = Self::default();
        prefix.extend(rows, width);
        prefix
    }

    /// Adds whole rows. How they are cut into calls makes no difference.
    #[inline]
    pub(crate) fn extend(&mut self, rows: &[u32], width: usize) {
        // Each step is a bijection of the checksum, so no later number can hide a single difference.
        let mix = |sum: u64, &v: &u32| (sum.rotate_left(29) ^ !u64::from(v)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.checksum = rows.iter().fold(self.checksum, mix);
        self.rows += (rows.len() / width) as u64;
    }

    /// Passes over the rows that an earlier enumeration gave as `earlier`, and returns the rest of `rows`.
    /// `None` as soon as they turn out to be others.
    #[inline]
    pub(crate) fn skip<'a>(&mut self, earlier: Self, rows: &'a [u32], width: usize) -> Option<&'a [u32]> {
        if self.rows >= earlier.rows {
            return Some(rows);
        }
        let repeated = (earlier.rows - self.rows).min((rows.len() / width) as u64) as usize;
        let (again, rest) = rows.split_at(repeated * width);
        self.extend(again, width);
        (self.rows < earlier.rows || *self == earlier).then_some(rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_rows_in_the_same_order_are_skipped() {
        let earlier = Prefix::of(&[0, 1, 2, 3], 2);
        let mut again = Prefix::default();
        assert_eq!(again.skip(earlier, &[0, 1], 2), Some(&[][..]));
        assert_eq!(again.skip(earlier, &[2, 3, 4, 5], 2), Some(&[4, 5][..]));
        assert_eq!(again.skip(earlier, &[6, 7], 2), Some(&[6, 7][..]));
        for other in [[2, 3, 0, 1], [0, 1, 2, 4], [1, 0, 2, 3]] {
            assert_eq!(Prefix::default().skip(earlier, &other, 2), None);
        }
    }
}
