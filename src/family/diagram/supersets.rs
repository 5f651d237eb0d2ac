//! The sets that contain no member of a family.

use super::apply::{ApplyTable, FULL};
use super::{DEAD, Diagram, arcs};
use crate::family::budget::MemoryBudget;
use crate::support::{Control, Result};

impl Diagram {
    /// A set without a level's element must avoid the members without it. A set with it must avoid all members.
    pub(in crate::family) fn non_supersets(mut self, budget: &MemoryBudget, control: &Control) -> Result<Self> {
        let total = self.levels.len() as u64;
        let mut table = ApplyTable::new(FULL, budget, control)?;
        let mut avoiding = budget.copied(&[FULL, DEAD])?;
        while let Some(nodes) = self.levels.pop() {
            let mut halves = budget.filled(nodes.len(), [DEAD; 2])?;
            for (halves, &node) in halves.iter_mut().zip(nodes.iter()) {
                *halves = arcs(node).map(|child| avoiding[child as usize]);
            }
            let both = table.apply(&halves)?;
            halves.iter_mut().zip(both.iter()).for_each(|(halves, &both)| halves[1] = both);
            avoiding = table.add_level(&halves)?;
            table.collect_garbage(&mut avoiding)?;
            control.progress("excluding", total - self.levels.len() as u64, total);
        }
        table.into_diagram(avoiding[self.root as usize])
    }
}
