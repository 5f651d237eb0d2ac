//! What one task has at hand while it works on a job, and on one of its windows.

use std::sync::OnceLock;

use super::plan::Plan;
use super::task::{EngineId, MOST_ENGINES, Task};
use crate::engine::Engine;
use crate::engine::contract::{Allowance, Environment, Question, Solver};
use crate::engine::stats::Log;
use crate::support::{Control, Error};
use crate::window::{Span, Window};

/// With no memory budget, an engine keeps a window whose order matters until its tables take this much, and more where
/// the others would be slow: filling a byte of a table takes longer than this many nanoseconds.
const ORDERED_BYTES: u64 = 1 << 30;
const NANOS_PER_BYTE: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct TaskContext<'a> {
    pub(super) plan: &'a Plan,
    pub(super) task: &'a Task,
    pub(super) environment: Environment<'a>,
}

impl<'a> TaskContext<'a> {
    /// `control` is the worker's, which also stops when the pass does.
    pub(super) fn new(plan: &'a Plan, task: &'a Task, control: &'a Control, log: &'a Log) -> Self {
        let environment = Environment {
            motif: &task.motif,
            parts: &task.parts,
            overlap: task.overlap,
            store: plan.store(),
            palette: &plan.palette,
            has_hubs: plan.has_hubs(),
            keeps_windows_whole: plan.stride.is_some(),
            needs_every_term: true,
            roles: None,
            present: None,
            decomposition: task.stages.decomposition,
            slot_bytes: plan.slot_bytes,
            is_parallel: plan.workers.is_parallel(),
            control,
            log,
        };
        Self { plan, task, environment }
    }

    pub(super) fn open(self, span: Span, window: &'a Window) -> WindowContext<'a> {
        let solvers = self.task.engines.iter().map(|engine| engine.open(self.environment, span, window)).collect();
        WindowContext { context: self, span, window, solvers, lower_bounds: Default::default() }
    }

    /// Reads the window of `span`, for `visit`.
    pub(super) fn read<T, E: From<Error>>(
        self,
        span: Span,
        visit: impl FnOnce(&WindowContext) -> Result<T, E>,
    ) -> Result<T, E> {
        visit(&self.open(span, &self.environment.read(span)?))
    }

    /// For an answer that is the same from any engine, so that another may take over when the system has no more.
    pub(super) fn any_order(self) -> Allowance {
        Allowance { bytes: self.environment.slot_bytes, decides_order: false }
    }

    /// For copies, whose order depends on the engine. The next engine would take about `rival_nanos`.
    pub(super) fn fixed_order(self, rival_nanos: f64) -> Allowance {
        let bytes = match self.environment.control.memory_budget() {
            Some(_) => self.environment.slot_bytes,
            None => ORDERED_BYTES.max((rival_nanos / NANOS_PER_BYTE) as u64),
        };
        // An engine that the user named never hands over a window for lack of memory.
        Allowance { bytes, decides_order: self.task.stages.engine == Engine::Auto }
    }
}

/// A window, with each engine's solver for it.
pub(super) struct WindowContext<'a> {
    pub(super) context: TaskContext<'a>,
    pub(super) span: Span,
    pub(super) window: &'a Window,
    /// In the order of the task's engines.
    pub(super) solvers: Vec<Box<dyn Solver + 'a>>,
    /// By question and engine.
    lower_bounds: [[OnceLock<f64>; MOST_ENGINES]; Question::KINDS],
}

impl WindowContext<'_> {
    /// Runs `visit` on the window of `span`. If that is this one, the solvers still have what they built.
    pub(super) fn subwindow<T, E: From<Error>>(
        &self,
        span: Span,
        visit: impl FnOnce(&WindowContext) -> Result<T, E>,
    ) -> Result<T, E> {
        if span == self.span { visit(self) } else { self.context.read(span, visit) }
    }

    /// An engine's [lower bound](Solver::least_nanos), which is worked out once.
    pub(super) fn least_nanos(&self, engine: EngineId, question: Question) -> f64 {
        *self.lower_bounds[question as usize][engine].get_or_init(|| self.solvers[engine].least_nanos(question))
    }

    /// Those engines that can answer `question`, and are not sure to decline this window.
    pub(super) fn willing(&self, question: Question) -> impl Iterator<Item = EngineId> {
        self.context.task.able(question).filter(move |&engine| self.least_nanos(engine, question).is_finite())
    }

    /// Whether the pattern is connected and has an odd cycle, and the window has none. Proving that by search would
    /// take exponential time. An odd cycle has an edge within a layer.
    pub(super) fn lacks_odd_cycle(&self) -> bool {
        let Window { first, map, .. } = self.window;
        let mut layers = self.context.plan.store().layer_starts()[self.span.start..=self.span.end].windows(2);
        self.context.task.has_odd_cycle
            && layers.all(|layer| {
                let own = layer[0] - first..layer[1] - first;
                let offsets = &map.graph.offsets;
                let darts = offsets[own.start as usize] as usize..offsets[own.end as usize] as usize;
                !map.graph.heads[darts].iter().any(|head| own.contains(head))
            })
    }

    /// A copy of this window, in the host's numbers.
    pub(super) fn in_host<'b>(&self, copy: &'b [u32]) -> impl Iterator<Item = u32> + use<'b> {
        let first = self.window.first;
        copy.iter().map(move |v| v + first)
    }
}
