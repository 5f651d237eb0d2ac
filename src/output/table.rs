//! The writer that callers hand rows to.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::formula::GUARD_NOTICE;
use super::ids::IdReader;
use super::target::{Output, TableFormat};
use super::text::TextEncoder;
use crate::support::files::OutputFile;
use crate::support::{Control, Error, Result};

/// A column's name and, for Parquet, its type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Column {
    pub(super) name: String,
    pub(super) integer: bool,
}

impl Column {
    /// A column of anything, which Parquet stores as strings.
    pub fn text(name: impl Into<String>) -> Self {
        Self { name: name.into(), integer: false }
    }

    /// A column of numbers below 2^63, which Parquet stores as integers.
    pub fn integer(name: impl Into<String>) -> Self {
        Self { name: name.into(), integer: true }
    }

    /// A column of numbers up to `largest`: integers where they fit, and else decimal strings.
    pub fn up_to(name: impl Into<String>, largest: &BigUint) -> Self {
        Self { name: name.into(), integer: largest.bits() < 64 }
    }

    /// What the header calls it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// One value in a row.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Any text; the writer quotes it where the format needs that.
    Text(&'a str),
    /// A number that fits a machine word.
    Number(u64),
    /// A number of any size.
    Big(&'a BigUint),
}

/// Turns batches into one format and writes them.
pub(super) trait Encoder: Send {
    fn batch_bytes(&self) -> usize;
    fn push(&mut self, batch: Batch) -> Result<()>;
    /// Writes all that was pushed, then `last`.
    fn flush(&mut self, last: Option<Batch>) -> Result<()>;
    /// Whether a cell that was written has been guarded against spreadsheets.
    fn has_guarded(&self) -> bool {
        false
    }
    fn commit(self: Box<Self>) -> Result<()>;
}

/// What an encoder may use. Where memory is short, most of it is left to the engines.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) threads: usize,
    /// For each thread's cache of ids.
    pub(super) id_bytes: usize,
    #[cfg_attr(not(feature = "parquet"), expect(dead_code))]
    pub(super) row_group_bytes: usize,
}

impl Share {
    /// More threads than this outrun any disk.
    const MOST_THREADS: u64 = 16;
    /// A thread may hold a quarter of this in ids and batches.
    const BYTES_PER_THREAD: u64 = 128 << 20;

    fn of(control: &Control) -> Self {
        let memory = control.memory.limit();
        Self {
            threads: control.thread_count().min((memory / Self::BYTES_PER_THREAD).min(Self::MOST_THREADS) as usize),
            // The most holds the ids of a million vertices, which is more than a window has.
            id_bytes: (memory / 8).clamp(1 << 20, 16 << 20) as usize,
            // Readers want large row groups, but encoding one takes several times its size.
            row_group_bytes: (memory / 32).clamp(1 << 18, 8 << 20) as usize,
        }
    }
}

/// Writes a table of any length in bounded memory, formatting and compressing in parallel.
///
/// A writer that is dropped before [`finish`](Self::finish) leaves no file.
///
/// ```
/// use surfsplit::{Cell, Column, Control, Output, TableWriter};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("degrees.csv");
/// let columns = [Column::text("town"), Column::integer("roads")];
/// let mut table = TableWriter::create(&Output::file(&path)?, &columns, &Control::new())?;
/// table.write_row([Cell::Text("Paris, Texas"), Cell::Number(4)])?;
/// table.finish()?;
/// assert_eq!(std::fs::read_to_string(path)?, "town,roads\n\"Paris, Texas\",4\n");
/// # Ok::<(), surfsplit::Error>(())
/// ```
pub struct TableWriter {
    encoder: Box<dyn Encoder>,
    batch: Batch,
    batch_bytes: usize,
    width: usize,
    rows: u64,
    path: Option<PathBuf>,
    control: Control,
}

impl TableWriter {
    /// Starts a table with these columns.
    pub fn create(output: &Output, columns: &[Column], control: &Control) -> Result<Self> {
        Self::with_ids(output, columns, None, control)
    }

    /// With `ids`, starts a table that takes its rows by [`write_vertices`](Self::write_vertices).
    pub(crate) fn with_ids(
        output: &Output,
        columns: &[Column],
        ids: Option<IdReader>,
        control: &Control,
    ) -> Result<Self> {
        Self::start(output.open(control)?, true, output, columns, ids, control)
    }

