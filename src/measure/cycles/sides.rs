//! The faces on the two sides of each edge.

use crate::graph::{Flags, Map, NONE};

pub(in crate::measure) struct Sides {
    /// For each dart, the face at the corner after it in its row, and the face at the corner before it.
    faces: Vec<[u32; 2]>,
    lengths: Vec<u32>,
}

impl Sides {
    pub(in crate::measure) fn new(map: &Map) -> Self {
        let flags = Flags::new(map);
        let mut faces = vec![[NONE; 2]; map.graph.heads.len()];
        let mut lengths = Vec::new();
        for dart in 0..faces.len() {
            if faces[dart][0] == NONE {
                let face = lengths.len() as u32;
                let mut length = 0;
                flags.walk_face(dart as u32, |corner| {
                    faces[corner.dart as usize][0] = face;
                    length += 1;
                });
                lengths.push(length);
            }
        }
        for v in map.graph.vertices() {
            let row = map.graph.darts(v);
            for dart in row.clone() {
                faces[dart][1] = faces[if dart == row.start { row.end - 1 } else { dart - 1 }][0];
            }
        }
        Self { faces, lengths }
    }

    #[inline]
    pub(super) fn of(&self, dart: usize) -> [u32; 2] {
        self.faces[dart]
    }

    pub(super) fn face_count(&self) -> usize {
        self.lengths.len()
    }

    #[inline]
    pub(super) fn length(&self, face: u32) -> usize {
        self.lengths[face as usize] as usize
    }

    /// Whether a cycle, given as one dart for each of its `length` edges, is the whole boundary of a face.
    pub(super) fn is_boundary(&self, length: usize, mut darts: impl Iterator<Item = usize> + Clone) -> bool {
        let Some(first) = darts.next() else { return false };
        let borders_all = |face: u32| darts.clone().all(|dart| self.of(dart).contains(&face));
        self.of(first).into_iter().any(|face| self.length(face) == length && borders_all(face))
    }
}
