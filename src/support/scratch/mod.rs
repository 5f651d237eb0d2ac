//! Where a step keeps what does not fit in memory: files with no name, and arrays and buckets that spill to them.

mod array;
mod buckets;
mod buffer;
mod file;
mod spool;
#[cfg(test)]
mod tests;

pub(crate) use array::Array;
pub(crate) use buckets::Buckets;
pub(crate) use buffer::Buffer;
pub(crate) use file::{ScratchFile, afford_scratch};
pub(crate) use spool::Spool;
