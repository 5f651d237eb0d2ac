//! Branch decompositions of windows.

mod branching;
#[cfg(test)]
pub(crate) mod check;
mod surface_split;

pub(crate) use branching::{Branching, Step};
pub(crate) use surface_split::surface_split;
