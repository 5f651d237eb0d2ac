//! From a graph as it was given to a packed map in memory.

use super::Store;
use super::layout::{Section, Summary};
use super::records::Records;
use super::writer::Writer;
use crate::graph::{Drawing, Embedding, Ids, Layering, NONE, Polygons, RawGraph};
use crate::support::{Control, Result};

impl Store {
    /// Simplifies, embeds, layers and packs `raw`, freeing each of its parts as soon as it can.
    pub(crate) fn build(mut raw: RawGraph, control: &Control) -> Result<Self> {
        rotation_as_arcs(&mut raw);
        let given = Embedding::given(&raw, control)?;
        let was_mesh = !raw.faces.ends.is_empty();
        let record_loops = raw.edges.iter().filter(|[u, v]| u == v).count();
        let dropped_loops = (record_loops + polygon_loops(&raw.faces)) as u64;
        let proper_records = raw.edges.len() - record_loops;
        let arcs = if raw.arcs && raw.rotation.is_none() { proper_records } else { 0 };
        let may_repeat = proper_records > if was_mesh { 0 } else { given.map.graph.edge_count() };
        let needs_records = may_repeat || raw.edge_labels.is_some() || raw.edge_weights.is_some();
        raw.faces = Polygons::default();
        raw.rotation = None;
        if !needs_records {
            raw.edges = Vec::new();
        }

        let embedding = given.complete(control)?;
        let drawing = embedding.drawing;
        let faces = embedding.faces;
        let layering = layer(embedding, control)?;
        let records = needs_records.then(|| Records::new(&raw, &layering, control)).transpose()?;
        raw.edges = Vec::new();
        let map = &layering.map;
        let summary = Summary {
            vertices: raw.vertices,
            edges: map.graph.edge_count() as u32,
            components: layering.components,
            max_degree: map.graph.offsets.windows(2).map(|row| row[1] - row[0]).max().unwrap_or(0),
            drawing: drawing as u32,
            first_id: if let Ids::From(first) = raw.ids { first } else { 0 },
            euler_genus: match drawing {
                Drawing::Unknown | Drawing::Computed => 0,
                _ => map.euler_genus_given(faces.unwrap_or_else(|| map.face_count()), layering.components),
            },
            dropped_loops,
            dropped_repeats: records.as_ref().map_or(0, Records::repeats),
        };
        notify(&summary, arcs, records.as_ref().map_or(0, |records| records.disagreements), control);
        notify_drawing(drawing, was_mesh, control);

        let mut writer = Writer::new(map.graph.heads.len() * 9 / 4 + layering.original.len() * 9 + 1024, control);
        write_map(&mut writer, &layering)?;
        write_vertex_data(&mut writer, &raw, &layering.original)?;
        if let Some(records) = &records {
            write_edge_data(&mut writer, &mut raw, records)?;
        }
        Self::from_bytes(writer.finish(summary)?)
    }
}

/// Lets the loops and repeats among given rotations be counted like any others.
fn rotation_as_arcs(raw: &mut RawGraph) {
    if let Some(rows) = raw.rotation.as_ref().filter(|_| raw.edges.is_empty()) {
        for u in rows.vertices() {
            let loops = rows.neighbours(u).iter().filter(|&&v| v == u).count().div_ceil(2);
            raw.edges.extend(rows.neighbours(u).iter().filter(|&&v| v != u).map(|&v| [u, v]));
            raw.edges.extend(std::iter::repeat_n([u, u], loops));
        }
        raw.arcs = true;
    }
}

fn polygon_loops(faces: &Polygons) -> usize {
    let loops = |face: &[u32]| face.windows(2).filter(|side| side[0] == side[1]).count();
    faces.iter().filter(|face| face.len() > 1).map(|face| loops(face) + usize::from(face.first() == face.last())).sum()
}

fn layer(embedding: Embedding, control: &Control) -> Result<Layering> {
    let mut layering = Layering::new(&embedding.map, control)?;
    if let Some(original) = &embedding.original {
        layering.original.iter_mut().for_each(|v| *v = original[*v as usize]);
    }
    Ok(layering)
}

pub(super) fn notify(summary: &Summary, arcs: usize, disagreements: u64, control: &Control) {
    let counted = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut parts = Vec::new();
    if arcs > 0 {
        parts.push(format!("read {} as edges", counted(arcs as u64, "arc")));
    }
    if summary.dropped_loops + summary.dropped_repeats > 0 {
        let loops = counted(summary.dropped_loops, "loop");
        let repeats = counted(summary.dropped_repeats, "repeated edge");
        parts.push(format!("dropped {loops} and {repeats}"));
    }
    if disagreements > 0 {
        parts.push(format!("kept an edge's first label or weight over {}", counted(disagreements, "different one")));
    }
    if !parts.is_empty() {
        control.notice(&format!("{}; {} left", parts.join("; "), counted(summary.edges.into(), "edge")));
    }
}

fn notify_drawing(drawing: Drawing, was_mesh: bool, control: &Control) {
    let unbounded = "results are exact, but counting copies has no linear time bound";
    match (drawing, was_mesh) {
        (Drawing::Unknown, false) => {
            control.notice(&format!("the host is not planar and has no embedding: {unbounded}"))
        }
        (Drawing::Unknown, true) => {
            control.notice(&format!("the mesh is not a manifold and not planar, so it has no embedding: {unbounded}"));
        }
        (Drawing::Computed, true) => {
            control.notice("the mesh is not a manifold; using a planar embedding of its graph")
        }
        _ => {}
    }
}

fn write_map(writer: &mut Writer, layering: &Layering) -> Result<()> {
    let Layering { map, original, layer_starts: starts, .. } = layering;
    writer.numbers(Section::LayerSizes, starts.len() - 1, |layer| (starts[layer + 1] - starts[layer]).into())?;
    writer.rows(&map.graph)?;
    if !map.twists.is_empty() {
        writer.numbers(Section::Twists, map.graph.heads.len(), |dart| map.is_twisted(dart).into())?;
    }
    writer.numbers(Section::FileOrder, original.len(), |v| original[v].into())
}

fn write_vertex_data(writer: &mut Writer, raw: &RawGraph, original: &[u32]) -> Result<()> {
    let n = original.len();
    let place = |v: usize| original[v] as usize;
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

fn write_edge_data(writer: &mut Writer, raw: &mut RawGraph, records: &Records) -> Result<()> {
    let darts = records.first.len();
    let first = &records.first;
    if records.repeats() > 0 {
        writer.numbers(Section::Multiplicities, darts, |dart| records.multiplicities[dart].into())?;
    }
    if let Some(labels) = &mut raw.edge_labels {
        let blank = labels.texts.iter().position(String::is_empty).unwrap_or(labels.texts.len());
        if blank == labels.texts.len() && first.contains(&NONE) {
            labels.texts.push(String::new());
        }
        let label = |dart: usize| labels.of.get(first[dart] as usize).map_or(blank as u64, |&label| label.into());
        writer.numbers(Section::EdgeLabels, darts, label)?;
        writer.texts(Section::EdgeLabelTexts, labels.texts.len(), |label| &labels.texts[label])?;
    }
    if let Some(weights) = &raw.edge_weights {
        writer.numbers(Section::Weights, darts, |dart| weights.get(first[dart] as usize).unwrap_or(&1.0).to_bits())?;
    }
    Ok(())
}
