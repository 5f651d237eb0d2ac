//! Tells an edge list's title and header from its first edges.

use super::row::Row;
use super::sample::{Sample, column_named, column_number};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::input::{decode, is_number, quoted};

/// A title and header take no more rows than this.
const MAX_PREAMBLE: usize = 12;

/// Words that, in otherwise equal column names, mark the two ends of an edge.
const END_WORDS: [[&str; 2]; 13] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["from", "to"],
    ["start", "end"],
    ["origin", "destination"],
    ["tail", "head"],
    ["head", "tail"],
    ["parent", "child"],
];

/// What comes before the edges.
#[derive(Default)]
pub(super) struct Preamble {
    /// How many rows of the sample are title or header.
    pub(super) rows: usize,
    pub(super) header: Option<Row>,
    /// Whether the first row is taken for an edge only until the whole file has been seen.
    pub(super) in_doubt: bool,
    /// Whether the header was recognised by its words, which ids could be too.
    pub(super) guessed: bool,
}

/// Whether two column names say that they hold the ends of an edge, as `from_id` and `to_id` do.
pub(super) fn names_ends(first: &[u8], second: &[u8]) -> bool {
    let [first, second] =
        [first, second].map(|name| decode(name).to_lowercase().replace([' ', '_', '-', '.', ':'], ""));
    let differ_by = |[one, other]: [&str; 2], stems: &[&str]| {
        let prefixed = first.strip_prefix(one).filter(|&stem| second.strip_prefix(other) == Some(stem));
        let stem =
            prefixed.or_else(|| first.strip_suffix(one).filter(|&stem| second.strip_suffix(other) == Some(stem)));
        stem.is_some_and(|stem| stems.contains(&stem))
    };
    let nouns = ["node", "vertex", "id", "nodeid", "vertexid", "name", "index", ""];
    END_WORDS.into_iter().any(|words| differ_by(words, &nouns))
        || differ_by(["u", "v"], &nouns)
        || [["1", "2"], ["a", "b"]].into_iter().any(|words| differ_by(words, &nouns[..nouns.len() - 1]))
}

/// The first pair of columns whose names say that they hold the ends of an edge.
pub(super) fn named_ends(header: &Row) -> Option<[usize; 2]> {
    let width = header.len().min(40);
    let mut pairs = (0..width).flat_map(|second| (0..second).map(move |first| [first, second]));
    pairs.find(|&[a, b]| names_ends(header.get(a), header.get(b)) || names_ends(header.get(b), header.get(a)))
}

pub(super) fn could_be_edge(row: &Row, [u, v]: [usize; 2]) -> Error {
    Error::input(format!("the row {}, {} could be a header or an edge", quoted(row.get(u)), quoted(row.get(v))))
        .at_line(row.line)
        .remedy("pass --header or --no-header")
}

