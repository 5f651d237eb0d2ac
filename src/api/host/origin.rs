//! The text file that a host was read from, so that its packed map can tell when it is out of date.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::input::ReadOptions;
use crate::store::Source;
use crate::support::{Control, Result};

/// Taken before the file is read. The content is hashed only if the host is packed.
pub(super) struct Origin {
    path: PathBuf,
    stamp: (u64, u64),
    options: ReadOptions,
}

impl Origin {
    /// `None` for anything but a regular file.
    pub(super) fn of(path: &Path, options: &ReadOptions) -> Option<Self> {
        let stamp = Source::stamp(path).ok().filter(|_| path != Path::new("-") && path.is_file())?;
        Some(Self { path: path.to_owned(), stamp, options: options.clone() })
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(self.path.as_path()).chain(self.options.label_file.as_deref())
    }

    fn options_hash(&self, control: &Control) -> Result<u64> {
        let label_file = self.options.label_file.as_deref().filter(|path| path.is_file());
        let labels = label_file.map_or(Ok(0), |path| Source::hash_file(path, control))?;
        Ok(xxh3_64_with_seed(format!("{:?}", self.options).as_bytes(), labels))
    }

    /// `None` if the file has changed or gone since it was read.
    pub(super) fn fingerprint(&self, control: &Control) -> Result<Option<Source>> {
        let unchanged = || Source::stamp(&self.path).is_ok_and(|stamp| stamp == self.stamp);
        if !unchanged() {
            return Ok(None);
        }
        Ok(Some(Source::of(&self.path, self.options_hash(control)?, control)?).filter(|_| unchanged()))
    }

    pub(super) fn matches(&self, source: Source, control: &Control) -> Result<bool> {
        let (size, modified) = self.stamp;
        Ok(source.size == size
            && source.options == self.options_hash(control)?
            && (modified != 0 && source.modified == modified
                || source.content == Source::hash_file(&self.path, control)?))
    }
}
