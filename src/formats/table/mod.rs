//! Delimited text: edge lists, adjacency lists and matrices, and tables of labels.

mod adjacency;
mod delimiter;
mod edge_list;
mod endpoints;
mod header;
mod label_file;
mod row;
mod sample;

pub(super) use adjacency::{read_adjacency_list, read_adjacency_matrix};
pub(super) use edge_list::read_edge_list;
pub(super) use label_file::read_label_file;
