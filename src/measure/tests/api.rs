//! The public surface, on generated hosts whose answers are known.

use crate::api::host::Host;
use crate::input::generate::{Generator, HostKind};
use crate::measure::{DistanceIndex, Measure};
use crate::support::{Control, ErrorKind};

const MEASURES: [Measure; 7] = [
    Measure::Girth,
    Measure::NonfacialGirth,
    Measure::SeparatingGirth,
    Measure::VertexConnectivity,
    Measure::EdgeConnectivity { multi: false },
    Measure::Diameter,
    Measure::Cluster { size: 8, connected: true },
];

fn host(kind: HostKind, size: u32) -> Host {
    Generator::new(kind, size).host(&Control::new()).unwrap()
}

#[test]
fn generated_hosts_have_their_known_values() {
    for (kind, size, expected) in [
        (HostKind::Geodesic, 12, [3, 4, 5, 5, 5, 36, 14]),
        (HostKind::Octahedral, 15, [3, 4, 4, 4, 4, 30, 15]),
        (HostKind::Bipyramid, 3000, [3, 4, 4, 4, 4, 2, 17]),
        (HostKind::Torus, 31, [4, 6, 8, 4, 4, 30, 10]),
        (HostKind::Tritorus, 30, [3, 4, 6, 6, 6, 20, 14]),
        (HostKind::Grid, 30, [4, 6, 8, 2, 2, 58, 10]),
        (HostKind::Fullerene, 60, [5, 9, 11, 3, 3, 9, 8]),
    ] {
        let host = host(kind, size);
        let values = MEASURES.map(|measure| host.measure(&measure, &Control::new()).unwrap().value());
        assert_eq!(values, expected.map(Some), "{kind}");
    }
}

#[test]
fn hosts_with_countless_cycles_and_none_that_separates_are_settled() {
    for spec in ["K30", "K15,15", "W60"] {
        let found = Host::open(spec).unwrap().measure(&Measure::SeparatingGirth, &Control::new()).unwrap();
        assert_eq!(found.to_string(), "none", "{spec}");
    }
}

#[test]
fn a_prism_is_separated_only_by_going_all_the_way_round() {
    let rung = |v: u32| [[v, (v + 1) % 50], [v + 50, (v + 1) % 50 + 50], [v, v + 50]];
    let prism = Host::from_edges(100, (0..50).flat_map(rung)).unwrap();
    assert_eq!(prism.measure(&Measure::SeparatingGirth, &Control::new()).unwrap().value(), Some(52));
}

#[test]
fn the_index_agrees_with_plain_search() {
    let control = Control::new();
    for kind in [HostKind::Apollonian, HostKind::Hubs, HostKind::Delaunay] {
        let host = host(kind, 1500);
        let mut index = DistanceIndex::new(&host, 6, &control).unwrap();
        let mut plain = DistanceIndex::unindexed(&host, 6, &control).unwrap();
        for pair in 0..3000 {
            let (u, v) = ((pair / 2).to_string(), (pair * 611 % 1499).to_string());
            assert_eq!(index.distance(&u, &v).unwrap(), plain.distance(&u, &v).unwrap(), "{kind} {u} {v}");
        }
    }
}

#[test]
fn limits_are_errors_and_not_answers() {
    let host = host(HostKind::Grid, 30);
    let cancelled = Control::new();
    cancelled.cancel();
    for measure in MEASURES {
        assert_eq!(host.measure(&measure, &cancelled).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(host.measure(&measure, &Control::new().memory(1000)).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn requests_round_trip_and_bad_ones_are_refused() {
    let distance = Measure::Distance { max: 3, from: "7".into(), to: "b".into() };
    assert_eq!(toml::from_str("kind = 'distance'\nmax = 3\nfrom = 7\nto = 'b'"), Ok(distance.clone()));
    for measure in MEASURES.into_iter().chain([distance]) {
        assert_eq!(serde_json::from_str::<Measure>(&serde_json::to_string(&measure).unwrap()).unwrap(), measure);
    }
    for (table, expected) in [
        ("kind = 'girth'\nnonfacal = true", "unknown field `nonfacal`"),
        ("kind = 'grith'", "unknown variant `grith`"),
        ("kind = 'diameter'\nsize = 3", "only to a measure of kind `cluster`"),
        ("kind = 'connectivity'", "exactly one of"),
        ("kind = 'connectivity'\nvertex = true\nmulti = true", "only with `edge`"),
        ("kind = 'cluster'\nsize = 33", "from 1 to 32"),
        ("kind = 'distance'\nmax = 3\nfrom = 1.5\nto = 2", "a string or an integer"),
    ] {
        let error = toml::from_str::<Measure>(table).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
