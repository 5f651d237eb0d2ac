//! The queries of one pass over a host, and the jobs that it is cut into.

use std::sync::{Arc, Once};

use super::progress::Progress;
use super::stats::Log;
use super::task::{Options, Task, Wanted};
use super::workers::Workers;
use crate::merge::Series;
use crate::pattern::{Motif, Pattern};
use crate::store::Store;
use crate::support::{Control, Result};
use crate::window::{Palette, Span, Window};

/// A job owns about this many vertices, unless memory is short.
const JOB_VERTICES: u64 = 1 << 18;
const HUB_DEGREE: u32 = if cfg!(test) { 8 } else { 48 };
/// Under a memory budget, one more window may be in progress for each this many bytes.
pub(super) const LANE_BYTES: u64 = 256 << 20;

pub(crate) struct Plan {
    store: Arc<Store>,
    pub(super) palette: Palette,
    pub(super) tasks: Vec<Task>,
    jobs: Vec<Span>,
    /// With a stride from the user, each job is one window.
    pub(super) stride: Option<usize>,
    pub(super) control: Control,
    pub(super) workers: Workers,
    /// Bytes for each window in progress. Like the jobs, it does not depend on the threads.
    pub(super) lane_memory: u64,
    pub(super) told_of_fallback: Once,
}

impl Plan {
    pub(crate) fn new(
        store: &Arc<Store>,
        queries: &[(&Pattern, Options)],
        wanted: Wanted,
        control: &Control,
    ) -> Result<Self> {
        let vertex_labels = queries.iter().any(|(pattern, options)| options.colourful || pattern.has_vertex_labels());
        let edge_labels = queries.iter().any(|(pattern, _)| pattern.has_edge_labels());
        let palette = Palette::new(store, vertex_labels, edge_labels)?;
        let tasks =
            queries.iter().map(|&(pattern, options)| Task::bind(pattern, options, wanted, store, &palette, control));
        let tasks = tasks.collect::<Result<_>>()?;
        Self::of_tasks(store, palette, tasks, queries.iter().filter_map(|(_, options)| options.stride).min(), control)
    }

    /// A plan for part of a task's pattern, which reports no progress.
    pub(super) fn for_motif(&self, motif: &Motif, task: &Task) -> Result<Self> {
        let tasks = vec![Task::new(motif.clone(), task.engine, self.store())?];
        let plan = Self::of_tasks(&self.store, self.palette.clone(), tasks, self.stride, &self.control.unobserved())?;
        Ok(Self { workers: self.workers.clone(), ..plan })
    }

    pub(super) fn of_tasks(
        store: &Arc<Store>,
        palette: Palette,
        tasks: Vec<Task>,
        stride: Option<usize>,
        control: &Control,
    ) -> Result<Self> {
        let reach = tasks.iter().filter(|task| !task.hopeless).map(|task| task.reach).max().unwrap_or(0);
        let memory = control.memory_budget().unwrap_or(u64::MAX);
        let mut lanes = (memory / LANE_BYTES).clamp(2, 1 << 12);
        let vertex_bytes = window_bytes_per_vertex(store);
        let jobs = match stride {
            Some(stride) => Span::whole(store).by_layers(stride.max(1), reach),
            None => Span::whole(store).by_vertices(store, JOB_VERTICES, memory / lanes / vertex_bytes, reach),
        };
        let largest = jobs.iter().map(|job| job.vertices(store).len() as u64 * vertex_bytes).max().unwrap_or(0);
        if !control.memory.fits(largest) {
            let otherwise = match stride {
                Some(_) => ", or lower the stride",
                None if largest <= memory => ", or set --memory below that, which makes windows smaller",
                None => "",
            };
            return Err(control.memory.refusal("the largest window", largest, otherwise));
        }
        lanes = lanes.min(memory / largest.max(1)).max(1);
        // With so few layers, any window is most of the host. It gets all the memory, and rayon splits it.
        if control.memory_budget().is_some() && store.layer_starts().len() <= 4 * (reach + 3) {
            lanes = 1;
        }
        // The system's room may leave some lanes unused, but never changes what a lane is allowed.
        let wanted = largest * lanes.min(jobs.len() as u64);
        let granted = control.memory.at_most(wanted);
        let busy_lanes = if granted < wanted { granted / largest } else { lanes };
        Ok(Self {
            store: store.clone(),
            palette,
            tasks,
            jobs,
            stride,
            control: control.clone(),
            workers: Workers::new(control.thread_count(), busy_lanes as usize),
            lane_memory: memory / lanes,
            told_of_fallback: Once::new(),
        })
    }

    pub(super) fn has_hubs(&self) -> bool {
        self.store().max_degree() > HUB_DEGREE
    }

    pub(super) fn store(&self) -> &Store {
        &self.store
    }

    /// They depend on the host, the queries and the memory budget alone.
    pub(crate) fn jobs(&self) -> &[Span] {
        &self.jobs
    }

    /// For each query, the series that jobs are merged into.
    pub(crate) fn unit(&self) -> Vec<Series> {
        self.tasks.iter().map(|task| Series::one(&task.parts.truncation)).collect()
    }

    pub(super) fn read(&self, span: Span, log: &Log) -> Result<Window> {
        log.time(|stats| &mut stats.read_seconds, || Window::read(self.store(), span, &self.palette))
    }

    /// The whole host as one window, for work that takes `bytes_per_edge` beside it.
    pub(super) fn read_whole(&self, bytes_per_edge: u64) -> Result<Window> {
        let store = self.store();
        let bytes = 8 * u64::from(store.vertex_count()) + (8 + bytes_per_edge) * store.edge_count();
        self.control.memory.afford("placing a disconnected pattern in the whole host", bytes)?;
        self.read(Span::whole(store), &Log::default())
    }

    /// How many vertices a span owns.
    pub(crate) fn owned(&self, span: Span) -> u64 {
        span.owned_vertices(self.store()).len() as u64
    }

    /// Progress over `passes` passes through the vertices that `jobs` own.
    pub(super) fn progress(&self, stage: &'static str, jobs: &[Span], passes: usize) -> Progress {
        Progress::new(&self.control, stage, jobs.iter().map(|&job| self.owned(job)).sum::<u64>() * passes as u64)
    }
}

/// A window's rows, and the search engine's own form of them.
pub(super) fn window_bytes_per_vertex(store: &Store) -> u64 {
    48 + 32 * store.edge_count() / u64::from(store.vertex_count().max(1))
}
