//! Chooses the columns that hold an edge's ends.

use super::columns::{Column, Kind, is_path};
use super::doubt::Doubt;
use super::names::{
    Naming, has_default_names, has_other_ends, is_index_name, is_unnamed_index, named_pairs, names_ends,
};
use super::row::Row;
use super::syntax::BLANKS;
use crate::input::stream::quoted;

/// Only so many columns are compared with each other.
const COLUMNS_JUDGED: usize = 12;
/// Columns that share this much of their values are taken to hold the same things.
pub(super) const CLEAR_SIMILARITY: f64 = 0.3;
/// Two ends, a weight and a time: a wider table without a header is not plainly an edge list.
const PLAIN_WIDTH: usize = 4;

/// What stands between the ends in a row such as `a -> b`.
pub(super) const ARROWS: [&[u8]; 5] = [b"-", b"--", b"->", b"<->", b"=>"];

pub(super) struct Choice {
    pub(super) ends: [usize; 2],
    /// Whether the header or the user says what the columns are.
    pub(super) is_named: bool,
    pub(super) doubt: Option<Doubt>,
    /// Whether the doubt is only that the sample shows no id in both columns, which the whole file may.
    pub(super) awaits_similarity: bool,
}

impl Choice {
    pub(super) fn named(ends: [usize; 2]) -> Self {
        Self { ends, is_named: true, doubt: None, awaits_similarity: false }
    }

    fn first_two(doubt: Option<Doubt>) -> Self {
        Self { ends: [0, 1], is_named: false, doubt, awaits_similarity: false }
    }
}

/// `rows` are the first rows of data.
pub(super) fn choose(header: Option<&Row>, rows: &[Row], delimiter: u8) -> Choice {
    let Some(first) = rows.first() else { return Choice::first_two(None) };
    let width = rows.iter().map(Row::len).max().unwrap_or(0).max(2);
    let line = header.filter(|header| header.line > 0).unwrap_or(first).line;
    let table = Table { header, rows, width, line, delimiter };
    let named = header.map(named_pairs).unwrap_or_default();
    if let Some(choice) = header.and_then(|header| table.by_names(header, &named)) {
        return choice;
    }
    if header.is_some_and(|header| is_unnamed_index(header) && header.len() > 2) && table.has_ends_after_index() {
        let cause = "the first column is taken for an index, so edges are read from the next two";
        let doubt = Doubt::notice(line, cause, "pass --columns 2,3 to confirm it");
        return Choice { ends: [1, 2], ..Choice::first_two(Some(doubt)) };
    }
    if rows.iter().all(|row| row.len() > 2 && ARROWS.contains(&row.get(1))) {
        return Choice { ends: [0, 2], ..Choice::first_two(None) };
    }
    table.by_values(&named)
}

struct Table<'a> {
    header: Option<&'a Row>,
    rows: &'a [Row],
    width: usize,
    line: u64,
    delimiter: u8,
}

