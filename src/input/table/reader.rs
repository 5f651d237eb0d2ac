//! Reads a table's rows, and accounts for the lines that are not plainly rows.

use super::doubt::Doubt;
use super::row::Row;
use super::syntax::{BLANKS, LineKind, Syntax};
use crate::input::stream::{Input, is_number, quoted};
use crate::support::Result;

/// So many lines of each doubtful kind are kept, to be judged once all ids are known.
pub(super) const MAX_KEPT: usize = 1000;

pub(super) struct Reader {
    pub(super) syntax: Syntax,
    /// The record that was read last.
    pub(super) row: Row,
    /// The number of columns, if every row should have it.
    pub(super) width: Option<usize>,
    /// The first row of another width, and how many there are.
    pub(super) misfit: Option<Row>,
    misfits: u64,
    /// Lines that are skipped as comments, but are as wide as rows.
    marked: Vec<Row>,
    /// Rows that a quote carries over several lines.
    continued: Vec<Row>,
    /// For each column, the first row with a doubtful `#` in it.
    with_marks: Vec<Row>,
}

/// What the finished graph knows, to tell whether a line that was passed over could be data.
pub(super) struct Known<'a> {
    /// The columns that hold vertices.
    pub(super) ends: &'a [usize],
    /// Those, and the columns that hold labels or weights.
    pub(super) used: &'a [usize],
    pub(super) is_vertex: &'a dyn Fn(&[u8]) -> bool,
    /// Whether every id is a number.
    pub(super) are_numbers: bool,
}

impl Reader {
    pub(super) fn new(syntax: Syntax, width: Option<usize>) -> Self {
        Self {
            syntax,
            row: Row::default(),
            width,
            misfit: None,
            misfits: 0,
            marked: Vec::new(),
            continued: Vec::new(),
            with_marks: Vec::new(),
        }
    }

    /// Reads one record, and tells whether it is a row and neither blank nor a comment.
    #[inline]
    pub(super) fn next_record(&mut self, input: &mut Input) -> Result<bool> {
        if !self.row.read(input, &self.syntax)? || self.row.len() == 0 {
            return Ok(false);
        }
        let row = &self.row;
        if row.kind != LineKind::Row || row.continued.is_some() || row.doubtful_mark.is_some() {
            self.keep();
        }
        Ok(self.row.kind == LineKind::Row)
    }

    /// Reads on to the next row. Returns false at the end.
    pub(super) fn next_row(&mut self, input: &mut Input) -> Result<bool> {
        while !input.at_end()? {
            if self.next_record(input)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Counts the last row if it has another width than the table.
    #[inline]
    pub(super) fn check_width(&mut self) {
        if self.width.is_some_and(|width| !self.row.fits(width)) {
            self.misfits += 1;
            self.misfit.get_or_insert_with(|| self.row.clone());
        }
    }

    #[cold]
    fn keep(&mut self) {
        let row = &self.row;
        let is_new_mark =
            row.doubtful_mark.is_some() && self.with_marks.iter().all(|old| old.doubtful_mark != row.doubtful_mark);
        let lists = match row.kind {
            LineKind::Row => [(&mut self.continued, row.continued.is_some()), (&mut self.with_marks, is_new_mark)],
            _ => [(&mut self.marked, row.len() > 1), (&mut self.with_marks, false)],
        };
        for (list, belongs) in lists {
            if belongs && list.len() < MAX_KEPT {
                list.push(row.clone());
            }
        }
    }

    /// The first row of another width, as the cause of a doubt.
    pub(super) fn misfit_cause(&self) -> Option<(u64, String)> {
        let row = self.misfit.as_ref()?;
        let width = self.width?;
        let others = match self.misfits - 1 {
            0 => String::new(),
            1 => ", and 1 more row differs too".to_owned(),
            more => format!(", and {more} more rows differ too"),
        };
        let shown = row.shown(self.syntax.delimiter);
        Some((row.line, format!("the row {shown} has {} fields where most have {width}{others}", row.len())))
    }

    /// A comment that could be a row whose first id starts with the comment mark. `width` is the table's, if
    /// its rows have one.
    pub(super) fn comment_doubt(&self, known: &Known, width: Option<usize>, header: Option<&Row>) -> Option<Doubt> {
        let is_header = |row: &Row| header.is_some_and(|header| header.fields().skip(1).eq(row.fields().skip(1)));
        let shaped = || self.marked.iter().filter(|row| width.is_none_or(|width| row.fits(width)));
        let others = |row: &Row| known.ends.iter().filter(|&&end| end > 0).any(|&end| (known.is_vertex)(row.get(end)));
        let could_be_row = |row: &&Row| {
            // After a mark and a space, only a named vertex tells a row from prose.
            if row.kind == LineKind::Comment {
                return !known.are_numbers && others(row);
            }
            let is_like_rows = if known.are_numbers {
                known.ends.iter().all(|&end| end == 0 || is_number(row.get(end)))
            } else {
                true
            };
            others(row) || (width.is_some() && is_like_rows && !is_header(row))
        };
        let is_used = |row: &&Row| known.ends.contains(&0) && (known.is_vertex)(row.get(0));
        let used = self.marked.iter().find(is_used);
        let row = used.or_else(|| shaped().find(could_be_row))?;
        let shown = row.shown(self.syntax.delimiter);
        let mark = char::from(row.get(0).first().copied().unwrap_or(b'#'));
        let remedy =
            format!("pass --comments none if such lines are rows, or --comments '{mark}' if they are comments");
        Some(match used {
            Some(_) => {
                let cause = format!("{shown} starts like a comment, but {} is a vertex too", quoted(row.get(0)));
                Doubt::error(row.line, cause, remedy)
            }
            None => Doubt::notice(row.line, format!("{shown} is skipped as a comment, but could be a row"), remedy),
        })
    }

    /// A `#` within a row that could start a comment or be part of a name, in a column that `is_used`.
    pub(super) fn mark_doubt(&self, is_used: impl Fn(usize) -> bool) -> Option<Doubt> {
        let row = self.with_marks.iter().find(|row| row.doubtful_mark.is_some_and(&is_used))?;
        let is_cut = self.syntax.cuts_names || self.syntax.delimiter == BLANKS;
        let cause = format!(
            "a # within the row is read as {}",
            if is_cut { "the start of a comment" } else { "part of a name" }
        );
        Some(Doubt::notice(row.line, cause, "pass --comments '#' or --comments none"))
    }

    /// A quote that runs on over what looks like another row, as ditto marks do.
    pub(super) fn quote_doubt(&self, known: &Known, width: usize, is_settled: bool) -> Option<Doubt> {
        let swallowed = self.continued.iter().filter_map(|row| {
            let (column, line) = row.continued.as_ref()?;
            let next = Row::of_line(line, &self.syntax);
            let has_vertex = known.ends.iter().any(|&end| (known.is_vertex)(next.get(end)));
            let is_edge = has_vertex && !known.used.contains(column);
            let is_like_row = next.len() > 1 && (next.fits(width) || has_vertex);
            (is_edge && next.len() > 1 || is_like_row && !is_settled).then_some((is_edge, row, next))
        });
        // Of equals, `min_by_key` keeps the first.
        let (is_edge, row, next) = swallowed.min_by_key(|(is_edge, ..)| !is_edge)?;
        let cause =
            format!("a quote opens here and takes in {}, which could be a row", next.shown(self.syntax.delimiter));
        let remedy = "remove the quote if it is a ditto mark, or pass --columns if the field has several lines";
        Some(Doubt::notice(row.line, cause, remedy).error_if(is_edge && !is_settled))
    }
}
