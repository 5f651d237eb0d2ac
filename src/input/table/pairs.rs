//! A stream of pairs of vertices, which may be one side of a dialogue and so cannot be sampled.
//!
//! The ids are known, so each line is split at whichever delimiter gives two of them.

use std::io::Read;

use super::delimiter;
use super::doubt::{Doubt, raise};
use super::names::{has_default_names, has_other_ends, is_index_name, named_ends};
use super::row::Row;
use super::short_header::{pairs_have_row_names, short_header_doubt, start_quoted};
use super::syntax::{BLANKS, LineKind, Syntax};
use crate::input::stream::{Input, decode, is_number, leading_digits, stream_text};
use crate::support::{Control, Error, Result};

/// The strongest first, so that ids may hold the weaker ones.
const DELIMITERS: [u8; 5] = [b'\t', b',', b';', b'|', BLANKS];

/// A line that has been read, and not yet looked up.
#[derive(Default)]
pub(crate) struct Pair {
    text: String,
    line: u64,
    /// Where the delimiter is, if the line is just two numbers.
    middle: Option<usize>,
}

impl Pair {
    /// The ids, if they are plain numbers.
    pub(crate) fn numbers(&self) -> Option<[&str; 2]> {
        self.middle.map(|at| [&self.text[..at], &self.text[at + 1..]])
    }
}

type Find<'a> = &'a dyn Fn(&str) -> Result<u32>;

pub(crate) struct Pairs<'a> {
    input: Input<Box<dyn Read + 'a>>,
    /// With the delimiter of the last pair.
    syntax: Syntax,
    row: Row,
    ends: [usize; 2],
    header: Option<Row>,
    has_pair: bool,
}

impl<'a> Pairs<'a> {
    pub(crate) fn new(stream: impl Read + 'a, control: &Control) -> Result<Self> {
        let input = stream_text(stream, control)?;
        Ok(Self {
            input,
            syntax: Syntax::new(BLANKS),
            row: Row::default(),
            ends: [0, 1],
            header: None,
            has_pair: false,
        })
    }

