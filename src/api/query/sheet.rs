//! Answers about one host, or about each graph of a collection, written as one table.

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use num_bigint::BigUint;

use super::copies::OccurrenceReader;
use super::row_sorter::RowSorter;
use super::row_source::RowSource;
use super::sampled_ids::SampledIds;
use super::{Census, Per, Query};
use crate::api::host::Host;
use crate::output::{Cell, Column, IdReader, Output, TableFormat, TableWriter};
use crate::pipeline::Listed;
use crate::support::{Control, Error, Result};

const ROWS_PER_REPORT: usize = 1 << 14;
/// Divides [`ROWS_PER_REPORT`].
const ROWS_PER_LOOKUP: usize = 1 << 8;

/// Writes copies or per-vertex counts as a table with the host's ids, in memory that does not grow with a listing.
///
/// It takes one answer, or one answer of the same kind after each call of [`graph`](Self::graph).
///
/// ```
/// use surfsplit::{Control, Host, Output, Pattern, Query, Sheet};
///
/// let folder = tempfile::tempdir()?;
/// let mut sheet = Sheet::new(&Output::file(folder.path().join("squares.tsv.zst"))?, &Control::new());
/// sheet.list(&Query::new(Pattern::open("C4")?), &Host::open("grid4x4")?, None)?;
/// assert_eq!(sheet.finish()?, 9);
/// # Ok::<(), surfsplit::Error>(())
/// ```
pub struct Sheet {
    output: Output,
    /// Where a segment of a table goes in place of `output`, and whether it is the first.
    stream: Option<(Box<dyn Write + Send>, bool)>,
    table: Option<(TableWriter, Vec<Column>)>,
    /// Whether columns have types, which may take a pass over the ids to learn.
    pub(super) typed: bool,
    graph: Option<u64>,
    /// The host of the current listing, in a table of several.
    occurrences: Option<OccurrenceReader>,
    pub(super) control: Control,
}

impl Sheet {
    /// Nothing is written until there is an answer.
    pub fn new(output: &Output, control: &Control) -> Self {
        let typed = output.table_format() == TableFormat::Parquet;
        Self {
            output: output.clone(),
            stream: None,
            table: None,
            typed,
            graph: None,
            occurrences: None,
            control: output.with_scratch(control),
        }
    }

    pub(crate) fn segment(stream: Box<dyn Write + Send>, header: bool, format: &Output, control: &Control) -> Self {
        Self { stream: Some((stream, header)), ..Self::new(format, control) }
    }

    /// For a segment of text that will be turned into Parquet.
    pub(crate) fn typed(self, typed: bool) -> Self {
        Self { typed, ..self }
    }

    /// Starts the rows that follow with this number, in a column `graph`.
    pub fn graph(&mut self, number: u64) -> &mut Self {
        self.graph = Some(number);
        self
    }

    /// Writes every copy once, or the first `limit` of them, and returns how many.
    pub fn list(&mut self, query: &Query, host: &Host, limit: Option<u64>) -> Result<u64> {
        let plan = query.plan(host, &self.control)?;
        let before = self.rows();
        self.begin_copies(query, host)?;
        query.list_part(&plan, 0..plan.jobs().len(), limit, &mut |event| match event {
            Listed::Rows(rows) => self.write_copies(rows).map(|()| true),
            Listed::JobDone(..) => Ok(true),
        })?;
        Ok(self.rows() - before)
    }

    /// Writes the copy of [`Query::find`], and returns whether there is one.
    pub fn find(&mut self, query: &Query, host: &Host) -> Result<bool> {
        let found = query.plan(host, &self.control)?.find(0)?;
        self.begin_copies(query, host)?;
        found.map_or(Ok(false), |row| self.write_copies(&row).map(|()| true))
    }

    /// Writes the copies of [`Query::sample`], and returns how many: 0 if the host has none.
    pub fn sample(&mut self, query: &Query, host: &Host, count: u64, seed: u64) -> Result<u64> {
        self.write_sample(query, host, &query.sample_rows(host, count, seed, &self.control)?)
    }

