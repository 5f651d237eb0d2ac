//! For each node, how far apart its boundary vertices lie inside its subtree, and outside it.

use super::layout::{Layout, Op};
use crate::support::bits::members;
use crate::support::cpu::{Instructions, NO_LIMIT};

/// Farther than any pattern reaches.
pub(super) const FAR: u8 = NO_LIMIT;

/// Sixteen columns, which is one vector register on every common machine.
type Chunk = [u8; 16];

/// Distances by boundary bit. Only the rows and columns of the boundary last loaded mean anything.
pub(super) struct DistanceMatrix(pub(super) [[u8; 64]; 64]);

impl DistanceMatrix {
    pub(super) fn boxed() -> Box<Self> {
        Box::new(Self([[FAR; 64]; 64]))
    }

    /// The vertices within `radius` of one in `set`, and perhaps bits that are not on the boundary.
    #[inline(always)]
    pub(super) fn near(&self, cpu: impl Instructions, set: u64, radius: u8) -> u64 {
        cpu.columns_at_most(&self.0, set, radius)
    }

    /// The members of `among` at distance 1 from `bit`.
    pub(super) fn adjacent(&self, bit: usize, among: u64) -> u64 {
        members(among).map(|other| u64::from(self.0[bit][other] == 1) << other).sum()
    }
}

/// One row for each boundary vertex of each node.
pub(super) struct Distances {
    chunks_per_row: usize,
    starts: Vec<usize>,
    outside: Vec<Chunk>,
    /// Empty unless it was asked for.
    inside: Vec<Chunk>,
}

impl Distances {
    pub(super) fn new(layout: &Layout, keep_inside: bool) -> Self {
        match layout.width {
            0..=16 => Self::compute::<1>(layout, keep_inside),
            17..=32 => Self::compute::<2>(layout, keep_inside),
            _ => Self::compute::<4>(layout, keep_inside),
        }
    }

    pub(super) fn bytes(layout: &Layout, keep_inside: bool) -> u64 {
        let rows: u64 = layout.nodes.iter().map(|node| u64::from(node.boundary.count_ones())).sum();
        (rows * u64::from(layout.width.max(16).next_power_of_two())) << u32::from(keep_inside)
    }

    pub(super) fn load_outside(&self, node: usize, boundary: u64, matrix: &mut DistanceMatrix) {
        self.load(&self.outside, node, boundary, matrix);
    }

    pub(super) fn load_inside(&self, node: usize, boundary: u64, matrix: &mut DistanceMatrix) {
        self.load(&self.inside, node, boundary, matrix);
    }

    #[inline]
    fn load(&self, rows: &[Chunk], node: usize, boundary: u64, matrix: &mut DistanceMatrix) {
        let mut at = self.starts[node] * self.chunks_per_row;
        for bit in members(boundary) {
            let row = matrix.0[bit].as_chunks_mut().0;
            row[0] = rows[at];
            if self.chunks_per_row > 1 {
                row[..self.chunks_per_row].copy_from_slice(&rows[at..at + self.chunks_per_row]);
            }
            at += self.chunks_per_row;
        }
    }

    fn compute<const N: usize>(layout: &Layout, keep_inside: bool) -> Self {
        let nodes = &layout.nodes;
        let mut rows: Vec<[Chunk; N]> = Vec::new();
        let mut starts = Vec::with_capacity(nodes.len());
        let mut scratch = [[[FAR; 16]; N]; 64];
        for (at, node) in nodes.iter().enumerate() {
            starts.push(rows.len());
            rows.resize(rows.len() + node.boundary.count_ones() as usize, [[FAR; 16]; N]);
            if let Op::Join { left, .. } = node.op {
                let sides = [left as usize, at - 1].map(|child| (&rows[starts[child]..], nodes[child].boundary));
                close(sides, 0, &mut scratch);
                project(&scratch, node.boundary, &mut rows[starts[at]..]);
            } else {
                for (row, own) in rows[starts[at]..].iter_mut().zip(members(node.boundary)) {
                    members(node.boundary).for_each(|bit| row.as_flattened_mut()[bit] = u8::from(bit != own));
                }
            }
        }
        let inside = if keep_inside { rows.as_flattened().to_vec() } else { Vec::new() };

        // A child's outside is its parent's outside and its sibling's inside, which it then overwrites.
        let mut other = scratch;
        for (at, node) in nodes.iter().enumerate().rev() {
            let Op::Join { left, .. } = node.op else { continue };
            let children = [left as usize, at - 1];
            let is_join = |child: usize| matches!(nodes[child].op, Op::Join { .. });
            for ((child, sibling), matrix) in [(0, 1), (1, 0)].into_iter().zip([&mut scratch, &mut other]) {
                if is_join(children[child]) {
                    let sides = [at, children[sibling]].map(|side| (&rows[starts[side]..], nodes[side].boundary));
                    close(sides, nodes[children[child]].boundary & !node.boundary, matrix);
                }
            }
            for (child, matrix) in children.into_iter().zip([&scratch, &other]).filter(|&(child, _)| is_join(child)) {
                project(matrix, nodes[child].boundary, &mut rows[starts[child]..]);
            }
        }
        Self { chunks_per_row: N, starts, outside: rows.into_flattened(), inside }
    }
}

/// Distances in the union of two graphs that meet only on their boundaries. `also` may lie in neither.
#[inline(always)]
fn close<const N: usize>(sides: [(&[[Chunk; N]], u64); 2], also: u64, matrix: &mut [[Chunk; N]; 64]) {
    let [(left, left_bits), (right, right_bits)] = sides;
    members((right_bits | also) & !left_bits).for_each(|bit| matrix[bit] = [[FAR; 16]; N]);
    members(left_bits).zip(left).for_each(|(bit, row)| matrix[bit] = *row);
    members(right_bits).zip(right).for_each(|(bit, row)| relax(&mut matrix[bit], row, 0));
    for pivot in members(left_bits & right_bits) {
        let through = matrix[pivot];
        for bit in members(left_bits | right_bits) {
            relax(&mut matrix[bit], &through, through.as_flattened()[bit]);
        }
    }
}

#[inline(always)]
fn relax<const N: usize>(row: &mut [Chunk; N], through: &[Chunk; N], offset: u8) {
    for (own, &other) in row.as_flattened_mut().iter_mut().zip(through.as_flattened()) {
        *own = (*own).min(other.wrapping_add(offset));
    }
}

/// Keeps the rows and columns of `boundary`. Other columns become far, since their bits are reused.
#[inline(always)]
fn project<const N: usize>(matrix: &[[Chunk; N]; 64], boundary: u64, rows: &mut [[Chunk; N]]) {
    let mut floor = [[FAR; 16]; N];
    members(boundary).for_each(|bit| floor.as_flattened_mut()[bit] = 0);
    for (bit, row) in members(boundary).zip(rows) {
        let cells = matrix[bit].as_flattened().iter().zip(floor.as_flattened());
        row.as_flattened_mut().iter_mut().zip(cells).for_each(|(cell, (&own, &floor))| *cell = own.max(floor));
    }
}
