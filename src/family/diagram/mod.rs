//! Decision diagrams over a sequence of yes-or-no choices. Nothing in here knows of graphs.

mod apply;
mod automaton;
mod bottom_up;
mod builder;
mod combine;
mod interner;
mod level_cache;
mod members;
mod reorder;
mod sample;
mod supersets;

pub(super) use builder::{Children, Rule, build};
pub(super) use combine::Operation;
pub(super) use members::Cursor;
pub(super) use sample::Sampler;

use super::budget::{BudgetedVec, MemoryBudget};
use crate::support::Result;

/// Node 0 of every level: the empty family, which the literature writes ⊥.
pub(super) const DEAD: u32 = 0;
/// The other terminal, ⊤, and the root of every family that has a member.
const LIVE: u32 = 1;

/// A node from its children in the next level: without this level's element, and with it.
#[inline]
pub(super) fn node(without: u32, with: u32) -> u64 {
    u64::from(without) | u64::from(with) << 32
}

#[inline]
pub(super) fn arcs(node: u64) -> [u32; 2] {
    [node as u32, (node >> 32) as u32]
}

/// A family of sets. Arcs never skip a level, so every pass over it needs only two levels at a time.
///
/// The nodes of a level differ, have members, and are numbered in the order in which the level above names them.
/// Equal families are therefore equal diagrams.
#[derive(Debug, PartialEq)]
pub(super) struct Diagram {
    pub(super) levels: Vec<BudgetedVec<u64>>,
    pub(super) root: u32,
}

impl Diagram {
    /// The family with no member.
    pub(super) fn empty(depth: usize, budget: &MemoryBudget) -> Result<Self> {
        Ok(Self { levels: (0..depth).map(|_| budget.copied(&[0])).collect::<Result<_>>()?, root: DEAD })
    }

    /// Keeps what `root` reaches of levels whose nodes differ, with the dead node first.
    fn reachable(mut levels: Vec<BudgetedVec<u64>>, root: u32, budget: &MemoryBudget) -> Result<Self> {
        let mut kept = budget.copied(&[DEAD, root][..if root == DEAD { 1 } else { 2 }])?;
        for level in 0..levels.len() {
            let mut numbers = budget.filled(levels.get(level + 1).map_or(2, |below| below.len()), DEAD)?;
            let mut kept_below = budget.copied(&[DEAD])?;
            let mut nodes = budget.filled(kept.len(), 0)?;
            for (renumbered, &old) in nodes.iter_mut().zip(kept.iter()) {
                let children = arcs(levels[level][old as usize]);
                for child in children {
                    if child != DEAD && numbers[child as usize] == DEAD {
                        numbers[child as usize] = kept_below.len() as u32;
                        kept_below.push(child)?;
                    }
                }
                *renumbered = node(numbers[children[0] as usize], numbers[children[1] as usize]);
            }
            levels[level] = nodes;
            kept = kept_below;
        }
        Ok(Self { levels, root: root.min(LIVE) })
    }

    #[inline]
    pub(super) fn children(&self, level: usize, node: u32) -> [u32; 2] {
        arcs(self.levels[level][node as usize])
    }

    pub(super) fn node_count(&self) -> u64 {
        self.levels.iter().map(|level| level.len() as u64 - 1).sum()
    }

    pub(super) fn bytes(&self) -> u64 {
        8 * (self.node_count() + self.levels.len() as u64)
    }

    pub(super) fn contains(&self, chosen: &[bool]) -> bool {
        let step = |node, (level, &taken): (usize, &bool)| self.children(level, node)[usize::from(taken)];
        chosen.iter().enumerate().fold(self.root, step) != DEAD
    }

    /// Whether the invariants that the passes rely on hold, for a diagram from outside.
    pub(super) fn is_well_formed(&self) -> bool {
        let mut expected = self.root as usize + 1;
        for level in &self.levels {
            if level.len() != expected || level[0] != 0 || level[1..].contains(&0) {
                return false;
            }
            expected = 1;
            for child in level.iter().flat_map(|&node| arcs(node)) {
                if child as usize > expected {
                    return false;
                }
                expected += usize::from(child as usize == expected);
            }
        }
        self.root <= LIVE && expected <= 2
    }
}
