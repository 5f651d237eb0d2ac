//! Polynomials with one variable for each kind of component, cut off at the pattern.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use serde::{Deserialize, Serialize};

use crate::pattern::{Monomial, Truncation};
use crate::support::{Error, Result};

/// A polynomial with constant term 1, cut off at the pattern.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "StoredSeries", try_from = "StoredSeries")]
pub(crate) struct Series {
    truncation: Truncation,
    /// Every term but the constant; none is zero.
    terms: BTreeMap<Monomial, BigInt>,
}

impl Series {
    /// The series of a host with no copies.
    pub(crate) fn one(truncation: &Truncation) -> Self {
        Self { truncation: truncation.clone(), terms: BTreeMap::new() }
    }

    /// The series of a connected pattern with `count` copies.
    pub(crate) fn connected(truncation: &Truncation, count: impl Into<BigInt>) -> Self {
        let mut series = Self::one(truncation);
        series.add(Monomial::new([1], truncation.all_colours()), count.into());
        series
    }

    /// Adds a term, unless it is the constant or lies past the truncation.
    pub(crate) fn add(&mut self, monomial: Monomial, count: BigInt) {
        if count.is_zero() || monomial.classes.is_empty() || !self.truncation.fits(&monomial.classes) {
            return;
        }
        let sum = self.terms.remove(&monomial).unwrap_or_default() + count;
        if !sum.is_zero() {
            self.terms.insert(monomial, sum);
        }
    }

    /// Multiplies by `other`.
    pub(crate) fn merge(&mut self, other: &Self) {
        let products = self.products(other);
        for (monomial, count) in other.terms.clone().into_iter().chain(products.terms) {
            self.add(monomial, count);
        }
    }

    /// Adds `sign` · `series` · `terms`, without the constant term of `terms`.
    pub(super) fn add_product(&mut self, sign: i8, series: &Self, terms: &Self) {
        for (monomial, count) in terms.terms.clone().into_iter().chain(series.products(terms).terms) {
            self.add(monomial, count * sign);
        }
    }

    /// The product of the two series' non-constant parts.
    fn products(&self, other: &Self) -> Self {
        let mut products = Self::one(&self.truncation);
        let room = self.truncation.components();
        for (left, a) in &self.terms {
            for (right, b) in other.terms.iter().filter(|(right, _)| left.classes.len() + right.classes.len() <= room) {
                products.add(left.times(right), a * b);
            }
        }
        products
    }

    /// 1/(1 + u) = 1 - u + u² - ..., which ends because u has no constant term.
    pub(crate) fn inverse(&self) -> Self {
        let mut negated = self.clone();
        negated.terms.values_mut().for_each(|count| *count = -std::mem::take(count));
        let mut sum = Self::one(&self.truncation);
        let mut power = negated.clone();
        while !power.terms.is_empty() {
            let next = power.products(&negated);
            power.terms.into_iter().for_each(|(monomial, count)| sum.add(monomial, count));
            power = next;
        }
        sum
    }

    /// The number of ways to complete `part` to the whole pattern with the terms of this series.
    pub(crate) fn completions(&self, part: &Monomial) -> BigInt {
        let alone = if self.truncation.is_whole(part) { BigInt::one() } else { BigInt::zero() };
        let fitting = self.terms.iter().filter(|(monomial, _)| self.truncation.is_whole(&monomial.times(part)));
        fitting.fold(alone, |sum, (_, count)| sum + count)
    }

    /// The copies of the whole pattern, once every window is merged.
    pub(crate) fn count(&self) -> Result<BigUint> {
        as_count(self.completions(&Monomial::default()))
    }
}

/// Overlaps are subtracted, so a sum may be negative on the way, but never at the end.
pub(super) fn as_count(sum: BigInt) -> Result<BigUint> {
    sum.try_into().map_err(|_| Error::internal("a count is negative"))
}

/// A series as checkpoints hold it, with decimal coefficients.
#[derive(Serialize, Deserialize)]
struct StoredSeries {
    wanted: Vec<u32>,
    colours: u32,
    terms: Vec<(Vec<u64>, u32, String)>,
}

impl From<Series> for StoredSeries {
    fn from(Series { truncation, terms }: Series) -> Self {
        let terms = terms.into_iter().map(|(key, count)| (key.classes.to_vec(), key.colours, count.to_string()));
        Self { wanted: truncation.wanted, colours: truncation.colours, terms: terms.collect() }
    }
}

impl TryFrom<StoredSeries> for Series {
    type Error = num_bigint::ParseBigIntError;

    fn try_from(stored: StoredSeries) -> Result<Self, Self::Error> {
        let mut series = Self::one(&Truncation { wanted: stored.wanted, colours: stored.colours });
        for (classes, colours, count) in stored.terms {
            series.add(Monomial::new(classes, colours), count.parse()?);
        }
        Ok(series)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matchings(counts: &[i64]) -> Series {
        let mut series = Series::one(&Truncation { wanted: vec![3], colours: 0 });
        for (edges, &count) in (1..).zip(counts) {
            series.add(Monomial::new(vec![1; edges], 0), count.into());
        }
        series
    }

    #[test]
    fn distant_isomorphic_components_count_once() {
        let mut series = matchings(&[1]);
        series.merge(&matchings(&[1]));
        series.merge(&matchings(&[1]));
        assert_eq!(series, matchings(&[3, 3, 1]));
        assert_eq!(series.count().unwrap(), 1u32.into());
    }

    #[test]
    fn a_negative_count_is_an_error() {
        assert_eq!(matchings(&[1]).inverse().count().unwrap_err().kind(), crate::support::ErrorKind::Internal);
    }

    #[test]
    fn inverse_undoes_a_merge() {
        let mut series = matchings(&[7, 5, 2]);
        series.merge(&matchings(&[90, 3825, 102_120]));
        series.merge(&matchings(&[90, 3825, 102_120]).inverse());
        assert_eq!(series, matchings(&[7, 5, 2]));
    }

    #[test]
    fn stored_form_is_stable() {
        let text = r#"{"wanted":[3],"colours":0,"terms":[[[1],0,"4"],[[1,1],0,"-2"]]}"#;
        assert_eq!(serde_json::to_string(&matchings(&[4, -2])).unwrap(), text);
        assert_eq!(serde_json::from_str::<Series>(text).unwrap(), matchings(&[4, -2]));
    }
}
