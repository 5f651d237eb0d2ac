//! The public answers, against brute force on the caller's own vertex numbers.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use rand::Rng;

use crate::api::host::{Host, Hosts};
use crate::api::query::{Per, Query, Sheet};
use crate::engine::Engine;
use crate::engine::testing::{Random, oracle, seeded};
use crate::graph::{Graph, Map};
use crate::input::encode_graph6;
use crate::output::Output;
use crate::pattern::Pattern;
use crate::support::{Control, ErrorKind};
use crate::window::Window;

const SPECS: [&str; 9] = ["K1", "K2", "P4", "C5", "paw", "K1,3", "W4", "2K2", "C3+K1"];

fn random_edges(random: &mut Random, vertices: u32, degree: f64) -> Vec<[u32; 2]> {
    let pairs = (0..vertices).flat_map(|v| (0..v).map(move |u| [u, v]));
    pairs.filter(|_| random.random_bool((degree / f64::from(vertices)).min(0.9))).collect()
}

/// One map for each copy.
fn brute_force(query: &Query, vertices: u32, edges: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let map = Map { graph: Graph::from_edges(vertices, edges), ..Map::default() };
    let mut motif = query.pattern.bind(None, None).unwrap();
    motif.induced = query.options.induced;
    oracle::copies(&Window { map, ..Window::default() }, &motif).into_values().collect()
}

#[test]
fn copies_and_tallies_come_in_the_callers_numbers() {
    for seed in 0..54 {
        let random = &mut seeded(seed);
        let edges = random_edges(random, 9, 4.0);
        let control = Control::new().threads(1 + seed as usize % 2);
        let pattern = Pattern::open(SPECS[seed as usize % SPECS.len()]).unwrap();
        let host = Host::from_edges(9, edges.clone()).unwrap();
        let query = Query::new(pattern).induced(random.random());
        let maps = brute_force(&query, 9, &edges);
        let motif = query.pattern.bind(None, None).unwrap();
        let expected: BTreeSet<_> = maps.iter().map(|map| oracle::subgraph(&motif, map)).collect();

        let listed: Vec<_> = query.copies(&host, &control).unwrap().map(Result::unwrap).collect();
        assert_eq!(listed.len(), expected.len(), "seed {seed}");
        assert!(
            listed.iter().map(|copy| oracle::subgraph(&motif, copy.vertices())).collect::<BTreeSet<_>>() == expected
        );
        let sampled: Vec<_> = query.sample(&host, 4, seed, &control).unwrap().map(Result::unwrap).collect();
        let found = query.find(&host, &control).unwrap();
        assert_eq!((sampled.len(), found.is_some()), if maps.is_empty() { (0, false) } else { (4, true) });
        for copy in sampled.iter().chain(&found) {
            assert!(expected.contains(&oracle::subgraph(&motif, copy.vertices())));
            assert!(copy.ids().eq(copy.vertices().iter().map(u32::to_string)));
        }

        let tally = query.tally(&host, Per::Vertex, false, &control).unwrap();
        let through = (0..9).map(|v| maps.iter().filter(|map| map.contains(&v)).count() as i64);
        assert_eq!(tally.to_words().unwrap(), through.collect::<Vec<_>>(), "seed {seed}");
        let tally = query.tally(&host, Per::Edge, true, &control).unwrap();
        assert_eq!(tally.rows(), edges.len());
        for (row, [u, v]) in edges.into_iter().collect::<BTreeSet<_>>().into_iter().enumerate() {
            let uses = |map: &&Vec<u32>| {
                motif.graph.edges().map(|e| e.map(|p| map[p as usize])).any(|e| e == [u, v] || e == [v, u])
            };
            let total: BigUint = (0..tally.columns().len()).map(|column| tally.count(row, column)).sum();
            assert_eq!((tally.vertices(row).collect(), total), (vec![u, v], maps.iter().filter(uses).count().into()));
        }
    }
}

#[test]
fn a_collection_is_counted_in_order_by_every_route() {
    let random = &mut seeded(1);
    let folder = tempfile::tempdir().unwrap();
    let mut graph = |vertices| (vertices, random_edges(random, vertices, 3.0));
    let graphs: Vec<_> = (0..10).chain([8, 8, 9, 70]).map(&mut graph).collect();
    let plain = SPECS.map(|spec| Query::new(Pattern::open(spec).unwrap()));
    let queries: Vec<_> = plain.iter().flat_map(|query| [query.clone(), query.clone().induced(true)]).collect();
    let counts = |(vertices, edges): &(u32, Vec<_>)| -> Vec<BigUint> {
        queries.iter().map(|query| brute_force(query, *vertices, edges).len().into()).collect()
    };
    let expected: Vec<_> = graphs.iter().map(counts).collect();
    let lines: String = graphs.iter().map(|(vertices, edges)| encode_graph6(*vertices, edges) + "\n").collect();
    let path = folder.path().join("all.g6");
    for (engine, threads, rounds) in [(Engine::Auto, 3, 70), (Engine::Search, 1, 1), (Engine::Dp, 2, 1)] {
        std::fs::write(&path, lines.repeat(rounds) + "C\n").unwrap();
        let queries = queries.iter().map(|query| query.clone().engine(engine)).collect::<Vec<_>>();
        let mut seen = 0;
        let outcome = Hosts::open(&path).unwrap().count(&queries, &Control::new().threads(threads), |graph, counts| {
            assert_eq!((graph, counts), (seen as u64, &expected[seen % graphs.len()][..]), "{engine}");
            seen += 1;
            Ok(())
        });
        assert_eq!((seen, outcome.unwrap_err().line()), (rounds * graphs.len(), Some(seen as u64 + 1)));
    }
}

#[test]
fn the_iterator_is_lazy_and_reports_a_cancellation_once() {
    let host = Host::open("grid20x20").unwrap();
    let control = Control::new();
    let query = Query::new(Pattern::open("P20").unwrap()).engine(Engine::Search);
    assert_eq!(query.copies(&host, &control).unwrap().take(100).flatten().count(), 100);
    let mut copies = query.copies(&host, &control).unwrap();
    control.cancel();
    assert_eq!(copies.find_map(Result::err).unwrap().kind(), ErrorKind::Cancelled);
    assert!(copies.next().is_none());
}

#[test]
fn a_sheet_refuses_a_second_host_unless_its_graphs_are_numbered() {
    let folder = tempfile::tempdir().unwrap();
    let output = Output::file(folder.path().join("t.csv")).unwrap();
    let query = Query::new(Pattern::open("K1").unwrap());
    let hosts = ["a-b", "c-d"].map(|spec| Host::open(spec).unwrap());
    let mut sheet = Sheet::new(&output, &Control::new());
    assert_eq!(hosts.each_ref().map(|host| sheet.list(&query, host, None).is_ok()), [true, false]);
    let mut sheet = Sheet::new(&output, &Control::new());
    for (graph, host) in (0..).zip(&hosts) {
        sheet.graph(graph).tally(std::slice::from_ref(&query), host, Per::Vertex, false).unwrap();
    }
    sheet.finish().unwrap();
    assert_eq!(
        std::fs::read_to_string(output.path().unwrap()).unwrap(),
        "graph,vertex,count\n0,a,1\n0,b,1\n1,c,1\n1,d,1\n"
    );
}
