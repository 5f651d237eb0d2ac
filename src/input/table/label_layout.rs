//! Finds a label file's header, and its columns of ids and of labels.

use rustc_hash::FxHashSet;

use super::columns::Column;
use super::doubt::Doubt;
use super::names::{
    column_named, column_number, find_column, find_column_pair, has_default_names, is_id_name, is_index_name,
};
use super::row::Row;
use super::sample::{Sample, usual_width};
use super::short_header::{is_one_short, labels_have_row_names, short_header_doubt};
use super::start::MAX_PREAMBLE;
use super::syntax::BLANKS;
use crate::input::stream::is_number;
use crate::support::{Error, Result};

/// The id is looked for in so many columns.
const COLUMNS_JUDGED: usize = 12;

pub(super) struct Layout {
    /// The header as it is written, unless it is a comment.
    pub(super) header: Option<Row>,
    pub(super) id: usize,
    pub(super) label: usize,
    /// Whether the label is all the words after the id.
    pub(super) joins_words: bool,
    /// The number of columns, unless the user has named them.
    pub(super) width: Option<usize>,
    pub(super) doubts: Vec<Doubt>,
}

type IsVertex<'a> = &'a dyn Fn(&[u8]) -> bool;

impl Layout {
    /// `wanted` names the label's column, or the id's and then the label's.
    pub(super) fn find(sample: &Sample, wanted: Option<&str>, is_vertex: IsVertex) -> Result<Self> {
        let written = find_header(sample, wanted, is_vertex);
        let rows =
            &sample.rows[written.map_or(0, |header| sample.rows.partition_point(|row| row.line <= header.line))..];
        let has_row_names =
            |header: &&Row| is_one_short(header, rows) && labels_have_row_names(header, rows, is_vertex);
        let header = written.filter(has_row_names).map(Row::shifted).or(written.cloned());
        let header = header.as_ref();
        let width = usual_width(rows, header);
        let line = rows.first().map_or(1, |row| row.line);
        let mut layout =
            Self { header: written.cloned(), id: 0, label: 1, joins_words: false, width: None, doubts: Vec::new() };
        let uses_names = wanted.is_none_or(|names| names.split(',').any(|name| column_number(name).is_none()));
        if let Some(short) = written.filter(|header| uses_names && header.len() > 1 && is_one_short(header, rows))
            && !short.is_first_quoted
        {
            let remedy = "pass --vertex-label 2,3 or --vertex-label 1,2";
            layout.doubts.push(short_header_doubt(short.line, has_row_names(&short), remedy));
        }

        let is_one_name =
            |name: &&str| !name.contains(',') || header.is_some_and(|header| column_named(name, header).is_some());
        if let Some(names) = wanted.filter(|names| !is_one_name(names)) {
            [layout.id, layout.label] = find_column_pair(names, header, "--vertex-label")?;
        } else {
            let label = wanted.map(|name| find_column(name, header, "--vertex-label")).transpose()?;
            let (id, is_sure) = find_id(header, rows, label, is_vertex);
            let has_index = header.is_some_and(|header| is_index_name(header.get(0)));
            let is_last = id > usize::from(has_index) && rows.iter().all(|row| row.len() <= id + 1);
            layout.id = id;
            layout.label = label.unwrap_or(if is_last { id - 1 } else { id + 1 });
            layout.width = Some(width);
            let remedy = "name the columns of ids and labels, as in --vertex-label 1,2";
            if !is_sure {
                let cause = format!("ids are read from column {} and labels from column {}", id + 1, layout.label + 1);
                layout.doubts.push(Doubt::notice(line, cause, remedy));
            }
            let has_more_words = |row: &Row| row.len() > layout.label + 1;
            let is_last_named = header.is_some_and(|header| header.len() == layout.label + 1);
            if sample.syntax.delimiter == BLANKS
                && layout.label > id
                && (is_last_named || (header.is_none() && label.is_none()))
            {
                let is_ragged = rows.iter().any(|row| row.len() == layout.label + 1);
                let are_words = rows.iter().any(|row| has_more_words(row) && !is_number(row.get(layout.label + 1)));
                layout.joins_words = is_last_named || is_ragged;
                if !layout.joins_words && are_words {
                    let cause = "a label is read as one word, but more words follow it";
                    layout.doubts.push(Doubt::notice(line, cause, format!("put quotes around labels, or {remedy}")));
                }
            }
        }
        if rows.iter().chain(header).all(|row| row.written <= layout.label) && (sample.complete || layout.label > 1) {
            return Err(Error::input(format!("there is no column {} to take labels from", layout.label + 1))
                .remedy("each row needs a vertex's id, then its label"));
        }
        Ok(layout)
    }
}

