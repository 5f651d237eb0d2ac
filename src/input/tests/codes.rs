use super::*;
use crate::input::collection::encode_sparse6;
use crate::input::{encode_graph6, parse_spec};

#[test]
fn known_codes_decode_and_encode() {
    let cycle = parse_spec("C5").unwrap().unwrap();
    assert_eq!(encode_graph6(5, &cycle.edges), "Dhc");
    assert_eq!(graph("a", ">>graph6<<Dhc"), describe(&cycle));
    assert_eq!(graph("a", ":Fa@x^\n"), "0-1 0-2 1-2 3 4 5-6");
    assert_eq!(graph("a", ":Fa@x^~~~"), graph("a", ":Fa@x^"));
    assert_eq!(encode_sparse6(7, &[[0, 1], [0, 2], [1, 2], [5, 6]]), ":Fa@x^");
    assert_eq!(graph("a", "&DI?AO?\n"), "0-2 0-4 1-3 3-4");
}

#[test]
fn sparse6_padding_is_never_an_edge() {
    for vertices in [2, 4, 8, 16, 17] {
        for high in 1..vertices {
            for count in 1..=high {
                let edges: Vec<[u32; 2]> = (0..count).map(|low| [low, high]).collect();
                assert_eq!(read_with("a.s6", encode_sparse6(vertices, &edges), &ReadOptions::new()).edges, edges);
            }
        }
    }
}

#[test]
fn a_collection_gives_its_graphs_up_to_a_fault() {
    let open = |text: &'static str| {
        open_input(from_reader(text.as_bytes(), &Control::new()).unwrap(), Path::new("a.g6"), &ReadOptions::new())
    };
    assert!(!open("Dhc\n\n").unwrap().is_collection());
    assert!(open("").is_ok_and(|mut none| none.is_collection() && none.next().is_none()));
    let graphs: Vec<_> = open("Dhc\nBw\nDh\nBw\n")
        .unwrap()
        .map(|raw| raw.map(|raw| raw.vertices).map_err(|error| error.line()))
        .collect();
    assert_eq!(graphs, [Ok(5), Ok(3), Err(Some(3))]);
    assert_refused("a.s6", ":~~~~~~~~\n", &["limit"]);
    assert_refused("a.s6", ":~~?~~~~~\n", &["isolated"]);
}

#[test]
fn planar_code_keeps_its_rotation_in_every_width() {
    let entries = [4u8, 2, 3, 4, 0, 1, 4, 3, 0, 1, 2, 4, 0, 1, 3, 2, 0];
    let wide =
        |bytes: fn(u16) -> [u8; 2]| [vec![0], entries.iter().flat_map(|&entry| bytes(entry.into())).collect()].concat();
    for (header, body) in [
        (">>planar_code<<", entries.to_vec()),
        ("", entries.to_vec()),
        (">>planar_code le<<", wide(u16::to_le_bytes)),
        (">>planar_code be<<", wide(u16::to_be_bytes)),
        (">>planar_code<<", wide(u16::to_le_bytes)),
        (">>planar_code<<", wide(u16::to_be_bytes)),
    ] {
        let file = [header.as_bytes(), &body, &body, header.as_bytes(), &body].concat();
        let graphs = read_all("a.pc", &file, &ReadOptions::new()).unwrap();
        assert_eq!(graphs.len(), 3);
        assert!(graphs.iter().all(|raw| raw.rotation.as_ref().unwrap().heads == [1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1]));
        assert_refused("a.pc", &file[..file.len() - 1], &["byte"]);
    }
    assert_eq!(read_with("a.pc", [2, 2, 2, 0, 1, 1, 0], &ReadOptions::new()).edges, [[0, 1]; 2]);
    assert_refused("a.pc", [2, 2, 0, 0], &["one end"]);
    assert_refused("a.pc", [2, 3, 0, 0], &["out of range"]);
}

#[test]
fn graph6_may_start_like_json() {
    let line = format!("[{{{}\n", "?".repeat(62));
    for name in ["a", "a.g6"] {
        assert_eq!(read_with(name, &line, &ReadOptions::new()).vertices, 28);
    }
}
