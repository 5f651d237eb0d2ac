//! Walks through the members in order.

use super::{DEAD, Diagram};

/// A place among a diagram's members, which come in lexicographic order, absence first.
#[derive(Clone, Debug)]
pub(in crate::family) struct Cursor {
    /// The levels taken so far.
    member: Vec<usize>,
    /// Untried choices to take a level: the level below it, the node there, and how much of `member` to keep.
    forks: Vec<(usize, u32, usize)>,
}

impl Cursor {
    pub(in crate::family) fn new(diagram: &Diagram) -> Self {
        Self { member: Vec::new(), forks: if diagram.root == DEAD { Vec::new() } else { vec![(0, diagram.root, 0)] } }
    }

    pub(in crate::family) fn advance(&mut self, diagram: &Diagram) -> Option<&[usize]> {
        let (start, mut node, kept) = self.forks.pop()?;
        self.member.truncate(kept);
        self.member.extend(start.checked_sub(1));
        for level in start..diagram.levels.len() {
            let [without, with] = diagram.children(level, node);
            if without == DEAD {
                self.member.push(level);
                node = with;
            } else {
                if with != DEAD {
                    self.forks.push((level + 1, with, self.member.len()));
                }
                node = without;
            }
        }
        Some(&self.member)
    }
}
