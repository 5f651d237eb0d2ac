//! From a graph that does not fit in memory to a packed map in scratch.

use super::Store;
use super::given::{Dropped, write_vertex_data};
use super::layout::{Section, Summary};
use super::records_spilled::SpilledRecords;
use super::streams::{Degrees, Stream};
use super::writer::Writer;
use crate::graph::{
    Drawing, LayeredRows, MAX_EDGES, MAX_HOST_EDGES, MAX_VERTICES, Polygons, RawGraph, Rows, SpilledEmbedding,
    number_breadth_first,
};
use crate::support::scratch::{Array, afford_scratch};
use crate::support::{Control, Error, Result};

/// What is known of a host beside its rows.
struct Surface {
    drawing: Drawing,
    darts: u64,
    /// `None` if the faces must be traced.
    faces: Option<u64>,
}

impl Store {
    /// As [`build`](Self::build), within 12 bytes for each vertex. It looks for no planar drawing.
    pub(super) fn build_spilled(mut raw: RawGraph, control: &Control) -> Result<Self> {
        let embedding = SpilledEmbedding::given(&raw, control)?;
        let SpilledEmbedding { drawing, faces, guessed, .. } = embedding;
        let edges = embedding.graph.edge_count();
        let was_mesh = !raw.faces.ends.is_empty();
        let mut dropped = Dropped::of(&raw, edges);
        raw.faces = Polygons::default();
        let records = dropped.needs_records.then(|| SpilledRecords::new(&mut raw, &embedding.graph, control));
        let records = records.transpose()?.unwrap_or_default();
        raw.edges = Array::default();
        dropped.repeats = records.repeats;
        dropped.disagreements = records.disagreements;

        let surface = Surface { drawing, darts: 2 * edges as u64, faces };
        let layered = Layered::new(&embedding.rows(), &surface, &records, control)?;
        drop(embedding);
        let store = layered.into_store(&raw, &surface, &dropped, control)?;
        dropped.notify(store.edge_count(), control);
        notify_drawing(&store, was_mesh, guessed, control);
        Ok(store)
    }

    /// Packs a mesh whose `rows` need no memory. It has so many edges and faces, and `raw` has only its vertices' data.
    pub(crate) fn build_from_rows(
        rows: &impl Rows,
        [edges, faces]: [u64; 2],
        raw: &RawGraph,
        control: &Control,
    ) -> Result<Self> {
        let surface = Surface { drawing: Drawing::Mesh, darts: 2 * edges, faces: Some(faces) };
        let records = SpilledRecords::default();
        Layered::new(rows, &surface, &records, control)?.into_store(raw, &surface, &Dropped::default(), control)
    }
}

fn notify_drawing(store: &Store, was_mesh: bool, guessed: bool, control: &Control) {
    let unbounded = "results are exact, but counting copies has no linear time bound";
    match (store.euler_genus(), was_mesh) {
        (None, false) => control.notice(&format!(
            "the host is too large to embed within the memory, so it is packed with no embedding: {unbounded}"
        )),
        (None, true) => control.notice(&format!(
            "the mesh is not a manifold, and too large to look for another embedding within the memory: {unbounded}"
        )),
        (Some(1..), _) if guessed => control.notice(
            "fans of the mesh meet at some vertices in an order that it does not give, and it is too large to look \
             for a planar one within the memory, so its genus may be higher than it need be",
        ),
        _ => {}
    }
}

/// The sections that follow the order of the darts or the layers.
struct Sections<'a> {
    layers: Stream<'a, u64>,
    degrees: Degrees<'a>,
    heads: Stream<'a, u32>,
    twists: Option<Stream<'a, u64>>,
    is_twisted: bool,
    /// The edges' data, each with its values in the darts' former order.
    data: Vec<(Section, Stream<'a, u64>, &'a [u64])>,
    darts: u64,
    isolated: u64,
    row_start: u64,
}

