//! The heuristics that give the first copies, and the hand-over from them to the exhaustive methods.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Case, first_rows, generated, is_accepted, listing, query, seeds};
use crate::api::host::Host;
use crate::api::query::Query;
use crate::engine::Engine;
use crate::engine::testing::{oracle, random_host, random_motif, seeded, whole_window, with_labels};
use crate::graph::{Labels, RawGraph};
use crate::input::generate::{Generator, HostKind};
use crate::pattern::{Motif, Parts};
use crate::pipeline::plan::Plan;
use crate::pipeline::task::{Stages, Task};
use crate::support::{Control, Thresholds};
use crate::window::Palette;

/// A pattern that nearly fills its host. For every other seed it is cut from another host, and so may have no copy.
fn crowded_case(seed: u64) -> Case {
    let random = &mut seeded(seed);
    let [host, other] = [(); 2].map(|()| {
        let raw = random_host(random, 9);
        let raw = if seed.is_multiple_of(3) { with_labels(random, raw) } else { raw };
        Host::from_raw(raw, &Control::new()).unwrap()
    });
    let window = whole_window(host.store());
    let most = if window.vertex_count() > 10 { 4 } else { 6 };
    let source = if seed % 6 == 1 || seed % 6 == 2 { &other } else { &host };
    let motif = random_motif(random, &whole_window(source.store()), most, false);
    Case { seed, copies: oracle::copies(&window, &motif), host, window, motif, stride: None }
}

fn plan(case: &Case, engine: Engine, threads: usize, thresholds: Thresholds) -> Plan {
    let store = case.host.store();
    let task = Task::new(case.motif.clone(), Stages { engine, ..Stages::default() }, store).unwrap();
    let control = Control::new().threads(threads).with_thresholds(thresholds);
    Plan::of_tasks(store, Palette::new(store, true, true).unwrap(), vec![task], case.stride, &control).unwrap()
}

#[test]
fn a_listing_has_each_copy_once_wherever_its_opening_ends() {
    let mut outcomes = BTreeSet::new();
    for case in seeds(240).map(crowded_case).chain(seeds(24).map(Case::new)) {
        let random = &mut seeded(case.seed);
        let thresholds = Thresholds {
            opening_numbers: [1, 30, 300, usize::MAX][random.random_range(0..4)],
            opening_nanos: [50.0, 2000.0, 1e7][random.random_range(0..3)],
            small_pattern_vertices: [0, 0, 12][random.random_range(0..3)],
            region_per_vertex: [1, 64][random.random_range(0..2)],
            ..Thresholds::for_seed(case.seed)
        };
        // The last of these answers neither question, so the others must.
        let engine = [Engine::Auto, Engine::Auto, Engine::Search, Engine::Formulas][random.random_range(0..4)];
        let engine = if is_accepted(&case.motif, engine) { engine } else { Engine::Auto };
        let about = format!("seed {}, {engine}, {thresholds:?}: {:?}", case.seed, case.motif);
        let [alone, together] = [1, 3].map(|threads| plan(&case, engine, threads, thresholds));
        let rows = listing(&alone);
        case.assert_listing(&rows, &about);
        assert_eq!(rows, listing(&together), "{about}");
        let found = alone.find(0).unwrap();
        assert_eq!(found, together.find(0).unwrap(), "{about}");
        assert_eq!(case.subgraphs(&found.unwrap_or_default()).len(), case.copies.len().min(1), "{about}");
        outcomes.insert((Parts::of(&case.motif).unwrap().is_connected(), case.copies.is_empty()));
    }
    assert!(outcomes.contains(&(false, true)) && outcomes.contains(&(false, false)));
}

/// The first `wanted` rows are different copies.
fn assert_first_rows(host: &Host, query: &Query, wanted: usize) {
    let plan = query.plan(host, &Control::new()).unwrap();
    let motif: &Motif = &plan.tasks[0].motif;
    let window = whole_window(host.store());
    let rows = first_rows(&plan, wanted * motif.size());
    let found = plan.find(0).unwrap().unwrap();
    assert!(rows.chunks(motif.size()).chain([&found[..]]).all(|row| oracle::is_map(&window, motif, row)));
    let copies: BTreeSet<_> = rows.chunks(motif.size()).map(|row| oracle::subgraph(motif, row)).collect();
    assert!(copies.len() >= wanted && copies.len() * motif.size() == rows.len(), "{}", query.pattern().name());
}

