//! The rotations of the lattices of square cells, by formula, so that packing one stores no faces.

use super::HostKind;
use super::lattices::Lattice;
use crate::graph::{Rows, ShortRow, prefetch};

/// Each vertex has this many numbers for its darts.
const DARTS: usize = 8;
/// The places of the darts that point north and south on the Klein bottle.
const NORTH: usize = 1;
const SOUTH: usize = 3;
const LOOKAHEAD: usize = 16;

/// Except on the Klein bottle, a row starts where the lattice's polygons would start it. So the packed map is the same.
pub(super) struct SquareRows(Lattice);

impl SquareRows {
    pub(super) fn of(lattice: Lattice) -> Option<Self> {
        (lattice.kind != HostKind::Honeycomb).then_some(Self(lattice))
    }

    /// The numbers of edges and of faces. The grid's hole is a face.
    pub(super) fn sizes(&self) -> [u64; 2] {
        let side = u64::from(self.0.side);
        match self.0.kind {
            HostKind::Grid => [2 * side * (side - 1), (side - 1).pow(2) + 1],
            HostKind::Tritorus => [3 * side * side, 2 * side * side],
            _ => [2 * side * side, side * side],
        }
    }
}

impl Rows for SquareRows {
    fn vertex_count(&self) -> u32 {
        self.0.side.pow(2)
    }

    #[inline(always)]
    fn row<'a>(&'a self, v: u32, spare: &'a mut ShortRow) -> (usize, &'a [u32]) {
        let Lattice { kind, side } = self.0;
        let [x, y] = [v % side, v / side];
        let next = |at: u32| if at + 1 == side { 0 } else { at + 1 };
        let previous = |at: u32| if at == 0 { side - 1 } else { at - 1 };
        let at = |x: u32, y: u32| y * side + x;
        let [east, west] = [at(next(x), y), at(previous(x), y)];
        let across = |is_seam: bool| if kind == HostKind::Klein && is_seam { (side - x) % side } else { x };
        let [north, south] = [at(across(y + 1 == side), next(y)), at(across(y == 0), previous(y))];
        let mut keep = |heads: &[u32], start: usize| {
            spare[..heads.len()].copy_from_slice(heads);
            if start > 0 {
                spare[..heads.len()].rotate_left(start);
            }
            heads.len()
        };
        // A closed fan starts at the last of its polygons, and an open one after its gap.
        let degree = match kind {
            HostKind::Klein => keep(&[east, north, west, south], 0),
            HostKind::Tritorus => {
                let heads = [at(next(x), next(y)), north, west, at(previous(x), previous(y)), south, east];
                keep(&heads, [[0, 1], [4, 2]][usize::from(y == 0)][usize::from(x == 0)])
            }
            HostKind::Torus => {
                keep(&[east, north, west, south], [[0, 1], [3, 2]][usize::from(y == 0)][usize::from(x == 0)])
            }
            _ => {
                let heads = [east, north, west, south];
                let exists = [x + 1 < side, y + 1 < side, x > 0, y > 0];
                let start = (0..4).find(|&place| exists[place] && !exists[(place + 3) % 4]).unwrap_or(0);
                let places = (start..start + 4).map(|place| place % 4).filter(|&place| exists[place]);
                places.zip(&mut *spare).map(|(place, slot)| *slot = heads[place]).count()
            }
        };
        (DARTS * v as usize, &spare[..degree])
    }

    fn has_twists(&self) -> bool {
        self.0.kind == HostKind::Klein
    }

    fn is_twisted(&self, dart: usize) -> bool {
        let y = (dart / DARTS) as u32 / self.0.side;
        (dart % DARTS == NORTH && y + 1 == self.0.side) || (dart % DARTS == SOUTH && y == 0)
    }

    #[inline(always)]
    fn fetch_ahead<T>(&self, queue: &[u32], by_vertex: &[T]) {
        if let Some(&v) = queue.get(LOOKAHEAD) {
            let [v, side] = [v, self.0.side].map(|number| number as usize);
            [v.wrapping_sub(side), v, v + side].into_iter().for_each(|near| prefetch(by_vertex, near));
        }
    }
}
