use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use rand::Rng;

use super::estimate::choose;
use super::glue::Resources;
use super::passes::Passes;
use super::plan::Plan;
use super::solver::{HalvesEngine, labelled};
use crate::api::host::Host;
use crate::api::query::{Per, Query};
use crate::engine::contract::{Stop, WindowEngine};
use crate::engine::neighbourhoods::{Region, Repeats};
use crate::engine::testing::{Random, oracle, random_host, random_motif, seeded, whole_window, with_labels};
use crate::engine::{Engine, TallyTable};
use crate::graph::{Graph, Map};
use crate::input::generate::{Generator, HostKind};
use crate::pattern::{Motif, Pattern, Roles};
use crate::support::Control;
use crate::window::Window;

const AMPLE: Resources = Resources { table_bytes: 1 << 24, chunk_halves: 4096, is_portable: false };

fn motif(spec: &str) -> Motif {
    Pattern::open(spec).unwrap().bind(None, None).unwrap()
}

fn generated(kind: HostKind, size: u32) -> Window {
    whole_window(Generator::new(kind, size).host(&Control::new()).unwrap().store())
}

fn passes<'a>(window: &'a Window, motif: &Motif, plan: &'a Plan, control: &'a Control) -> Passes<'a> {
    let host = labelled(window, motif);
    Passes { host, owned_from: window.owned_from, plan, repeats: Repeats::NONE, resources: AMPLE, threads: 1, control }
}

/// Compares the count, the tallies and the samples of some plans with brute force, each with random settings.
fn check(random: &mut Random, window: &Window, motif: &Motif, plans: &[Plan], context: &str) {
    let graph = &window.map.graph;
    let is_owned = |row: &[u32]| row.iter().any(|&v| v >= window.owned_from);
    let copies: Vec<_> = oracle::copies(window, motif).into_values().filter(|row| is_owned(row)).collect();
    let control = Control::new();
    for plan in plans {
        let chunk_halves = [3, 40, 300, 4096][random.random_range(usize::from(copies.len() > 2000)..4)];
        let passes = Passes {
            repeats: Repeats {
                stride: [None, Some(1), Some(1), Some(2)][random.random_range(0..4)],
                uses_keys: random.random(),
                ..Repeats::NONE
            },
            resources: Resources { chunk_halves, is_portable: random.random(), ..AMPLE },
            threads: random.random_range(1..=3),
            ..passes(window, motif, plan, &control)
        };
        assert_eq!(passes.count(f64::INFINITY).unwrap(), copies.len().into(), "{context}: {plan:?}");

        for per_edge in [false, true] {
            let roles = Roles::new(motif, per_edge, random.random());
            let mut expected = TallyTable::new(&roles, graph.vertex_count(), per_edge.then_some(graph));
            copies.iter().for_each(|copy| expected.add(copy));
            let sums = passes.tally(&roles, f64::INFINITY).unwrap();
            assert_eq!(sums.len(), expected.sums.len());
            assert!((0..sums.len()).all(|at| sums.word(at) == expected.sums.word(at)), "{context}: {roles:?} {plan:?}");
        }

        let stride = 1 + copies.len() / 150;
        let ranks: Vec<BigUint> = (0..copies.len()).step_by(stride).map(BigUint::from).collect();
        let rows = passes.sample(&ranks, f64::INFINITY).unwrap();
        let rows: Vec<&[u32]> = rows.chunks(motif.size()).collect();
        assert!(rows.iter().all(|row| is_owned(row) && oracle::is_map(window, motif, row)), "{context}");
        let distinct: BTreeSet<_> = rows.iter().map(|row| oracle::subgraph(motif, row)).collect();
        assert_eq!((rows.len(), distinct.len()), (ranks.len(), ranks.len()), "{context}");
        if let Some(&last) = rows.last() {
            let twice = vec![ranks[ranks.len() - 1].clone(); 2];
            let alone = Passes { threads: 1, repeats: Repeats::NONE, ..passes };
            assert_eq!(alone.sample(&twice, f64::INFINITY).unwrap(), [last, last].concat(), "{context}");
        }
    }
}

#[test]
fn random_motifs_agree_with_brute_force() {
    let mut checked = 0;
    for seed in 0..500u64 {
        let mut random = seeded(seed);
        let raw = random_host(&mut random, 12);
        let raw = if seed.is_multiple_of(2) { with_labels(&mut random, raw) } else { raw };
        let mut window = whole_window(Host::from_raw(raw, &Control::new()).unwrap().store());
        let motif = Motif { colours: 0, drawing: None, ..random_motif(&mut random, &window, 7, true) };
        window.owned_from = if seed % 3 == 0 { random.random_range(0..window.vertex_count()) } else { 0 };
        let engine = HalvesEngine::default();
        if engine.accepts(&motif).is_ok() {
            let plans = engine.plans(&motif);
            let chosen = random.random_range(0..plans.len());
            check(&mut random, &window, &motif, &plans[chosen..plans.len().min(chosen + 2)], &format!("seed {seed}"));
            checked += 1;
        }
    }
    assert!(checked > 200);
}

