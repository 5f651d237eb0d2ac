//! What a pattern is compiled to: tables of numbers on the host's vertices, edges and larger tuples, each a sum of
//! products of earlier ones.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::levels::{Face, Levels, whole};

/// An index into a program's tables. A table is made of earlier ones only.
pub(super) type TableId = usize;

/// A table that is read off the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Input {
    Degree,
    /// One where a vertex has this label.
    VertexLabel(u32),
    /// One where an edge has this label.
    EdgeLabel(u32),
    /// The number of 4-cycles.
    FourCycles,
    /// The 4-cycles through each edge.
    FourCyclesOnEdges,
    /// The closed walks of five steps that meet their greatest vertex once, up to their start and direction.
    FiveWalks,
}

/// For each tuple within `levels`, the product of `factors` is added to the entry of the `target` face.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term {
    pub(super) levels: Levels,
    pub(super) target: Face,
    pub(super) factors: SmallVec<[(Face, TableId); 3]>,
    pub(super) coefficient: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Table {
    Input(Input),
    /// The terms are sorted, and their targets have `arity` places. Arity 0 makes one number.
    Sum {
        arity: usize,
        terms: Vec<Term>,
    },
}

impl Table {
    pub(super) fn arity(&self) -> usize {
        match self {
            Self::Input(Input::FourCycles | Input::FiveWalks) => 0,
            Self::Input(Input::Degree | Input::VertexLabel(_)) => 1,
            Self::Input(Input::EdgeLabel(_) | Input::FourCyclesOnEdges) => 2,
            Self::Sum { arity, .. } => *arity,
        }
    }

    pub(super) fn terms(&self) -> &[Term] {
        match self {
            Self::Input(_) => &[],
            Self::Sum { terms, .. } => terms,
        }
    }

    fn operands(&self) -> impl Iterator<Item = TableId> {
        self.terms().iter().flat_map(|term| term.factors.iter().map(|&(_, table)| table))
    }
}

/// A multiple of a table. Tables that differ only by a factor are thereby one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled {
    pub(super) table: TableId,
    pub(super) scale: i64,
}

impl Term {
    /// The term that counts the tuples.
    pub(super) fn one(levels: Levels, target: Face) -> Self {
        Self { levels, target, factors: SmallVec::new(), coefficient: 1 }
    }

    pub(super) fn times(mut self, face: Face, factor: Scaled) -> Self {
        self.factors.push((face, factor.table));
        self.scaled(factor.scale)
    }

    /// Coefficients count orders of a few vertices, times at most the factorial of a pattern's size, so they fit.
    pub(super) fn scaled(mut self, scale: i64) -> Self {
        self.coefficient *= scale;
        self
    }
}

/// Keeps each table once. That is all that patterns, their quotients and their symmetries need to share work.
#[derive(Default)]
pub(super) struct Tables {
    tables: Vec<Table>,
    ids: FxHashMap<Table, TableId>,
}

impl Tables {
    pub(super) fn input(&mut self, input: Input) -> Scaled {
        Scaled { table: self.id(Table::Input(input)), scale: 1 }
    }

