//! The planner and the driver with any number of engines, which may misjudge, overrun and refuse.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigUint;
use xxhash_rust::xxh3::xxh3_64;

use super::{Case, ENGINES, is_accepted, listing, query, seeds};
use crate::api::host::Host;
use crate::api::query::Per;
use crate::engine::contract::{Environment, Estimate, Limits, OnCopy, Question, Recording, Solver, Stop, WindowEngine};
use crate::engine::testing::{Notices, oracle, random_host, seeded, whole_window, with_labels};
use crate::engine::{self, Engine};
use crate::graph::{Graph, Labels};
use crate::input::generate::{Generator, HostKind};
use crate::merge::{Series, Sums};
use crate::pattern::{ANY, Motif, Parts, Roles};
use crate::pipeline::plan::Plan;
use crate::support::{Control, Result};
use crate::window::{Span, Window};

/// The least that an engine can be: it lists a connected motif, and knows nothing of costs.
#[derive(Default)]
struct BruteForce {
    listings: Arc<AtomicUsize>,
    /// Whether any budget runs out after the first copy.
    is_slow: bool,
}

struct BruteForceSolver<'a> {
    environment: Environment<'a>,
    window: &'a Window,
    engine: &'a BruteForce,
}

impl WindowEngine for BruteForce {
    fn name(&self) -> Engine {
        Engine::Search
    }

    fn title(&self) -> &'static str {
        "brute force"
    }

    fn answers(&self, _: Question, parts: &Parts) -> bool {
        parts.is_connected()
    }

    fn open<'a>(&'a self, environment: Environment<'a>, _: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(BruteForceSolver { environment, window, engine: self })
    }
}

impl Solver for BruteForceSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn estimate(&self, _: Question, _: Limits) -> Result<Estimate, Stop> {
        Ok(Estimate { nanos: 0.0, copies: None })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let mut copies = 0;
        self.list(limits, &mut |_| {
            copies += 1;
            true
        })?;
        Ok(Series::connected(&self.environment.parts.truncation, copies))
    }

    fn list(&self, limits: Limits, on_copy: OnCopy) -> Result<bool, Stop> {
        self.engine.listings.fetch_add(1, Relaxed);
        let copies = oracle::copies(self.window, self.environment.motif);
        for copy in copies.values().filter(|copy| copy.iter().any(|&v| v >= self.window.owned_from)) {
            if !on_copy(copy) {
                return Ok(false);
            }
            if self.engine.is_slow && limits.nanos.is_finite() {
                return Err(Stop::OverBudget);
            }
        }
        Ok(true)
    }
}

/// Counts the edges by a formula, in windows with an even number of vertices.
struct EdgeCounter(Arc<AtomicUsize>);

struct EdgeCountSolver<'a> {
    environment: Environment<'a>,
    window: &'a Window,
    counts: &'a AtomicUsize,
}

impl WindowEngine for EdgeCounter {
    fn name(&self) -> Engine {
        Engine::Search
    }

    fn title(&self) -> &'static str {
        "a formula"
    }

    fn answers(&self, question: Question, _: &Parts) -> bool {
        question == Question::Count
    }

    fn open<'a>(&'a self, environment: Environment<'a>, _: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(EdgeCountSolver { environment, window, counts: &self.0 })
    }
}

impl EdgeCountSolver<'_> {
    fn suits(&self) -> Result<(), Stop> {
        if self.window.vertex_count().is_multiple_of(2) { Ok(()) } else { Err(Stop::Declined) }
    }
}

impl Solver for EdgeCountSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn estimate(&self, _: Question, _: Limits) -> Result<Estimate, Stop> {
        self.suits().map(|()| Estimate { nanos: 0.0, copies: None })
    }

    fn count(&self, _: Limits) -> Result<Series, Stop> {
        self.suits()?;
        self.counts.fetch_add(1, Relaxed);
        let owned = self.window.map.graph.edges().filter(|&[_, v]| v >= self.window.owned_from);
        Ok(Series::connected(&self.environment.parts.truncation, owned.count()))
    }
}

/// An engine whose estimates are random, and which stops at random, but alike on every run.
struct Erratic {
    engine: Box<dyn WindowEngine>,
    seed: u64,
    may_refuse: bool,
}

struct ErraticSolver<'a> {
    solver: Box<dyn Solver + 'a>,
    hash: u64,
    may_refuse: bool,
}

impl WindowEngine for Erratic {
    fn name(&self) -> Engine {
        self.engine.name()
    }

    fn title(&self) -> &'static str {
        self.engine.title()
    }

    fn answers(&self, question: Question, parts: &Parts) -> bool {
        self.engine.answers(question, parts)
    }

    fn open<'a>(&'a self, environment: Environment<'a>, span: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        let hash = xxh3_64(format!("{} {} {span:?} {:?}", self.seed, self.title(), environment.present).as_bytes());
        Box::new(ErraticSolver {
            solver: self.engine.open(environment, span, window),
            hash,
            may_refuse: self.may_refuse,
        })
    }
}

