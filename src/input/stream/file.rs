//! Opens a file or standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Input, decompress};
use crate::support::files::{open_input, watched_stdin};
use crate::support::{Control, Error, Result};

/// Smaller files are read before a progress bar could be seen.
const PROGRESS_FROM: u64 = 8 << 20;

/// What errors call the input.
pub(crate) fn display_name(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("standard input") } else { path }
}

/// The decompressed bytes of a file, or of standard input for `-`.
pub(crate) fn open_bytes(path: &Path, control: &Control) -> Result<Input> {
    if path == Path::new("-") {
        return decompress(Input::new(watched_stdin(control), control));
    }
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(Error::input("this is a folder").remedy("name a file in it"));
    }
    if !metadata.is_file() {
        return decompress(Input::new(open_input(path, control)?, control));
    }
    let file = File::open(path)?;
    decompress(Input::new(Watched { file, done: 0, total: metadata.len(), control: control.clone() }, control))
}

struct Watched {
    file: File,
    done: u64,
    total: u64,
    control: Control,
}

impl Read for Watched {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(into)?;
        self.done += count as u64;
        if self.total >= PROGRESS_FROM && count > 0 {
            self.control.progress("read", self.done, self.total);
        }
        Ok(count)
    }
}
