//! The way back from a packed map to a graph that the writers take. What does not fit in memory goes to scratch.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Store;
use super::layout::Section;
use crate::graph::{Drawing, Ids, Labels, MAX_EDGES, MAX_VERTICES, Map, Names, PolygonSpool, Polygons, RawGraph};
use crate::support::scratch::{Array, Buckets, Spool};
use crate::support::{Control, Error, Result};

/// An edge, filed under its end that comes first in the input.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct EdgeWithData {
    head: u32,
    times: u32,
    label: u64,
    weight: f64,
}

impl Store {
    /// The host in the input's vertex order, with its ids and data.
    ///
    /// A mesh comes back as faces, with its holes capped. Any other host comes back as edges, with its repeats, or, if
    /// it is drawn, its edges carry no data and it fits in memory, as rotations. With `wants_faces`, rotations that
    /// do not fit come as faces, if those are polygons.
    pub(crate) fn to_raw_for(&self, wants_faces: bool, control: &Control) -> Result<RawGraph> {
        if self.is_mapped() {
            self.verify(control)?;
        }
        let export = Export::new(self, control)?;
        let mut raw = export.vertices()?;
        if self.drawing() == Drawing::Mesh {
            raw.faces = export.faces()?;
        }
        if [Section::EdgeLabels, Section::Weights, Section::Multiplicities].into_iter().any(|data| self.has(data)) {
            return export.with_edge_data(raw);
        }
        match self.drawing() {
            Drawing::Mesh => return Ok(raw),
            Drawing::Unknown => {}
            _ if self.rotations_fit(control) => {
                return Ok(RawGraph { rotation: Some(self.whole()?.renamed(&export.places).graph), ..raw });
            }
            _ if wants_faces => {
                let faces = export.faces()?;
                if faces.are_simple(raw.vertices, control)? {
                    return Ok(RawGraph { faces, ..raw });
                }
            }
            _ => {}
        }
        Ok(RawGraph { edges: export.bare_edges()?, ..raw })
    }

    #[cfg(any(test, fuzzing))]
    pub(crate) fn to_raw(&self, control: &Control) -> Result<RawGraph> {
        self.to_raw_for(false, control)
    }

    /// The rows in both orders of the vertices, and what a writer makes of them.
    fn rotations_fit(&self, control: &Control) -> bool {
        let vertices = u64::from(self.vertex_count());
        vertices <= MAX_VERTICES
            && self.edge_count() <= MAX_EDGES
            && control.memory.fits(32 * (vertices + self.edge_count()))
    }
}

struct Export<'a> {
    store: &'a Store,
    /// Each vertex's place in the input.
    places: Array<u32>,
    /// What a sort may hold.
    bytes: u64,
    control: &'a Control,
}

/// A section that the store was seen to have.
fn present<T>(values: Result<Option<T>>) -> Result<T> {
    values?.ok_or_else(|| Error::internal("a section of the packed map has gone"))
}

impl<'a> Export<'a> {
    fn new(store: &'a Store, control: &'a Control) -> Result<Self> {
        let mut places = Spool::default();
        for range in store.ranges() {
            places.extend(store.read_file_order(range)?);
            places.make_room(control)?;
        }
        Ok(Self { store, places: places.finish(control)?, bytes: control.memory.limit() / 4, control })
    }

    /// One value for each vertex, which `read` gives in the store's order, in the input's.
    fn in_input_order<T: Pod>(&self, read: impl Fn(Range<u32>) -> Result<Vec<T>>) -> Result<Array<T>> {
        let mut buckets = Buckets::new(self.store.vertex_count(), self.bytes, self.control);
        for range in self.store.ranges() {
            let places = &self.places[range.start as usize..];
            read(range)?.into_iter().zip(places).try_for_each(|(value, &place)| buckets.push(place, value))?;
        }
        let mut ordered = Spool::default();
        buckets.drain("unpacking vertices", |_, values| {
            ordered.extend_from_slice(values);
            ordered.make_room(self.control)
        })?;
        ordered.finish(self.control)
    }

    fn vertices(&self) -> Result<RawGraph> {
        let store = self.store;
        let mut raw = RawGraph { vertices: store.vertex_count(), ids: self.ids()?, ..RawGraph::default() };
        if store.has_coordinates() {
            raw.coordinates = Some(self.in_input_order(|range| present(store.read_coordinates(range)))?);
        }
        if store.has_vertex_labels() {
            let of = self.in_input_order(|range| present(store.read_vertex_labels(range)))?;
            raw.vertex_labels = Some(Labels { texts: store.vertex_label_texts()?, of });
        }
        Ok(raw)
    }

