//! What both routes of packing take from the graph as it was given: its vertices' data, and what to tell of it.

use super::layout::{Section, Summary};
use super::writer::Writer;
use crate::graph::{Drawing, Ids, Polygons, RawGraph};
use crate::support::{Control, Result};

pub(super) const UNBOUNDED: &str = "results are exact, but counting copies has no linear time bound";

/// What simplifying a graph takes away.
#[derive(Default)]
pub(super) struct Dropped {
    pub(super) loops: u64,
    /// The records that are arcs.
    arcs: u64,
    /// Whether the records must be matched with the darts, which also finds the next two figures.
    pub(super) needs_records: bool,
    pub(super) repeats: u64,
    /// The repeats whose label or weight differs from the first record's.
    pub(super) disagreements: u64,
}

impl Dropped {
    /// `edges` are left of `raw`.
    pub(super) fn of(raw: &RawGraph, edges: usize) -> Self {
        let record_loops = raw.edges.iter().filter(|[u, v]| u == v).count();
        let proper_records = raw.edges.len() - record_loops;
        let may_repeat = proper_records > if raw.faces.ends.is_empty() { edges } else { 0 };
        Self {
            loops: (record_loops + polygon_loops(&raw.faces)) as u64,
            arcs: if raw.arcs && raw.rotation.is_none() { proper_records as u64 } else { 0 },
            needs_records: may_repeat || raw.edge_labels.is_some() || raw.edge_weights.is_some(),
            ..Self::default()
        }
    }

    /// All but what the layering and the faces tell.
    pub(super) fn summary(&self, raw: &RawGraph, edges: u64, drawing: Drawing) -> Summary {
        Summary {
            vertices: raw.vertices,
            edges: edges as u32,
            drawing: drawing as u32,
            first_id: if let Ids::From(first) = raw.ids { first } else { 0 },
            dropped_loops: self.loops,
            dropped_repeats: self.repeats,
            ..Summary::default()
        }
    }

    pub(super) fn notify(&self, edges: u64, control: &Control) {
        let counted = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let mut parts = Vec::new();
        if self.arcs > 0 {
            parts.push(format!("read {} as edges", counted(self.arcs, "arc")));
        }
        if self.loops + self.repeats > 0 {
            parts.push(format!(
                "dropped {} and {}",
                counted(self.loops, "loop"),
                counted(self.repeats, "repeated edge")
            ));
        }
        if self.disagreements > 0 {
            let others = counted(self.disagreements, "different one");
            parts.push(format!("kept an edge's first label or weight over {others}"));
        }
        if !parts.is_empty() {
            control.notice(&format!("{}; {} left", parts.join("; "), counted(edges, "edge")));
        }
    }
}

pub(super) fn notify_drawing(drawing: Drawing, was_mesh: bool, control: &Control) {
    match (drawing, was_mesh) {
        (Drawing::Unknown, false) => {
            control.notice(&format!("the host is not planar and has no embedding: {UNBOUNDED}"))
        }
        (Drawing::Unknown, true) => {
            control.notice(&format!("the mesh is not a manifold and not planar, so it has no embedding: {UNBOUNDED}"));
        }
        (Drawing::Computed, true) => {
            control.notice("the mesh is not a manifold; using a planar embedding of its graph")
        }
        _ => {}
    }
}

fn polygon_loops(faces: &Polygons) -> usize {
    let loops = |face: &[u32]| face.windows(2).filter(|side| side[0] == side[1]).count();
    faces.iter().filter(|face| face.len() > 1).map(|face| loops(face) + usize::from(face.first() == face.last())).sum()
}

/// `original` has the place in `raw` of each vertex.
pub(super) fn write_vertex_data(writer: &mut Writer, raw: &RawGraph, original: &[u32]) -> Result<()> {
    let n = original.len();
    let place = |v: usize| original[v] as usize;
    writer.numbers(Section::FileOrder, n, |v| original[v].into())?;
    match &raw.ids {
        Ids::From(_) => {}
        Ids::Numbers(numbers) => writer.numbers(Section::IdNumbers, n, |v| numbers[place(v)])?,
        Ids::Names(names) => writer.texts(Section::IdNames, n, |v| names.get(original[v]))?,
    }
    if let Some(labels) = &raw.vertex_labels {
        writer.numbers(Section::VertexLabels, n, |v| labels.of[place(v)].into())?;
        writer.texts(Section::VertexLabelTexts, labels.texts.len(), |label| &labels.texts[label])?;
    }
    if let Some(points) = &raw.coordinates {
        writer.numbers(Section::Coordinates, 3 * n, |index| points[place(index / 3)][index % 3].to_bits())?;
    }
    Ok(())
}