#[test]
fn symmetric_patterns_on_lattices_agree_with_brute_force() {
    let cases = [
        (HostKind::Torus, 15, "P4"),
        (HostKind::Grid, 14, "C6"),
        (HostKind::Tritorus, 12, "C4"),
        (HostKind::Tritorus, 3, "grid2x3"),
        (HostKind::Grid, 5, "C10"),
        (HostKind::Grid, 4, "P9"),
        (HostKind::Delaunay, 9, "0-1-2,0-3,0-4,1-5,1-6,2-7"),
        (HostKind::Grid, 4, "0-1-2-3,0-4-5-6,1-7,4-8,0-9"),
        (HostKind::Bipyramid, 7, "P6"),
    ];
    for (seed, (kind, size, spec)) in (0..).zip(cases) {
        let mut window = generated(kind, size);
        for (induced, owned_from) in [(false, 0), (true, 0), (false, window.vertex_count() * 2 / 3)] {
            window.owned_from = owned_from;
            let motif = Motif { induced, ..motif(spec) };
            check(
                &mut seeded(seed + u64::from(owned_from)),
                &window,
                &motif,
                HalvesEngine::default().plans(&motif),
                spec,
            );
        }
    }
}

#[test]
fn columns_of_many_blocks_give_the_paths_of_a_clique() {
    let window = Window { map: Map::unembedded(motif("K11").graph), ..Window::default() };
    let motif = motif("P9");
    let paths = (3..=11).product::<i64>() / 2;
    let control = Control::new();
    for (index, plan) in HalvesEngine::default().plans(&motif).iter().take(2).enumerate() {
        let resources = Resources { is_portable: index == 0, ..AMPLE };
        let passes = Passes { resources, ..passes(&window, &motif, plan, &control) };
        assert_eq!(passes.count(f64::INFINITY).unwrap(), paths.into());
        let sums = passes.tally(&Roles::new(&motif, false, false), f64::INFINITY).unwrap();
        assert!((0..11).all(|v| sums.word(v) == Some(paths * 9 / 11)));
        let sums = passes.tally(&Roles::new(&motif, true, false), f64::INFINITY).unwrap();
        assert_eq!((0..110).filter(|&dart| sums.word(dart) == Some(paths * 8 / 55)).count(), 55);
    }
}

#[test]
fn the_longest_pattern_is_counted() {
    let window = Window { map: Map::unembedded(motif("C70").graph), ..Window::default() };
    let engine = HalvesEngine::default();
    assert!(engine.accepts(&motif("P64")).is_err() && engine.accepts(&motif("2K2")).is_err());
    for induced in [false, true] {
        let motif = Motif { induced, ..motif("P63") };
        let engine = HalvesEngine::default();
        let count = passes(&window, &motif, &engine.plans(&motif)[0], &Control::new()).count(f64::INFINITY);
        assert_eq!(count.unwrap(), BigInt::from(70));
    }
}

#[test]
fn budgets_do_not_depend_on_threads_and_bracket_the_estimate() {
    let window = generated(HostKind::Delaunay, 300);
    let motif = motif("C8");
    let control = Control::new();
    let engine = HalvesEngine::default();
    let region = Region { host: labelled(&window, &motif), first_root: 0, end: 300 };
    let choice = choose(engine.plans(&motif), region, AMPLE, f64::INFINITY, &control).unwrap();
    let fits =
        |threads, nanos| match (Passes { threads, ..passes(&window, &motif, choice.plan, &control) }).count(nanos) {
            Ok(_) => true,
            Err(Stop::OverBudget) => false,
            Err(stop) => panic!("{stop:?}"),
        };
    let outcomes =
        [0.25, 0.7, 0.85, 1.0, 1.2, 1.5, 4.0].map(|share| [1, 3].map(|threads| fits(threads, share * choice.nanos)));
    assert!(outcomes.iter().all(|[alone, shared]| alone == shared));
    assert!(!outcomes[0][0] && outcomes[6][0]);
}

#[test]
fn little_memory_or_a_huge_hub_declines() {
    let motif = motif("P5");
    let control = Control::new();
    let engine = HalvesEngine::default();
    let plan = &engine.plans(&motif)[0];
    let spokes: Vec<[u32; 2]> = (1..20_000).map(|v| [0, v]).collect();
    let star = Window { map: Map::unembedded(Graph::from_edges(20_000, &spokes)), ..Window::default() };
    assert!(matches!(passes(&star, &motif, plan, &control).count(f64::INFINITY), Err(Stop::Declined)));
    let mesh = generated(HostKind::Delaunay, 50);
    let tight = Passes { resources: Resources { table_bytes: 100, ..AMPLE }, ..passes(&mesh, &motif, plan, &control) };
    assert!(matches!(tight.count(f64::INFINITY), Err(Stop::Declined)));
}

#[test]
fn queries_agree_with_search_across_windows() {
    let host = Generator::new(HostKind::Delaunay, 150).host(&Control::new()).unwrap();
    for (spec, threads) in [("P6", 1), ("C7", 3)] {
        let control = Control::new().threads(threads);
        let query = |engine| Query::new(Pattern::open(spec).unwrap()).engine(engine).stride(3);
        let answers = |engine| {
            let tally = |per| query(engine).tally(&host, per, true, &control).unwrap().to_words();
            (query(engine).count(&host, &control).unwrap(), tally(Per::Vertex), tally(Per::Edge))
        };
        assert_eq!(answers(Engine::Halves), answers(Engine::Search));
        let samples = query(Engine::Halves).sample(&host, 20, 1, &control).unwrap();
        assert_eq!(samples.map(Result::unwrap).count(), 20);
    }
}
