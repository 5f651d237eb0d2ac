//! Tells an edge list's title and header from its first edges.

use super::columns::{Column, is_path};
use super::doubt::Doubt;
use super::names::{
    Naming, column_named, column_number, has_default_names, is_unnamed_index, named_ends, named_pairs, names_ends,
};
use super::row::Row;
use super::sample::{Sample, usual_width};
use super::short_header::{has_row_names, is_one_short, short_header_doubt};
use super::syntax::{BLANKS, Syntax};
use crate::input::ReadOptions;
use crate::input::stream::{is_number, quoted};
use crate::support::{Error, Result};

/// A title and header take no more rows than this.
pub(super) const MAX_PREAMBLE: usize = 12;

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

pub(super) fn could_be_edge(row: &Row, [u, v]: [usize; 2]) -> Doubt {
    let cause = format!("the row {}, {} could be a header or an edge", quoted(row.get(u)), quoted(row.get(v)));
    Doubt::error(row.line, cause, "pass --header or --no-header")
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
    let has_row_names = has_row_names(header, &rows);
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
    let is_header = |comment: &&Row| start.is_headed_by(comment, &has_wanted);
    // A comment further up, or one that names later columns, may be prose above a header that is a row.
    let last = sample.comment.as_ref().filter(|comment| {
        names_ends(comment.get(0), comment.get(1))
            || has_wanted(comment)
            || ends_in_comment(comment).is_some_and(|named| start.starts_with_edge(named) && start.suits(named))
    });
    let earlier = sample.naming_comment.as_ref();
    let earlier = earlier.filter(|comment| has_wanted(comment) || start.words == 0 || !start.stands_apart(0));
    if let Some(comment) = last.into_iter().chain(earlier).find(is_header) {
        let in_doubt = !is_ours(comment);
        return Ok(Preamble { header: Some(comment.clone()), in_doubt, ..Preamble::default() });
    }
    let mut doubts = Vec::new();
    if let Some(comment) = sample.comment.as_ref().filter(|comment| start.may_be_headed_by(comment, &has_wanted)) {
        let first = &sample.rows[0];
        let shown = first.shown(sample.syntax.delimiter);
        let remedy = "pass --no-header if the comment is the header, or else remove the comment";
        if start.starts_with_edge(ends) && !start.stands_apart(0) && !has_default_names(first, 0) {
            let cause = format!("{shown} is read as an edge, and the comment above it as the header");
            let doubts = vec![Doubt::notice(first.line, cause, remedy)];
            return Ok(Preamble { header: Some(comment.clone()), in_doubt: true, doubts, ..Preamble::default() });
        }
        if start.words == 0 || !start.stands_apart(0) {
            let cause = format!("{shown} is skipped as the header, but the comment above it could be that");
            doubts.push(Doubt::notice(first.line, cause, remedy));
        }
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

/// The columns that a comment names as ends, unless a colon shows it to be a sentence.
fn ends_in_comment(comment: &Row) -> Option<[usize; 2]> {
    named_ends(comment).filter(|_| !comment.fields().any(|word| word.ends_with(b":")))
}

/// The doubt about a comment that is not taken for the header, but names other columns as the ends.
fn passed_over_comment(sample: &Sample) -> Option<Doubt> {
    let (comment, first) = sample.comment.as_ref().zip(sample.rows.first())?;
    let [u, v] = ends_in_comment(comment).filter(|&ends| ends != [0, 1] && first.fits(comment.len()))?;
    let cause = "edges are read from the first two columns, but the comment above names others";
    Some(Doubt::notice(first.line, cause, format!("pass --columns {},{} or --columns 1,2", u + 1, v + 1)))
}

/// Whether this is the comment that we write above ids that look like a header.
fn is_ours(comment: &Row) -> bool {
    comment.get(0) == b"source" && comment.get(1) == b"target"
}

/// The columns that the options ask for by name.
fn wanted_names(options: &ReadOptions) -> Vec<&str> {
    let lists = [&options.columns, &options.edge_label, &options.edge_weight];
    let lists = lists.into_iter().chain(options.label_file.is_none().then_some(&options.vertex_label)).flatten();
    lists.flat_map(|names| names.split(',')).filter(|name| column_number(name).is_none()).collect()
}

/// The first rows of a table.
struct Start<'a> {
    rows: &'a [Row],
    ends: [usize; 2],
    /// Whether the user says that there is a header.
    has_header: bool,
    /// How many rows at the start have a single field of words.
    titles: usize,
    /// How many rows at the start do not have numbers for ends.
    words: usize,
    /// Whether all rows after those do.
    numbers_follow: bool,
}

impl<'a> Start<'a> {
    fn new(rows: &'a [Row], ends: [usize; 2], has_header: bool) -> Self {
        let front = &rows[..rows.len().min(MAX_PREAMBLE)];
        let is_title = |row: &&Row| {
            let words = Row::of_line(row.get(0), &Syntax::new(BLANKS));
            let is_edge = words.len() == 2 && words.fields().all(|word| shares_id(word, rows, ends));
            row.len() == 1 && !words.fields().all(is_number) && !is_edge
        };
        let titles = Some(front.iter().take_while(is_title).count()).filter(|&titles| titles < front.len());
        let has_numbers = |row: &Row| ends.iter().all(|&end| is_number(row.get(end)));
        let words = front.iter().take_while(|row| !has_numbers(row)).count();
        let numbers_follow = words < rows.len() && rows[words..].iter().all(|row| row.len() < 2 || has_numbers(row));
        Self { rows, ends, has_header, titles: titles.unwrap_or(0), words, numbers_follow }
    }

    /// Whether no end of this row is an end in a later one, unless that repeats it.
    fn stands_apart(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let mut later = self.rows[at + 1..].iter().filter(|other| !other.has_same_fields(row));
        !later.any(|other| shares_end(row, std::slice::from_ref(other), self.ends))
    }

    /// Whether the first row has numbers for ends, or two ids that come again.
    fn starts_with_edge(&self, ends: [usize; 2]) -> bool {
        let [from, to] = ends.map(|end| self.rows[0].get(end));
        (is_number(from) && is_number(to)) || [from, to].iter().all(|id| shares_id(id, &self.rows[1..], ends))
    }

    /// Whether these columns share no fewer values than those that are taken for the ends.
    fn suits(&self, columns: [usize; 2]) -> bool {
        let overlap = |[u, v]: [usize; 2]| Column::new(self.rows, u).overlap(&Column::new(self.rows, v));
        overlap(columns) >= overlap(self.ends)
    }

    /// Whether the comment names the columns, and the first row does not.
    fn is_headed_by(&self, comment: &Row, has_wanted: &dyn Fn(&Row) -> bool) -> bool {
        let first = &self.rows[0];
        let is_named = named_ends(comment).is_some() || has_wanted(comment);
        let has_names = named_ends(first).is_some() || has_wanted(first);
        let is_unlike_next = (self.numbers_follow && self.words == 1)
            || self.rows.get(1).is_some_and(|next| !first.fits(next.len()) && !next.fits(first.len()));
        if self.has_header && (has_names || is_unlike_next) && self.stands_apart(0) {
            return false;
        }
        is_ours(comment) || (is_named && !has_names && self.rows.iter().take(2).any(|row| row.fits(comment.len())))
    }

    /// Whether the header that the user vouches for could be this comment, which has a word for each column.
    fn may_be_headed_by(&self, comment: &Row, has_wanted: &dyn Fn(&Row) -> bool) -> bool {
        let first = &self.rows[0];
        self.has_header
            && comment.len() > 1
            && !comment.fields().any(is_number)
            && self.rows.iter().take(2).all(|row| row.len() == comment.len())
            && named_ends(first).is_none()
            && !has_wanted(first)
    }

    /// A row with no name above a column that numbers the rows, as pandas and R write it.
    fn header_above_index(&self) -> Option<usize> {
        let (first, rest) = self.rows[self.titles..].split_first()?;
        let is_index = || has_default_names(first, 1) || Column::new(rest, 0).numbers_rows;
        let has_no_name =
            is_unnamed_index(first) && first.len() > 2 && rest.first().is_some_and(|next| !next.get(0).is_empty());
        let is_short = has_default_names(first, 0)
            && is_one_short(first, rest)
            && rest[0].get(0) == b"0"
            && Column::new(rest, 0).counts_rows;
        (is_short || (has_no_name && is_index())).then_some(self.titles)
    }

    /// A row with words such as `from` and `to`, unless those are ids like the rest.
    fn header_by_words(&self) -> Result<Option<usize>> {
        let named = self.rows[..self.words].iter().enumerate().find_map(|(at, row)| Some((at, named_ends(row)?)));
        let Some((at, ends)) = named else { return Ok(None) };
        let (before, rest) = self.rows.split_at(at);
        let row = &rest[0];
        let after = &rest[1..];
        if self.has_header {
            return Ok((at == 0 || (0..=at).all(|at| self.stands_apart(at))).then_some(at));
        }
        if named_pairs(row)[0].0 < Naming::Sure && shares_end(row, after, ends) && !self.stands_apart(at) {
            return Ok(None);
        }
        let follows_edges = !self.numbers_follow && before.iter().any(|other| other.len() == row.len());
        let is_like = |other: &Row| ends.iter().all(|&end| same_shape(row.get(end), other.get(end)));
        if !(follows_edges || after.first().is_some_and(is_like)) {
            return Ok(Some(at));
        }
        let is_edge = shares_end(row, before, ends) || shares_end(row, after, ends) || before.iter().any(is_like);
        if is_edge { Ok(None) } else { Err(could_be_edge(row, ends).into_error()) }
    }

    /// The header that the user vouches for: the first row, unless that is a title above a row that is no edge.
    fn first_after_titles(&self) -> usize {
        let width = usual_width(self.rows, None);
        let is_title = |row: &Row| row.len() == 1 || !(row.fits(width) || row.len() + 1 == width);
        let is_no_edge = |at: usize| {
            at < self.words && at + 1 < self.rows.len() && (self.rows[at].len() == 1 || self.stands_apart(at))
        };
        (0..MAX_PREAMBLE).take_while(|&at| is_title(&self.rows[at]) && is_no_edge(at + 1)).count()
    }

    /// A row of words above a column of numbers, or pandas' `0,1` above words.
    fn header_by_contrast(&self) -> Option<usize> {
        if self.numbers_follow && self.words > self.titles {
            let has_no_numbers = self.ends.iter().all(|&end| !is_number(self.rows[self.words - 1].get(end)));
            if has_no_numbers && (self.titles..self.words).all(|at| self.stands_apart(at)) {
                return Some(self.words - 1);
            }
        }
        let (first, rest) = self.rows[self.titles..].split_first()?;
        let heads = |column: usize, numbers: bool| {
            !first.get(column).is_empty()
                && !rest.is_empty()
                && rest.iter().all(|row| is_number(row.get(column)) == numbers)
        };
        let heads_numbers = !first.fields().any(is_number) && (0..first.len()).any(|column| heads(column, true));
        let heads_words = has_default_names(first, 0) && self.ends.iter().all(|&end| heads(end, false));
        ((heads_numbers || heads_words) && self.stands_apart(self.titles)).then_some(self.titles)
    }
}

/// Whether one of the row's ends is also an end in one of the other rows.
fn shares_end(row: &Row, others: &[Row], ends: [usize; 2]) -> bool {
    ends.iter().any(|&end| shares_id(row.get(end), others, ends))
}

fn shares_id(id: &[u8], rows: &[Row], ends: [usize; 2]) -> bool {
    !id.is_empty() && rows.iter().any(|row| ends.iter().any(|&end| row.get(end) == id))
}

/// Whether two ids follow one scheme: single letters, or the same text around different digits.
pub(super) fn same_shape(one: &[u8], other: &[u8]) -> bool {
    let without_digits = |id: &[u8]| id.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>();
    let is_letter = |id: &[u8]| id.len() == 1 && id[0].is_ascii_alphabetic();
    let has_digit = |id: &[u8]| id.iter().any(u8::is_ascii_digit);
    (is_letter(one) && is_letter(other))
        || (has_digit(one) && has_digit(other) && without_digits(one) == without_digits(other))
}
