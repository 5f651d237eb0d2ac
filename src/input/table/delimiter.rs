//! Finds what separates the fields of a table.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::names::names_ends;
use super::row::Row;
use super::syntax::{BLANKS, Syntax};
use crate::input::Format;
use crate::input::stream::{Words, is_number};

const LINES_JUDGED: usize = 200;

/// The delimiter that a spreadsheet declares in a first line such as `sep=;`.
pub(super) fn declared(line: &[u8]) -> Option<u8> {
    match line.split_at_checked(4)? {
        (key, [delimiter] | [delimiter, b'\r' | b'\n', ..]) if key.eq_ignore_ascii_case(b"sep=") => Some(*delimiter),
        _ => None,
    }
}

/// Whether a line, perhaps a comment, starts with the names of an edge's ends under some delimiter.
pub(crate) fn starts_with_ends(line: &[u8]) -> bool {
    b"\t;,| ".iter().map(|&delimiter| Syntax::new(delimiter)).any(|syntax| {
        let row = Row::of_line(syntax.comment(line).unwrap_or(line), &syntax);
        names_ends(row.get(0), row.get(1))
    })
}

/// The delimiter of a graph's table, and another that would do as well.
///
/// The format only breaks ties: files called `.csv` hold every kind of delimiter.
pub(super) fn detect(head: &[u8], format: Format, syntax: &Syntax) -> (u8, Option<u8>) {
    let lines = records(head, syntax);
    let candidates = if format == Format::Csv { *b";,\t|" } else { *b"\t;,|" };
    let first_line = head.trim_ascii_start().split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
    let divides_header = |&delimiter: &u8| {
        let header = Row::of_line(syntax.comment(first_line).unwrap_or(first_line), &syntax.with(delimiter));
        let divides_rows = || lines.iter().all(|line| line.contains(&delimiter));
        names_ends(header.get(0), header.get(1)) && divides_rows()
    };
    if let Some(delimiter) = candidates.into_iter().chain([BLANKS]).find(divides_header) {
        return (delimiter, None);
    }
    let blanks = Split::new(&lines, syntax.with(BLANKS));
    let occurring = candidates.into_iter().filter(|delimiter| head.contains(delimiter));
    let splits = occurring.map(|delimiter| Split::new(&lines, syntax.with(delimiter)));
    let mut plausible: Vec<Split> =
        splits.filter(|split| split.covers_most() && !(blanks.covers_most() && split.cuts_into(&blanks))).collect();
    // The sort is stable, so of equals the first candidate stays first.
    plausible.sort_by_cached_key(|split| {
        let flaws = (split.uncovered(), split.has_stray_quotes(), split.holds_other_delimiters(), !split.is_even());
        (flaws, Reverse(split.recurring_ids()))
    });
    let Some(best) = plausible.first() else { return (BLANKS, None) };
    let rival = plausible[1..].iter().chain([&blanks]).find(|other| best.is_rivalled_by(other));
    (best.delimiter, rival.map(|rival| rival.delimiter))
}

/// The delimiter under which most rows hold a known id. Blanks come last, since a label may hold them.
pub(super) fn detect_by_ids(head: &[u8], syntax: &Syntax, is_known: &dyn Fn(&[u8]) -> bool) -> u8 {
    let lines = records(head, syntax);
    let occurs = |delimiter: &u8| *delimiter == BLANKS || lines.iter().any(|line| line.contains(delimiter));
    let misses = |delimiter: &u8| {
        let rows = Split::new(&lines, syntax.with(*delimiter)).rows;
        let without_id = rows.iter().filter(|row| !row.fields().any(is_known)).count();
        let without_label = rows.iter().all(|row| row.len() < 2);
        let undivided = rows.iter().filter(|row| row.written < 2 && row.get(0).contains(&b' ')).count();
        (without_id, without_label, rows.iter().filter(|row| !is_known(row.get(0))).count(), undivided)
    };
    // Of equals, `min_by_key` keeps the first.
    (*b"\t;,| ").into_iter().filter(occurs).min_by_key(misses).unwrap_or(BLANKS)
}

/// The first records that are not comments. A line end inside quotes does not end one.
pub(super) fn records<'a>(head: &'a [u8], syntax: &Syntax) -> Vec<&'a [u8]> {
    let mut records = Vec::new();
    let mut start = 0;
    let mut end = 0;
    let mut open = false;
    for line in head.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        end += line.len();
        let is_comment = !open && syntax.comment(line).is_some();
        open ^= !is_comment && line.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        if open && end < head.len() && end - start < 1000 {
            continue;
        }
        if !is_comment && !head[start..end].trim_ascii().is_empty() {
            records.push(&head[start..end]);
        }
        start = end;
        open = false;
        if records.len() == LINES_JUDGED {
            break;
        }
    }
    records
}

