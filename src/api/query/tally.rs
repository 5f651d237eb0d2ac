//! The copies through each vertex or edge, in the order of the input.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use super::Query;
use crate::api::host::Host;
use crate::graph::{Graph, Ids};
use crate::merge::{Counts, Sums};
use crate::pattern::Roles;
use crate::pipeline::Tallied;
use crate::support::{Control, Error, Result};

/// What a [`Tally`] has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Per {
    /// Each vertex of the host.
    Vertex,
    /// Each edge of the host.
    Edge,
}

impl FromStr for Per {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "vertex" | "node" => Ok(Self::Vertex),
            "edge" => Ok(Self::Edge),
            _ => Err(Error::input(format!("counts are per `vertex` or per `edge`, not per `{name}`"))),
        }
    }
}

/// How many copies go through each vertex or edge of a host.
///
/// Vertices are in the order of the input, and edges in the order of their ends.
pub struct Tally {
    columns: Vec<String>,
    /// For each row, its one or two host vertices.
    ends: Vec<u32>,
    ends_per_row: usize,
    /// For each row of edges, its row in `counts`; that of a vertex is its host number.
    darts: Vec<u32>,
    counts: Counts,
    /// Both by host number.
    places: Vec<u32>,
    ids: Ids,
}

impl Tally {
    /// `sums` has a row for each host vertex, or for each dart of `edges`.
    pub(super) fn new(host: &Host, columns: Vec<String>, sums: Sums, edges: Option<Graph>) -> Result<Self> {
        let store = host.store();
        let places = store.read_file_order(0..store.vertex_count())?;
        let (ends, darts) = match &edges {
            None => {
                let mut vertices: Vec<u32> = (0..store.vertex_count()).collect();
                vertices.sort_unstable_by_key(|&v| places[v as usize]);
                (vertices, Vec::new())
            }
            Some(graph) => {
                let mut rows = Vec::with_capacity(graph.edge_count());
                for u in graph.vertices() {
                    for dart in graph.darts(u).filter(|&dart| u < graph.heads[dart]) {
                        let mut ends = [u, graph.heads[dart]];
                        ends.sort_unstable_by_key(|&v| places[v as usize]);
                        rows.push((ends, dart as u32));
                    }
                }
                rows.sort_unstable_by_key(|(ends, _)| ends.map(|v| places[v as usize]));
                (rows.iter().flat_map(|row| row.0).collect(), rows.iter().map(|row| row.1).collect())
            }
        };
        let ids = store.read_ids(0..store.vertex_count())?;
        Ok(Self {
            columns,
            ends,
            ends_per_row: 1 + usize::from(edges.is_some()),
            darts,
            counts: sums.into_counts()?,
            places,
            ids,
        })
    }

    /// `count`, or for each orbit `orbit_` and the name of its first pattern vertex or edge.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The number of the host's vertices or edges.
    pub fn rows(&self) -> usize {
        self.ends.len() / self.ends_per_row
    }

    /// A row's vertex, or its edge's two ends, by their places among the host's vertices as they were given.
    pub fn vertices(&self, row: usize) -> impl ExactSizeIterator<Item = u32> {
        self.ends(row).iter().map(|&v| self.places[v as usize])
    }

    /// The same vertices by their ids.
    pub fn ids(&self, row: usize) -> impl ExactSizeIterator<Item = String> {
        self.ends(row).iter().map(|&v| self.ids.get(v))
    }

    /// One count. Panics if the row or the column is out of range.
    pub fn count(&self, row: usize, column: usize) -> BigUint {
        self.counts.get(self.index(row, column))
    }

    /// All counts row by row, unless one is 2^63 or more.
    pub fn to_words(&self) -> Option<Vec<i64>> {
        let width = self.columns.len();
        (0..self.rows() * width).map(|cell| self.counts.word(self.index(cell / width, cell % width))).collect()
    }

    fn ends(&self, row: usize) -> &[u32] {
        &self.ends[row * self.ends_per_row..][..self.ends_per_row]
    }

    fn index(&self, row: usize, column: usize) -> usize {
        assert!(column < self.columns.len(), "the tally has no column {column}");
        let item = if self.ends_per_row == 1 { self.ends[row] } else { self.darts[row] };
        item as usize * self.columns.len() + column
    }
}

impl fmt::Debug for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tally").field("rows", &self.rows()).field("columns", &self.columns).finish_non_exhaustive()
    }
}

impl Query {
    /// The copies through each vertex or edge, found without listing them. With `orbits`, they are split by the
    /// role that the vertex or edge has in the pattern. The table is held in memory;
    /// [`Sheet::tally`](crate::Sheet::tally) writes one that is too large for that.
    ///
    /// ```
    /// use surfsplit::{Control, Host, Pattern, Per, Query};
    ///
    /// let star = Host::from_edges(4, [[0, 1], [0, 2], [0, 3]])?;
    /// let tally = Query::new(Pattern::open("P3")?).tally(&star, Per::Vertex, true, &Control::new())?;
    /// assert_eq!(tally.columns(), ["orbit_0", "orbit_1"]);
    /// assert_eq!(tally.to_words(), Some(vec![0, 3, 2, 0, 2, 0, 2, 0]));
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn tally(&self, host: &Host, per: Per, orbits: bool, control: &Control) -> Result<Tally> {
        let Tallied { roles, sums, edges } = self.counting_plan(host, control)?.tally(0, per == Per::Edge, orbits)?;
        Tally::new(host, self.column_names(&roles, orbits), sums, edges)
    }

    /// As [`Tally::columns`].
    pub(super) fn column_names(&self, roles: &Roles, orbits: bool) -> Vec<String> {
        let names = self.pattern.vertex_names();
        let column = |&leader: &usize| match roles.items.get(leader).filter(|_| orbits) {
            None => "count".to_owned(),
            Some([u, v]) if u == v => format!("orbit_{}", names[*u as usize]),
            Some([u, v]) => format!("orbit_{}_{}", names[*u as usize], names[*v as usize]),
        };
        roles.leaders.iter().map(column).collect()
    }
}
