use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::heads::{ArchivedHeadBlock, HeadBlock};
use super::*;
use crate::graph::{Embedding, Graph, Ids, Labels, Layering, Map, Names, RawGraph};
use crate::input::generate::samples::{permutation, scrambled, sides, small_mesh, surface};
use crate::input::generate::{Generator, HostKind};

pub(super) fn build(raw: &RawGraph) -> Store {
    let store = Store::build(raw.clone(), &Control::new()).unwrap();
    store.verify(&Control::new()).unwrap();
    store
}

/// A Klein bottle and an isolated vertex, with every optional section but that of numeric ids.
pub(super) fn with_every_section() -> RawGraph {
    let mut raw = Generator::new(HostKind::Klein, 3).raw().unwrap();
    let mut names = Names::default();
    (0..10).for_each(|v| names.push(&format!("n\u{e9}\t{v}")));
    raw.vertices = 10;
    raw.ids = Ids::Names(names);
    raw.coordinates = Some((0..10).map(|v| [f64::from(v), -0.5, 1e300]).collect());
    raw.vertex_labels = Some(Labels { texts: vec!["B".into(), "N".into()], of: (0..10).map(|v| v % 2).collect() });
    raw.edges = vec![[0, 1], [1, 0], [2, 2], [1, 2]].into();
    raw.edge_labels = Some(Labels { texts: vec!["road".into(), "rail".into()], of: vec![0, 1, 0, 1].into() });
    raw.edge_weights = Some(vec![2.5, 2.5, 9.0, -3.0].into());
    raw
}

/// Each dart by the file's numbers for its ends, with its label, multiplicity and weight.
pub(super) fn darts_with_data(store: &Store) -> BTreeMap<[u32; 2], (String, u32, f64)> {
    let mut darts = BTreeMap::new();
    let mut rows = Map::default();
    let places = store.read_file_order(0..store.vertex_count()).unwrap();
    let texts = store.edge_label_texts().unwrap();
    for v in 0..store.vertex_count() {
        store.read_rows(v..v + 1, &mut rows).unwrap();
        let labels = store.read_edge_labels(v..v + 1).unwrap();
        let weights = store.read_weights(v..v + 1).unwrap();
        let counts = store.read_multiplicities(v..v + 1).unwrap();
        for (dart, &head) in rows.graph.heads.iter().enumerate() {
            let label = labels.as_ref().map_or(String::new(), |labels| texts[labels[dart] as usize].clone());
            let data =
                (label, counts.as_ref().map_or(1, |all| all[dart]), weights.as_ref().map_or(1.0, |all| all[dart]));
            darts.insert([places[v as usize], places[head as usize]], data);
        }
    }
    darts
}

#[test]
fn small_hosts_keep_their_graph_and_surface_there_and_back() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for kind in HostKind::all().flat_map(|kind| [kind; 3]) {
        let mesh = scrambled(&small_mesh(kind, &mut rng), 0.2, 0.0, &mut rng);
        let graph = Graph::from_edges(mesh.vertices, &sides(&mesh));
        let bare = RawGraph { vertices: mesh.vertices, edges: graph.edges().collect(), ..RawGraph::default() };
        let store = build(&mesh);
        let (genus, orientable) = surface(kind);
        assert_eq!((store.euler_genus(), store.is_orientable()), (Some(genus), Some(orientable)));
        assert_eq!(build(&bare).euler_genus(), (genus == 0).then_some(0));
        for store in [store, build(&bare)] {
            let darts: Vec<_> = darts_with_data(&store).into_keys().collect();
            assert_eq!((darts.len(), &Graph::from_edges(mesh.vertices, &darts)), (graph.heads.len(), &graph));
            let again = build(&store.to_raw(&Control::new()).unwrap());
            assert_eq!((darts_with_data(&again), again.euler_genus()), (darts_with_data(&store), store.euler_genus()));
        }
    }
}

