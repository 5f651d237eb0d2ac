//! The engine against brute force, and each of its plans and methods against the others.

use std::collections::BTreeSet;

use rand::Rng;

use super::plan::MatchingPlan;
use super::roots::{CompiledPlan, RootSearcher};
use super::*;
use crate::api::host::Host;
use crate::engine::testing::{oracle, random_host, random_motif, random_pattern, seeded, whole_window, with_labels};
use crate::graph::Map;
use crate::input::generate::{Generator, HostKind};
use crate::pattern::Pattern;

fn motif(spec: &str) -> Motif {
    Pattern::open(spec).unwrap().bind(None, None).unwrap()
}

fn generated(kind: HostKind, size: u32) -> Window {
    whole_window(Generator::new(kind, size).host(&Control::new()).unwrap().store())
}

fn bare(graph: Graph) -> Window {
    Window { map: Map::unembedded(graph), ..Window::default() }
}

fn random_window(seed: u64, most: u32) -> Window {
    let mut random = seeded(seed);
    let raw = random_host(&mut random, most);
    let raw = if seed.is_multiple_of(2) { with_labels(&mut random, raw) } else { raw };
    whole_window(Host::from_raw(raw, &Control::new()).unwrap().store())
}

fn series(prepared: &PreparedWindow) -> Series {
    prepared.count(f64::INFINITY, false, &Control::new()).unwrap().unwrap()
}

fn count(window: &Window, motif: &Motif) -> BigUint {
    series(&Search::new(motif).unwrap().prepare(window)).count().unwrap()
}

fn rows(prepared: &PreparedWindow, most: usize) -> Vec<Vec<u32>> {
    let mut rows = Vec::new();
    let mut emit = |row: &[u32]| {
        rows.push(row.to_vec());
        rows.len() < most
    };
    prepared.list(f64::INFINITY, &Control::new(), &mut emit).unwrap();
    rows
}

/// How many different copies the rows are, having checked that each is one.
fn distinct_copies(window: &Window, motif: &Motif, rows: &[Vec<u32>]) -> usize {
    assert!(rows.iter().all(|row| oracle::is_map(window, motif, row)), "{motif:?} in {window:?}");
    rows.iter().map(|row| oracle::subgraph(motif, row)).collect::<BTreeSet<_>>().len()
}

#[test]
fn owned_copies_are_counted_and_listed_as_by_brute_force() {
    for seed in 0..700 {
        let mut window = random_window(seed, 12);
        let mut random = seeded(!seed);
        let motif = random_motif(&mut random, &window, 6, true);
        window.owned_from = if seed % 3 == 0 { random.random_range(0..window.vertex_count()) } else { 0 };
        let is_owned = |row: &Vec<u32>| row.iter().any(|&v| v >= window.owned_from);
        let expected = oracle::copies(&window, &motif).into_values().filter(is_owned).count();
        let search = Search::new(&motif).unwrap();
        let mut prepared = search.prepare(&window);
        if seed % 5 < 2 {
            prepared.ranked = RankedGraph::prefix(&window, window.vertex_count());
        }
        assert_eq!(series(&prepared).count().unwrap(), expected.into(), "seed {seed}: {motif:?} in {window:?}");
        let rows = rows(&prepared, usize::MAX);
        assert!(rows.iter().all(is_owned), "seed {seed}");
        assert_eq!((rows.len(), distinct_copies(&window, &motif, &rows)), (expected, expected), "seed {seed}");
        if let Some(small) = search.count_small(&window.map.graph, f64::INFINITY, &Control::new()).unwrap() {
            assert!(window.owned_from > 0 || small == expected.into(), "seed {seed}");
        }
    }
}

#[test]
fn series_of_an_overlap_and_its_window_merge_to_the_count() {
    for seed in 0..400 {
        let mut window = random_window(seed, 10);
        let mut random = seeded(!seed);
        let motif = random_motif(&mut random, &window, 5, false);
        let cut = random.random_range(0..window.vertex_count());
        let mut overlap = window.clone();
        overlap.retain_darts(|u, v| u.max(v) < cut);
        overlap.map.graph.offsets.truncate(cut as usize + 1);
        window.owned_from = cut;
        let search = Search::new(&motif).unwrap();
        let mut product = series(&search.prepare(&overlap));
        product.merge(&series(&search.prepare(&window)));
        assert_eq!(
            product.count().unwrap(),
            oracle::copies(&window, &motif).len().into(),
            "seed {seed}: {motif:?} in {window:?}"
        );
    }
}

