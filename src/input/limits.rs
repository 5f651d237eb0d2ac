//! The sizes past which a file is refused.

use crate::graph::{MAX_EDGES, MAX_HOST_EDGES, MAX_HOST_VERTICES};
use crate::support::{Error, Result};

/// The longest line, quoted field or XML element, in bytes.
pub(crate) const MAX_LINE: usize = 64 << 20;
/// The longest id or label, in bytes.
pub(super) const MAX_ID: usize = 64 << 10;
/// The deepest nesting of GraphML elements or GML lists.
const MAX_NESTING: usize = 1000;
/// How many vertices a header may claim beyond those its edges could touch; each costs memory but no input.
const MAX_UNTOUCHED_VERTICES: u64 = 20_000_000;

pub(super) fn vertex_count(claimed: u64) -> Result<u32> {
    if claimed > MAX_HOST_VERTICES {
        return Err(Error::limit(format!("{claimed} vertices exceed the limit of {MAX_HOST_VERTICES}")));
    }
    Ok(claimed as u32)
}

/// For a reader that holds its edges in memory.
pub(super) fn edge_count(claimed: u64) -> Result<usize> {
    edges_within(claimed, MAX_EDGES)
}

/// For a reader that spills its edges to scratch.
pub(super) fn spilled_edge_count(claimed: u64) -> Result<usize> {
    edges_within(claimed, MAX_HOST_EDGES)
}

fn edges_within(claimed: u64, limit: u64) -> Result<usize> {
    if claimed > limit {
        return Err(Error::limit(format!("{claimed} edges or faces exceed the limit of {limit}")));
    }
    Ok(claimed as usize)
}

/// Refuses a few bytes of input that would fill the memory with isolated vertices.
pub(super) fn check_isolated(vertices: u32, edges: usize) -> Result<()> {
    if u64::from(vertices) > 2 * edges as u64 + MAX_UNTOUCHED_VERTICES {
        return Err(Error::limit(format!(
            "{vertices} vertices with {edges} edges exceed the limit of {MAX_UNTOUCHED_VERTICES} isolated vertices"
        )));
    }
    Ok(())
}

pub(super) fn check_nesting(depth: usize) -> Result<()> {
    if depth >= MAX_NESTING {
        return Err(Error::limit(format!("the nesting exceeds the limit of {MAX_NESTING} levels")));
    }
    Ok(())
}

pub(super) fn id_too_long() -> Error {
    Error::limit(format!("an id or label exceeds the limit of {} KiB", MAX_ID >> 10))
}

pub(crate) fn line_too_long() -> Error {
    Error::limit(format!("the line exceeds the limit of {} MiB", MAX_LINE >> 20))
}

/// The error for a file that ends before its header says it does.
pub(super) fn ends_early(found: impl Into<u64>, claimed: impl Into<u64>, things: &str) -> Error {
    let found = found.into();
    let claimed = claimed.into();
    Error::input(format!("the file ends after {found} of the {claimed} {things} that its header declares"))
        .remedy("it is truncated, or the header is wrong")
}

/// The error for a file that goes on after its header says it ends.
pub(super) fn goes_on(claimed: impl Into<u64>, things: &str) -> Error {
    Error::input(format!("there is more data after the {} {things} that the header declares", claimed.into()))
        .remedy("correct the header")
}
