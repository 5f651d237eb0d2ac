//! A window's share of the copies through each vertex or edge.
//!
//! Give each host vertex or edge a weight, so that a tally is a derivative of the host's Z. That is the product of
//! Z(window) / Z(overlap) over the windows, so a window's share is Z(host) · Z'(window) / Z(window), less the same for
//! its overlap. For a connected motif only Z' is left.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::answers::{route, run};
use super::cells::{self, Column};
use super::compile::{Compiler, Effort, Formula, TooLong, orbits};
use super::compiled::Compiled;
use super::multisets::{monomial, multisets, series};
use super::route::Route;
use super::run::Outputs;
use crate::engine::contract::{Limits, Stop};
use crate::merge::{Series, Sums};
use crate::pattern::{Monomial, Motif, Parts, Roles};
use crate::support::{Control, Error, Result};
use crate::window::Window;

/// Adding up one cell and filing it.
const CELL_NANOS: f64 = 8.0;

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
    column_count: usize,
    recipe: Recipe,
}

enum Recipe {
    /// For each output, its column and the maps of one copy.
    Connected(Vec<(usize, BigInt)>),
    Disconnected(Parts, Vec<Multiset>),
}

/// Some of a motif's components.
struct Multiset {
    monomial: Monomial,
    copies: Formula,
    /// For each orbit of its vertices or edges: the column, the orbit's size, and the maps by the image of one member.
    rooted: Vec<(usize, i64, Formula)>,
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
            let maps = BigInt::from(compiler.tally(motif, roles)?);
            outputs.extend(columns.iter().map(|&column| (column, maps.clone())));
        }
        let per_edge = tallies.iter().any(|tally| tally.roles.per_edge);
        Ok(Self {
            compiled: compiler.finish(),
            per_edge,
            column_count: outputs.len(),
            recipe: Recipe::Connected(outputs),
        })
    }

    /// For one motif, connected or not.
    pub(super) fn of_motif(motif: &Motif, parts: &Parts, roles: &Roles, effort: Effort) -> Result<Self, TooLong> {
        if parts.is_connected() {
            return Self::compile(
                &[Tally { motif, roles: roles.clone(), columns: (0..roles.columns()).collect() }],
                effort,
            );
        }
        let mut compiler = Compiler::new(effort);
        let mut all = Vec::new();
        for components in multisets(parts) {
            let mut rooted = Vec::new();
            let mut first_vertex = 0;
            for (kind, &(component, times)) in parts.kinds.iter().zip(&components).filter(|(_, (_, times))| *times > 0)
            {
                for (item, size) in orbits(component, roles.per_edge) {
                    let formula = compiler.count(&components, motif.induced, &item.map(|v| first_vertex + v))?;
                    let column = roles.column(item.map(|v| kind.places[0][v as usize]));
                    rooted.push((column, size * i64::from(times), formula));
                }
                first_vertex += times * component.size() as u32;
            }
            let copies = compiler.count(&components, motif.induced, &[])?;
            all.push(Multiset { monomial: monomial(&components), copies, rooted });
        }
        let recipe = Recipe::Disconnected(parts.clone(), all);
        Ok(Self { compiled: compiler.finish(), per_edge: roles.per_edge, column_count: roles.columns(), recipe })
    }

    /// As [`Counts::route`](super::Counts::route).
    pub(crate) fn route(&self, window: &Window, rival_nanos: f64, control: &Control) -> Result<Route, Stop> {
        let mut route = route(&self.compiled, window, rival_nanos, control)?;
        let cells = self.cell_count(window) as f64;
        route.cost.nanos += CELL_NANOS * cells;
        route.cost.bytes += 8.0 * cells;
        Ok(route)
    }

    fn cell_count(&self, window: &Window) -> usize {
        self.column_count * if self.per_edge { window.map.graph.heads.len() } else { window.vertex_count() as usize }
    }

    /// Laid out as in a [`TallyTable`](crate::engine::TallyTable). A disconnected motif needs `host`, the host's Z.
    pub(crate) fn tally(
        &self,
        (window, route): (&Window, &Route),
        host: Option<&Series>,
        limits: Limits,
        control: &Control,
    ) -> Result<Sums, Stop> {
        let mut sums = Sums::zeros(self.cell_count(window));
        let mut sign = -1;
        run(&self.compiled, (window, route), limits, control, |outputs| {
            sign = -sign;
            cells::add(&mut sums, &window.map.graph, self.per_edge, &self.columns(&outputs, host, sign)?, &outputs)
        })?;
        Ok(sums)
    }

    fn columns(&self, outputs: &Outputs, host: Option<&Series>, sign: i64) -> Result<Vec<Column>> {
        let (parts, multisets) = match &self.recipe {
            Recipe::Disconnected(parts, multisets) => (parts, multisets),
            Recipe::Connected(own) => {
                let mut own: Vec<_> = own.iter().enumerate().collect();
                own.sort_by_key(|(_, (column, _))| column);
                return Ok(own
                    .iter()
                    .map(|(at, (_, maps))| Column::new(vec![(*at, sign.into())], maps.clone()))
                    .collect());
            }
        };
        let totals = outputs.totals();
        let copies = multisets.iter().map(|multiset| multiset.copies.copies(&totals)).collect::<Result<_>>()?;
        let mut elsewhere = series(parts, copies).inverse();
        elsewhere.merge(host.ok_or_else(|| Error::internal("a disconnected pattern is tallied without its count"))?);
        // The automorphisms of a multiset are a subgroup of the whole motif's, so those are a common divisor.
        let divisor = BigInt::from(multisets[0].copies.automorphisms.clone());
        let mut columns = vec![BTreeMap::<usize, BigInt>::new(); self.column_count];
        for Multiset { monomial, copies, rooted } in multisets {
            let weight =
                sign * elsewhere.completions(monomial) * (&divisor / BigInt::from(copies.automorphisms.clone()));
            for (column, members, formula) in rooted {
                for (output, coefficient) in formula.tables(&totals) {
                    *columns[*column].entry(output).or_default() += coefficient * &weight * members;
                }
            }
        }
        Ok(columns.into_iter().map(|terms| Column::new(terms.into_iter().collect(), divisor.clone())).collect())
    }
}
