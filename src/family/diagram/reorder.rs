//! The same family with its levels in another order.

use super::interner::Interner;
use super::{Diagram, arcs, node};
use crate::family::budget::MemoryBudget;
use crate::support::{Control, Result};

impl Diagram {
    /// Moves level `i` to `places[i]` by swapping neighbours. The result can be exponentially larger.
    pub(in crate::family) fn reordered(
        &self,
        places: &[usize],
        budget: &MemoryBudget,
        control: &Control,
    ) -> Result<Self> {
        let mut levels = self.levels.iter().map(|level| budget.copied(level)).collect::<Result<Vec<_>>>()?;
        let mut places = places.to_vec();
        let mut numbers = Vec::new();
        for next in 1..places.len() {
            for lower in (1..=next).rev() {
                if places[lower - 1] < places[lower] {
                    break;
                }
                places.swap(lower - 1, lower);
                let mut swapped = Interner::from_keys(1, budget.copied(&[0])?);
                let (above, below) = levels.split_at_mut(lower);
                for chunk in above[lower - 1].chunks_mut(4096) {
                    control.check()?;
                    let crossed = chunk.iter().flat_map(|&parent| {
                        let [without, with] = arcs(parent).map(|child| arcs(below[0][child as usize]));
                        [node(without[0], with[0]), node(without[1], with[1])]
                    });
                    swapped.intern(&crossed.collect::<Vec<_>>(), &mut numbers)?;
                    for (parent, pair) in chunk.iter_mut().zip(numbers.chunks_exact(2)) {
                        *parent = node(pair[0], pair[1]);
                    }
                }
                levels[lower] = swapped.into_keys();
            }
            control.progress("reordering", next as u64 + 1, places.len() as u64);
        }
        Self::reachable(levels, self.root, budget)
    }
}
