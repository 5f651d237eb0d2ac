//! What an engine does for a window, and how it stops.
//!
//! A [`WindowEngine`] serves one motif, and keeps what it learns of it. For each window it opens a [`Solver`], which
//! the pipeline asks first for its cost and then, if it is the cheapest, for the answer. Every solver keeps these rules:
//!
//! - It answers for the copies that have an owned vertex, each once, in the window's own vertex numbers.
//! - Costs and budgets are counted work, in units of about a nanosecond, and never read from a clock.
//! - It gives a whole answer or a [`Stop`]. The pipeline drops whatever came before a stop, and asks the next engine.
//! - Its estimates, the order of its copies, and whether `find`, `list`, `stream`, `record` and `sample` stop depend on
//!   the window, the motif and the [`Limits`] alone: not on threads, on other windows or on the memory that is free. An
//!   engine that cannot spend a budget so exactly ignores it in those calls.
//! - Whether `sample` stops does not depend on the ranks either. Engines rank copies in different orders, so if low
//!   ranks went to one and high ranks to another, some copies would have two ranks and others none.

use num_bigint::BigUint;

use super::by_listing::{RankFilter, TallyTable};
use super::choices::{Decomposition, Engine};
use super::stats::Log;
use crate::merge::{Series, Sums};
use crate::pattern::{Motif, Parts, Roles};
use crate::store::Store;
use crate::support::row_stream::RowStream;
use crate::support::{Control, Error, Result};
use crate::window::{Palette, Span, Window};

/// Takes the image of each pattern vertex, and tells whether more copies are wanted.
pub(crate) type OnCopy<'a> = &'a mut dyn FnMut(&[u32]) -> bool;

/// What is wanted of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Count,
    Find,
    List,
    Sample,
    Tally,
}

impl Question {
    pub(crate) const KINDS: usize = Self::Tally as usize + 1;

    /// Whether the answer is the same from every engine.
    pub(crate) fn has_one_answer(self) -> bool {
        matches!(self, Self::Count | Self::Tally)
    }
}

/// Why an engine gave up on a window.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It may get another turn, with more. Only a call with a finite budget, or a finite rival, ends so.
    OverBudget,
    /// Its method does not suit this window, which is nothing that the user need know. It may suit a thinner one.
    Declined,
    /// Its tables outgrow the [`Allowance`].
    OutOfMemory,
    /// It has found no decomposition that is narrow enough for it.
    TooWide,
    /// No other engine is asked.
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// `None` if the engine has stopped, but not failed.
pub(crate) fn unless_stopped<T>(outcome: Result<T, Stop>) -> Result<Option<T>> {
    match outcome {
        Err(Stop::Failed(error)) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

/// What one window's tables may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// By the plan, which does not depend on the threads or on the memory that is free.
    pub(crate) bytes: u64,
    /// Whether another engine would give the answer in another order. If so, only `bytes` may hand it the window, and
    /// a system that has less is an error.
    pub(crate) decides_order: bool,
}

/// What one call may take.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The budget of counted work. Infinity sets none.
    pub(crate) nanos: f64,
    pub(crate) memory: Allowance,
}

/// What a question is expected to cost.
pub(crate) struct Estimate {
    /// For the window, or for all its [thin windows](Solver::thin_windows). It leaves out
    /// [`nanos_per_copy`](WindowEngine::nanos_per_copy).
    pub(crate) nanos: f64,
    /// The window's copies, if the engine can tell.
    pub(crate) copies: Option<f64>,
}

/// What counting would take, in the detail that `explain` shows.
pub(crate) struct Forecast {
    pub(crate) nanos: f64,
    /// Beside the window itself.
    pub(crate) bytes: u64,
    /// The most vertices at one join of its decomposition.
    pub(crate) width: Option<u32>,
}

