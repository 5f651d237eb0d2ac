//! Tables and listings, written to a file or to standard output.
//!
//! Rows gather in batches. Worker threads turn each batch into text, a zstd frame or a Parquet row
//! group, and the caller's thread writes those in order.

mod batch;
mod formula;
pub(crate) mod graphs;
mod ids;
#[cfg(feature = "parquet")]
mod parquet;
mod table;
mod target;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use formula::{GUARD_NOTICE, guarded, is_formula};
pub(crate) use ids::IdReader;
pub use table::{Cell, Column, TableWriter};
pub use target::{Output, TableFormat};
