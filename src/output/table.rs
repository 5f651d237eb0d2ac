//! The writer that callers hand rows to.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use super::batch::Batch;
use super::column::{Cell, Column};
use super::encoder::{Encoder, EncoderLimits};
use super::formula::GUARD_NOTICE;
use super::ids::IdReader;
use super::target::{Output, TableFormat};
use super::text::TextEncoder;
use crate::support::files::OutputFile;
use crate::support::{Control, Error, Result};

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

    /// Writes to `stream` a segment of the text table that `output` describes.
    pub(crate) fn segment(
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
        let limits = EncoderLimits::of(control);
        let encoder: Box<dyn Encoder> = match output.format {
            #[cfg(feature = "parquet")]
            TableFormat::Parquet => {
                Box::new(super::parquet::ParquetEncoder::new(sink, output.level, columns, ids, limits)?)
            }
            #[cfg(not(feature = "parquet"))]
            TableFormat::Parquet => {
                return Err(Error::input("this build cannot write Parquet").remedy("build with --features parquet"));
            }
            _ => {
                let mut encoder = TextEncoder::new(sink, output, columns, ids, limits);
                if header {
                    encoder.write_header(output, columns).map_err(|error| blame(error, &path))?;
                }
                Box::new(encoder)
            }
        };
        let batch_bytes = encoder.batch_bytes();
        let width = columns.len();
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