/// What the pipeline lends to a solver.
#[derive(Clone, Copy)]
pub(crate) struct Environment<'a> {
    pub(crate) motif: &'a Motif,
    pub(crate) parts: &'a Parts,
    /// The layers that a window shares with earlier ones.
    pub(crate) overlap: usize,
    pub(crate) store: &'a Store,
    pub(crate) palette: &'a Palette,
    pub(crate) has_hubs: bool,
    /// The caller has chosen the windows, so they are not to be cut into thin ones.
    pub(crate) keeps_windows_whole: bool,
    /// If not, only the copies of the whole motif are read from the host's series, and nothing stores it. The series of
    /// a window that is the whole host may then have any other terms.
    pub(crate) needs_every_term: bool,
    /// Those of the tally, if that is the question.
    pub(crate) roles: Option<&'a Roles>,
    /// If the window lacks some vertices of its layers, which of them it has. The others are there with no edges, and
    /// no copy may use them. Only engines that list a disconnected motif meet this.
    pub(crate) present: Option<&'a [bool]>,
    pub(crate) decomposition: Decomposition,
    /// For all that the engine builds of one window.
    pub(crate) slot_bytes: u64,
    /// Whether the current rayon pool has threads to share out.
    pub(crate) is_parallel: bool,
    pub(crate) control: &'a Control,
    pub(crate) log: &'a Log,
}

impl Environment<'_> {
    /// The window's darts, as lower bounds weigh them. With hubs each costs more, since vertices are first ranked.
    pub(crate) fn weighed_darts(&self, window: &Window) -> f64 {
        const WITH_HUBS: f64 = 5.0;
        window.map.graph.heads.len() as f64 * if self.has_hubs { WITH_HUBS } else { 1.0 }
    }

    pub(crate) fn read(&self, span: Span) -> Result<Window> {
        self.log.time(|stats| &mut stats.read_seconds, || Window::read(self.store, span, self.palette))
    }
}

/// An engine, for one motif. It is made for every query, so it does no work until a solver needs it.
pub(crate) trait WindowEngine: Send + Sync {
    /// The choice that asks for it, and by which `explain` names it.
    fn name(&self) -> Engine;

    /// What a sentence calls it.
    fn title(&self) -> &'static str;

    /// Whether its time is linear in any window of a host on a fixed surface, hubs and all.
    fn is_linear(&self) -> bool {
        false
    }

    /// Fails with the reason if it takes no window for this motif.
    fn accepts(&self, _motif: &Motif) -> Result<()> {
        Ok(())
    }

    /// Whether it answers `question` for a motif with these components. The [`Solver`]'s defaults serve a connected
    /// one only: for any other, a listing needs its own `record`, and a tally its own `tally`. An engine that samples
    /// must also count, and one that lists a disconnected motif must also sample it.
    fn answers(&self, question: Question, parts: &Parts) -> bool;

    /// What listing costs it for each copy, beyond its estimate.
    fn nanos_per_copy(&self) -> f64 {
        0.0
    }

    /// Does no work yet: most solvers are never asked for more than [`least_nanos`](Solver::least_nanos).
    fn open<'a>(&'a self, environment: Environment<'a>, span: Span, window: &'a Window) -> Box<dyn Solver + 'a>;

    /// The copies in a small graph that is no part of a packed map, and has no embedding. `None` if the engine needs
    /// one of those, or more than `nanos`.
    fn count_unpacked(&self, _motif: &Motif, _graph: &Window, _nanos: f64, _: &Control) -> Result<Option<BigUint>> {
        Ok(None)
    }
}

/// An engine on one window. It keeps what its estimate built, for the answer.
pub(crate) trait Solver: Sync {
    fn environment(&self) -> &Environment<'_>;

    fn window(&self) -> &Window;

    /// A lower bound on its [estimate](Self::estimate) and the work of making that, for next to nothing. It is not
    /// estimated if another is below this or near it. Infinity says that it would decline.
    fn least_nanos(&self, _question: Question) -> f64 {
        0.0
    }

