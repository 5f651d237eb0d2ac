//! Delimited text: edge lists, adjacency lists and matrices, tables of labels, and pairs of vertices.
//!
//! All are split by [`row`]. A layout is guessed from a [`sample`], and the [`reader`] then accounts for every line
//! of the file. Whatever was guessed or passed over becomes a [`doubt`]: a notice, or an error.

mod adjacency;
mod columns;
mod comment_header;
mod delimiter;
mod doubt;
mod edge_list;
mod edges;
mod endpoints;
mod first_row;
mod header;
mod label_file;
mod label_layout;
mod lists;
mod matrix;
mod names;
mod pairs;
mod reader;
mod row;
mod sample;
mod shapes;
mod short_header;
mod start;
mod syntax;
mod weights;
mod whole;

pub(super) use adjacency::read_adjacency_list;
pub(super) use delimiter::starts_with_ends;
pub(super) use edge_list::read_edge_list;
pub(crate) use first_row::may_be_sizes;
pub(crate) use label_file::read_label_file;
pub(super) use matrix::read_adjacency_matrix;
pub(crate) use pairs::{Pair, Pairs};
pub(super) use syntax::Syntax;
