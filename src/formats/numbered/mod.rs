//! Text formats that declare their size and number their vertices.

mod dimacs;
mod pairs;

pub(super) use dimacs::read_dimacs;
