//! Running the DP for a plan: which windows it gets, their decompositions, and its limits.

use super::scene::{Scene, Work};
use super::task::Engine;
use crate::engine::decomposition::{eliminate, surface_split};
use crate::engine::dp::{self, Allowance, Decomposed, Dp, DpMeter, Stop};
use crate::graph::Map;
use crate::support::{Error, Result};
use crate::window::{Span, Window};

/// How the DP takes a thick window.
pub(super) enum Cut {
    Whole(Box<Decomposed>),
    Thin(Vec<Span>),
}

/// Building a window's decomposition takes about this much for each edge.
pub(super) const DECOMPOSED_BYTES_PER_EDGE: u64 = 220;
/// A search that is expected to take more nanoseconds than this is no remedy for a lack of memory.
const HOPELESS_SEARCH: f64 = 300e9;
/// With no budget, the DP keeps a window whose order matters until its tables take this much, and more where search
/// would be slow: the DP needs longer to fill a byte than this many nanoseconds.
const ORDERED_BYTES: u64 = 1 << 30;
const NANOS_PER_BYTE: f64 = 4.0;

impl Work<'_> {
    /// For an answer that is the same from any engine, so that search may take over when the system has no more.
    pub(super) fn any_order(self) -> Allowance {
        Allowance { bytes: self.plan.lane_memory, decides_order: false }
    }

    /// For copies, whose order depends on the engine. Search would take about `search_nanos`.
    pub(super) fn fixed_order(self, search_nanos: f64) -> Allowance {
        let bytes = match self.control.memory_budget() {
            Some(_) => self.plan.lane_memory,
            None => ORDERED_BYTES.max((search_nanos / NANOS_PER_BYTE) as u64),
        };
        Allowance { bytes, decides_order: self.task.engine != Engine::Dp }
    }

    /// Thicker windows repeat less overlap but have wider decompositions.
    fn dp_stride(self) -> usize {
        (self.task.reach / 2 + 1).max(3)
    }

    fn fits(self, window: &Window) -> bool {
        window.map.graph.edge_count() as u64 * DECOMPOSED_BYTES_PER_EDGE <= self.plan.lane_memory
    }

    /// The plan allows it, so a system that does not is an error: another cut would give another order.
    fn afford_decomposition(self, window: &Window) -> Result<()> {
        let bytes = window.map.graph.edge_count() as u64 * DECOMPOSED_BYTES_PER_EDGE;
        if self.control.memory.fits(bytes) {
            return Ok(());
        }
        let otherwise = ", or set --memory below that, which makes windows smaller";
        Err(self.control.memory.refusal("a window's decomposition", bytes, otherwise))
    }

    /// Keeps a window whole if that makes it no wider than thin ones would be, as on hosts full of hubs.
    pub(super) fn cut(self, span: Span, window: &Window) -> Result<Cut, Stop> {
        let (fits, stride) = (self.fits(window), self.dp_stride());
        if self.plan.stride.is_some() || (fits && span.end - span.owned <= stride + self.task.reach) {
            return Ok(Cut::Whole(Box::new(self.decompose(span, window.clone())?)));
        }
        Ok(match fits.then(|| self.decompose_narrowly(window)).transpose()?.flatten() {
            Some(whole) => Cut::Whole(Box::new(whole)),
            None => Cut::Thin(span.by_layers(stride, self.task.reach)),
        })
    }

    /// The DP's windows for a thick one, each decomposed when it is reached.
    pub(super) fn parts(
        self,
        span: Span,
        window: &Window,
    ) -> Result<impl Iterator<Item = Result<Box<Decomposed>, Stop>>, Stop> {
        let (whole, thin) = match self.cut(span, window)? {
            Cut::Whole(part) => (Some(Ok(part)), Vec::new()),
            Cut::Thin(spans) => (None, spans),
        };
        let thin = thin.into_iter().map(move |span| self.decompose(span, self.read(span)?).map(Box::new));
        Ok(whole.into_iter().chain(thin))
    }

    /// The decomposition that planning made for a leg, or else a new one.
    pub(super) fn decomposed(
        self,
        span: Span,
        window: &Window,
        part: Option<Box<Decomposed>>,
    ) -> Result<Box<Decomposed>, Stop> {
        part.map_or_else(|| self.decompose(span, window.clone()).map(Box::new), Ok)
    }

    pub(super) fn decompose_narrowly(self, window: &Window) -> Result<Option<Decomposed>, Stop> {
        let dp = self.task.dp()?;
        self.afford_decomposition(window)?;
        let decompose = || {
            let narrow = eliminate(&window.map.graph, (self.task.reach + 4).clamp(6, 12));
            let part = narrow.map(|branching| dp.prepare(window.clone(), &branching, &|_| true)).transpose()?;
            Ok(part.filter(|part| dp.suits(part)))
        };
        self.log.time(|stats| &mut stats.decompose_seconds, decompose)
    }

    /// Greedy elimination, or the surface split where that is cheaper. The split carries the guarantee, so it is
    /// tried whenever elimination is wider than the split of a plane window can be.
    pub(super) fn decompose(self, span: Span, window: Window) -> Result<Decomposed, Stop> {
        let (dp, store) = (self.task.dp()?, self.plan.store());
        if !self.fits(&window) {
            return Err(Stop::OutOfMemory);
        }
        self.afford_decomposition(&window)?;
        let greedy = |window: Window| {
            let branching = eliminate(&dp.relevant(&window), dp::MAX_VERTICES).ok_or(Stop::TooWide)?;
            dp.prepare(window, &branching, &|_| true)
        };
        let split = || {
            let (mut rows, vertices) = (Map::default(), span.vertices(store));
            store.read_rows(vertices.clone(), &mut rows)?;
            let branching = surface_split(&rows, vertices.start, store.layer_starts()[span.start + 1] - vertices.start);
            dp.prepare(Window::read(store, span, &self.plan.palette)?, &branching, &|_| true)
        };
        let won = |split: Decomposed| {
            self.log.note(|stats| stats.surface_splits += 1);
            Ok(split)
        };
        let choose = || {
            let greedy = greedy(window);
            let usual = 4 * (span.end - span.start) as u32 + 8;
            let suits = greedy.as_ref().is_ok_and(|greedy| dp.suits(greedy));
            if !store.is_embedded() || (suits && greedy.as_ref().is_ok_and(|greedy| greedy.width() <= usual)) {
                return greedy;
            }
            match (greedy, split()) {
                (Ok(greedy), Ok(split)) if suits && split.weight() >= greedy.weight() => Ok(greedy),
                (_, Ok(split)) => won(split),
                (greedy, Err(Stop::TooWide)) => greedy,
                (_, Err(stop)) => Err(stop),
            }
        };
        self.log.time(|stats| &mut stats.decompose_seconds, choose)
    }

    /// Runs the DP on one window, within `budget` nanoseconds of counted work.
    pub(super) fn run_dp<T>(
        self,
        budget: f64,
        allowance: Allowance,
        run: impl FnOnce(&Dp, &DpMeter) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let meter = DpMeter::new(self.control, budget, allowance, self.plan.workers.is_parallel());
        let result = self.log.time(|stats| &mut stats.dp_seconds, || run(self.task.dp()?, &meter))?;
        self.log.note(|stats| {
            stats.dp_windows += 1;
            stats.width = stats.width.max(meter.widest());
            stats.largest_table = stats.largest_table.max(meter.largest_table());
        });
        Ok(result)
    }

    /// `Ok` if search should take over a window that the DP gave up on.
    pub(super) fn excuse(self, stop: Stop, scene: &Scene) -> Result<()> {
        let reason = match stop {
            Stop::OverBudget => return Ok(()),
            Stop::TooWide => "is too wide for the DP",
            Stop::OutOfMemory
                if self.task.engine != Engine::Dp && scene.survey()?.estimate().count_nanos < HOPELESS_SEARCH =>
            {
                "has DP tables that outgrow the memory"
            }
            stop => return Err(stop.into()),
        };
        self.plan.told_of_fallback.call_once(|| {
            self.control.notice(&format!("a window {reason}, so search takes it: exact, but with no bound on time"));
        });
        Ok(())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failed(error) => error,
            Stop::TooWide => Self::limit("the host is too wide for the DP").remedy("use --engine search"),
            Stop::OutOfMemory | Stop::OverBudget => Self::limit("the DP's tables outgrow the memory budget or limit")
                .remedy("raise --memory or the limit on this process, or use --engine search, which needs less but may take far longer"),
        }
    }
}
