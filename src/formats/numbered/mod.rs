//! Text formats that declare their size and number their vertices.

mod dimacs;
mod lad;
mod matrix_market;
mod metis;
mod pairs;

pub(super) use dimacs::read_dimacs;
pub(super) use lad::read_lad;
pub(super) use matrix_market::read_matrix_market;
pub(super) use metis::{RowLayout, read_metis};
