//! Where a table goes, and in which format.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::{Arc, Mutex, MutexGuard};

use crate::support::files::{OutputFile, spare_inputs};
use crate::support::{Control, Error, Result};

/// The layout of a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Tab-separated, with a header. Awkward cells are quoted as in CSV.
    #[default]
    Tsv,
    /// Comma-separated, with a header.
    Csv,
    /// One JSON object for each row. Every value is a string, so that no reader rounds it.
    Jsonl,
    /// Apache Parquet, with zstd inside.
    Parquet,
}

impl TableFormat {
    /// The file name extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Tsv => "tsv",
            Self::Csv => "csv",
            Self::Jsonl => "jsonl",
            Self::Parquet => "parquet",
        }
    }
}

impl FromStr for TableFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "tsv" | "tab" | "txt" => Ok(Self::Tsv),
            "csv" => Ok(Self::Csv),
            "jsonl" | "ndjson" => Ok(Self::Jsonl),
            "parquet" => Ok(Self::Parquet),
            _ => Err(Error::input(format!("`{name}` is not a table format")).remedy("use tsv, csv, jsonl or parquet")),
        }
    }
}

/// The destination and format of a table.
///
/// A file appears under its name only when it is whole, and keeps the mode of the one that it replaces. A symbolic
/// link is followed, and a pipe or a device is written into.
///
/// ```
/// use surfsplit::{Output, TableFormat};
///
/// let output = Output::file("hexagons.csv.zst")?.zstd_level(9);
/// assert_eq!(output.table_format(), TableFormat::Csv);
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Output {
    destination: Destination,
    pub(super) format: TableFormat,
    pub(super) compressed: bool,
    pub(super) level: i32,
    pub(super) formula_guard: bool,
}

#[derive(Clone, Debug)]
enum Destination {
    Stdout,
    File(PathBuf),
    Writer(SharedWriter),
}

/// A writer that the caller holds too.
#[derive(Clone)]
struct SharedWriter(Arc<Mutex<dyn Write + Send>>);

impl SharedWriter {
    fn lock(&self) -> io::Result<MutexGuard<'_, dyn Write + Send + 'static>> {
        self.0.lock().map_err(|_| io::Error::other("a thread panicked while it held the writer"))
    }
}

impl Write for SharedWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock()?.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.lock()?.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock()?.flush()
    }
}

impl fmt::Debug for SharedWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedWriter").finish_non_exhaustive()
    }
}

impl Output {
    /// Standard output, as TSV.
    pub fn stdout() -> Self {
        Self {
            destination: Destination::Stdout,
            format: TableFormat::Tsv,
            compressed: false,
            level: 1,
            formula_guard: true,
        }
    }

    /// A file whose name chooses the format: `.tsv`, `.csv` or `.jsonl`, each optionally followed by
    /// `.zst`, or `.parquet`. A name with no extension gets TSV, and `-` is standard output.
    pub fn file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::stdout());
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let stem = name.strip_suffix(".zst").or(name.strip_suffix(".zstd"));
        let format = stem.unwrap_or(&name).rsplit_once('.').map_or(Ok(TableFormat::Tsv), |(_, end)| end.parse());
        match format {
            Ok(format) if format != TableFormat::Parquet || stem.is_none() => Ok(Self {
                destination: Destination::File(path.to_owned()),
                format,
                compressed: stem.is_some(),
                ..Self::stdout()
            }),
            _ => Err(Error::input("this name does not tell a table format")
                .in_file(path)
                .remedy("end it in .tsv, .csv or .jsonl, with or without .zst, or in .parquet")),
        }
    }

    /// Any writer, as TSV. Keep a clone of the `Arc` to have the writer back when the table is finished.
    ///
    /// The writer is locked for each write, so do not hold the lock while you add rows. Rows come in large pieces, and
    /// finishing the table flushes the writer. What was written before a failure stays written.
    ///
    /// ```
    /// use std::sync::{Arc, Mutex};
    ///
    /// use surfsplit::{Control, Host, Output, Per, Query, Sheet, TableFormat};
    ///
    /// let bytes = Arc::new(Mutex::new(Vec::new()));
    /// let mut sheet = Sheet::new(&Output::writer(bytes.clone()).format(TableFormat::Csv), &Control::new());
    /// sheet.tally(&[Query::new("K2".parse()?)], &Host::open("a-b,b-c")?, Per::Vertex, false)?;
    /// sheet.finish()?;
    /// assert_eq!(*bytes.lock().unwrap(), b"vertex,count\na,1\nb,2\nc,1\n");
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn writer<W: Write + Send + 'static>(writer: Arc<Mutex<W>>) -> Self {
        Self { destination: Destination::Writer(SharedWriter(writer)), ..Self::stdout() }
    }

    /// Uses this format, whatever the name says.
    pub fn format(mut self, format: TableFormat) -> Self {
        self.format = format;
        self
    }

    /// Compresses at this level, where the format compresses at all. The default is 1, which packs listings
    /// as tightly as 3 does, and sooner.
    pub fn zstd_level(mut self, level: i32) -> Self {
        self.level = level;
        self
    }

    /// Whether a CSV cell that a spreadsheet would run as a formula gets a `'` in front, with a notice. The default
    /// is that it does.
    pub fn formula_guard(mut self, guard: bool) -> Self {
        self.formula_guard = guard;
        self
    }

    pub(crate) fn compressed(self, compressed: bool) -> Self {
        Self { compressed, ..self }
    }

    /// For worker threads, which may outlive the table and so must not keep the caller's writer.
    pub(super) fn format_only(&self) -> Self {
        Self { destination: Destination::Stdout, ..*self }
    }

    /// Fails if writing here would replace `input`, under whatever name. `-` is standard input.
    pub fn apart_from(self, input: impl AsRef<Path>) -> Result<Self> {
        self.path().iter().try_for_each(|path| spare_inputs(path, [&input]))?;
        Ok(self)
    }

    /// The format that will be written.
    pub fn table_format(&self) -> TableFormat {
        self.format
    }

    /// Keeps scratch beside the file, unless the caller chose a folder.
    pub(crate) fn with_scratch(&self, control: &Control) -> Control {
        self.path().map_or_else(|| control.clone(), |path| control.or_scratch_beside(path))
    }

    /// The file, or `None` for standard output or a writer.
    pub fn path(&self) -> Option<&Path> {
        match &self.destination {
            Destination::File(path) => Some(path),
            Destination::Stdout | Destination::Writer(_) => None,
        }
    }

    pub(super) fn open(&self, control: &Control) -> Result<OutputFile> {
        match &self.destination {
            Destination::Stdout => Ok(OutputFile::stdout()),
            Destination::File(path) => OutputFile::create(path, control),
            Destination::Writer(writer) => Ok(OutputFile::stream(Box::new(writer.clone()))),
        }
    }
}
