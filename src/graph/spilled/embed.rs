//! From a graph as it was given to a simple graph in scratch, drawn if it is a manifold mesh.

use super::adjacency::{RowSpool, SpilledGraph};
use super::fans::{BYTES_PER_CORNER, Corner, Fans};
use crate::graph::polygons::{sides, without_loops};
use crate::graph::rows::{Rows, StoredRows};
use crate::graph::wound_mesh::{append_rotation, wedges_of};
use crate::graph::{Drawing, MAX_EDGES, RawGraph};
use crate::support::bits::Bits;
use crate::support::scratch::{Buckets, afford_scratch};
use crate::support::{Control, Error, Result};

const ITEMS_BETWEEN_REPORTS: usize = 1 << 16;
/// A vertex whose fans take less is not weighed against the memory.
const LEAST_FAN_BYTES: u64 = 1 << 20;

/// As [`Embedding`](crate::graph::Embedding), but no planar drawing is looked for.
pub(crate) struct SpilledEmbedding {
    pub(crate) graph: SpilledGraph,
    twists: Bits,
    pub(crate) drawing: Drawing,
    /// The number of faces, where it is known without tracing them.
    pub(crate) faces: Option<u64>,
    /// Some vertex has several fans, whose order round it the mesh does not give.
    pub(crate) guessed: bool,
}

impl SpilledEmbedding {
    /// `raw` has no rotations. A consistently wound mesh gets the very rows that it would get in memory.
    pub(crate) fn given(raw: &RawGraph, control: &Control) -> Result<Self> {
        let bytes = control.memory.sorting_bytes(raw.vertices);
        if !raw.faces.ends.is_empty() {
            let mesh = Mesh { raw, bytes, control };
            let surface = mesh.wound()?.map_or_else(|| mesh.any(), |surface| Ok(Some(surface)))?;
            if let Some(surface) = surface
                && mesh.has_loose_edges(&surface.graph)?
            {
                return Ok(surface);
            }
        }
        let all_sides = raw.faces.iter().flat_map(sides);
        let records = raw.edges.len() + raw.faces.corners.len();
        afford_rows(raw, 2 * records, size_of::<u32>(), control)?;
        let edges = reported(raw.edges.iter().copied().chain(all_sides), records, "spilling edges", control);
        let graph = SpilledGraph::from_edges(raw.vertices, edges, bytes, control)?;
        Ok(Self { graph, twists: Bits::default(), drawing: Drawing::Unknown, faces: None, guessed: false })
    }

    pub(crate) fn rows(&self) -> impl Rows {
        StoredRows { offsets: &self.graph.offsets, heads: &self.graph.heads, twists: &self.twists }
    }
}

/// Checks the disk for buckets with an item of `item_bytes` for each of `darts`, and for the rows that they become.
fn afford_rows(raw: &RawGraph, darts: usize, item_bytes: usize, control: &Control) -> Result<()> {
    let bytes = 8 * u64::from(raw.vertices) + (darts * (item_bytes + 8)) as u64;
    afford_scratch(&format!("packing {} vertices", raw.vertices), bytes, control)
}

fn reported<T>(
    items: impl Iterator<Item = T>,
    total: usize,
    stage: &str,
    control: &Control,
) -> impl Iterator<Item = T> {
    items.enumerate().map(move |(done, item)| {
        if done % ITEMS_BETWEEN_REPORTS == 0 || done + 1 == total {
            control.progress(stage, done as u64 + 1, total as u64);
        }
        item
    })
}

struct Mesh<'a> {
    raw: &'a RawGraph,
    bytes: u64,
    control: &'a Control,
}

