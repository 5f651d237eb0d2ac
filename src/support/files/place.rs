//! What a name leads to, and whether writing there would destroy an input.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind::NotFound};
use std::path::{Path, PathBuf};

use crate::support::{Control, Error, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Where the bytes for a name go, once symbolic links are followed.
pub(crate) enum Place {
    /// A regular file, which is replaced whole, with its metadata if it exists.
    File(PathBuf, Option<Metadata>),
    /// A pipe or a device, which is written into.
    Stream(PathBuf),
    /// A file that this process was given open, such as `/dev/stdout`. Whoever opened it chose whether to append.
    Descriptor(PathBuf),
}

impl Place {
    /// Follows links one by one, since the last may lead to a file that does not exist yet.
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if is_descriptor(&path) {
                return Ok(Self::Descriptor(path));
            }
            match fs::symlink_metadata(&path) {
                Err(error) if error.kind() == NotFound => return Ok(Self::File(path, None)),
                Err(error) => return Err(error),
                Ok(found) if found.is_symlink() => path = folder_of(&path).join(fs::read_link(&path)?),
                Ok(found) if found.is_file() => return Ok(Self::File(path, Some(found))),
                Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Ok(_) => return Ok(Self::Stream(path)),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

fn is_descriptor(path: &Path) -> bool {
    let own = Path::new("/proc").join(std::process::id().to_string());
    let lists_descriptors =
        |folder: PathBuf| folder == Path::new("/dev/fd") || (folder.starts_with(&own) && folder.ends_with("fd"));
    folder_of(path).canonicalize().is_ok_and(lists_descriptors)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The folder in which this name is written as a regular file, if there is one.
pub(crate) fn output_folder(output: &Path) -> Option<PathBuf> {
    match Place::of(output) {
        Ok(Place::File(path, _)) if output != Path::new("-") => {
            Some(folder_of(&path).to_owned()).filter(|folder| folder.is_dir())
        }
        _ => None,
    }
}

impl Control {
    /// Keeps scratch beside this output, unless the caller chose a folder.
    pub(crate) fn or_scratch_beside(&self, output: &Path) -> Self {
        self.or_scratch(output_folder(output))
    }
}

/// The same for all names of one regular file, and `None` for anything else. `-` stands for `standard`.
fn identity(path: &Path, standard: &str) -> Option<impl PartialEq + use<>> {
    let path = if path == Path::new("-") { Path::new(standard) } else { path };
    let found = fs::metadata(path).ok().filter(Metadata::is_file)?;
    #[cfg(unix)]
    return Some((std::os::unix::fs::MetadataExt::dev(&found), std::os::unix::fs::MetadataExt::ino(&found)));
    #[cfg(not(unix))]
    return path.canonicalize().ok().filter(|_| found.is_file());
}

/// Fails if `output` is one of the `inputs`, under whatever name. `-` is standard output, or standard input.
pub(crate) fn spare_inputs(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let written = identity(output, "/dev/stdout");
    if written.is_some() && inputs.into_iter().any(|input| identity(input.as_ref(), "/dev/stdin") == written) {
        return Err(Error::input("the output would overwrite an input").in_file(output).remedy("choose another name"));
    }
    Ok(())
}

/// Fails if two outputs would end in one file, which need not exist yet.
pub(crate) fn keep_apart(one: &Path, other: &Path) -> Result<()> {
    let future_name = |path: &Path| match Place::of(path) {
        Ok(Place::File(path, _)) => Some(folder_of(&path).canonicalize().ok()?.join(path.file_name()?)),
        _ => None,
    };
    let name = future_name(one);
    if name.is_some() && name == future_name(other) {
        return Err(Error::input("one output would overwrite the other").in_file(other).remedy("choose another name"));
    }
    Ok(())
}