    pub(super) fn write_sample(&mut self, query: &Query, host: &Host, rows: &[u32]) -> Result<u64> {
        let before = self.rows();
        let names = query.pattern.vertex_names();
        self.begin(self.id_columns(names, host)?, None)?;
        let ids = SampledIds::read(host, rows, &self.control)?;
        for (batch, vertices) in rows.chunks(ROWS_PER_LOOKUP * names.len()).enumerate() {
            self.report_rows(batch * ROWS_PER_LOOKUP, rows.len() / names.len());
            for row in ids.get(vertices).chunks(names.len()) {
                self.write_row(row.iter().copied().map(Cell::Text))?;
            }
        }
        Ok(self.rows() - before)
    }

    /// Writes the counts of [`Query::tally`]. Of several queries, each column starts with its pattern's name.
    ///
    /// Rows that do not fit in memory go through [scratch](Control::scratch). Only a disconnected pattern has its whole
    /// table in memory.
    pub fn tally(&mut self, queries: &[Query], host: &Host, per: Per, orbits: bool) -> Result<()> {
        if queries.is_empty() {
            return Err(Error::input("there is no pattern to count"));
        }
        let control = self.control.unobserved();
        let mut sorter = RowSorter::new(host, per, self.typed, &control);
        let mut names = Vec::new();
        for query in queries {
            let source = RowSource::tally(query, host, per, orbits, &self.control)?;
            sorter.add_all(&source)?;
            names.extend(source.names.into_iter().map(|name| match (queries.len(), orbits) {
                (1, _) => name,
                (_, false) => query.pattern.name().to_owned(),
                (_, true) => format!("{}_{name}", query.pattern.name()),
            }));
        }
        self.write_sorted(names, sorter)
    }

    /// Writes the counts of [`Census::count`], in the columns `pattern` (graph6), `name` and `count`.
    pub fn census(&mut self, census: &Census, host: &Host) -> Result<()> {
        self.write_census(census, &census.count(host, &self.control)?)
    }

    pub(super) fn write_census(&mut self, census: &Census, counts: &[BigUint]) -> Result<()> {
        self.begin(["pattern", "name", "count"].map(Column::text).into(), None)?;
        census.graphlets().iter().zip(counts).try_for_each(|(graphlet, count)| {
            self.write_row([Cell::Text(graphlet.graph6()), Cell::Text(graphlet.name().unwrap_or("")), Cell::Big(count)])
        })
    }

    /// Writes the table of [`Census::graphlet_degrees`]. Rows that do not fit in memory go through
    /// [scratch](Control::scratch).
    pub fn graphlet_degrees(&mut self, census: &Census, host: &Host) -> Result<()> {
        let source = RowSource::graphlet_degrees(census, host, &self.control)?;
        let control = self.control.unobserved();
        let mut sorter = RowSorter::new(host, Per::Vertex, self.typed, &control);
        sorter.add_all(&source)?;
        self.write_sorted(source.names, sorter)
    }

    /// Writes the sorter's tables side by side, with a name for each of their columns.
    pub(super) fn write_sorted(&mut self, names: Vec<String>, sorter: RowSorter) -> Result<()> {
        let ends: &[&str] = if sorter.per == Per::Edge { &["u", "v"] } else { &["vertex"] };
        let mut columns = self.id_columns(ends, sorter.host)?;
        let column = |(name, &is_wide)| if is_wide { Column::text(name) } else { Column::integer(name) };
        columns.extend(names.into_iter().zip(sorter.wide_columns()).map(column));
        self.begin(columns, None)?;
        let rows = sorter.rows() as usize;
        let mut written = 0;
        sorter.drain(|cells| {
            self.report_rows(written, rows);
            written += 1;
            self.write_row(cells.iter().copied())
        })
    }

