//! Whether a disk has the space for a step, before the step starts.

use std::path::Path;

use crate::support::{Error, Result};

/// Refuses a step that writes more `bytes` in `folder` than are free there. `what` is the subject of "needs".
pub(crate) fn afford_disk(folder: &Path, what: &str, bytes: u64) -> Result<()> {
    let Some(free) = free_bytes(folder).filter(|&free| free < bytes) else { return Ok(()) };
    let need = format!("{what} needs about {} MiB of disk space", bytes.div_ceil(1 << 20));
    Err(Error::limit(format!("{need}, but {} has {} MiB free", folder.display(), free >> 20)))
}

/// `None` if the system does not say, as a file system of no blocks does not.
#[cfg(unix)]
fn free_bytes(folder: &Path) -> Option<u64> {
    let found = rustix::fs::statvfs(folder).ok().filter(|found| found.f_blocks > 0)?;
    Some(found.f_bavail.saturating_mul(found.f_frsize))
}

#[cfg(not(unix))]
fn free_bytes(_: &Path) -> Option<u64> {
    None
}
