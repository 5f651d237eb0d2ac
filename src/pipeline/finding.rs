//! Finding one copy, which search often does at once even where it could never list them all.

use super::plan::Plan;
use super::route::PATIENCE;
use super::scene::{Scene, Work};
use super::stats::Log;
use super::task::Engine;
use crate::engine::dp::Stop;
use crate::engine::search::Ended;
use crate::support::{Control, Result};
use crate::window::Span;

impl Plan {
    /// A copy in host numbers, the same one on every run.
    pub(crate) fn find(&self, query: usize) -> Result<Option<Vec<u32>>> {
        let (task, mut found) = (&self.tasks[query], None);
        if task.hopeless {
            return Ok(None);
        }
        if !task.parts.is_connected() {
            found = self.find_greedily(query)?;
            if found.is_none() {
                self.list_disconnected(query, &mut |row| Ok(keep_first(&mut found, row, 0)))?;
            }
            return Ok(found);
        }
        let progress = self.progress("searching", self.jobs(), 1);
        let job = |span: Span, control: &Control| {
            let work = Work { plan: self, task, control, log: &Log::default() };
            work.find(&work.scene(span, &work.read(span)?)).inspect(|_| progress.advance(self.owned(span)))
        };
        self.workers.in_order(self.jobs().to_vec(), &self.control, &job, &mut |_, copy| {
            found = copy;
            Ok(found.is_none())
        })?;
        Ok(found)
    }
}

/// Stores a row of the window that starts at `first`, and wants no more.
pub(super) fn keep_first(found: &mut Option<Vec<u32>>, row: &[u32], first: u32) -> bool {
    *found = Some(row.iter().map(|v| v + first).collect());
    false
}

impl Work<'_> {
    /// The engines take turns with growing budgets. Search starts, and gets more, since it may end at any moment.
    fn find(self, scene: &Scene) -> Result<Option<Vec<u32>>> {
        if scene.lacks_odd_cycle() {
            return Ok(None);
        }
        let mut budget =
            if self.task.engine == Engine::Auto { 2.0 * self.dp_floor(scene.window) } else { f64::INFINITY };
        let (mut searching, mut found) = (self.task.engine != Engine::Dp, None);
        loop {
            if searching
                && scene.list(4.0 * budget, &mut |row| keep_first(&mut found, row, scene.window.first))?
                    != Ended::OverBudget
            {
                return Ok(found);
            }
            match self.find_by_dp(scene, budget) {
                Ok(found) => return Ok(found),
                Err(Stop::OverBudget) => budget *= PATIENCE,
                Err(stop) => budget = self.excuse(stop, scene).map(|()| f64::INFINITY)?,
            }
            searching = true;
        }
    }

    fn find_by_dp(self, scene: &Scene, mut budget: f64) -> Result<Option<Vec<u32>>, Stop> {
        // Search has had its turn, so it would take longer than this.
        let allowance = self.fixed_order(4.0 * budget);
        for part in self.parts(scene.span, scene.window)? {
            let part = part?;
            // Only a trial spends its budget alike on every run.
            if budget.is_finite() {
                let trial = self.run_dp(budget, allowance, |dp, meter| dp.trial(&part, meter))?;
                if !trial.finished {
                    return Err(Stop::OverBudget);
                }
                budget -= trial.work;
            }
            let mut found = None;
            let trace = self.run_dp(f64::INFINITY, allowance, |dp, meter| dp.trace(&part, meter))?;
            if !trace.each(&mut |row| keep_first(&mut found, row, part.window.first)) {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