    /// Tells the observer how far a long table is, before its row `row` of `rows`.
    fn report_rows(&self, row: usize, rows: usize) {
        if rows > ROWS_PER_REPORT && row.is_multiple_of(ROWS_PER_REPORT) {
            let done = if row + ROWS_PER_REPORT >= rows { rows } else { row };
            self.control.progress("writing", done as u64, rows as u64);
        }
    }

    /// Completes the table, gives a file its name, and returns the number of rows.
    pub fn finish(mut self) -> Result<u64> {
        self.ensure_header()?;
        self.table.ok_or_else(no_table)?.0.finish()
    }

    /// An empty collection gives a table with no rows.
    pub(crate) fn ensure_header(&mut self) -> Result<()> {
        if self.table.is_none() { self.graph(0).begin(Vec::new(), None) } else { Ok(()) }
    }

    /// The graphs of a collection may differ in their kind of ids, so there they are text.
    fn id_columns(&self, names: &[impl AsRef<str>], host: &Host) -> Result<Vec<Column>> {
        let is_typed = self.typed && self.graph.is_none() && host.store().has_integer_ids()?;
        Ok(names.iter().map(|name| if is_typed { Column::integer } else { Column::text }(name.as_ref())).collect())
    }

    pub(crate) fn begin_copies(&mut self, query: &Query, host: &Host) -> Result<()> {
        let columns = self.id_columns(query.pattern.vertex_names(), host)?;
        let source = host.clone();
        let read = Arc::new(move |range| source.store().read_ids(range));
        self.occurrences = self.graph.map(|_| OccurrenceReader::new(host));
        self.begin(columns, self.graph.is_none().then(|| IdReader { vertices: host.store().vertex_count(), read }))
    }

    pub(crate) fn write_copies(&mut self, rows: &[u32]) -> Result<()> {
        let (table, columns) = self.table.as_mut().ok_or_else(no_table)?;
        let (Some(reader), Some(graph)) = (&mut self.occurrences, self.graph) else {
            return table.write_vertices(rows);
        };
        for row in rows.chunks(columns.len() - 1) {
            table.write_row([Cell::Number(graph)].into_iter().chain(reader.read(row)?.ids().map(Cell::Text)))?;
        }
        Ok(())
    }

    /// Opens the table, or checks that the next graph's answer fits it.
    pub(crate) fn begin(&mut self, mut columns: Vec<Column>, ids: Option<IdReader>) -> Result<()> {
        if self.graph.is_some() {
            columns.insert(0, Column::integer("graph"));
        }
        let Self { output, control, .. } = self;
        let table = match (&self.table, self.stream.take()) {
            (Some((_, open)), _)
                if self.graph.is_some() && open.iter().map(Column::name).eq(columns.iter().map(Column::name)) =>
            {
                return Ok(());
            }
            (Some(_), _) => {
                return Err(Error::input("a sheet takes one answer, or one of the same kind for each graph"));
            }
            (None, Some((stream, header))) => TableWriter::segment(stream, header, output, &columns, ids, control)?,
            (None, None) => TableWriter::with_ids(output, &columns, ids, control)?,
        };
        self.table = Some((table, columns));
        Ok(())
    }

    /// Adds a row to the table that [`begin`](Self::begin) has opened.
    pub(crate) fn write_row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        let cells = self.graph.map(Cell::Number).into_iter().chain(cells);
        self.table.as_mut().ok_or_else(no_table)?.0.write_row(cells)
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.table.as_mut().map_or(Ok(()), |(table, _)| table.flush())
    }

    pub(crate) fn rows(&self) -> u64 {
        self.table.as_ref().map_or(0, |(table, _)| table.rows())
    }

    pub(crate) fn columns(&self) -> Option<&[Column]> {
        self.table.as_ref().map(|(_, columns)| &columns[..])
    }
}

fn no_table() -> Error {
    Error::internal("rows came before their table")
}

impl fmt::Debug for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sheet").field("output", &self.output).field("rows", &self.rows()).finish_non_exhaustive()
    }
}
