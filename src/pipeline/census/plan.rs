//! The jobs of a census, and the passes through them.

use std::ops::Range;

use super::Job;
use super::by_formulas::CensusFormulas;
use crate::engine::Engine;
use crate::engine::census::Scope;
use crate::merge::Sums;
use crate::pipeline::jobs::{JobSize, Jobs, window_bytes_per_vertex};
use crate::pipeline::open_rows::{HostTable, OnStreamed, OpenRows, WindowTable};
use crate::pipeline::table_windows::{TableJobs, TableWindow, TableWindows};
use crate::store::Store;
use crate::support::workers::Workers;
use crate::support::{Control, Result};
use crate::window::{Palette, Span, Window};

/// A window's sums are held by its method, and once more on their way to the caller.
const LEAST_TABLES: u64 = 2;
/// Windows are cut to leave room for their method's own tables too.
const USUAL_TABLES: u64 = 3;

/// Its counts are induced ones, as `scope` lays them out, with rows by host number.
pub(crate) struct CensusPlan<'a> {
    store: &'a Store,
    scope: Scope,
    engine: Engine,
    palette: Palette,
    jobs: Vec<Span>,
    threads: usize,
    control: Control,
}

impl<'a> CensusPlan<'a> {
    pub(crate) fn new(store: &'a Store, scope: Scope, engine: Engine, control: &Control) -> Result<Self> {
        let size = JobSize::Vertices(control.thresholds.census_job_vertices);
        let jobs = Jobs::cut(store, size, scope.size - 1, window_bytes_per_vertex(store), u64::MAX).spans;
        // The engines for long patterns have no method for a census.
        let engine = if matches!(engine, Engine::Halves | Engine::Frontier) { Engine::Auto } else { engine };
        let palette = Palette::new(store, false, false)?;
        Ok(Self { store, scope, engine, palette, jobs, threads: control.thread_count(), control: control.clone() })
    }

    /// They depend on the host and the size alone.
    pub(crate) fn jobs(&self) -> &[Span] {
        &self.jobs
    }

    pub(crate) fn columns(&self) -> usize {
        self.scope.columns()
    }

    /// The whole answer, in memory.
    pub(crate) fn whole(&self) -> Result<Sums> {
        let scope = self.scope;
        let cells = scope.cells(self.store.vertex_count());
        let held_bytes = 8 * cells as u64;
        self.control.memory.afford("the table of counts", held_bytes)?;
        let cut = self.table_jobs().owning(0..self.jobs.len(), held_bytes, &self.control);
        let mut all = Sums::zeros(cells);
        self.count(&cut, held_bytes, &mut |window, sums| {
            if sums.len() == all.len() && window.span.first_owned == 0 {
                all = sums;
            } else {
                let before = scope.cells(window.span.vertices(self.store).start) - scope.cells(0);
                all.add_cells(before, &sums, 0..sums.len(), 1);
            }
            Ok(())
        })?;
        Ok(all)
    }

    /// Hands over the counts in each of `jobs`, for a census without orbits.
    pub(crate) fn totals(&self, jobs: Range<usize>, on_job: &mut dyn FnMut(usize, Sums) -> Result<()>) -> Result<()> {
        let zeros = || Sums::zeros(self.columns());
        let mut totals = zeros();
        self.count(&self.table_jobs().owning(jobs, 0, &self.control), 0, &mut |window, sums| {
            totals.add_cells(0, &sums, 0..sums.len(), 1);
            window.ends_job.map_or(Ok(()), |job| on_job(job, std::mem::replace(&mut totals, zeros())))
        })
    }

    /// Hands over the graphlet degrees that `jobs` finish.
    pub(crate) fn stream(&self, jobs: Range<usize>, on_event: OnStreamed) -> Result<()> {
        let cut = self.table_jobs().finishing(jobs, &self.control);
        let mut rows = OpenRows::new(self.store, &cut.windows, self.columns(), false, on_event)?;
        self.count(&cut, 0, &mut |window, sums| {
            rows.add_table(WindowTable { first: window.span.vertices(self.store).start, graph: None, sums })?;
            rows.end_window()
        })
    }

    /// What a window with so many tables takes for each vertex.
    fn vertex_bytes(&self, tables: u64) -> u64 {
        window_bytes_per_vertex(self.store) + tables * 8 * (self.scope.cells(1) - self.scope.cells(0)) as u64
    }

    fn table_jobs(&self) -> TableJobs<'_> {
        let Self { store, scope, .. } = *self;
        let vertex_bytes = self.vertex_bytes(USUAL_TABLES);
        TableJobs { store, spans: &self.jobs, overlap: scope.size - 1, vertex_bytes, most_slots: self.threads }
    }

    /// Hands over each window with its counts, in order. The caller holds `held_bytes`.
    fn count(
        &self,
        cut: &TableWindows,
        held_bytes: u64,
        on_window: &mut dyn FnMut(&TableWindow, Sums) -> Result<()>,
    ) -> Result<()> {
        let Self { store, scope, engine, ref control, .. } = *self;
        control
            .memory
            .afford("the largest window", held_bytes + cut.most_vertices * self.vertex_bytes(LEAST_TABLES))?;
        let workers = Workers::new(self.threads, cut.slots.min(cut.windows.len()));
        let memory = control.memory.limit().saturating_sub(held_bytes) / workers.slots() as u64;
        let threads = self.threads / workers.slots();
        let formulas = &CensusFormulas::new(scope, store.vertex_count());
        let work = |span: Span, control: &Control| {
            Job { scope, engine, formulas, memory, threads, control }.count(&Window::read(store, span, &self.palette)?)
        };
        let owned = |window: &TableWindow| window.span.owned_vertices(store).len() as u64;
        let total = cut.windows.iter().map(owned).sum();
        let mut done = 0;
        control.progress("census", done, total);
        let mut deliver = |at: usize, sums| {
            on_window(&cut.windows[at], sums)?;
            done += owned(&cut.windows[at]);
            control.progress("census", done, total);
            Ok(true)
        };
        workers.in_order(cut.spans(), control, &work, &mut deliver).map(drop)
    }
}
