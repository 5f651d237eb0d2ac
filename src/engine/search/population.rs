//! What a deep search would cost, by Rubinstein's stochastic enumeration.
//!
//! In a long pattern most single descents meet a dead end, so a few of them never see the deep levels that have most of
//! the work. Here a population of partial maps descends together, and those that can go on take the places of those that
//! cannot. Its sample is a fresh one, too: the plan was chosen where its own probes came out lowest.

use super::ball::Ball;
use super::bitwise::{LEAF_NANOS, NODE_NANOS, leaf_weight};
use super::images::PartialMap;
use super::plan::Tail;
use super::random::RandomGenerator;
use super::ranked_graph::RankedGraph;
use super::roots::{CompiledPlan, usable_degree};

/// A plan that enumerates fewer levels than this is estimated well enough by single descents. Among hubs it is the
/// next, since each map may go through a hub's row.
const LEAST_LEVELS: usize = 6;
const LEAST_LEVELS_AMONG_HUBS: usize = 16;
/// Each population is this many times the last, while they all take a small share of the search. However dear that
/// looks, another engine may be cheap, so the share has a limit.
const POPULATION_GROWTH: usize = 3;
const FIRST_POPULATION: usize = 32;
const SAMPLING_SHARE: f64 = 0.02;
const MOST_SAMPLING_NANOS: f64 = 5e5;
/// The work of moving to one map and keeping its children, beside finding those.
const MAP_NANOS: u64 = 60;
/// The weight stops here, so that estimates stay finite.
const HUGE: f64 = 1e100;

struct Sampler<'a> {
    ranked: &'a RankedGraph<'a>,
    partial: PartialMap<'a>,
    ball: Ball<u128>,
    random: RandomGenerator,
    spent: u64,
}

/// Partial maps of one length.
#[derive(Default)]
struct Population {
    /// End to end.
    images: Vec<u32>,
    /// For each map, whether its root is searched in a ball, or else by rows.
    is_in_ball: Vec<bool>,
}

/// What the plans would take below this `share` of their roots, or 0 if they are not deep. Single descents make that `probed_nanos`.
pub(super) fn deep_nanos(ranked: &RankedGraph, plans: &[&CompiledPlan], share: f64, probed_nanos: f64) -> f64 {
    let least_levels = if ranked.by_degree { LEAST_LEVELS_AMONG_HUBS } else { LEAST_LEVELS };
    if plans.iter().all(|compiled| compiled.plan.core < least_levels) {
        return 0.0;
    }
    let mut sampler =
        Sampler { ranked, partial: PartialMap::new(ranked), ball: Ball::new(), random: RandomGenerator(0), spent: 0 };
    let mut size = FIRST_POPULATION;
    let mut sizes = 0.0;
    let mut weighted_nanos = 0.0;
    loop {
        let nanos: f64 = plans.iter().map(|compiled| sampler.descend(compiled, size)).sum();
        sizes += size as f64;
        weighted_nanos += size as f64 * share * nanos;
        size *= POPULATION_GROWTH;
        let mean = weighted_nanos / sizes;
        let spent_after_next = sampler.spent as f64 * (1.0 + size as f64 / sizes);
        if size > ranked.graph.heads.len()
            || spent_after_next >= (SAMPLING_SHARE * mean.max(probed_nanos)).min(MOST_SAMPLING_NANOS)
        {
            return mean;
        }
    }
}

impl Sampler<'_> {
    /// One unbiased estimate, from a population of at most `size`.
    fn descend(&mut self, compiled: &CompiledPlan, size: usize) -> f64 {
        let plan = &compiled.plan;
        let vertices = self.ranked.graph.vertex_count() as usize;
        let mut population = self.roots(compiled, size);
        // Each map stands for this many.
        let mut weight = vertices as f64 / vertices.clamp(1, size) as f64;
        let mut nanos = 0.0;
        for level in 1..=plan.core {
            let mut children = Vec::new();
            for (parent, (map, &is_in_ball)) in population.images.chunks(level).zip(&population.is_in_ball).enumerate()
            {
                let partial = &mut self.partial;
                move_to(partial, map);
                partial.pool.clear();
                let ball_nanos = if level < plan.core {
                    partial.push_next_candidates(plan, level);
                    children.extend(partial.pool.iter().map(|&image| (parent, image)));
                    NODE_NANOS
                } else {
                    if !is_in_ball && !matches!(plan.tail, Tail::Twins(0)) {
                        partial.tail(plan);
                    }
                    LEAF_NANOS * leaf_weight(plan.tail)
                };
                let row_nanos = std::mem::take(&mut partial.work);
                self.spent += MAP_NANOS + row_nanos;
                nanos += weight * if is_in_ball { ball_nanos } else { row_nanos } as f64;
            }
            let mut next = Population::default();
            for (parent, image) in spread(children.len(), size, &mut self.random).map(|child| children[child]) {
                next.images.extend(population.images[parent * level..][..level].iter().chain([&image]));
                next.is_in_ball.push(population.is_in_ball[parent]);
            }
            weight = (weight * children.len() as f64 / children.len().clamp(1, size) as f64).min(HUGE);
            population = next;
        }
        nanos
    }

    /// Those of `size` vertices at which the plan can start.
    fn roots(&mut self, compiled: &CompiledPlan, size: usize) -> Population {
        let plan = &compiled.plan;
        let graph = &self.ranked.graph;
        let mut population = Population::default();
        for root in spread(graph.vertex_count() as usize, size, &mut self.random).map(|root| root as u32) {
            let degree = usable_degree(graph, root, plan.greatest_root);
            if compiled.starts_at(self.ranked, root, degree) {
                self.ball.clear();
                let may_fit = compiled.program.is_some() && degree < u128::BITS as usize;
                population.is_in_ball.push(may_fit && self.ball.centre(graph, root, plan.greatest_root, plan.radius));
                population.images.push(root);
                self.spent += std::mem::take(&mut self.ball.work);
            }
        }
        population
    }
}

/// All the numbers below `count`, or one from each of `most` equal runs of them.
fn spread(count: usize, most: usize, random: &mut RandomGenerator) -> impl Iterator<Item = usize> {
    let kept = count.min(most);
    (0..kept)
        .map(move |run| if kept == count { run } else { (run * count + random.below(count as u64) as usize) / kept })
}

/// Neighbours in the population share most of their images, which stay in place.
fn move_to(partial: &mut PartialMap, map: &[u32]) {
    let shared = partial.images.iter().zip(map).take_while(|(placed, wanted)| placed == wanted).count();
    if shared == 0 {
        partial.begin(map[0]);
    } else {
        partial.retract(shared);
    }
    map[shared.max(1)..].iter().for_each(|&image| partial.place(image));
}
