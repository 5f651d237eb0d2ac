//! What each table format provides, and what it may use.

use super::batch::Batch;
use crate::support::{Control, Result};

/// Turns batches into one format and writes them.
pub(super) trait Encoder: Send {
    fn batch_bytes(&self) -> usize;
    fn push(&mut self, batch: Batch) -> Result<()>;
    /// Writes all that was pushed, then `last`.
    fn flush(&mut self, last: Option<Batch>) -> Result<()>;
    /// Whether a cell that was written has been guarded against spreadsheets.
    fn has_guarded(&self) -> bool {
        false
    }
    fn commit(self: Box<Self>) -> Result<()>;
}

/// What an encoder may use. Where memory is short, most of it is left to the engines.
#[derive(Clone, Copy)]
pub(super) struct EncoderLimits {
    pub(super) threads: usize,
    /// For each thread's cache of ids.
    pub(super) id_bytes: usize,
    #[cfg_attr(not(feature = "parquet"), expect(dead_code))]
    pub(super) row_group_bytes: usize,
}

impl EncoderLimits {
    /// More threads than this outrun any disk.
    const MOST_THREADS: u64 = 16;
    /// A thread may hold a quarter of this in ids and batches.
    const BYTES_PER_THREAD: u64 = 128 << 20;

    pub(super) fn of(control: &Control) -> Self {
        let memory = control.memory.limit();
        Self {
            threads: control.thread_count().min((memory / Self::BYTES_PER_THREAD).min(Self::MOST_THREADS) as usize),
            // The most holds the ids of a million vertices, which is more than a window has.
            id_bytes: (memory / 8).clamp(1 << 20, 16 << 20) as usize,
            // Readers want large row groups, but encoding one takes several times its size.
            row_group_bytes: (memory / 32).clamp(1 << 18, 8 << 20) as usize,
        }
    }
}
