//! The whole pipeline against the oracle, for each engine, at several strides and thread counts.

mod first_copies;
mod frontier;
mod order;
mod planning;
mod routes;
mod turns;

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, BigUint};
use rand::Rng;

use super::task::{Stages, Task};
use super::*;
use crate::api::host::Host;
use crate::api::query::Query;
use crate::engine::Engine;
use crate::engine::testing::oracle::{self, Subgraph};
use crate::engine::testing::{random_host, random_motif, seeded, whole_window, with_labels};
use crate::graph::{Graph, RawGraph};
use crate::input::generate::{Generator, HostKind};
use crate::pattern::{Motif, Pattern};
use crate::support::{Control, ErrorKind, Thresholds};
use crate::window::{Palette, Window};

const ENGINES: [Engine; 3] = [Engine::Dp, Engine::Search, Engine::Auto];

struct Case {
    seed: u64,
    host: Host,
    window: Window,
    motif: Motif,
    stride: Option<usize>,
    copies: BTreeMap<Subgraph, Vec<u32>>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let random = &mut seeded(seed);
        let connected = seed.is_multiple_of(2);
        let raw = random_host(random, if connected { 50 } else { 20 });
        let raw = if seed.is_multiple_of(3) { with_labels(random, raw) } else { raw };
        let host = Host::from_raw(raw, &Control::new()).unwrap();
        let window = whole_window(host.store());
        let most = if host.store().max_degree() > 10 || !connected { 4 } else { 6 };
        let motif = random_motif(random, &window, most, connected);
        let stride = [None, Some(1), Some(1), Some(2), Some(3)][random.random_range(0..5)];
        Self { seed, copies: oracle::copies(&window, &motif), host, window, motif, stride }
    }

    fn plan(&self, engine: Engine, threads: usize) -> Plan {
        self.plan_with(Stages { engine, ..Stages::default() }, threads)
    }

    fn plan_with(&self, stages: Stages, threads: usize) -> Plan {
        let store = self.host.store();
        let palette = Palette::new(store, true, true).unwrap();
        let task = Task::new(self.motif.clone(), stages, store).unwrap();
        let control = Control::new().threads(threads).with_thresholds(Thresholds::for_seed(self.seed));
        Plan::of_tasks(store, palette, vec![task], self.stride, &control).unwrap()
    }

    fn assert_listing(&self, rows: &[u32], about: &str) {
        let mut listed = self.subgraphs(rows);
        listed.sort();
        assert!(listed.iter().eq(self.copies.keys()), "{about}");
    }

    fn assert_tally(&self, Tallied { roles, sums, edges }: Tallied, about: &str) {
        let mut expected = vec![0u64; sums.len()];
        for map in self.copies.values() {
            for &item in &roles.items {
                let [u, v] = item.map(|p| map[p as usize]);
                let dart = |graph: &Graph| graph.darts(u.min(v)).find(|&dart| graph.heads[dart] == u.max(v));
                let row = edges.as_ref().and_then(dart).unwrap_or(u as usize);
                expected[row * roles.columns() + roles.column(item)] += 1;
            }
        }
        assert!(expected.iter().enumerate().all(|(at, &count)| sums.get(at) == BigInt::from(count)), "{about}");
    }

    /// The rows of a sample that has each copy about twenty times.
    fn uniform_sample(&self, plan: &Plan, about: &str) -> Vec<u32> {
        const PER_COPY: usize = 20;
        let rows = plan.sample(0, PER_COPY * self.copies.len().max(1), self.seed).unwrap();
        let mut seen: BTreeMap<&Subgraph, f64> = self.copies.keys().map(|copy| (copy, 0.0)).collect();
        self.subgraphs(&rows).iter().for_each(|copy| *seen.get_mut(copy).unwrap() += 1.0);
        assert_eq!(seen.values().sum::<f64>() as usize, PER_COPY * self.copies.len(), "{about}");
        let chi_square: f64 = seen.values().map(|times| (times - PER_COPY as f64).powi(2) / PER_COPY as f64).sum();
        // Five standard deviations, and a margin for few degrees of freedom.
        let freedom = self.copies.len() as f64;
        assert!(chi_square < freedom + 5.0 * (2.0 * freedom).sqrt() + 12.0, "{about}");
        rows
    }

    fn subgraphs(&self, rows: &[u32]) -> Vec<Subgraph> {
        let rows = rows.chunks(self.motif.size());
        assert!(rows.clone().all(|row| oracle::is_map(&self.window, &self.motif, row)), "seed {}", self.seed);
        rows.map(|row| oracle::subgraph(&self.motif, row)).collect()
    }
}

