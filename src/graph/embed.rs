//! From a graph as it was given to a simple graph with the best drawing that can be had.

use std::borrow::Cow;

use super::polygons::{is_proper, sides, without_loops};
use super::wound_mesh::Surface;
use super::{Graph, MAX_EDGES, MAX_VERTICES, Map, Polygons, RawGraph, Size, any_mesh, planar, wound_mesh};
use crate::support::{Control, Error, Result};

/// Where a host's drawing comes from. Packed maps store the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drawing {
    /// There is none.
    Unknown = 0,
    /// The polygons of a mesh.
    Mesh = 1,
    /// The input's own rotations.
    Rotation = 2,
    /// The planarity test.
    Computed = 3,
}

/// A simple graph with the drawing that the input gives. It no longer needs the input, which can be freed.
pub(crate) struct Embedding {
    pub(crate) map: Map,
    pub(crate) drawing: Drawing,
    /// The number of faces, where it is known without tracing them.
    pub(crate) faces: Option<u64>,
    /// The input's number for each vertex of `map`, if they differ.
    pub(crate) original: Option<Vec<u32>>,
    /// The mesh left some rotations open, so a planar drawing may be better.
    guessed: bool,
}

impl Embedding {
    /// Takes the drawing from the input's faces or rotations, if they are those of a surface.
    pub(crate) fn given(raw: &RawGraph, control: &Control) -> Result<Self> {
        Self::given_if_it_fits(raw, control)?
    }

    /// As [`given`](Self::given). The inner error says that the graph is too large to embed in memory.
    pub(crate) fn given_if_it_fits(raw: &RawGraph, control: &Control) -> Result<Result<Self>> {
        let size = Size::of(raw);
        if let Err(refusal) = check_size(raw).and_then(|()| size.afford(control)) {
            return Ok(Err(refusal));
        }
        let new = |map, drawing| Self { map, drawing, faces: None, original: None, guessed: false };
        if !raw.faces.ends.is_empty() && raw.rotation.is_none() {
            let (faces, mut loose) = proper_faces(&raw.faces);
            loose.extend(raw.edges.iter().filter(|[u, v]| u != v));
            let mut surface = wound_mesh::surface(raw.vertices, &faces, control)?;
            let irregular = size.afford_irregular(control);
            if surface.is_none() && irregular.is_ok() {
                surface = any_mesh::surface(raw.vertices, &faces, control)?;
            }
            if let Some(Surface { map, closed, guessed }) = surface
                && has_edges(&map.graph, &loose)
            {
                let faces = closed.then_some(faces.ends.len() as u64);
                return Ok(Ok(Self { faces, guessed, ..new(map, Drawing::Mesh) }));
            }
            if let Err(refusal) = irregular {
                return Ok(Err(refusal));
            }
        }
        let graph = Graph::from_edges(raw.vertices, &all_edges(raw));
        Ok(Ok(match &raw.rotation {
            Some(rotation) if same_rows(rotation, &graph) => new(Map::oriented(rotation.clone()), Drawing::Rotation),
            _ => new(Map::unembedded(graph), Drawing::Unknown),
        }))
    }

    /// Looks for a planar drawing where the input gave none. This may renumber the vertices.
    pub(crate) fn complete(self, control: &Control) -> Result<Self> {
        if self.map.embedded && !(self.guessed && self.map.euler_genus() > 0) {
            return Ok(self);
        }
        Ok(match planar::embed_renumbered(&self.map.graph, control)? {
            Some((map, original)) => {
                Self { map, drawing: Drawing::Computed, faces: None, original: Some(original), guessed: false }
            }
            None => self,
        })
    }
}

impl Map {
    /// The simple graph of `raw`, in its own numbering, drawn as it says, or else in the plane, or else not at all.
    pub(crate) fn from_raw(raw: &RawGraph, control: &Control) -> Result<Self> {
        let embedding = Embedding::given(raw, control)?.complete(control)?;
        Ok(match embedding.original {
            Some(original) => embedding.map.renamed(&original),
            None => embedding.map,
        })
    }
}

fn check_size(raw: &RawGraph) -> Result<()> {
    let records = raw.edges.len() + raw.faces.corners.len() + raw.rotation.as_ref().map_or(0, |rows| rows.heads.len());
    if u64::from(raw.vertices) > MAX_VERTICES || records as u64 > MAX_EDGES {
        return Err(Error::limit(format!(
            "the graph has {} vertices and {records} edges or polygon sides, but this step takes at most \
             {MAX_VERTICES} and {MAX_EDGES}",
            raw.vertices
        )));
    }
    Ok(())
}

/// The polygons without their loops, and the edges of those that are then no polygons.
fn proper_faces(faces: &Polygons) -> (Cow<'_, Polygons>, Vec<[u32; 2]>) {
    if faces.iter().all(is_proper) {
        return (Cow::Borrowed(faces), Vec::new());
    }
    let mut proper = Polygons::default();
    let mut loose = Vec::new();
    let mut corners = Vec::new();
    for face in faces.iter() {
        match without_loops(face, &mut corners) {
            [] => {}
            &[u, v] => loose.push([u, v]),
            polygon => proper.push(polygon),
        }
    }
    (Cow::Owned(proper), loose)
}

fn all_edges(raw: &RawGraph) -> Cow<'_, [[u32; 2]]> {
    let mut edges = Cow::Borrowed(&raw.edges[..]);
    if !raw.faces.ends.is_empty() {
        edges.to_mut().extend(raw.faces.iter().flat_map(sides));
    }
    if let Some(rows) = &raw.rotation {
        edges.to_mut().extend(rows.vertices().flat_map(|u| rows.neighbours(u).iter().map(move |&v| [u, v])));
    }
    edges
}

fn has_edges(graph: &Graph, edges: &[[u32; 2]]) -> bool {
    if edges.is_empty() {
        return true;
    }
    let wanted = Graph::from_edges(graph.vertex_count(), edges);
    graph.vertices().all(|v| {
        let row = wanted.neighbours(v);
        graph.neighbours(v).iter().filter(|head| row.binary_search(head).is_ok()).count() == row.len()
    })
}

/// Whether each row of `rotation` is a permutation of the row of `sorted`.
fn same_rows(rotation: &Graph, sorted: &Graph) -> bool {
    let mut row = Vec::new();
    rotation.offsets == sorted.offsets
        && rotation.vertices().all(|v| {
            row.clear();
            row.extend_from_slice(rotation.neighbours(v));
            row.sort_unstable();
            row == sorted.neighbours(v)
        })
}
