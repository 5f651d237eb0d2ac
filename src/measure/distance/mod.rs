//! Distances up to a limit, from an index of linear size.

mod bidirectional;
mod labels;
mod landmarks;
mod lookup;
mod oracle;
mod stream;

use std::fmt;
use std::sync::Arc;

pub(super) use self::bidirectional::BidirectionalSearch;
use self::lookup::VertexLookup;
pub(super) use self::oracle::{Cover, Oracle};
use super::{Measure, Measurement, load};
use crate::store::Store;
use crate::support::{Control, Result};

/// Tells whether two vertices are within a fixed distance, and gives a shortest path if they are.
///
/// Paths through hubs are looked up, and the others are searched for among vertices of small degree, so queries stay
/// fast next to hubs. The index has at most 33 entries of 12 bytes for each vertex. A clone shares it and has its own
/// scratch space, so give each thread a clone.
///
/// ```
/// use surfsplit::{Control, DistanceIndex, Host};
///
/// let mut index = DistanceIndex::new(&Host::open("a-b,b-c,c-d")?, 2, &Control::new())?;
/// assert_eq!(index.distance("a", "c")?, Some(2));
/// assert_eq!(index.distance("a", "d")?, None);
/// assert_eq!(index.measure("c", "a")?.vertices(), ["c", "b", "a"]);
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone)]
pub struct DistanceIndex {
    oracle: Arc<Oracle>,
    lookup: Arc<VertexLookup>,
    search: BidirectionalSearch,
}

impl DistanceIndex {
    pub(crate) fn with_index(store: &Store, max: u32, control: &Control) -> Result<Self> {
        let graph = load(store, 8, 80, control)?.graph;
        Self::with(store, Oracle::indexed(graph, max, Cover::HUBS, control)?)
    }

    pub(crate) fn without_index(store: &Store, max: u32, control: &Control) -> Result<Self> {
        Self::with(store, Oracle::unindexed(load(store, 8, 30, control)?.graph, max))
    }

    fn with(store: &Store, oracle: Oracle) -> Result<Self> {
        Ok(Self {
            oracle: Arc::new(oracle),
            lookup: Arc::new(VertexLookup::new(store)?),
            search: BidirectionalSearch::default(),
        })
    }

    /// The distance between the vertices with these ids, unless it exceeds the limit. An unknown id is an error.
    pub fn distance(&mut self, from: &str, to: &str) -> Result<Option<u32>> {
        Ok(self.oracle.distance(self.lookup.vertex(from)?, self.lookup.vertex(to)?, &mut self.search))
    }

    /// The same, with a shortest path.
    pub fn measure(&mut self, from: &str, to: &str) -> Result<Measurement> {
        Ok(self.measure_between(self.lookup.vertex(from)?, self.lookup.vertex(to)?))
    }

    fn measure_between(&mut self, u: u32, v: u32) -> Measurement {
        let path = self.oracle.path(u, v, &mut self.search);
        let ids = &self.lookup.ids;
        Measurement {
            measure: Measure::Distance { max: self.oracle.limit(), from: ids.get(u), to: ids.get(v) },
            value: path.as_ref().map(|path| path.len() as u64 - 1),
            vertices: path.into_iter().flatten().map(|v| ids.get(v)).collect(),
            edges: Vec::new(),
            separated: None,
        }
    }
}

impl fmt::Debug for DistanceIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DistanceIndex").field("max", &self.oracle.limit()).finish_non_exhaustive()
    }
}

/// A shortest path of at most `max` edges. One search costs less than any index.
pub(super) fn one_path(store: &Store, max: u32, from: &str, to: &str, control: &Control) -> Result<Option<Vec<u32>>> {
    let graph = load(store, 8, 30, control)?.graph;
    let lookup = VertexLookup::new(store)?;
    let (u, v) = (lookup.vertex(from)?, lookup.vertex(to)?);
    Ok(Oracle::unindexed(graph, max).path(u, v, &mut BidirectionalSearch::default()))
}
