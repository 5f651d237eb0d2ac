//! A header with one name fewer than its rows have fields.
//!
//! R's `write.table` starts each row with a row name, and gives that column none. Otherwise it is the last column that
//! has no name. Each kind of table has its own rule, since each has other evidence: an edge list has only its sample,
//! a label file has the graph's ids too, and a stream of pairs has those ids but only one row.

use super::columns::{Column, Kind, counts_joined_rows, is_path};
use super::doubt::Doubt;
use super::names::{has_default_names, named_ends};
use super::row::Row;
use crate::input::stream::is_number;

/// Whether a header of words lacks a name for one of the columns.
pub(super) fn is_one_short(header: &Row, rows: &[Row]) -> bool {
    let are_longer =
        rows.iter().all(|row| row.fits(header.written + 1)) && rows.iter().any(|row| row.len() > header.written);
    are_longer && (header.is_first_quoted || has_default_names(header, 0) || !header.fields().any(is_number))
}

/// Whether the header and every row start with a quote, as R writes them.
pub(super) fn start_quoted(header: &Row, rows: &[Row]) -> bool {
    header.is_first_quoted && rows.iter().all(|row| row.is_first_quoted)
}

/// Whether the column that an edge list's short header leaves out is the first.
pub(super) fn edges_have_row_names(header: &Row, rows: &[Row]) -> bool {
    let [first, second, third] = [0, 1, 2].map(|at| Column::new(rows, at));
    let is_quoted = start_quoted(header, rows);
    let is_apart = first.kind != second.kind || first.similarity(&second) == 0.0;
    let is_index = is_apart || (first.numbers_rows && !is_path(rows));
    let are_ends_later =
        second.pairs_with(&third) && (second.similarity(&third) > 0.0 || first.counts_rows && rows.len() > 100);
    // Names that are also in the second column are ends, in a table that quotes every field.
    let are_quoted_names =
        is_quoted && (first.kind == Kind::Integers || is_apart || rows.iter().all(|row| row.get(0) == row.get(1)));
    (first.is_distinct || (counts_joined_rows(rows) && (is_quoted || is_apart)))
        && header.len() > 1
        && (are_quoted_names || (has_default_names(header, 0) && first.counts_rows) || (is_index && are_ends_later))
}

/// Whether the column that a label file's short header leaves out is the first.
pub(super) fn labels_have_row_names(header: &Row, rows: &[Row], is_vertex: &dyn Fn(&[u8]) -> bool) -> bool {
    let is_index = || {
        let [first, second] = [0, 1].map(|at| Column::new(rows, at));
        let is_shuffled = first.kind == Kind::Integers && first.is_distinct && second.is_distinct;
        (first.numbers_rows || is_shuffled) && rows.iter().all(|row| is_vertex(row.get(1)))
    };
    start_quoted(header, rows) || header.len() == 1 || is_index()
}

/// Whether the column that a short header above pairs leaves out is the first, or `None` if both readings give a pair.
/// `ends` are the pair's places among the header's names.
pub(super) fn pairs_have_row_names(
    header: &Row,
    first: &Row,
    ends: [usize; 2],
    is_vertex: &dyn Fn(&[u8]) -> bool,
) -> Option<bool> {
    if start_quoted(header, std::slice::from_ref(first)) {
        return Some(true);
    }
    let are_vertices = |shift: usize| ends.iter().all(|&end| is_vertex(first.get(end + shift)));
    let may_be_index = first.get(0) == b"1" && named_ends(header).is_some() && are_vertices(1);
    if may_be_index && are_vertices(0) { None } else { Some(may_be_index) }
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
