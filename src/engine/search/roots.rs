//! One thread's way through the roots: each in the narrowest ball that holds it, or else by the row search.

use std::ops::Range;

use num_bigint::BigUint;

use super::Emit;
use super::account::{Flow, SearchMeter};
use super::ball::Ball;
use super::bitwise::{BitProgram, Frames};
use super::common_neighbours::{CommonNeighbourKernel, Scratch};
use super::plan::MatchingPlan;
use super::ranked_graph::RankedGraph;
use super::row_search::RowSearch;
use super::running_count::RunningCount;
use crate::graph::Graph;
use crate::pattern::ANY;
use crate::support::bits::Word;
#[cfg(target_arch = "x86_64")]
use crate::support::cpu::Bmi;

/// The work of looking at a root.
pub(super) const ROOT_NANOS: u64 = 8;
/// After a narrow ball overflows, so many roots go straight to the wide one.
const WIDE_STREAK: u32 = 8;

/// A plan, for the row search and if possible for the quicker methods.
pub(super) struct CompiledPlan {
    pub(super) plan: MatchingPlan,
    pub(super) program: Option<BitProgram>,
    pub(super) kernel: Option<CommonNeighbourKernel>,
}

impl CompiledPlan {
    pub(super) fn new(plan: MatchingPlan) -> Self {
        Self { program: BitProgram::new(&plan), kernel: CommonNeighbourKernel::new(&plan), plan }
    }

    /// Whether a vertex can be the root, as far as its degree, triangles and label tell.
    #[inline(always)]
    pub(super) fn starts_at(&self, ranked: &RankedGraph, root: u32, usable_degree: usize) -> bool {
        let level = &self.plan.levels[0];
        usable_degree >= level.degree
            && (!self.plan.root_on_triangle || ranked.may_be_on_triangle(root))
            && (level.label == ANY || ranked.vertex_labels[root as usize] == level.label)
    }
}

/// How many neighbours of `root` a copy may use.
#[inline(always)]
pub(super) fn usable_degree(graph: &Graph, root: u32, greatest_root: bool) -> usize {
    let row = graph.neighbours(root);
    if greatest_root { row.iter().map(|&head| usize::from(head < root)).sum() } else { row.len() }
}

/// Plans that between them meet each copy once, and where their counts or rows go.
struct PlanRun<'a> {
    ranked: &'a RankedGraph<'a>,
    plans: &'a [&'a CompiledPlan],
    counters: Vec<RunningCount>,
    row: Vec<u32>,
}

struct BallSearch<M> {
    ball: Ball<M>,
    frames: Frames<M>,
}

impl<M: Word> BallSearch<M> {
    fn new() -> Self {
        Self { ball: Ball::new(), frames: Frames::new() }
    }

    #[inline(always)]
    fn search(
        &mut self,
        run: &mut PlanRun,
        root: u32,
        usable_degree: usize,
        meter: &mut SearchMeter,
        emit: &mut Option<&mut Emit>,
    ) -> Flow {
        for (compiled, counter) in run.plans.iter().zip(&mut run.counters) {
            let Some(program) =
                compiled.program.as_ref().filter(|_| compiled.starts_at(run.ranked, root, usable_degree))
            else {
                continue;
            };
            self.frames.begin(&compiled.plan, program, &self.ball, &run.ranked.vertex_labels);
            match emit {
                None => self.frames.count(&compiled.plan, program, &self.ball, counter, meter)?,
                Some(emit) => {
                    self.frames.list((&compiled.plan, program), (&self.ball, run.ranked), &mut run.row, meter, emit)?
                }
            }
        }
        Ok(())
    }
}

pub(super) struct RootSearcher<'a> {
    run: PlanRun<'a>,
    narrow: BallSearch<u64>,
    wide: BallSearch<u128>,
    row_search: RowSearch<'a>,
    scratch: Scratch,
}

