//! A mesh's polygons, end to end.

use crate::support::scratch::{Array, Buffer, Spool};
use crate::support::{Control, Result};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polygons {
    /// Where each polygon ends in `corners`, modulo 2^32.
    pub(crate) ends: Array<u32>,
    pub(crate) corners: Array<u32>,
}

impl Polygons {
    pub(crate) fn push(&mut self, corners: &[u32]) {
        self.corners.held().extend_from_slice(corners);
        self.ends.push(self.corners.len() as u32);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let corners = &self.corners[..];
        let mut start = 0;
        self.ends.iter().map(move |&end| {
            let polygon = &corners[start..][..end.wrapping_sub(start as u32) as usize];
            start += polygon.len();
            polygon
        })
    }

    /// Whether each has three corners or more, all different. Other programs take nothing else for a polygon.
    pub(crate) fn are_simple(&self, vertices: u32, control: &Control) -> Result<bool> {
        let is_met =
            &mut Buffer::<u8>::zeroed(vertices as usize, control.memory.at_most(vertices.into()), control)?[..];
        Ok(self.iter().all(|face| {
            let is_simple = face.iter().all(|&v| std::mem::replace(&mut is_met[v as usize], 1) == 0);
            face.iter().for_each(|&v| is_met[v as usize] = 0);
            is_simple && face.len() > 2
        }))
    }
}

/// [`Polygons`] as they come, which may be more than fit in memory.
#[derive(Default)]
pub(crate) struct PolygonSpool {
    ends: Spool<u32>,
    corners: Spool<u32>,
}

impl PolygonSpool {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn corner_count(&self) -> usize {
        self.corners.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, corners: &[u32]) {
        self.corners.extend_from_slice(corners);
        self.end_polygon();
    }

    /// For a polygon that may be too long to hold.
    #[inline]
    pub(crate) fn push_corner(&mut self, corner: u32) {
        self.corners.push(corner);
    }

    #[inline]
    pub(crate) fn end_polygon(&mut self) {
        self.ends.push(self.corners.len() as u32);
    }

    pub(crate) fn append(&mut self, other: &Self) {
        let before = self.corners.len() as u32;
        self.ends.extend(other.ends.iter().map(|end| before.wrapping_add(*end)));
        self.corners.extend(other.corners.iter().copied());
    }

    #[inline]
    pub(crate) fn make_room(&mut self, control: &Control) -> Result<()> {
        self.ends.make_room(control)?;
        self.corners.make_room(control)
    }

    pub(crate) fn finish(self, control: &Control) -> Result<Polygons> {
        Ok(Polygons { ends: self.ends.finish(control)?, corners: self.corners.finish(control)? })
    }
}

pub(crate) fn sides(face: &[u32]) -> impl Iterator<Item = [u32; 2]> + '_ {
    face.iter().zip(face.iter().skip(1).chain(face.first())).map(|(&u, &v)| [u, v])
}

pub(super) fn is_proper(face: &[u32]) -> bool {
    face.len() > 2 && face[0] != face[face.len() - 1] && face.windows(2).all(|side| side[0] != side[1])
}

/// A polygon without its loops. It is a bare edge if two corners are left, and nothing if none is.
#[inline]
pub(super) fn without_loops<'a>(face: &'a [u32], spare: &'a mut Vec<u32>) -> &'a [u32] {
    if is_proper(face) {
        return face;
    }
    spare.clear();
    spare.extend(sides(face).filter(|[u, v]| u != v).map(|[u, _]| u));
    spare
}
