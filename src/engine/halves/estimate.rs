//! The choice of a plan for a window, by gluing a sample of roots with each and counting the work.

use super::glue::{Resources, RootCounter, meter_for};
use super::plan::Plan;
use crate::engine::contract::Stop;
use crate::engine::neighbourhoods::{Region, Repeats};
use crate::support::Control;
use crate::support::meter::Budget;

/// The share of the expected run, or of the rival's, that sampling may take.
const SAMPLING_SHARE: f64 = 0.02;
/// However long the run, since `explain` waits for it.
const MOST_SAMPLING_NANOS: f64 = 2e8;
/// The work of clearing a thread's scratch space.
const SETUP_NANOS: f64 = 2e4;
const SETUP_NANOS_A_VERTEX: f64 = 0.2;
/// The first round has this many roots, and each later one doubles them up to the most.
const FIRST_ROOTS: usize = 4;
const MOST_ROOTS: usize = 2048;
/// In a sparse or labelled host most roots have no work, so the first round grows by this factor until it has so much.
const ROOTS_GROWTH: usize = 4;
const EVIDENCE_NANOS: f64 = 3e4;
/// A root is cut short and extrapolated after this share of the rival's work, within these bounds.
const ROOT_SHARE: f64 = 0.002;
const ROOT_NANOS: [f64; 2] = [1e5, 2e6];
/// A root that was cut short is taken to have done at least this share of its work.
const LEAST_PROGRESS: f64 = 1e-12;
/// A plan is dropped if it exceeds the best by this factor, plus the noise over the square root of the roots.
const DROP_MARGIN: f64 = 1.05;
const DROP_NOISE: f64 = 0.8;
/// Roots of a greater degree are rare and dear, so they are sampled apart: one for every so many of the others.
const USUAL_DEGREE: usize = 24;
const ROOTS_PER_HUB: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub(super) plan: &'a Plan,
    pub(super) repeats: Repeats,
    /// For a count of the region.
    pub(super) nanos: f64,
}

/// A plan's work on the roots so far.
struct Trial<'a> {
    plan: &'a Plan,
    roots: usize,
    usual_nanos: f64,
    hubs: usize,
    /// Each hub's work over its degree.
    hub_nanos: f64,
}

struct Prober<'a> {
    region: Region<'a>,
    resources: Resources,
    control: &'a Control,
    root_nanos: f64,
    /// The hubs by descending degree, each with the sum of the degrees up to it.
    hubs: Vec<(u32, u64)>,
    spent: f64,
}

/// `plans` come likeliest first.
pub(super) fn choose<'a>(
    plans: &'a [Plan],
    region: Region,
    resources: Resources,
    rival_nanos: f64,
    control: &Control,
) -> Result<Choice<'a>, Stop> {
    let mut prober = Prober::new(region, resources, rival_nanos, control);
    let start = |plan| Trial { plan, roots: 0, usual_nanos: 0.0, hubs: 0, hub_nanos: 0.0 };
    let mut trials: Vec<Trial> = plans.iter().map(start).collect();
    let likeliest = trials.first_mut().ok_or(Stop::Declined)?;
    let most_roots = MOST_ROOTS.min(region.roots().len());
    let mut roots = FIRST_ROOTS;
    prober.run_to(likeliest, roots)?;
    while likeliest.usual_nanos + likeliest.hub_nanos < EVIDENCE_NANOS && roots < most_roots {
        roots *= ROOTS_GROWTH;
        prober.run_to(likeliest, roots)?;
    }
    let first_roots = roots;
    let sample_repeats =
        |prober: &Prober, trial: &Trial| Repeats::sample(region, trial.plan.reach, prober.nanos(trial), rival_nanos);
    let sampled_reach = likeliest.plan.reach;
    let mut repeats = sample_repeats(&prober, likeliest);
    let allowed = |prober: &Prober, best: &Trial| {
        (SAMPLING_SHARE * repeats.total_nanos(prober.nanos(best)).min(rival_nanos)).min(MOST_SAMPLING_NANOS)
    };

    let affordable = allowed(&prober, likeliest) / prober.spent.max(1.0);
    trials.truncate((affordable as usize).max(1));
    loop {
        let before = prober.spent;
        for trial in &mut trials {
            prober.run_to(trial, roots)?;
        }
        trials.sort_by(|a, b| prober.nanos(a).total_cmp(&prober.nanos(b)));
        let tried = trials.len();
        let most = (DROP_MARGIN + DROP_NOISE / (roots as f64).sqrt()) * prober.nanos(&trials[0]);
        trials.retain(|trial| prober.nanos(trial) <= most);
        let growth = if roots == first_roots { prober.spent } else { 2.0 * (prober.spent - before) };
        let next_round = growth * trials.len() as f64 / tried as f64;
        if roots >= most_roots || prober.spent + next_round > allowed(&prober, &trials[0]) {
            break;
        }
        roots *= 2;
    }
    let best = &trials[0];
    if best.plan.reach != sampled_reach && !repeats.is_none() {
        repeats = sample_repeats(&prober, best);
    }
    Ok(Choice { plan: best.plan, repeats, nanos: repeats.total_nanos(prober.nanos(best)) })
}