/// `ends` are the columns that hold the endpoints, as far as is known without a header.
pub(super) fn find_preamble(sample: &Sample, options: &ReadOptions, ends: [usize; 2]) -> Result<Preamble> {
    let rows = &sample.rows[..];
    let front = &rows[..rows.len().min(MAX_PREAMBLE)];
    let header_at =
        |at: usize, guessed| Preamble { rows: at + 1, header: Some(rows[at].clone()), in_doubt: false, guessed };
    let is_title = |row: &&Row| row.len() == 1 && !is_number(row.get(0));
    let titles = Some(front.iter().take_while(is_title).count()).filter(|&titles| titles < front.len()).unwrap_or(0);
    let after_titles = |in_doubt, header| Preamble { rows: titles, header, in_doubt, guessed: false };
    if rows.is_empty() || options.header == Some(false) {
        return Ok(after_titles(false, None));
    }

    let wanted = [&options.columns, &options.edge_label, &options.edge_weight];
    let wanted = wanted.into_iter().chain(options.label_file.is_none().then_some(&options.vertex_label)).flatten();
    let wanted: Vec<&str> =
        wanted.flat_map(|names| names.split(',')).filter(|name| column_number(name).is_none()).collect();
    let has_wanted = |row: &Row| !wanted.is_empty() && wanted.iter().all(|name| column_named(name, row).is_some());
    if let Some(comment) = &sample.comment
        && options.header.is_none()
        && (has_wanted(comment) || names_ends(comment.get(0), comment.get(1)) && comment.len() == rows[0].len())
        && !(names_ends(rows[0].get(0), rows[0].get(1)) && !is_marker(comment))
    {
        return Ok(Preamble { header: Some(comment.clone()), ..Preamble::default() });
    }
    if let Some(at) = front.iter().position(has_wanted) {
        return Ok(header_at(at, false));
    }

    let has_numbers = |row: &Row| ends.iter().all(|&end| is_number(row.get(end)));
    let words = front.iter().take_while(|row| !has_numbers(row)).count();
    if let Some(at) = front[..words].iter().position(|row| named_ends(row).is_some()) {
        let ends = named_ends(&rows[at]).unwrap_or(ends);
        let recurs = |before: &Row| shares_end(before, &rows[at..], ends) && before.len() == rows[at].len();
        let among_edges = rows[..at].iter().any(recurs);
        let is_like_data =
            rows.get(at + 1).is_some_and(|next| ends.iter().all(|&end| same_shape(rows[at].get(end), next.get(end))));
        if options.header.is_some() || !(among_edges || is_like_data) {
            return Ok(header_at(at, options.header.is_none()));
        }
        if at == titles && !shares_end(&rows[at], &rows[at + 1..], ends) {
            return Err(could_be_edge(&rows[at], ends));
        }
    }

    let (first, rest) = (&rows[titles], &rows[titles + 1..]);
    let numbers_follow =
        words > titles && words < rows.len() && rows[words..].iter().all(|row| row.len() < 2 || has_numbers(row));
    if numbers_follow {
        let has_no_numbers = |row: &Row| ends.iter().all(|&end| !is_number(row.get(end)));
        let apart = (titles..words).all(|at| !shares_end(&rows[at], &rows[at + 1..], ends));
        if options.header.is_some() || (apart && has_no_numbers(&rows[words - 1])) {
            return Ok(header_at(words - 1, options.header.is_none()));
        }
    }
    let heads_numbers = |column: usize| {
        let is_word = !first.get(column).is_empty() && !is_number(first.get(column));
        is_word && !rest.is_empty() && rest.iter().all(|row| is_number(row.get(column)))
    };
    if options.header.is_some()
        || (!first.fields().any(is_number) && (0..first.len()).any(heads_numbers) && !shares_end(first, rest, ends))
    {
        return Ok(header_at(titles, options.header.is_none()));
    }
    if first.len() == 1 && !rest.is_empty() {
        let cause = format!("the first row holds only {}, which is not an edge", quoted(first.get(0)));
        return Err(Error::input(cause).at_line(first.line).remedy("pass --header to skip it, or name the --format"));
    }
    Ok(after_titles(true, None))
}

/// Whether the comment is the one that we write above ids that could be taken for a header.
fn is_marker(comment: &Row) -> bool {
    comment.get(0) == b"source" && comment.get(1) == b"target"
}

/// Whether one of the row's ends is also an end in one of the other rows.
fn shares_end(row: &Row, others: &[Row], ends: [usize; 2]) -> bool {
    let own = ends.map(|end| row.get(end));
    others.iter().any(|other| ends.iter().any(|&end| !other.get(end).is_empty() && own.contains(&other.get(end))))
}

/// Whether two ids follow one scheme: single letters, or the same text around different digits.
pub(super) fn same_shape(one: &[u8], other: &[u8]) -> bool {
    let without_digits = |id: &[u8]| id.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>();
    let is_letter = |id: &[u8]| id.len() == 1 && id[0].is_ascii_alphabetic();
    let has_digit = |id: &[u8]| id.iter().any(u8::is_ascii_digit);
    (is_letter(one) && is_letter(other))
        || (has_digit(one) && has_digit(other) && without_digits(one) == without_digits(other))
}
