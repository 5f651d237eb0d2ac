//! Copies from a circuit: all of them in a fixed order, or those of given ranks.

use std::ops::{Div, Range, Rem, Sub};

use num_bigint::{BigInt, BigUint};

use super::circuit::{Gate, Number, ONE, gate_value};
use super::trace::Trace;
use crate::graph::NONE;
use crate::support::{Control, Error, Result};

/// The pattern vertex that each vertex of a shape plays.
type Roles = [u8; 64];

/// A node that still has to be unfolded, in a list that choices share.
#[derive(Clone, Copy)]
struct PendingNode {
    node: u32,
    next: u32,
    roles: Roles,
}

/// A pending node's untried gates, and how many pending nodes there were when it was reached.
struct Choice {
    pending_node: u32,
    gates: Range<usize>,
    pending_nodes: usize,
}

impl Trace {
    /// Emits each owned copy, with column `i` the image of pattern vertex `i`. Returns false if `emit` does.
    pub(crate) fn each(&self, emit: &mut dyn FnMut(&[u32]) -> bool) -> bool {
        self.each_after(0, &[], emit)
    }

    /// As [`each`](Self::each), but for the first copies, which are passed over in one descent. That takes the circuit's
    /// saturated `counts`, and fewer than `u64::MAX` copies to skip.
    pub(super) fn each_after(&self, mut skipped: u64, counts: &[u64], mut emit: impl FnMut(&[u32]) -> bool) -> bool {
        let mut row = vec![NONE; self.pattern_size];
        let mut pending_nodes = Vec::new();
        let mut choices = Vec::<Choice>::new();
        for root in self.owned_copies() {
            if skipped > 0 && skipped >= counts[root.node as usize] {
                skipped -= counts[root.node as usize];
                continue;
            }
            pending_nodes.clear();
            pending_nodes.push(PendingNode { node: root.node, next: NONE, roles: root.roles });
            let mut current = 0;
            loop {
                let gate = if current == NONE {
                    if !emit(&row) {
                        return false;
                    }
                    let Some(choice) = choices.last_mut() else { break };
                    pending_nodes.truncate(choice.pending_nodes);
                    current = choice.pending_node;
                    choice.gates.start += 1;
                    let gate = choice.gates.start - 1;
                    choices.pop_if(|choice| choice.gates.is_empty());
                    gate
                } else {
                    let mut gates = self.circuit.gates_of(pending_nodes[current as usize].node);
                    if skipped > 0 {
                        let later = later_choices(&pending_nodes, current, counts);
                        gates.start += self.gates_skipped(gates.clone(), later, counts, &mut skipped);
                    }
                    if gates.len() > 1 {
                        choices.push(Choice {
                            pending_node: current,
                            gates: gates.start + 1..gates.end,
                            pending_nodes: pending_nodes.len(),
                        });
                    }
                    gates.start
                };
                let PendingNode { next, roles, .. } = pending_nodes[current as usize];
                current = next;
                self.open(self.circuit.gates[gate], &roles, &mut row, |_, node, roles| {
                    pending_nodes.push(PendingNode { node, next: current, roles });
                    current = pending_nodes.len() as u32 - 1;
                });
            }
        }
        true
    }

    /// How many of `gates` have all their copies among the `skipped`, which are lessened by those. Each partial copy of a
    /// gate is completed in `later` ways.
    #[cold]
    fn gates_skipped(&self, gates: Range<usize>, later: u64, counts: &[u64], skipped: &mut u64) -> usize {
        let copies = self.circuit.gates[gates].iter().map(|gate| gate.saturated_count(counts).saturating_mul(later));
        copies.map_while(|copies| skipped.checked_sub(copies).map(|left| *skipped = left)).count()
    }

    /// Writes a leaf into `row`, or hands on the side, the node and the roles of each part of a join.
    #[inline]
    fn open(&self, gate: Gate, roles: &Roles, row: &mut [u32], mut part: impl FnMut(usize, u32, Roles)) {
        for (side, &node) in gate.sides.iter().enumerate() {
            let numbers = gate.transition().map(|transition| self.numbers(transition, side));
            match numbers {
                Some(&[number]) if gate.is_leaf() => row[roles[number as usize] as usize] = node,
                _ if gate.is_leaf() || node == ONE => {}
                None => part(side, node, *roles),
                Some(numbers) => {
                    let mut own = [0; 64];
                    own.iter_mut().zip(numbers).for_each(|(role, &number)| *role = roles[number as usize & 63]);
                    part(side, node, own);
                }
            }
        }
    }

    /// The owned copies of these ranks, end to end. Ranks are below the count, and each copy has one.
    pub(crate) fn ranked(&self, ranks: &[BigUint], control: &Control) -> Result<Vec<u32>> {
        if let Some(values) = self.circuit.evaluate::<i128>().filter(|_| ranks.iter().all(|rank| rank.bits() < 127)) {
            return self.ranked_with(&values, ranks, control);
        }
        self.ranked_with(&self.circuit.evaluate::<BigInt>().ok_or_else(no_such_rank)?, ranks, control)
    }

    fn ranked_with<N>(&self, values: &[N], ranks: &[BigUint], control: &Control) -> Result<Vec<u32>>
    where
        N: Number + Sub<Output = N> + Div<Output = N> + Rem<Output = N>,
    {
        let mut rows = Vec::with_capacity(ranks.len() * self.pattern_size);
        for some in ranks.chunks(256) {
            control.check()?;
            rows.extend(self.unrank(values, some).ok_or_else(no_such_rank)?);
        }
        Ok(rows)
    }

    fn unrank<N>(&self, values: &[N], ranks: &[BigUint]) -> Option<Vec<u32>>
    where
        N: Number + Sub<Output = N> + Div<Output = N> + Rem<Output = N>,
    {
        let mut rows = vec![NONE; ranks.len() * self.pattern_size];
        // Moves a rank past an option with `count` copies, or tells that it lies in it.
        let lies_in = |rank: &mut N, count: N| {
            let inside = *rank < count;
            if !inside {
                *rank = rank.clone() - count;
            }
            inside
        };
        for (rank, row) in ranks.iter().zip(rows.chunks_mut(self.pattern_size)) {
            let mut rank = N::try_from(BigInt::from(rank.clone())).ok()?;
            let root = self.owned_copies().find(|root| lies_in(&mut rank, values[root.node as usize].clone()))?;
            let mut pending = vec![(root.node, root.roles, rank)];
            while let Some((node, roles, mut rank)) = pending.pop() {
                let mut gates = self.circuit.gates[self.circuit.gates_of(node)].iter().copied();
                let gate =
                    gates.find(|&gate| gate_value(gate, values).is_some_and(|count| lies_in(&mut rank, count)))?;
                self.open(gate, &roles, row, |side, node, roles| {
                    let radix = values[gate.sides[1] as usize].clone();
                    pending.push((node, roles, if side == 0 { rank.clone() / radix } else { rank.clone() % radix }));
                });
            }
        }
        Some(rows)
    }
}

/// The ways to unfold the pending nodes that follow `current`, saturated.
fn later_choices(pending_nodes: &[PendingNode], current: u32, counts: &[u64]) -> u64 {
    let next = |pending: &PendingNode| pending_nodes.get(pending.next as usize);
    let later = std::iter::successors(next(&pending_nodes[current as usize]), |pending| next(pending));
    later.map(|pending| counts[pending.node as usize]).fold(1, u64::saturating_mul)
}

pub(super) fn no_such_rank() -> Error {
    Error::internal("a window has fewer copies than were counted in it")
}
