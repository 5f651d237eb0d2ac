//! Branch decompositions of windows.

mod branching;
#[cfg(test)]
pub(crate) mod check;
mod elimination;
mod fill_graph;
mod surface_split;
#[cfg(test)]
mod surface_split_tests;

pub(crate) use branching::{Branching, Step};
pub(crate) use elimination::eliminate;
pub(crate) use surface_split::surface_split;
