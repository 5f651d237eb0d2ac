use num_bigint::{BigInt, BigUint};
use rand::Rng;

use super::*;
use crate::api::host::Host;
use crate::api::query::{Census, Query};
use crate::engine::testing::{random_host, seeded, whole_window};
use crate::input::generate::{Generator, HostKind};
use crate::support::{ErrorKind, Thresholds};

/// Looks at every vertex set. Sets of overlap vertices alone do not count.
fn brute_force(scope: Scope, window: &Window) -> Vec<BigInt> {
    let graph = &window.map.graph;
    let mut cells = vec![0u64; scope.cells(graph.vertex_count())];
    let mut pending: Vec<(Vec<u32>, Vec<[u32; 2]>)> = vec![(Vec::new(), Vec::new())];
    while let Some((set, edges)) = pending.pop() {
        let counts = set.len() >= 2 && set[set.len() - 1] >= window.owned_from;
        if let Some(kind) = counts.then(|| Catalog::of(set.len()).find(&edges)).flatten() {
            if scope.orbits {
                let orbits = Catalog::of(set.len()).orbits_for(&edges);
                set.iter()
                    .zip(orbits)
                    .for_each(|(&v, orbit)| cells[v as usize * scope.columns() + orbit as usize] += 1);
            } else if set.len() == scope.size {
                cells[kind] += 1;
            }
        }
        for v in (set.last().map_or(0, |last| last + 1)..graph.vertex_count()).filter(|_| set.len() < scope.size) {
            let joined = (0..).zip(&set).filter(|(_, u)| graph.neighbours(v).contains(u));
            let edges = edges.iter().copied().chain(joined.map(|(at, _)| [at, set.len() as u32]));
            pending.push(([&set[..], &[v]].concat(), edges.collect()));
        }
    }
    cells.into_iter().map(BigInt::from).collect()
}

fn cells(sums: Result<Sums>) -> Vec<BigInt> {
    let sums = sums.unwrap();
    (0..sums.len()).map(|cell| sums.get(cell)).collect()
}

#[test]
fn every_method_agrees_with_brute_force_on_a_window() {
    let control = &Control::new();
    let scope_of = |seed: u64| Scope { size: 3 + seed as usize % 4, orbits: seed % 8 >= 4 };
    let all_formulas: Vec<_> = (0..8).map(|seed| CensusFormulas::new(scope_of(seed), 16)).collect();
    for seed in 0..64 {
        let random = &mut seeded(seed);
        let scope = scope_of(seed);
        let host = Host::from_raw(random_host(random, 16), control).unwrap();
        let mut window = whole_window(host.store());
        window.owned_from = random.random_range(0..window.vertex_count());
        let expected = brute_force(scope, &window);
        let formulas = &all_formulas[seed as usize % 8];
        let job = |engine, memory| Job { scope, engine, formulas, memory, threads: 1, control };
        for engine in [Engine::Search, Engine::Dp, Engine::Auto] {
            assert_eq!(cells(job(engine, u64::MAX).count(&window)), expected, "seed {seed}, {engine}");
        }
        let by_formulas = formulas.count(&window, f64::INFINITY, u64::MAX, control).transpose().unwrap();
        assert_eq!(cells(by_formulas), expected, "seed {seed}, formulas");
        let split = job(Engine::Auto, u64::MAX).apart_from_hubs(&window, random.random_range(3..8), f64::INFINITY);
        assert_eq!(cells(split), expected, "seed {seed}, apart from hubs");
        // With no memory for its tables, the tree leaves the window to the engines.
        if scope.size < 6 || seed < 8 {
            assert_eq!(cells(job(Engine::Dp, 0).count(&window)), expected, "seed {seed}, by patterns");
        }
    }
}