/// Up to `most` numbers, or a batch more.
fn first_rows(plan: &Plan, most: usize) -> Vec<u32> {
    let mut all = Vec::new();
    let mut keep = |event: Listed| {
        if let Listed::Rows(rows) = event {
            all.extend_from_slice(rows);
        }
        Ok(all.len() < most)
    };
    let is_whole = plan.list(0, 0..plan.jobs().len(), &mut keep).unwrap();
    assert_eq!(is_whole, all.len() < most);
    all
}

fn listing(plan: &Plan) -> Vec<u32> {
    first_rows(plan, usize::MAX)
}

fn is_accepted(motif: &Motif, engine: Engine) -> bool {
    crate::engine::all().iter().any(|own| own.name() == engine && own.accepts(motif).is_ok())
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SURFSPLIT_SOAK").map_or(1, |times| times.parse().unwrap())
}

#[test]
fn counts_and_listings_match_the_oracle() {
    for case in seeds(150).map(Case::new) {
        for engine in ENGINES {
            let about = format!("seed {}, {engine}: {:?}", case.seed, case.motif);
            let [alone, together] = [1, 3].map(|threads| case.plan(engine, threads));
            assert_eq!(alone.totals().unwrap(), [case.copies.len().into()], "{about}");
            assert_eq!(together.totals().unwrap(), [case.copies.len().into()], "{about}");
            let rows = listing(&alone);
            if rows.len() < 2000 {
                assert_eq!(rows, listing(&together), "{about}");
            }
            case.assert_listing(&rows, &about);
            let found = together.find(0).unwrap().unwrap_or_default();
            assert_eq!(case.subgraphs(&found).len(), case.copies.len().min(1), "{about}");
        }
    }
}

#[test]
fn tallies_match_the_oracle() {
    for case in seeds(90).map(Case::new) {
        for (engine, (per_edge, orbits)) in
            ENGINES.into_iter().cycle().zip([0, 1, 2, 3, 3, 2, 1, 0].map(|mode| (mode > 1, mode % 2 == 1)))
        {
            let tallied = case.plan(engine, 1 + case.seed as usize % 3).tally(0, per_edge, orbits).unwrap();
            case.assert_tally(tallied, &format!("seed {}, {engine}, per edge {per_edge}, orbits {orbits}", case.seed));
        }
    }
}

#[test]
fn samples_are_uniform_and_reproducible() {
    let mut disconnected = BTreeSet::new();
    for case in seeds(90).map(Case::new).filter(|case| case.copies.len() <= 250) {
        for engine in ENGINES {
            let about = format!("seed {}, {engine}", case.seed);
            let [alone, together] = [1, 3].map(|threads| case.uniform_sample(&case.plan(engine, threads), &about));
            assert_eq!(alone, together, "{about}");
        }
        disconnected.insert(case.seed % 2);
    }
    assert_eq!(disconnected.len(), 2);
}

fn generated(kind: HostKind, size: u32) -> Host {
    Generator::new(kind, size).host(&Control::new()).unwrap()
}

fn query(spec: &str) -> Query {
    Query::new(Pattern::open(spec).unwrap())
}

/// The cells outgrow a word, in a host of several windows.
#[test]
fn formulas_and_the_dp_agree_on_large_tallies_of_a_disconnected_pattern() {
    let host = generated(HostKind::Grid, 30);
    for (spec, per_edge) in [("2K2+8K1", false), ("P3+K2+7K1", true)] {
        let [formulas, dp] = [Engine::Formulas, Engine::Dp].map(|engine| {
            let plan = query(spec).engine(engine).stride(25).plan(&host, &Control::new()).unwrap();
            let sums = plan.tally(0, per_edge, true).unwrap().sums;
            (0..sums.len()).map(|cell| sums.get(cell)).collect::<Vec<_>>()
        });
        assert!(formulas == dp && dp.iter().any(|cell| cell.bits() > 64), "{spec}");
    }
}

#[test]
fn counts_outgrow_machine_words() {
    let stars = (0..14u32).fold(BigUint::from(2u32), |count, taken| count * (2000 - taken) / (taken + 1));
    assert!(stars.bits() > 110);
    for engine in ENGINES {
        let count = query("K1,14").engine(engine).count(&generated(HostKind::Bipyramid, 2000), &Control::new());
        assert_eq!(count.unwrap(), stars);
    }
}