/// The copies that a plan counts and, if there are few, lists.
fn follow(ranked: &RankedGraph, plan: &MatchingPlan, bitwise: bool) -> BigUint {
    let compiled = if bitwise {
        CompiledPlan::new(plan.clone())
    } else {
        CompiledPlan { plan: plan.clone(), program: None, kernel: None }
    };
    let plans = [&compiled];
    let control = Control::new();
    let mut searcher = RootSearcher::new(ranked, &plans);
    let budget = Budget::new(f64::INFINITY, &control);
    assert!(searcher.run_portably(ranked.graph.vertices(), &mut meter_for(&budget), None).is_ok());
    let counted = searcher.total();
    let mut listed = 0u32;
    if compiled.kernel.is_some() {
        let mut searcher = RootSearcher::new(ranked, &plans);
        assert!(searcher.run(ranked.graph.vertices(), &mut meter_for(&budget), None).is_ok());
        assert_eq!(searcher.total(), counted);
    }
    if counted < 20_000u32.into() {
        let mut emit = |_: &[u32], _: &mut SearchMeter| {
            listed += 1;
            Ok(())
        };
        assert!(searcher.run(ranked.graph.vertices(), &mut meter_for(&budget), Some(&mut emit)).is_ok());
        assert_eq!(counted, listed.into());
    }
    counted
}

/// Few plans are chosen on small hosts, so this follows them all, on hosts that overflow balls and have hubs.
#[test]
fn every_plan_gives_the_same_count() {
    let hosts = [
        (generated(HostKind::Delaunay, 170), 6),
        (generated(HostKind::Apollonian, 160), 5),
        (generated(HostKind::Bipyramid, 20), 6),
        (generated(HostKind::Klein, 9), 9),
    ];
    for seed in 0..72 {
        let (window, most) = &hosts[seed as usize % hosts.len()];
        let kernel = ["C3", "C4", "diamond", "K2,3", "0-1,0-2,0-3,0-4,1-2,1-3,1-4"].get(seed as usize / hosts.len());
        let random = || random_pattern(&mut seeded(seed), &window.map.graph, *most, 0.0).0;
        let graph = kernel.map_or_else(random, |spec| motif(spec).graph);
        let motif = Motif { induced: seed % 7 < 2, ..Motif::plain(graph) };
        if motif.size() < 2 {
            continue;
        }
        let ranked =
            if seed % 3 == 0 { RankedGraph::new(window) } else { RankedGraph::prefix(window, window.vertex_count()) };
        let expected = count(window, &motif);
        let symmetry = crate::pattern::symmetry::Symmetry::of(motif.labelled());
        let mut by_orbit = BigUint::ZERO;
        for root in motif.graph.vertices().filter(|&v| symmetry.vertex_orbits()[v as usize] == v) {
            let mut orders = choice::orders_from(&motif, root, symmetry.vertex_orbits());
            orders.push(order::by_ears(&motif, root, seed as u32));
            let mut with_greatest_root = BTreeSet::new();
            for (order, bitwise) in orders.iter().flat_map(|order| [(order, false), (order, true)]) {
                let plan = MatchingPlan::new(&motif, order);
                assert_eq!(follow(&ranked, &plan, bitwise), expected, "seed {seed}: {motif:?} by {:?}", order.vertices);
                with_greatest_root.insert(follow(&ranked, &plan.with_greatest_root(), bitwise));
            }
            if expected < 3000u32.into() {
                let restart =
                    MatchingPlan::for_restart(&motif, &order::by_ears(&motif, root, seed as u32), 1 + seed as u32);
                assert_eq!(follow(&ranked, &restart, false), expected, "seed {seed}: {motif:?} from {root}");
            }
            assert_eq!(with_greatest_root.len(), 1, "seed {seed}: {motif:?} from {root}");
            by_orbit += with_greatest_root.first().unwrap();
        }
        assert_eq!(by_orbit, expected, "seed {seed}: {motif:?}");
    }
}

#[test]
fn known_counts() {
    let torus = generated(HostKind::Torus, 20);
    let bipyramid = generated(HostKind::Bipyramid, 10_000);
    for (spec, each) in [("C4", 1u32), ("C8", 7), ("C12", 124), ("P6", 142), ("grid5x6", 2)] {
        assert_eq!(count(&torus, &motif(spec)), (400 * each).into(), "{spec}");
    }
    assert_eq!(count(&bipyramid, &motif("C4")), 50_015_000u32.into());
    assert_eq!(count(&bipyramid, &motif("K1,12")).to_string(), "4147874317604433629261098415662302915000");
    let dodecahedron = bare(motif("dodecahedron").graph);
    assert_eq!(count(&dodecahedron, &motif("C20")), 30u32.into());
    assert_eq!(count(&dodecahedron, &motif("10K1")), 184_756u32.into());
}

