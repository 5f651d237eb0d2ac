//! The DP written down as sums of products, from which copies can be listed, sampled and tallied.

use num_bigint::BigInt;
use num_traits::{CheckedAdd, CheckedMul, One, Zero};
use smallvec::SmallVec;

use super::algebra::{Algebra, Joined, Leaf};
use super::join::UNCHANGED;
use crate::graph::NONE;
use crate::support::bits::members;

/// The node of the empty entry, which has no gates and the value 1.
pub(super) const ONE: u32 = 0;

/// One way to make a node's partial copies.
#[derive(Clone, Copy)]
pub(super) struct Gate {
    /// Two earlier nodes, or a leaf's host vertices.
    pub(super) sides: [u32; 2],
    /// The transition, doubled, plus 1 for a leaf; or `UNCHANGED`.
    code: u32,
}

impl Gate {
    pub(super) fn is_leaf(self) -> bool {
        self.code != UNCHANGED && self.code & 1 == 1
    }

    pub(super) fn saturated_count(self, counts: &[u64]) -> u64 {
        if self.is_leaf() { 1 } else { counts[self.sides[0] as usize].saturating_mul(counts[self.sides[1] as usize]) }
    }

    /// `None` if one side is `ONE` and the other passes through.
    pub(super) fn transition(self) -> Option<usize> {
        (self.code != UNCHANGED).then_some(self.code as usize >> 1)
    }
}

/// An entry that a join merely passes on keeps its node. These are the pointer shortcuts of Bonsma's Theorem 20:
/// they make the cost of a copy independent of the depth of the tree.
pub(super) struct Circuit {
    /// Node `n` is the sum of the gates `starts[n]..starts[n + 1]`.
    starts: Vec<u32>,
    pub(super) gates: Vec<Gate>,
    /// If asked for: (gate, host vertex that gets its last edge there). Each vertex of a copy has one such gate.
    pub(super) closings: Option<Vec<(u32, u32)>>,
    /// For each entry of a join: its number of gates, and then where its next gate goes.
    cursors: Vec<u32>,
}

#[derive(Default)]
pub(super) struct EntryNodes {
    pub(super) nodes: Vec<u32>,
    /// With closings, each boundary bit and its vertex.
    vertices: SmallVec<[(u8, u32); 8]>,
}

/// An exact integer type; the narrow ones report overflow.
pub(super) trait Number:
    Clone + Ord + Zero + One + CheckedAdd + CheckedMul + TryFrom<BigInt> + Into<BigInt>
{
}

impl Number for i64 {}
impl Number for i128 {}
impl Number for BigInt {}

impl Circuit {
    pub(super) fn new(closings: bool) -> Self {
        Self { starts: vec![0, 0], gates: Vec::new(), closings: closings.then(Vec::new), cursors: Vec::new() }
    }

    pub(super) fn node_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    pub(super) fn gates_of(&self, node: u32) -> std::ops::Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    /// The number of partial copies at each node, unless one overflows.
    pub(super) fn evaluate<N: Number>(&self) -> Option<Vec<N>> {
        let mut values = Vec::with_capacity(self.starts.len());
        values.push(N::one());
        for node in 1..self.node_count() {
            let mut gates = self.gates[self.gates_of(node)].iter();
            values.push(gates.try_fold(N::zero(), |sum, &gate| sum.checked_add(&gate_value(gate, &values)?))?);
        }
        Some(values)
    }

    /// The same numbers, but that each stops at `u64::MAX`.
    pub(super) fn saturated_counts(&self) -> Vec<u64> {
        let mut counts = Vec::with_capacity(self.starts.len());
        counts.push(1);
        for node in 1..self.node_count() {
            let gates = self.gates[self.gates_of(node)].iter();
            counts.push(gates.map(|gate| gate.saturated_count(&counts)).fold(0, u64::saturating_add));
        }
        counts
    }
}

pub(super) fn gate_value<N: Number>(gate: Gate, values: &[N]) -> Option<N> {
    if gate.is_leaf() {
        return Some(N::one());
    }
    values[gate.sides[0] as usize].checked_mul(&values[gate.sides[1] as usize])
}

impl Algebra for Circuit {
    type Values = EntryNodes;

    fn fork(&self) -> Self {
        Self::new(self.closings.is_some())
    }

    fn leaf(&mut self, leaf: &Leaf, entry_nodes: &mut EntryNodes) {
        entry_nodes.nodes.clear();
        entry_nodes.nodes.push(ONE);
        entry_nodes.vertices.clear();
        let gate = self.gates.len() as u32;
        if let Some(transition) = leaf.transition {
            entry_nodes.nodes.push(self.node_count());
            self.gates.push(Gate { sides: leaf.vertices, code: transition << 1 | 1 });
            self.starts.push(gate + 1);
        }
        if let Some(closings) = &mut self.closings {
            entry_nodes.vertices.extend(members(leaf.boundary).map(|bit| bit as u8).zip(leaf.vertices));
            let closed =
                entry_nodes.vertices.iter().filter(|&&(bit, _)| leaf.transition.is_some() && leaf.open >> bit & 1 == 0);
            closings.extend(closed.map(|&(_, v)| (gate, v)));
        }
    }

