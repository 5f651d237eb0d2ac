//! All that a program reads of one window.

use super::cycles::Cycles;
use super::fill::fill;
use super::lanes::Lanes;
use super::ranked::Ranked;
use super::rows::Rows;
use super::short_rows::{MOST_GAP, Totals};
use super::tuples::Tuples;
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::compiled::Compiled;
use crate::engine::formulas::cost::{DART_NANOS, RANK_NANOS};
use crate::engine::formulas::levels::Levels;
use crate::engine::formulas::order::Order;
use crate::engine::formulas::program::{Input, Program};
use crate::engine::formulas::route::Route;
use crate::support::cpu::Portable;
use crate::support::{Error, Result};
use crate::window::Window;

pub(super) struct Prepared<'a> {
    pub(super) window: &'a Window,
    pub(super) ranked: Ranked<'a>,
    pub(super) cycles: Cycles,
    /// Pairs first.
    tuples: Vec<Tuples>,
}

impl<'a> Prepared<'a> {
    pub(super) fn new(
        lanes: impl Lanes,
        window: &'a Window,
        route: &Route,
        compiled: &Compiled,
        work: &Work,
    ) -> Result<Self, Stop> {
        let graph = &window.map.graph;
        let order = &route.order;
        if !matches!(order, Order::AsItIs) {
            work.spend(RANK_NANOS * graph.heads.len() as f64)?;
            work.hold(12 * graph.offsets.len() + 4 * graph.heads.len())?;
        }
        let ranked = Ranked::new(graph, order);
        if compiled.arity < 2 {
            return Ok(Self { window, ranked, cycles: Cycles::default(), tuples: Vec::new() });
        }
        let totals = match (route.has_short_rows, compiled.program.reads(Input::FourCycles)) {
            (false, _) => None,
            (true, false) => Totals::count::<false>(lanes, graph, MOST_GAP, work)?,
            (true, true) => Totals::count::<true>(lanes, graph, MOST_GAP, work)?,
        };
        let counted = totals.filter(|_| compiled.only_counts_triangles());
        let triangles = counted.map(|totals| Tuples::counted(totals.triangles as usize));
        if let Some(totals) = totals.filter(|_| !compiled.visits_edges) {
            let tuples = [Tuples::counted(graph.edge_count())].into_iter().chain(triangles).collect();
            return Ok(Self { window, ranked, cycles: totals.into(), tuples });
        }
        work.spend(DART_NANOS * graph.heads.len() as f64)?;
        let upward = Rows::upward(lanes, &ranked, work)?;
        let cycles = match totals {
            Some(totals) => totals.into(),
            None => by_wedges(lanes, &compiled.program, &ranked, &upward, work)?,
        };
        let (rows, levels) =
            if compiled.level > 1 { fill(lanes, upward, compiled.level, work)? } else { (upward, Vec::new()) };
        work.hold(4 * levels.len())?;
        let mut tuples = vec![Tuples::pairs(rows, &levels)];
        tuples.extend(triangles);
        for arity in tuples.len() + 2..=compiled.arity {
            tuples.push(tuples[arity - 3].extend(lanes, arity, compiled, work)?);
        }
        Ok(Self { window, ranked, cycles, tuples })
    }

    /// `arity` is at least 2.
    pub(super) fn tuples(&self, arity: usize) -> &Tuples {
        &self.tuples[arity - 2]
    }

    /// How many tuples there are. The empty one is the only one of its arity.
    pub(super) fn len(&self, arity: usize) -> usize {
        match arity {
            0 => 1,
            1 => self.window.vertex_count() as usize,
            _ => self.tuples(arity).len,
        }
    }

    /// The tuples within `bounds`; `None` for all.
    pub(super) fn select(&self, bounds: Levels) -> Option<Vec<u32>> {
        (bounds.arity() >= 2).then(|| self.tuples(bounds.arity()).select(bounds))?
    }

    /// The pair that an edge of the window is.
    pub(super) fn pair(&self, u: u32, v: u32) -> Result<usize> {
        let [u, v] = [u, v].map(|end| self.ranked.rank(end));
        match self.tuples(2).rows.find(Portable, u.min(v), u.max(v)) {
            (pair, true) => Ok(pair as usize),
            _ => Err(Error::internal("an edge of a window has only one dart")),
        }
    }
}

impl From<Totals> for Cycles {
    fn from(totals: Totals) -> Self {
        Self { four: totals.four.into(), ..Self::default() }
    }
}

/// The cycles that the program reads.
fn by_wedges(
    lanes: impl Lanes,
    program: &Program,
    ranked: &Ranked,
    upward: &Rows,
    work: &Work,
) -> Result<Cycles, Stop> {
    match (program.reads(Input::FourCyclesOnEdges), program.reads(Input::FiveWalks)) {
        (true, true) => Cycles::count::<true, true>(lanes, ranked, upward, work),
        (true, false) => Cycles::count::<true, false>(lanes, ranked, upward, work),
        (false, true) => Cycles::count::<false, true>(lanes, ranked, upward, work),
        (false, false) if program.reads(Input::FourCycles) => {
            Cycles::count::<false, false>(lanes, ranked, upward, work)
        }
        (false, false) => Ok(Cycles::default()),
    }
}
