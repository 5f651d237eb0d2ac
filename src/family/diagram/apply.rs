//! The "apply" operation: unions or intersections of many pairs of nodes at once, breadth first.
//!
//! Requests go down the levels until none is new, and answers come back up. So nothing recurses, and each level's
//! tables are probed in long runs whose cache misses overlap.

use std::ops::Range;

use super::interner::{Interner, UNSET};
use super::{DEAD, Diagram, arcs, node};
use crate::family::budget::{BudgetedVec, MemoryBudget};
use crate::graph::prefetch;
use crate::support::{Control, Result};

/// Node 1 of every level while a diagram is under construction: all sets.
pub(super) const FULL: u32 = 1;
/// Marks the number of a request, as opposed to a node.
const PENDING: u32 = 1 << 31;
/// Garbage is left alone below this size.
const MIN_GARBAGE_BYTES: u64 = 512 << 20;

struct Level {
    nodes: Interner,
    requests: Interner,
    answers: BudgetedVec<u32>,
}

impl Level {
    fn new(nodes: BudgetedVec<u64>) -> Self {
        let requests = Interner::new(1, nodes.budget());
        let answers = nodes.budget().vec();
        Self { nodes: Interner::from_keys(1, nodes), requests, answers }
    }

    #[inline]
    fn answer(&self, reference: u32) -> u32 {
        if reference & PENDING == 0 { reference } else { self.answers[(reference ^ PENDING) as usize] }
    }
}

/// The answer for a pair if it is plain. Otherwise [`UNSET`], and the pair joins `requests`.
#[inline]
fn request(identity: u32, [a, b]: [u32; 2], requests: &mut Vec<u64>) -> u32 {
    let (low, high) = (a.min(b), a.max(b));
    if low == high || low == identity {
        high
    } else if low <= FULL {
        low
    } else {
        requests.push(node(low, high));
        UNSET
    }
}

/// A diagram with many roots that grows upwards, closed under one operation.
pub(super) struct ApplyTable<'a> {
    /// From the terminals up.
    levels: Vec<Level>,
    /// The operation's identity: [`DEAD`] for union, [`FULL`] for intersection. The other of the two absorbs.
    identity: u32,
    collect_at: u64,
    budget: &'a MemoryBudget,
    control: &'a Control,
}

impl<'a> ApplyTable<'a> {
    pub(super) fn new(identity: u32, budget: &'a MemoryBudget, control: &'a Control) -> Result<Self> {
        let mut table = Self { levels: Vec::new(), identity, collect_at: 0, budget, control };
        table.plan_collection();
        table.add_level(&[])?;
        Ok(table)
    }

    /// Puts a level on top, and returns the numbers of its `nodes`.
    pub(super) fn add_level(&mut self, nodes: &[[u32; 2]]) -> Result<BudgetedVec<u32>> {
        let mut level = Level::new(self.budget.copied(&[node(DEAD, DEAD), node(FULL, FULL)])?);
        let mut numbers = self.budget.filled(nodes.len(), UNSET)?;
        let gather = |range: Range<usize>, _: &mut [u32], keys: &mut Vec<u64>| {
            keys.extend(nodes[range].iter().map(|&[without, with]| node(without, with)));
        };
        level.nodes.intern_all(&mut numbers, 0, &gather, self.control)?;
        if let Some(below) = self.levels.last_mut().filter(|below| below.answers.is_empty()) {
            below.nodes.free_index();
        }
        self.levels.push(level);
        Ok(numbers)
    }

    /// Applies the operation to pairs of nodes of the top level.
    pub(super) fn apply(&mut self, pairs: &[[u32; 2]]) -> Result<BudgetedVec<u32>> {
        let top = self.levels.len() - 1;
        let mut results = self.budget.filled(pairs.len(), UNSET)?;
        let gather = |range: Range<usize>, results: &mut [u32], keys: &mut Vec<u64>| {
            for (&pair, result) in pairs[range].iter().zip(results) {
                *result = request(self.identity, pair, keys);
            }
        };
        self.levels[top].requests.intern_all(&mut results, PENDING, &gather, self.control)?;
        let mut passes = Vec::new();
        let mut height = top;
        while self.levels[height].answers.len() < self.levels[height].requests.len() {
            passes.push(self.descend(height)?);
            height -= 1;
        }
        while let Some(references) = passes.pop() {
            height += 1;
            self.ascend(height, &references)?;
        }
        for result in results.iter_mut() {
            *result = self.levels[top].answer(*result);
        }
        Ok(results)
    }

