//! Whether a comment above an edge list, such as `# source target`, is its header.

use super::columns::Column;
use super::doubt::Doubt;
use super::names::{has_default_names, named_ends, names_ends};
use super::row::Row;
use super::sample::Sample;
use super::start::{Start, shares_id};
use crate::input::stream::is_number;

/// What the comments above the first row say of the header.
#[derive(Default)]
pub(super) struct CommentHeader {
    /// The comment that is the header, if one is.
    pub(super) header: Option<Row>,
    /// Whether the row below that comment is taken for an edge only until the whole file has been seen.
    pub(super) in_doubt: bool,
    pub(super) doubts: Vec<Doubt>,
}

impl CommentHeader {
    /// The sample must have a row. `has_wanted` tells whether a row has all the names that the options ask for.
    pub(super) fn find(sample: &Sample, start: &Start, has_wanted: &dyn Fn(&Row) -> bool) -> Self {
        let is_header = |comment: &&Row| start.is_headed_by(comment, has_wanted);
        // A comment further up, or one that names later columns, may be prose above a header that is a row.
        let last = sample.comment.as_ref().filter(|comment| {
            names_ends(comment.get(0), comment.get(1))
                || has_wanted(comment)
                || ends_in_comment(comment).is_some_and(|named| start.starts_with_edge(named) && start.suits(named))
        });
        let earlier = sample.naming_comment.as_ref();
        let earlier = earlier.filter(|comment| has_wanted(comment) || start.words == 0 || !start.stands_apart(0));
        if let Some(comment) = last.into_iter().chain(earlier).find(is_header) {
            return Self { header: Some(comment.clone()), in_doubt: !is_ours(comment), doubts: Vec::new() };
        }
        let mut doubts = Vec::new();
        if let Some(comment) = sample.comment.as_ref().filter(|comment| start.may_be_headed_by(comment, has_wanted)) {
            let first = &sample.rows[0];
            let shown = first.shown(sample.syntax.delimiter);
            let remedy = "pass --no-header if the comment is the header, or else remove the comment";
            if start.starts_with_edge(start.ends) && !start.stands_apart(0) && !has_default_names(first, 0) {
                let cause = format!("{shown} is read as an edge, and the comment above it as the header");
                let doubts = vec![Doubt::notice(first.line, cause, remedy)];
                return Self { header: Some(comment.clone()), in_doubt: true, doubts };
            }
            if start.words == 0 || !start.stands_apart(0) {
                let cause = format!("{shown} is skipped as the header, but the comment above it could be that");
                doubts.push(Doubt::notice(first.line, cause, remedy));
            }
        }
        Self { doubts, ..Self::default() }
    }
}

impl Start<'_> {
    /// Whether the first row has numbers for ends, or two ids that come again.
    fn starts_with_edge(&self, ends: [usize; 2]) -> bool {
        let [from, to] = ends.map(|end| self.rows[0].get(end));
        (is_number(from) && is_number(to)) || [from, to].iter().all(|id| shares_id(id, &self.rows[1..], ends))
    }

    /// Whether these columns share no fewer values than those that are taken for the ends.
    fn suits(&self, columns: [usize; 2]) -> bool {
        let similarity = |[u, v]: [usize; 2]| Column::new(self.rows, u).similarity(&Column::new(self.rows, v));
        similarity(columns) >= similarity(self.ends)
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
}

/// The columns that a comment names as ends, unless a colon shows it to be a sentence.
fn ends_in_comment(comment: &Row) -> Option<[usize; 2]> {
    named_ends(comment).filter(|_| !comment.fields().any(|word| word.ends_with(b":")))
}

/// The doubt about a comment that is not taken for the header, but names other columns as the ends.
pub(super) fn passed_over_comment(sample: &Sample) -> Option<Doubt> {
    let (comment, first) = sample.comment.as_ref().zip(sample.rows.first())?;
    let [u, v] = ends_in_comment(comment).filter(|&ends| ends != [0, 1] && first.fits(comment.len()))?;
    let cause = "edges are read from the first two columns, but the comment above names others";
    Some(Doubt::notice(first.line, cause, format!("pass --columns {},{} or --columns 1,2", u + 1, v + 1)))
}

/// Whether this is the comment that we write above ids that look like a header.
fn is_ours(comment: &Row) -> bool {
    comment.get(0) == b"source" && comment.get(1) == b"target"
}
