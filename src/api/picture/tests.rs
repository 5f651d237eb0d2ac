use quick_xml::Reader;
use quick_xml::events::Event;

use super::geometry::distance;
use super::layout::{has_crossing, lay_out};
use super::*;
use crate::api::query::Per;
use crate::engine::testing::{random_host, seeded};
use crate::graph::{Ids, Names, RawGraph, planar_embedding};
use crate::input::ReadOptions;
use crate::input::generate::{Generator, HostKind};
use crate::pattern::Pattern;

fn query(spec: &str) -> Query {
    Query::new(Pattern::open(spec).unwrap())
}

fn mesh(kind: HostKind, size: u32) -> Host {
    Generator::new(kind, size).coordinates(true).host(&Control::new()).unwrap()
}

/// The document, once it is known to be well formed and to have only finite numbers.
fn checked(picture: &Picture, host: &Host) -> String {
    let svg = picture.svg(host, &Control::new()).unwrap();
    let mut reader = Reader::from_str(&svg);
    while reader.read_event().unwrap() != Event::Eof {}
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
    svg
}

#[test]
fn planar_graphs_are_laid_out_without_crossings() {
    for seed in 0..40 {
        let host = Host::from_raw(random_host(&mut seeded(seed), 40), &Control::new()).unwrap();
        let map = host.store().whole().unwrap();
        let positions = lay_out(&map, &Control::new()).unwrap();
        assert!(
            map.graph.edges().all(|[u, v]| distance(positions[u as usize], positions[v as usize]) > 0.0),
            "seed {seed}"
        );
        assert!(planar_embedding(&map.graph).is_none() || !has_crossing(&map.graph, &positions), "seed {seed}");
    }
}

#[test]
fn every_kind_of_host_has_a_picture_of_each_kind() {
    let meshes = HostKind::all().map(|kind| mesh(kind, kind.least_size()));
    for host in meshes.chain([0, 1, 3].map(|vertices| Host::from_edges(vertices, []).unwrap())) {
        for picture in [Picture::plain(), Picture::copies(query("P3")), Picture::shaded(query("P3"))] {
            checked(&picture, &host);
            checked(&picture.max_vertices(5), &host);
        }
    }
}

#[test]
fn rare_copies_in_a_big_host_get_a_panel_each() {
    let svg = checked(&Picture::copies(query("C5")).max_vertices(400), &mesh(HostKind::Fullerene, 2000));
    assert_eq!(svg.matches("class=\"copy\"").count(), 9);
    assert!(svg.contains("9 of 12 copies of C5; 396 of 2000 vertices shown"));
}

#[test]
fn ids_are_escaped() {
    let mut names = Names::default();
    ["<script>", "a&b", "bell\x07"].into_iter().for_each(|name| names.push(name));
    let raw =
        RawGraph { vertices: 3, edges: vec![[0, 1], [1, 2]].into(), ids: Ids::Names(names), ..RawGraph::default() };
    let svg = checked(&Picture::copies(query("P3")), &Host::from_raw(raw, &Control::new()).unwrap());
    assert!(["&lt;script&gt;", "a&amp;b", "bell\u{fffd}", "1 copy of P3"].iter().all(|text| svg.contains(text)));
    assert!(!svg.contains("<script") && !svg.contains('\x07'));
}

#[test]
fn a_ply_holds_the_mesh_and_its_counts() {
    let host = mesh(HostKind::Delaunay, 200);
    let control = &Control::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("counts.ply");
    Picture::shaded(query("C4")).write(&host, &path, control).unwrap();
    let again = Host::open_with(&path, &ReadOptions::new(), control).unwrap();
    let tally = |host| query("C4").tally(host, Per::Vertex, false, control).unwrap().to_words().unwrap();
    let bytes = std::fs::read(path).unwrap();
    let body = &bytes[memchr::memmem::find(&bytes, b"end_header\n").unwrap() + 11..];
    let stored =
        body.chunks(31).take(200).map(|vertex| i64::from(u32::from_le_bytes(vertex[27..].try_into().unwrap())));
    assert_eq!(stored.collect::<Vec<_>>(), tally(&host));
    assert_eq!(tally(&again), tally(&host));
}
