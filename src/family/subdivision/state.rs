//! A state of the colourful search, and its packed form.

use super::needs::{Need, UNTOUCHED};

/// One vertex of the frontier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FrontierVertex {
    pub(super) need: Need,
    /// Vertices that are joined in one colour, and need more of it, share a group. A vertex alone has group 0.
    ///
    /// One group is enough, since a role has two or more edges in at most one colour.
    pub(super) group: u16,
    /// The group's colour, or 0.
    pub(super) colour: u16,
}

impl FrontierVertex {
    pub(super) const FRESH: Self = Self { need: UNTOUCHED, group: 0, colour: 0 };

    #[inline]
    pub(super) fn group_in(self, colour: usize) -> u16 {
        if usize::from(self.colour) == colour { self.group } else { 0 }
    }
}

/// Where a number lies in a packed state.
#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    #[inline]
    fn get(self, words: &[u64]) -> u64 {
        words[self.word] >> self.shift & self.mask
    }
}

/// The layout of packed states: the roles still to be given out, then the frontier, each in as few bits as will do.
pub(super) struct Packing {
    pub(super) words: usize,
    roles: Vec<Field>,
    frontier: Vec<Field>,
    need_bits: u32,
    group_bits: u32,
}

fn bits(largest: usize) -> u32 {
    usize::BITS - largest.leading_zeros()
}

impl Packing {
    pub(super) fn new(role_counts: &[u32], needs: usize, colours: usize, width: usize) -> Self {
        let (mut word, mut used) = (0, 0);
        let mut field = |bits: u32| {
            if used + bits > 64 {
                (word, used) = (word + 1, 0);
            }
            used += bits;
            Field { word, shift: used - bits, mask: (1 << bits) - 1 }
        };
        let need_bits = bits(needs - 1);
        let group_bits = bits(width / 2);
        let roles = role_counts.iter().map(|&count| field(bits(count as usize))).collect();
        let frontier = (0..width).map(|_| field(need_bits + group_bits + bits(colours - 1))).collect();
        Self { words: word + 1, roles, frontier, need_bits, group_bits }
    }

    #[inline]
    pub(super) fn put_role(&self, words: &mut [u64], role: usize, left: u32) {
        words[self.roles[role].word] |= u64::from(left) << self.roles[role].shift;
    }

    #[inline]
    pub(super) fn code(&self, vertex: FrontierVertex) -> u64 {
        u64::from(vertex.need)
            | (u64::from(vertex.group) | u64::from(vertex.colour) << self.group_bits) << self.need_bits
    }

    #[inline]
    pub(super) fn put_vertex(&self, words: &mut [u64], place: usize, vertex: FrontierVertex) {
        words[self.frontier[place].word] |= self.code(vertex) << self.frontier[place].shift;
    }

    #[inline]
    pub(super) fn unpack(&self, words: &[u64], left: &mut [u32], frontier: &mut [FrontierVertex]) {
        for (left, field) in left.iter_mut().zip(&self.roles) {
            *left = field.get(words) as u32;
        }
        for (vertex, field) in frontier.iter_mut().zip(&self.frontier) {
            let code = field.get(words);
            *vertex = FrontierVertex {
                need: (code & ((1 << self.need_bits) - 1)) as Need,
                group: (code >> self.need_bits & ((1 << self.group_bits) - 1)) as u16,
                colour: (code >> (self.need_bits + self.group_bits)) as u16,
            };
        }
    }
}
