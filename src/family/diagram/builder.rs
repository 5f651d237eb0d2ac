//! The one top-down builder: a family is a root state and a child function.

use std::hash::Hash;
use std::sync::Arc;

use rayon::prelude::*;

use super::automaton::{Automaton, END, TAKEN};
use super::interner::Interner;
use super::level_cache::LevelCache;
use crate::family::budget::{BudgetedVec, MemoryBudget};
use crate::support::{Control, Result};

/// Words of parent states in one task.
const TASK_WORDS: usize = 1024;
/// Tasks for each thread between two checks of the control.
const TASKS_PER_THREAD: usize = 4;

/// A family as an automaton, which may guess. A set is a member if some run on it survives the last level.
pub(in crate::family) trait Rule: Sync {
    /// All that the child function knows of a level. Equal states in equal contexts are expanded once.
    type Context: Clone + Eq + Hash + Sync;

    /// The first state. All states have as many words as this one.
    fn root(&self) -> Vec<u64>;

    /// One for each level, from the top.
    fn contexts(&self) -> impl ExactSizeIterator<Item = Self::Context>;

    /// Adds the children of each of `states`, which lie end to end, and closes each one's list.
    fn expand(&self, context: &Self::Context, states: &[u64], children: &mut Children);
}

/// The children of a run of states.
#[derive(Default)]
pub(in crate::family) struct Children {
    states: Vec<u64>,
    arcs: Vec<u32>,
}

impl Children {
    #[inline]
    pub(in crate::family) fn add(&mut self, taken: bool, state: &[u64]) {
        self.states.extend(state.iter().copied());
        self.arcs.push(if taken { TAKEN } else { 0 });
    }

    #[inline]
    pub(in crate::family) fn close(&mut self) {
        self.arcs.push(END);
    }
}

/// Runs a rule. It holds the arcs of all levels, at 4 bytes each, and the states of two.
///
/// States are numbered in the same way whatever the number of threads.
pub(in crate::family) fn build<R: Rule>(
    rule: &R,
    stage: &str,
    budget: &MemoryBudget,
    control: &Control,
) -> Result<Automaton> {
    let root = rule.root();
    let words = root.len();
    let mut states = Arc::new(budget.copied(&root)?);
    let mut cache = LevelCache::new(budget);
    let contexts = rule.contexts();
    let total = contexts.len() as u64;
    let mut levels = Vec::with_capacity(contexts.len());
    for context in contexts {
        control.check()?;
        let (arcs, below) = match cache.get(&context, &states) {
            Some(known) => known,
            None => {
                let expand = |states: &[u64], children: &mut Children| rule.expand(&context, states, children);
                let (arcs, below) = build_level(&expand, &states, words, control)?;
                cache.record(context, &states, arcs, below)?
            }
        };
        levels.push(arcs);
        states = below;
        control.progress(stage, levels.len() as u64, total);
    }
    Ok(Automaton { levels, survivors: states.len() / words })
}

/// Expands one batch on all threads while the batch before it is numbered.
fn build_level(
    expand: &(dyn Fn(&[u64], &mut Children) + Sync),
    states: &BudgetedVec<u64>,
    words: usize,
    control: &Control,
) -> Result<(BudgetedVec<u32>, Interner)> {
    let mut arcs = states.budget().vec();
    let mut below = Interner::new(words, states.budget());
    let mut numbers = Vec::new();
    let mut absorb = |batch: &[Children]| -> Result<()> {
        for children in batch {
            below.intern(&children.states, &mut numbers)?;
            let first = arcs.len();
            arcs.extend(&children.arcs)?;
            for (arc, number) in arcs[first..].iter_mut().filter(|arc| **arc != END).zip(&numbers) {
                *arc |= number;
            }
        }
        Ok(())
    };
    let run = |states: &[u64]| {
        let mut children = Children::default();
        expand(states, &mut children);
        children
    };
    let task = TASK_WORDS.div_ceil(words) * words;
    if states.len() <= task || rayon::current_num_threads() == 1 {
        for states in states.chunks(task) {
            control.check()?;
            absorb(&[run(states)])?;
        }
    } else {
        let mut ready = Vec::new();
        for batch in states.chunks(task * TASKS_PER_THREAD * rayon::current_num_threads()) {
            control.check()?;
            let (absorbed, next) = rayon::join(|| absorb(&ready), || batch.par_chunks(task).map(run).collect());
            absorbed?;
            ready = next;
        }
        absorb(&ready)?;
    }
    arcs.shrink();
    Ok((arcs, below))
}
