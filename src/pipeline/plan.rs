//! The queries of one pass over a host, and the jobs that it is cut into.

use std::sync::{Arc, Once};

use super::jobs::{JobSize, Jobs, window_bytes_per_vertex};
use super::progress::Progress;
use super::task::{Options, Task, Wanted};
use crate::merge::Series;
use crate::pattern::{Motif, Pattern};
use crate::store::Store;
use crate::support::workers::Workers;
use crate::support::{Control, Result};
use crate::window::{Palette, Span, Window};

/// A job owns about this many vertices, unless memory is short.
const JOB_VERTICES: u64 = 1 << 18;
/// A host has few layers if they make no more than this many windows that own [`THIN_LAYERS`] each.
const FEW_WINDOWS: usize = 4;
const THIN_LAYERS: usize = 3;

/// Its questions are in `questions.rs`.
pub(crate) struct Plan {
    store: Arc<Store>,
    pub(super) palette: Palette,
    /// One for each query.
    pub(super) tasks: Vec<Task>,
    jobs: Vec<Span>,
    /// With a stride from the user, each job is one window.
    pub(super) stride: Option<usize>,
    pub(super) control: Control,
    pub(super) workers: Workers,
    /// For each window in progress. Like the jobs, it does not depend on the threads.
    pub(super) slot_bytes: u64,
    /// Done once an engine has refused a window, which the user hears of only once.
    pub(super) fallback_notice: Once,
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
        let bind = |&(pattern, options)| Task::bind(pattern, options, wanted, store, &palette, control);
        let tasks = queries.iter().map(bind).collect::<Result<_>>()?;
        let stride = queries.iter().filter_map(|(_, options)| options.stride).min();
        Self::of_tasks(store, palette, tasks, stride, control)
    }

    /// A plan for one component of a task's pattern, which reports no progress.
    pub(super) fn for_component(&self, motif: &Motif, task: &Task) -> Result<Self> {
        let tasks = vec![task.for_component(motif, self.store())?];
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
        let overlap = tasks.iter().filter(|task| !task.has_no_copy).map(|task| task.overlap).max().unwrap_or(0);
        let memory = control.memory_budget().unwrap_or(u64::MAX);
        let size = stride.map_or(JobSize::Vertices(JOB_VERTICES), |stride| JobSize::Layers(stride.max(1)));
        let Jobs { spans: jobs, largest_bytes, mut slots } =
            Jobs::cut(store, size, overlap, window_bytes_per_vertex(store), memory);
        if !control.memory.fits(largest_bytes) {
            let otherwise = match stride {
                Some(_) => ", or lower the stride",
                None if largest_bytes <= memory => ", or set --memory below that, which makes windows smaller",
                None => "",
            };
            return Err(control.memory.refusal("the largest window", largest_bytes, otherwise));
        }
        // With so few layers, any window is most of the host. It gets all the memory, and rayon splits it.
        if control.memory_budget().is_some() && store.layer_starts().len() <= FEW_WINDOWS * (overlap + THIN_LAYERS) {
            slots = 1;
        }
        // The system's room may leave some slots unused, but never changes what a slot is allowed.
        let wanted = largest_bytes * slots.min(jobs.len() as u64);
        let granted = control.memory.at_most(wanted);
        let busy_slots = if granted < wanted { granted / largest_bytes } else { slots };
        Ok(Self {
            store: store.clone(),
            palette,
            tasks,
            jobs,
            stride,
            control: control.clone(),
            workers: Workers::new(control.thread_count(), busy_slots as usize),
            slot_bytes: memory / slots,
            fallback_notice: Once::new(),
        })
    }

    pub(super) fn has_hubs(&self) -> bool {
        self.store().max_degree() > self.control.thresholds.hub_degree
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
        self.tasks.iter().map(Task::unit).collect()
    }

    /// The whole host as one window, for work that takes `bytes_per_edge` beside it.
    pub(super) fn read_whole(&self, bytes_per_edge: u64) -> Result<Window> {
        let store = self.store();
        let bytes = 8 * u64::from(store.vertex_count()) + (8 + bytes_per_edge) * store.edge_count();
        self.control.memory.afford("placing a disconnected pattern in the whole host", bytes)?;
        Window::read(store, Span::whole(store), &self.palette)
    }

    /// How many vertices a span owns.
    pub(crate) fn owned_vertices(&self, span: Span) -> u64 {
        span.owned_vertices(self.store()).len() as u64
    }

    /// Progress over `passes` passes through the vertices that `jobs` own.
    pub(super) fn progress(&self, stage: &'static str, jobs: &[Span], passes: usize) -> Progress {
        Progress::new(
            &self.control,
            stage,
            jobs.iter().map(|&job| self.owned_vertices(job)).sum::<u64>() * passes as u64,
        )
    }
}
