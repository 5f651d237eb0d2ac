//! The rows of a table that later windows may still add to. Every other row is handed over, and forgotten.
//!
//! A copy of a connected pattern lies in the window that owns its last layer. So a vertex is finished when its last
//! window ends, and so is each edge at it.

use std::ops::Range;

use super::table_windows::TableWindow;
use crate::graph::{Graph, Map};
use crate::merge::Sums;
use crate::store::Store;
use crate::support::{Error, Result};

/// A table of a window, or of one of its thin windows, laid out as in a [`TallyTable`](crate::engine::TallyTable).
pub(super) struct WindowTable {
    /// The host's number for the window's vertex 0.
    pub(super) first: u32,
    /// The window's rows, if the table is of darts.
    pub(super) graph: Option<Graph>,
    pub(super) sums: Sums,
}

/// Adds up the tables of a host's windows, which come in order.
pub(super) trait HostTable {
    fn add_table(&mut self, table: WindowTable) -> Result<()>;

    /// All tables of one window have been added.
    fn end_window(&mut self) -> Result<()> {
        Ok(())
    }
}

/// The rows of some vertices, or of the edges whose smaller ends they are.
pub(crate) struct FinishedRows<'a> {
    pub(crate) vertices: Range<u32>,
    /// The vertex that `sums` and `edges` start with.
    pub(crate) first: u32,
    /// The host's rows, with heads in its numbers, if the table is of darts.
    pub(crate) edges: Option<&'a Graph>,
    pub(crate) sums: &'a Sums,
}

pub(crate) enum Streamed<'a> {
    Rows(FinishedRows<'a>),
    /// All rows of this job have been handed over.
    JobDone(usize),
}

pub(crate) type OnStreamed<'a> = &'a mut dyn FnMut(Streamed) -> Result<()>;

/// The rows of the first of `windows`.
pub(super) struct OpenRows<'a> {
    store: &'a Store,
    windows: &'a [TableWindow],
    columns: usize,
    vertices: Range<u32>,
    edges: Option<Map>,
    /// Of the first rows only, if nothing has been added to the others.
    sums: Sums,
    on_event: OnStreamed<'a>,
}

impl<'a> OpenRows<'a> {
    pub(super) fn new(
        store: &'a Store,
        windows: &'a [TableWindow],
        columns: usize,
        per_edge: bool,
        on_event: OnStreamed<'a>,
    ) -> Result<Self> {
        let edges = per_edge.then(Map::default);
        let mut rows = Self { store, windows, columns, vertices: 0..0, edges, sums: Sums::default(), on_event };
        rows.open_window()?;
        Ok(rows)
    }

    /// Keeps the sums of the overlap.
    fn open_window(&mut self) -> Result<()> {
        let Some(window) = self.windows.first() else { return Ok(()) };
        let vertices = window.span.vertices(self.store);
        if !self.vertices.is_empty() {
            self.sums = self.sums.tail(self.cells_before(vertices.start));
        }
        self.vertices = vertices.clone();
        self.edges.as_mut().map_or(Ok(()), |edges| self.store.read_rows(vertices, edges))
    }

    fn cells_before(&self, vertex: u32) -> usize {
        let row = vertex - self.vertices.start;
        self.columns * self.edges.as_ref().map_or(row, |edges| edges.graph.offsets[row as usize]) as usize
    }
}

impl HostTable for OpenRows<'_> {
    fn add_table(&mut self, WindowTable { first, graph, sums }: WindowTable) -> Result<()> {
        let misfit = || Error::internal("a table does not lie in its window");
        let columns = self.columns;
        let vertices = graph.as_ref().map_or_else(|| sums.len() / columns, |graph| graph.vertex_count() as usize);
        if first < self.vertices.start || first as usize + vertices > self.vertices.end as usize {
            return Err(misfit());
        }
        let cells = self.cells_before(self.vertices.end);
        // The table of the whole window is taken as it is, which saves a second one.
        if sums.len() == cells {
            let earlier = std::mem::replace(&mut self.sums, sums);
            self.sums.add_cells(0, &earlier, 0..earlier.len(), 1);
            return Ok(());
        }
        self.sums.pad(cells);
        let Some((edges, graph)) = self.edges.as_ref().zip(graph) else {
            self.sums.add_cells(self.cells_before(first), &sums, 0..sums.len(), 1);
            return Ok(());
        };
        for v in graph.vertices() {
            // A window's row is the host's, less the darts that leave.
            let mut host_darts = edges.graph.darts(first + v - self.vertices.start);
            for dart in graph.darts(v).filter(|&dart| v < graph.heads[dart]) {
                let head = first + graph.heads[dart];
                let host_dart = host_darts.find(|&other| edges.graph.heads[other] == head).ok_or_else(misfit)?;
                self.sums.add_cells(host_dart * columns, &sums, dart * columns..(dart + 1) * columns, 1);
            }
        }
        Ok(())
    }

    fn end_window(&mut self) -> Result<()> {
        let window = self.windows.split_off_first().ok_or_else(|| Error::internal("a window ended twice"))?;
        self.sums.pad(self.cells_before(self.vertices.end));
        if !window.finishes.is_empty() {
            (self.on_event)(Streamed::Rows(FinishedRows {
                vertices: window.finishes.clone(),
                first: self.vertices.start,
                edges: self.edges.as_ref().map(|edges| &edges.graph),
                sums: &self.sums,
            }))?;
        }
        window.ends_job.map_or(Ok(()), |job| (self.on_event)(Streamed::JobDone(job)))?;
        self.open_window()
    }
}
