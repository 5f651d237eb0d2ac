//! Formulas against the oracle. The pipeline's tests cover them across windows.

use num_bigint::{BigInt, BigUint};
use rand::Rng;

use super::attempts::Attempts;
use super::compile::Effort;
use super::cost::Width;
use super::order::Order;
use super::route::Route;
use super::*;
use crate::engine::TallyTable;
use crate::engine::contract::{Allowance, Limits, Stop};
use crate::engine::testing::{oracle, random_host, random_motif, seeded, whole_window, with_labels};
use crate::graph::{Graph, Map};
use crate::pattern::{Motif, Parts, Roles};
use crate::store::Store;
use crate::support::{Control, Thresholds};
use crate::window::Window;

const NO_LIMITS: Limits = Limits { nanos: f64::INFINITY, memory: Allowance { bytes: u64::MAX, decides_order: false } };

/// A window with some overlap, and a motif that formulas accept.
fn case(seed: u64, connected: bool) -> (Window, Motif, Control) {
    let random = &mut seeded(seed);
    let raw = random_host(random, if connected { 24 } else { 13 });
    let raw = if seed.is_multiple_of(3) { with_labels(random, raw) } else { raw };
    let mut window = whole_window(&Store::build(raw, &Control::new()).unwrap());
    window.owned_from = random.random_range(0..window.vertex_count());
    let is_accepted = |motif: &Motif| !motif.has_wildcards() && (!motif.induced || motif.size() <= 5);
    let most = if connected && seed.is_multiple_of(4) { 7 } else { 6 };
    let motif = std::iter::repeat_with(|| random_motif(random, &window, most, connected)).find(is_accepted).unwrap();
    let control = Control::new().with_thresholds(Thresholds::for_seed(seed));
    (window, Motif { colours: 0, drawing: None, ..motif }, control)
}

fn count(window: &Window, motif: &Motif, limits: Limits, control: &Control) -> Result<[Vec<BigInt>; 2], Stop> {
    let parts = Parts::of(motif).unwrap();
    let components = parts.kinds.iter().map(|kind| (&kind.motif, kind.places.len() as u32)).collect();
    let counts = Counts::compile(&[components], motif.induced, Effort::new(u64::MAX, control)).ok().unwrap();
    let route = counts.route(window, f64::INFINITY, control)?;
    let counted = counts.count(window, &route, limits, control)?;
    for order in [Order::AsItIs, Order::ByDegree, Order::by_elimination(&window.map.graph, control)?] {
        let other = Route { order, width: Width::Wide, has_short_rows: false, cost: route.cost };
        assert_eq!(counts.count(window, &other, NO_LIMITS, control)?, counted, "{motif:?} in {window:?}");
    }
    Ok(counted)
}

fn assert_counts(window: &Window, motif: &Motif, control: &Control) {
    let copies = oracle::copies(window, motif);
    let in_overlap = copies.values().filter(|map| map.iter().all(|&v| v < window.owned_from)).count();
    let counted = count(window, motif, NO_LIMITS, control).unwrap();
    assert_eq!(counted, [copies.len(), in_overlap].map(|count| vec![BigInt::from(count)]), "{motif:?} in {window:?}");
}

fn assert_tallies(window: &Window, motif: &Motif, roles: &Roles, control: &Control) {
    let graph = &window.map.graph;
    let mut expected = TallyTable::new(roles, graph.vertex_count(), roles.per_edge.then_some(graph));
    let copies = oracle::copies(window, motif);
    copies.values().filter(|map| map.iter().any(|&v| v >= window.owned_from)).for_each(|map| expected.add(map));
    let tally = Tally { motif, roles: roles.clone(), columns: (0..roles.columns()).collect() };
    let tallies = Tallies::compile(&[tally], Effort::new(u64::MAX, control)).ok().unwrap();
    let route = tallies.route(window, f64::INFINITY, control).unwrap();
    let sums = tallies.tally((window, &route), None, NO_LIMITS, control).unwrap();
    assert_eq!(sums.len(), expected.sums.len());
    assert!((0..sums.len()).all(|cell| sums.get(cell) == expected.sums.get(cell)), "{motif:?} in {window:?}");
}

