//! How the building of one large decomposition is shared among threads.

use std::ops::Range;

use rayon::prelude::*;

use crate::support::Control;

/// The decomposition depends on `run`, but not on `is_parallel`.
#[derive(Clone, Copy)]
pub(crate) struct Sharing {
    /// A thread takes this many vertices or nodes at a time.
    pub(crate) run: usize,
    /// Whether to use the current rayon pool.
    is_parallel: bool,
}

impl Sharing {
    pub(crate) fn new(control: &Control, is_parallel: bool) -> Self {
        Self { run: control.thresholds.elimination_run, is_parallel }
    }

    /// `0..len`, cut into runs.
    pub(super) fn runs(self, len: usize) -> Vec<Range<u32>> {
        (0..len).step_by(self.run).map(|start| start as u32..len.min(start + self.run) as u32).collect()
    }

    /// The items' results, in order. `work` may find in its `scratch` what it left there for another item.
    pub(crate) fn map<I: Send, S, T: Send>(
        self,
        items: Vec<I>,
        scratch: impl Fn() -> S + Sync + Send,
        work: impl Fn(&mut S, I) -> T + Sync + Send,
    ) -> Vec<T> {
        if self.is_parallel && items.len() > 1 {
            return items.into_par_iter().map_init(scratch, work).collect();
        }
        let mut scratch = scratch();
        items.into_iter().map(|item| work(&mut scratch, item)).collect()
    }

    /// The values for `0..len`.
    pub(crate) fn tabulate<T: Send>(self, len: usize, value: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        if self.is_parallel && len > self.run {
            return (0..len).into_par_iter().with_min_len(self.run).map(value).collect();
        }
        (0..len).map(value).collect()
    }
}
