//! The DP on one window against the oracle, on both decompositions.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::*;
use crate::engine::contract::Allowance;
use crate::engine::decomposition::{Sharing, eliminate, surface_split};
use crate::engine::testing::{oracle, random_host, random_motif, seeded, whole_window, with_labels};
use crate::store::Store;
use crate::support::{Control, ErrorKind, Thresholds};

#[test]
fn counts_listings_and_ranks_match_the_oracle() {
    for seed in 0..400 {
        let control = Control::new().with_thresholds(Thresholds::for_seed(seed));
        let random = &mut seeded(seed);
        let connected = seed % 3 != 0;
        let raw = random_host(random, if connected { 25 } else { 10 });
        let store = Store::build(if seed % 4 == 0 { with_labels(random, raw) } else { raw }, &control).unwrap();
        let window = whole_window(&store);
        let motif = random_motif(random, &window, if connected { 6 } else { 5 }, connected);
        let expected: BTreeSet<_> = oracle::copies(&window, &motif).into_keys().collect();
        let dp = Dp::new(&motif, &Parts::of(&motif).unwrap()).unwrap();
        if seed % 5 == 0 {
            let memo = lock(&dp.memo);
            memo.retire(TableWorker::new(&memo.shapes, Joiner::portable()));
        }
        let split = window.map.embedded.then(|| surface_split(&window.map, 0, store.layer_starts()[1]));
        let sharing = Sharing::new(&control, seed % 2 == 0);
        for decomposition in eliminate(&window.map.graph, 64, sharing).into_iter().chain(split) {
            let meter = DpMeter::new(
                &control,
                f64::INFINITY,
                Allowance { bytes: u64::MAX, decides_order: true },
                seed % 2 == 0,
            );
            let part = dp.prepare(window.clone(), &decomposition, &|_| true, sharing).unwrap();
            assert_eq!(
                dp.count(&part, &meter).unwrap().count().unwrap(),
                expected.len().into(),
                "seed {seed}: {motif:?}"
            );
            let trace = dp.trace(&part, &meter).unwrap();
            let mut listed = Vec::new();
            trace.each(&mut |row| {
                listed.extend_from_slice(row);
                true
            });
            let ranks: Vec<BigUint> = (0..expected.len()).map(Into::into).collect();
            assert_eq!(trace.ranked(&[expected.len().into()], &control).unwrap_err().kind(), ErrorKind::Internal);
            for rows in [listed, trace.ranked(&ranks, &control).unwrap()] {
                let rows = rows.chunks(motif.size());
                assert_eq!(rows.len(), expected.len(), "seed {seed}");
                assert!(rows.clone().all(|row| oracle::is_map(&window, &motif, row)), "seed {seed}");
                assert_eq!(rows.map(|row| oracle::subgraph(&motif, row)).collect::<BTreeSet<_>>(), expected);
            }
        }
    }
}

#[test]
fn whether_a_window_fits_depends_neither_on_earlier_windows_nor_on_threads() {
    for seed in 0..60 {
        let control = Control::new().with_thresholds(Thresholds::for_seed(seed));
        let meter =
            |bytes, parallel| DpMeter::new(&control, f64::INFINITY, Allowance { bytes, decides_order: true }, parallel);
        let random = &mut seeded(seed);
        let windows = [(); 2].map(|()| whole_window(&Store::build(random_host(random, 40), &control).unwrap()));
        let motif = random_motif(random, &windows[0], 6, true);
        let new_dp = || Dp::new(&motif, &Parts::of(&motif).unwrap()).unwrap();
        let [part, other] = windows.map(|window| {
            let sharing = Sharing::new(&control, false);
            let decomposition = eliminate(&window.map.graph, 64, sharing).unwrap();
            new_dp().prepare(window, &decomposition, &|_| true, sharing).unwrap()
        });
        let alone = meter(u64::MAX, false);
        new_dp().trace(&part, &alone).unwrap();
        for (bytes, parallel) in
            [0, 1].into_iter().flat_map(|less| [false, true].map(|p| (alone.peak_bytes() - less, p)))
        {
            let dp = new_dp();
            dp.count(&other, &meter(u64::MAX, parallel)).unwrap();
            assert_eq!(dp.trace(&part, &meter(bytes, parallel)).is_ok(), bytes == alone.peak_bytes(), "seed {seed}");
        }
    }
}
