//! The outside pass: how many copies run through each vertex or edge, without listing them.
//!
//! A node's weight is the number of ways to complete one of its partial copies. Weights flow from the roots to the
//! leaves. Of a disconnected pattern, the rest of a copy may lie anywhere in the host, so a root's weight comes from
//! the host's whole series, and may be negative where windows overlap.

use std::sync::Mutex;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::circuit::{Gate, Number, ONE, gate_value};
use super::form::Form;
use super::memo::lock;
use super::meter::DpMeter;
use super::shapes::Shapes;
use super::trace::{Root, Trace};
use super::{Decomposed, Dp};
use crate::engine::contract::Stop;
use crate::graph::NONE;
use crate::merge::{Series, Sums};
use crate::pattern::Roles;
use crate::support::Error;
use crate::window::DartIndex;

/// The memory of one node's vector of weights by role.
const WEIGHTS_BYTES: u64 = 48;

struct Pass<'a> {
    dp: &'a Dp,
    shapes: &'a Mutex<Shapes>,
    trace: &'a Trace,
    roles: &'a Roles,
    whole: &'a Series,
    /// For edges, which are summed at the dart that leaves their smaller end.
    darts: Option<DartIndex<'a>>,
    rows: usize,
    meter: &'a DpMeter<'a>,
}

impl Dp {
    /// The window's share of each vertex's or dart's row of `roles.columns()` counts. `whole` is the host's series,
    /// which only a disconnected pattern needs.
    pub(crate) fn tally(
        &self,
        part: &Decomposed,
        roles: &Roles,
        whole: &Series,
        meter: &DpMeter,
    ) -> Result<Sums, Stop> {
        let graph = &part.window.map.graph;
        let rows = if roles.per_edge { graph.heads.len() } else { graph.vertex_count() as usize };
        self.with_memo(meter, |memo| {
            let trace = &self.trace_with(memo, part, !roles.per_edge && roles.columns() == 1, meter)?;
            let darts = roles.per_edge.then(|| DartIndex::new(graph));
            let pass = Pass { dp: self, shapes: &memo.shapes, trace, roles, whole, darts, rows, meter };
            let sums = pass.run::<i64>().or_else(|| pass.run::<i128>()).or_else(|| pass.run::<BigInt>());
            sums.ok_or_else(|| Error::internal("an integer of any size overflowed"))?
        })
    }
}

/// Adds `a * b` to `sum`, unless that overflows.
#[inline]
fn add_product<N: Number>(sum: &mut N, a: &N, b: &N) -> Option<()> {
    *sum = sum.checked_add(&a.checked_mul(b)?)?;
    Some(())
}

