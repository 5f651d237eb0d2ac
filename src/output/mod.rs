//! Tables and listings, written to a file, to standard output or to any writer.
//!
//! Rows gather in batches. Worker threads turn each batch into text, a zstd frame or a Parquet row
//! group, and the caller's thread writes those in order.

mod batch;
mod column;
mod encoder;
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

pub use column::{Cell, Column};
pub(crate) use formula::{GUARD_NOTICE, guarded, is_formula};
pub(crate) use ids::IdReader;
pub use table::TableWriter;
pub use target::{Output, TableFormat};
