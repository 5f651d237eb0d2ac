//! Adjacency lists with named vertices.

use rustc_hash::{FxHashMap, FxHashSet};

use super::doubt::{Doubt, raise};
use super::lists::{ListSyntax, has_loose_punctuation, weighted_line};
use super::names::named_ends;
use super::reader::{Known, MAX_KEPT, Reader};
use super::row::Row;
use super::sample::Sample;
use super::syntax::{BLANKS, LineKind};
use crate::graph::RawGraph;
use crate::input::keys::Keys;
use crate::input::stream::{Input, is_number, quoted};
use crate::input::{Format, ReadOptions, foreign, limits};
use crate::support::{Error, Result};

/// Reads rows of a vertex and then its neighbours, with or without punctuation.
pub(crate) fn read_adjacency_list(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let sample = Sample::of(input, Format::AdjacencyList, options)?;
    foreign::refuse_multiline_lists(&sample.head)?;
    if let Some(line) = weighted_line(&sample).filter(|_| !sample.syntax.is_given) {
        let remedy = "remove the weights, or pass --delimiter if they are part of the ids";
        return Err(Error::input("each neighbour seems to have a weight after it").at_line(line).remedy(remedy));
    }
    let mut lists = Lists { skips_header: options.header == Some(true), ..Lists::default() };
    let mut doubts = Vec::from_iter(header_doubt(&sample.rows).filter(|_| options.header.is_none()));
    // An id in quotes is meant as it stands.
    let has_quotes = sample.rows.iter().any(|row| row.is_first_quoted && has_loose_punctuation(row.get(0)));
    match ListSyntax::detect(&sample).filter(|_| !has_quotes) {
        Some(list_syntax) => doubts.extend(lists.read_punctuated(input, &sample, &list_syntax)?),
        None => doubts.extend(lists.read_plain(input, &sample, has_quotes)?),
    }
    doubts.extend(lists.unlike_doubt());
    raise(doubts, input.control())?;

    let Lists { keys, edges, starts_list, .. } = lists;
    let mut edges = edges.into();
    let (vertices, ids) = keys.number(&mut edges, input.control())?;
    let mut starts_list = starts_list.into_iter();
    edges.held().retain(|_| starts_list.next() == Some(false));
    limits::edge_count(edges.len() as u64)?;
    Ok(RawGraph { vertices, ids, edges, arcs: true, ..RawGraph::default() })
}

/// The doubt about a first row that names columns, or has only words above numbers.
fn header_doubt(rows: &[Row]) -> Option<Doubt> {
    let (first, rest) = rows.split_first()?;
    let is_above_numbers = !first.fields().any(is_number) && rest.iter().all(|row| is_number(row.get(0)));
    let names_lists = first.fields().skip(1).any(|name| name.to_ascii_lowercase().starts_with(b"neighbo"));
    let recurs = rest.iter().flat_map(Row::fields).any(|id| first.fields().any(|name| name == id));
    let cause = "the first row is read as a vertex and its neighbours, but could be a header";
    (!rest.is_empty() && !recurs && (is_above_numbers || names_lists || named_ends(first).is_some()))
        .then(|| Doubt::notice(first.line, cause, "pass --header or --no-header"))
}

#[derive(Default)]
struct Lists {
    skips_header: bool,
    keys: Keys,
    /// A loop stands in for each listed vertex until vertices are numbered.
    edges: Vec<[u32; 2]>,
    starts_list: Vec<bool>,
    /// The first list's line and first neighbour, if only that holds a comma or a colon, and not the list's vertex.
    unlike: Option<(u64, Vec<u8>)>,
}

