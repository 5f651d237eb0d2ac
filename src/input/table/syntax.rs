//! What divides a table's fields, and what starts its comments.

use crate::input::ReadOptions;
use crate::support::{Error, Result};

/// As a delimiter, stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

const DELIMITER_NAMES: [(u8, &[&str]); 5] = [
    (BLANKS, &["space", "spaces", "whitespace"]),
    (b'\t', &["tab", "\\t"]),
    (b',', &["comma"]),
    (b';', &["semicolon"]),
    (b'|', &["bar", "pipe"]),
];

#[derive(Clone)]
pub(crate) struct Syntax {
    pub(super) delimiter: u8,
    /// Whether the user gave the delimiter.
    pub(super) is_given: bool,
    /// The characters that start a comment, if the user gave them.
    pub(super) marks: Option<Vec<u8>>,
    /// Whether ` # ` starts a comment after a name, as it does after a number.
    pub(super) cuts_names: bool,
    /// Between blanks, `#word` is a field and no comment in so many of the first columns.
    pub(super) used_columns: usize,
}

/// What a line is, by its start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum LineKind {
    #[default]
    Row,
    Comment,
    /// Has text right after a comment mark, as a row does whose first id starts with that character.
    Marked,
}

impl Syntax {
    pub(super) fn new(delimiter: u8) -> Self {
        Self { delimiter, is_given: false, marks: None, cuts_names: false, used_columns: 2 }
    }

    /// What the options say. Unless they give the delimiter, it is still to be found.
    pub(crate) fn given(options: &ReadOptions) -> Result<Self> {
        let delimiter = options.delimiter.as_deref().map(parse_delimiter).transpose()?;
        let marks = options.comments.as_deref().map(parse_marks).transpose()?;
        let cuts_names = marks.as_ref().is_some_and(|marks| marks.contains(&b'#'));
        Ok(Self { is_given: delimiter.is_some(), marks, cuts_names, ..Self::new(delimiter.unwrap_or(BLANKS)) })
    }

    pub(super) fn with(&self, delimiter: u8) -> Self {
        Self { delimiter, ..self.clone() }
    }

    /// Whether a `#` may start a comment after a row's fields.
    pub(super) fn has_trailing_comments(&self) -> bool {
        self.marks.as_ref().is_none_or(|marks| marks.contains(&b'#'))
    }

    /// What follows the comment mark, if the line starts with one.
    #[inline]
    pub(super) fn comment<'a>(&self, line: &'a [u8]) -> Option<&'a [u8]> {
        match (line.trim_ascii_start(), &self.marks) {
            ([first, rest @ ..], Some(marks)) => marks.contains(first).then_some(rest),
            ([b'#', rest @ ..], None) if starts_row(rest) => None,
            ([b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..], None) => Some(rest),
            _ => None,
        }
    }

    /// Whether a comment could be a row whose first id holds a space, as `% Fat` does.
    pub(super) fn may_divide_comment(&self, line: &[u8]) -> bool {
        self.marks.is_none() && self.delimiter != BLANKS && line.contains(&self.delimiter)
    }

    #[inline]
    pub(super) fn kind(&self, line: &[u8]) -> LineKind {
        match self.comment(line) {
            None => LineKind::Row,
            Some([next, ..]) if self.marks.is_none() && *next != b' ' && !b"\r\n".contains(next) => {
                if *next == b'\t' && self.delimiter == BLANKS { LineKind::Comment } else { LineKind::Marked }
            }
            Some(_) => LineKind::Comment,
        }
    }
}

/// Whether what follows a `#` shows it to start an id: a spreadsheet's error value, or one of two hashtags.
fn starts_row(rest: &[u8]) -> bool {
    let is_tag = |text: &[u8]| text.first().is_some_and(|first| first.is_ascii_alphanumeric() || !first.is_ascii());
    let is_error =
        ["N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!"].iter().any(|word| rest.starts_with(word.as_bytes()));
    let second = rest.iter().position(|byte| b" \t,;|".contains(byte)).map(|at| rest[at + 1..].trim_ascii_start());
    is_error || (is_tag(rest) && second.and_then(|second| second.strip_prefix(b"#")).is_some_and(is_tag))
}

/// The word for a delimiter that `--delimiter` takes.
pub(super) fn delimiter_name(delimiter: u8) -> String {
    let named = DELIMITER_NAMES.iter().find(|(known, _)| *known == delimiter);
    named.map_or_else(|| format!("'{}'", char::from(delimiter)), |(_, names)| names[0].to_owned())
}

fn parse_delimiter(text: &str) -> Result<u8> {
    let named = DELIMITER_NAMES.iter().find(|(_, names)| names.iter().any(|name| name.eq_ignore_ascii_case(text)));
    match (named, text.as_bytes()) {
        (Some(&(delimiter, _)), _) | (None, &[delimiter @ (b' ' | b'\t')]) => Ok(delimiter),
        (None, &[delimiter]) if !delimiter.is_ascii_alphanumeric() && !b"\"\r\n\0".contains(&delimiter) => {
            Ok(delimiter)
        }
        _ => Err(Error::input(format!("{text:?} cannot be a delimiter"))
            .remedy("give --delimiter one punctuation mark, or space, tab, comma, semicolon or bar")),
    }
}

fn parse_marks(text: &str) -> Result<Vec<u8>> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Vec::new());
    }
    if !text.bytes().all(|mark| mark.is_ascii_punctuation() && mark != b'"') {
        return Err(Error::input(format!("{text:?} cannot start comments"))
            .remedy("give --comments punctuation marks such as '#%', or none"));
    }
    Ok(text.into())
}
