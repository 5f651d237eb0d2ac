//! What a plan would cost on a ranked graph, by Knuth's random descents from roots sampled in strata of degree.

use std::ops::Range;

use super::ball::Ball;
use super::bitwise::{LEAF_NANOS, NODE_NANOS};
use super::images::PartialMap;
use super::plan::{MatchingPlan, Tail};
use super::random::RandomGenerator;
use super::ranked_graph::{RankedGraph, degree_class};
use super::roots::{CompiledPlan, ROOT_NANOS, usable_degree};
use crate::graph::Graph;

/// In a graph not ranked by degree, vertices of a greater degree are sampled apart from the rest.
const USUAL_DEGREE: usize = 14;
/// Roots from the bulk of the graph, and from each class of hubs, in one round.
const BULK_ROOTS: u32 = 8;
const HUB_ROOTS: u32 = 2;
const DESCENTS: u32 = 2;
/// Factors stop here, so that estimates for large patterns stay finite.
const HUGE: f64 = 1e100;

/// The work of probing one root, and how much slower a probe does the search's work than the search does.
const PROBE_NANOS: f64 = 100.0;
const PROBE_SLOWDOWN: f64 = 2.0;
/// A ball of up to this many vertices is taken to be searched in 64 bits. In 128, it is so many times slower.
const NARROW_BALL: u32 = 52;
const WIDE_SLOWDOWN: f64 = 1.6;
/// The share of a narrow ball that each root gathers anew: this much, and one percent for each vertex.
const UNSHARED_ROWS: f64 = 0.45;
/// The factor on a ball's work where it overflows, or where ranking by degree has scattered the roots.
const SCATTERED_BALL: f64 = 1.3;

/// Expected totals over the whole graph.
#[derive(Clone, Copy, Default)]
pub(super) struct ExpectedCost {
    /// Work on roots and their balls, which plans from the same root share.
    pub(super) root_nanos: f64,
    pub(super) search_nanos: f64,
    pub(super) copies: f64,
}

impl ExpectedCost {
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
    ranked: &'a RankedGraph<'a>,
    /// The degree classes of a graph ranked by degree, or all of an unranked one.
    strata: Vec<Range<u32>>,
    /// The vertices of unusual degree in a graph not ranked by degree.
    outliers: Vec<u32>,
    partial: PartialMap<'a>,
    ball: Ball<u128>,
    /// The work of probing so far.
    pub(super) spent: f64,
}

impl<'a> Prober<'a> {
    pub(super) fn new(ranked: &'a RankedGraph<'a>) -> Self {
        let graph = &ranked.graph;
        let strata = degree_classes(ranked);
        let mut outliers = Vec::new();
        if ranked.max_degree > USUAL_DEGREE && !ranked.by_degree {
            outliers.extend(graph.vertices().filter(|&v| graph.degree(v) > USUAL_DEGREE));
        }
        Self { ranked, strata, outliers, partial: PartialMap::new(ranked), ball: Ball::new(), spent: 0.0 }
    }

    /// One unbiased estimate for a plan that runs `alone` or beside others. Every plan gets the same roots in the same
    /// round, which steadies comparisons.
    pub(super) fn round(&mut self, compiled: &CompiledPlan, alone: bool, round: u32) -> ExpectedCost {
        let mut total = ExpectedCost::default();
        let mut root_sampler = RandomGenerator(round.into());
        let mut random = RandomGenerator(!u64::from(round));
        for index in 0..self.strata.len() {
            let stratum = self.strata[index].clone();
            let size = stratum.len() as u64;
            let wanted = if index == 0 { BULK_ROOTS } else { HUB_ROOTS };
            let samples = size.min(wanted.into());
            for sample in 0..samples {
                let root = stratum.start + ((sample * size + root_sampler.below(size)) / samples) as u32;
                if self.ranked.by_degree || self.ranked.graph.degree(root) <= USUAL_DEGREE {
                    total.add(self.root(compiled, alone, root, &mut random), size as f64 / samples as f64);
                }
            }
        }
        let size = self.outliers.len() as u64;
        for _ in 0..size.min(HUB_ROOTS.into()) {
            let root = self.outliers[root_sampler.below(size) as usize];
            total.add(self.root(compiled, alone, root, &mut random), size as f64 / size.min(HUB_ROOTS.into()) as f64);
        }
        total
    }

