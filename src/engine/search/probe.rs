//! What a route would cost on an arena, by Knuth's random descents from roots sampled in strata of degree.

use std::ops::Range;

use super::arena::{Arena, degree_class};
use super::ball::Ball;
use super::bitwise::{LEAF_NANOS, NODE_NANOS};
use super::dice::Dice;
use super::images::Placement;
use super::plan::{Plan, Tail};
use super::worker::{ROOT_NANOS, Route, reach};
use crate::graph::Graph;

/// In an unranked arena, vertices of a greater degree are sampled apart from the rest.
const USUAL_DEGREE: usize = 14;
/// Roots from the bulk of the arena, and from each class of hubs, in one round.
const BULK_ROOTS: u32 = 8;
const HUB_ROOTS: u32 = 2;
const DESCENTS: u32 = 2;
/// Factors stop here, so that forecasts for large patterns stay finite.
const HUGE: f64 = 1e100;

/// Expected totals over the whole arena.
#[derive(Clone, Copy, Default)]
pub(super) struct Forecast {
    /// Work on roots and their balls, which routes from the same root share.
    pub(super) root_nanos: f64,
    pub(super) search_nanos: f64,
    pub(super) copies: f64,
}

impl Forecast {
    pub(super) fn nanos(&self) -> f64 {
        self.root_nanos + self.search_nanos
    }

    pub(super) fn add(&mut self, other: Self, weight: f64) {
        self.root_nanos += other.root_nanos * weight;
        self.search_nanos += other.search_nanos * weight;
        self.copies += other.copies * weight;
    }
}

pub(super) struct Prober<'a> {
    arena: &'a Arena<'a>,
    /// The degree classes of a ranked arena, or all of an unranked one.
    strata: Vec<Range<u32>>,
    /// The vertices of unusual degree in an unranked arena.
    outliers: Vec<u32>,
    placement: Placement<'a>,
    ball: Ball<u128>,
    /// The work of probing so far.
    pub(super) spent: f64,
}

impl<'a> Prober<'a> {
    pub(super) fn new(arena: &'a Arena<'a>) -> Self {
        let graph = &arena.graph;
        let strata = degree_classes(arena);
        let mut outliers = Vec::new();
        if arena.max_degree > USUAL_DEGREE && !arena.ranked {
            outliers.extend(graph.vertices().filter(|&v| graph.degree(v) > USUAL_DEGREE));
        }
        Self { arena, strata, outliers, placement: Placement::new(arena), ball: Ball::new(), spent: 0.0 }
    }

    /// One unbiased forecast for a route that runs `alone` or beside others. Every route gets the same roots in the same round, which steadies comparisons.
    pub(super) fn round(&mut self, route: &Route, alone: bool, round: u32) -> Forecast {
        let mut total = Forecast::default();
        let mut roots = Dice(round.into());
        let mut dice = Dice(!u64::from(round));
        for index in 0..self.strata.len() {
            let stratum = self.strata[index].clone();
            let size = stratum.len() as u64;
            let wanted = if index == 0 { BULK_ROOTS } else { HUB_ROOTS };
            let samples = size.min(wanted.into());
            for sample in 0..samples {
                let root = stratum.start + ((sample * size + roots.below(size)) / samples) as u32;
                if self.arena.ranked || self.arena.graph.degree(root) <= USUAL_DEGREE {
                    total.add(self.root(route, alone, root, &mut dice), size as f64 / samples as f64);
                }
            }
        }
        let size = self.outliers.len() as u64;
        for _ in 0..size.min(HUB_ROOTS.into()) {
            let root = self.outliers[roots.below(size) as usize];
            total.add(self.root(route, alone, root, &mut dice), size as f64 / size.min(HUB_ROOTS.into()) as f64);
        }
        total
    }

