//! A count of injective maps, as a signed sum of the homomorphism counts of the pattern's quotients: its spasm.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::effort::{Effort, TooLong};
use super::quotient::Quotient;
use crate::support::bits::members;

/// Renaming a quotient and filing it, for each of its vertices.
const VERTEX_NANOS: u64 = 250;

/// Quotients with their coefficients.
#[derive(Default)]
pub(super) struct SignedSum(pub(super) BTreeMap<Quotient, i64>);

impl SignedSum {
    fn add(&mut self, quotient: &Quotient, coefficient: i64, effort: &mut Effort) -> Result<(), TooLong> {
        *self.0.entry(quotient.normalised(quotient.vertices())).or_default() += coefficient;
        effort.spend(VERTEX_NANOS * quotient.size as u64)
    }

    fn into_terms(self) -> impl Iterator<Item = (Quotient, i64)> {
        self.0.into_iter().filter(|&(_, coefficient)| coefficient != 0)
    }
}

/// Isomorphic quotients are added up after each vertex, so the partitions of the vertices are never listed.
pub(super) fn spasm(pattern: &Quotient, induced: bool, effort: &mut Effort) -> Result<Vec<(Quotient, i64)>, TooLong> {
    let mut sum = supergraphs(pattern, induced, effort)?;
    for rounds_left in (0..pattern.size as u64).rev() {
        let before = effort.spent;
        // The maps in which v differs from the other distinct vertices are all maps, less those where it equals one.
        for (mut quotient, coefficient) in std::mem::take(&mut sum).into_terms() {
            let distinct = quotient.distinct;
            let nearness = |&v: &usize| {
                let row = quotient.rows[v];
                ((row & !distinct).count_ones(), Reverse((row & distinct).count_ones()))
            };
            let Some(v) = members(distinct).max_by_key(nearness) else { continue };
            quotient.distinct &= !(1 << v);
            sum.add(&quotient, coefficient, effort)?;
            for smaller in members(quotient.distinct & !quotient.rows[v]).filter_map(|u| quotient.identified(v, u)) {
                sum.add(&smaller, -coefficient, effort)?;
            }
        }
        // The rounds grow, and then shrink to nothing.
        effort.expect((effort.spent - before) * rounds_left / 2)?;
    }
    Ok(sum.into_terms().collect())
}

/// Induced maps, by inclusion and exclusion over the pairs that must be no edges.
fn supergraphs(pattern: &Quotient, induced: bool, effort: &mut Effort) -> Result<SignedSum, TooLong> {
    let pairs = (0..pattern.size).flat_map(|v| (0..v).map(move |u| (u, v)));
    let gaps: Vec<_> = pairs.filter(|&(u, v)| induced && pattern.rows[u] >> v & 1 == 0).collect();
    let choices = 1u64.checked_shl(gaps.len() as u32).ok_or(TooLong { needed: u64::MAX })?;
    effort.expect(choices.saturating_mul(VERTEX_NANOS * pattern.size as u64))?;
    let mut sum = SignedSum::default();
    for chosen in 0..choices {
        let mut denser = pattern.clone();
        for (u, v) in members(chosen).map(|gap| gaps[gap]) {
            denser.rows[u] |= 1 << v;
            denser.rows[v] |= 1 << u;
        }
        sum.add(&denser, if chosen.count_ones().is_multiple_of(2) { 1 } else { -1 }, effort)?;
    }
    Ok(sum)
}
