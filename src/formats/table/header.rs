//! Tells an edge list's title and header from its first edges.

use super::row::{BLANKS, Row};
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
        || ["neighbor", "neighbour"].iter().any(|word| !first.is_empty() && second.strip_prefix(word) == Some(&first))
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
    let start = Start::new(&sample.rows, ends, options.header == Some(true));
    if sample.rows.is_empty() || options.header == Some(false) {
        return Ok(Preamble { rows: start.titles, ..Preamble::default() });
    }
    let wanted = wanted_names(options);
    let has_wanted = |row: &Row| !wanted.is_empty() && wanted.iter().all(|name| column_named(name, row).is_some());
    let is_header = |comment: &&Row| !start.has_header && (has_wanted(comment) || start.is_headed_by(comment));
    if let Some(comment) = sample.comment.as_ref().filter(is_header) {
        return Ok(Preamble { header: Some(comment.clone()), ..Preamble::default() });
    }
    let asked_for = sample.rows.iter().take(MAX_PREAMBLE).position(has_wanted);
    let found = match asked_for {
        Some(at) => Some(at),
        None => start.header_by_words()?.or_else(|| start.header_by_contrast()),
    };
    if let Some(at) = found {
        let guessed = asked_for.is_none() && !start.has_header;
        return Ok(Preamble { rows: at + 1, header: Some(sample.rows[at].clone()), in_doubt: false, guessed });
    }
    match &sample.rows[start.titles..] {
        [first, _, ..] if first.len() == 1 => {
            let cause = format!("the first row holds only {}, which is not an edge", quoted(first.get(0)));
            Err(Error::input(cause).at_line(first.line).remedy("pass --header to skip it, or name the --format"))
        }
        _ => Ok(Preamble { rows: start.titles, in_doubt: true, ..Preamble::default() }),
    }
}

/// The columns that the options ask for by name.
fn wanted_names(options: &ReadOptions) -> Vec<&str> {
    let lists = [&options.columns, &options.edge_label, &options.edge_weight];
    let lists = lists.into_iter().chain(options.label_file.is_none().then_some(&options.vertex_label)).flatten();
    lists.flat_map(|names| names.split(',')).filter(|name| column_number(name).is_none()).collect()
}

/// The first rows of a table.
struct Start<'a> {
    rows: &'a [Row],
    ends: [usize; 2],
    /// Whether the user says that there is a header.
    has_header: bool,
    /// How many rows at the start have a single field of words.
    titles: usize,
    /// How many rows at the start do not have numbers for ends.
    words: usize,
    /// Whether all rows after those do.
    numbers_follow: bool,
}

impl<'a> Start<'a> {
    fn new(rows: &'a [Row], ends: [usize; 2], has_header: bool) -> Self {
        let front = &rows[..rows.len().min(MAX_PREAMBLE)];
        let is_title = |row: &&Row| {
            let words = Row::of_line(row.get(0), BLANKS);
            let is_edge = words.len() == 2 && words.fields().all(|word| shares_id(word, rows, ends));
            row.len() == 1 && !words.fields().all(is_number) && !is_edge
        };
        let titles = Some(front.iter().take_while(is_title).count()).filter(|&titles| titles < front.len());
        let has_numbers = |row: &Row| ends.iter().all(|&end| is_number(row.get(end)));
        let words = front.iter().take_while(|row| !has_numbers(row)).count();
        let numbers_follow = words < rows.len() && rows[words..].iter().all(|row| row.len() < 2 || has_numbers(row));
        Self { rows, ends, has_header, titles: titles.unwrap_or(0), words, numbers_follow }
    }

    /// `source` and `target` always count: that is the comment that we write above ids that look like a header.
    fn is_headed_by(&self, comment: &Row) -> bool {
        let (first, is_ours) = (&self.rows[0], comment.get(0) == b"source" && comment.get(1) == b"target");
        let fits = comment.len() == first.len() && !names_ends(first.get(0), first.get(1));
        names_ends(comment.get(0), comment.get(1)) && (fits || is_ours)
    }

    /// A row with words such as `from` and `to`, unless those are ids like the rest.
    fn header_by_words(&self) -> Result<Option<usize>> {
        let named = self.rows[..self.words].iter().enumerate().find_map(|(at, row)| Some((at, named_ends(row)?)));
        let Some((at, ends)) = named else { return Ok(None) };
        let (before, row, after) = (&self.rows[..at], &self.rows[at], &self.rows[at + 1..]);
        let follows_edges = !self.numbers_follow && before.iter().any(|other| other.len() == row.len());
        let is_like = |other: &Row| ends.iter().all(|&end| same_shape(row.get(end), other.get(end)));
        if self.has_header || !(follows_edges || after.first().is_some_and(is_like)) {
            return Ok(Some(at));
        }
        let is_edge = shares_end(row, before, ends) || shares_end(row, after, ends) || before.iter().any(is_like);
        if is_edge { Ok(None) } else { Err(could_be_edge(row, ends)) }
    }

    /// A row of words above a column of numbers, or else the first row if the user says that there is a header.
    fn header_by_contrast(&self) -> Option<usize> {
        let stands_apart = |at: usize| !shares_end(&self.rows[at], &self.rows[at + 1..], self.ends);
        if self.numbers_follow && self.words > self.titles {
            let has_no_numbers = self.ends.iter().all(|&end| !is_number(self.rows[self.words - 1].get(end)));
            if self.has_header || (has_no_numbers && (self.titles..self.words).all(stands_apart)) {
                return Some(self.words - 1);
            }
        }
        let (first, rest) = (&self.rows[self.titles], &self.rows[self.titles + 1..]);
        let heads_numbers = |column: usize| {
            !first.get(column).is_empty() && !rest.is_empty() && rest.iter().all(|row| is_number(row.get(column)))
        };
        let contrasts = !first.fields().any(is_number) && (0..first.len()).any(heads_numbers);
        (self.has_header || (contrasts && stands_apart(self.titles))).then_some(self.titles)
    }
}

/// Whether one of the row's ends is also an end in one of the other rows.
fn shares_end(row: &Row, others: &[Row], ends: [usize; 2]) -> bool {
    ends.iter().any(|&end| shares_id(row.get(end), others, ends))
}

fn shares_id(id: &[u8], rows: &[Row], ends: [usize; 2]) -> bool {
    !id.is_empty() && rows.iter().any(|row| ends.iter().any(|&end| row.get(end) == id))
}

/// Whether two ids follow one scheme: single letters, or the same text around different digits.
pub(super) fn same_shape(one: &[u8], other: &[u8]) -> bool {
    let without_digits = |id: &[u8]| id.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>();
    let is_letter = |id: &[u8]| id.len() == 1 && id[0].is_ascii_alphabetic();
    let has_digit = |id: &[u8]| id.iter().any(u8::is_ascii_digit);
    (is_letter(one) && is_letter(other))
        || (has_digit(one) && has_digit(other) && without_digits(one) == without_digits(other))
}
