//! One thread's way through the roots: each in the narrowest ball that holds it, or else by the walker.

use std::ops::Range;

use num_bigint::BigUint;

use super::Emit;
use super::account::{Flow, SearchMeter};
use super::arena::Arena;
use super::ball::Ball;
use super::bitwise::{Frames, Program};
use super::books::{Book, Desk};
use super::plan::Plan;
use super::tally::Tally;
use super::walker::Walker;
use crate::graph::Graph;
use crate::pattern::ANY;
use crate::support::bits::Word;
#[cfg(target_arch = "x86_64")]
use crate::support::cpu::Bmi;

/// The work of looking at a root.
pub(super) const ROOT_NANOS: u64 = 8;
/// After a narrow ball overflows, so many roots go straight to the wide one.
const WIDE_STREAK: u32 = 8;

/// A plan, for the walker and if possible for the quicker methods.
pub(super) struct Route {
    pub(super) plan: Plan,
    pub(super) program: Option<Program>,
    pub(super) book: Option<Book>,
}

impl Route {
    pub(super) fn new(plan: Plan) -> Self {
        Self { program: Program::new(&plan), book: Book::new(&plan), plan }
    }

    /// Whether a vertex with `reach` usable neighbours can be the root.
    #[inline(always)]
    pub(super) fn starts_at(&self, arena: &Arena, root: u32, reach: usize) -> bool {
        let level = &self.plan.levels[0];
        reach >= level.degree
            && (!self.plan.root_on_triangle || arena.may_be_on_triangle(root))
            && (level.label == ANY || arena.vertex_labels[root as usize] == level.label)
    }
}

/// How many neighbours of `root` a copy may use.
#[inline(always)]
pub(super) fn reach(graph: &Graph, root: u32, top: bool) -> usize {
    let row = graph.neighbours(root);
    if top { row.iter().map(|&head| usize::from(head < root)).sum() } else { row.len() }
}

/// Routes that between them meet each copy once, and where their counts or rows go.
struct Job<'a> {
    arena: &'a Arena<'a>,
    routes: &'a [&'a Route],
    tallies: Vec<Tally>,
    row: Vec<u32>,
}

struct Lane<M> {
    ball: Ball<M>,
    frames: Frames<M>,
}

impl<M: Word> Lane<M> {
    fn new() -> Self {
        Self { ball: Ball::new(), frames: Frames::new() }
    }

