//! Adjacency lists with punctuation, such as `1: 2, 3`, `1 : 2 3;` and `1 [2, 3]`.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::delimiter::records;
use super::row::{Row, bracketed_length, trim};
use super::sample::Sample;
use super::syntax::{BLANKS, Syntax};
use crate::input::stream::{is_number, parse_u64};

/// What may stand between a vertex and its list. The last four need brackets or another delimiter in the list.
const MARKS: [&[u8]; 7] = [b":", b"->", b"=>", b"\t", b" ", b",", b";"];

/// How a line divides into a vertex and its neighbours.
pub(super) struct ListSyntax {
    mark: &'static [u8],
    list: Syntax,
}

/// How well a way of splitting suits the first lines. The first field counts most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Fit {
    /// The share of the neighbours that have a line of their own.
    listed: f64,
    /// The share of the ids without punctuation at either end.
    clean: f64,
    /// The number of neighbours that have a line of their own.
    hits: usize,
}

impl Fit {
    fn of<'a>(lines: impl Iterator<Item = (&'a [u8], &'a Row, usize)> + Clone) -> Self {
        let heads: FxHashSet<&[u8]> = lines.clone().map(|(head, ..)| head).collect();
        let neighbours = || lines.clone().flat_map(|(_, row, first)| row.fields().skip(first));
        let ids = || neighbours().chain(heads.iter().copied());
        let share = |part: usize, all: usize| part as f64 / all.max(1) as f64;
        let hits = neighbours().filter(|id| heads.contains(id)).count();
        Self {
            hits,
            listed: share(hits, neighbours().count()),
            clean: share(ids().filter(|id| !has_loose_punctuation(id)).count(), ids().count()),
        }
    }
}

/// Whether an id starts or ends with what is more likely the punctuation of a list.
pub(super) fn has_loose_punctuation(id: &[u8]) -> bool {
    let is_unbalanced = |[open, close]: &[u8; 2]| id.contains(open) != id.contains(close);
    matches!(id, [.., b':' | b',' | b';'] | [b':' | b',' | b';', ..] | b"->" | b"=>")
        || [b"[]", b"{}", b"()"].into_iter().any(is_unbalanced)
}

/// A list as Python prints it, with each string in the double quotes of a table.
fn with_double_quotes(list: &[u8]) -> Cow<'_, [u8]> {
    let mut rewritten = Vec::new();
    let mut rest = trim(list);
    while !rest.is_empty() {
        let length = match rest {
            [quote @ (b'\'' | b'"'), after @ ..] => {
                let Some(length) = memchr::memchr(*quote, after) else { return list.into() };
                let parts: Vec<&[u8]> = after[..length].split(|&byte| byte == b'"').collect();
                rewritten.extend([&b"\""[..], &parts.join(&b"\"\""[..]), b"\""].concat());
                length + 2
            }
            _ => {
                let length = bracketed_length(rest, |byte| *byte == b',');
                rewritten.extend(&rest[..length]);
                length
            }
        };
        let gap = rest[length..].iter().take_while(|byte| b", ".contains(byte)).count();
        if gap == 0 && length < rest.len() {
            return list.into();
        }
        rewritten.extend(&rest[length..length + gap]);
        rest = &rest[length + gap..];
    }
    rewritten.into()
}

/// The first line of lists such as `1 2,0.5 3,7` or `1 2:0.5 3:7`, whose weights would become part of the ids.
pub(super) fn weighted_line(sample: &Sample) -> Option<u64> {
    let blanks = sample.syntax.with(BLANKS);
    let rows: Vec<Row> = records(&sample.head, &blanks).iter().map(|line| Row::of_line(line, &blanks)).collect();
    let is_mark = |byte: &u8| b",:".contains(byte);
    let has_weight =
        |field: &[u8]| field.iter().position(is_mark).is_some_and(|at| at > 0 && is_number(&field[at + 1..]));
    let is_head = |field: &[u8]| !field.strip_suffix(b":").unwrap_or(field).iter().any(is_mark);
    let is_weighted = |row: &Row| is_head(row.get(0)) && row.fields().skip(1).all(has_weight);
    let heads: FxHashSet<&[u8]> = rows.iter().map(|row| row.get(0).strip_suffix(b":").unwrap_or(row.get(0))).collect();
    let names_head = |field: &[u8]| field.split(is_mark).next().is_some_and(|id| heads.contains(id));
    let are_lists = rows.iter().any(|row| row.len() > 2 && row.fields().skip(1).any(names_head));
    sample.rows.first().filter(|_| are_lists && rows.iter().all(is_weighted)).map(|row| row.line)
}

