//! A file that appears under its final name only when it is whole.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Writes to a hidden sibling of the target, which is removed unless [`commit`](Self::commit) runs.
pub(crate) struct AtomicFile {
    draft: NamedTempFile,
    target: PathBuf,
}

impl AtomicFile {
    pub(crate) fn create(target: &Path) -> Result<Self> {
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opening the file here gives it the usual permissions, not a temporary file's private ones.
        let draft = tempfile::Builder::new()
            .prefix(".surfsplit-")
            .suffix(".part")
            .make_in(folder, |path| File::options().read(true).write(true).create_new(true).open(path))
            .map_err(|error| Error::io(error, target).remedy("check that its folder exists and is writable"))?;
        Ok(Self { draft, target: target.to_owned() })
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.draft.as_file().sync_data().map_err(|error| Error::io(error, &self.target))?;
        self.draft.persist(&self.target).map_err(|failure| Error::io(failure.error, &self.target))?;
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.as_file_mut().flush()
    }
}
