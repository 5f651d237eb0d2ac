//! Tables that only all their rows show to be no edge lists: polygons, regular lists and transposed edges.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, Kind, are_rising, whole_number};
use super::doubt::Doubt;
use super::row::Row;
use super::shapes::{OR_FIRST_TWO, as_lists};
use crate::input::keys::Keys;
use crate::input::stream::parse_float;

/// The first rows of a table, with all the edges that its first two columns gave.
pub(super) struct WholeTable<'a> {
    pub(super) rows: &'a [Row],
    pub(super) ends: [usize; 2],
    pub(super) edges: &'a [[u32; 2]],
    pub(super) keys: &'a Keys,
    /// Whether a header gives the columns names other than numbers.
    pub(super) has_names: bool,
}

impl WholeTable<'_> {
    /// The doubt about further columns that hold vertices too.
    pub(super) fn doubt(&self) -> Option<Doubt> {
        let first = self.rows.first().filter(|first| first.len() > self.ends[1] + 1)?;
        self.as_counted_polygons(first).or_else(|| self.as_transposed(first)).or_else(|| self.as_more_vertices(first))
    }

    /// Two long rows, or three with the weights.
    fn as_transposed(&self, first: &Row) -> Option<Doubt> {
        let length = first.len() - self.ends[0];
        let [tails, heads] =
            [0, 1].map(|at| self.rows.get(at).unwrap_or(first).fields().skip(self.ends[0]).collect::<FxHashSet<_>>());
        let is_whole = |id: &&[u8]| whole_number(id).is_some();
        let are_alike =
            tails.iter().chain(&heads).all(is_whole) || !tails.iter().chain(&heads).any(|id| parse_float(id).is_some());
        let is_ends = |id: &[u8]| self.rows.iter().any(|row| self.ends.iter().any(|&end| row.get(end) == id));
        let is_likely = match (self.edges.len(), length) {
            (2, 3) => self.rows.iter().all(|row| is_ends(row.get(self.ends[0] + 2))) && are_alike,
            (2, _) => are_alike,
            (3, _) => are_alike && length > 4 && !tails.is_disjoint(&heads),
            _ => false,
        };
        let cause = format!(
            "there are {} rows of {length} fields, so this looks like a transposed array of edges",
            self.edges.len()
        );
        let doubt = Doubt::notice(first.line, cause, format!("transpose it to one edge to a row, {OR_FIRST_TWO}"));
        (is_likely && (!self.has_names || length > 12)).then(|| doubt.error_if(length > 3))
    }

    /// Rows such as `3 0 1 2`.
    fn as_counted_polygons(&self, first: &Row) -> Option<Doubt> {
        let is_counted = |row: &Row| row.len() > 3 && whole_number(row.get(0)) == Some(row.len() as u64 - 1);
        let are_numbers = |row: &Row| row.fields().all(|field| whole_number(field).is_some());
        (self.rows.len() > 1 && self.rows.iter().all(|row| is_counted(row) && are_numbers(row)))
            .then(|| as_polygons(first))
    }

    /// Polygons share their sides, and lists of one length have a row for each vertex.
    fn as_more_vertices(&self, first: &Row) -> Option<Doubt> {
        let width = first.len();
        if self.rows.len() < 2 || width > 32 || self.rows.iter().any(|row| row.len() != width) {
            return None;
        }
        let all = self.ends[0]..width;
        let triangle = all.start..all.start + 3;
        let as_all = || self.as_corners(first, &all).or_else(|| self.as_regular_lists(first, &all));
        let doubt = self.could_be_vertices(&all).then(as_all).flatten();
        // A triangle may be followed by its material or its area.
        doubt.or_else(|| {
            (all.len() > 3 && self.could_be_vertices(&triangle)).then(|| self.as_corners(first, &triangle))?
        })
    }

    /// Whether a column takes many values, unlike a hub, a class or a small weight.
    fn is_varied(&self, column: &Column) -> bool {
        8 * column.values.len() >= self.rows.len()
    }

    /// The values of these columns after the first two.
    fn further(&self, columns: &Range<usize>) -> FxHashSet<&[u8]> {
        self.rows.iter().flat_map(|row| columns.clone().skip(2).map(|at| row.get(at))).collect()
    }

    /// Whether these columns are like the first two of them, which hold the ends.
    fn could_be_vertices(&self, places: &Range<usize>) -> bool {
        let has_no_repeat =
            |row: &Row| places.clone().all(|at| (places.start..at).all(|before| row.get(before) != row.get(at)));
        if !self.rows.iter().all(has_no_repeat) {
            return false;
        }
        let columns: Vec<Column> = places.clone().map(|at| Column::new(self.rows, at)).collect();
        let further = self.further(places);
        let is_alike = |column: &Column| column.kind == columns[0].kind && column.kind != Kind::Fractions;
        // A few rows fit together by chance, unless their further values must be those of the ends too.
        let may_be_vertices =
            self.rows.len() >= 50 || further.iter().any(|id| columns[..2].iter().any(|end| end.values.contains(id)));
        let are_varied = columns[2..].iter().all(|column| self.is_varied(column));
        columns.iter().all(is_alike) && further.len() >= 2 && are_varied && may_be_vertices
    }

    /// The doubt about columns that could be the corners of polygons.
    fn as_corners(&self, first: &Row, corners: &Range<usize>) -> Option<Doubt> {
        // The two directions of a weighted edge would pass for two polygons with all their sides in common.
        let mut seen = FxHashSet::default();
        let is_new =
            |row: &&'_ Row| seen.insert(corners.clone().map(|at| row.get(at).to_vec()).collect::<BTreeSet<_>>());
        let polygons: Vec<&Row> = self.rows.iter().filter(is_new).collect();
        let mut uses = FxHashMap::default();
        polygons.iter().flat_map(|row| sides(row, corners)).for_each(|side| *uses.entry(side).or_insert(0) += 1);
        // How many polygons share one of their sides in these places.
        let sharing = |places: Range<usize>| {
            let shares =
                |row: &Row| sides(row, corners).take(places.end).skip(places.start).any(|side| uses[&side] > 1);
            polygons.iter().filter(|row| shares(row)).count()
        };
        // The two directions share the first side even if their weights differ, and that side then shows nothing.
        let skipped = usize::from(10 * sharing(0..1) > 9 * polygons.len());
        let joined = sharing(skipped..corners.len());
        let crowded = uses.values().filter(|&&count| count > 2).count();
        let is_surface = 10 * joined >= [9, 5][skipped] * polygons.len() && 50 * crowded <= uses.len();
        // A value that depends on one end, such as its date, makes rows share only the side to that end.
        let shares_every_side =
            polygons.len() < 8 || (1..corners.len()).all(|at| 4 * sharing(at..at + 1) >= polygons.len());
        // The neighbours of a hub are edges whatever the further columns hold.
        let has_no_hub = self.ends.iter().all(|&end| self.is_varied(&Column::new(self.rows, end)));
        let is_mesh = (is_surface && shares_every_side) || (has_no_hub && self.closing_sides_are_edges(corners));
        let is_rising = |row: &&Row| are_rising(corners.clone().map(|at| row.get(at)));
        // This pass over all edges comes last, so that a plain weighted list does not pay for it.
        let are_vertices = || {
            let is_vertex = self.keys.vertex_test(self.edges);
            let further = self.further(corners);
            4 * further.iter().filter(|id| is_vertex(id)).count() >= further.len()
        };
        let are_cliques = polygons.len() >= 8 && polygons.iter().all(is_rising) && 2 * joined >= polygons.len();
        // A few edges with small weights can fit together by chance, but hardly close up.
        let is_closed = uses.values().all(|&uses| uses == 2);
        let is_sure = is_mesh && (polygons.len() >= 8 || (polygons.len() > 3 && is_closed));
        (is_mesh || ((is_surface || are_cliques) && are_vertices())).then(|| as_polygons(first).error_if(is_sure))
    }

    fn as_regular_lists(&self, first: &Row, columns: &Range<usize>) -> Option<Doubt> {
        let are_listed = || {
            let mut listed = FxHashSet::default();
            self.edges.iter().all(|edge| listed.insert(edge[0]))
                && self.further(columns).iter().all(|id| self.keys.find(id).is_some_and(|key| listed.contains(&key)))
        };
        (self.rows.len() >= 8 && Column::new(self.rows, columns.start).is_distinct && are_listed())
            .then(|| as_lists(first.line, false).error_if(false))
    }

    /// Whether the sides that reading the first two columns would lose are edges far more often than by chance.
    fn closing_sides_are_edges(&self, corners: &Range<usize>) -> bool {
        if self.edges.len() < 100 {
            return false;
        }
        let keyed =
            |[u, v]: [&[u8]; 2]| Some([self.keys.find(u)?, self.keys.find(v)?]).map(|[u, v]| [u.min(v), u.max(v)]);
        let mut unseen: FxHashSet<[u32; 2]> =
            self.rows.iter().flat_map(|row| sides(row, corners).skip(1)).filter_map(keyed).collect();
        let wanted = unseen.len();
        // Most edges are ruled out by one bit, so that a plain weighted list costs little.
        let slot = |[u, v]: [u32; 2]| usize::from((u ^ v).wrapping_add(u & v).wrapping_mul(0x9e37) as u16);
        let mut may_be_side = Box::new([false; 1 << 16]);
        unseen.iter().for_each(|&side| may_be_side[slot(side)] = true);
        // In a long file, evenly spaced segments of the edges tell the share as well.
        let step = (self.edges.len() / 100_000).clamp(1, 16);
        for &[u, v] in self.edges.chunks(64).step_by(step).flatten().filter(|&&edge| may_be_side[slot(edge)]) {
            unseen.remove(&[u.min(v), u.max(v)]);
        }
        let found = step * (wanted - unseen.len());
        let by_chance = || {
            let vertices = self.keys.vertex_count(self.edges) as f64;
            wanted as f64 * 2.0 * self.edges.len() as f64 / (vertices * vertices)
        };
        4 * found >= self.rows.len() && found as f64 > 3.0 * by_chance()
    }
}

/// The sides of the polygon that has these fields for corners.
fn sides<'a>(row: &'a Row, corners: &Range<usize>) -> impl Iterator<Item = [&'a [u8]; 2]> + use<'a> {
    let Range { start, end } = *corners;
    let next = move |at: usize| row.get(if at + 1 < end { at + 1 } else { start });
    (start..end).map(move |at| [row.get(at).min(next(at)), row.get(at).max(next(at))])
}

fn as_polygons(first: &Row) -> Doubt {
    let remedy = "save a mesh as OFF, OBJ or PLY, or pass --columns if the rows are edges";
    Doubt::error(first.line, "the rows look like the triangles or polygons of a mesh", remedy)
}
