//! Branch decompositions of windows, and the elimination order that one kind is made from.

mod bags;
mod branch_decomposition;
#[cfg(test)]
pub(crate) mod check;
mod elimination;
mod fill_graph;
mod minimum_degree;
mod rounds;
mod sharing;
mod surface_split;
#[cfg(test)]
mod surface_split_tests;

pub(crate) use branch_decomposition::{BranchDecomposition, DecompositionNode};
pub(crate) use elimination::eliminate;
pub(crate) use minimum_degree::{MinimumDegree, Ties};
pub(crate) use sharing::Sharing;
pub(crate) use surface_split::surface_split;
