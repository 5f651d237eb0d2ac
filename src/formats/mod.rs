//! Reading and writing graph files, and the specs that name small graphs.

mod attributed;
mod collection;
mod detect;
mod format;
mod ids;
mod input;
mod limits;
mod mesh;
mod numbered;
mod options;
mod read;
mod spec;
mod table;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use collection::encode_graph6;
pub use format::Format;
pub(crate) use input::read_text;
pub use options::ReadOptions;
pub(crate) use read::{Graphs, open};
pub(crate) use spec::{named_graphs, parse_spec};
pub(crate) use write::{output_format, write, write_all};