impl<'a> RootSearcher<'a> {
    pub(super) fn new(ranked: &'a RankedGraph<'a>, plans: &'a [&'a CompiledPlan]) -> Self {
        let counters = vec![RunningCount::default(); plans.len()];
        let row = vec![0; plans[0].plan.levels.len()];
        let run = PlanRun { ranked, plans, counters, row };
        Self {
            run,
            narrow: BallSearch::new(),
            wide: BallSearch::new(),
            row_search: RowSearch::new(ranked),
            scratch: Scratch::default(),
        }
    }

    /// The copies counted so far; those sent to `emit` are not among them.
    pub(super) fn total(&self) -> BigUint {
        self.run.plans.iter().zip(&self.run.counters).map(|(compiled, counter)| counter.total(compiled.plan.tail)).sum()
    }

    /// The [`total`](Self::total), which then starts again from nothing.
    pub(super) fn take_total(&mut self) -> BigUint {
        let total = self.total();
        self.run.counters.fill(RunningCount::default());
        total
    }

    /// Counts, or lists, the copies at `roots`. The work does not depend on earlier calls.
    pub(super) fn run(&mut self, roots: Range<u32>, meter: &mut SearchMeter, emit: Option<&mut Emit>) -> Flow {
        if let ([CompiledPlan { kernel: Some(kernel), .. }], None) = (self.run.plans, &emit) {
            return kernel.count(self.run.ranked, roots, &mut self.scratch, &mut self.run.counters[0], meter);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = Bmi::detect() {
            // SAFETY: `cpu` proves every feature that the function enables.
            return unsafe { self.run_with_bmi(cpu, roots, meter, emit) };
        }
        self.run_portably(roots, meter, emit)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt,bmi1,bmi2")]
    fn run_with_bmi(&mut self, _: Bmi, roots: Range<u32>, meter: &mut SearchMeter, emit: Option<&mut Emit>) -> Flow {
        self.run_portably(roots, meter, emit)
    }

    #[inline(always)]
    pub(super) fn run_portably(
        &mut self,
        roots: Range<u32>,
        meter: &mut SearchMeter,
        mut emit: Option<&mut Emit>,
    ) -> Flow {
        let Self { run, narrow, wide, row_search, .. } = self;
        let ranked = run.ranked;
        let plans = run.plans;
        let graph: &Graph = &ranked.graph;
        let greatest_root = plans[0].plan.greatest_root;
        let radius = plans.iter().map(|compiled| compiled.plan.radius).max().unwrap_or(0);
        let least_degree = plans.iter().map(|compiled| compiled.plan.levels[0].degree).min().unwrap_or(0);
        let bitwise = plans.iter().all(|compiled| compiled.program.is_some());
        narrow.ball.clear();
        wide.ball.clear();
        let mut wide_streak = 0u32;
        let needs_triangle = plans.iter().all(|compiled| compiled.plan.root_on_triangle);
        meter.spend(roots.len() as u64)?;
        for root in roots.rev() {
            if needs_triangle && !ranked.may_be_on_triangle(root) {
                continue;
            }
            meter.spend(ROOT_NANOS + std::mem::take(&mut narrow.ball.work) + std::mem::take(&mut wide.ball.work))?;
            let usable_degree = usable_degree(graph, root, greatest_root);
            if usable_degree < least_degree
                || !plans.iter().any(|compiled| compiled.starts_at(ranked, root, usable_degree))
            {
                continue;
            }
            // Try a ball of 64 bits, then one of 128, and then the rows. Only one of them searches from this root.
            if bitwise && usable_degree < 64 && wide_streak == 0 {
                if narrow.ball.centre(graph, root, greatest_root, radius) {
                    narrow.search(run, root, usable_degree, meter, &mut emit)?;
                    continue;
                }
                wide_streak = WIDE_STREAK;
            }
            wide_streak = wide_streak.saturating_sub(1);
            if bitwise && usable_degree < 128 && wide.ball.centre(graph, root, greatest_root, radius) {
                wide.search(run, root, usable_degree, meter, &mut emit)?;
                continue;
            }
            for (compiled, counter) in plans.iter().zip(&mut run.counters) {
                match &mut emit {
                    _ if !compiled.starts_at(ranked, root, usable_degree) => {}
                    None => row_search.count(&compiled.plan, root, counter, meter)?,
                    Some(emit) => row_search.list(&compiled.plan, root, &mut run.row, meter, emit)?,
                }
            }
        }
        meter.spend(std::mem::take(&mut narrow.ball.work) + std::mem::take(&mut wide.ball.work))
    }
}

/// The copies in a graph of at most 64 vertices, which is one ball. The plan is unlabelled, and meets every copy.
pub(super) fn count_whole(
    graph: &Graph,
    plan: &MatchingPlan,
    program: &BitProgram,
    meter: &mut SearchMeter,
) -> Flow<BigUint> {
    #[inline(always)]
    fn portably(graph: &Graph, plan: &MatchingPlan, program: &BitProgram, meter: &mut SearchMeter) -> Flow<BigUint> {
        let BallSearch { mut ball, mut frames } = BallSearch::<u64>::new();
        let mut counter = RunningCount::default();
        ball.hold(graph);
        for root in graph.vertices().filter(|&root| graph.degree(root) >= plan.levels[0].degree) {
            ball.centre_held(root);
            frames.begin(plan, program, &ball, &[]);
            frames.count(plan, program, &ball, &mut counter, meter)?;
        }
        Ok(counter.total(plan.tail))
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Bmi::detect() {
        #[target_feature(enable = "popcnt,bmi1,bmi2")]
        fn with_bmi(
            _: Bmi,
            graph: &Graph,
            plan: &MatchingPlan,
            program: &BitProgram,
            meter: &mut SearchMeter,
        ) -> Flow<BigUint> {
            portably(graph, plan, program, meter)
        }
        // SAFETY: `cpu` proves every feature that the function enables.
        return unsafe { with_bmi(cpu, graph, plan, program, meter) };
    }
    portably(graph, plan, program, meter)
}