impl ErraticSolver<'_> {
    fn proceed(&self, limits: Limits) -> Result<(), Stop> {
        if self.may_refuse && self.hash.is_multiple_of(3) {
            return Err(Stop::TooWide);
        }
        let needed = 10f64.powi((self.hash >> 8) as i32 & 15);
        if limits.nanos < needed { Err(Stop::OverBudget) } else { Ok(()) }
    }
}

impl Solver for ErraticSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        self.solver.environment()
    }

    fn window(&self) -> &Window {
        self.solver.window()
    }

    fn estimate(&self, _: Question, _: Limits) -> Result<Estimate, Stop> {
        if self.may_refuse && self.hash.is_multiple_of(7) {
            return Err(Stop::TooWide);
        }
        Ok(Estimate { nanos: (self.hash >> 40) as f64, copies: None })
    }

    fn thin_windows(&self) -> Result<Option<Vec<Span>>, Stop> {
        self.solver.thin_windows()
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        self.proceed(limits).and_then(|()| self.solver.count(limits))
    }

    /// It stops only after it has handed over a row, which the pipeline must drop.
    fn list(&self, limits: Limits, on_copy: OnCopy) -> Result<bool, Stop> {
        let Err(stop) = self.proceed(limits) else { return self.solver.list(limits, on_copy) };
        self.solver.list(limits, &mut |copy| {
            on_copy(copy);
            false
        })?;
        Err(stop)
    }

    fn record(&self, limits: Limits) -> Result<Option<Box<dyn Recording>>, Stop> {
        self.solver.record(limits)?.map(|recording| self.proceed(limits).map(|()| recording)).transpose()
    }

    fn sample(&self, ranks: &[BigUint], limits: Limits) -> Result<Vec<u32>, Stop> {
        self.proceed(limits).and_then(|()| self.solver.sample(ranks, limits))
    }

    fn tally(&self, roles: &Roles, host: &Series, limits: Limits) -> Result<Sums, Stop> {
        self.proceed(limits).and_then(|()| self.solver.tally(roles, host, limits))
    }
}

fn assert_every_answer(case: &Case, plan: &Plan, about: &str) -> Vec<u32> {
    assert_eq!(plan.totals().unwrap(), [case.copies.len().into()], "{about}");
    let mut rows = listing(plan);
    case.assert_listing(&rows, about);
    let found = plan.find(0).unwrap().unwrap_or_default();
    assert_eq!(case.subgraphs(&found).len(), case.copies.len().min(1), "{about}");
    case.assert_tally(plan.tally(0, case.seed % 4 < 2, true).unwrap(), about);
    if case.copies.len() <= 250 {
        rows.extend(case.uniform_sample(plan, about));
    }
    rows.extend(found);
    rows
}

/// They answer what they can, window by window, and leave the rest to the others.
#[test]
fn formulas_and_halves_give_every_answer_when_they_are_named() {
    let mut taken = [0; 2];
    for case in seeds(60).map(Case::new) {
        for (engine, taken) in [Engine::Formulas, Engine::Halves].into_iter().zip(&mut taken) {
            if is_accepted(&case.motif, engine) {
                let plan = case.plan(engine, 1 + case.seed as usize % 3);
                assert_every_answer(&case, &plan, &format!("seed {}, {engine}", case.seed));
                *taken += 1;
            }
        }
    }
    assert!(taken.iter().all(|&cases| cases >= 10), "{taken:?}");
}

#[test]
fn a_third_engine_that_only_lists_answers_every_question() {
    for case in seeds(40).map(Case::new).filter(|case| case.seed.is_multiple_of(2) && !case.copies.is_empty()) {
        let listings = Arc::new(AtomicUsize::new(0));
        let mut plan = case.plan(Engine::Auto, 2);
        plan.tasks[0].engines.push(Box::new(BruteForce { listings: listings.clone(), is_slow: false }));
        assert_every_answer(&case, &plan, &format!("seed {}", case.seed));
        assert!(listings.load(Relaxed) > 0, "seed {}", case.seed);
    }
}

#[test]
fn an_engine_may_only_count_and_decline_windows_without_a_word() {
    let counts = Arc::new(AtomicUsize::new(0));
    let notices = Arc::new(Notices::default());
    let mut jobs = 0;
    for mut case in seeds(30).map(Case::new) {
        case.motif = Motif::plain(Graph::from_edges(2, &[[0, 1]]));
        case.copies = oracle::copies(&case.window, &case.motif);
        let mut plan = case.plan(ENGINES[1 + case.seed as usize % 2], 1);
        plan.control = plan.control.observer(notices.clone());
        plan.tasks[0].engines.insert(0, Box::new(EdgeCounter(counts.clone())));
        plan.totals().unwrap();
        jobs += plan.jobs().len();
        let counted = counts.load(Relaxed);
        assert_every_answer(&case, &plan, &format!("seed {}", case.seed));
        counts.store(counted, Relaxed);
    }
    assert!((1..jobs).contains(&counts.load(Relaxed)) && !notices.has(""));
}