impl LayeredRows for Sections<'_> {
    fn start_layer(&mut self, vertices: u32) -> Result<()> {
        self.layers.push(vertices.into())
    }

    #[inline(always)]
    fn add_dart(&mut self, head: u32, is_twisted: bool, source: usize) -> Result<()> {
        self.darts += 1;
        if let Some(twists) = &mut self.twists {
            twists.push(is_twisted.into())?;
            self.is_twisted |= is_twisted;
        }
        self.data.iter_mut().try_for_each(|(_, stream, values)| stream.push(values[source]))?;
        self.heads.push(head)
    }

    #[inline(always)]
    fn end_row(&mut self) -> Result<()> {
        self.isolated += u64::from(std::mem::replace(&mut self.row_start, self.darts) == self.darts);
        self.degrees.push(self.darts)
    }
}

/// A host after its breadth-first search.
struct Layered<'a> {
    sections: Sections<'a>,
    original: Array<u32>,
    components: u32,
}

impl<'a> Layered<'a> {
    fn new(rows: &impl Rows, surface: &Surface, records: &'a SpilledRecords, control: &'a Control) -> Result<Self> {
        if surface.darts / 2 + records.repeats > MAX_HOST_EDGES {
            return Err(Error::limit(format!("the host exceeds the limit of {MAX_HOST_EDGES} edges")));
        }
        // The rows are there twice while their sections are joined.
        let bytes = 6 * u64::from(rows.vertex_count()) + 4 * surface.darts;
        afford_scratch(&format!("packing {} vertices", rows.vertex_count()), bytes, control)?;
        let stream = |(section, values): &'a (Section, Array<u64>)| {
            Ok((*section, Stream::numbers(*section, control)?, &values[..]))
        };
        let mut sections = Sections {
            layers: Stream::numbers(Section::LayerSizes, control)?,
            degrees: Degrees::new(control)?,
            heads: Stream::heads(control)?,
            twists: rows.has_twists().then(|| Stream::numbers(Section::Twists, control)).transpose()?,
            is_twisted: false,
            data: records.columns.iter().map(stream).collect::<Result<_>>()?,
            darts: 0,
            isolated: 0,
            row_start: 0,
        };
        let (original, components) =
            number_breadth_first(rows, &mut sections, control.memory.limit() / 4 * 3, control)?;
        if sections.darts != surface.darts {
            return Err(Error::internal("the layers do not hold every dart"));
        }
        Ok(Self { sections, original, components })
    }

    /// The sections come in the order in which they are written in memory, so that equal maps have one checksum.
    fn into_store(self, raw: &RawGraph, surface: &Surface, dropped: &Dropped, control: &'a Control) -> Result<Store> {
        let Self { sections, original, components } = self;
        let edges = surface.darts / 2;
        let most_edges = MAX_EDGES.min(control.thresholds.version_1_edges);
        let is_version_2 = u64::from(raw.vertices) > MAX_VERTICES || edges + dropped.repeats > most_edges;
        let summary = Summary {
            components,
            max_degree: sections.degrees.greatest,
            ..dropped.summary(raw, edges, surface.drawing)
        };
        let mut writer = Writer::in_scratch(control)?;
        sections.layers.finish(&mut writer)?;
        sections.degrees.finish(is_version_2, &mut writer)?;
        sections.heads.finish(&mut writer)?;
        if let Some(twists) = sections.twists.filter(|_| sections.is_twisted) {
            twists.finish(&mut writer)?;
        }
        write_vertex_data(&mut writer, raw, &original)?;
        drop(original);
        for (section, stream, _) in sections.data {
            stream.finish(&mut writer)?;
            if let Some(labels) = raw.edge_labels.as_ref().filter(|_| section == Section::EdgeLabels) {
                writer.texts(Section::EdgeLabelTexts, labels.texts.len(), |label| &labels.texts[label])?;
            }
        }
        let mut store = Store::new(writer.finish(summary)?, None)?;
        if store.is_embedded() {
            let bytes = control.memory.sorting_bytes(raw.vertices);
            let faces = surface.faces.map_or_else(|| store.face_count(bytes, control), Ok)?;
            store.blocks.directory.summary.euler_genus = store.euler_genus_given(faces + sections.isolated);
        }
        Ok(store)
    }
}
