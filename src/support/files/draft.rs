//! A file that appears under its final name only when it is whole.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::nameless;
use super::place::folder_of;

const PREFIX: &str = ".surfsplit-";
const SUFFIX: &str = ".part";

/// Whether this is what a draft is called, such as one that `kill -9` has left.
pub(crate) fn is_draft_name(name: &str) -> bool {
    name.starts_with(PREFIX) && name.ends_with(SUFFIX)
}

/// A file beside its target, which is removed unless [`commit`](Self::commit) runs.
///
/// Where the system allows, it has no name until then, so that even a killed process leaves nothing behind.
pub(super) struct Draft {
    pub(super) file: File,
    name: Option<Name>,
    target: PathBuf,
}

/// A draft's name, which is removed when this is dropped and when a signal ends the command.
struct Name {
    path: TempPath,
    #[cfg(unix)]
    _registration: super::signals::Registration,
}

impl Draft {
    /// The draft takes the mode of the file that it will replace at once, so that private data is never readable.
    pub(super) fn create(target: PathBuf, replaced: Option<&Metadata>) -> io::Result<Self> {
        let (file, name) = match nameless::create(folder_of(&target)) {
            Some(file) => (file, None),
            None => {
                // Opening the file here gives it the usual permissions, not a temporary file's private ones.
                let open = |path: &Path| File::options().write(true).create_new(true).open(path);
                sibling(&target, open).map(|(file, name)| (file, Some(name)))?
            }
        };
        replaced.map_or(Ok(()), |replaced| inherit(&file, replaced))?;
        Ok(Self { file, name, target })
    }

    pub(super) fn commit(self) -> io::Result<()> {
        let Self { file, name, target } = self;
        file.sync_data()?;
        let name = match name {
            Some(name) => name,
            None => sibling(&target, |path| nameless::link(&file, path))?.1,
        };
        name.path.persist(&target)?;
        sync_folder(&target)
    }
}

/// Moves a whole file to `target`, as [`Draft::commit`] would.
pub(super) fn rename(whole: &Path, target: &Path, replaced: Option<&Metadata>) -> io::Result<()> {
    let file = File::options().write(true).open(whole)?;
    file.sync_data()?;
    replaced.map_or(Ok(()), |replaced| inherit(&file, replaced))?;
    fs::rename(whole, target)?;
    sync_folder(target)
}

fn inherit(file: &File, replaced: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and others only to their own groups.
        let _ = fchown(file, Some(replaced.uid()), Some(replaced.gid()))
            .or_else(|_| fchown(file, None, Some(replaced.gid())));
    }
    // A file system without modes shows the same one for every file, and may refuse to set it.
    if file.metadata()?.permissions() == replaced.permissions() {
        return Ok(());
    }
    file.set_permissions(replaced.permissions())
}

/// Makes a rename survive a power cut, where the folder can be opened and synced at all.
fn sync_folder(target: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder_of(target)).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        synced => synced,
    }
}

fn sibling<T>(target: &Path, mut make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, Name)> {
    // The name is registered before it exists, so that no signal can come between the two.
    #[cfg(unix)]
    let mut registration = super::signals::Registration::default();
    let made = tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder_of(target), |path| {
        #[cfg(unix)]
        drop(std::mem::replace(&mut registration, super::signals::Registration::new(path)));
        make(path)
    });
    let (made, path) = made?.into_parts();
    let name = Name {
        path,
        #[cfg(unix)]
        _registration: registration,
    };
    Ok((made, name))
}
