//! Count, find and list the copies of a small pattern in huge graphs drawn on surfaces.
//!
//! Open a [`Host`] and a [`Pattern`], and ask a [`Query`] to count, find, list, sample or tally the copies. A
//! [`Control`] lends it threads, memory and time. [`Census`], [`Measure`] and [`Family`] ask other questions of a
//! host, and a [`Pipeline`] runs all that a `pipeline.toml` asks.
//!
//! ```
//! use surfsplit::{Control, Host, Pattern, Query};
//!
//! let dominoes = Query::new(Pattern::open("8K2")?);
//! assert_eq!(dominoes.count(&Host::open("grid4x4")?, &Control::new())?, 36u32.into());
//! # Ok::<(), surfsplit::Error>(())
//! ```

#![warn(missing_docs)]

// In the order of the data. Each module imports only from those above it, which `tests/layout.rs` checks.

// Errors, limits, threads, memory and files.
mod support;

// Graphs, rotation systems and faces.
mod graph;

// A pattern's components and symmetry.
mod pattern;

// The packed map.
mod store;

// Readers and generators.
mod input;

// Ranges of breadth-first layers.
mod window;

// From the windows' answers to the host's.
mod merge;

// Writers of tables and graphs.
mod output;

// Families of subgraphs, as decision diagrams.
mod family;

// A window in, its series or its copies out.
mod engine;

// Diameter, girth, connectivity and distances.
mod measure;

// Jobs, the choice of engine, and each kind of question across windows.
mod pipeline;

// The public hosts, questions and results.
mod api;

// pipeline.toml, checkpoints and shards.
mod batch;

// One file for each command.
mod cli;

pub use api::host::{Conversion, GraphBuilder, Host, HostInfo, Hosts, VertexLists};
pub use api::picture::Picture;
pub use api::query::{Census, Copies, Graphlet, Occurrence, Per, Query, Sheet, Tally};
pub use batch::{Failure, Outcome, Pipeline, RunReport, Shard};
pub use cli::run_cli;
pub use engine::{Decomposition, Engine};
pub use family::{Family, GraphClass, Members, Samples};
pub use input::generate::{Generator, HostKind};
pub use input::{Format, ReadOptions};
pub use measure::{DistanceIndex, Measure, Measurement};
pub use merge::Merge;
pub use num_bigint::BigUint;
pub use output::{Cell, Column, Output, TableFormat, TableWriter};
pub use pattern::Pattern;
pub use pipeline::{Explanation, WindowPlan};
pub use support::units::parse_size;
pub use support::{Control, Error, ErrorKind, Observer, Result};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustPage;
