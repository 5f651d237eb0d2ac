//! A file that appears under its final name only when it is whole.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::error::{Error, Result};

/// Writes to a draft beside the target, which is removed unless [`commit`](Self::commit) runs.
///
/// Where the system allows, the draft has no name until then, so that even a killed process leaves nothing behind.
pub(crate) struct AtomicFile {
    file: File,
    draft: Option<TempPath>,
    target: PathBuf,
}

impl AtomicFile {
    pub(crate) fn create(target: &Path) -> Result<Self> {
        if let Some(file) = nameless::create(folder_of(target)) {
            return Ok(Self { file, draft: None, target: target.to_owned() });
        }
        // Opening the file here gives it the usual permissions, not a temporary file's private ones.
        let (file, draft) = sibling(target, |path| File::options().read(true).write(true).create_new(true).open(path))
            .map_err(|error| Error::io(error, target).remedy("check that its folder exists and is writable"))?;
        Ok(Self { file, draft: Some(draft), target: target.to_owned() })
    }

    pub(crate) fn commit(self) -> Result<()> {
        let Self { file, draft, target } = self;
        let link = || sibling(&target, |path| nameless::link(&file, path)).map(|((), draft)| draft);
        let renamed = file.sync_data().and_then(|()| Ok(draft.map_or_else(link, Ok)?.persist(&target)?));
        renamed.map_err(|error| Error::io(error, &target))
    }
}

fn folder_of(target: &Path) -> &Path {
    target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn sibling<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".surfsplit-").suffix(".part").make_in(folder_of(target), make).map(NamedTempFile::into_parts)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, io};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// `None` if the file system has no such files, or if there would be no way to name this one.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let file = open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from_raw_mode(0o666)).ok()?;
        Some(File::from(file)).filter(|file| Path::new(&handle(file)).exists())
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