    fn root(&mut self, route: &Route, alone: bool, root: u32, dice: &mut Dice) -> Forecast {
        let graph = &self.arena.graph;
        let plan = &route.plan;
        let mut total = Forecast { root_nanos: ROOT_NANOS as f64, ..Forecast::default() };
        let reach = reach(graph, root, plan.top);
        self.spent += 100.0;
        if plan.root_on_triangle && !self.arena.may_be_on_triangle(root) {
            return Forecast { root_nanos: 1.0, ..total };
        }
        if !route.starts_at(self.arena, root, reach) {
            return total;
        }
        self.ball.clear();
        let book = route.book.filter(|_| alone);
        let bitwise = book.is_none()
            && route.program.is_some()
            && reach < 128
            && self.ball.centre(graph, root, plan.top, plan.radius);
        let ball_work = std::mem::take(&mut self.ball.work) as f64;
        // A small ball shares most of its rows with the roots before it.
        let (unshared, width) =
            if self.ball.len <= 52 { (0.45 + f64::from(self.ball.len) / 100.0, 1.0) } else { (1.0, 1.6) };
        total.root_nanos += ball_work * if bitwise && !self.arena.ranked { unshared } else { 1.3 };
        self.spent += 2.0 * ball_work;
        for _ in 0..DESCENTS {
            let (walked, in_ball, copies) = self.descend(plan, root, dice);
            let search_nanos = if bitwise { in_ball * width } else { walked };
            total.add(Forecast { root_nanos: 0.0, search_nanos, copies }, 1.0 / f64::from(DESCENTS));
        }
        let root_work = std::mem::take(&mut self.placement.root_work) as f64;
        total.root_nanos += if bitwise { 0.0 } else { root_work };
        self.spent += root_work;
        book.map_or(total, |book| Forecast { root_nanos: book.nanos(graph, root) as f64, search_nanos: 0.0, ..total })
    }

    /// The walker's work, the work in a ball and the copies, each weighted by how unlikely this descent was.
    fn descend(&mut self, plan: &Plan, root: u32, dice: &mut Dice) -> (f64, f64, f64) {
        let placement = &mut self.placement;
        let graph = &self.arena.graph;
        placement.begin(root);
        let mut weight = 1.0;
        let mut walked = 0.0;
        let mut in_ball = 0.0;
        for level in 1..plan.core {
            placement.pool.clear();
            placement.offer_next(plan, level);
            let work = std::mem::take(&mut placement.work) as f64;
            self.spent += 2.0 * work;
            walked += weight * work;
            let beacon = plan.levels[level].beacon.map_or(0, |(_, steps)| steps * steps);
            in_ball += weight * (NODE_NANOS + beacon as u64) as f64;
            let Some((v, chance)) = draw(graph, &placement.pool, dice) else { return (walked, in_ball, 0.0) };
            weight = (weight / chance).min(HUGE);
            placement.place(v);
        }
        let copies = match plan.tail {
            Tail::Twins(0) => 1.0,
            Tail::Twins(twins) => {
                let size = placement.tail(plan) as f64;
                (0..twins).map(|taken| (size - taken as f64).max(0.0) / (taken + 1) as f64).product()
            }
            Tail::Triple { twins: true } => placement.tail(plan) as f64 / 2.0,
            Tail::Pair | Tail::Triple { twins: false } => placement.tail(plan) as f64,
        };
        let work = std::mem::take(&mut placement.work) as f64;
        self.spent += 2.0 * work;
        let leaf = (LEAF_NANOS * super::bitwise::leaf_weight(plan.tail)) as f64;
        (walked + weight * work, in_ball + weight * leaf, weight * copies.min(HUGE))
    }
}

/// One of `offer`, and its chance. Half the draws go by degree and half by its square, so that no hub is missed.
fn draw(graph: &Graph, offer: &[u32], dice: &mut Dice) -> Option<(u32, f64)> {
    let shares = |v: u32| [graph.degree(v).max(8) as u64, (graph.degree(v).max(8) as u64).pow(2)];
    let totals = offer.iter().map(|&v| shares(v)).fold([0; 2], |[a, b], [more, squared]| [a + more, b + squared]);
    let by = dice.below(2) as usize;
    let mut ticket = dice.below(totals[by]);
    let &v = offer.iter().find(|&&v| ticket.checked_sub(shares(v)[by]).map(|rest| ticket = rest).is_none())?;
    Some((v, shares(v).iter().zip(totals).map(|(&share, total)| share as f64 / total as f64 / 2.0).sum()))
}

/// The runs of one degree class in a ranked arena, or else all the vertices as one.
pub(super) fn degree_classes(arena: &Arena) -> Vec<Range<u32>> {
    let graph = &arena.graph;
    let mut runs = Vec::new();
    let mut start = 0;
    while start < graph.vertex_count() {
        let class = degree_class(graph.degree(start));
        let mut inside = start;
        let mut end = graph.vertex_count();
        while arena.ranked && inside + 1 < end {
            let middle = inside.midpoint(end);
            if degree_class(graph.degree(middle)) == class { inside = middle } else { end = middle }
        }
        runs.push(start..end);
        start = end;
    }
    runs
}
