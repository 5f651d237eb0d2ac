//! What the mate rule knows of each vertex of the frontier.
//!
//! The edges taken so far form *fragments*: paths that may yet grow at an end on the frontier.

/// A vertex with no edge so far. In an induced copy it will have none.
pub(super) const UNUSED: u8 = 0;
/// It takes no further edge.
pub(super) const SATURATED: u8 = 1;
/// It is in an induced copy, but has no edge yet.
pub(super) const LONE: u8 = 2;
/// It ends a fragment whose other end has left the frontier.
pub(super) const LOOSE: u8 = 3;
/// This plus a slot: it ends a fragment whose other end, its *mate*, has that slot.
pub(super) const MATE: u8 = 4;

const CODE_BITS: u8 = 5;
const CODE_MASK: u128 = (1 << CODE_BITS) - 1;
pub(super) const MOST_SLOTS: u32 = u128::BITS / CODE_BITS as u32;

/// A connected motif has completed its one component, and its subgraph has an owned vertex.
pub(super) const IS_COMPLETE: u32 = 1;
pub(super) const IS_OWNED: u32 = 2;

/// `LENGTHS` is 0 for a connected motif, whose fragments all join, so that only the sum of their lengths matters. It
/// is the number of slots for any other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::frontier) struct State<const LENGTHS: usize> {
    /// The codes, as two words so that a state has no padding.
    codes: [u64; 2],
    /// For each end of a fragment, its edges.
    lengths: [u16; LENGTHS],
    /// The flags of a connected motif, or else the number of the completed components.
    pub(super) completed: u32,
}

impl<const LENGTHS: usize> Default for State<LENGTHS> {
    fn default() -> Self {
        Self { codes: [0; 2], lengths: [0; LENGTHS], completed: 0 }
    }
}

impl<const LENGTHS: usize> State<LENGTHS> {
    #[inline]
    fn packed(&self) -> u128 {
        u128::from(self.codes[0]) | u128::from(self.codes[1]) << u64::BITS
    }

    #[inline]
    pub(super) fn code(&self, slot: u8) -> u8 {
        (self.packed() >> (CODE_BITS * slot) & CODE_MASK) as u8
    }

    #[inline]
    pub(super) fn length(&self, slot: u8) -> u16 {
        self.lengths.get(usize::from(slot)).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn set(&mut self, slot: u8, code: u8, length: u16) {
        let shift = CODE_BITS * slot;
        let packed = self.packed() & !(CODE_MASK << shift) | u128::from(code) << shift;
        self.codes = [packed as u64, (packed >> u64::BITS) as u64];
        if let Some(kept) = self.lengths.get_mut(usize::from(slot)) {
            *kept = length;
        }
    }

    /// Whether some vertex is neither unused nor saturated.
    #[inline]
    pub(super) fn has_fragments(&self) -> bool {
        const LOWEST_BITS: u128 = ((1 << (MOST_SLOTS * CODE_BITS as u32)) - 1) / CODE_MASK;
        self.packed() & !LOWEST_BITS != 0
    }
}