    fn ids(&self) -> Result<Ids> {
        let store = self.store;
        if store.has(Section::IdNames) {
            let stored = store.read_all_ids(self.control)?;
            let mut names = Names::default();
            for &v in &self.in_input_order(|range| Ok(range.collect()))? {
                names.push(stored.text(v, &mut itoa::Buffer::new()));
                names.make_room(self.control)?;
            }
            return Ok(Ids::Names(names));
        }
        if !store.has(Section::IdNumbers) {
            return Ok(Ids::From(store.summary().first_id));
        }
        self.in_input_order(|range| store.read_id_numbers(range)).map(Ids::Numbers)
    }

    fn faces(&self) -> Result<Polygons> {
        let mut faces = PolygonSpool::default();
        self.store.trace_faces(self.bytes, self.control, |v, is_last| {
            faces.push_corner(self.places[v as usize]);
            if is_last {
                faces.end_polygon();
            }
            faces.make_room(self.control)
        })?;
        faces.finish(self.control)
    }

    /// Visits the edges by their first ends, in the order of each row. `data` reads a range's darts, and gives the item
    /// for one of them from its place among those and its head.
    fn each_edge<T: Pod, Item: Fn(usize, u32) -> T>(
        &self,
        data: impl Fn(Range<u32>) -> Result<Item>,
        mut visit: impl FnMut(u32, T) -> Result<()>,
    ) -> Result<()> {
        let mut buckets = Buckets::new(self.store.vertex_count(), self.bytes, self.control);
        let mut rows = Map::default();
        for range in self.store.ranges() {
            self.control.check()?;
            self.store.read_rows(range.clone(), &mut rows)?;
            let item = data(range.clone())?;
            for (row, &tail) in rows.graph.vertices().zip(&self.places[range.start as usize..]) {
                let heads = rows.graph.darts(row).map(|dart| (dart, self.places[rows.graph.heads[dart] as usize]));
                heads
                    .filter(|&(_, head)| tail < head)
                    .try_for_each(|(dart, head)| buckets.push(tail, item(dart, head)))?;
            }
            self.control.progress("unpacking edges", range.end.into(), self.store.vertex_count().into());
        }
        buckets.drain("sorting edges", |tail, items| items.iter().try_for_each(|&item| visit(tail, item)))
    }

    fn bare_edges(&self) -> Result<Array<[u32; 2]>> {
        let mut edges = Spool::default();
        let add = |tail, head| {
            edges.push([tail, head]);
            edges.make_room(self.control)
        };
        self.each_edge(|_| Ok(|_, head| head), add)?;
        edges.finish(self.control)
    }

    fn with_edge_data(&self, mut raw: RawGraph) -> Result<RawGraph> {
        let Self { store, control, .. } = *self;
        let data = |range: Range<u32>| {
            let times = store.read_multiplicities(range.clone())?;
            let labels = store.read_edge_labels(range.clone())?;
            let weights = store.read_weights(range)?;
            Ok(move |dart: usize, head| EdgeWithData {
                head,
                times: times.as_ref().map_or(1, |times| times[dart]),
                label: labels.as_ref().map_or(0, |labels| labels[dart].into()),
                weight: weights.as_ref().map_or(1.0, |weights| weights[dart]),
            })
        };
        let mut edges = Spool::default();
        let mut labels = Spool::default();
        let mut weights = Spool::default();
        self.each_edge(data, |tail, edge| {
            for _ in 0..edge.times {
                edges.push([tail, edge.head]);
                labels.extend(store.has_edge_labels().then_some(edge.label as u32));
                weights.extend(store.has_weights().then_some(edge.weight));
                edges.make_room(control).and(labels.make_room(control)).and(weights.make_room(control))?;
            }
            Ok(())
        })?;
        raw.edges = edges.finish(control)?;
        raw.edge_weights = store.has_weights().then(|| weights.finish(control)).transpose()?;
        if store.has_edge_labels() {
            raw.edge_labels = Some(Labels { texts: store.edge_label_texts()?, of: labels.finish(control)? });
        }
        Ok(raw)
    }
}