/// One large sample would hide a bias here, since its highest rank always outruns the budget.
#[test]
fn single_samples_are_uniform_though_an_engine_overruns_after_its_first_copy() {
    let is_small = |case: &Case| case.seed.is_multiple_of(2) && (2..=12).contains(&case.copies.len());
    let cases: Vec<Case> = seeds(200).map(Case::new).filter(is_small).collect();
    assert!(cases.len() >= 8);
    for case in cases {
        let mut plan = case.plan(Engine::Auto, 1);
        plan.tasks[0].engines.insert(0, Box::new(BruteForce { is_slow: true, ..BruteForce::default() }));
        let rows: Vec<u32> =
            (0..20 * case.copies.len()).flat_map(|seed| plan.sample(0, 1, seed as u64).unwrap()).collect();
        let seen: BTreeSet<_> = case.subgraphs(&rows).into_iter().collect();
        assert!(seen.iter().eq(case.copies.keys()), "seed {}", case.seed);
    }
}

#[test]
fn engines_that_misjudge_overrun_and_refuse_change_no_answer() {
    for mut case in seeds(120).map(Case::new) {
        // Without a stride, and with no decomposition of a whole job, the DP takes thin windows.
        let is_thin = case.seed % 5 < 2 && case.host.store().is_embedded();
        case.stride = case.stride.filter(|_| !is_thin);
        let decomposition = if is_thin { engine::Decomposition::Surface } else { engine::Decomposition::Auto };
        let engine = [Engine::Auto, Engine::Auto, Engine::Dp][case.seed as usize / 2 % 3];
        let [alone, together] = [1, 3].map(|threads| {
            let mut plan = case.plan_with(super::Stages { engine, decomposition, ..Default::default() }, threads);
            let third: Box<dyn WindowEngine> = Box::<BruteForce>::default();
            let erratic = |engine: Box<dyn WindowEngine>| {
                let may_refuse = engine.title() != "search";
                Box::new(Erratic { engine, seed: case.seed, may_refuse }) as _
            };
            let accepting = engine::all().into_iter().filter(|engine| engine.accepts(&case.motif).is_ok());
            plan.tasks[0].engines = accepting.chain([third]).map(erratic).collect();
            assert_every_answer(&case, &plan, &format!("seed {}, {engine}: {:?}", case.seed, case.motif))
        });
        assert!(alone == together, "seed {}", case.seed);
    }
}

/// With `a-*` and `*-b` and `*-*` for components, one edge may be a copy of all three.
#[test]
fn components_that_wildcards_make_alike_give_each_copy_once() {
    for seed in seeds(24) {
        let random = &mut seeded(seed);
        let raw = random_host(random, 12);
        let host = Host::from_raw(with_labels(random, raw), &Control::new()).unwrap();
        let window = whole_window(host.store());
        let edges = [[0, 1], [2, 3], [4, 5]];
        let mut motif = Motif::plain(Graph::from_edges(6, &edges));
        motif.vertex_labels = vec![0, ANY, ANY, [1, 0][seed as usize % 2], ANY, ANY];
        if !window.edge_labels.is_empty() {
            motif.edge_labels[4..].fill(1);
        }
        motif.induced = seed % 4 == 3;
        let case = Case { seed, copies: oracle::copies(&window, &motif), host, window, motif, stride: None };
        for engine in ENGINES {
            assert_every_answer(&case, &case.plan(engine, 1), &format!("seed {seed}, {engine}"));
        }
    }
}

#[test]
fn a_listing_with_a_component_that_the_host_lacks_is_empty_without_the_whole_host() {
    let mut raw = Generator::new(HostKind::Torus, 60).raw().unwrap();
    raw.vertex_labels = Some(Labels { texts: vec!["A".into()], of: vec![0; raw.vertices as usize].into() });
    let host = Host::from_raw(raw, &Control::new()).unwrap();
    // Shifting would be refused under this budget.
    let plan = query("C4:Z,*,*,*+C4").plan(&host, &Control::new().memory(1 << 20)).unwrap();
    assert_eq!((listing(&plan), plan.find(0).unwrap()), (Vec::new(), None));
}

#[test]
fn a_disconnected_pattern_is_tallied_in_a_host_that_is_too_wide_for_the_dp() {
    for engine in ENGINES {
        let notices = Arc::new(Notices::default());
        let control = Control::new().observer(notices.clone());
        let tally =
            query("2K2").engine(engine).tally(&Host::open("K65").unwrap(), Per::Vertex, false, &control).unwrap();
        assert_eq!(tally.rows(), 65);
        // A partner, and an edge among the other 63.
        assert!((0..65).all(|row| tally.count(row, 0) == BigUint::from(64u32 * 1953)), "{engine}");
        assert_eq!(notices.has("too wide for the DP"), engine == Engine::Dp);
    }
}
