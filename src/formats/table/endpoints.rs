//! Chooses the columns that hold an edge's ends, and refuses tables that may not be edge lists at all.

use rustc_hash::FxHashSet;

use super::header::named_ends;
use super::row::Row;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::input::{is_number, parse_float, parse_u64, quoted};

/// Only so many columns are compared with each other.
const COLUMNS_JUDGED: usize = 12;

/// What stands between the ends in a row such as `a -> b`.
const ARROWS: [&[u8]; 5] = [b"-", b"--", b"->", b"<->", b"=>"];

/// `rows` are the first rows of data, and all of them if `complete`.
pub(super) fn choose(header: Option<&Row>, rows: &[Row], complete: bool, control: &Control) -> Result<[usize; 2]> {
    let named = header.and_then(named_ends);
    let width = rows.iter().map(Row::len).max().unwrap_or(0);
    if header.is_none() {
        check_punctuation(rows)?;
    }
    if !rows.is_empty() && rows.iter().all(|row| row.len() > 2 && ARROWS.contains(&row.get(1))) {
        return Ok([0, 2]);
    }
    if named == Some([0, 1]) || width <= 2 {
        return Ok([0, 1]);
    }
    let line = header.filter(|header| header.line > 0).unwrap_or(&rows[0]).line;
    let ambiguous = |cause: &str, remedy: String| Err(Error::input(cause).at_line(line).remedy(remedy));
    let or_first_two = "or --columns 1,2 if the rows are edges";
    if is_matrix(rows, complete) || (header.is_none() && is_matrix(&rows[1..], complete)) {
        return ambiguous("this looks like an adjacency matrix", format!("pass --format matrix, {or_first_two}"));
    }
    let columns: Vec<Column> = (0..width.min(COLUMNS_JUDGED)).map(|index| Column::new(rows, index)).collect();
    if header.is_none() && is_adjacency_list(rows, complete) {
        return ambiguous(
            "this looks like adjacency lists",
            format!("pass --format adjlist, metis or lad, {or_first_two}"),
        );
    }
    let first_two = columns[0].overlap(&columns[1]);
    let first_is_index = header.is_some_and(|header| is_index_name(header.get(0), header.get(1)));
    if let (Some([u, v]), Some(header)) = (named, header)
        && (first_two == 0.0 || first_is_index || columns[0].counts_rows || u < 2)
        && columns.get(v).is_none_or(|second| second.kind == columns[u].kind)
        && !(is_vague(header.get(u)) && columns.get(v).is_none_or(|second| second.overlap(&columns[u]) == 0.0))
    {
        control.notice(&format!(
            "edges are read from the columns {} and {}",
            quoted(header.get(u)),
            quoted(header.get(v))
        ));
        return Ok([u, v]);
    }

    let pairs = (2..columns.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let alike = pairs.filter(|&[u, v]| columns[u].kind == columns[v].kind && columns[u].kind != Kind::Fractions);
    let is_loop_free =
        |&[u, v]: &[usize; 2]| 2 * rows.iter().filter(|row| row.get(u) == row.get(v)).count() < rows.len();
    let scored = alike.filter(is_loop_free).map(|[u, v]| (columns[u].overlap(&columns[v]), [u, v]));
    let rival = scored.max_by(|one, other| one.0.total_cmp(&other.0));
    let is_beaten = rival.is_some_and(|(overlap, [u, _])| {
        overlap >= 0.3 && (first_two == 0.0 || (columns[0].counts_rows && u > 0 && overlap > first_two))
    });
    let are_unlike = first_two == 0.0 && columns[0].kind != columns[1].kind;
    if named.is_some() || first_is_index || is_beaten || are_unlike {
        let [u, v] = named.or(rival.map(|(_, pair)| pair)).unwrap_or([1, 2]);
        let remedy = format!("name them, as in --columns {},{} or --columns 1,2", u + 1, v + 1);
        return ambiguous("the ends of an edge may not be in the first two columns", remedy);
    }
    Ok([0, 1])
}

/// Refuses rows such as `(1, 2)`, `1 2;` and `1: 2`, whose punctuation would become part of an id.
fn check_punctuation(rows: &[Row]) -> Result<()> {
    let all = |test: &dyn Fn(&Row) -> bool| !rows.is_empty() && rows.iter().all(test);
    let is_open =
        |id: &[u8]| [b"()", b"[]", b"{}"].iter().any(|[open, close]| id.starts_with(&[*open]) && !id.contains(close));
    let is_closed_by_mark = |row: &Row| matches!(row.get(row.len().min(3) - 1), [.., b';' | b',']);
    let (cause, remedy) = if all(&|row| row.get(0).ends_with(b":")) {
        ("this looks like adjacency lists", "pass --format adjlist")
    } else if all(&|row| is_open(row.get(0)))
        || (all(&is_closed_by_mark) && rows.iter().all(|row| row.len() == 2 || ARROWS.contains(&row.get(1))))
    {
        ("each row has brackets around it or a mark after it", "remove them")
    } else {
        return Ok(());
    };
    let remedy = format!("{remedy}, or pass --columns 1,2 if the punctuation is part of the ids");
    Err(Error::input(cause).at_line(rows[0].line).remedy(remedy))
}

/// Such columns hold times or positions as often as vertices.
fn is_vague(name: &[u8]) -> bool {
    [&b"from"[..], b"start", b"to", b"end", b"u", b"v"].iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// Whether the first column's name says that it numbers the rows, unlike `id` beside `parent_id`.
fn is_index_name(name: &[u8], next: &[u8]) -> bool {
    let name = name.to_ascii_lowercase();
    let names_edge =
        [&b""[..], b"index", b"row", b"edge", b"edge_id", b"edgeid", b"fid", b"unnamed: 0"].contains(&&name[..]);
    names_edge || (name == b"id" && !next.to_ascii_lowercase().ends_with(b"id"))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Integers,
    Fractions,
    Words,
}

struct Column<'a> {
    values: FxHashSet<&'a [u8]>,
    kind: Kind,
    /// Whether the values run 0, 1, 2, ... or 1, 2, 3, ...
    counts_rows: bool,
}

impl<'a> Column<'a> {
    fn new(rows: &'a [Row], index: usize) -> Self {
        let cells = || rows.iter().map(move |row| row.get(index));
        let values: FxHashSet<&[u8]> = cells().filter(|cell| !cell.is_empty()).collect();
        let is_whole = |value: &&[u8]| parse_float(value).is_some_and(|number| number.fract() == 0.0);
        let kind = match values.iter().all(|value| is_number(value)) {
            true if values.iter().all(is_whole) => Kind::Integers,
            true => Kind::Fractions,
            false => Kind::Words,
        };
        let counts_from = |first: u64| cells().zip(first..).all(|(cell, number)| parse_u64(cell) == Some(number));
        Self { values, kind, counts_rows: rows.len() > 2 && (counts_from(0) || counts_from(1)) }
    }

    /// The share of the two columns' values that are in both.
    fn overlap(&self, other: &Self) -> f64 {
        let both = self.values.intersection(&other.values).count();
        both as f64 / (self.values.len() + other.values.len() - both).max(1) as f64
    }
}

/// Square, perhaps after a column of names, and either all 0 and 1 or with nothing on the diagonal.
fn is_matrix(rows: &[Row], complete: bool) -> bool {
    let width = rows.iter().map(Row::len).max().unwrap_or(0);
    (0..2).any(|names| {
        let size = width.saturating_sub(names);
        let value = |cell: &[u8]| if cell.is_empty() { Some(0.0) } else { parse_float(cell) };
        let cells = || rows.iter().flat_map(|row| row.fields().skip(names)).map(value);
        let is_square = if complete { rows.len() == size } else { rows.len() <= size };
        let is_binary = || cells().all(|cell| cell == Some(0.0) || cell == Some(1.0));
        let is_hollow = || rows.iter().enumerate().all(|(at, row)| value(row.get(names + at)) == Some(0.0));
        let cell = |row: usize, column: usize| value(rows[row].get(names + column));
        let is_symmetric = || (0..rows.len()).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)));
        let is_weighted = || cells().all(|cell| cell.is_some()) && (is_hollow() || (size > 3 && is_symmetric()));
        size >= 3 && !rows.is_empty() && is_square && (is_binary() || is_weighted())
    })
}

/// Rows of different lengths, whose further fields look like more vertices.
fn is_adjacency_list(rows: &[Row], complete: bool) -> bool {
    let extra = || rows.iter().flat_map(|row| row.fields().skip(2));
    let ends: FxHashSet<&[u8]> = rows.iter().flat_map(|row| row.fields().take(2)).collect();
    let firsts: FxHashSet<&[u8]> = rows.iter().map(|row| row.get(0)).collect();
    let is_ragged = rows.iter().any(|row| row.len() != rows[0].len());
    let is_wide = rows.iter().any(|row| row.len() > 3) && extra().all(|field| parse_u64(field).is_some());
    let are_vertices = extra().all(|field| ends.contains(field));
    // Lists of one length, as in a cubic graph, name each edge from both ends.
    let lists = |u: &[u8], v: &[u8]| rows.iter().any(|row| row.get(0) == u && row.fields().skip(1).any(|w| w == v));
    let is_mutual = || {
        rows.iter().take(20).all(|row| row.fields().skip(1).take(20).all(|v| v != row.get(0) && lists(v, row.get(0))))
    };
    let one_row_each = firsts.len() == rows.len();
    (is_ragged && (is_wide || (are_vertices && one_row_each))) || (complete && one_row_each && is_mutual())
}
