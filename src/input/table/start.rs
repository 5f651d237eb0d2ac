//! What an edge list's first rows show of a title and a header among them.

use super::columns::Column;
use super::doubt::Doubt;
use super::names::{Naming, has_default_names, is_unnamed_index, named_ends, named_pairs};
use super::row::Row;
use super::sample::usual_width;
use super::short_header::is_one_short;
use super::syntax::{BLANKS, Syntax};
use crate::input::stream::{is_number, quoted};
use crate::support::Result;

/// A title and header take no more rows than this.
pub(super) const MAX_PREAMBLE: usize = 12;

/// The first rows of a table.
pub(super) struct Start<'a> {
    pub(super) rows: &'a [Row],
    pub(super) ends: [usize; 2],
    /// Whether the user says that there is a header.
    pub(super) has_header: bool,
    /// How many rows at the start have a single field of words.
    pub(super) titles: usize,
    /// How many rows at the start do not have numbers for ends.
    pub(super) words: usize,
    /// Whether all rows after those do.
    pub(super) numbers_follow: bool,
}

impl<'a> Start<'a> {
    pub(super) fn new(rows: &'a [Row], ends: [usize; 2], has_header: bool) -> Self {
        let front = &rows[..rows.len().min(MAX_PREAMBLE)];
        let is_title = |row: &&Row| {
            let words = Row::of_line(row.get(0), &Syntax::new(BLANKS));
            let is_edge = words.len() == 2 && words.fields().all(|word| shares_id(word, rows, ends));
            row.len() == 1 && !words.fields().all(is_number) && !is_edge
        };
        let titles = Some(front.iter().take_while(is_title).count()).filter(|&titles| titles < front.len());
        let has_numbers = |row: &Row| ends.iter().all(|&end| is_number(row.get(end)));
        let words = front.iter().take_while(|row| !has_numbers(row)).count();
        let numbers_follow = words < rows.len() && rows[words..].iter().all(|row| row.len() < 2 || has_numbers(row));
        Self { rows, ends, has_header, titles: titles.unwrap_or(0), words, numbers_follow }
    }

    /// Whether no end of this row is an end in a later one, unless that repeats it.
    pub(super) fn stands_apart(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let mut later = self.rows[at + 1..].iter().filter(|other| !other.has_same_fields(row));
        !later.any(|other| shares_end(row, std::slice::from_ref(other), self.ends))
    }

    /// A row with no name above a column that numbers the rows, as pandas and R write it.
    pub(super) fn header_above_index(&self) -> Option<usize> {
        let (first, rest) = self.rows[self.titles..].split_first()?;
        let is_index = || has_default_names(first, 1) || Column::new(rest, 0).numbers_rows;
        let has_no_name =
            is_unnamed_index(first) && first.len() > 2 && rest.first().is_some_and(|next| !next.get(0).is_empty());
        let is_short = has_default_names(first, 0)
            && is_one_short(first, rest)
            && rest[0].get(0) == b"0"
            && Column::new(rest, 0).counts_rows;
        (is_short || (has_no_name && is_index())).then_some(self.titles)
    }

    /// A row with words such as `from` and `to`, unless those are ids like the rest.
    pub(super) fn header_by_words(&self) -> Result<Option<usize>> {
        let named = self.rows[..self.words].iter().enumerate().find_map(|(at, row)| Some((at, named_ends(row)?)));
        let Some((at, ends)) = named else { return Ok(None) };
        let (before, rest) = self.rows.split_at(at);
        let row = &rest[0];
        let after = &rest[1..];
        if self.has_header {
            return Ok((at == 0 || (0..=at).all(|at| self.stands_apart(at))).then_some(at));
        }
        if named_pairs(row)[0].0 < Naming::Sure && shares_end(row, after, ends) && !self.stands_apart(at) {
            return Ok(None);
        }
        let follows_edges = !self.numbers_follow && before.iter().any(|other| other.len() == row.len());
        let is_like = |other: &Row| ends.iter().all(|&end| same_shape(row.get(end), other.get(end)));
        if !(follows_edges || after.first().is_some_and(is_like)) {
            return Ok(Some(at));
        }
        let is_edge = shares_end(row, before, ends) || shares_end(row, after, ends) || before.iter().any(is_like);
        if is_edge { Ok(None) } else { Err(could_be_edge(row, ends).into_error()) }
    }

    /// The header that the user vouches for: the first row, unless that is a title above a row that is no edge.
    pub(super) fn first_after_titles(&self) -> usize {
        let width = usual_width(self.rows, None);
        let is_title = |row: &Row| row.len() == 1 || !(row.fits(width) || row.len() + 1 == width);
        let is_no_edge = |at: usize| {
            at < self.words && at + 1 < self.rows.len() && (self.rows[at].len() == 1 || self.stands_apart(at))
        };
        (0..MAX_PREAMBLE).take_while(|&at| is_title(&self.rows[at]) && is_no_edge(at + 1)).count()
    }

    /// A row of words above a column of numbers, or pandas' `0,1` above words.
    pub(super) fn header_by_contrast(&self) -> Option<usize> {
        if self.numbers_follow && self.words > self.titles {
            let has_no_numbers = self.ends.iter().all(|&end| !is_number(self.rows[self.words - 1].get(end)));
            if has_no_numbers && (self.titles..self.words).all(|at| self.stands_apart(at)) {
                return Some(self.words - 1);
            }
        }
        let (first, rest) = self.rows[self.titles..].split_first()?;
        let heads = |column: usize, numbers: bool| {
            !first.get(column).is_empty()
                && !rest.is_empty()
                && rest.iter().all(|row| is_number(row.get(column)) == numbers)
        };
        let heads_numbers = !first.fields().any(is_number) && (0..first.len()).any(|column| heads(column, true));
        let heads_words = has_default_names(first, 0) && self.ends.iter().all(|&end| heads(end, false));
        ((heads_numbers || heads_words) && self.stands_apart(self.titles)).then_some(self.titles)
    }
}

/// Whether one of the row's ends is also an end in one of the other rows.
fn shares_end(row: &Row, others: &[Row], ends: [usize; 2]) -> bool {
    ends.iter().any(|&end| shares_id(row.get(end), others, ends))
}

pub(super) fn shares_id(id: &[u8], rows: &[Row], ends: [usize; 2]) -> bool {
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

pub(super) fn could_be_edge(row: &Row, [u, v]: [usize; 2]) -> Doubt {
    let cause = format!("the row {}, {} could be a header or an edge", quoted(row.get(u)), quoted(row.get(v)));
    Doubt::error(row.line, cause, "pass --header or --no-header")
}
