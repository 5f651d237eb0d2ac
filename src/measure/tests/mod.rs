//! Every measure against brute force on seeded hosts, with every witness checked.

mod api;
mod brute;
pub(super) mod hosts;

use std::collections::BTreeSet;

use rand::Rng;

use self::hosts::{random, small_hosts};
use super::cluster::{Goal, densest};
use super::connectivity::{Order, least_edge_cut, least_vertex_cut};
use super::cycles::{Sides, shortest, shortest_nonfacial, shortest_separating, triangle_among};
use super::diameter::{Pair, farthest_pair};
use super::distance::{BidirectionalSearch, Cover, Oracle};
use crate::graph::{Components, Graph, Map, NONE, planar_embedding};
use crate::support::Control;

/// The length of a witness, once it is known to be a cycle with the property.
fn checked(graph: &Graph, cycle: Option<Vec<u32>>, has_property: impl Fn(&[u32]) -> bool) -> Option<usize> {
    let cycle = cycle?;
    assert!(cycle.len() >= 3 && BTreeSet::from_iter(&cycle).len() == cycle.len(), "{cycle:?} in {graph:?}");
    assert!(brute::sides(&cycle).iter().all(|&[u, v]| graph.neighbours(u).contains(&v)), "{cycle:?} in {graph:?}");
    assert!(has_property(&cycle), "{cycle:?} in {graph:?}");
    Some(cycle.len())
}

/// Small hosts, and some whose edges are long paths.
fn hosts_for_cycles(seed: u64) -> impl Iterator<Item = Map> {
    let stretched = small_hosts(seed, 200, 7).zip(0..).map(|(map, seed)| hosts::stretched(&map, 9, seed));
    small_hosts(seed, 900, 11).chain(stretched)
}

#[test]
fn girth_matches_brute_force() {
    for Map { graph, .. } in hosts_for_cycles(1) {
        let expected = brute::shortest_cycle(&graph, |_| true);
        assert_eq!(checked(&graph, shortest(&graph, &Control::new()).unwrap(), |_| true), expected, "{graph:?}");
        assert_eq!(checked(&graph, triangle_among(&graph), |_| true), expected.filter(|&length| length == 3));
    }
}

#[test]
fn nonfacial_girth_matches_brute_force() {
    for map in hosts_for_cycles(2) {
        let faces: BTreeSet<_> = map.faces().iter().map(brute::sides).collect();
        let is_nonfacial = |cycle: &[u32]| !faces.contains(&brute::sides(cycle));
        let found = shortest_nonfacial(&map.graph, &Sides::new(&map), &Control::new()).unwrap();
        assert_eq!(
            checked(&map.graph, found, is_nonfacial),
            brute::shortest_cycle(&map.graph, is_nonfacial),
            "{map:?}"
        );
    }
}

#[test]
fn separating_girth_matches_brute_force() {
    let wheels = (13..16).map(|spokes| hosts::drawn(&hosts::cone(&hosts::ring(spokes), 1), &mut random(0)));
    for map in
        hosts_for_cycles(3).filter(|map| map.graph.edge_count() < map.graph.vertex_count() as usize + 17).chain(wheels)
    {
        let graph = &map.graph;
        let separates = |cycle: &[u32]| brute::components_without(graph, cycle) > brute::components_without(graph, &[]);
        let expected = brute::shortest_cycle(graph, separates);
        for sides in [None, Some(&Sides::new(&map))] {
            let found = shortest_separating(graph, sides, &Control::new()).unwrap();
            if let Some(found) = &found {
                let [u, v] = found.separated;
                assert!(!found.cycle.contains(&u) && !found.cycle.contains(&v));
                assert_ne!(brute::distances(graph, u, |_, _| true)[v as usize], NONE);
                assert_eq!(brute::distances(graph, u, |_, w| !found.cycle.contains(&w))[v as usize], NONE);
            }
            assert_eq!(checked(graph, found.map(|found| found.cycle), separates), expected, "{map:?}");
        }
    }
}

fn orders(graph: &Graph) -> [Order<'_>; 2] {
    let mut shuffled = Order::new(graph);
    shuffled.turn_random();
    [Order::new(graph), shuffled]
}

#[test]
fn vertex_connectivity_matches_brute_force() {
    let mut below_least_degree = BTreeSet::new();
    for Map { graph, .. } in small_hosts(4, 500, 11).chain(hosts::glued(4, 150)) {
        let expected = brute::vertex_connectivity(&graph);
        for order in orders(&graph) {
            let cut = least_vertex_cut(&graph, order, &Control::new()).unwrap();
            assert_eq!((cut.len(), BTreeSet::from_iter(&cut).len()), (expected, expected), "{graph:?}");
            assert!(brute::components_without(&graph, &cut) > 1 || cut.len() + 1 >= graph.vertex_count() as usize);
        }
        if graph.vertices().all(|v| graph.degree(v) > expected) {
            below_least_degree.insert(expected);
        }
    }
    assert!((0..=5).all(|k| below_least_degree.contains(&k)), "{below_least_degree:?}");
}

/// These hosts are too large for all subsets, but they have the long searches that change the order.
#[test]
fn vertex_cuts_of_long_hosts_are_cuts_and_agree() {
    for Map { graph, .. } in hosts::long_hosts(10, 60) {
        let cuts = orders(&graph).map(|order| least_vertex_cut(&graph, order, &Control::new()).unwrap());
        assert_eq!(cuts[0].len(), cuts[1].len(), "{graph:?}");
        assert!(cuts.iter().all(|cut| brute::components_without(&graph, cut) > 1), "{graph:?}");
        assert!(cuts[0].len() < 2 || graph.vertices().all(|v| brute::components_without(&graph, &[v]) == 1));
    }
}