    #[inline(always)]
    fn search(
        &mut self,
        job: &mut Job,
        root: u32,
        reach: usize,
        meter: &mut SearchMeter,
        emit: &mut Option<&mut Emit>,
    ) -> Flow {
        for (route, tally) in job.routes.iter().zip(&mut job.tallies) {
            let Some(program) = route.program.as_ref().filter(|_| route.starts_at(job.arena, root, reach)) else {
                continue;
            };
            self.frames.begin(&route.plan, program, &self.ball, &job.arena.vertex_labels);
            match emit {
                None => self.frames.count(&route.plan, program, &self.ball, tally, meter)?,
                Some(emit) => {
                    self.frames.list((&route.plan, program), (&self.ball, job.arena), &mut job.row, meter, emit)?
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Worker<'a> {
    job: Job<'a>,
    narrow: Lane<u64>,
    wide: Lane<u128>,
    walker: Walker<'a>,
    desk: Desk,
}

impl<'a> Worker<'a> {
    pub(super) fn new(arena: &'a Arena<'a>, routes: &'a [&'a Route]) -> Self {
        let tallies = vec![Tally::default(); routes.len()];
        let row = vec![0; routes[0].plan.levels.len()];
        let job = Job { arena, routes, tallies, row };
        Self { job, narrow: Lane::new(), wide: Lane::new(), walker: Walker::new(arena), desk: Desk::default() }
    }

    /// The copies counted so far; those sent to `emit` are not among them.
    pub(super) fn total(&self) -> BigUint {
        self.job.routes.iter().zip(&self.job.tallies).map(|(route, tally)| tally.total(route.plan.tail)).sum()
    }

    /// Counts, or lists, the copies at `roots`. The work does not depend on earlier calls.
    pub(super) fn run(&mut self, roots: Range<u32>, meter: &mut SearchMeter, emit: Option<&mut Emit>) -> Flow {
        if let ([Route { book: Some(book), .. }], None) = (self.job.routes, &emit) {
            return book.count(self.job.arena, roots, &mut self.desk, &mut self.job.tallies[0], meter);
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
        let Self { job, narrow, wide, walker, .. } = self;
        let arena = job.arena;
        let routes = job.routes;
        let graph: &Graph = &arena.graph;
        let top = routes[0].plan.top;
        let radius = routes.iter().map(|route| route.plan.radius).max().unwrap_or(0);
        let least_degree = routes.iter().map(|route| route.plan.levels[0].degree).min().unwrap_or(0);
        let bitwise = routes.iter().all(|route| route.program.is_some());
        narrow.ball.clear();
        wide.ball.clear();
        let mut wide_streak = 0u32;
        let sieved = routes.iter().all(|route| route.plan.root_on_triangle);
        meter.spend(roots.len() as u64)?;
        for root in roots.rev() {
            if sieved && !arena.may_be_on_triangle(root) {
                continue;
            }
            meter.spend(ROOT_NANOS + std::mem::take(&mut narrow.ball.work) + std::mem::take(&mut wide.ball.work))?;
            let reach = reach(graph, root, top);
            if reach < least_degree || !routes.iter().any(|route| route.starts_at(arena, root, reach)) {
                continue;
            }
            if bitwise && reach < 64 && wide_streak == 0 {
                if narrow.ball.centre(graph, root, top, radius) {
                    narrow.search(job, root, reach, meter, &mut emit)?;
                    continue;
                }
                wide_streak = WIDE_STREAK;
            }
            wide_streak = wide_streak.saturating_sub(1);
            if bitwise && reach < 128 && wide.ball.centre(graph, root, top, radius) {
                wide.search(job, root, reach, meter, &mut emit)?;
                continue;
            }
            for (route, tally) in routes.iter().zip(&mut job.tallies) {
                match &mut emit {
                    _ if !route.starts_at(arena, root, reach) => {}
                    None => walker.count(&route.plan, root, tally, meter)?,
                    Some(emit) => walker.list(&route.plan, root, &mut job.row, meter, emit)?,
                }
            }
        }
        meter.spend(std::mem::take(&mut narrow.ball.work) + std::mem::take(&mut wide.ball.work))
    }
}

/// The copies in a graph of at most 64 vertices, which is one ball. The route is unlabelled, and meets every copy.
pub(super) fn count_whole(graph: &Graph, plan: &Plan, program: &Program, meter: &mut SearchMeter) -> Flow<BigUint> {
    #[inline(always)]
    fn portably(graph: &Graph, plan: &Plan, program: &Program, meter: &mut SearchMeter) -> Flow<BigUint> {
        let Lane { mut ball, mut frames } = Lane::<u64>::new();
        let mut tally = Tally::default();
        ball.hold(graph);
        for root in graph.vertices().filter(|&root| graph.degree(root) >= plan.levels[0].degree) {
            ball.centre_held(root);
            frames.begin(plan, program, &ball, &[]);
            frames.count(plan, program, &ball, &mut tally, meter)?;
        }
        Ok(tally.total(plan.tail))
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Bmi::detect() {
        #[target_feature(enable = "popcnt,bmi1,bmi2")]
        fn with_bmi(_: Bmi, graph: &Graph, plan: &Plan, program: &Program, meter: &mut SearchMeter) -> Flow<BigUint> {
            portably(graph, plan, program, meter)
        }
        // SAFETY: `cpu` proves every feature that the function enables.
        return unsafe { with_bmi(cpu, graph, plan, program, meter) };
    }
    portably(graph, plan, program, meter)
}