#[test]
fn any_range_reads_as_it_was_written_within_twenty_bytes_a_vertex() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let control = Control::new();
    for (kind, size) in [(HostKind::Apollonian, 150_000), (HostKind::Bipyramid, 40_000), (HostKind::Projective, 70)] {
        let mut raw = Generator::new(kind, size).raw().unwrap();
        let ids: Vec<u64> =
            permutation(raw.vertices, &mut rng).into_iter().map(|id| u64::from(id) + (1 << 60)).collect();
        raw.ids = Ids::Numbers(ids.clone().into());
        let Layering { map, original, .. } =
            Layering::new(&Embedding::given(&raw, &control).unwrap().map, &control).unwrap();
        let store = build(&raw);
        let mut rows = Map::default();
        assert!(store.packed_bytes() <= 20 * u64::from(raw.vertices), "{kind}: {}", store.packed_bytes());
        assert!(store.whole().unwrap() == map);
        for _ in 0..60 {
            let start = rng.random_range(0..=raw.vertices);
            let range = start..raw.vertices.min(start + (rng.random_range(0..40_000) >> rng.random_range(0..16)));
            store.read_rows(range.clone(), &mut rows).unwrap();
            assert!((0..).zip(range.clone()).all(|(row, v)| rows.graph.neighbours(row) == map.graph.neighbours(v)));
            let first = map.graph.offsets[start as usize] as usize;
            assert!((0..rows.graph.heads.len()).all(|dart| rows.is_twisted(dart) == map.is_twisted(first + dart)));
            let expected = Ids::Numbers(range.clone().map(|v| ids[original[v as usize] as usize]).collect());
            assert!(store.read_ids(range).unwrap() == expected);
        }
    }
}

#[test]
fn heads_outside_every_band_survive() {
    let mut rng = ChaCha8Rng::seed_from_u64(8);
    for spread in [1, 1 << 14, 1 << 16, 1 << 17, 2_000_000_000] {
        let heads: Vec<u32> = (0..1000).map(|_| 1_999_999_999 - rng.random_range(0..spread)).collect();
        let bytes = rkyv::to_bytes::<rkyv::rancor::Failure>(&HeadBlock::new(&heads)).unwrap();
        let block = rkyv::access::<ArchivedHeadBlock, rkyv::rancor::Failure>(&bytes).unwrap();
        let mut read = vec![0; 1000];
        [0..255, 255..700, 700..1000].into_iter().for_each(|part| block.decode(part.start, &mut read[part]).unwrap());
        assert_eq!(read, heads);
    }
}

pub(super) fn assert_holds_every_section(store: &Store) {
    let raw = with_every_section();
    let back = store.to_raw(&Control::new()).unwrap();
    let darts = darts_with_data(store);
    assert_eq!((store.euler_genus(), store.is_orientable(), store.component_count()), (Some(2), Some(false), 2));
    assert_eq!((&back.ids, &back.coordinates, &back.vertex_labels), (&raw.ids, &raw.coordinates, &raw.vertex_labels));
    assert_eq!((darts.len(), store.dropped()), (36, (1, 1)));
    assert_eq!(darts[&[1, 0]], ("road".into(), 2, 2.5));
    assert_eq!(darts[&[1, 2]], ("rail".into(), 1, -3.0));
    assert_eq!(darts[&[3, 4]], (String::new(), 1, 1.0));
    assert_eq!(darts_with_data(&build(&back)), darts);
}

#[test]
fn optional_sections_follow_their_vertices_and_edges() {
    assert_holds_every_section(&build(&with_every_section()));
}

#[test]
fn opposite_arcs_are_one_edge() {
    let edges = vec![[0, 1], [1, 0], [1, 2], [1, 2], [2, 1], [2, 0]];
    let darts =
        darts_with_data(&build(&RawGraph { vertices: 3, edges: edges.into(), arcs: true, ..RawGraph::default() }));
    assert_eq!([[0, 1], [2, 1], [0, 2]].map(|dart| darts[&dart].1), [1, 2, 1]);
}

#[test]
fn hosts_without_edges_pack() {
    for vertices in [0, 1, 40_000] {
        let store = build(&RawGraph { vertices, ..RawGraph::default() });
        assert_eq!((store.component_count(), store.layer_starts().len() as u32), (vertices, vertices + 1));
        assert_eq!(store.whole().unwrap().graph, Graph::from_edges(vertices, &[]));
    }
}
