//! Wheels in time polynomial in their size (Eppstein, Theorem 4): a rim is a cycle among the hub's neighbours,
//! and in a planar host those induce an outerplanar graph. Any other hub is left to plain search.

use std::ops::Range;

use num_bigint::BigUint;

use super::Emit;
use super::account::{Flow, SearchMeter};
use super::order;
use super::outerplanar::Reduction;
use super::plan::MatchingPlan;
use super::ranked_graph::RankedGraph;
use super::roots::{CompiledPlan, RootSearcher};
use crate::pattern::Motif;

/// The work of gathering and reducing a hub's neighbours, for each of them.
const SPOKE_NANOS: u64 = 90;
/// The expected work of counting rims, for each neighbour of a hub, and what each vertex of the rim adds to that.
const RIMS_NANOS: u64 = 120;
const RIM_VERTEX_NANOS: u64 = 6;
/// With more spokes than this, plain search may blow up in ways that a sample does not show.
const FEW_SPOKES: usize = 7;

pub(super) struct Wheel {
    hub: u32,
    rim: Vec<u32>,
    /// A plan whose root is the hub.
    pub(super) compiled: CompiledPlan,
}

impl Wheel {
    /// `None` unless the motif is an unlabelled wheel with one possible hub.
    pub(super) fn new(motif: &Motif) -> Option<Self> {
        let graph = &motif.graph;
        let spokes = motif.size() - 1;
        let hub = graph.vertices().find(|&v| graph.degree(v) == spokes)?;
        let is_cubic = graph.vertices().all(|v| v == hub || graph.degree(v) == 3);
        if spokes < 4 || !is_cubic || motif.has_vertex_labels() || motif.has_edge_labels() {
            return None;
        }
        let mut rim = vec![graph.neighbours(hub)[0]];
        while let Some(&next) = graph.neighbours(rim[rim.len() - 1]).iter().find(|&&v| v != hub && !rim.contains(&v)) {
            rim.push(next);
        }
        let compiled = || CompiledPlan::new(MatchingPlan::new(motif, &order::by_ears(motif, hub, 0)));
        (rim.len() == spokes).then(|| Self { hub, rim, compiled: compiled() })
    }

    /// The expected work, if this method is better than a search that takes `search_nanos`.
    pub(super) fn nanos_if_better(&self, ranked: &RankedGraph, search_nanos: f64) -> Option<f64> {
        let graph = &ranked.graph;
        let spokes = self.rim.len();
        // On a mesh, a short rim is quicker to walk than to reduce.
        if spokes <= FEW_SPOKES && !ranked.by_degree {
            return None;
        }
        let darts: usize = graph.vertices().map(|v| graph.degree(v)).filter(|&degree| degree >= spokes).sum();
        let nanos = (darts as u64 * (SPOKE_NANOS + RIMS_NANOS + RIM_VERTEX_NANOS * spokes as u64)) as f64
            + f64::from(graph.vertex_count());
        (spokes > FEW_SPOKES || nanos < search_nanos).then_some(nanos)
    }
}

/// One thread's way through the hubs.
pub(super) struct WheelCounter<'a> {
    wheel: &'a Wheel,
    ranked: &'a RankedGraph<'a>,
    /// One more than each vertex's place in the hub's row.
    places: Vec<u32>,
    edges: Vec<[u32; 2]>,
    reduction: Reduction,
    pub(super) count: BigUint,
}

impl<'a> WheelCounter<'a> {
    pub(super) fn new(wheel: &'a Wheel, ranked: &'a RankedGraph<'a>) -> Self {
        let places = vec![0; ranked.graph.vertex_count() as usize];
        Self { wheel, ranked, places, edges: Vec::new(), reduction: Reduction::default(), count: BigUint::ZERO }
    }

    /// Counts, or lists, the wheels on `hubs`. `fallback` follows the wheel's plan.
    pub(super) fn run(
        &mut self,
        hubs: Range<u32>,
        fallback: &mut RootSearcher,
        meter: &mut SearchMeter,
        mut emit: Option<&mut Emit>,
    ) -> Flow {
        let ranked = self.ranked;
        let wheel = self.wheel;
        let spokes = self.wheel.rim.len();
        let mut row = vec![0; spokes + 1];
        meter.spend(hubs.len() as u64)?;
        for hub in hubs.rev().filter(|&hub| ranked.graph.degree(hub) >= spokes) {
            let around = ranked.graph.neighbours(hub);
            meter.spend(self.gather_edges(around) + SPOKE_NANOS * around.len() as u64)?;
            if !self.reduction.reduce(around.len(), &self.edges, wheel.compiled.plan.induced) {
                fallback.run(hub..hub + 1, meter, emit.as_deref_mut())?;
            } else if let Some(emit) = &mut emit {
                row[wheel.hub as usize] = ranked.original(hub);
                self.reduction.list(spokes, meter, &mut |cycle, meter| {
                    for (&vertex, &place) in wheel.rim.iter().zip(cycle) {
                        row[vertex as usize] = ranked.original(around[place as usize]);
                    }
                    emit(&row, meter)
                })?;
            } else {
                self.count += self.reduction.count(spokes, meter)?;
            }
        }
        Ok(())
    }

    /// Finds each edge among `around` from its lower end, which has few higher neighbours if ranked by degree.
    fn gather_edges(&mut self, around: &[u32]) -> u64 {
        (1..).zip(around).for_each(|(place, &v)| self.places[v as usize] = place);
        self.edges.clear();
        let mut scanned = 0;
        for (place, &v) in (0..).zip(around) {
            for &head in
                self.ranked.graph.neighbours(v).iter().rev().take_while(|&&head| head > v || !self.ranked.by_degree)
            {
                scanned += 1;
                if head > v && self.places[head as usize] > 0 {
                    self.edges.push([place, self.places[head as usize] - 1]);
                }
            }
        }
        around.iter().for_each(|&v| self.places[v as usize] = 0);
        scanned
    }
}
