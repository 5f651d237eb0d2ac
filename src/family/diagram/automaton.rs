//! The unreduced result of a top-down search, and its reduction to a diagram from the last level up.

use std::sync::Arc;

use super::apply::{ApplyTable, FULL};
use super::{DEAD, Diagram};
use crate::family::budget::{BudgetedVec, MemoryBudget};
use crate::support::{Control, Result};

/// In a level's arcs, closes the list of one state.
pub(super) const END: u32 = u32::MAX;
/// In a level's arcs, marks one that takes the element.
pub(super) const TAKEN: u32 = 1 << 31;

/// The states that a rule reaches, level by level, before those with equal families become one node.
pub(in crate::family) struct Automaton {
    /// For each state in turn, the numbers of its children and then [`END`].
    pub(super) levels: Vec<Arc<BudgetedVec<u32>>>,
    /// How many states survive the last level.
    pub(super) survivors: usize,
}

impl Automaton {
    /// The accepted sets. A state's family is the union over its guesses, so this also decolorizes.
    pub(in crate::family) fn resolve(
        mut self,
        stage: &str,
        budget: &MemoryBudget,
        control: &Control,
    ) -> Result<Diagram> {
        let total = self.levels.len() as u64;
        let mut table = ApplyTable::new(DEAD, budget, control)?;
        let mut values = budget.filled(self.survivors, FULL)?;
        while let Some(arcs) = self.levels.pop() {
            control.check()?;
            // Two halves for each state, without the element and with it, and the operands that each still awaits.
            let mut halves = budget.vec();
            let mut waiting = budget.vec();
            let mut current = [DEAD; 2];
            for &arc in arcs.iter() {
                if arc == END {
                    halves.extend(&std::mem::take(&mut current))?;
                    continue;
                }
                let side = usize::from(arc & TAKEN != 0);
                let value = values[(arc & !TAKEN) as usize];
                if current[side] == DEAD {
                    current[side] = value;
                } else if value != DEAD && value != current[side] {
                    waiting.push([(halves.len() + side) as u32, value])?;
                }
            }
            drop((arcs, values));
            fold_in(&mut table, &mut halves, waiting)?;
            values = table.add_level(halves.as_chunks().0)?;
            drop(halves);
            table.collect_garbage(&mut values)?;
            control.progress(stage, total - self.levels.len() as u64, total);
        }
        table.into_diagram(values[0])
    }
}

/// Combines each half with its waiting operands, in rounds that take one operand for each half.
fn fold_in(table: &mut ApplyTable, halves: &mut [u32], mut waiting: BudgetedVec<[u32; 2]>) -> Result<()> {
    let budget = waiting.budget().clone();
    let mut busy = budget.filled(if waiting.is_empty() { 0 } else { halves.len() }, false)?;
    while !waiting.is_empty() {
        let mut pairs = budget.vec();
        let mut owners = budget.vec();
        let mut later = budget.vec();
        for &[half, operand] in waiting.iter() {
            if std::mem::replace(&mut busy[half as usize], true) {
                later.push([half, operand])?;
            } else {
                pairs.push([halves[half as usize], operand])?;
                owners.push(half as usize)?;
            }
        }
        for (&half, &result) in owners.iter().zip(table.apply(&pairs)?.iter()) {
            halves[half] = result;
            busy[half] = false;
        }
        waiting = later;
    }
    Ok(())
}
