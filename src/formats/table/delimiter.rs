//! Finds what separates the fields of a table.

use super::header::names_ends;
use super::row::{BLANKS, Row, comment};
use crate::formats::Format;
use crate::formats::input::{Words, is_number};

const LINES_JUDGED: usize = 200;

/// The delimiter that a spreadsheet declares in a first line such as `sep=;`.
pub(super) fn declared(line: &[u8]) -> Option<u8> {
    match line.split_at_checked(4)? {
        (key, [delimiter] | [delimiter, b'\r' | b'\n', ..]) if key.eq_ignore_ascii_case(b"sep=") => Some(*delimiter),
        _ => None,
    }
}

/// The format only breaks ties: files called `.csv` hold every kind of delimiter.
pub(super) fn detect(head: &[u8], format: Format) -> u8 {
    let lines = records(head);
    let candidates = if format == Format::Csv { *b";,\t|" } else { *b"\t;,|" };
    let first_line = head.trim_ascii_start().split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
    let divides_header = |&delimiter: &u8| {
        let header = Row::of_line(comment(first_line).unwrap_or(first_line), delimiter);
        let divides_rows = || lines.iter().all(|line| line.contains(&delimiter));
        names_ends(header.get(0), header.get(1)) && divides_rows()
    };
    if let Some(delimiter) = candidates.into_iter().find(divides_header) {
        return delimiter;
    }
    let blanks = Split::new(&lines, BLANKS);
    let splits = candidates.into_iter().map(|delimiter| Split::new(&lines, delimiter));
    let plausible = splits.filter(|split| split.covers_most() && !(blanks.covers_most() && split.cuts_into(&blanks)));
    // Of equals, `min_by_key` keeps the first.
    let best = plausible.min_by_key(|split| {
        (split.uncovered(), split.has_stray_quotes(), split.holds_other_delimiters(), !split.is_even())
    });
    best.map_or(BLANKS, |split| split.delimiter)
}

/// The first records that are not comments. A line end inside quotes does not end one.
fn records(head: &[u8]) -> Vec<&[u8]> {
    let (mut records, mut start, mut end, mut open) = (Vec::new(), 0, 0, false);
    for line in head.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        end += line.len();
        let is_comment = !open && comment(line).is_some();
        open ^= !is_comment && line.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        if open && end < head.len() && end - start < 1000 {
            continue;
        }
        if !is_comment && !head[start..end].trim_ascii().is_empty() {
            records.push(&head[start..end]);
        }
        (start, open) = (end, false);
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
    fn new(lines: &[&[u8]], delimiter: u8) -> Self {
        let rows = lines.iter().map(|line| Row::of_line(line, delimiter)).filter(|row| row.len() > 0);
        Self { delimiter, rows: rows.collect() }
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
        mostly(&|row| row.fields().take(2).any(is_row_itself))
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
