//! Tracing faces along the sides of edges and round corners, which works on non-orientable surfaces too.

use super::{Map, Polygons};
use crate::support::bits::Bits;

/// One side of a dart: the side facing the next dart in its rotation, or the side facing the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flag {
    pub(crate) dart: u32,
    pub(crate) after: bool,
}

impl Flag {
    /// The other side of the same dart.
    pub(crate) fn opposite(self) -> Self {
        Self { after: !self.after, ..self }
    }
}

/// A corner of a face, named by the dart that it comes after in its vertex's rotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Corner {
    pub(crate) vertex: u32,
    pub(crate) dart: u32,
}

/// A whole map with its twin darts.
pub(crate) struct Flags<'a> {
    map: &'a Map,
    twins: Vec<u32>,
}

impl<'a> Flags<'a> {
    pub(crate) fn new(map: &'a Map) -> Self {
        Self { map, twins: map.twins() }
    }

    #[inline]
    pub(crate) fn twin(&self, dart: u32) -> u32 {
        self.twins[dart as usize]
    }

    /// The same side of the same edge, at its other end.
    #[inline]
    pub(crate) fn along(&self, flag: Flag) -> Flag {
        Flag { dart: self.twin(flag.dart), after: flag.after == self.map.is_twisted(flag.dart as usize) }
    }

    /// The corner that `flag` at `vertex` faces, and the flag on the corner's other side.
    #[inline]
    pub(crate) fn around(&self, vertex: u32, flag: Flag) -> (Corner, Flag) {
        let row = self.map.graph.darts(vertex);
        let (first, last) = (row.start as u32, row.end as u32 - 1);
        if flag.after {
            let dart = if flag.dart == last { first } else { flag.dart + 1 };
            (Corner { vertex, dart: flag.dart }, Flag { dart, after: false })
        } else {
            let dart = if flag.dart == first { last } else { flag.dart - 1 };
            (Corner { vertex, dart }, Flag { dart, after: true })
        }
    }

    /// Visits each corner of one face in order, ending with the corner after `dart`.
    #[inline]
    pub(crate) fn walk_face(&self, dart: u32, mut visit: impl FnMut(Corner)) {
        let start = Flag { dart, after: true };
        let mut flag = start;
        loop {
            let (corner, next) = self.around(self.map.graph.heads[flag.dart as usize], self.along(flag));
            visit(corner);
            flag = next;
            if flag == start {
                return;
            }
        }
    }

    /// Visits each face once, as the vertices at its corners.
    pub(crate) fn trace_faces(&self, mut visit: impl FnMut(&[u32])) {
        let mut traced = Bits::default();
        let mut walk = Vec::new();
        for dart in 0..self.twins.len() {
            if !traced.get(dart) {
                walk.clear();
                self.walk_face(dart as u32, |corner| {
                    traced.set(corner.dart as usize);
                    walk.push(corner.vertex);
                });
                walk.rotate_right(1);
                visit(&walk);
            }
        }
    }
}

impl Map {
    /// The closed walk round each face. An isolated vertex has none.
    pub(crate) fn faces(&self) -> Polygons {
        let mut faces = Polygons::default();
        Flags::new(self).trace_faces(|walk| faces.push(walk));
        faces
    }

    /// Twice the handles plus the crosscaps, summed over the components.
    pub(crate) fn euler_genus(&self) -> u64 {
        self.euler_genus_given(self.face_count(), self.component_count())
    }

    pub(crate) fn face_count(&self) -> u64 {
        let mut faces = 0;
        Flags::new(self).trace_faces(|_| faces += 1);
        faces
    }
}
