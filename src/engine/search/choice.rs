//! The plans that a connected motif could follow, and the choice among them by estimated cost.
//!
//! Either one plan meets every copy, or there is a plan for each orbit whose root is the copy's greatest vertex.
//! The second way never walks through a hub from below, which is what makes hubs cheap.

use std::cmp::Reverse;

use super::order::{self, MODEL_LIMIT, MatchingOrder};
use super::plan::MatchingPlan;
use super::probe::{ExpectedCost, Prober};
use super::ranked_graph::{RankedGraph, is_on_triangle};
use super::roots::CompiledPlan;
use crate::graph::NONE;
use crate::pattern::Motif;
use crate::pattern::symmetry::{Labelled, Symmetry};

/// The share of the expected run that sampling may take.
const SAMPLING_SHARE: f64 = 0.02;
/// However dear the search looks, the other engine may be cheap and the first copy near, so sampling ends here.
const SAMPLING_NANOS: f64 = 3e5;
const SAMPLING_NANOS_A_VERTEX: f64 = 8.0;
const SAMPLING_NANOS_A_VERTEX_WITH_HUBS: f64 = 40.0;
/// A lattice is alike everywhere, so a few roots tell.
const SAMPLING_NANOS_A_LATTICE_VERTEX: f64 = 1.0;
const MOST_ROUNDS: u32 = 256;
const ORDERS_FOR_EACH_ROOT: usize = 3;
const MOST_SINGLE_PLANS: usize = 6;
/// From this size, pruning by distance may repay its cost.
const BACKJUMPING_SIZE: usize = 10;
/// A plan is dropped if its mean exceeds the best by this factor, plus the noise over the square root of the rounds.
const DROP_MARGIN: f64 = 1.15;
const DROP_NOISE: f64 = 2.0;
/// Where there are hubs, the plans by orbit are chosen up to this multiple of the single plan's cost.
const HUB_MARGIN: f64 = 1.2;
/// An order is tried up to this multiple of the least cost in the model.
const MODEL_MARGIN: f64 = 2.5;
/// The backjumping order has no cost in the model. This multiple of the least ranks it just after the best.
const BACKJUMPING_COST: f64 = 1.01;

pub(super) struct PlanOptions {
    /// The first group's plans each meet every copy, likeliest first. Each later group is for one orbit.
    groups: Vec<Vec<CompiledPlan>>,
    /// The least vertex of each orbit, greatest degree first.
    pub(super) roots: Vec<u32>,
    pub(super) has_triangle: bool,
}

pub(super) struct Choice<'a> {
    pub(super) plans: Vec<&'a CompiledPlan>,
    pub(super) nanos: f64,
    pub(super) copies: f64,
}

struct ProbedPlan<'a> {
    compiled: &'a CompiledPlan,
    alone: bool,
    sum: ExpectedCost,
    rounds: u32,
}

impl ProbedPlan<'_> {
    fn mean(&self) -> ExpectedCost {
        let mut mean = ExpectedCost::default();
        mean.add(self.sum, 1.0 / f64::from(self.rounds));
        mean
    }

    fn run_to(&mut self, rounds: u32, prober: &mut Prober) {
        (self.rounds..rounds).for_each(|round| self.sum.add(prober.round(self.compiled, self.alone, round), 1.0));
        self.rounds = rounds;
    }
}

impl PlanOptions {
    pub(super) fn new(motif: &Motif) -> Self {
        let symmetry = Symmetry::of(motif.labelled());
        let orbits = symmetry.vertex_orbits();
        let mut roots: Vec<u32> = motif.graph.vertices().filter(|&v| orbits[v as usize] == v).collect();
        roots.sort_by_key(|&v| Reverse(motif.graph.degree(v)));
        let has_triangle = roots.iter().any(|&v| is_on_triangle(&motif.graph, v));
        if motif.size() > MODEL_LIMIT {
            let compiled = |&root: &u32| CompiledPlan::new(MatchingPlan::new(motif, &order::by_ears(motif, root, 0)));
            let peers = roots.iter().take_while(|&&v| motif.graph.degree(v) == motif.graph.degree(roots[0]));
            return Self { groups: vec![peers.take(2).map(compiled).collect()], roots, has_triangle };
        }
        let mut plans: Vec<Vec<(f64, MatchingPlan)>> = Vec::new();
        for &root in &roots {
            let orders = orders_from(motif, root, orbits);
            plans.push(orders.iter().map(|order| (order.model_cost, MatchingPlan::new(motif, order))).collect());
        }
        let with_greatest_root = |plans: &Vec<(f64, MatchingPlan)>| {
            plans.iter().map(|(_, plan)| CompiledPlan::new(plan.with_greatest_root())).collect()
        };
        let mut groups: Vec<Vec<CompiledPlan>> =
            if roots.len() > 1 { plans.iter().map(with_greatest_root).collect() } else { Vec::new() };
        // A label may be rare in a way that the model cannot know, so each root's best order is kept.
        let is_labelled = motif.has_vertex_labels() || motif.has_edge_labels();
        let mut single: Vec<_> = plans.into_iter().flat_map(|plans| plans.into_iter().enumerate()).collect();
        single.sort_by(|(_, (a, _)), (_, (b, _))| a.total_cmp(b));
        let kept = single
            .into_iter()
            .enumerate()
            .filter(|&(rank, (own, _))| rank < MOST_SINGLE_PLANS || is_labelled && own == 0);
        groups.insert(0, kept.map(|(_, (_, (_, plan)))| CompiledPlan::new(plan)).collect());
        Self { groups, roots, has_triangle }
    }

