//! A host's edges, neighbours and faces, in the caller's numbering.

use std::fmt;
use std::ops::Index;

use super::Host;
use crate::graph::{Graph, Map};
use crate::support::{Control, Result};

/// Bytes for each vertex: its place in the input, and its row in the packed order and in the input's.
const VERTEX_BYTES: u64 = 12;
/// Bytes for each edge: its two darts with their signs, in two forms.
const EDGE_BYTES: u64 = 17;
/// Bytes for each edge while faces are traced: its darts, their opposites, and the walks, whose arrays double.
const TRACED_EDGE_BYTES: u64 = 44;

/// Lists of vertices, end to end in one array: a host's [neighbours](Host::neighbours) or its [faces](Host::faces).
///
/// A vertex is its place among the host's vertices as they were given, from 0, as in [`Host::ids`].
///
/// ```
/// use surfsplit::{Control, Host};
///
/// let neighbours = Host::from_edges(3, [[0, 2]])?.neighbours(&Control::new())?;
/// assert_eq!(neighbours[0], [2]);
/// assert_eq!(neighbours.get(3), None);
/// assert_eq!(neighbours.iter().map(<[u32]>::len).collect::<Vec<_>>(), [1, 0, 1]);
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct VertexLists {
    /// List `i` is `vertices[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    vertices: Vec<u32>,
}

impl VertexLists {
    /// The number of lists.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One list, in constant time, or `None` if there are not so many.
    pub fn get(&self, index: usize) -> Option<&[u32]> {
        (index < self.len()).then(|| &self[index])
    }

    /// The lists in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| &self[index])
    }
}

/// As [`get`](VertexLists::get), but panics as a slice does if there is no such list.
impl Index<usize> for VertexLists {
    type Output = [u32];

    #[inline]
    fn index(&self, index: usize) -> &[u32] {
        &self.vertices[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }
}

impl fmt::Debug for VertexLists {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Host {
    /// Every edge once, smaller end first, in ascending order: that of a [`Tally`]'s rows per edge.
    ///
    /// A vertex is its place among the host's vertices as they were given, from 0, as in [`ids`](Self::ids).
    ///
    /// ```
    /// use surfsplit::{Control, Host};
    ///
    /// let host = Host::from_edges(4, [[3, 1], [1, 0], [0, 1]])?;
    /// assert_eq!(host.edges(&Control::new())?, [[0, 1], [1, 3]]);
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    ///
    /// [`Tally`]: crate::Tally
    pub fn edges(&self, control: &Control) -> Result<Vec<[u32; 2]>> {
        let graph = self.in_input_order("listing the edges", EDGE_BYTES, control)?.graph;
        let mut edges = Vec::with_capacity(graph.edge_count());
        edges.extend(graph.edges());
        edges.chunk_by_mut(|a, b| a[0] == b[0]).for_each(<[_]>::sort_unstable);
        Ok(edges)
    }

    /// Each vertex's neighbours. This unpacks the whole host, so keep the result: its look-ups take constant time.
    ///
    /// If the host has an embedding, neighbours come in their cyclic order round the vertex, from any of them. On an
    /// orientable surface all vertices of a component turn the same way; on any other, each may turn either way.
    ///
    /// ```
    /// use surfsplit::{Control, Host};
    ///
    /// let fan = Host::from_faces(5, [[0, 1, 3], [0, 3, 2], [0, 2, 4], [0, 4, 1]])?;
    /// let neighbours = fan.neighbours(&Control::new())?;
    /// let place = |v| neighbours[0].iter().position(|&w| w == v).expect("0 is next to every other vertex");
    /// assert_eq!(place(1).abs_diff(place(2)), 2, "1 and 2 are opposite each other");
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn neighbours(&self, control: &Control) -> Result<VertexLists> {
        let Graph { offsets, heads } = self.in_input_order("listing the neighbours", EDGE_BYTES, control)?.graph;
        Ok(VertexLists { bounds: offsets, vertices: heads })
    }

    /// The closed walk round each face, or `None` if the host has no [embedding](crate::HostInfo::embedding).
    ///
    /// A walk's last vertex is next to its first, and a vertex comes once for each corner that it has in the face.
    /// Each component lies on a surface of its own, a mesh's holes are faces, and an isolated vertex is in no face.
    /// The order of the faces, and the start and direction of a walk, need not be the input's.
    ///
    /// ```
    /// use surfsplit::{Control, Generator, Host, HostKind};
    ///
    /// let control = Control::new();
    /// let faces = Generator::new(HostKind::Klein, 5).host(&control)?.faces(&control)?.expect("a mesh has faces");
    /// assert!(faces.len() == 25 && faces.iter().all(|face| face.len() == 4));
    /// assert_eq!(Host::open("K5")?.faces(&control)?, None);
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn faces(&self, control: &Control) -> Result<Option<VertexLists>> {
        if !self.store.is_embedded() {
            return Ok(None);
        }
        let mut faces = self.in_input_order("tracing the faces", TRACED_EDGE_BYTES, control)?.faces();
        let bounds = std::iter::once(0).chain(faces.ends.iter().copied()).collect();
        Ok(Some(VertexLists { bounds, vertices: std::mem::take(faces.corners.held()) }))
    }

    /// The whole map in the input's numbering, for work that `what` names and that needs `edge_bytes` for each edge.
    fn in_input_order(&self, what: &str, edge_bytes: u64, control: &Control) -> Result<Map> {
        control.check()?;
        control.memory.afford(what, VERTEX_BYTES * self.vertex_count() + edge_bytes * self.edge_count())?;
        // Renaming and tracing take a permutation and paired darts for granted, which a file may lack.
        if self.store.path().is_some() {
            self.store.verify(control)?;
        }
        let places = self.store.read_file_order(0..self.store.vertex_count())?;
        let map = self.store.whole()?.renamed(&places);
        control.check()?;
        Ok(map)
    }
}
