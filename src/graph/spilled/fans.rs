//! The rotation at one vertex of any manifold mesh, from that vertex's corners alone.
//!
//! Flags are as in `any_mesh`, but numbered within the vertex. No polygon is turned over, so an edge is twisted wherever
//! its ends have chosen opposite directions; layering then turns the rotations over.

use bytemuck::{Pod, Zeroable};

use crate::graph::NONE;
use crate::graph::wound_mesh::Wedge;

/// What [`Fans`] holds for each corner.
pub(super) const BYTES_PER_CORNER: u64 = 64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Corner {
    pub(super) wedge: Wedge,
    /// The mesh's numbers for the polygon's sides to the next corner and to the one before.
    pub(super) sides: [u64; 2],
}

/// One vertex's rotation, and the work space for the next.
#[derive(Default)]
pub(super) struct Fans {
    pub(super) heads: Vec<u32>,
    /// For each dart, whether the first of its edge's one or two polygons lies after it. The two ends of an edge see
    /// that polygon on opposite sides unless the edge is twisted.
    pub(super) first_is_after: Vec<bool>,
    /// How many of the fans end at a hole.
    pub(super) open: usize,
    by_edge: Vec<u32>,
    mates: Vec<u32>,
    is_done: Vec<bool>,
}

fn head(corners: &[Corner], flag: u32) -> u32 {
    let Wedge { next, previous } = corners[flag as usize / 2].wedge;
    if flag.is_multiple_of(2) { next } else { previous }
}

fn side(corners: &[Corner], flag: u32) -> u64 {
    corners[flag as usize / 2].sides[flag as usize % 2]
}

impl Fans {
    /// False if three polygons share an edge, or if a closed fan meets another fan.
    pub(super) fn arrange(&mut self, corners: &[Corner]) -> bool {
        if !self.pair_flags(corners) {
            return false;
        }
        self.heads.clear();
        self.first_is_after.clear();
        self.is_done.clear();
        self.is_done.resize(corners.len(), false);
        let flags = 0..2 * corners.len() as u32;
        // Fans that meet only at this vertex must turn the same way, so prefer the end that the winding starts from.
        let by_winding = flags.clone().step_by(2).chain(flags.clone().skip(1).step_by(2));
        self.open = by_winding.filter(|&flag| self.mates[flag as usize] == NONE && self.unroll(corners, flag)).count();
        let closed = flags.step_by(2).filter(|&flag| self.unroll(corners, flag)).count();
        closed == 0 || self.open + closed == 1
    }

    fn pair_flags(&mut self, corners: &[Corner]) -> bool {
        self.by_edge.clear();
        self.by_edge.extend(0..2 * corners.len() as u32);
        self.by_edge.sort_unstable_by_key(|&flag| head(corners, flag));
        self.mates.clear();
        self.mates.resize(self.by_edge.len(), NONE);
        for on_edge in self.by_edge.chunk_by(|&a, &b| head(corners, a) == head(corners, b)) {
            match *on_edge {
                [_] => {}
                [a, b] => (self.mates[a as usize], self.mates[b as usize]) = (b, a),
                _ => return false,
            }
        }
        true
    }

    /// Appends the fan that starts at `flag`, unless that is done already.
    fn unroll(&mut self, corners: &[Corner], mut flag: u32) -> bool {
        let is_fresh = !self.is_done[flag as usize / 2];
        while !std::mem::replace(&mut self.is_done[flag as usize / 2], true) {
            let mate = self.mates[flag as usize];
            self.heads.push(head(corners, flag));
            self.first_is_after.push(mate == NONE || side(corners, flag) < side(corners, mate));
            match self.mates[flag as usize ^ 1] {
                NONE => {
                    self.heads.push(head(corners, flag ^ 1));
                    self.first_is_after.push(false);
                }
                next => flag = next,
            }
        }
        is_fresh
    }
}