#[test]
fn patterns_beyond_the_exhaustive_methods_have_first_rows() {
    let named =
        [("grid8x9", "36K2"), ("grid10x10", "20P5"), ("grid40x40", "2C40"), ("grid8x8", "C64"), ("W100", "star63")];
    for (host, pattern) in named {
        assert_first_rows(&Host::open(host).unwrap(), &query(pattern), 5);
    }
    assert_first_rows(&generated(HostKind::Fullerene, 100), &query("50K2"), 5);
    assert_first_rows(&generated(HostKind::Delaunay, 90), &query("29C3"), 5);
    assert_first_rows(&generated(HostKind::Delaunay, 400), &query("8C3+8P4").induced(true), 5);
}

/// The length of a listing, in which no copy may come twice.
fn distinct_copies(plan: &Plan) -> usize {
    let motif = &plan.tasks[0].motif;
    let rows = listing(plan);
    let copies: BTreeSet<_> = rows.chunks(motif.size()).map(|row| oracle::subgraph(motif, row)).collect();
    assert_eq!(copies.len() * motif.size(), rows.len());
    copies.len()
}

#[test]
fn covering_lists_every_perfect_matching() {
    let plan = query("30K2").plan(&generated(HostKind::Fullerene, 60), &Control::new()).unwrap();
    assert_eq!(distinct_copies(&plan), 12_500);
}

#[test]
fn a_star_that_takes_most_of_a_hub_is_listed_whole() {
    let plan = query("star38").engine(Engine::Search).plan(&Host::open("star40").unwrap(), &Control::new()).unwrap();
    assert_eq!(distinct_copies(&plan), 40 * 39 / 2);
}

#[test]
fn patterns_with_few_more_vertices_than_colours_match_the_oracle() {
    let mut with_copies = 0;
    for seed in seeds(24) {
        let random = &mut seeded(seed);
        let colours = random.random_range(6..=8);
        let mut raw = Generator::new(HostKind::Grid, 4).raw().unwrap();
        let mut of: Vec<u32> = (0..raw.vertices).map(|v| v % colours).collect();
        of.shuffle(random);
        raw.vertex_labels =
            Some(Labels { texts: (0..colours).map(|colour| colour.to_string()).collect(), of: of.into() });
        let host = Host::from_raw(raw, &Control::new()).unwrap();
        let window = whole_window(host.store());
        let path = query(&format!("P{}", colours + random.random_range(0..=colours / 4)));
        let motif = Motif { colours, ..path.pattern().bind(None, None).unwrap() };
        let case = Case { seed, copies: oracle::copies(&window, &motif), host, window, motif, stride: None };
        let plan = case.plan(Engine::Search, 1);
        case.assert_listing(&listing(&plan), &format!("seed {seed}"));
        assert_eq!(plan.totals().unwrap(), [case.copies.len().into()], "seed {seed}");
        with_copies += usize::from(!case.copies.is_empty());
    }
    assert!(with_copies > 0);
}

/// The counts come from heaps, since brute force tries every map. The 6 x 6 grid has 1,072 Hamiltonian cycles.
#[test]
fn long_cycles_are_listed_whole() {
    for (host, pattern, induced) in
        [("grid4x5", "2C8", false), ("grid3x8", "C8+K2", true), ("grid4x4", "C8+C4+K1", false)]
    {
        let host = Host::open(host).unwrap();
        let query = query(pattern).induced(induced);
        let count = query.clone().engine(Engine::Search).count(&host, &Control::new()).unwrap();
        for opening_numbers in [1, usize::MAX] {
            let thresholds = Thresholds { opening_numbers, small_pattern_vertices: 0, ..Thresholds::default() };
            let plan = query.plan(&host, &Control::new().with_thresholds(thresholds)).unwrap();
            assert_eq!(count, distinct_copies(&plan).into(), "{pattern}");
        }
    }
    let plan = query("C36").plan(&Host::open("grid6x6").unwrap(), &Control::new()).unwrap();
    assert_eq!(distinct_copies(&plan), 1072);
}

/// Each way to say which 20 of the 40 vertices are the labelled ones is a map onto the one copy.
#[test]
fn an_opening_does_not_walk_through_all_the_maps_of_one_copy() {
    let edges = (0..39).map(|v| [v, v + 1]).collect();
    let vertex_labels = Some(Labels { texts: vec!["A".into()], of: vec![0; 40].into() });
    let raw = RawGraph { vertices: 40, edges, vertex_labels, ..RawGraph::default() };
    let plan = query("20K1:A+20K1").plan(&Host::from_raw(raw, &Control::new()).unwrap(), &Control::new()).unwrap();
    assert_eq!(listing(&plan).len(), 40);
}