impl Lists {
    fn add<'a>(&mut self, vertex: &[u8], neighbours: impl Iterator<Item = &'a [u8]>, input: &Input) -> Result<()> {
        if vertex.is_empty() {
            return Err(Error::input("the row has neighbours but no vertex").remedy("complete it, or pass --header"));
        }
        let u = self.keys.key(vertex)?;
        self.edges.push([u, u]);
        self.starts_list.push(true);
        let has_mark = |id: &[u8]| id.iter().any(|byte| b",:".contains(byte));
        for neighbour in neighbours.filter(|field| !field.is_empty()) {
            if self.edges.len() == 1 && has_mark(neighbour) && !has_mark(vertex) {
                self.unlike = Some((input.line(), neighbour.to_vec()));
            }
            self.edges.push([u, self.keys.key(neighbour)?]);
            self.starts_list.push(false);
        }
        input.afford(self.edges.len())
    }

    /// The doubt about a neighbour such as `(2, 0.5)` or `2: 0.5` that has no list of its own.
    fn unlike_doubt(&self) -> Option<Doubt> {
        let (line, id) = self.unlike.as_ref()?;
        let key = self.keys.find(id)?;
        let cause = format!("{} is read as one id, but could be a neighbour and its weight", quoted(id));
        (!self.edges.contains(&[key, key])).then(|| Doubt::notice(*line, cause, "remove any weights"))
    }

    fn read_punctuated(
        &mut self,
        input: &mut Input,
        sample: &Sample,
        list_syntax: &ListSyntax,
    ) -> Result<Option<Doubt>> {
        let mut marked = Vec::new();
        let mut head = Row::default();
        let mut list = Row::default();
        while let Some(line) = input.next_line()? {
            let kind = sample.syntax.kind(line);
            if line.is_empty() || line == b"\x1a" || kind == LineKind::Comment {
                continue;
            }
            let is_list = list_syntax.split(line, &mut head, &mut list);
            if kind == LineKind::Marked {
                if is_list && marked.len() < MAX_KEPT {
                    marked.push((input.line(), head.clone(), list.clone()));
                }
            } else if std::mem::take(&mut self.skips_header) {
                continue;
            } else if is_list {
                self.add(head.get(0), list.fields(), input)?;
            } else {
                let cause = format!(
                    "{} is not a vertex, {} and a list like the other rows",
                    quoted(line),
                    quoted(list_syntax.mark())
                );
                return Err(Error::input(cause).remedy("correct the row, or pass --header if it is the first"));
            }
        }
        let is_vertex = self.keys.vertex_test(&self.edges);
        let could_be_row = marked.iter().find(|(_, head, list)| head.fields().chain(list.fields()).any(&is_vertex));
        Ok(could_be_row.map(|(line, head, _)| {
            let cause = format!("{} starts like a comment, but has a list of vertices", quoted(head.get(0)));
            Doubt::error(*line, cause, "pass --comments none, or --comments '#%' if it is a comment")
        }))
    }

    fn read_plain(&mut self, input: &mut Input, sample: &Sample, has_quotes: bool) -> Result<Vec<Doubt>> {
        // Where ids end in colons, we write one more inside the quotes of each listed vertex.
        let has_colons = sample.rows.iter().all(|row| row.get(0).ends_with(b":"));
        let mut reader = Reader::new(sample.syntax.clone(), None);
        let mut punctuated = None;
        while reader.next_row(input)? {
            let row = &reader.row;
            if std::mem::take(&mut self.skips_header) {
                continue;
            }
            let vertex = row.get(0).strip_suffix(b":").filter(|_| has_colons).unwrap_or(row.get(0));
            self.add(vertex, row.fields().skip(1), input)?;
            if punctuated.is_none() && !has_quotes && !sample.syntax.is_given && self.keys.has_names() {
                punctuated = row.fields().find(|id| has_loose_punctuation(id)).map(|id| (row.line, quoted(id)));
            }
        }
        let is_vertex = self.keys.vertex_test(&self.edges);
        let known = Known { ends: &[0, 1], used: &[], is_vertex: &is_vertex, are_numbers: !self.keys.has_names() };
        let punctuated = punctuated.map(|(line, id)| {
            Doubt::notice(
                line,
                format!("{id} is read as an id, with its punctuation"),
                "remove that, or pass --delimiter to confirm it",
            )
        });
        let doubts = [
            reader.comment_doubt(&known, None, None),
            reader.mark_doubt(|_| true),
            punctuated,
            self.spaces_doubt(sample),
            sample.delimiter_doubt(),
        ];
        Ok(doubts.into_iter().flatten().collect())
    }

    /// The doubt about a word that is always followed by the same one, which has no list: the two may be one id.
    fn spaces_doubt(&self, sample: &Sample) -> Option<Doubt> {
        if sample.syntax.delimiter != BLANKS || sample.syntax.is_given || !self.keys.has_names() {
            return None;
        }
        let mut followers: FxHashMap<&[u8], Vec<&[u8]>> = FxHashMap::default();
        for row in &sample.rows {
            (0..row.len()).for_each(|at| followers.entry(row.get(at)).or_default().push(row.get(at + 1)));
        }
        let listed = self.edges.iter().zip(&self.starts_list).filter(|(_, starts_list)| **starts_list);
        let listed: FxHashSet<u32> = listed.map(|(edge, _)| edge[0]).collect();
        let starts_id = |row: &&Row| {
            let next = &followers[row.get(0)];
            let has_no_list = self.keys.find(row.get(1)).is_some_and(|key| !listed.contains(&key));
            !is_number(row.get(0)) && has_no_list && next.len() > 1 && next.iter().all(|word| *word == row.get(1))
        };
        let row = sample.rows.iter().find(starts_id)?;
        let cause =
            format!("{} and {} are read as two ids, but always stand together", quoted(row.get(0)), quoted(row.get(1)));
        Some(Doubt::notice(row.line, cause, "put quotes around ids that hold spaces, or pass --delimiter space"))
    }
}
