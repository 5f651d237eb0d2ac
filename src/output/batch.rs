//! Whole rows on their way to an encoder.

use crate::graph::Names;

/// Row-major. A table holds rows of one of the two kinds only.
#[derive(Default)]
pub(super) struct Batch {
    /// Host vertex numbers, to be written as the host's ids.
    pub(super) vertices: Vec<u32>,
    /// Unquoted cells.
    pub(super) cells: Names,
    /// About how much memory the rows take.
    pub(super) bytes: usize,
}

impl Batch {
    /// The rows gathered so far, if there are any.
    pub(super) fn take(&mut self) -> Option<Self> {
        (self.bytes > 0).then(|| std::mem::take(self))
    }
}