#[test]
fn wheels_agree_with_plain_search() {
    let hosts = [
        generated(HostKind::Apollonian, 150),
        generated(HostKind::Bipyramid, 9),
        bare(motif("K4,4").graph),
        bare(motif("K9").graph),
    ];
    for (window, spokes, induced) in hosts.iter().flat_map(|host| [(host, 8, false), (host, 9, false), (host, 9, true)])
    {
        let motif = Motif { induced, ..motif(&format!("W{spokes}")) };
        let expected =
            follow(&RankedGraph::new(window), &MatchingPlan::new(&motif, &order::by_ears(&motif, 1, 0)), true);
        assert_eq!(count(window, &motif), expected);
        let rows = rows(&Search::new(&motif).unwrap().prepare(window), usize::MAX);
        assert_eq!((rows.len(), expected), (distinct_copies(window, &motif, &rows), rows.len().into()));
    }
    let window = generated(HostKind::Apollonian, 3000);
    let motif = motif("W50");
    assert!(count(&window, &motif) > 1000u32.into());
    assert_eq!(distinct_copies(&window, &motif, &rows(&Search::new(&motif).unwrap().prepare(&window), 20)), 20);
}

#[test]
fn large_patterns_are_found() {
    let window = generated(HostKind::Delaunay, 1500);
    let cut_out = (0..12).map(|seed| Motif::plain(random_pattern(&mut seeded(seed), &window.map.graph, 200, 0.0).0));
    for motif in cut_out.filter(|motif| motif.graph.edge_count() > motif.size()).chain([motif("C60"), motif("P600")]) {
        assert_eq!(distinct_copies(&window, &motif, &rows(&Search::new(&motif).unwrap().prepare(&window), 1)), 1);
    }
}

/// Tight fits round a hub are where pruning by room, packing and jumping back could each lose a copy.
#[test]
fn restarts_lose_no_copy() {
    let mut tried = 0;
    for seed in 0..40 {
        let mut random = seeded(seed);
        let rim: Vec<_> = motif("grid4x5").graph.edges().filter(|_| random.random_bool(0.75)).collect();
        let spokes: Vec<_> = (0..20).filter(|&v| v % 7 != seed as u32 % 7 || v > 13).map(|v| [v, 20]).collect();
        let window = bare(Graph::from_edges(21, &[&rim[..], &spokes].concat()));
        let mut edges = [&rim[..], &spokes[seed as usize % 2..]].concat();
        edges.retain(|&[_, v]| v == 20 || random.random_bool(0.9));
        let motif = Motif::plain(Graph::from_edges(21, &edges));
        if motif.distances(20).contains(&crate::graph::NONE) {
            continue;
        }
        let ranked = RankedGraph::new(&window);
        let order = order::by_ears(&motif, 20, seed as u32);
        let plain = order::MatchingOrder { backjumping: false, ..order.clone() };
        let expected = follow(&ranked, &MatchingPlan::new(&motif, &plain), true);
        assert_eq!(follow(&ranked, &MatchingPlan::new(&motif, &order), false), expected, "seed {seed}");
        assert_eq!(
            follow(&ranked, &MatchingPlan::for_restart(&motif, &order, 1 + seed as u32), false),
            expected,
            "seed {seed}"
        );
        assert!(expected > BigUint::ZERO, "seed {seed}: the pattern is part of the host");
        tried += 1;
    }
    assert!(tried > 0);
}

#[test]
fn budgets_and_estimates_do_not_depend_on_threads() {
    let control = Control::new();
    for (kind, spec) in [(HostKind::Delaunay, "C7"), (HostKind::Apollonian, "house"), (HostKind::Delaunay, "3K2")] {
        let window = generated(kind, 2000);
        let search = Search::new(&motif(spec)).unwrap();
        let prepared = search.prepare(&window);
        let nanos = prepared.estimate().count_nanos;
        for threads in [1, 3] {
            let within =
                |nanos| control.clone().threads(threads).in_pool(|| prepared.count(nanos, true, &control)).unwrap();
            assert_eq!((within(nanos / 3.0), within(nanos * 3.0)), (None, Some(series(&prepared))), "{spec}");
        }
    }
}

#[test]
fn equal_neighbourhoods_change_no_count() {
    for seed in 0..240 {
        let mut random = seeded(!seed);
        let lattice = [HostKind::Torus, HostKind::Tritorus, HostKind::Grid][seed as usize / 8 % 3];
        let mut window = if seed % 8 == 0 { generated(lattice, 16) } else { random_window(seed / 2, 14) };
        let motif = random_motif(&mut random, &window, 5, true);
        if motif.size() < 2 || motif.has_wildcards() || motif.colours > 0 || motif.drawing.is_some() {
            continue;
        }
        window.owned_from = if seed % 3 == 0 { random.random_range(0..window.vertex_count()) } else { 0 };
        let is_owned = |row: &Vec<u32>| row.iter().any(|&v| v >= window.owned_from);
        let expected = oracle::copies(&window, &motif).into_values().filter(is_owned).count();
        let search = Search::new(&motif).unwrap();
        let mut prepared = search.prepare(&window);
        prepared.methods[0].repeats.stride = (seed % 5 > 0).then_some(1 + seed as u32 % 7 / 4);
        prepared.methods[0].repeats.uses_keys = seed % 5 != 1;
        assert_eq!(series(&prepared).count().unwrap(), expected.into(), "seed {seed}: {motif:?} in {window:?}");
    }
}
