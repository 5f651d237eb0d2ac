//! What the values in a column of the sample are like.

use rustc_hash::FxHashSet;

use super::row::Row;
use crate::input::stream::{parse_float, parse_u64};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Integers,
    Fractions,
    Words,
}

pub(super) struct Column<'a> {
    pub(super) values: FxHashSet<&'a [u8]>,
    pub(super) kind: Kind,
    pub(super) is_mostly_fractions: bool,
    /// Whether no value is missing or repeated.
    pub(super) is_distinct: bool,
    /// Whether the values run 0, 1, 2, ... or 1, 2, 3, ...
    pub(super) counts_rows: bool,
    /// Whether they do so, or rise for longer than they would by chance, as the numbers of selected rows do.
    pub(super) numbers_rows: bool,
}

/// The value of a whole number in any spelling, such as NumPy's `7.000e+00`.
pub(super) fn whole_number(field: &[u8]) -> Option<u64> {
    let spelled = || parse_float(field).filter(|number| number.fract() == 0.0 && *number >= 0.0);
    parse_u64(field).or_else(|| spelled().map(|number| number as u64))
}

/// Whether the fields are whole numbers, each greater than the one before.
pub(super) fn are_rising<'a>(fields: impl Iterator<Item = &'a [u8]>) -> bool {
    fields.map(whole_number).is_sorted_by(|a, b| a.is_some() && a < b)
}

/// The value of a matrix's cell, which Python and R write as a word if it is a truth value.
pub(super) fn truth_value(cell: &[u8]) -> Option<f64> {
    [(&b"false"[..], 0.0), (b"true", 1.0)]
        .into_iter()
        .find(|(word, _)| word.eq_ignore_ascii_case(cell))
        .map(|(_, value)| value)
}

/// Whether each row but the last joins a number to the next, which is why the first column counts.
pub(super) fn is_path(rows: &[Row]) -> bool {
    rows.windows(2).all(|pair| whole_number(pair[0].get(1)) == whole_number(pair[1].get(0)))
}

/// Whether the first column counts the rows from 1, perhaps anew for each table of several that were joined.
pub(super) fn counts_joined_rows(rows: &[Row]) -> bool {
    let numbers = || rows.iter().map(|row| parse_u64(row.get(0)));
    let before = std::iter::once(Some(0)).chain(numbers());
    numbers()
        .zip(before)
        .all(|(number, before)| number == Some(1) || number.is_some_and(|n| n.checked_sub(1) == before))
        && numbers().any(|number| number == Some(2))
}

impl<'a> Column<'a> {
    pub(super) fn new(rows: &'a [Row], index: usize) -> Self {
        let cells = || rows.iter().map(move |row| row.get(index));
        let values: FxHashSet<&[u8]> = cells().filter(|cell| !cell.is_empty()).collect();
        let numbers: Option<Vec<f64>> = values.iter().map(|value| parse_float(value)).collect();
        let fractions = numbers.iter().flatten().filter(|number| number.is_finite() && number.fract() != 0.0).count();
        let kind = match numbers {
            None => Kind::Words,
            Some(_) if fractions > 0 => Kind::Fractions,
            Some(_) => Kind::Integers,
        };
        let counts_from = |first: u64| cells().zip(first..).all(|(cell, number)| whole_number(cell) == Some(number));
        let counts_rows = rows.len() > 2 && (counts_from(0) || counts_from(1));
        let rises = || kind == Kind::Integers && are_rising(cells());
        Self {
            kind,
            is_mostly_fractions: 2 * fractions > values.len(),
            is_distinct: values.len() == rows.len(),
            counts_rows,
            numbers_rows: counts_rows || (rows.len() > 4 && rises()),
            values,
        }
    }

    /// The Jaccard index: the share of the two columns' values that are in both.
    pub(super) fn similarity(&self, other: &Self) -> f64 {
        let both = self.values.intersection(&other.values).count();
        both as f64 / (self.values.len() + other.values.len() - both).max(1) as f64
    }

    /// Whether the two columns could hold the ends of edges.
    pub(super) fn pairs_with(&self, other: &Self) -> bool {
        self.kind == other.kind && self.kind != Kind::Fractions && !self.values.is_empty() && !other.values.is_empty()
    }
}