    /// Whether a line can be read without waiting.
    pub(crate) fn has_line(&self) -> bool {
        let buffered = self.input.buffered();
        buffered.ends_with(b"\n") || buffered.iter().rev().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// Reads a line into `pair`. Returns false at the end.
    pub(crate) fn read(&mut self, pair: &mut Pair) -> Result<bool> {
        pair.line = self.input.lines_read() + 1;
        let Some(mut line) = self.input.next_line_with_end()? else { return Ok(false) };
        line = line.trim_ascii_end();
        pair.text.clear();
        pair.text.push_str(&decode(line));
        let at = leading_digits(line).1;
        let is_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
        let is_plain =
            at > 0 && line.get(at).is_some_and(|byte| DELIMITERS.contains(byte)) && is_digits(&line[at + 1..]);
        pair.middle = is_plain.then_some(at);
        Ok(true)
    }

    /// The two vertices of a line, or `None` if it is blank, a comment or the header.
    #[inline]
    pub(crate) fn resolve(&mut self, pair: &Pair, find: Find) -> Result<Option<[u32; 2]>> {
        if let Some([from, to]) = pair.numbers().filter(|_| self.has_pair && self.ends == [0, 1])
            && let (Ok(u), Ok(v)) = (find(from), find(to))
        {
            return Ok(Some([u, v]));
        }
        let text = pair.text.as_bytes();
        // Blanks may be part of ids that another delimiter divides.
        let is_weak =
            self.syntax.delimiter == BLANKS && text.iter().any(|byte| matches!(byte, b'\t' | b',' | b';' | b'|'));
        if self.has_pair && !is_weak && self.syntax.kind(text) == LineKind::Row {
            self.row.set_line(text, &self.syntax);
            if let Ok(vertices) = self.vertices(&self.row, find) {
                return Ok(Some(vertices));
            }
        }
        self.resolve_by_any_delimiter(text, pair.line, find).map_err(|error| error.at_line(pair.line))
    }

    #[inline]
    fn vertices(&self, row: &Row, find: Find) -> Result<[u32; 2]> {
        let [from, to] = self.ends.map(|end| row.get(end));
        if from.is_empty() || to.is_empty() {
            return Err(Error::input("the line is not a pair of vertex ids")
                .remedy("give two ids, separated by a tab, a comma, a semicolon, a bar or spaces"));
        }
        Ok([find(&decode(from))?, find(&decode(to))?])
    }

    fn resolve_by_any_delimiter(&mut self, text: &[u8], line: u64, find: Find) -> Result<Option<[u32; 2]>> {
        let kind = self.syntax.kind(text);
        // What starts like a comment may be an id with a space in it, but not between blanks.
        let occurs =
            |&delimiter: &u8| if delimiter == BLANKS { kind != LineKind::Comment } else { text.contains(&delimiter) };
        let split = |delimiter| (delimiter, Row::of_line(text, &self.syntax.with(delimiter)));
        let splits: Vec<(u8, Row)> = DELIMITERS.into_iter().filter(occurs).map(split).collect();
        if splits.is_empty() || (line == 1 && delimiter::declared(text).is_some()) {
            return Ok(None);
        }
        let likeliest = splits.iter().map(|(_, row)| row).find(|row| row.len() > 1).unwrap_or(&splits[0].1);
        if likeliest.len() == 0 || self.header.as_ref().is_some_and(|header| header.has_same_fields(likeliest)) {
            return Ok(None);
        }
        let is_vertex = |id: &[u8]| find(&decode(id)).is_ok();
        if !self.has_pair && kind == LineKind::Row {
            self.align(likeliest, line, &is_vertex)?;
        }
        if let Some((delimiter, row, vertices)) =
            splits.iter().find_map(|(delimiter, row)| Some((*delimiter, row, self.vertices(row, find).ok()?)))
        {
            if !self.has_pair {
                raise(Vec::from_iter(self.first_doubt(row, delimiter, line, &is_vertex)), self.input.control())?;
            }
            self.syntax.delimiter = delimiter;
            self.has_pair = true;
            return Ok(Some(vertices));
        }
        if kind != LineKind::Row {
            return Ok(None);
        }
        // What was taken for the header may have been a title.
        let may_be_header = !self.has_pair && (self.header.is_none() || named_ends(likeliest).is_some());
        if !may_be_header || !self.take_header(likeliest, line, &is_vertex)? {
            self.vertices(likeliest, find)?;
        }
        Ok(None)
    }

    /// Passes over the row names of R, whose header leaves out the name of that column.
    fn align(&mut self, first: &Row, line: u64, is_vertex: &dyn Fn(&[u8]) -> bool) -> Result<()> {
        let Some(header) = self.header.as_ref().filter(|header| first.len() == header.len() + 1) else { return Ok(()) };
        let remedy = "give every column a name";
        let Some(has_row_names) = pairs_have_row_names(header, first, self.ends, is_vertex) else {
            let cause = "the header is one name short, and could leave out the first column or the last";
            return Err(Doubt::error(line, cause, remedy).into_error());
        };
        if has_row_names {
            self.ends = self.ends.map(|end| end + 1);
        }
        let is_plain = start_quoted(header, std::slice::from_ref(first)) && first.get(0) == b"1";
        let doubt = short_header_doubt(line, has_row_names, remedy);
        raise(Vec::from_iter((!is_plain).then_some(doubt)), self.input.control())
    }

    /// What speaks against the columns, or against the first pair being one.
    fn first_doubt(&self, row: &Row, delimiter: u8, line: u64, is_vertex: &dyn Fn(&[u8]) -> bool) -> Option<Doubt> {
        let [u, v] = self.ends.map(|end| end + 1);
        let cause = match &self.header {
            None if row.fields().skip(2).any(is_vertex) => {
                "pairs are read from the first two columns, but a further one holds a vertex too".to_owned()
            }
            None if delimiter == b',' && has_default_names(row, 0) => {
                "the first row is answered as a pair, but could be the header that pandas gives to unnamed columns"
                    .to_owned()
            }
            Some(header) if header.len() == row.len() && has_other_ends(header, self.ends) => {
                format!("pairs are read from the columns {u} and {v}, but the header names other ends too")
            }
            Some(_) if u > 2 && row.fields().take(2).all(is_vertex) => {
                format!("pairs are read from the columns {u} and {v}, but the first two hold vertices too")
            }
            _ => return None,
        };
        Some(Doubt::notice(line, cause, "keep just the two columns, below the header source,target"))
    }

    /// Takes a first row that is no pair for the header, unless it is more likely a pair with a wrong id.
    fn take_header(&mut self, row: &Row, line: u64, is_vertex: &dyn Fn(&[u8]) -> bool) -> Result<bool> {
        if let Some(ends) = named_ends(row) {
            self.ends = ends;
        } else if row.len() > 2 && is_index_name(row.get(0)) {
            self.ends = [1, 2];
        } else if row.len() > 1 && !row.fields().any(|name| is_vertex(name) || is_number(name)) {
            let cause = format!("{} names no vertex, and is skipped as a header", row.shown(b' '));
            let remedy = "call the columns of --pairs source and target";
            raise(vec![Doubt::notice(line, cause, remedy)], self.input.control())?;
        } else {
            return Ok(false);
        }
        self.header = Some(row.clone());
        Ok(true)
    }
}
