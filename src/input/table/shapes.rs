//! Tables that their first rows show to be no edge lists: matrices and adjacency lists.

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, truth_value, whole_number};
use super::doubt::Doubt;
use super::endpoints::ARROWS;
use super::lists::ListSyntax;
use super::row::Row;
use super::sample::Sample;
use crate::input::stream::{parse_float, parse_u64};

pub(super) const OR_FIRST_TWO: &str = "or --columns 1,2 if the rows are edges";

pub(super) fn as_lists(line: u64, has_words: bool) -> Doubt {
    let remedy = match has_words {
        true => "put double quotes around any ids that hold spaces; then pass --format adjlist,",
        false => "pass --format adjlist if each row starts with its vertex, --format metis or lad if not,",
    };
    Doubt::error(line, "this looks like adjacency lists", format!("{remedy} {OR_FIRST_TWO}"))
}

/// The doubt about rows such as `(1, 2)`, `1 2;` and `1: 2`, whose punctuation would become part of an id.
pub(super) fn by_punctuation(sample: &Sample) -> Option<Doubt> {
    let rows = &sample.rows;
    let line = rows.first()?.line;
    let all = |test: &dyn Fn(&Row) -> bool| rows.iter().all(test);
    let is_open =
        |id: &[u8]| [b"()", b"[]", b"{}"].iter().any(|[open, close]| id.starts_with(&[*open]) && !id.contains(close));
    let is_bracketed = |row: &Row| is_open(row.get(0)) || (row.len() == 1 && matches!(row.get(0), [b'(' | b'[', ..]));
    let is_closed_by_mark = |row: &Row| matches!(row.get(row.len().min(3) - 1), [.., b';' | b',']);
    let is_edge = |row: &Row| row.len() == 2 || (row.len() == 3 && ARROWS.contains(&row.get(1)));
    let is_arrow = |row: &Row| ARROWS.contains(&row.get(1)) && !row.get(2).ends_with(b",");
    let has_punctuation = |row: &Row| row.fields().take(2).flatten().any(|byte| b":,;[{>".contains(byte));
    let (cause, remedy) = if all(&is_bracketed)
        || (all(&is_closed_by_mark) && all(&is_edge) && !all(&|row| row.get(0).ends_with(b":")))
    {
        ("each row has brackets around it or a mark after it", "remove them")
    } else if rows.iter().any(has_punctuation) && !all(&is_arrow) && ListSyntax::detect(sample).is_some() {
        ("this looks like adjacency lists", "pass --format adjlist")
    } else {
        return None;
    };
    Some(Doubt::error(line, cause, format!("{remedy}, or pass --columns 1,2 if the punctuation is part of the ids")))
}

/// The doubt that the sample is enough for. `rows` are the first rows of data, and all of them if `complete`.
pub(super) fn by_sample(header: Option<&Row>, rows: &[Row], complete: bool) -> Option<Doubt> {
    let (first, rest) = rows.split_first().filter(|_| rows.iter().any(|row| row.len() > 2))?;
    let line = header.filter(|header| header.line > 0).unwrap_or(first).line;
    if is_matrix(rows, complete) || (header.is_none() && is_matrix(rest, complete)) {
        return Some(Doubt::error(
            line,
            "this looks like an adjacency matrix",
            format!("pass --format matrix, {OR_FIRST_TWO}"),
        ));
    }
    let is_bit = |cell: &[u8]| whole_number(cell).is_some_and(|bit| bit < 2);
    if rows.len() > 2
        && (first.len() > 3 || (first.len() == 3 && rows.iter().all(|row| is_bit(row.get(0)))))
        && rows.iter().all(|row| row.fields().skip(1).all(is_bit))
        && Column::new(rest, 1).values.len() <= 2
    {
        let cause = "this looks like a matrix of zeros and ones that is not square, such as an incidence matrix";
        return Some(Doubt::error(line, cause, format!("write one edge to a row, {OR_FIRST_TWO}")));
    }
    // A first row of sizes above weighted edges is judged when they have been counted.
    let is_below_sizes = first.len() == 2 && rest.len() > 1 && rest.iter().all(|row| row.len() == rest[0].len());
    let has_words = rows.iter().any(|row| row.fields().take(3).any(|field| parse_float(field).is_none()));
    (header.is_none() && is_adjacency_list(if is_below_sizes { rest } else { rows }, complete))
        .then(|| as_lists(line, has_words))
}

/// Square, perhaps after a column of names, and either all 0 and 1 or with nothing on the diagonal.
fn is_matrix(rows: &[Row], complete: bool) -> bool {
    let width = rows.iter().map(Row::len).max().unwrap_or(0);
    (0..2).any(|names| {
        let size = width.saturating_sub(names);
        let value =
            |cell: &[u8]| if cell.is_empty() { Some(0.0) } else { parse_float(cell).or_else(|| truth_value(cell)) };
        let cells = || rows.iter().flat_map(|row| row.fields().skip(names)).map(value);
        let is_square = if complete { rows.len() == size } else { (3..=size).contains(&rows.len()) };
        let is_binary = || cells().all(|cell| cell == Some(0.0) || cell == Some(1.0));
        let is_hollow = || rows.iter().enumerate().all(|(at, row)| value(row.get(names + at)) == Some(0.0));
        let cell = |row: usize, column: usize| value(rows[row].get(names + column));
        let is_symmetric = || (0..rows.len()).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)));
        let is_weighted =
            || cells().all(|cell| cell.is_some()) && (is_hollow() || (size > 3 && is_symmetric()) || size > 8);
        size >= 3 && !rows.is_empty() && is_square && (is_binary() || is_weighted())
    })
}

/// Rows whose further fields look like more vertices: of different lengths, or naming each edge from both ends.
fn is_adjacency_list(rows: &[Row], complete: bool) -> bool {
    let extra = || rows.iter().flat_map(|row| row.fields().skip(2));
    let ends: FxHashSet<&[u8]> = rows.iter().flat_map(|row| row.fields().take(2)).collect();
    let row_of: FxHashMap<&[u8], &Row> = rows.iter().map(|row| (row.get(0), row)).collect();
    let one_row_each = row_of.len() == rows.len();
    let is_ragged = rows.iter().any(|row| row.len() != rows[0].len());
    let is_wide = rows.iter().any(|row| row.len() > 3) && extra().all(|field| parse_u64(field).is_some());
    let are_vertices = extra().all(|field| ends.contains(field));
    let is_mutual = || {
        let arcs = rows.iter().flat_map(|row| row.fields().skip(1).take(20).map(|v| (row.get(0), v)));
        let mut answers = arcs.map(|(u, v)| row_of.get(v).map(|row| u != v && row.fields().skip(1).any(|w| w == u)));
        answers.clone().any(|answer| answer.is_some()) && answers.all(|answer| answer.unwrap_or(!complete))
    };
    (is_ragged && (is_wide || (are_vertices && one_row_each))) || (one_row_each && is_mutual())
}
