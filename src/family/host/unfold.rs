//! Turns a family of a core's edges into the family of the host's edges that it stands for.

use super::fold::Composition;
use super::layout::{Core, EdgeUse};
use crate::family::budget::MemoryBudget;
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
    fn child(&self, edge_use: &EdgeUse, state: u64, taken: bool) -> Option<u64> {
        let EdgeUse::Inside(compositions, level) = edge_use else { return (!(self.exact && taken)).then_some(state) };
        let [mut place, stack] = arcs(state);
        let mut stack = stack << 1 | u32::from(taken);
        for composition in compositions {
            let (a, b) = (stack & 1, stack >> 1 & 1);
            let (through, is_wasteful) = match composition {
                Composition::Series => (a & b, a != b),
                Composition::Parallel => (a | b, a & b == 1),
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
    type Context = &'a EdgeUse;

    fn root(&self) -> Vec<u64> {
        vec![node(self.diagram.root, 0)]
    }

    fn contexts(&self) -> impl ExactSizeIterator<Item = &'a EdgeUse> {
        self.core.uses.iter()
    }

    fn expand(&self, edge_use: &&'a EdgeUse, states: &[u64], children: &mut Children) {
        for &state in states {
            for taken in [false, true] {
                if let Some(child) = self.child(edge_use, state, taken).filter(|&child| arcs(child)[0] != DEAD) {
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
    budget: &MemoryBudget,
    control: &Control,
) -> Result<Diagram> {
    if core.edges.len() == core.uses.len() {
        return Ok(diagram);
    }
    let rule = Unfolding { core, diagram: &diagram, exact };
    let automaton = build(&rule, "unfolding", budget, control)?;
    drop(diagram);
    automaton.resolve("reducing", budget, control)
}
