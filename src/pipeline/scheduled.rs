//! Work on each scheduled window of a job, whose results are taken in order.

use super::context::{TaskContext, WindowContext};
use super::driver::Failure;
use super::plan::Plan;
use super::schedule::{ScheduledWindow, schedule};
use super::task::Task;
use crate::engine::contract::Question;
use crate::engine::stats::Log;
use crate::pattern::Roles;
use crate::support::Control;

type Work<'a, T> = &'a (dyn Fn(&WindowContext, ScheduledWindow) -> Result<T, Failure> + Sync);

pub(super) struct WindowWork<'a, T> {
    pub(super) plan: &'a Plan,
    pub(super) task: &'a Task,
    pub(super) question: Question,
    pub(super) roles: Option<&'a Roles>,
    pub(super) log: &'a Log,
    pub(super) work: Work<'a, T>,
}

/// A job of one window is done as it is scheduled, so that such jobs run side by side. The windows of any other are
/// done one by one, so that few results are held at once.
pub(super) enum StartedJob<T> {
    Done(T),
    Scheduled(Vec<ScheduledWindow>),
}

impl<T: Send> WindowWork<'_, T> {
    pub(super) fn context<'a>(&'a self, control: &'a Control) -> TaskContext<'a> {
        let mut context = TaskContext::new(self.plan, self.task, control, self.log);
        context.environment.roles = self.roles;
        context
    }

    /// For a worker.
    pub(super) fn start(&self, job: &WindowContext) -> Result<StartedJob<T>, Failure> {
        let windows = schedule(job, self.question)?;
        match windows[..] {
            [only] if only.span == job.span => (self.work)(job, only).map(StartedJob::Done),
            _ => Ok(StartedJob::Scheduled(windows)),
        }
    }

    /// Hands over the job's results on the caller's thread. Returns false if `consume` did.
    pub(super) fn finish(
        &self,
        job: StartedJob<T>,
        consume: &mut dyn FnMut(T) -> Result<bool, Failure>,
    ) -> Result<bool, Failure> {
        let work = |scheduled: ScheduledWindow, control: &Control| {
            self.context(control).read(scheduled.span, |window| (self.work)(window, scheduled))
        };
        match job {
            StartedJob::Done(result) => consume(result),
            StartedJob::Scheduled(windows) => {
                self.plan.workers.in_order(windows, &self.plan.control, &work, &mut |_, result| consume(result))
            }
        }
    }
}