#[test]
fn a_mesh_with_a_few_hubs_is_shared_between_search_and_the_dp() {
    let host = generated(HostKind::Hubs, 30_000);
    let mut plan = query("C7").plan(&host, &Control::new()).unwrap();
    plan.tasks[0].engines.retain(|engine| [Engine::Search, Engine::Dp].contains(&engine.name()));
    let windows = plan.explain(0).unwrap().windows;
    let engines: BTreeSet<String> = windows.iter().map(|window| window.engine.to_string()).collect();
    assert_eq!(engines.len(), 2, "{windows:?}");
    assert_eq!(plan.totals().unwrap(), [query("C7").engine(Engine::Formulas).count(&host, &Control::new()).unwrap()]);
}

#[test]
fn the_first_copies_of_a_disconnected_pattern_come_at_once() {
    for (spec, kind, size) in [("2K1,5", HostKind::Apollonian, 300), ("3K2", HostKind::Grid, 20)] {
        let plan = query(spec).plan(&generated(kind, size), &Control::new()).unwrap();
        let size = plan.tasks[0].motif.size();
        assert!(first_rows(&plan, 10 * size).chunks(size).collect::<BTreeSet<_>>().len() >= 10);
    }
}

#[test]
fn a_bipartite_host_has_no_long_odd_cycle() {
    let plan = query("C41").plan(&generated(HostKind::Torus, 30), &Control::new()).unwrap();
    assert_eq!((plan.find(0).unwrap(), plan.totals().unwrap()), (None, vec![BigUint::ZERO]));
}

#[test]
fn a_memory_budget_shrinks_windows_or_is_refused() {
    let torus = generated(HostKind::Torus, 60);
    let within = |bytes: u64| Control::new().memory(bytes);
    assert!(query("C8").plan(&torus, &within(400_000)).unwrap().jobs().len() > 1);
    assert_eq!(query("C8").count(&torus, &within(400_000)).unwrap(), (7 * 3600u32).into());
    assert_eq!(query("C8").count(&torus, &within(10_000)).unwrap_err().kind(), ErrorKind::Limit);
    let hubs = generated(HostKind::Apollonian, 5000);
    assert_eq!(query("C12").count(&hubs, &within(1 << 20)).unwrap_err().kind(), ErrorKind::Limit);
}

/// The spider with legs of 1, 1, 2 and 2 edges has its short legs side by side, or opposite.
#[test]
fn the_counts_of_all_drawings_add_up() {
    let host = generated(HostKind::Apollonian, 60);
    let spider = |rotation: [u32; 4]| {
        let heads = [&rotation[..], &[0, 0, 0, 5, 0, 6, 3, 4]].concat();
        let rotation = Some(Graph { offsets: vec![0, 4, 5, 6, 8, 10, 11, 12], heads });
        Query::new(
            Pattern::from_raw("spider".into(), &RawGraph { vertices: 7, rotation, ..RawGraph::default() }).unwrap(),
        )
    };
    let plain = spider([1, 2, 3, 4]).count(&host, &Control::new()).unwrap();
    let drawn = [[1, 2, 3, 4], [1, 3, 2, 4]].map(|rotation| spider(rotation).embedded(true).engine(Engine::Dp));
    let counts = Query::count_all(&drawn, &host, &Control::new()).unwrap();
    assert!(counts[0] > counts[1] && counts[1] > BigUint::ZERO);
    assert_eq!(&counts[0] + &counts[1], plain);
}

/// Every copy of a star is drawn like it, but only the maps that keep the cyclic order of its leaves are.
#[test]
fn rows_of_a_drawn_star_keep_the_order_of_its_leaves() {
    let star = |leaves: [u32; 5]| {
        let rotation = Some(Graph { offsets: vec![0, 5, 6, 7, 8, 9, 10], heads: [leaves, [0; 5]].concat() });
        RawGraph { vertices: 6, rotation, ..RawGraph::default() }
    };
    let host = generated(HostKind::Apollonian, 12);
    let window = whole_window(host.store());
    let control = Control::new();
    for (leaves, engine) in [[1, 2, 3, 4, 5], [5, 2, 1, 4, 3]].into_iter().flat_map(|l| ENGINES.map(|e| (l, e))) {
        let query = Query::new(Pattern::from_raw("star".into(), &star(leaves)).unwrap()).embedded(true).engine(engine);
        let plan = query.plan(&host, &control).unwrap();
        assert_eq!(plan.totals().unwrap(), [query.count(&host, &control).unwrap()]);
        let rows = [plan.sample(0, 50, 1).unwrap(), plan.find(0).unwrap().unwrap()].concat();
        for row in rows.chunks(6) {
            let around = window.map.graph.neighbours(row[0]);
            let places = leaves.map(|leaf| around.iter().position(|&v| v == row[leaf as usize]).unwrap());
            let rises = (0..5).filter(|&at| places[at] < places[(at + 1) % 5]).count();
            assert!(rises == 1 || rises == 4, "{engine}: {row:?}");
        }
    }
}
