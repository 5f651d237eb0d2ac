//! Advisory file locks, which the system releases when their process dies.

use std::fs::{File, TryLockError};
use std::io::ErrorKind::Unsupported;
use std::path::Path;
use std::time::Duration;

use super::create_folder;
use crate::support::{Control, Error, Result};

/// Held until dropped.
pub(in crate::batch) struct Lock(File);

impl Lock {
    pub(in crate::batch) fn exclusive(path: &Path, holder: &str, control: &Control) -> Result<Self> {
        Self::wait(path, File::try_lock, holder, control)
    }

    pub(in crate::batch) fn shared(path: &Path, holder: &str, control: &Control) -> Result<Self> {
        Self::wait(path, File::try_lock_shared, holder, control)
    }

    /// Polls, so that a time limit or a cancellation ends the wait.
    fn wait(path: &Path, take: fn(&File) -> Result<(), TryLockError>, holder: &str, control: &Control) -> Result<Self> {
        path.parent().map_or(Ok(()), create_folder)?;
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        let file = file.map_err(|error| Error::io(error, path))?;
        for attempt in 0u64.. {
            match take(&file) {
                Ok(()) => break,
                Err(TryLockError::WouldBlock) if attempt == 20 => control.notice(&format!("waiting for {holder}")),
                Err(TryLockError::WouldBlock) => control.check()?,
                Err(TryLockError::Error(error)) => {
                    let unsupported = error.kind() == Unsupported;
                    let error = Error::io(error, path);
                    let remedy = "put the output on a file system with locks (for Lustre, mount with -o flock)";
                    return Err(if unsupported { error.remedy(remedy) } else { error });
                }
            }
            std::thread::sleep(Duration::from_millis((attempt + 1).min(200)));
        }
        Ok(Self(file))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing alone would leave the lock with any child process that was forked meanwhile.
        let _ = self.0.unlock();
    }
}
