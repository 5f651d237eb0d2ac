//! A destination for bytes: a file that is replaced whole, or a stream that is written into.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::draft::{self, Draft};
use super::place::Place;
use crate::support::terminal::Terminal;
use crate::support::{Control, Error, Result};

/// Every file and stream of results is written through one of these.
///
/// It follows symbolic links. A regular file keeps its mode, and changes only at [`commit`](Self::commit).
pub(crate) struct OutputFile {
    sink: Sink,
    /// As the caller gave it, for errors.
    name: Option<PathBuf>,
}

enum Sink {
    Draft(Draft),
    Stream(Box<dyn Write + Send>),
}

impl OutputFile {
    pub(crate) fn stdout() -> Self {
        Self::stream(escaped_if_terminal(io::stdout()))
    }

    pub(crate) fn stream(stream: Box<dyn Write + Send>) -> Self {
        Self { sink: Sink::Stream(stream), name: None }
    }

    /// As [`create`](Self::create), but `-` is standard output.
    pub(crate) fn create_or_stdout(path: &Path, control: &Control) -> Result<Self> {
        if path == Path::new("-") { Ok(Self::stdout()) } else { Self::create(path, control) }
    }

    /// The control ends the wait for a pipe's reader.
    pub(crate) fn create(path: &Path, control: &Control) -> Result<Self> {
        Self::open(path, None, control).map_err(|error| error.in_file(path))
    }

    fn open(path: &Path, former: Option<&Metadata>, control: &Control) -> Result<Self> {
        let sink = match Place::of(path)? {
            Place::File(target, found) => {
                let draft = Draft::create(target, found.as_ref().or(former));
                Sink::Draft(draft.map_err(|error| Error::from(error).remedy(UNWRITABLE))?)
            }
            Place::Descriptor(path) if path.ends_with("1") => Sink::Stream(escaped_if_terminal(io::stdout())),
            Place::Descriptor(path) if path.ends_with("2") => Sink::Stream(escaped_if_terminal(io::stderr())),
            Place::Descriptor(path) => Sink::Stream(escaped_if_terminal(File::options().append(true).open(path)?)),
            Place::Stream(path) => Sink::Stream(escaped_if_terminal(
                control.wait_for(move || File::options().write(true).open(path), || ())??,
            )),
        };
        Ok(Self { sink, name: Some(path.to_owned()) })
    }

    /// Writes a file that is all in memory.
    pub(crate) fn write_whole<'a>(
        mut self,
        slices: impl IntoIterator<Item = &'a [u8]>,
        control: &Control,
    ) -> Result<()> {
        const CHUNK: usize = 1 << 22;
        let slices: Vec<&[u8]> = slices.into_iter().collect();
        let total: usize = slices.iter().map(|slice| slice.len()).sum();
        let mut done = 0;
        for chunk in slices.into_iter().flat_map(|slice| slice.chunks(CHUNK)) {
            control.check()?;
            self.write_all(chunk).map_err(|error| with_path(error, self.name.as_deref()))?;
            done += chunk.len();
            if total > CHUNK {
                control.progress("writing", done as u64, total as u64);
            }
        }
        self.commit()
    }

    /// Moves the finished file `whole` to `path`. `former` describes a file that was removed from there beforehand.
    pub(crate) fn install(whole: &Path, path: &Path, former: Option<&Metadata>, control: &Control) -> Result<()> {
        let install = || {
            if let Place::File(target, found) = Place::of(path)? {
                match draft::rename(whole, &target, found.as_ref().or(former)) {
                    Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {}
                    renamed => return Ok(renamed?),
                }
            }
            let mut output = Self::open(path, former, control)?;
            io::copy(&mut File::open(whole)?, &mut output)?;
            output.commit()?;
            Ok(fs::remove_file(whole)?)
        };
        install().map_err(|error: Error| error.in_file(path))
    }

    /// Gives a file its name, or flushes a stream.
    pub(crate) fn commit(self) -> Result<()> {
        let committed = match self.sink {
            Sink::Draft(draft) => draft.commit(),
            Sink::Stream(mut stream) => stream.flush(),
        };
        committed.map_err(|error| with_path(error, self.name.as_deref()))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Draft(draft) => &mut draft.file,
            Sink::Stream(stream) => stream,
        }
    }
}

const UNWRITABLE: &str = "check that its folder exists and is writable";

fn with_path(error: io::Error, name: Option<&Path>) -> Error {
    name.into_iter().fold(error.into(), Error::in_file)
}

/// Keeps control characters from a stream that is a terminal.
fn escaped_if_terminal(stream: impl Write + IsTerminal + Send + 'static) -> Box<dyn Write + Send> {
    if stream.is_terminal() { Box::new(Terminal::new(stream)) } else { Box::new(stream) }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer().write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
