//! What embedding and packing a graph cost in memory, so that one too large is refused before the work starts.

use super::{Ids, RawGraph};
use crate::support::{Control, Result};

/// Bytes for each vertex and for each edge record of a bare graph, at the peak of its planarity test.
const BARE: [u64; 2] = [56, 32];
/// Bytes for each vertex and for each corner of a consistently wound mesh.
const WOUND: [u64; 2] = [16, 18];
/// Bytes for each vertex and for each corner of any other mesh.
const IRREGULAR: [u64; 2] = [56, 44];

const PACK_ELSEWHERE: &str =
    ", or run `surfsplit pack` once with more memory and use the .ssmap file, which needs little";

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

    /// Refuses a graph that could not be packed within the memory budget.
    pub(crate) fn afford(self, control: &Control) -> Result<()> {
        self.afford_at(if self.corners > 0 { WOUND } else { [BARE[0], 0] }, control)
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

    /// Refuses a graph that could not be held and written as text. Any format but a mesh's needs its sorted edges.
    pub(crate) fn afford_writing(self, is_mesh: bool, control: &Control) -> Result<()> {
        let held = 6 * self.corners + 8 * self.edges + self.extra_bytes / 2;
        let sorted = if is_mesh { 0 } else { 12 * self.vertices + 16 * self.corners + 16 * self.edges };
        if control.memory.fits(held + sorted) {
            return Ok(());
        }
        Err(control.memory.refusal(&format!("writing {} vertices as text", self.vertices), held + sorted, ""))
    }
}

/// The memory that ids and other data add, as given and as packed.
fn extra_bytes(raw: &RawGraph) -> u64 {
    let vertices = raw.vertices as usize;
    let ids = match &raw.ids {
        Ids::From(_) => 0,
        Ids::Numbers(_) => 8 * vertices,
        Ids::Names(names) => (0..raw.vertices).map(|v| 8 + names.get(v).len()).sum(),
    };
    let per_vertex = 48 * usize::from(raw.coordinates.is_some()) + 8 * usize::from(raw.vertex_labels.is_some());
    let per_edge = 32 * usize::from(raw.edge_weights.is_some()) + 16 * usize::from(raw.edge_labels.is_some());
    (ids + per_vertex * vertices + per_edge * raw.edges.len()) as u64
}

/// Stops a reader that already holds more edge ends and corners than could be packed.
#[inline]
pub(crate) fn afford_ends(ends: usize, control: &Control) -> Result<()> {
    let needed = ends as u64 * (BARE[1] / 2);
    if control.memory.fits(needed) {
        return Ok(());
    }
    Err(control.memory.refusal("packing the part read so far", needed, PACK_ELSEWHERE))
}
