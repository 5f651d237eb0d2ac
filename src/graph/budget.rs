//! What embedding and packing a graph cost in memory, so that one too large goes through scratch or is refused.

use std::fmt::Display;

use super::{Ids, MAX_EDGES, MAX_VERTICES, RawGraph};
use crate::support::{Control, Error, Result};

/// Bytes for each vertex and for each edge record of a bare graph, at the peak of its planarity test.
const BARE: [u64; 2] = [56, 32];
/// Bytes for each vertex and for each corner of a consistently wound mesh.
const WOUND: [u64; 2] = [16, 18];
/// Bytes for each vertex and for each corner of any other mesh.
const IRREGULAR: [u64; 2] = [56, 44];

const PACK_ELSEWHERE: &str = ", or give the host as an edge list, DIMACS, PLY, OBJ or OFF, which can spill to scratch";

/// The size of a graph as it is given.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) vertices: u64,
    pub(crate) edges: u64,
    pub(crate) corners: u64,
    /// The memory that ids and other data add.
    pub(crate) extra_bytes: u64,
}

impl Size {
    pub(crate) fn of(raw: &RawGraph) -> Self {
        let edges = raw.edges.len() as u64;
        let corners = raw.faces.corners.len() as u64;
        Self { vertices: raw.vertices.into(), edges, corners, extra_bytes: extra_bytes(raw) }
    }

    /// Refuses a graph that could not be embedded and packed in memory.
    pub(crate) fn afford(self, control: &Control) -> Result<()> {
        self.afford_at(if self.corners > 0 { WOUND } else { [BARE[0], 0] }, control)
    }

    /// Refuses a mesh that could not be built in memory.
    pub(crate) fn afford_generating(self, control: &Control) -> Result<()> {
        let needed = WOUND[0] * self.vertices + WOUND[1] * self.corners + self.extra_bytes;
        control.memory.afford(&format!("generating {} vertices", self.vertices), needed)
    }

    /// As [`afford`](Self::afford), for a mesh that has turned out not to be consistently wound.
    pub(super) fn afford_irregular(self, control: &Control) -> Result<()> {
        self.afford_at(IRREGULAR, control)
    }

    fn afford_at(self, [per_vertex, per_corner]: [u64; 2], control: &Control) -> Result<()> {
        let needed = per_vertex * self.vertices + per_corner * self.corners + BARE[1] * self.edges + self.extra_bytes;
        if control.memory.fits(needed) {
            return Ok(());
        }
        Err(control.memory.refusal(&format!("packing {} vertices", self.vertices), needed, PACK_ELSEWHERE))
    }

    /// Refuses a graph that could not be held and sorted, for a format that is not written as a stream.
    pub(crate) fn afford_writing(self, format: impl Display, control: &Control) -> Result<()> {
        let needed = 12 * self.vertices + 22 * self.corners + 24 * self.edges + self.extra_bytes / 2;
        let what = format!("writing {} vertices as {format}", self.vertices);
        if self.vertices > MAX_VERTICES || self.edges + self.corners > MAX_EDGES {
            return Err(Error::limit(format!("{what} exceeds its limits")).remedy("write an edge list or PLY"));
        }
        if control.memory.fits(needed) {
            return Ok(());
        }
        Err(control.memory.refusal(&what, needed, ", or write an edge list or PLY"))
    }
}

/// The memory that ids and other data add, as given and as packed.
fn extra_bytes(raw: &RawGraph) -> u64 {
    let vertices = raw.vertices as usize;
    let ids = match &raw.ids {
        Ids::From(_) => 0,
        Ids::Numbers(_) => 8 * vertices,
        Ids::Names(names) => names.bytes(),
    };
    let per_vertex = 48 * usize::from(raw.coordinates.is_some()) + 8 * usize::from(raw.vertex_labels.is_some());
    let per_edge = 32 * usize::from(raw.edge_weights.is_some()) + 16 * usize::from(raw.edge_labels.is_some());
    (ids + per_vertex * vertices + per_edge * raw.edges.len()) as u64
}

/// Stops a reader that cannot spill, once its edge ends and corners take a large share of the memory.
#[inline]
pub(crate) fn afford_ends(ends: usize, control: &Control) -> Result<()> {
    if ends as u64 > 2 * MAX_EDGES {
        return Err(
            Error::limit(format!("this format is read up to {MAX_EDGES} edges")).remedy("give an edge list or PLY")
        );
    }
    let needed = ends as u64 * (BARE[1] / 2);
    if control.memory.fits(needed) {
        return Ok(());
    }
    Err(control.memory.refusal("packing the part read so far", needed, PACK_ELSEWHERE))
}
