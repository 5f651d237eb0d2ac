//! What a deep search would cost, by Rubinstein's stochastic enumeration.
//!
//! In a large pattern nearly every single descent meets a dead end, so a few of them never see the deep levels that
//! have most of the work. Here a population of partial maps descends together, and those that can go on take the
//! places of those that cannot.

use super::bitwise::NODE_NANOS;
use super::images::PartialMap;
use super::random::RandomGenerator;
use super::ranked_graph::RankedGraph;
use super::roots::{CompiledPlan, usable_degree};

/// A plan that enumerates fewer levels than this is estimated well enough by single descents.
const LEAST_LEVELS: usize = 16;
const POPULATION: usize = 32;
/// The weight stops here, so that estimates stay finite.
const HUGE: f64 = 1e100;

/// About the least that the plan's nodes would take, or 0 if it is not deep.
pub(super) fn deep_nanos(ranked: &RankedGraph, compiled: &CompiledPlan) -> f64 {
    let plan = &compiled.plan;
    if plan.core < LEAST_LEVELS {
        return 0.0;
    }
    let mut random = RandomGenerator(0);
    let mut partial = PartialMap::new(ranked);
    let vertices = ranked.graph.vertex_count() as usize;
    let roots: Vec<u32> = spread(vertices, &mut random).map(|root| root as u32).collect();
    // Each map stands for this many.
    let mut weight = vertices as f64 / roots.len().max(1) as f64;
    let may_start =
        |&root: &u32| compiled.starts_at(ranked, root, usable_degree(&ranked.graph, root, plan.greatest_root));
    let mut maps: Vec<Vec<u32>> = roots.into_iter().filter(may_start).map(|root| vec![root]).collect();
    let mut nodes = 0.0;
    for level in 1..plan.core {
        nodes += weight * maps.len() as f64;
        let mut children = Vec::new();
        for (parent, map) in maps.iter().enumerate() {
            move_to(&mut partial, map);
            partial.pool.clear();
            partial.push_next_candidates(plan, level);
            children.extend(partial.pool.iter().map(|&image| (parent, image)));
        }
        let kept = spread(children.len(), &mut random).map(|child| children[child]);
        maps = kept.map(|(parent, image)| [&maps[parent][..], &[image]].concat()).collect();
        weight = (weight * children.len() as f64 / maps.len().max(1) as f64).min(HUGE);
    }
    nodes * NODE_NANOS as f64
}

/// All the numbers below `count`, or one from each of [`POPULATION`] equal runs of them.
fn spread(count: usize, random: &mut RandomGenerator) -> impl Iterator<Item = usize> {
    let kept = count.min(POPULATION);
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
