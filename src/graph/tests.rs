use std::collections::BTreeSet;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::input::generate::HostKind;
use crate::input::generate::samples::{scrambled, sides, small_mesh, surface};
use crate::support::Control;

fn embed(raw: &RawGraph) -> Embedding {
    Embedding::given(raw, &Control::new()).unwrap().complete(&Control::new()).unwrap()
}

fn mesh(vertices: u32, polygons: &[&[u32]]) -> RawGraph {
    let mut raw = RawGraph { vertices, ..RawGraph::default() };
    polygons.iter().for_each(|polygon| raw.faces.push(polygon));
    raw
}

/// Each polygon from its least start, in its lesser direction.
fn cycles(faces: &Polygons, names: impl Fn(u32) -> u32) -> BTreeSet<Vec<u32>> {
    let least = |face: &[u32]| {
        let from = |start: usize, step: usize| {
            (0..face.len()).map(|at| names(face[(start + at * step) % face.len()])).collect()
        };
        (0..face.len()).flat_map(|start| [from(start, 1), from(start, face.len() - 1)]).min()
    };
    faces.iter().filter_map(least).collect()
}

#[test]
fn a_mesh_keeps_its_surface_and_faces_however_it_is_wound() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (kind, turned) in HostKind::all().flat_map(|kind| [0.0, 0.0, 0.05, 0.5, 0.5, 1.0].map(|turned| (kind, turned)))
    {
        let raw = scrambled(&small_mesh(kind, &mut rng), turned, 0.0, &mut rng);
        let embedding = embed(&raw);
        assert_eq!(embedding.drawing, Drawing::Mesh, "{kind}");
        assert!(embedding.faces.is_none_or(|faces| faces == embedding.map.face_count()));
        let Layering { map, original, .. } = Layering::new(&embedding.map, &Control::new()).unwrap();
        assert_eq!((map.euler_genus(), map.twists.is_empty()), surface(kind), "{kind}");
        assert!(cycles(&raw.faces, |v| v).is_subset(&cycles(&map.faces(), |v| original[v as usize])), "{kind}");
    }
}

#[test]
fn holes_are_ordinary() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (kind, dropped) in
        HostKind::all().flat_map(|kind| [0.02, 0.1, 0.3, 0.6].repeat(5).into_iter().map(move |d| (kind, d)))
    {
        let raw = scrambled(&small_mesh(kind, &mut rng), 0.4, dropped, &mut rng);
        let given = Embedding::given(&raw, &Control::new()).unwrap().map;
        assert!(cycles(&raw.faces, |v| v).is_subset(&cycles(&given.faces(), |v| v)), "{kind}");
        let map = Map::from_raw(&raw, &Control::new()).unwrap();
        let edges: BTreeSet<_> = map.graph.edges().collect();
        assert_eq!(edges, Graph::from_edges(raw.vertices, &sides(&raw)).edges().collect());
        assert!(map.embedded && (surface(kind).0 > 0 || map.euler_genus() == 0), "{kind}");
    }
}

#[test]
fn a_moebius_band_has_one_crosscap() {
    let band = mesh(6, &[&[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 3, 0, 5]]);
    assert_eq!(embed(&band).map.euler_genus(), 1);
}

#[test]
fn other_meshes_fall_back_to_the_plane_or_to_nothing() {
    let book = mesh(5, &[&[0, 1, 2], &[0, 1, 3], &[1, 0, 4]]);
    let pinched = mesh(5, &[&[0, 1, 2], &[2, 1, 0], &[0, 3, 4], &[4, 3, 0]]);
    let with_wire = RawGraph { edges: vec![[2, 3]].into(), ..mesh(4, &[&[0, 1, 2]]) };
    for (raw, edges) in [(book, 7), (pinched, 6), (with_wire, 4)] {
        let embedding = embed(&raw);
        assert_eq!((embedding.drawing, embedding.map.graph.edge_count()), (Drawing::Computed, edges));
    }
    let k5 = mesh(5, &[&[0, 1, 2], &[0, 1, 3], &[0, 1, 4], &[2, 3, 4]]);
    assert_eq!(embed(&k5).drawing, Drawing::Unknown);
    let degenerate = embed(&mesh(4, &[&[0, 1, 1, 2], &[0, 0, 1], &[3, 3, 3], &[3], &[]]));
    assert_eq!((degenerate.drawing, degenerate.map.graph.edge_count()), (Drawing::Mesh, 3));
}

#[test]
fn any_heap_of_polygons_keeps_its_graph() {
    use rand::Rng;
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..20_000 {
        let mut raw = RawGraph { vertices: rng.random_range(1..8), ..RawGraph::default() };
        for _ in 0..rng.random_range(1..5) {
            let corners: Vec<u32> = (0..rng.random_range(0..6)).map(|_| rng.random_range(0..raw.vertices)).collect();
            raw.faces.push(&corners);
        }
        let given = Embedding::given(&raw, &Control::new()).unwrap();
        assert!(given.faces.is_none_or(|faces| faces == given.map.face_count()), "{raw:?}");
        let mut graph = given.map.graph.clone();
        given.map.graph.vertices().for_each(|v| graph.heads[given.map.graph.darts(v)].sort_unstable());
        assert_eq!(graph, Graph::from_edges(raw.vertices, &sides(&raw)), "{raw:?}");
    }
}

#[test]
fn given_rotations_are_kept_unless_they_are_not_simple() {
    let rows = |offsets: &[u32], heads: &[u32]| RawGraph {
        vertices: offsets.len() as u32 - 1,
        rotation: Some(Graph { offsets: offsets.to_vec(), heads: heads.to_vec() }),
        ..RawGraph::default()
    };
    let k4_on_a_torus = embed(&rows(&[0, 3, 6, 9, 12], &[1, 2, 3, 0, 2, 3, 0, 1, 3, 0, 1, 2]));
    assert_eq!((k4_on_a_torus.drawing, k4_on_a_torus.map.euler_genus()), (Drawing::Rotation, 2));
    let doubled = embed(&rows(&[0, 2, 4], &[1, 1, 0, 0]));
    assert_eq!((doubled.drawing, doubled.map.graph.edge_count()), (Drawing::Computed, 1));
}