    fn root(&mut self, compiled: &CompiledPlan, alone: bool, root: u32, random: &mut RandomGenerator) -> ExpectedCost {
        let graph = &self.ranked.graph;
        let plan = &compiled.plan;
        let mut total = ExpectedCost { root_nanos: ROOT_NANOS as f64, ..ExpectedCost::default() };
        let usable_degree = usable_degree(graph, root, plan.greatest_root);
        self.spent += PROBE_NANOS;
        if plan.root_on_triangle && !self.ranked.may_be_on_triangle(root) {
            return ExpectedCost { root_nanos: 1.0, ..total };
        }
        if !compiled.starts_at(self.ranked, root, usable_degree) {
            return total;
        }
        self.ball.clear();
        let kernel = compiled.kernel.filter(|_| alone);
        let bitwise = kernel.is_none()
            && compiled.program.is_some()
            && usable_degree < 128
            && self.ball.centre(graph, root, plan.greatest_root, plan.radius);
        let ball_work = std::mem::take(&mut self.ball.work) as f64;
        // A small ball shares most of its rows with the roots before it.
        let (unshared, width) = if self.ball.len <= NARROW_BALL {
            (UNSHARED_ROWS + f64::from(self.ball.len) / 100.0, 1.0)
        } else {
            (1.0, WIDE_SLOWDOWN)
        };
        total.root_nanos += ball_work * if bitwise && !self.ranked.by_degree { unshared } else { SCATTERED_BALL };
        self.spent += PROBE_SLOWDOWN * ball_work;
        for _ in 0..DESCENTS {
            let (walked, in_ball, copies) = self.descend(plan, root, random);
            let search_nanos = if bitwise { in_ball * width } else { walked };
            total.add(ExpectedCost { root_nanos: 0.0, search_nanos, copies }, 1.0 / f64::from(DESCENTS));
        }
        let root_work = std::mem::take(&mut self.partial.root_work) as f64;
        total.root_nanos += if bitwise { 0.0 } else { root_work };
        self.spent += root_work;
        kernel.map_or(total, |kernel| ExpectedCost {
            root_nanos: kernel.nanos(graph, root) as f64,
            search_nanos: 0.0,
            ..total
        })
    }

    /// The row search's work, the work in a ball and the copies, each weighted by how unlikely this descent was.
    fn descend(&mut self, plan: &MatchingPlan, root: u32, random: &mut RandomGenerator) -> (f64, f64, f64) {
        let partial = &mut self.partial;
        let graph = &self.ranked.graph;
        partial.begin(root);
        let mut weight = 1.0;
        let mut walked = 0.0;
        let mut in_ball = 0.0;
        for level in 1..plan.core {
            partial.pool.clear();
            partial.push_next_candidates(plan, level);
            let work = std::mem::take(&mut partial.work) as f64;
            self.spent += PROBE_SLOWDOWN * work;
            walked += weight * work;
            let landmark = plan.levels[level].landmark.map_or(0, |(_, steps)| steps * steps);
            in_ball += weight * (NODE_NANOS + landmark as u64) as f64;
            let Some((v, chance)) = sample_by_degree(graph, &partial.pool, random) else {
                return (walked, in_ball, 0.0);
            };
            weight = (weight / chance).min(HUGE);
            partial.place(v);
        }
        let copies = match plan.tail {
            Tail::Twins(0) => 1.0,
            Tail::Twins(twins) => {
                let size = partial.tail(plan) as f64;
                (0..twins).map(|taken| (size - taken as f64).max(0.0) / (taken + 1) as f64).product()
            }
            Tail::Triple { twins: true } => partial.tail(plan) as f64 / 2.0,
            Tail::Pair | Tail::Triple { twins: false } => partial.tail(plan) as f64,
        };
        let work = std::mem::take(&mut partial.work) as f64;
        self.spent += PROBE_SLOWDOWN * work;
        let leaf = (LEAF_NANOS * super::bitwise::leaf_weight(plan.tail)) as f64;
        (walked + weight * work, in_ball + weight * leaf, weight * copies.min(HUGE))
    }
}

/// One of `candidates`, and its chance. Half the samples go by degree and half by its square, so that no hub is missed.
fn sample_by_degree(graph: &Graph, candidates: &[u32], random: &mut RandomGenerator) -> Option<(u32, f64)> {
    let shares = |v: u32| [graph.degree(v).max(8) as u64, (graph.degree(v).max(8) as u64).pow(2)];
    let totals = candidates.iter().map(|&v| shares(v)).fold([0; 2], |[a, b], [more, squared]| [a + more, b + squared]);
    let by = random.below(2) as usize;
    let mut ticket = random.below(totals[by]);
    let &v = candidates.iter().find(|&&v| ticket.checked_sub(shares(v)[by]).map(|rest| ticket = rest).is_none())?;
    Some((v, shares(v).iter().zip(totals).map(|(&share, total)| share as f64 / total as f64 / 2.0).sum()))
}

/// The runs of one degree class in a graph ranked by degree, or else all the vertices as one.
pub(super) fn degree_classes(ranked: &RankedGraph) -> Vec<Range<u32>> {
    let graph = &ranked.graph;
    let mut runs = Vec::new();
    let mut start = 0;
    while start < graph.vertex_count() {
        let class = degree_class(graph.degree(start));
        let mut inside = start;
        let mut end = graph.vertex_count();
        while ranked.by_degree && inside + 1 < end {
            let middle = inside.midpoint(end);
            if degree_class(graph.degree(middle)) == class { inside = middle } else { end = middle }
        }
        runs.push(start..end);
        start = end;
    }
    runs
}
