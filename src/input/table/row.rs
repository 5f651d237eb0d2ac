//! Splits one record of delimited text into fields.
//!
//! The `csv` crate does not fit: it neither splits at runs of white space nor allows spaces around quotes.

use std::io::Read;

use super::syntax::{BLANKS, LineKind, Syntax};
use crate::input::limits::{self, MAX_LINE};
use crate::input::stream::{Input, Words, is_number, quoted};
use crate::support::{Error, Result};

/// Brackets that are not closed within so many bytes are plain characters.
const MAX_BRACKETED: usize = 1024;

/// Fields, unquoted and trimmed. Empty fields at the end are dropped, so a blank row has none.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The number of fields, with the empty ones at the end.
    pub(super) written: usize,
    /// The line on which the row starts.
    pub(super) line: u64,
    /// A marked line is split like a row, and so is a comment that holds a delimiter other than blanks.
    pub(super) kind: LineKind,
    /// Whether the line is a `#` and nothing else.
    pub(super) is_bare_mark: bool,
    pub(super) is_first_quoted: bool,
    /// Whether a quote stands anywhere but around a field, which hints at another delimiter.
    pub(super) has_stray_quote: bool,
    /// The field in or before which a `#` stands that could be part of a name as well as start a comment.
    pub(super) doubtful_mark: Option<usize>,
    /// The first field that a quote carries on to another line, and that line.
    pub(super) continued: Option<(usize, Vec<u8>)>,
}

/// Also trims no-break spaces, byte-order marks left by joining files, and the DOS end-of-file mark.
#[inline]
pub(super) fn trim(field: &[u8]) -> &[u8] {
    match field {
        [b'!'..=b'~', .., b'!'..=b'~'] => field,
        [b'!'..=b'~', .., b'!'..=b'~', b'\n'] => &field[..field.len() - 1],
        _ => trim_any(field),
    }
}

