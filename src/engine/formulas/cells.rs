//! The cells of a tally, each a linear combination of a program's tables.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::run::Outputs;
use crate::graph::Graph;
use crate::merge::Sums;
use crate::support::{Error, Result};

/// Some outputs, each with its coefficient, over a divisor.
pub(super) struct Column {
    terms: Vec<(usize, BigInt)>,
    divisor: BigInt,
    /// The same in machine integers, if they all fit.
    small: Option<(Vec<(usize, i128)>, i64)>,
}

impl Column {
    pub(super) fn new(terms: Vec<(usize, BigInt)>, divisor: BigInt) -> Self {
        let small_terms: Option<Vec<_>> =
            terms.iter().map(|(output, factor)| Some((*output, factor.to_i128()?))).collect();
        Self { small: small_terms.zip(divisor.to_i64()), terms, divisor }
    }

    /// `None` if a step does not fit, or the result is no whole number.
    #[inline]
    fn word(&self, outputs: &Outputs, entry: usize) -> Option<i64> {
        let (terms, divisor) = self.small.as_ref()?;
        let add = |sum: i128, &(output, factor): &(usize, i128)| {
            sum.checked_add(factor.checked_mul(outputs.get(output, entry).try_into().ok()?)?)
        };
        let sum = terms.iter().try_fold(0, add)?;
        let quotient = match i64::try_from(sum) {
            Ok(word) => word / divisor,
            Err(_) => i64::try_from(sum / i128::from(*divisor)).ok()?,
        };
        (i128::from(quotient) * i128::from(*divisor) == sum).then_some(quotient)
    }

    fn add_to(&self, sums: &mut Sums, cell: usize, outputs: &Outputs, entry: usize) -> Result<()> {
        if let Some(word) = self.word(outputs, entry) {
            sums.add(cell, word);
            return Ok(());
        }
        let sum: BigInt = self.terms.iter().map(|(output, factor)| factor * outputs.get(*output, entry)).sum();
        if !(&sum % &self.divisor).is_zero() {
            return Err(Error::internal("a formula's count is no whole number"));
        }
        sums.add_big(cell, sum / &self.divisor);
        Ok(())
    }
}

/// Adds to the row of each vertex or edge of `graph`. `outputs` are for the subgraph on its first vertices.
pub(super) fn add(sums: &mut Sums, graph: &Graph, per_edge: bool, columns: &[Column], outputs: &Outputs) -> Result<()> {
    let mut add_row = |row: usize, entry: usize| {
        (row * columns.len()..).zip(columns).try_for_each(|(cell, column)| column.add_to(sums, cell, outputs, entry))
    };
    // A pattern with no edge has no table of edges, and its program may not even have numbered them.
    let has_terms = columns.iter().any(|column| !column.terms.is_empty());
    let vertices = if has_terms { outputs.vertex_count() } else { 0 };
    for v in 0..vertices {
        if !per_edge {
            add_row(v as usize, outputs.of_vertex(v))?;
            continue;
        }
        for dart in graph.darts(v).filter(|&dart| (v..vertices).contains(&graph.heads[dart])) {
            add_row(dart, outputs.of_edge(v, graph.heads[dart])?)?;
        }
    }
    Ok(())
}
