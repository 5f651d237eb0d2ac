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
use crate::graph::{Ids, PolygonSpool, RawGraph};
use crate::support::scratch::Spool;
use crate::support::{Control, Result};

/// Few in tests, so that small files spill.
const RECORDS_IN_BATCH: u64 = if cfg!(test) { 4 } else { 1 << 12 };

/// A mesh, or a segment of one, as it is read.
#[derive(Default)]
struct Mesh {
    vertices: u64,
    /// Present if they are to be kept.
    coordinates: Option<Spool<[f64; 3]>>,
    faces: PolygonSpool,
    edges: Spool<[u32; 2]>,
}

impl Mesh {
    fn new(keep_coordinates: bool) -> Self {
        Self { coordinates: keep_coordinates.then(Spool::default), ..Self::default() }
    }

    fn keeps_coordinates(&self) -> bool {
        self.coordinates.is_some()
    }

    #[inline]
    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.coordinates.iter_mut().try_for_each(|points| points.make_room(control))?;
        self.faces.make_room(control)?;
        self.edges.make_room(control)
    }

    /// As [`make_room`](Self::make_room), for a reader that has no batches, after its record of this number.
    #[inline]
    fn make_room_at(&mut self, record: u64, control: &Control) -> Result<()> {
        if record.is_multiple_of(RECORDS_IN_BATCH) { self.make_room(control) } else { Ok(()) }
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
            all.extend(more.iter().copied());
        }
        self.faces.append(&parsed.faces);
        self.edges.extend(parsed.edges.iter().copied());
    }

    fn finish(self, first_id: u32, control: &Control) -> Result<RawGraph> {
        limits::spilled_edge_count((self.faces.corner_count() / 2 + self.edges.len()) as u64)?;
        Ok(RawGraph {
            vertices: limits::vertex_count(self.vertices)?,
            ids: Ids::From(first_id),
            coordinates: self.coordinates.map(|points| points.finish(control)).transpose()?,
            faces: self.faces.finish(control)?,
            edges: self.edges.finish(control)?,
            ..RawGraph::default()
        })
    }
}
