//! A window's counts and tallies, from a program's outputs on it and on its overlap.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::compile::{Compiler, Effort, Formula, TooLong};
use super::compiled::Compiled;
use super::route::Route;
use super::run::{Outputs, Work};
use crate::engine::contract::{Limits, Stop};
use crate::merge::Sums;
use crate::pattern::{Motif, Roles};
use crate::support::{Control, Error, Result};
use crate::window::Window;

/// So many of each of some connected motifs, no two of which are isomorphic.
pub(crate) type Components<'a> = Vec<(&'a Motif, u32)>;

/// Dividing one cell of a tally and filing it.
const CELL_NANOS: f64 = 5.0;

/// The cost is that of the window and of its overlap.
fn route(compiled: &Compiled, window: &Window, rival_nanos: f64, control: &Control) -> Result<Route, Stop> {
    let mut route = Route::choose(compiled, &window.map.graph, rival_nanos, control)?;
    route.cost.nanos *= 1.0 + f64::from(window.owned_from) / f64::from(window.vertex_count().max(1));
    Ok(route)
}

/// Calls `read` with the outputs on the window, and then with those on its overlap if it has one.
fn run(
    compiled: &Compiled,
    (window, route): (&Window, &Route),
    limits: Limits,
    control: &Control,
    mut read: impl FnMut(Outputs) -> Result<()>,
) -> Result<(), Stop> {
    let work = Work::new(limits, control);
    read(Outputs::of(compiled, window, route, &work, control)?)?;
    if window.owned_from > 0 {
        let overlap = window.prefix(window.owned_from);
        let route = Route::choose(compiled, &overlap.map.graph, f64::INFINITY, control)?;
        read(Outputs::of(compiled, &overlap, &route, &work, control)?)?;
    }
    Ok(())
}

/// The formulas of some patterns' counts.
pub(crate) struct Counts {
    compiled: Compiled,
    formulas: Vec<Formula>,
}

impl AsRef<Compiled> for Counts {
    fn as_ref(&self) -> &Compiled {
        &self.compiled
    }
}

impl Counts {
    pub(crate) fn compile(patterns: &[Components], induced: bool, effort: Effort) -> Result<Self, TooLong> {
        let mut compiler = Compiler::new(effort);
        let formulas = patterns.iter().map(|pattern| compiler.count(pattern, induced)).collect::<Result<_, _>>()?;
        Ok(Self { compiled: compiler.finish(), formulas })
    }

    /// Takes a small share of the rival's cost.
    pub(crate) fn route(&self, window: &Window, rival_nanos: f64, control: &Control) -> Result<Route, Stop> {
        route(&self.compiled, window, rival_nanos, control)
    }

    /// Each pattern's copies in the window, and in its overlap.
    pub(crate) fn count(
        &self,
        window: &Window,
        route: &Route,
        limits: Limits,
        control: &Control,
    ) -> Result<[Vec<BigInt>; 2], Stop> {
        let mut copies = [(); 2].map(|()| vec![BigInt::ZERO; self.formulas.len()]);
        let mut next = 0;
        run(&self.compiled, (window, route), limits, control, |outputs| {
            let totals: Vec<u128> = (0..self.compiled.program.outputs.len()).map(|at| outputs.get(at, 0)).collect();
            copies[next] = self.formulas.iter().map(|formula| formula.copies(&totals)).collect::<Result<_>>()?;
            next += 1;
            Ok(())
        })?;
        Ok(copies)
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
    compiled: Compiled,
    per_edge: bool,
    /// For each output, its column and the maps of one copy.
    outputs: Vec<(usize, u64)>,
}

impl AsRef<Compiled> for Tallies {
    fn as_ref(&self) -> &Compiled {
        &self.compiled
    }
}

impl Tallies {
    /// `tallies` are all by vertex or all by edge, and have each column once between them.
    pub(crate) fn compile(tallies: &[Tally], effort: Effort) -> Result<Self, TooLong> {
        let mut compiler = Compiler::new(effort);
        let mut outputs = Vec::new();
        for Tally { motif, roles, columns } in tallies {
            let maps = compiler.tally(motif, roles)?.to_u64().ok_or(TooLong)?;
            outputs.extend(columns.iter().map(|&column| (column, maps)));
        }
        let per_edge = tallies.iter().any(|tally| tally.roles.per_edge);
        Ok(Self { compiled: compiler.finish(), per_edge, outputs })
    }

    /// As [`Counts::route`].
    pub(crate) fn route(&self, window: &Window, rival_nanos: f64, control: &Control) -> Result<Route, Stop> {
        let mut route = route(&self.compiled, window, rival_nanos, control)?;
        let cells = (self.rows(window) * self.outputs.len()) as f64;
        route.cost.nanos += CELL_NANOS * cells;
        route.cost.bytes += 8.0 * cells;
        Ok(route)
    }

    fn rows(&self, window: &Window) -> usize {
        if self.per_edge { window.map.graph.heads.len() } else { window.vertex_count() as usize }
    }

    /// The copies that have an owned vertex, laid out as in a [`TallyTable`](crate::engine::TallyTable).
    pub(crate) fn tally(
        &self,
        window: &Window,
        route: &Route,
        limits: Limits,
        control: &Control,
    ) -> Result<Sums, Stop> {
        let mut sums = Sums::zeros(self.rows(window) * self.outputs.len());
        let mut sign = -1;
        run(&self.compiled, (window, route), limits, control, |outputs| {
            sign = -sign;
            self.add(window, outputs, sign, &mut sums)
        })?;
        Ok(sums)
    }

    /// `outputs` are for the window's first vertices.
    fn add(&self, window: &Window, outputs: Outputs, sign: i64, sums: &mut Sums) -> Result<()> {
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
