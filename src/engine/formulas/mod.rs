//! The formulas engine: counts and tallies by arithmetic on degrees, edges and small cliques, with no copy ever met.
//!
//! 1. `compile` turns patterns into a `program` of tables. `attempts` bounds that work.
//! 2. `route` chooses an `order` for a window's vertices, by the `cost` that a `survey` of a few of them suggests.
//! 3. `run` makes its tables there, and `answers` and `tallies` turn those into copies.
//!
//! docs/formulas.md has the mathematics.

mod answers;
mod attempts;
mod cells;
mod classes;
mod compile;
mod compiled;
mod cost;
mod levels;
mod multisets;
mod order;
mod program;
mod route;
mod run;
mod solver;
mod survey;
mod tallies;
#[cfg(test)]
mod tests;

pub(crate) use answers::Counts;
pub(crate) use attempts::Attempts;
pub(crate) use solver::FormulasEngine;
pub(crate) use tallies::{Tallies, Tally};