fn window_of(vertices: u32, edges: &[[u32; 2]]) -> Window {
    Window { map: Map::oriented(Graph::from_edges(vertices, edges)), ..Window::default() }
}

#[test]
fn counts_match_the_oracle() {
    for seed in 0..240 {
        let (window, motif, control) = case(seed, seed % 5 > 0);
        assert_counts(&window, &motif, &control);
    }
}

#[test]
fn tallies_match_the_oracle() {
    for seed in 0..120 {
        let (window, motif, control) = case(1000 + seed, true);
        assert_tallies(&window, &motif, &Roles::new(&motif, seed % 2 == 0, seed % 5 < 3), &control);
    }
}

/// Patterns cut from a mesh are mostly chordal, and its rows are short. Random graphs have every atom, and long rows.
#[test]
fn atoms_in_dense_hosts_match_the_oracle() {
    for seed in 0..60 {
        let random = &mut seeded(seed);
        let mut random_edges = |vertices: u32, density: f64| -> Vec<[u32; 2]> {
            let pairs = (0..vertices).flat_map(|v| (0..v).map(move |u| [u, v]));
            pairs.filter(|_| random.random_bool(density)).collect()
        };
        let size = 4 + seed as u32 % 3;
        let (vertices, density) = [(40, 0.3), (16, 0.5), (12, 0.55)][seed as usize % 3];
        let window = Window { owned_from: 5, ..window_of(vertices, &random_edges(vertices, density)) };
        let mut edges = random_edges(size, 0.3);
        edges.extend((0..size).map(|v| [v, (v + 1) % size]));
        let motif = Motif::plain(Graph::from_edges(size, &edges));
        let control = Control::new().with_thresholds(Thresholds::for_seed(seed));
        assert_counts(&window, &motif, &control);
        assert_tallies(&window, &motif, &Roles::new(&motif, seed % 2 == 0, true), &control);
    }
}

#[test]
fn counts_pass_a_word_and_are_declined_past_two() {
    let star = |leaves: u32| window_of(leaves + 1, &(1..=leaves).map(|leaf| [0, leaf]).collect::<Vec<_>>());
    let count = |leaves: u32| count(&star(3000), &Motif::plain(star(leaves).map.graph), NO_LIMITS, &Control::new());
    let expected = (0..9u32).fold(BigUint::from(1u32), |count, taken| count * (3000 - taken) / (taken + 1));
    assert!(expected.bits() > 80);
    assert_eq!(count(9).unwrap()[0], [expected.into()]);
    assert!(matches!(count(11), Err(Stop::Declined)));
}

#[test]
fn whether_formulas_are_given_depends_on_the_limit_alone() {
    let motif = Motif::plain(Graph::from_edges(6, &[[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]));
    let control = Control::new();
    let compile = |effort| Counts::compile(&[vec![(&motif, 1)]], false, effort);
    let shared = Attempts::default();
    let limits: Vec<f64> = (0..40).map(|step| 1e4 * 1.2f64.powi(step)).collect();
    let mut outcomes = [0; 2];
    for &limit in limits.iter().chain(limits.iter().rev()) {
        let is_given = Attempts::default().within(limit, &control, compile).is_ok();
        let outcome = shared.within(limit, &control, compile);
        assert!(if is_given { outcome.is_ok() } else { matches!(outcome, Err(Stop::OverBudget)) }, "{limit}");
        outcomes[usize::from(is_given)] += 1;
    }
    assert!(outcomes.iter().all(|&times| times > 0));
}

#[test]
fn limits_stop_a_count() {
    let cycle: Vec<_> = (0..6).map(|v| [v, (v + 1) % 6]).collect();
    let motif = Motif::plain(Graph::from_edges(6, &cycle));
    assert!(Counts::compile(&[vec![(&motif, 1)]], false, Effort::new(10_000, &Control::new())).is_err());
    let count = |limits: Limits| count(&window_of(6, &cycle), &motif, limits, &Control::new());
    assert!(matches!(count(Limits { nanos: 50.0, ..NO_LIMITS }), Err(Stop::OverBudget)));
    let memory = Allowance { bytes: 200, decides_order: false };
    assert!(matches!(count(Limits { memory, ..NO_LIMITS }), Err(Stop::OutOfMemory)));
    assert_eq!(count(NO_LIMITS).unwrap()[0], [1.into()]);
}
