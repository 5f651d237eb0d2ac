//! What a run keeps on disk so that it can resume and merge.

mod layout;
mod lock;
mod pieces;
mod record;
mod spool;

pub(super) use layout::{
    COUNTS, Layout, MEASURES, REPORT, RESERVED, create_folder, remove_checkpoints, remove_file, sweep,
};
pub(super) use lock::Lock;
pub(super) use pieces::{Answer, Finished, Ledger, Manifest, Piece, Published, Results, Visit};
pub(super) use record::{KEY_SALT, Record, digest, digest_file};
pub(super) use spool::{Mark, Spool};
