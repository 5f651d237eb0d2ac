//! Settles, once all edges are known, whether the first row is an edge like the rest.

use super::columns::{Column, Kind};
use super::doubt::Doubt;
use super::names::has_default_names;
use super::row::Row;
use super::start::{could_be_edge, same_shape};
use crate::input::stream::{is_number, parse_u64};

/// Whether a first row `n m` could give the sizes of so many other rows, which may name each edge from both ends.
pub(crate) fn may_be_sizes(n: u64, m: u64, others: usize) -> bool {
    n >= 2 && others > 0 && (m == others as u64 || m.checked_mul(2) == Some(others as u64))
}

pub(super) struct FirstRow<'a> {
    /// The sample, from the first row on.
    rows: &'a [Row],
    ends: [usize; 2],
    /// The keys of the first row's ends, and those of all other rows.
    edge: [u32; 2],
    others: &'a [[u32; 2]],
}

impl<'a> FirstRow<'a> {
    /// `None` unless there are at least two rows.
    pub(super) fn new(rows: &'a [Row], ends: [usize; 2], edges: &'a [[u32; 2]]) -> Option<Self> {
        let (&edge, others) = edges.split_first()?;
        (rows.len() > 1 && !others.is_empty()).then_some(Self { rows, ends, edge, others })
    }

    /// Whether this end of the first row is in another.
    fn recurs(&self, end: usize) -> bool {
        self.others.as_flattened().contains(&self.edge[end])
    }

    /// The doubt about a row `n m`, or Matrix Market's `n n m`.
    ///
    /// `all_vertices` counts those of every row, the first included.
    pub(super) fn as_sizes(&self, all_vertices: impl FnOnce() -> usize) -> Option<Doubt> {
        let first = &self.rows[0];
        let (n, m) = match first.fields().take(4).map(parse_u64).collect::<Option<Vec<u64>>>()?[..] {
            [n, m] => (n, m),
            [n, columns, m] if n == columns => (n, m),
            _ => return None,
        };
        let is_swapped = n == self.others.len() as u64 && m > 2;
        if !may_be_sizes(n, m, self.others.len()) && !is_swapped {
            return None;
        }
        let keys = self.others.as_flattened();
        let only_here = [!self.recurs(0), !self.recurs(1) && self.edge[0] != self.edge[1]];
        let vertices = (all_vertices() - only_here.into_iter().map(usize::from).sum::<usize>()) as u64;
        let are_within = |from: u64| keys.iter().all(|&key| (from..n.saturating_add(from)).contains(&key.into()));
        let is_exact = vertices == n && may_be_sizes(n, m, self.others.len());
        let is_once_each = m == self.others.len() as u64;
        let stands_out = !(self.recurs(0) && self.recurs(1)) || first.len() == 3 || first.len() != self.rows[1].len();
        let is_likely = is_exact || (is_once_each && (are_within(0) || are_within(1)));
        let is_possible = !self.recurs(0) && ((is_once_each && vertices <= n) || (is_swapped && vertices == m));
        let cause =
            format!("the first row, {}, could be an edge or the numbers of vertices and edges", first.shown(b' '));
        match (is_likely, stands_out) {
            (true, true) => Some(Doubt::error(first.line, cause, "pass --header or --no-header")),
            _ => (is_likely || is_possible).then(|| self.read_as_edge(cause)),
        }
    }

    /// The doubt about a row that could name the columns.
    pub(super) fn as_header(&self, delimiter: u8) -> Option<Doubt> {
        let [first, second] = [0, 1].map(|at| &self.rows[at]);
        if self.ends.iter().all(|&end| parse_u64(first.get(end)).is_some())
            && Column::new(&self.rows[1..], self.ends[0]).kind != Kind::Words
        {
            let cause = "the first row could be an edge or the header that pandas gives to unnamed columns";
            return self.has_default_names(delimiter).then(|| self.read_as_edge(cause.to_owned()));
        }
        let is_like_next = self.ends.iter().all(|&end| same_shape(first.get(end), second.get(end)));
        let has_value = (0..first.len()).any(|column| !self.ends.contains(&column) && is_number(first.get(column)));
        let over_numbers = self.rows.len() > 3
            && self.rows[1..].iter().all(|row| self.ends.iter().all(|&end| is_number(row.get(end))));
        let is_lone_word = over_numbers && !is_number(first.get(self.ends[0])) && !self.recurs(0);
        if !is_lone_word && (self.recurs(0) || self.recurs(1)) {
            return None;
        }
        let is_numbers = self.ends.iter().all(|&end| is_number(first.get(end)));
        if !(is_like_next || is_numbers || (has_value && first.len() == second.len())) {
            return Some(could_be_edge(first, self.ends));
        }
        // Among single letters, `x y` may be a header however much it is like the next row.
        let are_letters = self.ends.iter().all(|&end| first.get(end).len() == 1 && !is_number(first.get(end)));
        let others_meet = || self.others[1..].as_flattened().iter().any(|key| self.others[0].contains(key));
        let cause =
            format!("the first row, {}, shares no end with the others and could be a header", first.shown(delimiter));
        (!is_like_next || (are_letters && !has_value && others_meet())).then(|| self.read_as_edge(cause))
    }

    /// The doubt about a line of dashes below the header, as in Markdown.
    pub(super) fn as_rule(&self) -> Option<Doubt> {
        let [from, to] = self.ends.map(|end| self.rows[0].get(end));
        let is_rule = |field: &[u8]| field.len() > 1 && field.iter().all(|byte| b"-=:".contains(byte));
        let doubt = Doubt::notice(self.rows[0].line, "the line below the header is read as a row", "remove it");
        (is_rule(from) && is_rule(to) && !self.recurs(0)).then(|| doubt.error_if(from != to))
    }

    /// Whether the row is `0,1` or `0,1,2`, and nothing shows it to be an edge.
    fn has_default_names(&self, delimiter: u8) -> bool {
        let first = &self.rows[0];
        if !has_default_names(first, 0) || first.len() != self.rows[1].len() {
            return false;
        }
        let is_unlike_rest =
            (2..first.len().min(12)).any(|column| Column::new(&self.rows[1..], column).kind != Kind::Integers);
        let heads = std::iter::once(&self.edge).chain(self.others).map(|edge| edge[1]);
        let mut walk = self.others.iter().zip(heads).take_while(|(edge, head)| edge[0] == *head);
        let starts_closed_walk = walk.any(|(edge, _)| edge[1] == self.edge[0]);
        let is_apart = !self.recurs(0) && !self.recurs(1) && self.others.len() > 1;
        // Spaces and tabs are how other programs write bare pairs, which often start with the edge 0 1.
        match delimiter {
            b',' | b';' => is_unlike_rest || !starts_closed_walk,
            _ => is_apart || (is_unlike_rest && self.rows[1..].iter().all(|row| parse_u64(row.get(2)).is_none())),
        }
    }

    fn read_as_edge(&self, cause: String) -> Doubt {
        Doubt::notice(self.rows[0].line, format!("{cause}, and is read as an edge"), "pass --header or --no-header")
    }
}