    /// The window is expected to take at most `rival.nanos`, and the estimate may cost a small share of that. It is
    /// [over budget](Stop::OverBudget) if that is too little. It may be asked again, beside a dearer rival.
    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop>;

    /// The windows in which it would take this one, which own the same layers between them; `None` to take it whole.
    /// The pipeline asks this before the questions below, and puts those to a solver of each thin window.
    fn thin_windows(&self) -> Result<Option<Vec<Span>>, Stop> {
        Ok(None)
    }

    /// Z(window) / Z(overlap).
    fn count(&self, limits: Limits) -> Result<Series, Stop>;

    /// Hands over the copies until `on_copy` returns false, and then returns false itself.
    fn list(&self, _limits: Limits, _on_copy: OnCopy) -> Result<bool, Stop> {
        Err(Stop::Failed(Error::internal("an engine that only counts was asked for copies")))
    }

    /// As [`list`](Self::list), in batches that other threads may make. Its order may be another, and its budget may end
    /// it at another row, but neither depends on the threads.
    fn stream(&self, limits: Limits, stream: &mut RowStream) -> Result<bool, Stop> {
        stream.in_one_part(|rows| self.list(limits, &mut |copy| rows.push(copy)).map(drop))
    }

    /// All copies in a form far smaller than their rows, if it has one. Otherwise it is asked to stream them.
    fn record(&self, _limits: Limits) -> Result<Option<Box<dyn Recording>>, Stop> {
        Ok(None)
    }

    /// One copy. An engine with thin windows lowers `limits.nanos` by what it spent, since they share one budget.
    fn find(&self, limits: &mut Limits) -> Result<Option<Vec<u32>>, Stop> {
        let mut found = None;
        self.list(*limits, &mut |copy| {
            found = Some(copy.to_vec());
            false
        })?;
        Ok(found)
    }

    /// The copies with these ranks, which ascend and may repeat, end to end. Any fixed order of the copies will do.
    fn sample(&self, ranks: &[BigUint], limits: Limits) -> Result<Vec<u32>, Stop> {
        // Only the first rows are under the budget, and all of them whatever the ranks.
        if limits.nanos.is_finite() {
            let mut filter = RankFilter::new(ranks);
            let mut numbers_left = self.environment().control.thresholds.numbers_ahead;
            let is_whole = self.list(limits, &mut |copy| {
                filter.offer(copy);
                numbers_left = numbers_left.saturating_sub(copy.len());
                numbers_left > 0
            })?;
            if is_whole || filter.is_done() {
                return Ok(filter.rows);
            }
        }
        let mut filter = RankFilter::new(ranks);
        self.list(Limits { nanos: f64::INFINITY, ..limits }, &mut |copy| filter.offer(copy))?;
        Ok(filter.rows)
    }

    /// The window's share of the copies through each of its vertices or darts, laid out as in a [`TallyTable`]. A copy
    /// of a disconnected motif spans windows, so that share depends on `host`, the whole host's Z.
    fn tally(&self, roles: &Roles, _host: &Series, limits: Limits) -> Result<Sums, Stop> {
        let graph = &self.window().map.graph;
        let mut table = TallyTable::new(roles, graph.vertex_count(), roles.per_edge.then_some(graph));
        self.list(limits, &mut |copy| {
            table.add(copy);
            true
        })?;
        Ok(table.sums)
    }

    /// `limits` are for the forecast itself, which ends early and extrapolates rather than go over the budget.
    fn forecast(&self, limits: Limits) -> Result<Forecast, Stop> {
        Ok(Forecast { nanos: self.estimate(Question::Count, limits)?.nanos, bytes: 0, width: None })
    }
}

/// A window's copies, which outlive the window and can be read on another thread.
pub(crate) trait Recording: Send {
    /// As [`Solver::stream`].
    fn stream(&self, stream: &mut RowStream) -> Result<bool>;
}
