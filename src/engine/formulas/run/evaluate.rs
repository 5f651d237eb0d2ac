//! Makes a program's tables, one after another, each in a few passes over tuples that have no branch.

use std::collections::hash_map::Entry;
use std::num::Wrapping;
use std::ops::{Add, AddAssign, Mul};

use rustc_hash::FxHashMap;

use super::prepared::Prepared;
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::cost::{CELL_NANOS, SELECT_NANOS, terms_nanos};
use crate::engine::formulas::levels::{Face, Levels, whole};
use crate::engine::formulas::program::{Input, Program, Table, Term};
use crate::support::bits::members;
use crate::support::{Error, Result};

/// Terms take this many tuples at a time.
const BLOCK: usize = 512;
/// Work is reported after this many blocks.
const BLOCKS_IN_BATCH: usize = 64;

/// An integer modulo a power of two. Sums may wrap on the way, so long as the true result is known to fit.
pub(super) trait Number: Copy + Default + Add<Output = Self> + AddAssign + Mul<Output = Self> {
    fn wrap(value: i128) -> Self;
    fn value(self) -> u128;
}

macro_rules! numbers {
    ($($word:ty),*) => {$(
        impl Number for Wrapping<$word> {
            #[inline(always)]
            fn wrap(value: i128) -> Self {
                Self(value as $word)
            }

            #[inline(always)]
            fn value(self) -> u128 {
                self.0.into()
            }
        }
    )*};
}
numbers!(u64, u128);

/// An entry for each tuple; or none, if all are known to be zero.
pub(super) type Values<N> = Vec<N>;

struct Evaluator<'a, N> {
    prepared: &'a Prepared<'a>,
    work: &'a Work<'a>,
    tables: Vec<Values<N>>,
    /// Tables that are no longer needed, whose memory is used again.
    spare: Vec<Values<N>>,
    selections: FxHashMap<Levels, Option<Vec<u32>>>,
}

/// The program's tables, of which only the outputs are left.
pub(super) fn evaluate<N: Number>(program: &Program, prepared: &Prepared, work: &Work) -> Result<Vec<Values<N>>, Stop> {
    let tables = vec![Vec::new(); program.tables.len()];
    let mut evaluator = Evaluator { prepared, work, tables, spare: Vec::new(), selections: FxHashMap::default() };
    for step in &program.steps {
        evaluator.tables[step.table] = match &program.tables[step.table] {
            Table::Input(input) => evaluator.input(*input)?,
            Table::Sum { arity, terms } => evaluator.sum(*arity, terms)?,
        };
        let spent = step.spent.iter().map(|&table| std::mem::take(&mut evaluator.tables[table]));
        evaluator.spare.extend(spent.filter(|values| values.len() > 1));
    }
    Ok(evaluator.tables)
}

