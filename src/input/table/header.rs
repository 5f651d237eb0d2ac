//! Tells an edge list's title and header from its first edges.

use super::columns::is_path;
use super::comment_header::{CommentHeader, passed_over_comment};
use super::doubt::Doubt;
use super::names::{column_named, column_number, named_ends};
use super::row::Row;
use super::sample::{Sample, usual_width};
use super::short_header::{edges_have_row_names, is_one_short, short_header_doubt};
use super::start::{MAX_PREAMBLE, Start};
use crate::input::ReadOptions;
use crate::input::stream::{is_number, quoted};
use crate::support::{Error, Result};

/// What comes before the edges.
#[derive(Default)]
pub(super) struct Preamble {
    /// How many rows of the sample are title or header.
    pub(super) rows: usize,
    /// With a name for every column, so with an empty first one where R leaves that out.
    pub(super) header: Option<Row>,
    /// Whether the first row is taken for an edge only until the whole file has been seen.
    pub(super) in_doubt: bool,
    /// Whether the header was recognised by its words, which ids could be too.
    pub(super) guessed: bool,
    pub(super) doubts: Vec<Doubt>,
}

/// `ends` are the columns that hold the endpoints, as far as is known without a header.
pub(super) fn find_preamble(sample: &Sample, options: &ReadOptions, ends: [usize; 2]) -> Result<Preamble> {
    let mut preamble = locate(sample, options, ends)?;
    let (skipped, rows) = sample.rows.split_at(preamble.rows);
    let header = skipped.last().filter(|_| preamble.header.is_some());
    // A header is no guess if it names the ends. If the user vouches for one, titles need no word as long as the
    // row below them cannot be an edge.
    let is_evident = header.is_some_and(|header| {
        let is_above_numbers = rows.first().is_some_and(|row| ends.iter().all(|&end| is_number(row.get(end))));
        skipped.len() == 1 || is_above_numbers || named_ends(header).is_some() || !wanted_names(options).is_empty()
    });
    let is_settled = |row: &&Row| match header {
        Some(header) if header.line == row.line => (!preamble.guessed && is_evident) || named_ends(header).is_some(),
        _ => options.header == Some(true) && is_evident && !row.fits(usual_width(rows, None)),
    };
    let unsettled: Vec<&Row> = skipped.iter().filter(|row| !is_settled(row)).collect();
    if let [first, more @ ..] = &unsettled[..] {
        let shown = first.shown(sample.syntax.delimiter);
        let cause = match more.len() {
            0 => format!("{shown} is not read as an edge"),
            more => format!("{shown} and {more} more of the first rows are not read as edges"),
        };
        let remedy = if first.len() < 2 {
            "start a title with #, or pass --format adjlist if it is a vertex"
        } else {
            "pass --header or --no-header"
        };
        preamble.doubts.push(Doubt::notice(first.line, cause, remedy));
    }
    if preamble.header.is_none() && options.columns.is_none() {
        preamble.doubts.extend(passed_over_comment(sample));
    }
    if let Some(header) = header {
        align(&mut preamble, header, rows, options);
    }
    Ok(preamble)
}

/// Settles which column a header that is one name short leaves out.
fn align(preamble: &mut Preamble, header: &Row, rows: &[Row], options: &ReadOptions) {
    // Joined files repeat their header.
    let rows: Vec<Row> = rows.iter().filter(|row| !row.has_same_fields(header)).cloned().collect();
    if !is_one_short(header, &rows) {
        return;
    }
    let has_row_names = edges_have_row_names(header, &rows);
    if has_row_names {
        preamble.header = Some(header.shifted());
    }
    let is_plain = has_row_names && rows[0].is_first_quoted && !is_path(&rows);
    let uses_names = options.columns.is_none() || !wanted_names(options).is_empty();
    if !is_plain && uses_names {
        preamble.doubts.push(short_header_doubt(header.line, has_row_names, "pass --columns 2,3 or --columns 1,2"));
    }
}

fn locate(sample: &Sample, options: &ReadOptions, ends: [usize; 2]) -> Result<Preamble> {
    let start = Start::new(&sample.rows, ends, options.header == Some(true));
    if sample.rows.is_empty() || options.header == Some(false) {
        return Ok(Preamble { rows: start.titles, ..Preamble::default() });
    }
    let wanted = wanted_names(options);
    let has_wanted = |row: &Row| !wanted.is_empty() && wanted.iter().all(|name| column_named(name, row).is_some());
    let CommentHeader { header, in_doubt, doubts } = CommentHeader::find(sample, &start, &has_wanted);
    if header.is_some() {
        return Ok(Preamble { header, in_doubt, doubts, ..Preamble::default() });
    }
    let certain = sample.rows.iter().take(MAX_PREAMBLE).position(has_wanted).or_else(|| start.header_above_index());
    let found = match certain {
        Some(at) => Some(at),
        None if start.has_header => Some(start.header_by_words()?.unwrap_or_else(|| start.first_after_titles())),
        None => start.header_by_words()?.or_else(|| start.header_by_contrast()),
    };
    if let Some(at) = found {
        let header = &sample.rows[at];
        // What the user calls a header may be the sizes below a title.
        let in_doubt = header.len() == 1 && !is_number(header.get(0));
        let guessed = certain.is_none() && !start.has_header;
        return Ok(Preamble { rows: at + 1, header: Some(header.clone()), in_doubt, guessed, doubts });
    }
    match &sample.rows[start.titles..] {
        [first, _, ..] if first.len() == 1 => {
            let cause = format!("the first row holds only {}, which is not an edge", quoted(first.get(0)));
            let remedy = "pass --header if edges follow it, one to a row, or name the --format";
            Err(Error::input(cause).at_line(first.line).remedy(remedy))
        }
        _ => Ok(Preamble { rows: start.titles, in_doubt: true, ..Preamble::default() }),
    }
}

/// The columns that the options ask for by name.
fn wanted_names(options: &ReadOptions) -> Vec<&str> {
    let lists = [&options.columns, &options.edge_label, &options.edge_weight];
    let lists = lists.into_iter().chain(options.label_file.is_none().then_some(&options.vertex_label)).flatten();
    lists.flat_map(|names| names.split(',')).filter(|name| column_number(name).is_none()).collect()
}