impl Pass<'_> {
    /// `None` if `N` is too narrow.
    fn run<N: Number>(&self) -> Option<Result<Sums, Stop>> {
        let values = self.trace.circuit.evaluate::<N>()?;
        let [beyond_window, beyond_overlap] = self.trace.sums(&values).map(|series| {
            let mut rest = series.inverse();
            rest.merge(self.whole);
            rest
        });
        let mut seeds = Vec::new();
        for root in &self.trace.roots {
            let twice = if root.owned { BigInt::ZERO } else { beyond_overlap.completions(&root.monomial) };
            seeds.push((root, N::try_from(beyond_window.completions(&root.monomial) - twice).ok()?));
        }
        let columns = self.roles.columns();
        let mut totals = vec![N::zero(); self.rows * columns];
        if columns == 1 {
            self.propagate(&values, seeds, &mut totals)?;
        } else if let Err(stop) = self.propagate_by_role(&values, seeds, &mut totals)? {
            return Some(Err(stop));
        }
        let mut sums = Sums::zeros(totals.len());
        for (index, total) in totals.into_iter().enumerate().filter(|(_, total)| !total.is_zero()) {
            sums.add_big(index, total.into());
            if columns > 1 && !self.roles.per_edge {
                // Each of its edges credited the vertex once.
                let degree = self.dp.motif.graph.degree(self.roles.leaders[index % columns] as u32);
                if let Err(error) = sums.divide(index, degree.max(1) as i64) {
                    return Some(Err(error.into()));
                }
            }
        }
        Some(Ok(sums))
    }

    /// Where a leaf's vertex on `side`, or its edge, is summed.
    fn row(&self, leaf: Gate, side: usize) -> Option<usize> {
        let [u, v] = leaf.sides;
        match &self.darts {
            Some(darts) => (side == 0 && v != NONE).then(|| darts.dart(u.min(v), u.max(v))),
            None => (leaf.sides[side] != NONE).then_some(leaf.sides[side] as usize),
        }
    }

    fn propagate<N: Number>(&self, values: &[N], seeds: Vec<(&Root, N)>, totals: &mut [N]) -> Option<()> {
        let circuit = &self.trace.circuit;
        let mut weights = vec![N::zero(); values.len()];
        seeds.into_iter().for_each(|(root, seed)| weights[root.node as usize] = seed);
        let mut through = vec![N::zero(); if circuit.closings.is_some() { circuit.gates.len() } else { 0 }];
        for node in (1..circuit.node_count()).rev() {
            let weight = std::mem::replace(&mut weights[node as usize], N::zero());
            for at in circuit.gates_of(node).filter(|_| !weight.is_zero()) {
                let gate = circuit.gates[at];
                if let Some(copies) = through.get_mut(at) {
                    add_product(copies, &weight, &gate_value(gate, values)?)?;
                }
                if !gate.is_leaf() {
                    for (own, other) in [(0, 1), (1, 0)].into_iter().filter(|&(own, _)| gate.sides[own] != ONE) {
                        add_product(
                            &mut weights[gate.sides[own] as usize],
                            &weight,
                            &values[gate.sides[other] as usize],
                        )?;
                    }
                } else if let Some(row) = self.row(gate, 0).filter(|_| self.roles.per_edge) {
                    totals[row] = weight.clone();
                }
            }
        }
        for &(gate, v) in circuit.closings.iter().flatten() {
            totals[v as usize] = totals[v as usize].checked_add(&through[gate as usize])?;
        }
        Some(())
    }

    /// The vertices, each twice, or the edges of a form, in order.
    fn items(&self, form: &Form) -> Vec<[u8; 2]> {
        if !self.roles.per_edge {
            return (0..form.size() as u8).map(|v| [v; 2]).collect();
        }
        let mut edges: Vec<_> = form.darts.iter().map(|dart| [dart.tail, dart.head]).filter(|[u, v]| u < v).collect();
        edges.sort_unstable();
        edges
    }

    /// For each side of a transition, which item of the result each of its items becomes.
    fn item_maps(&self, transition: usize) -> [Vec<usize>; 2] {
        let shapes = lock(self.shapes);
        let transition = &shapes.transitions[transition];
        let items = self.items(&shapes.shapes[transition.to.index()].form);
        [0, 1].map(|side| {
            let numbers = &transition.sides[side];
            let Some(from) = transition.from else {
                return numbers.iter().map(|&number| if self.roles.per_edge { 0 } else { number.into() }).collect();
            };
            let own = self.items(&shapes.shapes[from[side].index()].form).into_iter();
            let moved = own.map(|item| item.map(|v| numbers[v as usize]));
            moved.map(|[u, v]| items.partition_point(|&item| item < [u.min(v), u.max(v)])).collect()
        })
    }

    /// A node has a weight for each item of its shape and each column: the completions that give it that role.
    fn propagate_by_role<N: Number>(
        &self,
        values: &[N],
        seeds: Vec<(&Root, N)>,
        totals: &mut [N],
    ) -> Option<Result<(), Stop>> {
        let circuit = &self.trace.circuit;
        let columns = self.roles.columns();
        let mut weights: Vec<Vec<N>> = vec![Vec::new(); values.len()];
        if let Err(stop) = self.meter.hold(WEIGHTS_BYTES * values.len() as u64, 0) {
            return Some(Err(stop));
        }
        for (root, seed) in seeds {
            let items = self.items(&lock(self.shapes).shapes[root.shape.index()].form);
            let weight = &mut weights[root.node as usize];
            weight.resize(items.len() * columns, N::zero());
            for (at, item) in items.into_iter().enumerate() {
                weight[at * columns + self.roles.column(item.map(|v| root.roles[v as usize].into()))] = seed.clone();
            }
        }
        let mut maps = FxHashMap::default();
        for node in (1..circuit.node_count()).rev() {
            let weight = std::mem::take(&mut weights[node as usize]);
            for &gate in circuit.gates[circuit.gates_of(node)].iter().filter(|_| !weight.is_empty()) {
                let maps = gate.transition().map(|id| &*maps.entry(id).or_insert_with(|| self.item_maps(id)));
                for (side, &own) in gate.sides.iter().enumerate() {
                    let (sums, factor) = if gate.is_leaf() {
                        let Some(row) = self.row(gate, side) else { continue };
                        (&mut totals[row * columns..][..columns], &values[ONE as usize])
                    } else if own != ONE {
                        let len = maps.map_or(weight.len(), |maps| maps[side].len() * columns);
                        weights[own as usize].resize(len, N::zero());
                        (&mut weights[own as usize][..], &values[gate.sides[1 - side] as usize])
                    } else {
                        continue;
                    };
                    for (at, sums) in sums.chunks_exact_mut(columns).enumerate() {
                        let from = &weight[maps.map_or(at, |maps| maps[side][at]) * columns..];
                        sums.iter_mut().zip(from).try_for_each(|(sum, weight)| add_product(sum, weight, factor))?;
                    }
                }
            }
        }
        Some(Ok(()))
    }
}
