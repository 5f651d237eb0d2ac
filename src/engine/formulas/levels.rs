//! How far apart the vertices of a tuple are.
//!
//! The *level* of two host vertices is the length of the shortest path between them whose inner vertices are below
//! both. An edge has level 1, and a pair of any greater level is a *fill* edge, as in an incomplete factorisation.

use crate::support::bits::members;

/// The most vertices in a tuple.
pub(super) const MAX_ARITY: usize = 8;
/// A level has three bits, and a fourth that a comparison borrows from.
const BITS: usize = 4;
const MAX_LEVEL: u8 = 7;
const SPARE_BITS: u128 = u128::MAX / 15 * 8;

/// Some of a tuple's places, as bits. Place 0 has its lowest vertex.
pub(super) type Face = u8;

/// The face that has every place.
pub(super) fn whole(arity: usize) -> Face {
    ((1u32 << arity) - 1) as Face
}

/// A level for each two places of a tuple: their own, or the most that a term allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Levels {
    arity: u8,
    packed: u128,
}

fn shift(low: usize, high: usize) -> usize {
    BITS * (high * (high - 1) / 2 + low)
}

impl Levels {
    /// `level` takes two places, the lower first. No path within a tuple's pattern exceeds [`MAX_LEVEL`].
    pub(super) fn new(arity: usize, mut level: impl FnMut(usize, usize) -> u8) -> Self {
        let mut packed = 0;
        for high in 1..arity {
            for low in 0..high {
                packed |= u128::from(level(low, high).min(MAX_LEVEL)) << shift(low, high);
            }
        }
        Self { arity: arity as u8, packed }
    }

    /// Those of a clique of the host.
    pub(super) fn clique(arity: usize) -> Self {
        Self::new(arity, |_, _| 1)
    }

    pub(super) fn arity(self) -> usize {
        self.arity.into()
    }

    pub(super) fn get(self, low: usize, high: usize) -> u8 {
        (self.packed >> shift(low, high)) as u8 & MAX_LEVEL
    }

    pub(super) fn highest(self) -> u8 {
        (1..self.arity()).flat_map(|high| (0..high).map(move |low| self.get(low, high))).max().unwrap_or(1)
    }

    /// Whether no level exceeds that of `bounds`, which has the same arity.
    pub(super) fn is_within(self, bounds: Self) -> bool {
        ((bounds.packed | SPARE_BITS) - self.packed) & SPARE_BITS == SPARE_BITS
    }

    pub(super) fn of_face(self, face: Face) -> Self {
        let mut places = [0; MAX_ARITY];
        members(u32::from(face)).enumerate().for_each(|(at, place)| places[at] = place);
        Self::new(face.count_ones() as usize, |low, high| self.get(places[low], places[high]))
    }
}
