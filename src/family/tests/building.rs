use std::time::Duration;

use super::*;
use crate::api::query::Query;
use crate::engine::testing::seeded;
use crate::family::budget::MemoryBudget;
use crate::family::cycles::Cycles;
use crate::family::diagram::build;
use crate::family::subdivision::Colourful;
use crate::graph::Graph;
use crate::support::ErrorKind;

fn random_pattern(random: &mut Random) -> Pattern {
    let specs =
        ["K2", "P3", "P5", "C3", "C4", "C5", "K4", "K5", "K2,3", "K3,3", "K1,4", "W4", "3K2", "2P3", "2C3", "C3+K2"];
    if random.random_bool(0.4) {
        return pattern(specs[random.random_range(0..specs.len())]);
    }
    let vertices = random.random_range(4..=7);
    let edges = random_edges(random, vertices, 2, 8);
    let used: Vec<u32> = BTreeSet::from_iter(edges.as_flattened().iter().copied()).into_iter().collect();
    let renumbered = edges.iter().map(|edge| edge.map(|v| used.binary_search(&v).unwrap() as u32));
    Pattern::from_edges(used.len() as u32, renumbered).unwrap()
}

fn random_host(random: &mut Random, most: usize) -> Edges {
    let vertices = random.random_range(4..=8);
    let dense = random_edges(random, vertices, 6, most);
    decorated(random, dense, most)
}

#[test]
fn classes_match_their_definitions() {
    for seed in 0..40 {
        let random = &mut seeded(seed);
        let seed_graph = pattern(["K5", "K3,3", "K4", "W4", "K2,3"][seed as usize % 5]).edges();
        let edges = if seed % 3 == 0 { random_edges(random, 6, 12, 13) } else { decorated(random, seed_graph, 13) };
        for class in GraphClass::ALL {
            let family = Family::of_class(&host(&edges), class, &Control::new()).unwrap();
            assert!(masks(&family) == oracle::members(&numbered_edges(&family), class), "{class} in {edges:?}");
        }
    }
}

#[test]
fn copies_and_subdivisions_match_brute_force() {
    let mut found = 0;
    for seed in 0..500 {
        let random = &mut seeded(seed);
        let edges = random_host(random, 17);
        let pattern = random_pattern(random);
        for subdivide in [false, true] {
            let make = if subdivide { Family::subdivisions_of } else { Family::copies_of };
            let family = make(&host(&edges), &pattern, &Control::new()).unwrap();
            let expected = oracle::occurrences(&numbered_edges(&family), &pattern.edges(), subdivide);
            assert!(masks(&family) == expected, "{pattern:?} in {edges:?}, subdivided: {subdivide}");
            found += usize::from(!expected.is_empty());
        }
    }
    assert!(found > 500);
}

#[test]
fn copies_match_count_on_larger_hosts() {
    let control = &Control::new();
    for seed in 0..40 {
        let random = &mut seeded(seed);
        let dense = random_edges(random, 10, 18, 24);
        let edges = decorated(random, dense, 40);
        let pattern = random_pattern(random);
        let family = Family::copies_of(&host(&edges), &pattern, control).unwrap();
        let expected = Query::new(pattern.clone()).count(&host(&edges), control).unwrap();
        assert_eq!(count(&family), expected, "{pattern:?} in {edges:?}");
    }
}

#[test]
fn forbidding_matches_brute_force() {
    for seed in 0..150 {
        let random = &mut seeded(seed);
        let edges = random_host(random, 13);
        let patterns: Vec<Pattern> = (0..random.random_range(0..=3)).map(|_| random_pattern(random)).collect();
        let family = Family::forbidding(&host(&edges), &patterns, &Control::new()).unwrap();
        let found = patterns.iter().flat_map(|p| oracle::occurrences(&numbered_edges(&family), &p.edges(), true));
        assert!(masks(&family) == oracle::non_supersets(edges.len(), &found.collect()), "{patterns:?} in {edges:?}");
    }
}

