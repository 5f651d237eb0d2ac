//! A host or a pattern from the caller's own arrays.

use rustc_hash::FxHashMap;

use super::{Host, check_vertices};
use crate::graph::{Labels, RawGraph};
use crate::pattern::Pattern;
use crate::support::{Control, Error, Result};

/// Makes a [`Host`] or a [`Pattern`] in memory, with labels and weights. Its vertices' ids count from 0.
///
/// An empty label is no label in a host, and a wildcard in a pattern.
///
/// ```
/// use surfsplit::{Control, GraphBuilder, Pattern, Query};
///
/// let control = Control::new();
/// let host = GraphBuilder::new(3).edges([[0, 1], [1, 2]]).vertex_labels(["B", "N", "N"]).host(&control)?;
/// assert_eq!(Query::new(Pattern::open("a:B-b:N")?).count(&host, &control)?, 1u32.into());
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphBuilder(RawGraph);

impl GraphBuilder {
    /// The vertices `0..vertices`, with no edges yet.
    pub fn new(vertices: u32) -> Self {
        Self(RawGraph { vertices, ..RawGraph::default() })
    }

    /// Adds edges. Loops and repeats are dropped in the end.
    pub fn edges(mut self, edges: impl IntoIterator<Item = [u32; 2]>) -> Self {
        self.0.edges.held().extend(edges);
        self
    }

    /// Says that the edges are arcs, so that an arc and its reverse are one edge and no repeat.
    pub fn arcs(mut self, arcs: bool) -> Self {
        self.0.arcs = arcs;
        self
    }

    /// Adds a mesh's polygons, wound either way. Their sides are edges too.
    pub fn faces(mut self, faces: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        faces.into_iter().for_each(|face| self.0.faces.push(face.as_ref()));
        self
    }

    /// One label for each vertex.
    pub fn vertex_labels(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.0.vertex_labels = Some(numbered(labels));
        self
    }

    /// One label for each of the [`edges`](Self::edges).
    pub fn edge_labels(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.0.edge_labels = Some(numbered(labels));
        self
    }

    /// One finite weight for each of the [`edges`](Self::edges).
    pub fn edge_weights(mut self, weights: impl IntoIterator<Item = f64>) -> Self {
        self.0.edge_weights = Some(weights.into_iter().collect());
        self
    }

    /// Embeds the graph and packs it in memory.
    pub fn host(self, control: &Control) -> Result<Host> {
        Host::from_raw(self.checked()?, control)
    }

    /// The graph as a pattern with this name. Faces give it a drawing.
    pub fn pattern(self, name: impl Into<String>) -> Result<Pattern> {
        Pattern::from_raw(name.into(), &self.checked()?)
    }

    fn checked(self) -> Result<RawGraph> {
        let raw = self.0;
        check_vertices(raw.vertices, raw.edges.as_flattened())?;
        check_vertices(raw.vertices, &raw.faces.corners)?;
        let length = |labels: &Option<Labels>| labels.as_ref().map(|labels| labels.of.len());
        let columns = [
            (length(&raw.vertex_labels), "labels", raw.vertices as usize, "vertices"),
            (length(&raw.edge_labels), "labels", raw.edges.len(), "edges"),
            (raw.edge_weights.as_ref().map(|weights| weights.len()), "weights", raw.edges.len(), "edges"),
        ];
        for (given, values, wanted, items) in columns {
            if let Some(given) = given.filter(|&given| given != wanted) {
                return Err(Error::input(format!("there are {given} {values} for {wanted} {items}")));
            }
        }
        match raw.edge_weights.iter().flatten().find(|weight| !weight.is_finite()) {
            Some(weight) => Err(Error::input(format!("an edge's weight is {weight}, which is not a finite number"))),
            None => Ok(raw),
        }
    }
}

fn numbered(labels: impl IntoIterator<Item = impl AsRef<str>>) -> Labels {
    let mut numbers = FxHashMap::<String, u32>::default();
    let mut numbered = Labels::default();
    for label in labels {
        let label = label.as_ref();
        let number = numbers.get(label).copied().unwrap_or_else(|| {
            let number = numbered.texts.len() as u32;
            numbered.texts.push(label.to_owned());
            numbers.insert(label.to_owned(), number);
            number
        });
        numbered.of.push(number);
    }
    numbered
}