/// The records under one delimiter.
struct Split {
    delimiter: u8,
    rows: Vec<Row>,
}

impl Split {
    fn new(lines: &[&[u8]], syntax: Syntax) -> Self {
        let rows = lines.iter().map(|line| Row::of_line(line, &syntax)).filter(|row| row.len() > 0);
        Self { delimiter: syntax.delimiter, rows: rows.collect() }
    }

    /// How many ids are in both of the first two columns. Under a wrong delimiter few are.
    fn recurring_ids(&self) -> usize {
        let column = |at| self.body().iter().map(|row| row.get(at)).collect::<FxHashSet<_>>();
        column(0).intersection(&column(1)).count()
    }

    /// Whether the other split gives every row two ids that hold this delimiter, and nothing speaks against it.
    fn is_rivalled_by(&self, other: &Self) -> bool {
        let holds_delimiter = |id: &[u8]| id.len() > 2 && id[1..id.len() - 1].contains(&self.delimiter);
        other.rows.iter().all(|row| holds_delimiter(row.get(0)) && holds_delimiter(row.get(1)))
            && other.is_even()
            && !other.has_stray_quotes()
            && self.body().iter().all(|row| row.get(1).contains(&other.delimiter))
            && other.recurring_ids() >= self.recurring_ids()
    }

    /// The rows after any title.
    fn body(&self) -> &[Row] {
        &self.rows[self.rows.iter().take_while(|row| row.len() < 2).count()..]
    }

    fn uncovered(&self) -> usize {
        self.rows.iter().filter(|row| row.len() < 2).count()
    }

    fn covers_most(&self) -> bool {
        let covered = self.rows.len() - self.uncovered();
        // A title may hold a comma, and the last row alone says little.
        let only_title =
            covered == 1 && self.rows.iter().skip(1).any(|row| row.len() < 2 && row.get(0).contains(&b' '));
        covered > 0 && 2 * covered >= self.body().len() && 4 * covered >= self.rows.len() && !only_title
    }

    fn is_even(&self) -> bool {
        self.body().windows(2).all(|pair| pair[0].len() == pair[1].len())
    }

    fn has_stray_quotes(&self) -> bool {
        self.rows.iter().any(|row| row.has_stray_quote)
    }

    fn holds_other_delimiters(&self) -> bool {
        self.body().iter().flat_map(|row| row.fields().take(2)).any(|field| field.iter().any(|b| b"\t;,|".contains(b)))
    }

    /// Whether the delimiter seems to be only a character in a table that white space divides.
    fn cuts_into(&self, blanks: &Self) -> bool {
        let body = self.body();
        let mostly = |test: &dyn Fn(&Row) -> bool| 2 * body.iter().filter(|row| test(row)).count() > body.len();
        let is_row_itself = |field: &[u8]| {
            let numbers = Words::new(field).take(2).filter(|word| is_number(word)).count();
            let is_open_tuple = field.starts_with(b"(") && !field.contains(&b')');
            numbers == 2 || is_open_tuple || field.windows(2).any(|two| two == b" {")
        };
        let has_decimal_comma = |row: &Row| {
            let words = Words::new(row.get(0));
            row.len() == 2 && is_number(row.get(1)) && words.clone().count() == 3 && words.last().is_some_and(is_number)
        };
        let has_gap = |row: &Row| row.get(0).is_empty() || row.get(1).is_empty();
        let is_aligned = blanks.is_even() && (!self.is_even() || body.iter().all(has_gap));
        // In `1, 2, 3` the blanks only pad the delimiter.
        let is_padding = |id: &[u8]| id.ends_with(&[self.delimiter]) || id.starts_with(&[self.delimiter]);
        let is_part_of_ids = blanks.body().iter().all(|row| row.len() > 1 && !row.fields().take(2).any(is_padding))
            && blanks.recurring_ids() > self.recurring_ids()
            && self.delimiter != b'\t';
        is_part_of_ids
            || mostly(&|row| row.fields().take(2).any(is_row_itself))
            || (self.has_stray_quotes() && !blanks.has_stray_quotes())
            || (self.delimiter == b',' && mostly(&has_decimal_comma))
            || (self.delimiter == b'\t' && (is_aligned || self.mixes_tabs_and_spaces(blanks)))
    }

    fn mixes_tabs_and_spaces(&self, blanks: &Self) -> bool {
        self.body().iter().any(|row| row.len() < 2)
            && blanks.body().iter().all(|row| row.len() >= 2)
            && self
                .body()
                .iter()
                .filter(|row| row.len() >= 2)
                .all(|row| !row.get(0).contains(&b' ') && !row.get(1).contains(&b' '))
    }
}
