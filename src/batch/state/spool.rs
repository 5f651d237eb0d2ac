//! A file that only grows, and that can be cut back to its last checkpoint.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::support::{Control, Error, Result};

/// The length and checksum of what a spool held at a checkpoint.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::batch) struct Mark {
    pub(in crate::batch) bytes: u64,
    checksum: String,
}

/// Checksums a file by reading behind whoever appends to it.
pub(in crate::batch) struct Spool {
    path: PathBuf,
    file: File,
    hasher: Box<Xxh3>,
    hashed: u64,
}

impl Spool {
    /// Starts an empty spool.
    pub(in crate::batch) fn create(path: &Path) -> Result<Self> {
        // The old file may be linked to a published result, so it must not be truncated.
        super::remove_file(path)?;
        File::create(path).and_then(|_| Self::open(path)).map_err(|error| Error::io(error, path))
    }

    /// Takes a file that was written whole.
    pub(in crate::batch) fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().read(true).write(true).open(path)?;
        Ok(Self { path: path.to_owned(), file, hasher: Box::default(), hashed: 0 })
    }

    /// Cuts the spool back to `mark`, unless it is missing or damaged. What it keeps is copied to `copy`.
    pub(in crate::batch) fn resume(
        path: &Path,
        mark: &Mark,
        copy: &mut dyn Write,
        control: &Control,
    ) -> Result<Option<Self>> {
        let Ok(mut spool) = Self::open(path) else { return Ok(None) };
        if spool.read_on(mark.bytes, copy, control)? != *mark {
            return Ok(None);
        }
        if spool.file.seek(SeekFrom::End(0))? > mark.bytes {
            spool.file.set_len(mark.bytes).map_err(|error| Error::io(error, path))?;
        }
        spool.file.seek(SeekFrom::Start(mark.bytes))?;
        Ok(Some(spool))
    }

    pub(in crate::batch) fn appender(&self) -> Result<File> {
        File::options().append(true).open(&self.path).map_err(|error| Error::io(error, &self.path))
    }

    /// Makes all that was appended durable, and describes it.
    pub(in crate::batch) fn mark(&mut self) -> Result<Mark> {
        self.file.sync_data().map_err(|error| Error::io(error, &self.path))?;
        // A run that is being cancelled still takes its last checkpoint.
        self.read_on(u64::MAX, &mut io::sink(), &Control::new())
    }

    fn read_on(&mut self, end: u64, copy: &mut dyn Write, control: &Control) -> Result<Mark> {
        let mut rest = (&self.file).take(end - self.hashed);
        let mut buffer = vec![0; 1 << 16];
        loop {
            control.check()?;
            let length = rest.read(&mut buffer).map_err(|error| Error::io(error, &self.path))?;
            if length == 0 {
                return Ok(Mark { bytes: self.hashed, checksum: format!("{:016x}", self.hasher.digest()) });
            }
            self.hasher.update(&buffer[..length]);
            self.hashed += length as u64;
            copy.write_all(&buffer[..length])?;
        }
    }
}
