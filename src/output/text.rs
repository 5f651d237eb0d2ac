//! Batches as TSV, CSV or JSON lines, each optionally one zstd frame.

use std::io::Write;

use zstd::bulk::Compressor;

use super::batch::Batch;
use super::column::Column;
use super::encoder::{Encoder, EncoderLimits};
use super::formula::{guarded, is_formula};
use super::ids::{IdCache, IdReader};
use super::target::{Output, TableFormat};
use crate::support::Result;
use crate::support::files::OutputFile;
use crate::support::workers::InOrder;

/// Appends a cell and the separator after it.
fn append_cell(format: TableFormat, cell: &str, out: &mut Vec<u8>) {
    let separator = if format == TableFormat::Tsv { b'\t' } else { b',' };
    if format == TableFormat::Jsonl {
        serde_json::to_writer(&mut *out, cell).expect("a string can be written to memory");
    } else if needs_quotes(cell, separator) {
        out.push(b'"');
        out.extend_from_slice(cell.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(cell.as_bytes());
    }
    out.push(separator);
}

/// As [`append_cell`], and tells whether the cell was a formula that `guard` changed.
fn append_guarded(format: TableFormat, guard: bool, cell: &str, out: &mut Vec<u8>) -> bool {
    let is_guarded = guard && is_formula(cell);
    if is_guarded {
        append_cell(format, &guarded(cell), out)
    } else {
        append_cell(format, cell, out)
    }
    is_guarded
}

/// Readers also trim spaces, and skip blank lines and comments.
fn needs_quotes(cell: &str, separator: u8) -> bool {
    cell.is_empty()
        || cell.starts_with([' ', '#', '\u{feff}'])
        || cell.ends_with(' ')
        || cell.bytes().any(|byte| byte == separator || byte == b'"' || byte < b' ')
}

/// A batch as it is written.
struct Rendered {
    bytes: Vec<u8>,
    has_guarded: bool,
}

/// One thread's state for turning batches into bytes.
struct Renderer {
    format: TableFormat,
    guard: bool,
    width: usize,
    /// What precedes each column's value in a JSON line; empty for the other formats.
    keys: Vec<Vec<u8>>,
    ids: Option<IdCache>,
    level: Option<i32>,
    compressor: Option<Compressor<'static>>,
    text: Vec<u8>,
}

impl Renderer {
    fn new(output: &Output, columns: &[Column], ids: Option<IdReader>, id_bytes: usize) -> Self {
        let format = output.format;
        let guard = output.formula_guard && format == TableFormat::Csv;
        let key = |(index, column): (usize, &Column)| {
            let mut key = if index == 0 { b"{".to_vec() } else { Vec::new() };
            append_cell(format, &column.name, &mut key);
            key.pop();
            key.push(b':');
            key
        };
        Self {
            format,
            guard,
            width: columns.len(),
            keys: columns.iter().enumerate().filter(|_| format == TableFormat::Jsonl).map(key).collect(),
            ids: ids.map(|ids| {
                IdCache::new(ids, Box::new(move |id, out| append_guarded(format, guard, id, out)), id_bytes)
            }),
            level: output.compressed.then_some(output.level),
            compressor: None,
            text: Vec::new(),
        }
    }

    fn render(&mut self, batch: &Batch) -> Result<Rendered> {
        let Self { keys, text, .. } = self;
        let end_row = |text: &mut Vec<u8>| {
            text.pop();
            if !keys.is_empty() {
                text.push(b'}');
            }
            text.push(b'\n');
        };
        text.clear();
        if let Some(ids) = &mut self.ids {
            text.reserve(2 * batch.bytes);
            for row in batch.vertices.chunks_exact(self.width) {
                for (column, &vertex) in row.iter().enumerate() {
                    if let Some(key) = keys.get(column) {
                        text.extend_from_slice(key);
                    }
                    ids.append(vertex, text)?;
                }
                end_row(text);
            }
        }
        let mut has_guarded = self.ids.as_ref().is_some_and(|ids| ids.has_guarded);
        for first in (0..batch.cells.len()).step_by(self.width) {
            for column in 0..self.width {
                if let Some(key) = keys.get(column) {
                    text.extend_from_slice(key);
                }
                has_guarded |= append_guarded(self.format, self.guard, batch.cells.get((first + column) as u32), text);
            }
            end_row(text);
        }
        let Some(level) = self.level else { return Ok(Rendered { bytes: std::mem::take(text), has_guarded }) };
        let compressor = match &mut self.compressor {
            Some(compressor) => compressor,
            unset => unset.insert(Compressor::new(level)?),
        };
        compressor.include_checksum(true)?;
        Ok(Rendered { bytes: compressor.compress(text)?, has_guarded })
    }
}

/// Every batch stands alone, so the bytes of two tables with the same columns can be joined.
pub(super) struct TextEncoder {
    sink: Sink,
    workers: InOrder<Batch, Rendered>,
}

struct Sink {
    file: OutputFile,
    has_guarded: bool,
}

impl Sink {
    fn write(&mut self, rendered: Rendered) -> Result<()> {
        self.has_guarded |= rendered.has_guarded;
        Ok(self.file.write_all(&rendered.bytes)?)
    }
}

impl TextEncoder {
    pub(super) fn new(
        file: OutputFile,
        output: &Output,
        columns: &[Column],
        ids: Option<IdReader>,
        limits: EncoderLimits,
    ) -> Self {
        let output = output.format_only();
        let columns = columns.to_vec();
        let workers = InOrder::new(limits.threads, move || {
            let mut renderer = Renderer::new(&output, &columns, ids.clone(), limits.id_bytes);
            Box::new(move |batch| renderer.render(&batch))
        });
        Self { sink: Sink { file, has_guarded: false }, workers }
    }

    pub(super) fn write_header(&mut self, output: &Output, columns: &[Column]) -> Result<()> {
        // JSON lines have no header, but an empty frame keeps a table with no rows a valid zstd file.
        let mut header = Batch::default();
        if output.format != TableFormat::Jsonl {
            columns.iter().for_each(|column| header.cells.push(&column.name));
        }
        self.flush(Some(header))
    }
}

impl Encoder for TextEncoder {
    fn batch_bytes(&self) -> usize {
        1 << 19
    }

    fn push(&mut self, batch: Batch) -> Result<()> {
        self.workers.push(batch, &mut |rendered| self.sink.write(rendered))
    }

    fn flush(&mut self, last: Option<Batch>) -> Result<()> {
        self.workers.drain(last, &mut |rendered| self.sink.write(rendered))?;
        Ok(self.sink.file.flush()?)
    }

    fn has_guarded(&self) -> bool {
        self.sink.has_guarded
    }

    fn commit(self: Box<Self>) -> Result<()> {
        self.sink.file.commit()
    }
}
