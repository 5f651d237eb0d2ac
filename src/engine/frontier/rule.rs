//! What a sweep needs to know of a motif in a window.

use std::hash::Hash;
use std::ops::Range;

use crate::pattern::Monomial;
use crate::support::Result;

/// The choice that adds nothing to the subgraph.
pub(super) const SKIP: u32 = 0;

/// A choice other than [`SKIP`], and its level.
pub(super) type Taken = (usize, u32);

/// A deterministic automaton: different runs stand for different subgraphs.
pub(super) trait Rule: Levels + Send {
    /// The default is the root.
    type State: Copy + Default + Eq + Hash + Send;

    /// The work of one arc, with the child's look-up.
    const ARC_NANOS: u64;

    /// Hands over each child of a state, with the choice that leads to it and what that adds to the degree. Returns
    /// its work beside the arcs.
    fn expand(&mut self, level: usize, state: Self::State, child: impl FnMut(Self::State, u32, u32)) -> u64;

    /// The degrees at which a child of `level` may yet be of use.
    fn useful_degrees(&self, level: usize, state: &Self::State) -> Range<u32>;

    /// What the runs that end in `state` with this degree are copies of, if of anything.
    fn outcome(&self, state: &Self::State, degree: u32) -> Option<Monomial>;
}

/// The part of a rule that does not depend on its states.
pub(super) trait Levels {
    fn level_count(&self) -> usize;

    /// The slots in use after a level.
    fn width(&self, level: usize) -> u32;

    /// What the rule itself holds.
    fn bytes(&self) -> u64;

    /// Whether each choice other than [`SKIP`] raises the degree.
    fn is_graded(&self) -> bool;

    /// The edges that a choice adds to the subgraph, or else its vertices, each twice.
    fn items(&self, taken: Taken, per_edge: bool) -> Vec<[u32; 2]>;

    /// A map of the motif onto the copy that these choices make.
    fn row(&self, run: &[Taken]) -> Result<Vec<u32>>;
}