fn trim_any(mut field: &[u8]) -> &[u8] {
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
    #[inline]
    pub(super) fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(index).map_or(&[], |&end| &self.bytes[start..end])
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline]
    pub(super) fn has_same_fields(&self, other: &Self) -> bool {
        self.bytes == other.bytes && self.ends == other.ends
    }

    /// Whether the row belongs in a table of so many columns, perhaps with the last ones empty.
    #[inline]
    pub(super) fn fits(&self, width: usize) -> bool {
        self.len() <= width && width <= self.written
    }

    /// The row as a message shows it.
    pub(super) fn shown(&self, delimiter: u8) -> String {
        quoted(&self.fields().take(40).collect::<Vec<_>>().join(&delimiter))
    }

    /// The row after a new, empty first field.
    pub(super) fn shifted(&self) -> Self {
        let ends = std::iter::once(0).chain(self.ends.iter().copied()).collect();
        Self { ends, written: self.written + 1, ..self.clone() }
    }

    /// Splits one line on its own.
    pub(super) fn of_line(line: &[u8], syntax: &Syntax) -> Self {
        let mut row = Self::default();
        row.set_line(line, syntax);
        row
    }

    /// As [`of_line`](Self::of_line), in this row's memory.
    pub(super) fn set_line(&mut self, line: &[u8], syntax: &Syntax) {
        self.clear();
        if self.split(line, syntax, false) {
            self.ends.push(self.bytes.len());
            self.written = self.len();
            self.has_stray_quote = true;
        }
        self.drop_empty_end();
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
        self.written = 0;
        self.is_first_quoted = false;
        self.has_stray_quote = false;
        self.doubtful_mark = None;
        self.continued = None;
    }

    /// Reads the next record, which leaves no fields if it is blank or plainly a comment. Returns false at the end.
    pub(super) fn read(&mut self, input: &mut Input<impl Read>, syntax: &Syntax) -> Result<bool> {
        self.clear();
        self.line = input.lines_read() + 1;
        let Some(line) = input.next_line_with_end()? else { return Ok(false) };
        self.kind = syntax.kind(line);
        self.is_bare_mark = self.kind == LineKind::Comment && line.trim_ascii() == b"#";
        if self.kind != LineKind::Row {
            if self.kind == LineKind::Marked || syntax.may_divide_comment(line) {
                self.set_line(line, syntax);
            }
            return Ok(true);
        }
        let mut open = self.split(line, syntax, false);
        while open {
            if self.bytes.len() > MAX_LINE {
                return Err(limits::line_too_long().at_line(self.line).remedy("close the quote that opens on it"));
            }
            let Some(line) = input.next_line_with_end()? else {
                return Err(Error::input("a quote opens on this line and is never closed").at_line(self.line));
            };
            if self.continued.is_none() && !line.trim_ascii().is_empty() {
                self.continued = Some((self.len(), line.to_vec()));
            }
            open = self.split(line, syntax, true);
        }
        self.drop_empty_end();
        // Among rows with tabs, one typed by hand may have a space instead.
        if syntax.delimiter == b'\t' && self.len() == 1 && !syntax.is_given {
            let words = self.bytes.clone();
            if words.contains(&b' ') && Words::new(&words).all(is_number) {
                self.set_line(&words, &syntax.with(BLANKS));
            }
        }
        Ok(true)
    }

    fn drop_empty_end(&mut self) {
        while self.len() > 0 && self.get(self.len() - 1).is_empty() {
            self.ends.pop();
        }
    }

    /// Adds a line's fields, and returns whether it ends inside quotes.
    fn split(&mut self, mut rest: &[u8], syntax: &Syntax, mut in_quotes: bool) -> bool {
        let delimiter = syntax.delimiter;
        let is_delimiter = |byte: &u8| *byte == delimiter || (delimiter == BLANKS && byte.is_ascii_whitespace());
        let is_padding = |byte: &&u8| byte.is_ascii_whitespace() && (delimiter == BLANKS || **byte != delimiter);
        let is_plain = memchr::memchr3(b'"', b'#', b'(', rest).is_none();
        loop {
            if !in_quotes {
                rest = &rest[rest.iter().take_while(is_padding).count()..];
                match rest {
                    [] => {
                        self.written = self.len() + usize::from(delimiter != BLANKS && self.len() > 0);
                        return false;
                    }
                    [b'#', after @ ..] if delimiter == BLANKS && self.ends_at_mark(after, syntax) => break,
                    [b'"', after @ ..] => {
                        self.is_first_quoted |= self.len() == 0;
                        rest = after;
                        in_quotes = true;
                    }
                    _ => {}
                }
            }
            let was_quoted = std::mem::take(&mut in_quotes);
            if was_quoted {
                let Some(after) = self.push_quoted(rest) else { return true };
                rest = after;
            }
            let length = match rest {
                // No tuple holds a tab.
                _ if delimiter == b'\t' => rest.iter().position(is_delimiter).unwrap_or(rest.len()),
                // networkx writes an edge's data last, and a tuple as `(0, 1)`, both unquoted.
                [b'{', ..] if self.len() > 1 && rest.trim_ascii_end().ends_with(b"}") => rest.len(),
                [b'(' | b'[' | b'{', ..] => bracketed_length(rest, is_delimiter),
                _ if !is_plain && !syntax.is_given && starts_call(rest) => bracketed_length(rest, is_delimiter),
                _ => rest.iter().position(is_delimiter).unwrap_or(rest.len()),
            };
            let mut bare = &rest[..length];
            if !is_plain {
                if length == rest.len() {
                    bare = self.without_comment(bare, syntax);
                }
                self.has_stray_quote |= if was_quoted { !trim(bare).is_empty() } else { bare.contains(&b'"') };
            }
            self.bytes.extend_from_slice(trim(bare));
            self.ends.push(self.bytes.len());
            let Some(after) = rest.get(length + 1..) else { break };
            rest = after;
        }
        self.written = self.len();
        false
    }

    /// Whether a `#` between blanks starts a comment. `after` is what follows it.
    fn ends_at_mark(&mut self, after: &[u8], syntax: &Syntax) -> bool {
        if !syntax.has_trailing_comments() {
            return false;
        }
        if after.first().is_none_or(u8::is_ascii_whitespace) {
            return true;
        }
        let is_comment = self.len() >= syntax.used_columns;
        self.doubtful_mark = (is_comment && syntax.marks.is_none()).then_some(self.len());
        is_comment
    }

    /// A `#` with a space on each side starts a comment after a number or a quoted field; `Pier # 4` is a name.
    fn without_comment<'a>(&mut self, last_field: &'a [u8], syntax: &Syntax) -> &'a [u8] {
        let Some(before) = before_spaced_mark(last_field).filter(|_| syntax.has_trailing_comments()) else {
            return last_field;
        };
        if trim(before).is_empty() || is_number(trim(before)) {
            return before;
        }
        self.doubtful_mark = syntax.marks.is_none().then_some(self.len());
        if syntax.cuts_names { before } else { last_field }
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

/// Whether the text starts as Python prints an object, such as `frozenset({1, 2})`.
fn starts_call(text: &[u8]) -> bool {
    let name = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"._".contains(byte)).count();
    name > 1 && text.get(name) == Some(&b'(')
}

pub(super) fn before_spaced_mark(field: &[u8]) -> Option<&[u8]> {
    field.windows(3).position(|three| three == b" # ").map(|at| &field[..at])
}

/// The length of a field that starts with a bracket: up to the first delimiter outside brackets, if they are closed.
pub(super) fn bracketed_length(text: &[u8], is_delimiter: impl Fn(&u8) -> bool) -> usize {
    let mut depth = 0usize;
    let mut closed_at = 0;
    for (at, byte) in text.iter().enumerate().take(MAX_BRACKETED) {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth > 0 => {
                depth -= 1;
                closed_at = if depth == 0 { at + 1 } else { closed_at };
            }
            _ if depth == 0 && is_delimiter(byte) => return at,
            _ => {}
        }
    }
    text[closed_at..].iter().position(is_delimiter).map_or(text.len(), |at| closed_at + at)
}
