//! Packing through scratch, against packing in memory.

use std::collections::BTreeSet;
use std::path::Path;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::columns::ArchivedDegreeBlock;
use super::streams::Degrees;
use super::tests::{assert_holds_every_section, build, darts_with_data, with_every_section};
use super::writer::Writer;
use super::*;
use crate::graph::{Labels, RawGraph};
use crate::input::generate::samples::{scrambled, sides, small_mesh};
use crate::input::generate::{Generator, HostKind};
use crate::support::Thresholds;

const BUDGETS: [u64; 3] = [0, 300, 4000];

fn tight(seed: u64) -> Control {
    Control::new().memory(BUDGETS[seed as usize % 3]).with_thresholds(Thresholds::for_seed(seed))
}

fn spilled(raw: &RawGraph, control: &Control) -> Store {
    let store = Store::build_spilled(raw.clone(), control).unwrap();
    store.verify(control).unwrap();
    store
}

/// Each face's sides, by the input's numbers.
fn face_sets(store: &Store, control: &Control) -> Vec<Vec<[u32; 2]>> {
    let faces = store.to_raw(control).unwrap().faces;
    let sorted = |face| {
        let mut sides: Vec<_> = crate::graph::sides(face).map(|[u, v]| [u.min(v), u.max(v)]).collect();
        sides.sort_unstable();
        sides
    };
    let mut faces: Vec<_> = faces.iter().map(sorted).collect();
    faces.sort_unstable();
    faces
}

/// Records of some of `edges`, some of them repeated or turned round, and some loops.
fn with_records(mut raw: RawGraph, edges: &[[u32; 2]], share: f64, random: &mut ChaCha8Rng) -> RawGraph {
    let mut records: Vec<_> = edges.iter().copied().filter(|_| random.random_bool(share)).collect();
    records.extend(edges.iter().take(random.random_range(0..4)).flat_map(|&[u, v]| [[v, u], [u, u]]));
    records.shuffle(random);
    let mut labels = |count: usize| Labels {
        texts: vec!["a".into(), "b".into()],
        of: (0..count).map(|_| random.random_range(0..2)).collect(),
    };
    let [vertex_labels, edge_labels] = [raw.vertices as usize, records.len()].map(&mut labels);
    raw.vertex_labels = random.random_bool(0.5).then_some(vertex_labels);
    raw.edge_labels = random.random_bool(0.4).then_some(edge_labels);
    raw.edge_weights =
        random.random_bool(0.3).then(|| records.iter().map(|_| random.random_range(0..3).into()).collect());
    RawGraph { edges: records.into(), arcs: random.random_bool(0.5), ..raw }
}

#[test]
fn a_mesh_keeps_its_embedding_and_a_wound_one_its_checksum() {
    let mut identical = 0;
    for (seed, kind) in (0..).zip(HostKind::all().flat_map(|kind| [kind; 6])) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let [turned, dropped] =
            [[0.0, 0.0], [0.0, 0.02], [0.3, 0.0], [0.3, 0.02], [0.0, 0.3], [0.3, 0.3]][seed as usize % 6];
        let mut mesh = scrambled(&small_mesh(kind, random), turned, dropped, random);
        let all_sides = sides(&mesh);
        if let Some(&[u, v]) = all_sides.first().filter(|_| random.random_bool(0.4)) {
            mesh.faces.push(&[u, u, v]);
            mesh = with_records(mesh, &all_sides, 0.2, random);
        }
        let control = &tight(random.random());
        let [held, ours] = [build(&mesh), spilled(&mesh, control)];
        assert_eq!((darts_with_data(&ours), ours.dropped()), (darts_with_data(&held), held.dropped()), "seed {seed}");
        let given: BTreeSet<_> = face_sets(&ours, control).into_iter().collect();
        for face in mesh.faces.iter().filter(|face| face[0] != face[1]) {
            let sides: BTreeSet<_> = crate::graph::sides(face).map(|[u, v]| [u.min(v), u.max(v)]).collect();
            assert!(given.contains(&Vec::from_iter(sides)), "seed {seed}");
        }
        // Where fans meet at a vertex, the mesh does not say which surface it is.
        assert!(dropped > 0.0 || ours.require_settled_drawing("this").is_ok());
        if ours.require_settled_drawing("this").is_ok() {
            assert_eq!((ours.euler_genus(), ours.is_orientable()), (held.euler_genus(), held.is_orientable()));
            assert_eq!(face_sets(&ours, control), face_sets(&held, &Control::new()), "seed {seed}");
        }
        if turned + dropped == 0.0 && held.is_orientable() == Some(true) {
            let first_version = Control::new().memory(300);
            assert_eq!(spilled(&mesh, &first_version).checksum(), held.checksum(), "seed {seed}");
            identical += 1;
        }
    }
    assert_eq!(identical, 12);
}

