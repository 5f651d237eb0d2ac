//! Splits one record of delimited text into fields.
//!
//! The `csv` crate does not fit: it neither splits at runs of white space nor allows spaces around quotes.

use crate::error::{Error, Result};
use crate::formats::input::{Input, Words, is_number};
use crate::formats::limits::{self, MAX_LINE};

/// As a delimiter, stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

/// Fields, unquoted and trimmed. Empty fields at the end are dropped, so a blank row has none.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The line on which the row starts.
    pub(super) line: u64,
    /// Whether a quote stands anywhere but around a field, which hints at another delimiter.
    pub(super) has_stray_quote: bool,
    /// Whether the line was a comment with a letter right after its `#`, as an id might have.
    pub(super) was_tight_comment: bool,
}

/// What follows the comment mark, if the line is a comment.
pub(super) fn comment(line: &[u8]) -> Option<&[u8]> {
    match line.trim_ascii_start() {
        [b'#', rest @ ..] if starts_row(rest) => None,
        [b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// Whether what follows a `#` shows it to start an id: a spreadsheet's error value, or one of two hashtags.
fn starts_row(rest: &[u8]) -> bool {
    let is_tag = |text: &[u8]| text.first().is_some_and(|first| first.is_ascii_alphabetic() || !first.is_ascii());
    let is_error =
        ["N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!"].iter().any(|word| rest.starts_with(word.as_bytes()));
    let second = rest.iter().position(|byte| b" \t,;|".contains(byte)).map(|at| rest[at + 1..].trim_ascii_start());
    is_error || (is_tag(rest) && second.and_then(|second| second.strip_prefix(b"#")).is_some_and(is_tag))
}

/// Also trims no-break spaces, byte-order marks left by joining files, and the DOS end-of-file mark.
fn trim(mut field: &[u8]) -> &[u8] {
    loop {
        field = match field.trim_ascii() {
            [0xc2, 0xa0, rest @ ..] | [rest @ .., 0xc2, 0xa0] | [0xef, 0xbb, 0xbf, rest @ ..] | [rest @ .., 0x1a] => {
                rest
            }
            [0xa0, rest @ ..] => rest,
            all @ [rest @ .., 0xa0] if std::str::from_utf8(all).is_err() => rest,
            trimmed => return trimmed,
        };
    }
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The field, which is empty past the end of the row.
    pub(super) fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(index).map_or(&[], |&end| &self.bytes[start..end])
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Splits one line on its own.
    pub(super) fn of_line(line: &[u8], delimiter: u8) -> Self {
        let mut row = Self::default();
        if row.split(line, delimiter, false) {
            row.ends.push(row.bytes.len());
            row.has_stray_quote = true;
        }
        row.drop_empty_end();
        row
    }

    /// Reads the next record, which leaves no fields if it is blank or a comment. Returns false at the end.
    pub(super) fn read(&mut self, input: &mut Input, delimiter: u8) -> Result<bool> {
        self.bytes.clear();
        self.ends.clear();
        self.has_stray_quote = false;
        self.line = input.lines_read() + 1;
        let Some(line) = input.next_line_with_end()? else { return Ok(false) };
        let is_comment = comment(line).is_some();
        self.was_tight_comment =
            is_comment && matches!(line, [b'#', next, ..] if next.is_ascii_alphabetic()) && line.contains(&delimiter);
        let mut open = !is_comment && self.split(line, delimiter, false);
        while open {
            if self.bytes.len() > MAX_LINE {
                return Err(limits::line_too_long().at_line(self.line).remedy("close the quote that opens on it"));
            }
            let Some(line) = input.next_line_with_end()? else {
                return Err(Error::input("a quote opens on this line and is never closed").at_line(self.line));
            };
            open = self.split(line, delimiter, true);
        }
        self.drop_empty_end();
        // Among rows with tabs, one typed by hand may have a space instead.
        if delimiter == b'\t' && self.len() == 1 && self.bytes.contains(&b' ') && Words::new(&self.bytes).all(is_number)
        {
            *self = Self { line: self.line, ..Self::of_line(&self.bytes, BLANKS) };
        }
        Ok(true)
    }

    fn drop_empty_end(&mut self) {
        while self.len() > 0 && self.get(self.len() - 1).is_empty() {
            self.ends.pop();
        }
    }

    /// Adds a line's fields, and returns whether it ends inside quotes.
    fn split(&mut self, mut rest: &[u8], delimiter: u8, mut in_quotes: bool) -> bool {
        let is_delimiter = |byte: &u8| *byte == delimiter || (delimiter == BLANKS && byte.is_ascii_whitespace());
        loop {
            if !in_quotes {
                let is_padding =
                    |byte: &&u8| byte.is_ascii_whitespace() && (delimiter == BLANKS || **byte != delimiter);
                rest = &rest[rest.iter().take_while(is_padding).count()..];
                match rest {
                    [] => return false,
                    [b'#', after @ ..]
                        if delimiter == BLANKS
                            && (self.len() > 1 || after.trim_ascii().is_empty() || after[0] == b' ') =>
                    {
                        return false;
                    }
                    [b'"', after @ ..] => (rest, in_quotes) = (after, true),
                    _ => {}
                }
            }
            let was_quoted = in_quotes;
            if in_quotes {
                let Some(after) = self.push_quoted(rest) else { return true };
                (rest, in_quotes) = (after, false);
            }
            // networkx writes a tuple as `(0, 1)`, unquoted.
            let is_tuple = delimiter == BLANKS && rest.starts_with(b"(");
            let tuple = if is_tuple { rest.iter().take(256).position(|&byte| byte == b')').unwrap_or(0) } else { 0 };
            let length = rest[tuple..].iter().position(is_delimiter).map_or(rest.len(), |at| tuple + at);
            let bare = trim(without_comment(&rest[..length], length == rest.len()));
            self.has_stray_quote |= if was_quoted { !bare.is_empty() } else { bare.contains(&b'"') };
            self.bytes.extend_from_slice(bare);
            self.ends.push(self.bytes.len());
            rest = rest.get(length + 1..).unwrap_or(&[]);
        }
    }

    /// Copies up to the closing quote and returns what follows it, if the line has one.
    fn push_quoted<'a>(&mut self, mut rest: &'a [u8]) -> Option<&'a [u8]> {
        while let Some(quote) = memchr::memchr(b'"', rest) {
            self.bytes.extend_from_slice(&rest[..quote]);
            if rest.get(quote + 1) != Some(&b'"') {
                return Some(&rest[quote + 1..]);
            }
            self.bytes.push(b'"');
            rest = &rest[quote + 2..];
        }
        self.bytes.extend_from_slice(rest);
        None
    }
}

/// A `#` with a space on each side starts a comment in a row's last field; `Pier #4` is a name.
fn without_comment(field: &[u8], is_last: bool) -> &[u8] {
    let mark = if is_last { field.windows(3).position(|three| three == b" # ") } else { None };
    mark.map_or(field, |at| &field[..at])
}