impl ListSyntax {
    /// The punctuation under which the first lines make more sense than as plain rows, if there is one.
    pub(super) fn detect(sample: &Sample) -> Option<Self> {
        let lines = records(&sample.head, &sample.syntax);
        let rows = &sample.rows[..lines.len().min(sample.rows.len())];
        let plain = Fit::of(rows.iter().map(|row| (row.get(0), row, 1)));
        let delimiters = if sample.syntax.is_given { vec![sample.syntax.delimiter] } else { b" ,;\t".to_vec() };
        let candidates = MARKS.into_iter().flat_map(|mark| {
            delimiters.iter().map(move |&delimiter| Self { mark, list: sample.syntax.with(delimiter) })
        });
        let mut best: Option<(Fit, Self)> = None;
        for list_syntax in candidates {
            let Some(fit) = list_syntax.fit(&lines) else { continue };
            let beats_plain = match list_syntax.is_delimiter() {
                false => fit > plain,
                // Where no neighbour has a line of its own, only brackets show a list.
                true => {
                    (fit.listed > plain.listed && fit.hits > plain.hits)
                        || (fit >= plain && lines.iter().all(|line| list_syntax.has_list_in_brackets(line)))
                }
            };
            if beats_plain && best.as_ref().is_none_or(|(best, _)| fit > *best) {
                best = Some((fit, list_syntax));
            }
        }
        best.map(|(_, list_syntax)| list_syntax)
    }

    /// `None` unless every line but perhaps a first one of many splits so.
    fn fit(&self, lines: &[&[u8]]) -> Option<Fit> {
        let split = |line: &&[u8]| {
            let mut head = Row::default();
            let mut list = Row::default();
            self.split(line, &mut head, &mut list).then_some((head, list))
        };
        let title = usize::from(lines.len() > 2 && split(&lines[0]).is_none());
        let split: Vec<(Row, Row)> = lines[title..].iter().map(split).collect::<Option<_>>()?;
        let has_mark = lines.iter().any(|line| self.halves(line).is_some());
        let has_list = || split.iter().any(|(_, list)| list.len() > 1) || self.has_list_in_brackets(lines[title]);
        (has_mark && (!self.is_delimiter() || has_list()))
            .then(|| Fit::of(split.iter().map(|(head, list)| (head.get(0), list, 0))))
    }

    fn is_delimiter(&self) -> bool {
        matches!(self.mark, b"\t" | b" " | b"," | b";")
    }

    fn has_list_in_brackets(&self, line: &[u8]) -> bool {
        !matches!(trim(line), [b'[' | b'{', ..])
            && self.halves(line).is_some_and(|(_, list)| matches!(list, [b'[' | b'{', ..] | [b'"', b'[', ..]))
    }

    /// What stands before and after the mark.
    fn halves<'a>(&self, line: &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
        let line = trim(line);
        let enclosed = match line {
            [b'"', rest @ ..] => memchr::memchr(b'"', rest)? + 2,
            [b'(' | b'[', ..] => bracketed_length(line, |byte| *byte == self.mark[0]),
            _ => 0,
        };
        let mut places = memchr::memmem::find_iter(&line[enclosed..], self.mark).map(|at| enclosed + at);
        // A colon with text right after it is part of an id such as `chr1:5`, unless it is the only one after a number.
        let is_mark = |&at: &usize| {
            self.mark != b":"
                || line.get(at + 1).is_none_or(|next| next.is_ascii_whitespace() || b"[{(;".contains(next))
                || (parse_u64(trim(&line[..at])).is_some() && !line[at + 1..].contains(&b':'))
        };
        let at = places.find(is_mark)?;
        Some((trim(&line[..at]), trim(&line[at + self.mark.len()..])))
    }

    /// Splits a line into a row of its vertex and one of its neighbours. Returns false if it has another form.
    pub(super) fn split(&self, line: &[u8], head: &mut Row, list: &mut Row) -> bool {
        let (vertex, mut neighbours) = match self.halves(line) {
            Some(halves) => halves,
            None if self.is_delimiter() => (trim(line), &[][..]),
            None => return false,
        };
        if let [rest @ .., b';' | b','] = neighbours {
            neighbours = trim(rest);
        }
        let is_bracketed = match neighbours {
            [b'"', b'[', inner @ .., b']', b'"'] | [b'[', inner @ .., b']'] | [b'{', inner @ .., b'}'] => {
                neighbours = inner;
                true
            }
            [b'(', inner @ .., b')'] if !vertex.starts_with(b"(") && !inner.contains(&b')') => {
                neighbours = inner;
                true
            }
            b"set()" => {
                neighbours = &[];
                true
            }
            _ => false,
        };
        // The head is one field whatever it holds, and no line has a line feed within it.
        let unquoted = |text| if is_bracketed { with_double_quotes(text) } else { Cow::Borrowed(text) };
        head.set_line(&unquoted(vertex), &self.list.with(b'\n'));
        list.set_line(&unquoted(neighbours), &self.list);
        let is_same_delimiter = self.mark == [self.list.delimiter];
        let is_plain_row = self.is_delimiter() && is_same_delimiter && !is_bracketed && list.len() > 1;
        head.len() == 1 && !head.has_stray_quote && !list.has_stray_quote && !is_plain_row
    }

    pub(super) fn mark(&self) -> &[u8] {
        self.mark
    }
}
