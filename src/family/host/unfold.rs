//! Turns a family of a core's edges into the family of the host's edges that it stands for.

use super::fold::Join;
use super::layout::{Core, Part};
use crate::family::budget::Budget;
use crate::family::diagram::{Children, DEAD, Diagram, Rule, arcs, build, node};
use crate::support::{Control, Result};

/// A state is a node of the core's diagram, and a stack of bits: whether each unfinished part joins its two ends.
struct Unfolding<'a> {
    core: &'a Core,
    diagram: &'a Diagram,
    /// A member uses a bundle as one path or not at all, and no edge outside. Otherwise any edges may be added.
    exact: bool,
}

impl Unfolding<'_> {
    fn child(&self, part: &Part, state: u64, taken: bool) -> Option<u64> {
        let Part::Inside(joins, level) = part else { return (!(self.exact && taken)).then_some(state) };
        let [mut place, stack] = arcs(state);
        let mut stack = stack << 1 | u32::from(taken);
        for join in joins {
            let (a, b) = (stack & 1, stack >> 1 & 1);
            let (through, is_wasteful) = match join {
                Join::Series => (a & b, a != b),
                Join::Parallel => (a | b, a & b == 1),
            };
            if self.exact && is_wasteful {
                return None;
            }
            stack = stack >> 2 << 1 | through;
        }
        if let Some(level) = level {
            place = self.diagram.children(*level, place)[stack as usize & 1];
            stack >>= 1;
        }
        Some(node(place, stack))
    }
}

impl<'a> Rule for Unfolding<'a> {
    type Step = &'a Part;

    fn root(&self) -> Vec<u64> {
        vec![node(self.diagram.root, 0)]
    }

    fn steps(&self) -> impl ExactSizeIterator<Item = &'a Part> {
        self.core.parts.iter()
    }

    fn expand(&self, part: &&'a Part, states: &[u64], children: &mut Children) {
        for &state in states {
            for taken in [false, true] {
                if let Some(child) = self.child(part, state, taken).filter(|&child| arcs(child)[0] != DEAD) {
                    children.add(taken, &[child]);
                }
            }
            children.close();
        }
    }
}

pub(in crate::family) fn unfold(
    core: &Core,
    diagram: Diagram,
    exact: bool,
    budget: &Budget,
    control: &Control,
) -> Result<Diagram> {
    if core.edges.len() == core.parts.len() {
        return Ok(diagram);
    }
    let rule = Unfolding { core, diagram: &diagram, exact };
    let automaton = build(&rule, "unfolding", budget, control)?;
    drop(diagram);
    automaton.resolve("reducing", budget, control)
}
