//! The census by dynamic programming over an elimination tree.
//!
//! `tree` gives each vertex a bag. A `table` over a bag counts the vertex sets of each `rooted` shape, and `passes`
//! carries tables up the tree and down again.

mod passes;
mod rooted;
mod table;
mod tree;

pub(crate) use tree::{MAX_WIDTH, Tree};