impl<'a> Prober<'a> {
    fn new(region: Region<'a>, resources: Resources, rival_nanos: f64, control: &'a Control) -> Self {
        let graph = region.host.graph;
        let mut hubs: Vec<(u32, u64)> =
            region.roots().filter(|&v| graph.degree(v) > USUAL_DEGREE).map(|v| (v, graph.degree(v) as u64)).collect();
        hubs.sort_by_key(|&(_, degree)| std::cmp::Reverse(degree));
        (1..hubs.len()).for_each(|at| hubs[at].1 += hubs[at - 1].1);
        let root_nanos = (ROOT_SHARE * rival_nanos).clamp(ROOT_NANOS[0], ROOT_NANOS[1]);
        Self { region, resources, control, root_nanos, hubs, spent: 0.0 }
    }

    fn hub_darts(&self) -> u64 {
        self.hubs.last().map_or(0, |&(_, darts)| darts)
    }

    /// For all roots, one by one.
    fn nanos(&self, trial: &Trial) -> f64 {
        trial.usual_nanos / trial.roots.min(self.region.roots().len()).max(1) as f64 * self.region.roots().len() as f64
            + trial.hub_nanos / trial.hubs.max(1) as f64 * self.hub_darts() as f64
    }

    fn run_to(&mut self, trial: &mut Trial, roots: usize) -> Result<(), Stop> {
        let graph = self.region.host.graph;
        if trial.roots == roots {
            return Ok(());
        }
        let counter = &mut RootCounter::new(trial.plan, self.resources);
        self.spent += SETUP_NANOS + SETUP_NANOS_A_VERTEX * f64::from(graph.vertex_count());
        for index in trial.roots..roots.min(self.region.roots().len()) {
            let root = self.region.spread_root(index);
            if graph.degree(root) <= USUAL_DEGREE {
                trial.usual_nanos += self.probe(counter, root)?;
            }
        }
        trial.roots = roots;
        // Hubs are drawn by degree, and the greatest first, since a ball that is too large is likeliest there.
        while trial.hubs < (roots / ROOTS_PER_HUB).min(self.hubs.len()) {
            let dart = (u64::from((trial.hubs as u32).reverse_bits()) * self.hub_darts()) >> 32;
            let (hub, _) = self.hubs[self.hubs.partition_point(|&(_, darts)| darts <= dart)];
            trial.hub_nanos += self.probe(counter, hub)? / graph.degree(hub) as f64;
            trial.hubs += 1;
        }
        Ok(())
    }

    fn probe(&mut self, counter: &mut RootCounter, root: u32) -> Result<f64, Stop> {
        let budget = Budget::new(self.root_nanos, self.control);
        let mut meter = meter_for(&budget);
        let progress = match counter.count(self.region, root, &mut meter) {
            Ok(_) => 1.0,
            Err(Stop::OverBudget) => counter.gluer.progress().max(LEAST_PROGRESS),
            Err(stop) => return Err(stop),
        };
        match meter.settle() {
            Ok(()) | Err(Stop::OverBudget) => {}
            Err(stop) => return Err(stop),
        }
        self.spent += budget.spent() as f64;
        Ok(budget.spent() as f64 / progress)
    }
}
