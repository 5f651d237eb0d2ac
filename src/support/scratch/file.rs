//! A scratch file. It has no name, so the system frees it however the process ends.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use memmap2::{Mmap, MmapMut};

use crate::support::files::{afford_disk, nameless};
use crate::support::{Control, Error, ErrorKind, Result};

const PREFIX: &str = ".surfsplit-";
const SUFFIX: &str = ".scratch";
const ELSEWHERE: &str = "name another folder with --scratch, or raise --memory";
const SHARES_WITHOUT_SCRATCH: u64 = 4;
/// So many bytes are written between two looks at the control.
const BYTES_AT_A_TIME: usize = 4 << 20;

/// Bytes that are only ever appended, so that a mapping of the earlier ones stays valid.
#[derive(Debug)]
pub(crate) struct ScratchFile {
    file: File,
    len: u64,
    folder: PathBuf,
}

/// Refuses a step if the scratch folder lacks `bytes`. `what` is the subject of "needs".
pub(crate) fn afford_scratch(what: &str, bytes: u64, control: &Control) -> Result<()> {
    afford_disk(&existing_folder(control)?, what, bytes).map_err(|error| error.remedy(ELSEWHERE))
}

/// What becomes of a failure to start spilling. Where scratch cannot be had, the work goes on while the `held` bytes
/// are a small share of the memory.
pub(super) fn unless_it_fits(failure: Error, held: u64, control: &Control) -> Result<()> {
    if control.memory.fits(SHARES_WITHOUT_SCRATCH * held) { control.check() } else { Err(failure) }
}

fn existing_folder(control: &Control) -> Result<PathBuf> {
    let folder = control.scratch_folder();
    fs::create_dir_all(&folder).map_err(|error| failure(error, &folder))?;
    Ok(folder)
}

fn failure(error: io::Error, folder: &Path) -> Error {
    let why =
        if error.kind() == io::ErrorKind::AlreadyExists { "it is no folder".to_owned() } else { error.to_string() };
    Error::new(ErrorKind::Io(error.kind()), format!("cannot keep scratch in {}: {why}", folder.display()))
        .remedy(ELSEWHERE)
        .caused_by(error)
}

impl ScratchFile {
    pub(crate) fn create(control: &Control) -> Result<Self> {
        let folder = existing_folder(control)?;
        clear_leftovers(&folder);
        let file = nameless::create(&folder).map_or_else(|| create_and_remove(&folder), Ok);
        Ok(Self { file: file.map_err(|error| failure(error, &folder))?, len: 0, folder })
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn append(&mut self, bytes: &[u8], control: &Control) -> Result<()> {
        for part in bytes.chunks(BYTES_AT_A_TIME) {
            control.check()?;
            let written = self.file.seek(SeekFrom::Start(self.len)).and_then(|_| self.file.write_all(part));
            written.map_err(|error| failure(error, &self.folder))?;
            self.len += part.len() as u64;
        }
        Ok(())
    }

    pub(crate) fn read_at(&mut self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        let read = self.file.seek(SeekFrom::Start(offset)).and_then(|_| self.file.read_exact(bytes));
        read.map_err(|error| failure(error, &self.folder))
    }

    /// The bytes so far, of which there must be some. The system may drop their pages, so they count against no budget.
    pub(crate) fn map(&self) -> Result<Mmap> {
        // SAFETY: no other process can reach a file with no name, and this one only appends to it.
        unsafe { Mmap::map(&self.file) }.map_err(|error| failure(error, &self.folder))
    }

    /// So many zeros to work in. They are written first, so that a full disk is an error here and no signal later.
    pub(crate) fn zeros(bytes: usize, control: &Control) -> Result<MmapMut> {
        let mut scratch = Self::create(control)?;
        let zeros = vec![0; bytes.min(1 << 20)];
        while scratch.len < bytes as u64 {
            scratch.append(&zeros[..zeros.len().min(bytes - scratch.len as usize)], control)?;
        }
        // SAFETY: the mapping is the only way left to the file.
        unsafe { MmapMut::map_mut(&scratch.file) }.map_err(|error| failure(error, &scratch.folder))
    }
}

/// For a file system that cannot make a file with no name.
pub(super) fn create_and_remove(folder: &Path) -> io::Result<File> {
    Ok(tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).tempfile_in(folder)?.into_file())
}

/// A kill can come between the two steps of [`create_and_remove`], and leaves an empty file. Removing one that is in
/// use only does what its owner is about to.
fn clear_leftovers(folder: &Path) {
    let is_scratch = |name: &str| name.starts_with(PREFIX) && name.ends_with(SUFFIX);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_scratch) && entry.metadata().is_ok_and(|found| found.len() == 0) {
            // Another user's is theirs to clear.
            let _ = fs::remove_file(entry.path());
        }
    }
}