    fn join(&mut self, sides: [&EntryNodes; 2], joined: &Joined, entry_nodes: &mut EntryNodes) {
        // A pass-through counts 1 and any other gate 2, so that only a lone pass-through sums to 1.
        entry_nodes.nodes.clear();
        entry_nodes.nodes.resize(joined.out.len(), 0);
        self.cursors.clear();
        self.cursors.resize(joined.out.len(), 0);
        for pair in joined.pairs {
            self.cursors[pair.out as usize] += 1;
            entry_nodes.nodes[pair.out as usize] += 1 + u32::from(pair.transition != UNCHANGED);
        }
        let mut end = self.gates.len() as u32;
        for (node, cursor) in entry_nodes.nodes.iter_mut().zip(&mut self.cursors) {
            if *node == 1 {
                *cursor = NONE;
            } else {
                *node = self.starts.len() as u32 - 1;
                (*cursor, end) = (end, end + *cursor);
                self.starts.push(end);
            }
        }
        self.gates.resize(end as usize, Gate { sides: [ONE; 2], code: UNCHANGED });

        let mut vertex_at = [NONE; 64];
        entry_nodes.vertices.clear();
        for &(bit, v) in sides.iter().flat_map(|side| &side.vertices) {
            if std::mem::replace(&mut vertex_at[bit as usize], v) == NONE && joined.boundary >> bit & 1 == 1 {
                entry_nodes.vertices.push((bit, v));
            }
        }
        for pair in joined.pairs {
            let out = pair.out as usize;
            let [a, b] = pair.sides.map(|entry| entry as usize);
            let nodes = [sides[0].nodes[a], sides[1].nodes[b]];
            let gate = self.cursors[out];
            if gate == NONE {
                entry_nodes.nodes[out] = nodes[0].max(nodes[1]);
                continue;
            }
            let code = if pair.transition == UNCHANGED { UNCHANGED } else { pair.transition << 1 };
            self.gates[gate as usize] = Gate { sides: nodes, code };
            self.cursors[out] += 1;
            if let Some(closings) = &mut self.closings {
                let closed = (joined.sides[0][a].open() | joined.sides[1][b].open()) & !joined.out[out].open();
                closings.extend(members(closed).map(|bit| (gate, vertex_at[bit])));
            }
        }
    }

    fn tidy(&mut self, entry_nodes: &mut EntryNodes) {
        let mut numbers = vec![NONE; self.node_count() as usize];
        entry_nodes.nodes.iter().for_each(|&node| numbers[node as usize] = ONE);
        for node in (1..self.node_count()).rev() {
            if numbers[node as usize] != NONE {
                let inner = self.gates[self.gates_of(node)].iter().filter(|gate| !gate.is_leaf());
                inner.flat_map(|gate| gate.sides).for_each(|side| numbers[side as usize] = ONE);
            }
        }
        let mut kept = self.fork();
        let mut gate_numbers = vec![NONE; if self.closings.is_some() { self.gates.len() } else { 0 }];
        for node in 1..self.node_count() {
            if numbers[node as usize] == NONE {
                continue;
            }
            numbers[node as usize] = kept.node_count();
            for at in self.gates_of(node) {
                if let Some(number) = gate_numbers.get_mut(at) {
                    *number = kept.gates.len() as u32;
                }
                kept.gates.push(self.gates[at].rewired(|side| numbers[side as usize]));
            }
            kept.starts.push(kept.gates.len() as u32);
        }
        kept.closings = self.closings.as_ref().map(|closings| {
            closings
                .iter()
                .map(|&(gate, v)| (gate_numbers[gate as usize], v))
                .filter(|&(gate, _)| gate != NONE)
                .collect()
        });
        entry_nodes.nodes.iter_mut().for_each(|node| *node = numbers[*node as usize]);
        *self = kept;
    }

    fn absorb(&mut self, fork: Self, entry_nodes: &mut EntryNodes) {
        let nodes = self.node_count() - 1;
        let gates = self.gates.len() as u32;
        let shift = |node: u32| if node == ONE { ONE } else { node + nodes };
        self.starts.extend(fork.starts[2..].iter().map(|end| end + gates));
        self.gates.extend(fork.gates.iter().map(|gate| gate.rewired(shift)));
        if let (Some(all), Some(more)) = (&mut self.closings, fork.closings) {
            all.extend(more.into_iter().map(|(gate, v)| (gate + gates, v)));
        }
        entry_nodes.nodes.iter_mut().for_each(|node| *node = shift(*node));
    }

    fn bytes(&self) -> u64 {
        // Each node will also need a value and a weight.
        (20 * self.starts.len() + 20 * self.gates.len() + 8 * self.closings.as_ref().map_or(0, Vec::len)) as u64
    }
}

impl Gate {
    fn rewired(self, number: impl Fn(u32) -> u32) -> Self {
        if self.is_leaf() { self } else { Self { sides: self.sides.map(number), ..self } }
    }
}
