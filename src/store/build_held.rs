//! From a graph that fits in memory to a packed map in memory.

use super::Store;
use super::given::{Dropped, write_vertex_data};
use super::layout::{Section, Summary};
use super::records::{Records, blank_label};
use super::writer::Writer;
use crate::graph::{Drawing, Embedding, Layering, NONE, Polygons, RawGraph};
use crate::support::scratch::Array;
use crate::support::{Control, Result};

impl Store {
    /// Frees each part of `raw` as soon as it can.
    pub(super) fn build_in_memory(mut raw: RawGraph, given: Embedding, control: &Control) -> Result<Self> {
        let was_mesh = !raw.faces.ends.is_empty();
        let edges = given.map.graph.edge_count();
        let mut dropped = Dropped::of(&raw, edges);
        raw.faces = Polygons::default();
        raw.rotation = None;
        if !dropped.needs_records {
            raw.edges = Array::default();
        }

        let embedding = given.complete(control)?;
        let drawing = embedding.drawing;
        let faces = embedding.faces;
        let layering = layer(embedding, control)?;
        let records = dropped.needs_records.then(|| Records::new(&raw, &layering, control)).transpose()?;
        raw.edges = Array::default();
        if let Some(records) = &records {
            dropped.repeats = records.repeats();
            dropped.disagreements = records.disagreements;
        }
        let map = &layering.map;
        let summary = Summary {
            components: layering.components,
            max_degree: map.graph.offsets.windows(2).map(|row| row[1] - row[0]).max().unwrap_or(0),
            euler_genus: match drawing {
                Drawing::Unknown | Drawing::Computed => 0,
                _ => map.euler_genus_given(faces.unwrap_or_else(|| map.face_count()), layering.components),
            },
            ..dropped.summary(&raw, edges as u64, drawing)
        };
        dropped.notify(edges as u64, control);
        notify_drawing(drawing, was_mesh, control);

        let mut writer = Writer::in_memory(map.graph.heads.len() * 9 / 4 + layering.original.len() * 9 + 1024, control);
        write_map(&mut writer, &layering)?;
        write_vertex_data(&mut writer, &raw, &layering.original)?;
        if let Some(records) = &records {
            write_edge_data(&mut writer, &mut raw, records)?;
        }
        Self::new(writer.finish(summary)?, None)
    }
}

fn layer(embedding: Embedding, control: &Control) -> Result<Layering> {
    let mut layering = Layering::new(&embedding.map, control)?;
    if let Some(original) = &embedding.original {
        layering.original.iter_mut().for_each(|v| *v = original[*v as usize]);
    }
    Ok(layering)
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
    let Layering { map, layer_starts: starts, .. } = layering;
    writer.numbers(Section::LayerSizes, starts.len() - 1, |layer| (starts[layer + 1] - starts[layer]).into())?;
    writer.rows(&map.graph)?;
    if !map.twists.is_empty() {
        writer.numbers(Section::Twists, map.graph.heads.len(), |dart| map.is_twisted(dart).into())?;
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
        let blank = blank_label(labels);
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
