//! Where graphs come from: files, the specs that name small graphs, and generators.

mod attributed;
mod collection;
mod detect;
mod foreign;
mod format;
pub(crate) mod generate;
mod ids;
mod keys;
mod limits;
mod mesh;
mod numbered;
mod options;
mod pattern;
mod read;
mod spec;
pub(crate) mod stream;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use attributed::GML_ID_KEY;
pub(crate) use collection::{PLANAR_CODE_HEADER, encode_graph6, encode_planar_code, encode_sparse6};
pub use format::Format;
pub(crate) use limits::{MAX_LINE, line_too_long};
pub use options::ReadOptions;
pub(crate) use read::{Graphs, finish_spec, open};
pub(crate) use spec::{named_graphs, parse_spec};
pub(crate) use stream::{open_decompressed, read_text};
pub(crate) use table::{Pair, Pairs, may_be_sizes, read_label_file};
