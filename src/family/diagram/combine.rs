//! Union, intersection and difference of two diagrams with the same levels.

use super::{Children, DEAD, Diagram, Rule, arcs, build, node};
use crate::family::budget::MemoryBudget;
use crate::support::{Control, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::family) enum Operation {
    Union,
    Intersection,
    Difference,
}

/// A state is a node of each operand.
struct Product<'a> {
    operands: [&'a Diagram; 2],
    operation: Operation,
}

impl Product<'_> {
    fn may_have_members(&self, [a, b]: [u32; 2], is_last: bool) -> bool {
        match self.operation {
            Operation::Union => a != DEAD || b != DEAD,
            Operation::Intersection => a != DEAD && b != DEAD,
            Operation::Difference => a != DEAD && !(is_last && b != DEAD),
        }
    }
}

impl Rule for Product<'_> {
    type Context = usize;

    fn root(&self) -> Vec<u64> {
        vec![node(self.operands[0].root, self.operands[1].root)]
    }

    fn contexts(&self) -> impl ExactSizeIterator<Item = usize> {
        0..self.operands[0].levels.len()
    }

    fn expand(&self, &level: &usize, states: &[u64], children: &mut Children) {
        let is_last = level + 1 == self.operands[0].levels.len();
        for &state in states {
            let [a, b] = [0, 1].map(|side| self.operands[side].children(level, arcs(state)[side]));
            for side in 0..2 {
                if self.may_have_members([a[side], b[side]], is_last) {
                    children.add(side == 1, &[node(a[side], b[side])]);
                }
            }
            children.close();
        }
    }
}

impl Diagram {
    pub(in crate::family) fn combine(
        &self,
        operation: Operation,
        other: &Self,
        budget: &MemoryBudget,
        control: &Control,
    ) -> Result<Self> {
        let product = Product { operands: [self, other], operation };
        if self.levels.is_empty() {
            let root = u32::from(product.may_have_members([self.root, other.root], true));
            return Ok(Self { levels: Vec::new(), root });
        }
        build(&product, "combining", budget, control)?.resolve("reducing", budget, control)
    }
}
