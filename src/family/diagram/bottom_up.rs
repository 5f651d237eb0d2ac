//! Passes from the last level up: counts, counts by size, and the heaviest member.

use num_bigint::BigUint;

use super::{DEAD, Diagram, arcs};
use crate::family::budget::{BudgetedVec, MemoryBudget};
use crate::support::{Control, Result};

/// Words added between two checks of the control.
const CHECK_WORDS: usize = 1 << 18;

/// For each node of a level, `terms` integers of `limbs` words each.
pub(super) struct Counts {
    terms: usize,
    limbs: usize,
    words: BudgetedVec<u64>,
    /// Whether a sum of two might need another limb.
    nearly_full: bool,
}

impl Counts {
    pub(super) fn of_terminals(budget: &MemoryBudget) -> Result<Self> {
        Ok(Self { terms: 1, limbs: 1, words: budget.copied(&[0, 1])?, nearly_full: false })
    }

    pub(super) fn bytes(&self) -> u64 {
        8 * self.words.len() as u64
    }

    fn term(&self, node: u32, term: usize) -> &[u64] {
        &self.words[(node as usize * self.terms + term) * self.limbs..][..self.limbs]
    }

    pub(super) fn get(&self, node: u32, term: usize) -> BigUint {
        BigUint::new(self.term(node, term).iter().flat_map(|&word| arcs(word)).collect())
    }

    /// The counts of the level above. With `by_size`, term `k` counts the members with `k` elements.
    pub(super) fn above(&self, nodes: &[u64], by_size: bool, control: &Control) -> Result<Self> {
        let is_longest = |&node: &u64| self.term(arcs(node)[1], self.terms - 1).iter().any(|&word| word != 0);
        let terms = self.terms + usize::from(by_size && nodes.iter().any(is_longest));
        let limbs = self.limbs + usize::from(self.nearly_full);
        let mut words = self.words.budget().filled(nodes.len().saturating_mul(terms * limbs), 0)?;
        let mut top_bits = 0;
        let run = CHECK_WORDS.div_ceil(terms * limbs);
        for (nodes, sums) in nodes.chunks(run).zip(words.chunks_mut(run * terms * limbs)) {
            control.check()?;
            for (&node, sums) in nodes.iter().zip(sums.chunks_exact_mut(terms * limbs)) {
                let [without, with] = arcs(node);
                for (term, sum) in sums.chunks_exact_mut(limbs).enumerate() {
                    let addend = |child, term: Option<usize>| match term {
                        Some(term) if term < self.terms => self.term(child, term),
                        _ => self.term(DEAD, 0),
                    };
                    add(addend(without, Some(term)), addend(with, term.checked_sub(usize::from(by_size))), sum);
                    top_bits |= sum[limbs - 1];
                }
            }
        }
        Ok(Self { terms, limbs, words, nearly_full: top_bits >> 63 != 0 })
    }
}

#[inline]
fn add(a: &[u64], b: &[u64], sum: &mut [u64]) {
    let mut carry = 0;
    for ((&a, &b), word) in a.iter().zip(b).zip(sum.iter_mut()) {
        let total = u128::from(a) + u128::from(b) + carry;
        *word = total as u64;
        carry = total >> 64;
    }
    if let Some(word) = sum.get_mut(a.len()) {
        *word = carry as u64;
    }
}

impl Diagram {
    fn root_counts(&self, by_size: bool, budget: &MemoryBudget, control: &Control) -> Result<Counts> {
        let mut counts = Counts::of_terminals(budget)?;
        for (done, nodes) in (1..).zip(self.levels.iter().rev()) {
            counts = counts.above(nodes, by_size, control)?;
            control.progress("counting", done, self.levels.len() as u64);
        }
        Ok(counts)
    }

    pub(in crate::family) fn count(&self, budget: &MemoryBudget, control: &Control) -> Result<BigUint> {
        Ok(self.root_counts(false, budget, control)?.get(self.root, 0))
    }

    /// Entry `k` counts the members with `k` elements. The last entry is not zero.
    pub(in crate::family) fn counts_by_size(&self, budget: &MemoryBudget, control: &Control) -> Result<Vec<BigUint>> {
        let counts = self.root_counts(true, budget, control)?;
        let mut sizes: Vec<_> = (0..counts.terms).map(|term| counts.get(self.root, term)).collect();
        while sizes.last() == Some(&BigUint::ZERO) {
            sizes.pop();
        }
        Ok(sizes)
    }

    /// The levels of a member with the greatest sum of `weights`, which have a finite sum of magnitudes.
    pub(in crate::family) fn heaviest(
        &self,
        weights: &[f64],
        budget: &MemoryBudget,
        control: &Control,
    ) -> Result<Option<Vec<usize>>> {
        if self.root == DEAD {
            return Ok(None);
        }
        let mut best = budget.copied(&[f64::NEG_INFINITY, 0.0])?;
        let mut choices = Vec::with_capacity(self.levels.len());
        for (nodes, &weight) in self.levels.iter().zip(weights).rev() {
            control.check()?;
            let mut above = budget.filled(nodes.len(), 0.0)?;
            let mut takes = budget.filled(nodes.len(), false)?;
            for ((&node, above), takes) in nodes.iter().zip(above.iter_mut()).zip(takes.iter_mut()) {
                let [without, with] = arcs(node).map(|child| best[child as usize]);
                *takes = with + weight > without;
                *above = without.max(with + weight);
            }
            choices.push(takes);
            best = above;
        }
        let mut node = self.root;
        let mut member = Vec::new();
        for (level, takes) in choices.iter().rev().enumerate() {
            let taken = takes[node as usize];
            member.extend(taken.then_some(level));
            node = self.children(level, node)[usize::from(taken)];
        }
        Ok(Some(member))
    }
}
