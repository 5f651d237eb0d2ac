//! What the DP carries beside its entries: here counts, elsewhere a circuit.

use num_bigint::BigUint;

use super::join::{Entry, Pair};

/// A leaf's table has the empty entry and, if there is a transition, one more.
pub(super) struct Leaf {
    /// In the order of their bits; the second is `NONE` for an isolated vertex.
    pub(super) vertices: [u32; 2],
    pub(super) boundary: u64,
    pub(super) transition: Option<u32>,
    /// The vertices that the entry leaves open.
    pub(super) open: u64,
}

pub(super) struct Joined<'a> {
    pub(super) sides: [&'a [Entry]; 2],
    pub(super) out: &'a [Entry],
    pub(super) pairs: &'a [Pair],
    pub(super) boundary: u64,
}

pub(super) trait Algebra: Send + Sync + Sized {
    /// One value for each entry of a table.
    type Values: Send + Default;

    /// An algebra for a subtree that is walked apart.
    fn fork(&self) -> Self;
    /// Overwrites `values`.
    fn leaf(&mut self, leaf: &Leaf, values: &mut Self::Values);
    /// Overwrites `values`.
    fn join(&mut self, sides: [&Self::Values; 2], joined: &Joined, values: &mut Self::Values);
    /// Drops what the subtree's last table does not need.
    fn tidy(&mut self, _values: &mut Self::Values) {}
    /// Takes over a subtree that was walked apart.
    fn absorb(&mut self, _fork: Self, _values: &mut Self::Values) {}
    /// The memory held beyond the tables.
    fn bytes(&self) -> u64 {
        0
    }
}

pub(super) struct Counting;

/// Machine words, until one table's counts outgrow them.
#[derive(Default)]
pub(super) struct Counts {
    words: Vec<u64>,
    /// Replaces `words` unless it is empty.
    big: Vec<BigUint>,
}

impl Counts {
    pub(super) fn get(&self, entry: usize) -> BigUint {
        self.big.get(entry).cloned().unwrap_or_else(|| self.words[entry].into())
    }
}

impl Algebra for Counting {
    type Values = Counts;

    fn fork(&self) -> Self {
        Self
    }

    fn leaf(&mut self, _leaf: &Leaf, values: &mut Counts) {
        values.big.clear();
        values.words.clear();
        values.words.extend([1, 1]);
    }

    fn join(&mut self, [left, right]: [&Counts; 2], joined: &Joined, values: &mut Counts) {
        values.big.clear();
        values.words.clear();
        if left.big.is_empty() && right.big.is_empty() {
            values.words.resize(joined.out.len(), 0);
            let mut overflowed = false;
            for &Pair { out, sides: [a, b], .. } in joined.pairs {
                let (product, too_big) = left.words[a as usize].overflowing_mul(right.words[b as usize]);
                let (sum, carried) = values.words[out as usize].overflowing_add(product);
                values.words[out as usize] = sum;
                overflowed |= too_big | carried;
            }
            if !overflowed {
                return;
            }
        }
        values.big.resize(joined.out.len(), BigUint::ZERO);
        for &Pair { out, sides: [a, b], .. } in joined.pairs {
            let (a, b) = (a as usize, b as usize);
            values.big[out as usize] += match (left.big.get(a), right.big.get(b)) {
                (Some(x), Some(y)) => x * y,
                (Some(x), None) => x * right.words[b],
                (None, Some(y)) => y * left.words[a],
                (None, None) => (u128::from(left.words[a]) * u128::from(right.words[b])).into(),
            };
        }
    }
}
