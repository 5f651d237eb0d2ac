use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::graph::Ids;
use crate::input::ids::Interner;

pub(super) const NAMED: [&str; 7] = ["edges", "csv", "tsv", "adjlist", "matrix", "graphml", "gml"];
pub(super) const NUMBERED: [&str; 10] = ["off", "obj", "ply", "dimacs", "gr", "graph", "mtx", "lad", "g6", "s6"];

pub(super) fn random_graph(random: &mut ChaCha8Rng, largest: u32) -> RawGraph {
    let vertices = random.random_range(1..=largest);
    let edges =
        (0..random.random_range(0..3 * vertices)).map(|_| [(); 2].map(|()| random.random_range(0..vertices))).collect();
    let mut raw = RawGraph { vertices, edges, ..RawGraph::default() };
    for _ in 0..if random.random() { vertices } else { 0 } {
        let corners: Vec<u32> = (0..random.random_range(3..6)).map(|_| random.random_range(0..vertices)).collect();
        raw.faces.push(&corners);
    }
    raw
}

fn awkward_text(random: &mut ChaCha8Rng) -> String {
    let pieces = [
        "a", "v", "0", "7", "é", "語", " ", "\t", "\n", "\r", "\"", "'", ",", ";", "#", "%", "&", "<", "(", ")", ":",
        "\\", "source", "target", "\u{a0}",
    ];
    (0..random.random_range(1..4)).map(|_| *pieces.choose(random).unwrap()).collect()
}

fn awkward_ids(random: &mut ChaCha8Rng, vertices: u32) -> Ids {
    let mut names = Interner::default();
    while names.names.len() < vertices as usize {
        names.intern(&awkward_text(random)).unwrap();
    }
    Ids::Names(names.names)
}

#[test]
fn every_format_gives_back_the_graph() {
    for seed in 0..40 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut raw = random_graph(random, if seed % 4 == 0 { 150 } else { 6 });
        let control = Control::new().threads(1 + seed as usize % 3);
        let back = |raw: &RawGraph, extension: &str| {
            let name = format!("a.{extension}");
            let bytes = written(raw, &name);
            let graphs = read_under(&name, &bytes, &ReadOptions::new(), &control);
            graphs
                .unwrap_or_else(|error| panic!("seed {seed}, {name}: {error}\n{}", String::from_utf8_lossy(&bytes)))
                .remove(0)
        };
        for extension in NUMBERED {
            let back = back(&raw, extension);
            assert_eq!((back.vertices, pairs(&back)), (raw.vertices, pairs(&raw)), "seed {seed}, {extension}");
        }
        for ids in [
            Ids::From(0),
            Ids::Numbers((0..raw.vertices.into()).map(|v: u64| v << (seed % 40)).collect()),
            awkward_ids(random, raw.vertices),
        ] {
            raw.ids = ids;
            for extension in NAMED {
                assert_eq!(describe(&back(&raw, extension)), describe(&raw), "seed {seed}, {extension}");
            }
        }
    }
}

#[test]
fn labels_and_weights_come_back() {
    for seed in 0..40 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let vertices = random.random_range(2..9);
        let edges: Vec<[u32; 2]> = (1..vertices).map(|v| [random.random_range(0..v), v]).collect();
        let mut labels = |count| {
            Some(Labels { texts: (0..count).map(|_| awkward_text(random)).collect(), of: (0..count).collect() })
        };
        let vertex_labels = labels(vertices);
        let edge_labels = labels(vertices - 1);
        let edge_weights = Some(edges.iter().map(|_| random.random_range(-9.0..9.0)).collect());
        let raw =
            RawGraph { vertices, edges: edges.into(), vertex_labels, edge_labels, edge_weights, ..RawGraph::default() };
        for name in ["a.edges", "a.csv", "a.tsv", "a.graphml", "a.gml"] {
            let vertex_label = if name.ends_with("ml") { "label" } else { "source_label,target_label" };
            let options = ReadOptions::new().vertex_label(vertex_label).edge_label("label").edge_weight("weight");
            let back = read_with(name, written(&raw, name), &options);
            assert_eq!(texts(&back.vertex_labels), texts(&raw.vertex_labels), "seed {seed}, {name}");
            assert_eq!(texts(&back.edge_labels), texts(&raw.edge_labels), "seed {seed}, {name}");
            assert_eq!((&back.edges, &back.edge_weights), (&raw.edges, &raw.edge_weights), "seed {seed}, {name}");
        }
    }
}

#[test]
fn meshes_keep_their_faces_and_coordinates() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let mut raw = RawGraph { vertices: 90, ..RawGraph::default() };
    raw.coordinates = Some((0..90).map(|_| random.random::<[f64; 3]>().map(|value| 1e3 * (value - 0.5))).collect());
    (0..88).for_each(|v| raw.faces.push(&[v, v + 1, v + 2]));
    for name in ["a.off", "a.obj", "a.ply", "a.stl"] {
        let back = read_with("a", written(&raw, name), &ReadOptions::new().coordinates(true));
        assert_eq!((&back.faces, &back.coordinates), (&raw.faces, &raw.coordinates), "{name}");
    }
}
