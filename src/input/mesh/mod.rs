//! Polygon meshes.

mod obj;
mod off;
mod oogl;
mod ply;
mod ply_header;
mod stl;

pub(super) use obj::read_obj;
pub(super) use off::read_off;
pub(super) use oogl::{off_keyword, off_wrapper};
pub(super) use ply::read_ply;
pub(super) use stl::{is_binary_stl, read_binary_stl, read_text_stl};

use super::limits;
use crate::graph::{Ids, Polygons, RawGraph};
use crate::support::Result;

/// A mesh, or a segment of one, as it is read.
#[derive(Default)]
struct Mesh {
    vertices: u64,
    /// Present if they are to be kept.
    coordinates: Option<Vec<[f64; 3]>>,
    faces: Polygons,
    edges: Vec<[u32; 2]>,
}

impl Mesh {
    fn new(keep_coordinates: bool) -> Self {
        Self { coordinates: keep_coordinates.then(Vec::new), ..Self::default() }
    }

    fn keeps_coordinates(&self) -> bool {
        self.coordinates.is_some()
    }

    fn ends(&self) -> usize {
        self.faces.corners.len() + 2 * self.edges.len()
    }

    fn add_vertex(&mut self, point: [f64; 3]) {
        self.vertices += 1;
        if let Some(coordinates) = &mut self.coordinates {
            coordinates.push(point);
        }
    }

    /// Two corners make an edge, and fewer make nothing.
    fn add_polygon(&mut self, corners: &[u32]) {
        match *corners {
            [] | [_] => {}
            [u, v] => self.edges.push([u, v]),
            _ => self.faces.push(corners),
        }
    }

    fn append(&mut self, parsed: Self) {
        self.vertices += parsed.vertices;
        if let (Some(all), Some(more)) = (&mut self.coordinates, parsed.coordinates) {
            all.extend(more);
        }
        let before = self.faces.corners.len() as u32;
        self.faces.ends.extend(parsed.faces.ends.iter().map(|end| before.wrapping_add(*end)));
        self.faces.corners.extend(parsed.faces.corners);
        self.edges.extend(parsed.edges);
    }

    fn finish(self, first_id: u32) -> Result<RawGraph> {
        limits::edge_count((self.faces.corners.len() / 2 + self.edges.len()) as u64)?;
        let Self { coordinates, faces, edges, .. } = self;
        let vertices = limits::vertex_count(self.vertices)?;
        Ok(RawGraph { vertices, ids: Ids::From(first_id), coordinates, faces, edges, ..RawGraph::default() })
    }
}
