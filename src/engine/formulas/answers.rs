//! A window's counts and tallies, from a program's outputs on it and on its overlap.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::compile::{Compiler, Formula, TooLong};
use super::compiled::Compiled;
use super::cost::Cost;
use super::degrees::Degrees;
use super::run::{Outputs, Work};
use crate::engine::contract::{Limits, Stop};
use crate::merge::Sums;
use crate::pattern::{Motif, Roles};
use crate::support::{Control, Error};
use crate::window::Window;

/// So many of each of some connected motifs, no two of which are isomorphic.
pub(crate) type Components<'a> = Vec<(&'a Motif, u32)>;

/// Dividing one cell of a tally and filing it.
const CELL_NANOS: f64 = 5.0;

impl Compiled {
    /// What the window and its overlap take.
    pub(crate) fn cost(&self, window: &Window, control: &Control) -> Result<Cost, Stop> {
        let graph = &window.map.graph;
        let cost = Cost::of(self, graph, Degrees::of(self, graph, control)?);
        let overlap_share = f64::from(window.owned_from) / f64::from(window.vertex_count().max(1));
        Ok(Cost { nanos: cost.nanos * (1.0 + overlap_share), ..cost })
    }
}

/// The formulas of some patterns' counts.
pub(crate) struct Counts {
    pub(super) compiled: Compiled,
    formulas: Vec<Formula>,
}

impl Counts {
    pub(crate) fn compile(patterns: &[Components], induced: bool, most_nanos: u64) -> Result<Self, TooLong> {
        let mut compiler = Compiler::new(most_nanos);
        let formulas = patterns.iter().map(|pattern| compiler.count(pattern, induced)).collect::<Result<_, _>>()?;
        Ok(Self { compiled: compiler.finish(), formulas })
    }

    pub(crate) fn cost(&self, window: &Window, control: &Control) -> Result<Cost, Stop> {
        self.compiled.cost(window, control)
    }

    pub(crate) fn compile_nanos(&self) -> u64 {
 self.compiled.nanos
}

    /// Each pattern's copies in the window, and in its overlap.
    pub(crate) fn count(&self, window: &Window, limits: Limits, control: &Control) -> Result<[Vec<BigInt>; 2], Stop> {
        let work = Work::new(limits, control);
        let copies = |graph: &Window| -> Result<Vec<BigInt>, Stop> {
            let outputs = Outputs::of(&self.compiled, graph, &work, control)?;
            let totals: Vec<u128> = (0..self.compiled.program.outputs.len()).map(|at| outputs.get(at, 0)).collect();
            Ok(self.formulas.iter().map(|formula| formula.copies(&totals)).collect::<Result<_, _>>()?)
        };
        let whole = copies(window)?;
        let overlap = if window.owned_from == 0 { vec![BigInt::ZERO; whole.len()] } else { copies(&window.overlap())? };
        Ok([whole, overlap])
    }
}

/// One connected motif's part of a table.
pub(crate) struct Tally<'a> {
    pub(crate) motif: &'a Motif,
    pub(crate) roles: Roles,
    /// For each of its roles, the table's column.
    pub(crate) columns: Vec<usize>,
}

/// The formulas of a table's columns.
pub(crate) struct Tallies {
    pub(super) compiled: Compiled,
    per_edge: bool,
    /// For each output, its column and the maps of one copy.
    outputs: Vec<(usize, u64)>,
}

impl Tallies {
    /// `tallies` are all by vertex or all by edge, and have each column once between them.
    pub(crate) fn compile(tallies: &[Tally], most_nanos: u64) -> Result<Self, TooLong> {
        let mut compiler = Compiler::new(most_nanos);
        let mut outputs = Vec::new();
        for Tally { motif, roles, columns } in tallies {
            let maps = compiler.tally(motif, roles)?.to_u64().ok_or(TooLong)?;
            outputs.extend(columns.iter().map(|&column| (column, maps)));
        }
        let per_edge = tallies.iter().any(|tally| tally.roles.per_edge);
        Ok(Self { compiled: compiler.finish(), per_edge, outputs })
    }

    pub(crate) fn cost(&self, window: &Window, control: &Control) -> Result<Cost, Stop> {
        let cost = self.compiled.cost(window, control)?;
        Ok(Cost { nanos: cost.nanos + CELL_NANOS * (self.rows(window) * self.outputs.len()) as f64, ..cost })
    }

    fn rows(&self, window: &Window) -> usize {
        if self.per_edge { window.map.graph.heads.len() } else { window.vertex_count() as usize }
    }

    /// The copies that have an owned vertex, laid out as in a [`TallyTable`](crate::engine::TallyTable).
    pub(crate) fn tally(&self, window: &Window, limits: Limits, control: &Control) -> Result<Sums, Stop> {
        let work = Work::new(limits, control);
        let mut sums = Sums::zeros(self.rows(window) * self.outputs.len());
        self.add(window, Outputs::of(&self.compiled, window, &work, control)?, 1, &mut sums)?;
        if window.owned_from > 0 {
            self.add(window, Outputs::of(&self.compiled, &window.overlap(), &work, control)?, -1, &mut sums)?;
        }
        Ok(sums)
    }

    /// `outputs` are for the window's first vertices.
    fn add(&self, window: &Window, outputs: Outputs, sign: i64, sums: &mut Sums) -> Result<(), Error> {
        let mut add_row = |row: usize, entry: usize| {
            for (output, &(column, maps)) in self.outputs.iter().enumerate() {
                let cell = row * self.outputs.len() + column;
                let value = outputs.get(output, entry);
                let remainder = match i64::try_from(value) {
                    Ok(word) => {
                        sums.add(cell, sign * (word as u64 / maps) as i64);
                        word as u64 % maps
                    }
                    Err(_) => {
                        sums.add_big(cell, BigInt::from(value / u128::from(maps)) * sign);
                        (value % u128::from(maps)) as u64
                    }
                };
                if remainder != 0 {
                    return Err(Error::internal("a formula's count is no whole number"));
                }
            }
            Ok(())
        };
        let graph = &window.map.graph;
        let vertices = outputs.vertex_count();
        for v in 0..vertices {
            if !self.per_edge {
                add_row(v as usize, outputs.of_vertex(v))?;
                continue;
            }
            for dart in graph.darts(v).filter(|&dart| (v..vertices).contains(&graph.heads[dart])) {
                add_row(dart, outputs.of_edge(v, graph.heads[dart])?)?;
            }
        }
        Ok(())
    }
}
