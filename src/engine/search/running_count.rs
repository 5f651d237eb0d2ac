//! An exact running count that stays in machine words until the end.

use num_bigint::BigUint;

use super::plan::Tail;

#[derive(Clone, Default)]
pub(super) struct RunningCount {
    sum: u128,
    carries: u64,
    /// How often twins had a set of each size to choose from.
    sizes: Vec<u64>,
}

impl RunningCount {
    #[inline(always)]
    pub(super) fn add(&mut self, count: u128) {
        let (sum, carried) = self.sum.overflowing_add(count);
        self.sum = sum;
        self.carries += u64::from(carried);
    }

    #[inline]
    pub(super) fn add_twins(&mut self, size: usize) {
        if size >= self.sizes.len() {
            self.sizes.resize(size + 1, 0);
        }
        self.sizes[size] += 1;
    }

    pub(super) fn total(&self, tail: Tail) -> BigUint {
        let sum = (BigUint::from(self.carries) << 128u32) + self.sum;
        match tail {
            Tail::Twins(twins) => {
                let sizes = self.sizes.iter().enumerate().skip(twins).filter(|&(_, &times)| times > 0);
                sizes.fold(sum, |sum, (size, &times)| sum + binomial(size, twins) * times)
            }
            Tail::Triple { twins: true } => sum >> 1u32,
            Tail::Pair | Tail::Triple { twins: false } => sum,
        }
    }
}

fn binomial(size: usize, chosen: usize) -> BigUint {
    (0..chosen).fold(BigUint::from(1u32), |ways, taken| ways * (size - taken) / (taken + 1))
}
