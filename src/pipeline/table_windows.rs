//! The windows in which some jobs of a table are done.
//!
//! No cell of a table depends on the windows. So jobs, which are the unit of checkpoints and shards, are cut further
//! to fit whatever memory there is.

use std::ops::Range;

use crate::store::Store;
use crate::support::Control;
use crate::window::Span;

/// The windows take all of the memory but one part in this many, which is for putting their rows in order.
pub(crate) const SORTING_PARTS: u64 = 4;
/// They take only one part in this many of a budget. Unlike the system's limit, that has no reserve for results that
/// wait their turn, or for the holes that arrays leave.
const BUDGET_PARTS: u64 = 2;
/// Windows are done side by side only if each can be this many times the thinnest, since overlaps are done twice.
const LEAST_THICKNESS: u64 = 2;

#[derive(Clone, Debug)]
pub(super) struct TableWindow {
    pub(super) span: Span,
    /// Its vertices that no later window has, and that no earlier job has finished.
    pub(super) finishes: Range<u32>,
    /// The job whose last window it is.
    pub(super) ends_job: Option<usize>,
}

pub(super) struct TableWindows {
    pub(super) windows: Vec<TableWindow>,
    /// The vertices of the largest.
    pub(super) most_vertices: u64,
    /// How many may be in progress at once.
    pub(super) slots: usize,
}

/// All the jobs of a host, for patterns whose windows share `overlap` layers.
#[derive(Clone, Copy)]
pub(super) struct TableJobs<'a> {
    pub(super) store: &'a Store,
    pub(super) spans: &'a [Span],
    pub(super) overlap: usize,
    /// What a window takes for each vertex.
    pub(super) vertex_bytes: u64,
    /// How many windows the workers can have in progress.
    pub(super) most_slots: usize,
}

impl TableJobs<'_> {
    /// The windows that own the layers of `jobs`. The caller holds `held_bytes` beside them.
    pub(super) fn owning(self, jobs: Range<usize>, held_bytes: u64, control: &Control) -> TableWindows {
        self.cut(jobs.map(|job| (self.spans[job], Some(job))).collect(), 0, held_bytes, control)
    }

    /// The windows that finish the rows of `jobs`. A job finishes its overlap too, so they start with the layers that
    /// earlier jobs own there, and a range of jobs needs nothing from any other.
    pub(super) fn finishing(self, jobs: Range<usize>, control: &Control) -> TableWindows {
        let first_layer = self.spans[jobs.clone()].first().map_or(usize::MAX, |job| self.start(job.first_owned));
        let earlier = self.spans[..jobs.start].iter().filter(|job| job.end > first_layer).map(|job| {
            let first_owned = job.first_owned.max(first_layer);
            (Span { start: self.start(first_owned), first_owned, end: job.end }, None)
        });
        self.cut(earlier.chain(jobs.map(|job| (self.spans[job], Some(job)))).collect(), first_layer, 0, control)
    }

    /// The first layer of a window.
    fn start(self, first_owned: usize) -> usize {
        first_owned.saturating_sub(self.overlap)
    }

    /// Each span comes with the job that it is. No window finishes a layer before `first_layer`.
    fn cut(self, spans: Vec<(Span, Option<usize>)>, first_layer: usize, held: u64, control: &Control) -> TableWindows {
        let starts = self.store.layer_starts();
        let vertices = |span: Span| span.vertices(self.store).len() as u64;
        let largest = spans.iter().map(|&(span, _)| vertices(span)).max().unwrap_or(0);
        let layers = spans.iter().flat_map(|(span, _)| span.first_owned..span.end);
        let thinnest = layers.map(|layer| starts[layer + 1] - starts[self.start(layer)]).max().unwrap_or(0).into();
        let memory = control.memory.limit().saturating_sub(held);
        let budget = control.memory_budget().unwrap_or(u64::MAX).saturating_sub(held);
        let fitting = (memory - memory / SORTING_PARTS).min(budget / BUDGET_PARTS) / self.vertex_bytes;
        let slots = (fitting / largest.min(LEAST_THICKNESS * thinnest).max(1)).clamp(1, self.most_slots as u64);
        let most = (fitting / slots).max(thinnest);

        let mut windows = Vec::new();
        for (whole, job) in spans {
            for span in whole.by_vertices(self.store, u64::MAX, most, self.overlap) {
                let next_start = if span.end + 1 == starts.len() { span.end } else { self.start(span.end) };
                let finishes = starts[span.start.max(first_layer)]..starts[next_start.max(first_layer)];
                windows.push(TableWindow { span, finishes, ends_job: job.filter(|_| span.end == whole.end) });
            }
        }
        let most_vertices = windows.iter().map(|window| vertices(window.span)).max().unwrap_or(0);
        TableWindows { windows, most_vertices, slots: slots as usize }
    }
}

impl TableWindows {
    pub(super) fn spans(&self) -> Vec<Span> {
        self.windows.iter().map(|window| window.span).collect()
    }
}