#[test]
fn edge_connectivity_matches_brute_force() {
    let mut random = random(5);
    let mut below_least_degree = BTreeSet::new();
    for Map { graph, .. } in small_hosts(5, 500, 11).chain(hosts::glued(5, 150)).chain(hosts::long_hosts(5, 30)) {
        let salt = random.random_range(1..1000);
        let spread = [1, 1, 3, 1000][random.random_range(0..4)];
        let repeats = |u: u32, v: u32| 1 + (salt * (u + 1) * (v + 1) + u + v) % spread;
        let of_darts: Vec<u32> =
            graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| repeats(u, v))).collect();
        let expected = brute::edge_connectivity(&graph, repeats);
        for order in orders(&graph) {
            let cut = least_edge_cut(&graph, (spread > 1).then_some(&of_darts), order, &Control::new()).unwrap();
            assert_eq!(cut.size, expected, "{graph:?} {of_darts:?}");
            assert_eq!(cut.edges.iter().map(|&[u, v]| u64::from(repeats(u, v))).sum::<u64>(), expected);
            assert!(cut.edges.iter().all(|&[u, v]| graph.neighbours(u).contains(&v)));
            let kept = |u, v| !cut.edges.contains(&[u, v]) && !cut.edges.contains(&[v, u]);
            assert!(graph.vertex_count() < 2 || brute::distances(&graph, 0, kept).contains(&NONE));
        }
        if graph.vertices().all(|v| graph.degree(v) as u64 > expected) {
            below_least_degree.insert(expected);
        }
    }
    assert!((0..=5).all(|k| below_least_degree.contains(&k)), "{below_least_degree:?}");
}

#[test]
fn diameter_matches_brute_force() {
    for (Map { graph, .. }, index) in small_hosts(6, 200, 30).chain(hosts::long_hosts(6, 120)).zip(0..) {
        let from = |u| brute::distances(&graph, u, |_, _| true);
        let expected = graph.vertices().flat_map(from).filter(|&distance| distance != NONE).max();
        let run =
            |control: Control| control.in_pool(|| farthest_pair(&graph, &Components::new(&graph), &control)).unwrap();
        let pair = run(Control::new().threads(1));
        assert_eq!(pair.map(|pair| pair.distance), expected, "{graph:?}");
        assert_eq!(pair.map(|Pair { ends: [u, v], .. }| from(u)[v as usize]), expected);
        if index % 4 == 0 {
            assert_eq!(run(Control::new().threads(3)), pair);
            assert_eq!(run(Control::new().memory(20_000)).map(|pair| pair.distance), expected);
        }
    }
}

#[test]
fn clusters_match_brute_force() {
    let mut random = random(7);
    for Map { graph, .. } in
        small_hosts(7, 700, 14).chain(hosts::glued(7, 30)).filter(|map| map.graph.vertex_count() <= 14)
    {
        let planar = planar_embedding(&graph).is_some();
        for (size, connected) in [false, true, false, true].map(|connected| (random.random_range(1..=10), connected)) {
            let expected = brute::most_edges(&graph, size, connected);
            for hub_degree in [0, random.random_range(2..6), 24] {
                let goal = Goal { size, connected, planar, hub_degree };
                let found = densest(graph.clone(), goal, &Control::new()).unwrap();
                assert_eq!(found.as_ref().map(|found| found.edges.len()), expected, "{size} {connected} {graph:?}");
                let Some(found) = found else { continue };
                let set = found.vertices.iter().fold(0u32, |set, v| set | 1 << v);
                assert_eq!((set.count_ones() as usize, found.vertices.len()), (size, size));
                assert_eq!(brute::induced_edges(&graph, set, connected), expected);
                assert!(
                    found.edges.iter().all(|&[u, v]| graph.neighbours(u).contains(&v) && set >> u & set >> v & 1 == 1)
                );
            }
        }
    }
}

#[test]
fn distances_match_brute_force() {
    let mut random = random(8);
    let control = Control::new();
    for Map { graph, .. } in small_hosts(8, 300, 40).chain(hosts::long_hosts(8, 30)) {
        let limit = [random.random_range(0..8), u32::MAX][usize::from(random.random_ratio(1, 5))];
        let cover = Cover { above_degree: random.random_range(0..9), entries_per_vertex: random.random_range(1..9) };
        let indexed = Oracle::indexed(graph.clone(), limit, cover, &control).unwrap();
        for oracle in [indexed, Oracle::unindexed(graph.clone(), limit)] {
            let mut search = BidirectionalSearch::default();
            for u in graph.vertices().step_by(1 + graph.vertex_count() as usize / 8) {
                for (v, distance) in (0..).zip(brute::distances(&graph, u, |_, _| true)) {
                    let expected = (distance <= limit && distance != NONE).then_some(distance);
                    assert_eq!(oracle.distance(u, v, &mut search), expected, "{u} {v} {graph:?}");
                    let path = oracle.path(u, v, &mut search);
                    assert_eq!(path.as_ref().map(|path| path.len() as u32 - 1), expected);
                    let Some(path) = path else { continue };
                    assert_eq!((path[0], path[path.len() - 1]), (u, v));
                    assert!(path.windows(2).all(|step| graph.neighbours(step[0]).contains(&step[1])));
                }
            }
        }
    }
}
