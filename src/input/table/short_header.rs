//! A header with one name fewer than its rows have fields.

use super::columns::{Column, Kind, counts_joined_rows, is_path};
use super::doubt::Doubt;
use super::names::has_default_names;
use super::row::Row;
use crate::input::stream::is_number;

/// Whether a header of words lacks a name for one of the columns.
pub(super) fn is_one_short(header: &Row, rows: &[Row]) -> bool {
    let are_longer =
        rows.iter().all(|row| row.fits(header.written + 1)) && rows.iter().any(|row| row.len() > header.written);
    are_longer && (header.is_first_quoted || has_default_names(header, 0) || !header.fields().any(is_number))
}

/// Whether the column that a short header leaves out is the first, as it is for R's `write.table`.
pub(super) fn has_row_names(header: &Row, rows: &[Row]) -> bool {
    let [first, second, third] = [0, 1, 2].map(|at| Column::new(rows, at));
    let is_quoted = header.is_first_quoted && rows.iter().all(|row| row.is_first_quoted);
    let is_apart = first.kind != second.kind || first.overlap(&second) == 0.0;
    let is_index = is_apart || (first.numbers_rows && !is_path(rows));
    let are_ends_later =
        second.pairs_with(&third) && (second.overlap(&third) > 0.0 || first.counts_rows && rows.len() > 100);
    // Names that are also in the second column are ends, in a table that quotes every field.
    let are_quoted_names =
        is_quoted && (first.kind == Kind::Integers || is_apart || rows.iter().all(|row| row.get(0) == row.get(1)));
    (first.is_distinct || (counts_joined_rows(rows) && (is_quoted || is_apart)))
        && header.len() > 1
        && (are_quoted_names || (has_default_names(header, 0) && first.counts_rows) || (is_index && are_ends_later))
}

/// The notice of which column has no name.
pub(super) fn short_header_doubt(line: u64, has_row_names: bool, remedy: &str) -> Doubt {
    let left_out = if has_row_names { "first" } else { "last" };
    Doubt::notice(
        line,
        format!("the header is one name short, and is read as leaving out the {left_out} column"),
        remedy,
    )
}