    /// Writes to `stream` a stretch of the text table that `output` describes.
    pub(crate) fn stretch(
        stream: Box<dyn Write + Send>,
        header: bool,
        output: &Output,
        columns: &[Column],
        ids: Option<IdReader>,
        control: &Control,
    ) -> Result<Self> {
        Self::start(OutputFile::stream(stream), header, output, columns, ids, control)
    }

    fn start(
        sink: OutputFile,
        header: bool,
        output: &Output,
        columns: &[Column],
        ids: Option<IdReader>,
        control: &Control,
    ) -> Result<Self> {
        if columns.is_empty() {
            return Err(Error::input("a table needs at least one column"));
        }
        let path = output.path().map(PathBuf::from);
        let share = Share::of(control);
        let encoder: Box<dyn Encoder> = match output.format {
            #[cfg(feature = "parquet")]
            TableFormat::Parquet => {
                Box::new(super::parquet::ParquetEncoder::new(sink, output.level, columns, ids, share)?)
            }
            #[cfg(not(feature = "parquet"))]
            TableFormat::Parquet => {
                return Err(Error::input("this build cannot write Parquet").remedy("build with --features parquet"));
            }
            _ => {
                let mut encoder = TextEncoder::new(sink, output, columns, ids, share);
                if header {
                    encoder.write_header(output, columns).map_err(|error| blame(error, &path))?;
                }
                Box::new(encoder)
            }
        };
        let (batch_bytes, width) = (encoder.batch_bytes(), columns.len());
        Ok(Self { encoder, batch: Batch::default(), batch_bytes, width, rows: 0, path, control: control.clone() })
    }

    /// Adds a row.
    ///
    /// # Panics
    ///
    /// If the row has not exactly one cell for each column.
    pub fn write_row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        let before = self.batch.cells.len();
        cells.into_iter().for_each(|cell| self.push_cell(cell));
        assert_eq!(self.batch.cells.len() - before, self.width, "a row must have one cell for each column");
        self.rows += 1;
        self.pass_on_if_full()
    }

    fn push_cell(&mut self, cell: Cell) {
        let mut push = |text: &str| {
            self.batch.cells.push(text);
            self.batch.bytes += text.len() + size_of::<usize>();
        };
        match cell {
            Cell::Text(text) => push(text),
            Cell::Number(number) => push(itoa::Buffer::new().format(number)),
            Cell::Big(number) => match u64::try_from(number) {
                Ok(number) => push(itoa::Buffer::new().format(number)),
                Err(_) => push(&number.to_string()),
            },
        }
    }

    /// Adds whole rows of host vertex numbers, row-major.
    pub(crate) fn write_vertices(&mut self, mut rows: &[u32]) -> Result<()> {
        self.rows += (rows.len() / self.width) as u64;
        let capacity = (self.batch_bytes / size_of::<u32>()).next_multiple_of(self.width);
        while !rows.is_empty() {
            let (now, later) = rows.split_at(rows.len().min(capacity - self.batch.vertices.len()));
            self.batch.vertices.extend_from_slice(now);
            self.batch.bytes += size_of_val(now);
            self.pass_on_if_full()?;
            rows = later;
        }
        Ok(())
    }

    fn pass_on_if_full(&mut self) -> Result<()> {
        if self.batch.bytes < self.batch_bytes {
            return Ok(());
        }
        self.control.check()?;
        let next = Batch { vertices: Vec::with_capacity(self.batch.vertices.len()), ..Batch::default() };
        self.encoder.push(std::mem::replace(&mut self.batch, next)).map_err(|error| blame(error, &self.path))
    }

    /// How many rows have been added.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Writes out the rows added so far.
    pub fn flush(&mut self) -> Result<()> {
        self.encoder.flush(self.batch.take()).map_err(|error| blame(error, &self.path))
    }

    /// Completes the table, gives a file its name, and returns the number of rows.
    pub fn finish(mut self) -> Result<u64> {
        self.flush()?;
        if self.encoder.has_guarded() {
            self.control.notice(GUARD_NOTICE);
        }
        self.encoder.commit().map_err(|error| blame(error, &self.path))?;
        Ok(self.rows)
    }
}

fn blame(error: Error, path: &Option<PathBuf>) -> Error {
    match path {
        Some(path) => error.in_file(path),
        None => error,
    }
}

impl fmt::Debug for TableWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableWriter").field("path", &self.path).field("rows", &self.rows).finish_non_exhaustive()
    }
}