impl Mesh<'_> {
    /// Visits each polygon without its loops, and returns how many there are.
    fn each_polygon(&self, mut visit: impl FnMut(&[u32]) -> Result<()>) -> Result<u64> {
        let faces = &self.raw.faces;
        let mut spare = Vec::new();
        let mut polygons = 0;
        for face in reported(faces.iter(), faces.ends.len(), "spilling faces", self.control) {
            let polygon = without_loops(face, &mut spare);
            if polygon.len() > 2 {
                visit(polygon)?;
                polygons += 1;
            }
        }
        Ok(polygons)
    }

    /// Whether `graph` has the edge records too, and the polygons that are just an edge.
    fn has_loose_edges(&self, graph: &SpilledGraph) -> Result<bool> {
        let mut spare = Vec::new();
        let thin = self.raw.faces.iter().filter_map(|face| <[u32; 2]>::try_from(without_loops(face, &mut spare)).ok());
        let mut loose = self.raw.edges.iter().copied().chain(thin).peekable();
        Ok(loose.peek().is_none()
            || graph.contains(&SpilledGraph::from_edges(self.raw.vertices, loose, self.bytes, self.control)?))
    }

    /// `None` unless the mesh is consistently wound, with one fan at each vertex.
    fn wound(&self) -> Result<Option<SpilledEmbedding>> {
        afford_rows(self.raw, self.raw.faces.corners.len(), 2 * size_of::<u32>(), self.control)?;
        let mut wedges = Buckets::new(self.raw.vertices, self.bytes, self.control);
        let polygons = self.each_polygon(|face| wedges_of(face).try_for_each(|(v, wedge)| wedges.push(v, wedge)))?;
        let mut rows = RowSpool::new(self.bytes, self.control);
        let mut successors = Vec::new();
        let mut heads = Vec::new();
        let mut is_closed = true;
        let is_wound = wedges.drain_while("ordering fans", |_, fan| {
            check_fan(fan.len())?;
            // In memory, a vertex's wedges are filed from the last to the first.
            fan.reverse();
            heads.clear();
            heads.reserve_exact(fan.len() + 1);
            let is_one_fan = append_rotation(fan, &mut successors, &mut heads);
            is_closed &= heads.len() == fan.len();
            rows.push(&heads).map(|()| is_one_fan)
        })?;
        if !is_wound {
            return Ok(None);
        }
        let faces = is_closed.then_some(polygons);
        let graph = rows.finish()?;
        Ok(Some(SpilledEmbedding { graph, twists: Bits::default(), drawing: Drawing::Mesh, faces, guessed: false }))
    }

    /// `None` unless the mesh is a manifold, apart from vertices where open fans meet.
    fn any(&self) -> Result<Option<SpilledEmbedding>> {
        let Self { raw, control, .. } = *self;
        afford_rows(raw, raw.faces.corners.len(), size_of::<Corner>() + size_of::<u32>(), control)?;
        let mut corners = Buckets::new(raw.vertices, self.bytes / 2, control);
        let mut first_side = 0;
        let polygons = self.each_polygon(|face| {
            let last_side = first_side + face.len() as u64 - 1;
            let mut previous_side = last_side;
            for (side, (v, wedge)) in (first_side..).zip(wedges_of(face)) {
                corners.push(v, Corner { wedge, sides: [side, std::mem::replace(&mut previous_side, side)] })?;
            }
            first_side = last_side + 1;
            Ok(())
        })?;
        let mut rows = RowSpool::new(self.bytes / 2, control);
        let mut fans = Fans::default();
        let mut most_open = 0;
        // The darts that have their edge's first polygon after them: by number, and as tails filed under their heads.
        let mut after = Bits::default();
        let mut tails_after = Buckets::new(raw.vertices, self.bytes / 2, control);
        let is_manifold = corners.drain_while("ordering fans", |v, corners| {
            check_fan(corners.len())?;
            if corners.len() as u64 * BYTES_PER_CORNER > LEAST_FAN_BYTES {
                control.memory.afford("a vertex of the mesh", corners.len() as u64 * BYTES_PER_CORNER)?;
            }
            if !fans.arrange(corners) {
                return Ok(false);
            }
            most_open = most_open.max(fans.open);
            for (place, &head) in fans.heads.iter().enumerate().filter(|&(place, _)| fans.first_is_after[place]) {
                after.set(rows.dart_count() + place);
                tails_after.push(head, v)?;
            }
            rows.push(&fans.heads).map(|()| true)
        })?;
        if !is_manifold {
            return Ok(None);
        }
        let graph = rows.finish()?;
        let mut twists = Bits::default();
        tails_after.drain("orienting", |v, tails| {
            tails.sort_unstable();
            for (dart, head) in graph.darts(v).zip(graph.neighbours(v)) {
                if after.get(dart) == tails.binary_search(head).is_ok() {
                    twists.set(dart);
                }
            }
            Ok(())
        })?;
        let faces = (most_open == 0).then_some(polygons);
        Ok(Some(SpilledEmbedding { graph, twists, drawing: Drawing::Mesh, faces, guessed: most_open > 1 }))
    }
}

/// A vertex's flags are numbered in 32 bits.
fn check_fan(corners: usize) -> Result<()> {
    if corners as u64 > MAX_EDGES {
        return Err(Error::limit(format!("a vertex is in {corners} polygons, but the limit is {MAX_EDGES}")));
    }
    Ok(())
}