    pub(super) fn sum(&mut self, arity: usize, mut terms: Vec<Term>) -> Scaled {
        terms.iter_mut().for_each(|term| self.flatten(term));
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            let is_alike = (next.levels, next.target, &next.factors) == (kept.levels, kept.target, &kept.factors);
            kept.coefficient += if is_alike { next.coefficient } else { 0 };
            is_alike
        });
        terms.retain(|term| term.coefficient != 0);
        let scale = terms.iter().fold(0, |divisor, term| common_divisor(divisor, term.coefficient.abs())).max(1);
        terms.iter_mut().for_each(|term| term.coefficient /= scale);
        let table = match &terms[..] {
            // With no pair of places, no level restricts the term.
            [term @ Term { coefficient: 1, .. }]
                if term.levels.arity() == arity && arity < 2 && term.factors.len() == 1 =>
            {
                term.factors[0].1
            }
            _ => self.id(Table::Sum { arity, terms }),
        };
        Scaled { table, scale }
    }

    /// Writes out each factor that is only a product on the term's own tuples, so that it needs no table.
    fn flatten(&self, term: &mut Term) {
        let all = whole(term.levels.arity());
        for (face, table) in std::mem::take(&mut term.factors) {
            match self.tables[table].terms() {
                [inner] if face == all && inner.levels == term.levels => {
                    term.factors.extend_from_slice(&inner.factors);
                    term.coefficient *= inner.coefficient;
                }
                _ => term.factors.push((face, table)),
            }
        }
        term.factors.sort_unstable();
    }

    fn id(&mut self, table: Table) -> TableId {
        *self.ids.entry(table).or_insert_with_key(|table| {
            self.tables.push(table.clone());
            self.tables.len() - 1
        })
    }

    /// The program that makes `outputs`.
    pub(super) fn into_program(self, outputs: Vec<Scaled>) -> Program {
        let tables = self.tables;
        // Depth first, so that few tables are held at once.
        let mut order = Vec::new();
        let mut is_done = vec![false; tables.len()];
        let mut pending: Vec<TableId> = outputs.iter().rev().map(|output| output.table).collect();
        while let Some(&table) = pending.last() {
            let before = pending.len();
            pending.extend(tables[table].operands().filter(|&operand| !is_done[operand]));
            if pending.len() == before {
                pending.pop();
                order.extend((!std::mem::replace(&mut is_done[table], true)).then_some(table));
            }
        }
        let mut is_needed = vec![false; tables.len()];
        outputs.iter().for_each(|output| is_needed[output.table] = true);
        let mut steps = Vec::new();
        for &table in order.iter().rev() {
            let spent = tables[table].operands().filter(|&operand| !std::mem::replace(&mut is_needed[operand], true));
            steps.push(Step { table, spent: spent.collect() });
        }
        steps.reverse();
        let terms = steps.iter().flat_map(|step| tables[step.table].terms());
        let mut bounds: BTreeSet<Levels> = terms.map(|term| term.levels).collect();
        bounds.extend(steps.iter().map(|step| Levels::clique(tables[step.table].arity())));
        Program { tables, steps, outputs, bounds: bounds.into_iter().collect() }
    }
}

fn common_divisor(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// One table to make, and those that no later step needs.
pub(super) struct Step {
    pub(super) table: TableId,
    pub(super) spent: Vec<TableId>,
}

pub(super) struct Program {
    pub(super) tables: Vec<Table>,
    pub(super) steps: Vec<Step>,
    pub(super) outputs: Vec<Scaled>,
    /// The levels of all its terms and tables, sorted. They say which tuples of the host it needs.
    pub(super) bounds: Vec<Levels>,
}

impl Program {
    pub(super) fn made_tables(&self) -> impl Iterator<Item = &Table> {
        self.steps.iter().map(|step| &self.tables[step.table])
    }

    pub(super) fn reads(&self, input: Input) -> bool {
        self.made_tables().any(|table| *table == Table::Input(input))
    }

    /// The most vertices in a tuple. The kernels for short cycles need the edges too.
    pub(super) fn arity(&self) -> usize {
        let least = if self.reads(Input::FourCycles) || self.reads(Input::FiveWalks) { 2 } else { 1 };
        self.bounds.iter().map(|levels| levels.arity()).fold(least, usize::max)
    }

    /// The highest level of fill; 1 if it needs none.
    pub(super) fn level(&self) -> u8 {
        self.bounds.iter().map(|levels| levels.highest()).fold(1, u8::max)
    }

    /// Whether all that it needs of the tuples of `arity` or more vertices is how many there are.
    pub(super) fn only_counts_from(&self, arity: usize) -> bool {
        let only_counts = |term: &Term| term.levels.arity() < arity || (term.target == 0 && term.factors.is_empty());
        self.level() == 1
            && self.made_tables().all(|table| table.arity() < arity && table.terms().iter().all(only_counts))
    }
}