#[test]
fn jobs_add_up_to_the_counts_and_tallies_of_each_pattern() {
    for (seed, size) in (0..18).zip([3, 4, 5].into_iter().cycle()) {
        let control = &Control::new().threads(1 + seed as usize % 3).with_thresholds(Thresholds::for_seed(seed));
        let mut raw = random_host(&mut seeded(seed), 60);
        // A long tail makes several jobs.
        raw.edges.held().extend((raw.vertices - 1..raw.vertices + 150).map(|v| [v, v + 1]));
        raw.edges.held().extend((raw.vertices..raw.vertices + 140).step_by(5).map(|v| [v, v + 2 + v % 3]));
        raw.vertices += 151;
        let host = Host::from_raw(raw, control).unwrap();
        let census = Census::new(size)
            .unwrap()
            .induced(seed % 2 == 0)
            .engine([Engine::Search, Engine::Dp, Engine::Formulas][seed as usize / 6]);
        let counts = census.count(&host, control).unwrap();
        let degrees = census.graphlet_degrees(&host, control).unwrap();
        for (graphlet, count) in census.graphlets().iter().zip(counts) {
            let query = Query::new(graphlet.pattern());
            assert_eq!(query.clone().induced(seed % 2 == 0).count(&host, control).unwrap(), count, "seed {seed}");
            let tally = query.induced(true).tally(&host, crate::api::query::Per::Vertex, true, control).unwrap();
            for (column, name) in tally.columns().iter().enumerate() {
                let orbit = graphlet.orbits()[name["orbit_".len()..].parse::<usize>().unwrap()];
                assert!(
                    (0..tally.rows()).all(|row| tally.count(row, column) == degrees.count(row, orbit)),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn the_catalog_has_the_known_sizes_names_and_numbering() {
    let sizes = [2, 3, 4, 5, 6].map(|size| (Catalog::of(size).kinds.len(), Catalog::of(size).orbits.end));
    assert_eq!(sizes, [(1, 1), (2, 4), (6, 15), (21, 73), (112, 480)]);
    let graphlets = Census::new(4).unwrap().graphlets();
    let names: Vec<_> = graphlets.iter().map(|graphlet| (graphlet.graph6(), graphlet.name().unwrap())).collect();
    assert_eq!(names, [("CL", "P4"), ("CF", "claw"), ("C]", "C4"), ("CN", "paw"), ("C^", "diamond"), ("C~", "K4")]);
    // The roof, the eaves and the floor.
    let house = Census::new(5).unwrap().graphlet_degrees(&Host::open("house").unwrap(), &Control::new()).unwrap();
    let orbit = |row| (15..73).find(|&orbit| house.count(row, orbit) == 1u32.into());
    assert_eq!([4, 2, 0].map(orbit), [52, 53, 51].map(Some));
    assert!([2, 7].into_iter().all(|size| Census::new(size).is_err()));
}

#[test]
fn counts_outgrow_a_word() {
    let leaves = 20_000u32;
    let control = &Control::new();
    let star = Host::from_edges(leaves + 1, (1..=leaves).map(|leaf| [0, leaf])).unwrap();
    let stars = (0..5).map(|taken| BigUint::from(leaves - taken)).product::<BigUint>() / 120u32;
    let census = Census::new(6).unwrap();
    assert!(stars.bits() > 64);
    assert_eq!(census.count(&star, control).unwrap().into_iter().sum::<BigUint>(), stars);
    let degrees = census.graphlet_degrees(&star, control).unwrap();
    assert_eq!((73..480).map(|orbit| degrees.count(0, orbit)).sum::<BigUint>(), stars);
}

#[test]
fn limits_are_errors() {
    let host = Generator::new(HostKind::Delaunay, 2000).host(&Control::new()).unwrap();
    let fails = |control: Control| Census::new(5).unwrap().graphlet_degrees(&host, &control).unwrap_err().kind();
    assert_eq!(fails(Control::new().memory(1 << 20)), ErrorKind::Limit);
    assert_eq!(fails(Control::new().timeout(std::time::Duration::ZERO)), ErrorKind::Timeout);
}
