//! The multisets of a motif's components, each of which has a term in a series.

use num_bigint::BigInt;

use crate::merge::Series;
use crate::pattern::{Monomial, Motif, Parts};

/// So many of each of some connected motifs, no two of which are isomorphic.
pub(crate) type Components<'a> = Vec<(&'a Motif, u32)>;

/// Each has an entry for each kind. The whole motif is first, and the empty multiset is left out.
pub(super) fn multisets(parts: &Parts) -> Vec<Components<'_>> {
    let mut all = vec![Vec::new()];
    for (kind, &wanted) in parts.kinds.iter().zip(&parts.truncation.wanted) {
        let longer = |start: &Vec<_>, times| [&start[..], &[(&kind.motif, times)]].concat();
        all = all.iter().flat_map(|start| (0..=wanted).rev().map(|times| longer(start, times))).collect();
    }
    all.pop();
    all
}

pub(super) fn monomial(multiset: &Components) -> Monomial {
    Monomial::new((0..).zip(multiset).flat_map(|(kind, &(_, times))| (0..times).map(move |_| 1u64 << kind)), 0)
}

/// The series with these copies of each of the [`multisets`].
pub(super) fn series(parts: &Parts, copies: Vec<BigInt>) -> Series {
    let mut series = Series::one(&parts.truncation);
    multisets(parts).iter().zip(copies).for_each(|(multiset, count)| series.add(monomial(multiset), count));
    series
}
