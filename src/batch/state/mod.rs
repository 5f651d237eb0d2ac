//! What a run keeps on disk so that it can resume and merge.

mod checkpoint;
mod layout;
mod lock;
mod manifest;
mod record;
mod results;
mod spool;

pub(super) use checkpoint::{Checkpoint, TaskSegment, remove_checkpoints};
pub(super) use layout::{COUNTS, Layout, MEASURES, REPORT, RESERVED, create_folder, remove_file, remove_files_if};
pub(super) use lock::Lock;
pub(super) use manifest::{HostSeen, Manifest};
pub(super) use record::{KEY_SALT, Record, digest, digest_file};
pub(super) use results::{Answer, Finished, Published, Results};
pub(super) use spool::Spool;
