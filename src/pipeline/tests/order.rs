//! Threads and free memory change neither the rows nor their order.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::api::host::Host;
use crate::api::query::Query;
use crate::engine::Engine;
use crate::engine::testing::{Notices, oracle};
use crate::input::generate::{Generator, HostKind};
use crate::pattern::Pattern;
use crate::pipeline::Listed;
use crate::support::{Control, ErrorKind, Result, Thresholds};

/// The listing, a sample and the copy that is found.
fn copies(query: &Query, host: &Host, control: &Control) -> Result<Vec<u32>> {
    let plan = query.plan(host, control)?;
    let mut rows = Vec::new();
    plan.list(0, 0..plan.jobs().len(), &mut |event| {
        if let Listed::Rows(more) = event {
            rows.extend_from_slice(more);
        }
        Ok(rows.len() < 100_000)
    })?;
    rows.extend(plan.sample(0, 20, 1)?);
    rows.extend(plan.find(0)?.into_iter().flatten());
    Ok(rows)
}

#[test]
fn a_window_that_threads_share_has_each_copy_once_and_one_order() {
    let cases =
        [(HostKind::Delaunay, "C6"), (HostKind::Apollonian, "C5"), (HostKind::Hubs, "W4"), (HostKind::Hubs, "house")];
    for (kind, spec) in cases {
        let host = Generator::new(kind, 200).host(&Control::new()).unwrap();
        for engine in [Engine::Auto, Engine::Search, Engine::Dp] {
            let query = Query::new(Pattern::open(spec).unwrap()).engine(engine);
            let rows_on = |threads: usize| {
                let thresholds = Thresholds { part_numbers: 500, opening_numbers: 900, ..Thresholds::SMALL };
                let plan = query.plan(&host, &Control::new().threads(threads).with_thresholds(thresholds)).unwrap();
                (super::listing(&plan), plan.tasks[0].motif.clone())
            };
            let (rows, motif) = rows_on(1);
            let copies: BTreeSet<_> = rows.chunks(motif.size()).map(|row| oracle::subgraph(&motif, row)).collect();
            assert_eq!(copies.len() * motif.size(), rows.len(), "{kind}, {spec}, {engine}");
            assert_eq!(query.count(&host, &Control::new()).unwrap(), copies.len().into(), "{kind}, {spec}, {engine}");
            assert!([2, 5].into_iter().all(|threads| rows_on(threads).0 == rows), "{kind}, {spec}, {engine}");
        }
    }
}

#[test]
fn a_recording_of_more_copies_than_a_word_counts_has_one_order() {
    let host = Generator::new(HostKind::Bipyramid, 3000).host(&Control::new()).unwrap();
    let query = Query::new(Pattern::open("K1,8").unwrap()).engine(Engine::Dp);
    assert!(query.count(&host, &Control::new()).unwrap().bits() > 64);
    let [alone, together] = [1, 3].map(|threads| {
        let control = Control::new().threads(threads).with_thresholds(Thresholds::SMALL);
        super::first_rows(&query.plan(&host, &control).unwrap(), 20_000)
    });
    assert!(alone[..20_000] == together[..20_000]);
}

#[test]
fn budgets_at_which_the_engine_changes_give_one_order() {
    let host = Generator::new(HostKind::Apollonian, 150).host(&Control::new()).unwrap();
    let query = Query::new(Pattern::open("C7").unwrap()).stride(1);
    let mut fallbacks = Vec::new();
    for kibibytes in [300, 600, 1200, 2400, 4800, 25600] {
        let notices = Arc::new(Notices::default());
        let control = Control::new().memory(kibibytes << 10).observer(notices.clone());
        let [alone, together] = [1, 3].map(|threads| copies(&query, &host, &control.clone().threads(threads)).unwrap());
        assert!(alone == together, "{kibibytes} KiB");
        fallbacks.push(notices.has("search takes it"));
    }
    assert!(fallbacks.contains(&true) && fallbacks.contains(&false), "{fallbacks:?}");
}

#[test]
fn a_system_that_is_short_of_memory_gives_the_same_rows_or_an_error() {
    let host = Generator::new(HostKind::Apollonian, 1500).host(&Control::new()).unwrap();
    let query = Query::new(Pattern::open("C7").unwrap());
    let expected = copies(&query, &host, &Control::new()).unwrap();
    let count = query.clone().engine(Engine::Dp).count(&host, &Control::new()).unwrap();
    let outcomes = [2, 4, 16, 256].map(|mebibytes| {
        let mut control = Control::new().threads(2);
        control.memory = control.memory.with_room(mebibytes << 20);
        assert_eq!(query.count(&host, &control).unwrap(), count);
        copies(&query, &host, &control).map(|rows| rows == expected).map_err(|error| error.kind())
    });
    assert!(outcomes.iter().all(|outcome| matches!(outcome, Ok(true) | Err(ErrorKind::Limit))), "{outcomes:?}");
    assert!(outcomes[0].is_err() && outcomes[3].is_ok(), "{outcomes:?}");
}
