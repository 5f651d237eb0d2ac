use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::input::generate::samples::{scrambled, sides, small_mesh, surface};
use crate::input::generate::{Generator, HostKind};

/// A yes comes with its proof: a drawing of the same graph that has genus 0.
fn is_planar(graph: &Graph) -> bool {
    let Some(map) = planar_embedding(graph) else { return false };
    let mut sorted = map.graph.clone();
    graph.vertices().for_each(|v| sorted.heads[map.graph.darts(v)].sort_unstable());
    assert_eq!(&sorted, graph);
    assert_eq!(map.euler_genus(), 0, "{graph:?}");
    true
}

#[test]
fn finds_the_known_numbers_of_labelled_planar_graphs() {
    for (vertices, expected) in (0..).zip([1, 1, 2, 8, 64, 1023, 32071]) {
        let pairs: Vec<[u32; 2]> = (0..vertices).flat_map(|u| (0..u).map(move |v| [u, v])).collect();
        let graph = |mask: u32| {
            let edges: Vec<_> = (0..pairs.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| pairs[bit]).collect();
            Graph::from_edges(vertices, &edges)
        };
        assert_eq!((0..1 << pairs.len()).filter(|&mask| is_planar(&graph(mask))).count(), expected);
    }
}

#[test]
fn embeds_every_subgraph_of_a_plane_mesh_and_nothing_false() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for kind in HostKind::all().flat_map(|kind| [kind; 300]) {
        let mesh = scrambled(&small_mesh(kind, &mut rng), 0.0, 0.0, &mut rng);
        let kept = rng.random_range(0.2..1.0);
        let mut edges = sides(&mesh);
        edges.retain(|_| rng.random_bool(kept));
        assert!(is_planar(&Graph::from_edges(mesh.vertices, &edges)) || surface(kind).0 > 0, "{edges:?}");
        edges.push([0; 2].map(|_| rng.random_range(0..mesh.vertices)));
        is_planar(&Graph::from_edges(mesh.vertices, &edges));
    }
}

#[test]
fn deep_trees_and_hubs_need_no_call_stack() {
    let rim = Generator::new(HostKind::Bipyramid, 100_000).raw().unwrap();
    assert!(is_planar(&Graph::from_edges(rim.vertices, &sides(&rim))));
    let two_hubs: Vec<_> = (3..5000).flat_map(|v| [[v % 2, v], [2, v]]).chain([[0, 1]]).collect();
    assert!(is_planar(&Graph::from_edges(5000, &two_hubs)));
    let torus = Generator::new(HostKind::Torus, 200).raw().unwrap();
    assert!(!is_planar(&Graph::from_edges(torus.vertices, &sides(&torus))));
}
