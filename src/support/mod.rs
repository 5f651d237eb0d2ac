//! What every stage needs, and knows nothing of graphs: errors, limits, threads, memory and files.

pub(crate) mod bits;
pub(crate) mod control;
pub(crate) mod cpu;
mod error;
pub(crate) mod files;
pub(crate) mod memory;
pub(crate) mod meter;
pub(crate) mod names;
pub(crate) mod row_stream;
pub(crate) mod scratch;
mod settings;
mod terminal;
mod thresholds;
pub(crate) mod units;
pub(crate) mod workers;

pub use control::{Control, Observer};
pub use error::{Error, ErrorKind, Result};
pub(crate) use settings::Wording;
pub(crate) use terminal::visible;
pub(crate) use thresholds::Thresholds;
