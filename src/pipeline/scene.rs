//! One task's work on one job, and its view of one window.

use std::sync::OnceLock;

use super::plan::Plan;
use super::stats::Log;
use super::task::Task;
use crate::engine::search::{Ended, PreparedWindow};
use crate::merge::Series;
use crate::support::{Control, Error, Result};
use crate::window::{Span, Window};

#[derive(Clone, Copy)]
pub(super) struct Work<'a> {
    pub(super) plan: &'a Plan,
    pub(super) task: &'a Task,
    pub(super) control: &'a Control,
    pub(super) log: &'a Log,
}

/// A window, with search's survey of it, which is made at most once.
pub(super) struct Scene<'a> {
    work: Work<'a>,
    pub(super) span: Span,
    pub(super) window: &'a Window,
    survey: OnceLock<PreparedWindow<'a>>,
}

impl<'a> Work<'a> {
    pub(super) fn read(self, span: Span) -> Result<Window> {
        self.plan.read(span, self.log)
    }

    pub(super) fn scene(self, span: Span, window: &'a Window) -> Scene<'a> {
        Scene { work: self, span, window, survey: OnceLock::new() }
    }
}

impl<'a> Scene<'a> {
    pub(super) fn survey(&self) -> Result<&PreparedWindow<'a>> {
        let search = self.work.task.search()?;
        Ok(self
            .survey
            .get_or_init(|| self.work.log.time(|stats| &mut stats.plan_seconds, || search.prepare(self.window))))
    }

    /// Whether the pattern is connected and has an odd cycle, and the window has none. Proving that by search would
    /// take exponential time. An odd cycle has an edge within a layer.
    pub(super) fn lacks_odd_cycle(&self) -> bool {
        let (graph, first) = (&self.window.map.graph, self.window.first);
        let mut layers = self.work.plan.store().layer_starts()[self.span.start..=self.span.end].windows(2);
        self.work.task.has_odd_cycle
            && layers.all(|layer| {
                let own = layer[0] - first..layer[1] - first;
                let darts = graph.offsets[own.start as usize] as usize..graph.offsets[own.end as usize] as usize;
                !graph.heads[darts].iter().any(|head| own.contains(head))
            })
    }

    pub(super) fn count(&self, budget: f64) -> Result<Option<Series>> {
        let (Work { plan, control, log, .. }, survey) = (self.work, self.survey()?);
        let series =
            log.time(|stats| &mut stats.search_seconds, || survey.count(budget, plan.workers.is_parallel(), control))?;
        log.note(|stats| stats.search_windows += u64::from(series.is_some()));
        Ok(series)
    }

    pub(super) fn list(&self, budget: f64, emit: &mut dyn FnMut(&[u32]) -> bool) -> Result<Ended> {
        let (Work { control, log, .. }, survey) = (self.work, self.survey()?);
        match log.time(|stats| &mut stats.search_seconds, || survey.list(budget, control, emit))? {
            // A caller that sets no budget takes any other end for a complete one.
            Ended::OverBudget if budget.is_infinite() => Err(Error::internal("search gave up with no limit")),
            ended => Ok(ended),
        }
    }

    /// Runs `visit` on this scene if it has `span`, and else on a new one.
    pub(super) fn focus<T>(&self, span: Span, visit: impl FnOnce(&Scene) -> Result<T>) -> Result<T> {
        if span == self.span { visit(self) } else { visit(&self.work.scene(span, &self.work.read(span)?)) }
    }
}