#[test]
fn folded_blocks_may_nest() {
    for seed in 0..24 {
        let random = &mut seeded(seed);
        let mut edges = decorated(random, pattern("W4").edges(), 14);
        // A second block hangs from any vertex, which may lie inside a bundle.
        let first = edges.as_flattened().iter().max().unwrap() + 1;
        let joint = edges[0][seed as usize % 2];
        let second = decorated(random, pattern("K4").edges(), 10);
        edges.extend(second.iter().map(|edge| edge.map(|v| if v == 0 { joint } else { first + v })));
        let family = Family::subdivisions_of(&host(&edges), &pattern("K4"), &Control::new()).unwrap();
        assert!(masks(&family) == oracle::occurrences(&numbered_edges(&family), &pattern("K4").edges(), true));
        let free = |edges: &[[u32; 2]]| {
            count(&Family::of_class(&host(edges), GraphClass::SeriesParallel, &Control::new()).unwrap())
        };
        assert_eq!(free(&edges), free(&edges[..edges.len() - second.len()]) * free(&second), "{edges:?}");
    }
}

#[test]
fn both_rules_for_cycles_agree_in_any_order() {
    let control = Control::new();
    let budget = MemoryBudget::new(&control);
    let triangle = Graph::from_edges(3, &pattern("C3").edges());
    for seed in 0..40 {
        let edges = random_edges(&mut seeded(seed), 6 + seed as u32 % 9, 10, 28);
        let plain = build(&Cycles::new(&edges).unwrap(), "", &budget, &control).unwrap();
        let coloured = build(&Colourful::new(&edges, &triangle, true).unwrap(), "", &budget, &control).unwrap();
        let [plain, coloured] = [plain, coloured].map(|automaton| automaton.resolve("", &budget, &control).unwrap());
        assert!(plain == coloured, "{edges:?}");
    }
}

#[test]
fn known_counts() {
    assert_eq!(count(&class("K7", GraphClass::Planar)), 1_823_707u32.into());
    assert_eq!(count(&class("K7", GraphClass::Outerplanar)), 597_510u32.into());
    assert_eq!(count(&class("king3x4", GraphClass::Planar)), 532_957_168u32.into());
    assert_eq!(count(&class("grid30x30", GraphClass::Planar)), BigUint::from(1u8) << 1740);
    let cycles = Family::subdivisions_of(&Host::open("grid8x8").unwrap(), &pattern("C3"), &Control::new()).unwrap();
    assert_eq!(count(&cycles), 603_841_648_931u64.into());
    let unhindered = Family::forbidding(&Host::open("king3x30").unwrap(), &[pattern("K20")], &Control::new()).unwrap();
    assert_eq!(count(&unhindered), BigUint::from(1u8) << 263);
    assert_eq!(count(&class("3K1", GraphClass::Cactus)), 1u8.into());
}

#[test]
fn long_hosts_need_no_deep_stack() {
    // Any two rungs of a ladder bound one cycle.
    let ladder = Host::open("grid2x3000").unwrap();
    let control = Control::new().threads(1);
    let work = move || {
        let cycles = Family::subdivisions_of(&ladder, &pattern("C3"), &control).unwrap();
        let forests = Family::forbidding(&ladder, &[pattern("C3")], &control).unwrap();
        (count(&cycles), forests.largest(&control).unwrap().unwrap().len())
    };
    let result = std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
    assert_eq!(result, ((3000u32 * 2999 / 2).into(), 5999));
}

#[test]
fn repeated_levels_agree_with_a_relabelled_strip() {
    let edges = pattern("king3x14").edges();
    let shuffled = decorated(&mut seeded(1), edges.clone(), 0);
    for class in GraphClass::ALL {
        let [a, b] = [&edges, &shuffled].map(|edges| Family::of_class(&host(edges), class, &Control::new()).unwrap());
        assert_eq!(count(&a), count(&b), "{class}");
    }
}

#[test]
fn threads_and_garbage_collection_change_nothing() {
    let host = Host::open("K7").unwrap();
    let expected = Family::of_class(&host, GraphClass::Planar, &Control::new().threads(1)).unwrap();
    for control in [Control::new().threads(2), Control::new().threads(5), Control::new().memory(2 << 20)] {
        assert!(Family::of_class(&host, GraphClass::Planar, &control).unwrap().diagram == expected.diagram);
    }
}

#[test]
fn limits_and_unfit_patterns_are_errors() {
    let host = Host::open("K9").unwrap();
    let failure = |control| Family::of_class(&host, GraphClass::Planar, &control).unwrap_err().kind();
    assert_eq!(failure(Control::new().memory(200_000)), ErrorKind::Limit);
    assert_eq!(failure(Control::new().timeout(Duration::ZERO)), ErrorKind::Timeout);
    for spec in ["C3+K1", "a:B-b:N"] {
        assert_eq!(Family::copies_of(&host, &pattern(spec), &Control::new()).unwrap_err().kind(), ErrorKind::Input);
    }
}
