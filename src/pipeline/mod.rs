//! From a packed host and some queries to answers.
//!
//! A [`Plan`] binds each query to the host as a `task`, and cuts the host into `jobs`: thick windows, which workers
//! take in order. `questions` has the entry point for each kind of question, and each kind has a file. They all go the
//! same way through a job: `schedule` gives its layers to the engines whose `costs` are least, and the `driver` runs
//! those, and lets the others take over where one stops.

mod batches;
mod census;
mod context;
mod costs;
mod count;
mod disconnected;
mod dpt;
mod driver;
mod explain;
mod find;
mod given;
mod jobs;
mod list;
mod open_rows;
mod opening;
mod pass;
mod plan;
mod prefix;
mod progress;
mod questions;
mod sample;
mod schedule;
mod scheduled;
mod table_windows;
mod tally;
mod task;
#[cfg(test)]
mod tests;
mod unpacked;

pub(crate) use batches::Listed;
pub(crate) use census::CensusPlan;
pub use explain::{Explanation, WindowPlan};
pub(crate) use open_rows::{FinishedRows, OnStreamed, Streamed};
pub(crate) use pass::Counted;
pub(crate) use plan::Plan;
pub(crate) use prefix::Prefix;
pub(crate) use questions::Tallied;
pub(crate) use sample::arrange;
pub(crate) use table_windows::SORTING_PARTS;
pub(crate) use task::{Options, Wanted};
pub(crate) use unpacked::UnpackedQuery;