#[test]
fn a_bare_graph_keeps_all_but_its_embedding() {
    for (seed, kind) in (0..).zip(HostKind::all().flat_map(|kind| [kind; 3])) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mesh = scrambled(&small_mesh(kind, random), 0.0, 0.0, random);
        let bare = RawGraph { vertices: mesh.vertices, ..RawGraph::default() };
        let bare = with_records(bare, &sides(&mesh), [0.1, 0.5, 1.0][seed as usize % 3], random);
        let [held, ours] = [build(&bare), spilled(&bare, &tight(random.random()))];
        assert!(!ours.is_embedded());
        assert_eq!((darts_with_data(&ours), ours.dropped()), (darts_with_data(&held), held.dropped()), "seed {seed}");
        assert_eq!((ours.component_count(), ours.max_degree()), (held.component_count(), held.max_degree()));
        assert_eq!(ours.to_raw(&tight(seed)).unwrap().vertex_labels, bare.vertex_labels);
        if ours.require_settled_drawing("this").is_ok() {
            assert_eq!(spilled(&bare, &Control::new()).checksum(), held.checksum(), "seed {seed}");
        }
    }
}

#[test]
fn a_mesh_that_is_no_manifold_keeps_its_graph() {
    let three_on_an_edge = [[0, 1, 2], [1, 0, 3], [0, 1, 4]].to_vec();
    let fan_on_a_cone = [[0, 1, 2], [0, 2, 3], [0, 3, 1], [0, 4, 5]].to_vec();
    for (faces, loose) in [(three_on_an_edge, vec![]), (fan_on_a_cone, vec![]), (vec![[0, 1, 2]], vec![[2, 5]])] {
        let mut raw = RawGraph { vertices: 6, edges: loose.into(), ..RawGraph::default() };
        faces.iter().for_each(|face| raw.faces.push(face));
        let ours = spilled(&raw, &tight(0));
        assert_eq!((ours.is_embedded(), darts_with_data(&ours)), (false, darts_with_data(&build(&raw))));
    }
    assert_eq!(spilled(&RawGraph::default(), &tight(0)).vertex_count(), 0);
}

#[test]
fn lattices_by_formula_are_those_of_their_polygons() {
    use HostKind::{Grid, Honeycomb, Klein, Torus, Tritorus};
    for (kind, side) in
        [Grid, Torus, Tritorus, Klein, Honeycomb].into_iter().flat_map(|kind| [3, 4, 7].map(|side| (kind, side)))
    {
        let generator = Generator::new(kind, side).coordinates(side == 4);
        let [held, ours] =
            [Control::new(), Control::new().memory(200)].map(|control| generator.store(&control).unwrap());
        ours.verify(&Control::new()).unwrap();
        assert!(ours.is_mapped() && !held.is_mapped());
        assert_eq!((ours.euler_genus(), ours.is_orientable()), (held.euler_genus(), held.is_orientable()));
        assert_eq!(face_sets(&ours, &Control::new()), face_sets(&held, &Control::new()), "{kind} {side}");
        assert!(kind == Klein || ours.checksum() == held.checksum(), "{kind} {side}");
    }
}

#[test]
fn unpacking_gives_one_graph_at_any_budget() {
    for (seed, kind) in (0..).zip(HostKind::all()) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mesh = scrambled(&small_mesh(kind, random), 0.2, 0.0, random);
        let store = build(&with_records(mesh.clone(), &sides(&mesh), 0.3, random));
        let raw = store.to_raw(&tight(seed)).unwrap();
        assert_eq!(raw, store.to_raw(&Control::new()).unwrap());
        let places = store.read_file_order(0..store.vertex_count()).unwrap();
        let traced = store.whole().unwrap().faces();
        assert_eq!(raw.faces.ends, traced.ends);
        assert!(raw.faces.corners.iter().eq(traced.corners.iter().map(|&v| &places[v as usize])), "seed {seed}");
    }
}

#[test]
fn a_map_of_version_2_reads() {
    let control = Control::new().with_thresholds(Thresholds { version_1_edges: 0, ..Thresholds::default() });
    let fresh = spilled(&with_every_section(), &control);
    let stored = Store::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v2.ssmap")).unwrap();
    for store in [fresh, stored] {
        assert_eq!(store.blocks.directory.version(), 2);
        store.verify(&control).unwrap();
        assert_holds_every_section(&store);
    }
}

#[test]
fn darts_are_numbered_past_32_bits() {
    const DEGREE: u64 = 200_003;
    let control = &Control::new();
    let rows = 3 * Section::Degrees.block_len() - 5;
    let mut degrees = Degrees::new(control).unwrap();
    (1..=rows as u64).for_each(|row| degrees.push(row * DEGREE).unwrap());
    let mut writer = Writer::in_memory(0, control);
    degrees.finish(true, &mut writer).unwrap();
    let blocks = writer.finish(Summary::default()).unwrap();
    let mut store = Store { blocks, layer_starts: Vec::new(), dart_starts: Vec::new(), path: None, provisional: None };
    store.dart_starts = store.read_dart_starts().unwrap();
    for row in (0..rows).step_by(61) {
        let check = |block: &ArchivedDegreeBlock, part: std::ops::Range<usize>| {
            (store.first_dart_in(block, row as u32, part.start)? == row as u64 * DEGREE).then_some(())
        };
        store.blocks.each(Section::Degrees, row..row + 1, check).unwrap();
    }
    let mut too_dense = Degrees::new(control).unwrap();
    assert!(too_dense.push(1 << 31).is_ok() && too_dense.push(1 << 32).is_err());
}