fn find_header<'a>(sample: &'a Sample, wanted: Option<&str>, is_vertex: IsVertex) -> Option<&'a Row> {
    let front = || sample.rows.iter().take(MAX_PREAMBLE);
    let has_name = |row: &Row, name: &str| column_number(name).is_none() && column_named(name, row).is_some();
    let has_wanted = |row: &&Row| {
        wanted.is_some_and(|names| has_name(row, names) || names.split(',').any(|name| has_name(row, name)))
    };
    if let Some(header) = front().chain(&sample.comment).find(has_wanted) {
        return Some(header);
    }
    let (first, rest) = sample.rows.split_first()?;
    // pandas calls its columns 0 and 1, which would pass for a vertex and its label.
    let is_labelled_again = || rest.iter().any(|row| row.get(0) == first.get(0));
    let is_above_words = || !rest.is_empty() && rest.iter().all(|row| !is_number(row.get(1)));
    if first.get(0).is_empty() || (has_default_names(first, 0) && (is_labelled_again() || is_above_words())) {
        return Some(first);
    }
    let mut before_ids =
        front().take_while(|row| !row.fields().any(is_vertex) || is_id_name(row.get(0)) && !is_vertex(row.get(0)));
    before_ids.clone().find(|row| row.len() > 1).or_else(|| before_ids.next().filter(|row| row.is_first_quoted))
}

/// The column of ids, and whether there is no other that could be it.
fn find_id(header: Option<&Row>, rows: &[Row], label: Option<usize>, is_vertex: IsVertex) -> (usize, bool) {
    let width = rows.iter().map(Row::len).max().unwrap_or(0).min(COLUMNS_JUDGED);
    let vertices_in = |at: usize| rows.iter().map(move |row| row.get(at)).filter(|id| is_vertex(id));
    let distinct: Vec<usize> = (0..width).map(|at| vertices_in(at).collect::<FxHashSet<_>>().len()).collect();
    let most = (0..width).filter(|&at| Some(at) != label).map(|at| distinct[at]).max().unwrap_or(0);
    let is_candidate = |&at: &usize| {
        let has_no_repeat = at == 0 || distinct[at] == vertices_in(at).count();
        Some(at) != label && distinct[at] > 0 && 2 * distinct[at] >= most && has_no_repeat
    };
    let candidates: Vec<usize> = (0..width).filter(is_candidate).collect();
    if let Some(&named) = candidates.iter().find(|&&at| header.is_some_and(|header| is_id_name(header.get(at)))) {
        return (named, true);
    }
    // After an index, the ids still need a column of labels beside them.
    let after_index = candidates.iter().copied().find(|&at| at > 0 && width > 2);
    let is_same_as_first = |at: usize| rows.iter().all(|row| row.get(at) == row.get(0));
    match (candidates.first(), after_index) {
        (Some(0), Some(other)) if header.is_some_and(|header| is_index_name(header.get(0))) => {
            (other, is_same_as_first(other))
        }
        (Some(0), Some(other)) => (0, is_same_as_first(other) || !Column::new(rows, 0).counts_rows),
        (Some(&first), _) if first > 0 && (header.is_some() || width > 2) => (first, false),
        _ => (0, true),
    }
}