    /// The plan that meets every copy and that the model likes best.
    pub(super) fn usual(&self) -> &CompiledPlan {
        &self.groups[0][0]
    }

    /// `overlap` is the share of the graph that is not owned. Plans with the greatest root skip it, unless the graph is
    /// ranked by degree; others must search it twice.
    pub(super) fn choose<'a>(&'a self, ranked: &RankedGraph, overlap: f64, is_lattice: bool) -> Choice<'a> {
        let mut prober = Prober::new(ranked);
        let start = |compiled: &'a CompiledPlan| ProbedPlan {
            compiled,
            alone: !compiled.plan.greatest_root || self.groups.len() == 1,
            sum: ExpectedCost::default(),
            rounds: 0,
        };
        let mut groups: Vec<Vec<ProbedPlan>> =
            self.groups.iter().map(|group| group.iter().map(start).collect()).collect();
        let choice_of = |chosen: &[&ProbedPlan<'a>]| {
            let means = chosen.iter().map(|probed| probed.mean());
            let shared = means.clone().map(|mean| mean.root_nanos).fold(0.0, f64::max);
            let skips = chosen[0].compiled.plan.greatest_root && !ranked.by_degree;
            let searched = if skips { 1.0 - overlap } else { 1.0 + overlap };
            Choice {
                plans: chosen.iter().map(|probed| probed.compiled).collect(),
                nanos: (shared + means.clone().map(|mean| mean.search_nanos).sum::<f64>()) * searched,
                copies: means.map(|mean| mean.copies).sum::<f64>() * (1.0 - overlap),
            }
        };
        groups[0][0].run_to(1, &mut prober);
        let plan_count: usize = groups.iter().map(Vec::len).sum();
        let mut best = choice_of(&[&groups[0][0]]);
        // A search this short would not repay a round for every plan.
        if best.nanos < 2.0 * prober.spent * plan_count as f64 && !ranked.by_degree {
            return best;
        }
        // Double the rounds of the plans that remain, until the next doubling would cost too much.
        for rounds in (0..=MOST_ROUNDS.ilog2()).map(|doubling| 1 << doubling) {
            let before = prober.spent;
            // Early means are noisy, so only a wide margin drops a plan.
            let margin = DROP_MARGIN + DROP_NOISE / f64::from(rounds).sqrt();
            for group in &mut groups {
                group.iter_mut().for_each(|probed| probed.run_to(rounds, &mut prober));
                group.sort_by(|a, b| a.mean().nanos().total_cmp(&b.mean().nanos()));
                let least = group[0].mean().nanos();
                group.retain(|probed| probed.mean().nanos() <= margin * least);
            }
            best = choice_of(&[&groups[0][0]]);
            if groups.len() > 1 {
                let by_orbit = choice_of(&groups[1..].iter().map(|group| &group[0]).collect::<Vec<_>>());
                // A single plan can meet a hub that the sample missed.
                if by_orbit.nanos < best.nanos * if ranked.by_degree { HUB_MARGIN } else { 1.0 } {
                    best = by_orbit;
                } else if by_orbit.nanos > margin * best.nanos && !ranked.by_degree {
                    groups.truncate(1);
                }
            }
            let per_vertex = match (ranked.by_degree, is_lattice) {
                (true, _) => SAMPLING_NANOS_A_VERTEX_WITH_HUBS,
                (false, true) => SAMPLING_NANOS_A_LATTICE_VERTEX,
                (false, false) => SAMPLING_NANOS_A_VERTEX,
            };
            let most = SAMPLING_NANOS + per_vertex * f64::from(ranked.graph.vertex_count());
            if prober.spent + (prober.spent - before) > most.min(SAMPLING_SHARE * best.nanos) {
                break;
            }
        }
        best
    }
}

pub(super) fn orders_from(motif: &Motif, root: u32, orbits: &[u32]) -> Vec<MatchingOrder> {
    let vertex_labels: Vec<u32> =
        motif.graph.vertices().map(|v| if v == root { NONE } else { orbits[v as usize] }).collect();
    let stabiliser = Symmetry::of(Labelled { vertex_labels: &vertex_labels, ..motif.labelled() });
    let mut orders = order::by_model(motif, root, orbits, stabiliser.vertex_orbits());
    // An order that jumps is poor on a mesh, as the model says, but may be the only good one at a hub.
    let jumps = |order: &MatchingOrder| order.core > 1 && motif.edge_label(root, order.vertices[1]).is_none();
    let jumping = orders.iter().find(|order| jumps(order)).filter(|order| motif.size() - order.core > 1).cloned();
    let least = orders[0].model_cost;
    orders.retain(|order| !jumps(order) && order.model_cost <= MODEL_MARGIN * least || order.model_cost == least);
    orders.truncate(if motif.size() > 8 { 2 } else { ORDERS_FOR_EACH_ROOT });
    orders.extend(jumping.filter(|order| order.model_cost > least));
    if motif.size() >= BACKJUMPING_SIZE {
        orders.push(MatchingOrder { model_cost: least * BACKJUMPING_COST, ..order::by_ears(motif, root, 0) });
    }
    orders
}
