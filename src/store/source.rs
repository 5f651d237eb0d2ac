//! The fingerprint of the file that a map was packed from.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::time::UNIX_EPOCH;

use rkyv::{Archive, Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::support::{Control, Error, Result};

/// Two equal fingerprints mean that packing again would give the same map.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub(crate) size: u64,
    /// Nanoseconds since 1970, or 0 if unknown.
    pub(crate) modified: u64,
    pub(crate) content: u64,
    /// A hash of the options that the file was read with.
    pub(crate) options: u64,
}

impl Source {
    /// Reads the whole file.
    pub(crate) fn of(path: &Path, options: u64, control: &Control) -> Result<Self> {
        let (size, modified) = Self::stamp(path)?;
        Ok(Self { size, modified, content: Self::hash_file(path, control)?, options })
    }

    /// The size and the time of the last change.
    pub(crate) fn stamp(path: &Path) -> Result<(u64, u64)> {
        let metadata = fs::metadata(path).map_err(|error| Error::io(error, path))?;
        let age = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Ok((metadata.len(), age.map_or(0, |age| age.as_nanos() as u64)))
    }

    pub(crate) fn hash_file(path: &Path, control: &Control) -> Result<u64> {
        let mut file = File::open(path).map_err(|error| Error::io(error, path))?;
        let mut hash = Xxh3::new();
        let mut buffer = vec![0; 1 << 17];
        loop {
            control.check()?;
            match file.read(&mut buffer) {
                Ok(0) => return Ok(hash.digest()),
                Ok(length) => hash.update(&buffer[..length]),
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error, path)),
            }
        }
    }
}
