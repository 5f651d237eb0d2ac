//! How a listing's rows reach the caller.

use crate::engine::stats::Stats;
use crate::support::row_stream::next_batch_size;
use crate::support::{Control, Result};

pub(crate) enum Listed<'a> {
    /// Host vertex numbers, row after row. Column `i` is the image of pattern vertex `i`.
    Rows(&'a [u32]),
    /// All rows of this job have been handed over.
    JobDone(usize, Stats),
}

/// Takes one row of host numbers, and tells whether more are wanted.
pub(super) type OnRow<'a> = &'a mut dyn FnMut(&[u32]) -> Result<bool>;

/// Gathers rows into batches for the caller. Each method tells whether the caller wants more.
pub(super) struct Batches<'a> {
    control: &'a Control,
    on_event: &'a mut dyn FnMut(Listed) -> Result<bool>,
    rows: Vec<u32>,
    /// It starts small, so that a caller who wants few rows gets them at once.
    size: usize,
}

impl<'a> Batches<'a> {
    pub(super) fn new(control: &'a Control, on_event: &'a mut dyn FnMut(Listed) -> Result<bool>) -> Self {
        Self { control, on_event, rows: Vec::new(), size: 1 }
    }

    #[inline]
    pub(super) fn push(&mut self, row: &[u32]) -> Result<bool> {
        self.rows.extend_from_slice(row);
        if self.rows.len() < self.size {
            return Ok(true);
        }
        self.size = next_batch_size(self.size, self.rows.len());
        self.control.check()?;
        self.flush()
    }

    /// Hands over rows that are a batch already.
    pub(super) fn push_batch(&mut self, rows: &[u32]) -> Result<bool> {
        self.size = next_batch_size(self.size, rows.len());
        self.control.check()?;
        Ok(self.flush()? && (rows.is_empty() || (self.on_event)(Listed::Rows(rows))?))
    }

    /// The numbers that the next batch should have.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn flush(&mut self) -> Result<bool> {
        let is_wanted = self.rows.is_empty() || (self.on_event)(Listed::Rows(&self.rows))?;
        self.rows.clear();
        Ok(is_wanted)
    }

    pub(super) fn end_job(&mut self, job: usize, stats: Stats) -> Result<bool> {
        Ok(self.flush()? && (self.on_event)(Listed::JobDone(job, stats))?)
    }
}