impl<N: Number> Evaluator<'_, N> {
    fn zeros(&mut self, arity: usize) -> Result<Values<N>, Stop> {
        let len = self.prepared.len(arity);
        self.work.spend(CELL_NANOS * len as f64)?;
        let Some(at) = self.spare.iter().rposition(|values| values.len() == len) else {
            self.work.hold(len * size_of::<N>())?;
            return Ok(vec![N::default(); len]);
        };
        let mut values = self.spare.remove(at);
        values.fill(N::default());
        Ok(values)
    }

    fn input(&mut self, input: Input) -> Result<Values<N>, Stop> {
        let Prepared { window, ranked, cycles, .. } = self.prepared;
        let graph = &window.map.graph;
        let missing_labels = || Error::internal("a window lacks the labels that its pattern has");
        let mut values = self.zeros(Table::Input(input).arity())?;
        match input {
            Input::FourCycles => values[0] = N::wrap(cycles.four as i128),
            Input::FiveWalks => values[0] = N::wrap(cycles.five_walks as i128),
            Input::Degree => {
                values.iter_mut().zip(ranked.rows()).for_each(|(value, row)| *value = N::wrap(row.len() as i128));
            }
            Input::VertexLabel(label) => {
                let labels = window.vertex_labels.get(..values.len()).ok_or_else(missing_labels)?;
                (0..)
                    .zip(labels)
                    .for_each(|(v, &own)| values[ranked.rank(v) as usize] = N::wrap((own == label).into()));
            }
            Input::EdgeLabel(label) => {
                let labels = window.edge_labels.get(..graph.heads.len()).ok_or_else(missing_labels)?;
                for v in graph.vertices() {
                    for dart in graph.darts(v).filter(|&dart| v < graph.heads[dart] && labels[dart] == label) {
                        values[self.prepared.pair(v, graph.heads[dart])?] = N::wrap(1);
                    }
                }
            }
            Input::FourCyclesOnEdges => {
                self.select(Levels::clique(2))?;
                let edges = &self.selections[&Levels::clique(2)];
                for (edge, &count) in cycles.four_on_edges.iter().enumerate() {
                    values[edges.as_ref().map_or(edge, |pairs| pairs[edge] as usize)] = N::wrap(count.into());
                }
            }
        }
        Ok(values)
    }

    fn select(&mut self, levels: Levels) -> Result<(), Stop> {
        if let Entry::Vacant(entry) = self.selections.entry(levels)
            && let Some(selected) = entry.insert(self.prepared.select(levels))
        {
            self.work.spend(SELECT_NANOS * self.prepared.len(levels.arity()) as f64)?;
            self.work.hold(4 * selected.len())?;
        }
        Ok(())
    }

    fn sum(&mut self, arity: usize, terms: &[Term]) -> Result<Values<N>, Stop> {
        let mut values = Vec::new();
        for alike in terms.chunk_by(|a, b| a.levels == b.levels) {
            let levels = alike[0].levels;
            let is_live = |term: &&Term| term.factors.iter().all(|&(_, table)| !self.tables[table].is_empty());
            let live: Vec<&Term> = alike.iter().filter(is_live).collect();
            if live.is_empty() {
                continue;
            }
            self.select(levels)?;
            let len = self.selections[&levels].as_ref().map_or(self.prepared.len(levels.arity()), Vec::len);
            if len > 0 && values.is_empty() {
                values = self.zeros(arity)?;
            }
            match live[..] {
                _ if len == 0 => {}
                [term] if term.target == 0 && term.factors.is_empty() => {
                    values[0] += N::wrap(i128::from(term.coefficient) * len as i128);
                }
                _ => self.add_terms(&live, len, &mut values)?,
            }
        }
        Ok(values)
    }

    /// `terms` have the same levels, within which there are `len` tuples.
    fn add_terms(&self, terms: &[&Term], len: usize, values: &mut [N]) -> Result<(), Stop> {
        let levels = terms[0].levels;
        let selected = self.selections[&levels].as_deref();
        let mut block = Block::new(terms);
        let block_nanos = BLOCK as f64 * terms_nanos(terms.iter().copied());
        let mut sums = [N::default(); BLOCK];
        for start in (0..len).step_by(BLOCK) {
            let count = BLOCK.min(len - start);
            if start.is_multiple_of(BLOCK * BLOCKS_IN_BATCH) {
                self.work.spend(block_nanos * ((len - start) as f64 / BLOCK as f64).min(BLOCKS_IN_BATCH as f64))?;
            }
            block.fill(self.prepared, levels.arity(), selected, start, count);
            for alike in terms.chunk_by(|a, b| a.target == b.target) {
                let sums = &mut sums[..count];
                sums.fill(N::default());
                alike.iter().for_each(|term| self.add_products(term, &block, sums));
                match alike[0].target {
                    0 => values[0] += sums.iter().fold(N::default(), |total, &sum| total + sum),
                    face => block.of(face).iter().zip(&*sums).for_each(|(&at, &sum)| values[at as usize] += sum),
                }
            }
        }
        Ok(())
    }

    fn add_products(&self, term: &Term, block: &Block, sums: &mut [N]) {
        let coefficient = N::wrap(term.coefficient.into());
        let column = |at: usize| (&self.tables[term.factors[at].1][..], block.of(term.factors[at].0));
        match term.factors.len() {
            0 => add_products::<N, 0>(coefficient, [], sums),
            1 => add_products(coefficient, [0].map(column), sums),
            2 => add_products(coefficient, [0, 1].map(column), sums),
            3 => add_products(coefficient, [0, 1, 2].map(column), sums),
            factors => {
                let products = &mut [coefficient; BLOCK][..sums.len()];
                for (table, tuples) in (0..factors).map(column) {
                    products.iter_mut().zip(tuples).for_each(|(product, &at)| *product = *product * table[at as usize]);
                }
                sums.iter_mut().zip(&*products).for_each(|(sum, &product)| *sum += product);
            }
        }
    }
}

/// Each column is a table, and where to look in it for each sum.
#[inline(always)]
fn add_products<N: Number, const FACTORS: usize>(coefficient: N, columns: [(&[N], &[u32]); FACTORS], sums: &mut [N]) {
    let columns = columns.map(|(table, tuples)| (table, &tuples[..sums.len()]));
    for (at, sum) in sums.iter_mut().enumerate() {
        *sum += columns.iter().fold(coefficient, |product, (table, tuples)| product * table[tuples[at] as usize]);
    }
}

/// For some consecutive tuples, the numbers of the faces that some terms use.
struct Block {
    faces: Vec<(Face, [u32; BLOCK])>,
}

impl Block {
    fn new(terms: &[&Term]) -> Self {
        let factors = terms.iter().flat_map(|term| term.factors.iter().map(|&(face, _)| face));
        let mut faces: Vec<Face> =
            factors.chain(terms.iter().map(|term| term.target).filter(|&face| face != 0)).collect();
        faces.sort_unstable();
        faces.dedup();
        Self { faces: faces.into_iter().map(|face| (face, [0; BLOCK])).collect() }
    }

    fn of(&self, face: Face) -> &[u32] {
        &self.faces[self.faces.partition_point(|&(other, _)| other < face)].1
    }

    fn fill(&mut self, prepared: &Prepared, arity: usize, selected: Option<&[u32]>, start: usize, count: usize) {
        for (face, tuples) in &mut self.faces {
            let tuples = &mut tuples[..count];
            // Each place that goes lowers the arity, and the numbers of the later places.
            let dropped = members(u32::from(whole(arity) & !*face)).enumerate();
            let mut facets = dropped.map(|(gone, place)| prepared.tuples(arity - gone).facet(place - gone));
            match selected {
                Some(selected) => tuples.copy_from_slice(&selected[start..start + count]),
                None => match facets.next() {
                    Some(facet) => tuples.copy_from_slice(&facet[start..start + count]),
                    None => tuples.iter_mut().zip(start as u32..).for_each(|(tuple, own)| *tuple = own),
                },
            }
            facets.for_each(|facet| tuples.iter_mut().for_each(|tuple| *tuple = facet[*tuple as usize]));
        }
    }
}
