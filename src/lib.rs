//! Count, find and list the copies of a small pattern in huge graphs drawn on surfaces.

#![warn(missing_docs)]

mod atomic_file;
mod control;
mod decompose;
mod error;
mod formats;
mod graph;
mod output;
mod store;

pub use control::{Control, Observer};
pub use error::{Error, ErrorKind, Result};
pub use formats::{Format, ReadOptions};
pub use num_bigint::BigUint;
pub use output::{Cell, Column, Output, TableFormat, TableWriter};
