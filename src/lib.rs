//! Count, find and list the copies of a small pattern in huge graphs drawn on surfaces.

#![warn(missing_docs)]

mod atomic_file;
mod census;
mod cli;
mod control;
mod decompose;
mod dp;
mod error;
mod family;
mod formats;
mod generate;
mod graph;
mod host;
mod in_order;
mod measure;
mod merge;
mod output;
mod pattern;
mod picture;
mod pipeline;
mod query;
mod run;
mod search;
mod store;
#[cfg(test)]
mod testing;
mod units;
mod window;

pub use cli::run_cli;
pub use control::{Control, Observer};
pub use error::{Error, ErrorKind, Result};
pub use family::{Family, GraphClass, Members, Samples};
pub use formats::{Format, ReadOptions};
pub use generate::{Generator, HostKind};
pub use host::{Conversion, GraphBuilder, Host, HostInfo, Hosts};
pub use measure::{DistanceIndex, Measure, Measurement};
pub use num_bigint::BigUint;
pub use output::{Cell, Column, Output, TableFormat, TableWriter};
pub use pattern::Pattern;
pub use picture::Picture;
pub use pipeline::{Engine, Explanation, WindowPlan};
pub use query::{Census, Copies, Graphlet, Occurrence, Per, Query, Sheet, Tally};
pub use run::{Failure, Outcome, Pipeline, RunReport, Shard};
pub use units::parse_size;
