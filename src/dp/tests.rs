//! The DP on one window against the oracle, on both decompositions.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::*;
use crate::Control;
use crate::decompose::{eliminate, surface_split};
use crate::store::Store;
use crate::testing::{oracle, random_host, random_motif, seeded, whole_window, with_labels};

#[test]
fn counts_listings_and_ranks_match_the_oracle() {
    let control = Control::new();
    for seed in 0..400 {
        let random = &mut seeded(seed);
        let connected = seed % 3 != 0;
        let raw = random_host(random, if connected { 25 } else { 10 });
        let store = Store::build(if seed % 4 == 0 { with_labels(random, raw) } else { raw }, &control).unwrap();
        let window = whole_window(&store);
        let motif = random_motif(random, &window, if connected { 6 } else { 5 }, connected);
        let expected: BTreeSet<_> = oracle::copies(&window, &motif).into_keys().collect();
        let dp = Dp::new(&motif, &Parts::of(&motif).unwrap()).unwrap();
        if seed % 5 == 0 {
            dp.retire(Worker::new(&dp.shapes, Joiner::portable()));
        }
        let split = window.map.embedded.then(|| surface_split(&window.map, 0, store.layer_starts()[1]));
        for branching in eliminate(&window.map.graph, 64).into_iter().chain(split) {
            let meter = Meter::new(&control, f64::INFINITY, u64::MAX, seed % 2 == 0);
            let part = dp.prepare(window.clone(), &branching, &|_| true).unwrap();
            assert_eq!(dp.count(&part, &meter).unwrap().count(), expected.len().into(), "seed {seed}: {motif:?}");
            let trace = dp.trace(&part, &meter).unwrap();
            let mut listed = Vec::new();
            trace.each(&mut |row| {
                listed.extend_from_slice(row);
                true
            });
            let ranks: Vec<BigUint> = (0..expected.len()).map(Into::into).collect();
            for rows in [listed, trace.ranked(&ranks)] {
                let rows = rows.chunks(motif.size());
                assert_eq!(rows.len(), expected.len(), "seed {seed}");
                assert!(rows.clone().all(|row| oracle::is_map(&window, &motif, row)), "seed {seed}");
                assert_eq!(rows.map(|row| oracle::subgraph(&motif, row)).collect::<BTreeSet<_>>(), expected);
            }
        }
    }
}
