//! The whole pipeline against the oracle, for each engine, at several strides and thread counts.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use rand::Rng;

use super::task::Task;
use super::*;
use crate::pattern::Motif;
use crate::testing::oracle::{self, Subgraph};
use crate::testing::{random_host, random_motif, seeded, whole_window, with_labels};
use crate::window::{Palette, Window};
use crate::{Control, Host};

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
        let store = self.host.store();
        let (palette, task) =
            (Palette::new(store, true, true).unwrap(), Task::new(self.motif.clone(), engine, store).unwrap());
        Plan::of_tasks(&self.host, palette, vec![task], self.stride, &Control::new().threads(threads)).unwrap()
    }

    fn subgraphs(&self, rows: &[u32]) -> Vec<Subgraph> {
        let rows = rows.chunks(self.motif.size());
        assert!(rows.clone().all(|row| oracle::is_map(&self.window, &self.motif, row)), "seed {}", self.seed);
        rows.map(|row| oracle::subgraph(&self.motif, row)).collect()
    }
}

fn listing(plan: &Plan) -> Vec<u32> {
    let mut rows = Vec::new();
    let mut keep = |row: &[u32]| {
        rows.extend_from_slice(row);
        Ok(true)
    };
    assert!(plan.each(0, &mut keep).unwrap());
    rows
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SURFSPLIT_SOAK").map_or(1, |times| times.parse().unwrap())
}

#[test]
fn counts_and_listings_match_the_oracle() {
    for case in seeds(300).map(Case::new) {
        for engine in ENGINES {
            let about = format!("seed {}, {engine}: {:?}", case.seed, case.motif);
            let (alone, together) = (case.plan(engine, 1), case.plan(engine, 3));
            assert_eq!(alone.totals().unwrap(), [case.copies.len().into()], "{about}");
            assert_eq!(together.totals().unwrap(), [case.copies.len().into()], "{about}");
            let rows = listing(&alone);
            if rows.len() < 2000 {
                assert_eq!(rows, listing(&together), "{about}");
            }
            let mut listed = case.subgraphs(&rows);
            listed.sort();
            assert!(listed.iter().eq(case.copies.keys()), "{about}");
            let found = together.find(0).unwrap().unwrap_or_default();
            assert_eq!(case.subgraphs(&found).len(), case.copies.len().min(1), "{about}");
        }
    }
}

#[test]
fn tallies_match_the_oracle() {
    for case in seeds(200).map(Case::new) {
        for (engine, (per_edge, orbits)) in
            ENGINES.into_iter().cycle().zip([0, 1, 2, 3, 3, 2, 1, 0].map(|mode| (mode > 1, mode % 2 == 1)))
        {
            let Tallied { roles, sums, edges } =
                case.plan(engine, 1 + case.seed as usize % 3).tally(0, per_edge, orbits).unwrap();
            let mut expected = vec![0u64; sums.len()];
            for map in case.copies.values() {
                for &item in &roles.items {
                    let [u, v] = item.map(|p| map[p as usize]);
                    let dart =
                        |graph: &crate::graph::Graph| graph.darts(u.min(v)).find(|&dart| graph.heads[dart] == u.max(v));
                    expected
                        [edges.as_ref().and_then(dart).unwrap_or(u as usize) * roles.columns() + roles.column(item)] +=
                        1;
                }
            }
            let same = expected.iter().enumerate().all(|(at, &count)| sums.get(at) == BigInt::from(count));
            assert!(same, "seed {}, {engine}, per edge {per_edge}, orbits {orbits}", case.seed);
        }
    }
}

#[test]
fn samples_are_uniform_and_reproducible() {
    const PER_COPY: usize = 20;
    let mut disconnected = BTreeSet::new();
    for case in seeds(200).map(Case::new).filter(|case| case.copies.len() <= 250) {
        for engine in ENGINES {
            let n = PER_COPY * case.copies.len().max(1);
            let rows = case.plan(engine, 1).sample(0, n, case.seed).unwrap();
            assert_eq!(rows, case.plan(engine, 3).sample(0, n, case.seed).unwrap(), "seed {}, {engine}", case.seed);
            let mut seen: BTreeMap<&Subgraph, f64> = case.copies.keys().map(|copy| (copy, 0.0)).collect();
            case.subgraphs(&rows).iter().for_each(|copy| *seen.get_mut(copy).unwrap() += 1.0);
            assert_eq!(seen.values().sum::<f64>() as usize, PER_COPY * case.copies.len());
            let chi_square: f64 = seen.values().map(|times| (times - PER_COPY as f64).powi(2) / PER_COPY as f64).sum();
            // Five standard deviations, and a margin for few degrees of freedom.
            let freedom = case.copies.len() as f64;
            assert!(chi_square < freedom + 5.0 * (2.0 * freedom).sqrt() + 12.0, "seed {}, {engine}", case.seed);
        }
        disconnected.insert(case.seed % 2);
    }
    assert_eq!(disconnected.len(), 2);
}