impl Table<'_> {
    /// The columns that the header names as ends, unless their values speak against it.
    fn by_names(&self, header: &Row, named: &[(Naming, [usize; 2])]) -> Option<Choice> {
        let first_two = || Column::new(self.rows, 0).similarity(&Column::new(self.rows, 1));
        let names_first_two = is_vague(header.get(0)) && names_ends(header.get(0), header.get(1));
        let is_sound = |&&(naming, [u, v]): &&(Naming, [usize; 2])| {
            if [u, v] == [0, 1] {
                return naming >= Naming::Likely;
            }
            let [from, to] = [u, v].map(|at| Column::new(self.rows, at));
            // Beside an index or an id, they are the only candidates.
            if [u, v] == [1, 2]
                && (is_index_name(header.get(0))
                    || (self.width == 3 && from.pairs_with(&to) && Column::new(self.rows, 0).is_distinct))
            {
                return naming >= Naming::Numbered;
            }
            let is_vague = naming < Naming::Sure || is_vague(header.get(u)) || names_first_two;
            let has_rival =
                u > 1 && first_two() > 0.0 && !starts_with_index(header) && !Column::new(self.rows, 0).numbers_rows;
            naming >= Naming::Likely
                && from.kind == to.kind
                && !has_rival
                && !(names_first_two && first_two() > 0.0)
                && !(is_vague && (from.similarity(&to) == 0.0 || from.kind == Kind::Fractions))
        };
        let &(naming, [u, v]) = named.iter().find(is_sound)?;
        let [from, to] = [u, v].map(|at| quoted(header.get(at)));
        let cause = format!("edges are read from the columns {from} and {to}");
        let doubt = Doubt::notice(self.line, cause, format!("pass --columns {},{} to confirm it", u + 1, v + 1));
        let is_disputed = [u, v] != [0, 1] || has_other_ends(header, [u, v]);
        let awaits_similarity = !is_disputed && naming < Naming::Sure && self.has_ends_only_later();
        Some(Choice {
            doubt: (is_disputed || awaits_similarity).then_some(doubt),
            awaits_similarity,
            ..Choice::named([u, v])
        })
    }

    /// Whether the first two columns share no value, and two others share many.
    fn has_ends_only_later(&self) -> bool {
        let columns = self.columns();
        let is_clear = |[u, v]: [usize; 2]| u > 1 && columns[u].similarity(&columns[v]) >= CLEAR_SIMILARITY;
        columns[0].similarity(&columns[1]) == 0.0 && self.best_pair(&columns).is_some_and(is_clear)
    }

    fn columns(&self) -> Vec<Column<'_>> {
        (0..self.width.min(COLUMNS_JUDGED)).map(|at| Column::new(self.rows, at)).collect()
    }

    fn has_ends_after_index(&self) -> bool {
        let [index, from, to] = [0, 1, 2].map(|at| Column::new(self.rows, at));
        let is_only_pair = self.width == 3 && (index.numbers_rows || self.rows.len() < 3);
        from.pairs_with(&to)
            && (is_only_pair
                || from.similarity(&to) > 0.0
                || self.header.is_some_and(|header| has_default_names(header, 1)))
    }

    /// The first two columns, with whatever speaks against them.
    fn by_values(&self, named: &[(Naming, [usize; 2])]) -> Choice {
        let columns = self.columns();
        let first_two = columns[0].similarity(&columns[1]);
        if let Some(doubt) = self.as_coordinates(&columns, named) {
            return Choice::first_two(Some(doubt));
        }
        let are_unlike = first_two == 0.0 && columns[0].kind != columns[1].kind;
        let first_is_index = self.header.is_some_and(starts_with_index);
        if self.width == 2 {
            let is_one_value_each = are_unlike && columns[0].is_distinct && self.rows.len() > 2;
            let cause = "the rows are read as edges, but could give a value for each id";
            let doubt = Doubt::notice(self.line, cause, "pass --columns 1,2 to confirm it");
            return Choice::first_two(is_one_value_each.then_some(doubt));
        }

        let rival = self.best_pair(&columns);
        let rival_similarity = rival.map_or(0.0, |[u, v]| columns[u].similarity(&columns[v]));
        let by_name = named.iter().find(|(naming, _)| *naming > Naming::Coordinates).map(|&(_, pair)| pair);
        let named_elsewhere = named.first().is_some_and(|&(naming, pair)| {
            pair != [0, 1] && (naming >= Naming::Likely || (naming == Naming::Numbered && first_two == 0.0))
        });
        let [u, v] = by_name.filter(|_| named_elsewhere).or(rival).unwrap_or([1, 2]);
        let mut remedy = format!("name them, as in --columns {},{} or --columns 1,2", u + 1, v + 1);
        if self.delimiter == BLANKS && columns[0].kind == Kind::Words {
            remedy = format!("put quotes around ids that hold spaces, or else {remedy}");
        }
        let elsewhere = Doubt::error(self.line, "the ends of an edge may not be in the first two columns", &remedy);
        let is_index_beaten =
            columns[0].counts_rows && u > 0 && rival_similarity >= CLEAR_SIMILARITY && rival_similarity > first_two;
        if named_elsewhere || first_is_index || is_index_beaten || are_unlike {
            return Choice::first_two(Some(elsewhere));
        }
        if columns[0].numbers_rows && columns[1].pairs_with(&columns[2]) && !is_path(self.rows) {
            let cause = "the first column is read as an end, but may only number the rows";
            let remedy = "pass --columns 2,3 or --columns 1,2";
            let is_beaten = first_two == 0.0 && rival_similarity >= CLEAR_SIMILARITY;
            return Choice::first_two(Some(Doubt::notice(self.line, cause, remedy).error_if(is_beaten)));
        }
        let is_first_an_id = columns[0].is_distinct && columns[0].kind == Kind::Words && self.rows.len() > 2;
        // One word in every row, between two others, names a relation as often as a hub.
        let is_relation = columns[1].values.len() == 1 && columns[1].kind == Kind::Words && self.rows.len() > 2;
        if first_two == 0.0 && rival.is_some() && (rival_similarity > 0.0 || is_first_an_id || is_relation) {
            let doubt = elsewhere.error_if(rival_similarity >= CLEAR_SIMILARITY);
            return Choice { awaits_similarity: true, ..Choice::first_two(Some(doubt)) };
        }
        let cause = format!("edges are read from the first two of {} columns that have no names", self.width);
        let doubt = Doubt::notice(self.line, cause, "pass --columns 1,2 to confirm it");
        Choice::first_two((self.header.is_none() && self.width > PLAIN_WIDTH).then_some(doubt))
    }

    /// The doubt about ends that are fractions, or are named as coordinates.
    fn as_coordinates(&self, columns: &[Column], named: &[(Naming, [usize; 2])]) -> Option<Doubt> {
        let is_axis = |at| named.iter().any(|(naming, pair)| *naming == Naming::Coordinates && pair.contains(&at));
        let are_axes = self.width > 2 && is_axis(0) && is_axis(1) && named.iter().all(|(_, pair)| *pair != [0, 1]);
        if !are_axes && !columns[..2].iter().any(|column| column.is_mostly_fractions) {
            return None;
        }
        let cause = "the first two columns look like coordinates or values, not like the ids of an edge's ends";
        let remedy = "give each end one id in one column, and name those columns with --columns";
        let is_error = are_axes || self.width > 3 || columns[0].similarity(&columns[1]) == 0.0;
        Some(Doubt::notice(self.line, cause, remedy).error_if(is_error))
    }

    /// The two columns, other than the first two, that share most of their values.
    fn best_pair(&self, columns: &[Column]) -> Option<[usize; 2]> {
        let pairs = (2..columns.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        let is_loop_free = |&[u, v]: &[usize; 2]| {
            2 * self.rows.iter().filter(|row| row.get(u) == row.get(v)).count() < self.rows.len()
        };
        let alike = pairs.filter(|&[u, v]| columns[u].pairs_with(&columns[v])).filter(is_loop_free);
        let scored = alike.map(|[u, v]| (columns[u].similarity(&columns[v]), [u, v]));
        scored.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, pair)| pair)
    }
}

/// Such columns hold times or positions as often as vertices.
fn is_vague(name: &[u8]) -> bool {
    [&b"start"[..], b"end", b"from", b"to", b"u", b"v"].iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// Whether the first column's name says that it numbers the rows, unlike `id` beside `parent_id`.
fn starts_with_index(header: &Row) -> bool {
    is_index_name(header.get(0))
        || (header.get(0).eq_ignore_ascii_case(b"id") && !header.get(1).to_ascii_lowercase().ends_with(b"id"))
}
