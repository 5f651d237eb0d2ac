//! The frontier engine: frontier-based search along an order of a thin window, for patterns of any size.
//!
//! A *level* decides one edge or one vertex. A *state* is all that later levels need to know of the earlier choices,
//! and each path through the states is a different subgraph. The size of that subgraph is no part of the state: each
//! state has a polynomial instead, whose *degree* counts edges or components. So the states grow with the width of the
//! window, and hardly with the pattern.
//!
//! 1. `order` orders the edges, as for a family.
//! 2. A `rule` gives the states: `mates` for paths and cycles, and `packing` for the `pieces` of any other
//!    disconnected motif.
//! 3. `sweep` builds one level after another, and adds up their `polynomials`. A count holds only two levels.
//! 4. `diagram` keeps them all, for samples and tallies.

mod account;
mod chains;
mod completed;
mod diagram;
mod mates;
mod order;
mod packing;
mod pieces;
mod polynomials;
mod preparation;
mod rule;
mod series;
mod solver;
mod sweep;
mod trial;

pub(crate) use solver::FrontierEngine;
