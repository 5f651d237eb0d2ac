//! Text formats that declare their size.

mod benchmark;
mod dimacs;
mod geoda;
mod lad;
mod matrix_market;
mod metis;
mod pairs;

pub(super) use benchmark::{is_tve, read_tve};
pub(super) use dimacs::read_dimacs;
pub(super) use geoda::{geoda_format, read_gal, read_gwt};
pub(super) use lad::read_lad;
pub(super) use matrix_market::read_matrix_market;
pub(super) use metis::{RowLayout, read_metis};