    /// Passes a level's new requests on to the level below, two for each.
    fn descend(&mut self, height: usize) -> Result<BudgetedVec<u32>> {
        let (lower, upper) = self.levels.split_at_mut(height);
        let nodes = upper[0].nodes.keys();
        let new = &upper[0].requests.keys()[upper[0].answers.len()..];
        let mut references = self.budget.filled(2 * new.len(), UNSET)?;
        let gather = |range: Range<usize>, references: &mut [u32], keys: &mut Vec<u64>| {
            let new = &new[range.start / 2..range.end / 2];
            new.iter().flat_map(|&pair| arcs(pair)).for_each(|operand| prefetch(nodes, operand as usize));
            for (&pair, references) in new.iter().zip(references.as_chunks_mut().0) {
                let [a, b] = arcs(pair).map(|operand| arcs(nodes[operand as usize]));
                *references = [0, 1].map(|side| request(self.identity, [a[side], b[side]], keys));
            }
        };
        lower[height - 1].requests.intern_all(&mut references, PENDING, &gather, self.control)?;
        Ok(references)
    }

    /// Answers a level's new requests from the answers below.
    fn ascend(&mut self, height: usize, references: &[u32]) -> Result<()> {
        let (lower, upper) = self.levels.split_at_mut(height);
        let below = &lower[height - 1];
        let Level { nodes, requests, answers } = &mut upper[0];
        let gather = |range: Range<usize>, _: &mut [u32], keys: &mut Vec<u64>| {
            let pairs = &references.as_chunks().0[range];
            keys.extend(pairs.iter().map(|&[without, with]| node(below.answer(without), below.answer(with))));
        };
        let first = answers.len();
        answers.resize(requests.len(), UNSET)?;
        nodes.intern_all(&mut answers[first..], 0, &gather, self.control)
    }

    /// When memory has grown enough, forgets all answers and all nodes that `roots` do not reach.
    pub(super) fn collect_garbage(&mut self, roots: &mut [u32]) -> Result<()> {
        if self.budget.used() < self.collect_at {
            return Ok(());
        }
        let mut levels = self.take_nodes();
        let mut numbers = self.budget.filled(levels[0].len(), DEAD)?;
        let mut kept = self.budget.copied(&[DEAD, FULL])?;
        let keep = |old: u32, numbers: &mut [u32], kept: &mut BudgetedVec<u32>| -> Result<u32> {
            if old > FULL && numbers[old as usize] == DEAD {
                numbers[old as usize] = kept.len() as u32;
                kept.push(old)?;
            }
            Ok(if old > FULL { numbers[old as usize] } else { old })
        };
        for root in roots {
            *root = keep(*root, &mut numbers, &mut kept)?;
        }
        for level in 0..levels.len() {
            self.control.check()?;
            numbers = self.budget.filled(levels.get(level + 1).map_or(2, |below| below.len()), DEAD)?;
            let parents = std::mem::replace(&mut kept, self.budget.copied(&[DEAD, FULL])?);
            let mut nodes = self.budget.filled(parents.len(), 0)?;
            for (renumbered, &old) in nodes.iter_mut().zip(parents.iter()) {
                let [without, with] = arcs(levels[level][old as usize]);
                *renumbered = node(keep(without, &mut numbers, &mut kept)?, keep(with, &mut numbers, &mut kept)?);
            }
            levels[level] = nodes;
        }
        self.levels = levels.into_iter().rev().map(Level::new).collect();
        self.plan_collection();
        Ok(())
    }

    fn plan_collection(&mut self) {
        let used = self.budget.used();
        self.collect_at = used + (2 * used).max(MIN_GARBAGE_BYTES).min((self.budget.limit() - used) / 3);
    }

    /// The nodes from the top level down to the terminals.
    fn take_nodes(&mut self) -> Vec<BudgetedVec<u64>> {
        self.levels.drain(..).rev().map(|level| level.nodes.into_keys()).collect()
    }

    pub(super) fn into_diagram(mut self, root: u32) -> Result<Diagram> {
        let mut levels = self.take_nodes();
        levels.pop();
        Diagram::reachable(levels, root, self.budget)
    }
}
