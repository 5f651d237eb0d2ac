use super::*;
use crate::graph::Graph;
use crate::input::{named_graphs, parse_spec};

fn spec(text: &str) -> RawGraph {
    parse_spec(text).unwrap_or_else(|| panic!("{text} is not a spec")).unwrap()
}

#[test]
fn specs_have_their_sizes() {
    for (text, vertices, edges) in [
        ("C6", 6, 6),
        ("p8", 8, 7),
        ("K1", 1, 0),
        ("K4", 4, 6),
        ("K2,3", 5, 6),
        ("K2,2,2", 6, 12),
        ("W5", 6, 10),
        ("grid2x3", 6, 7),
        ("king3x10", 30, 83),
        ("king3x1", 3, 2),
        ("House", 5, 6),
        ("2C3", 6, 6),
        ("3K2 + K1", 7, 3),
        ("2house+0-1", 12, 13),
        ("0-1,1-2,2-0,7", 4, 3),
        ("c1-c2-c3", 3, 2),
        ("g6:Dhc", 5, 5),
        ("g6:C[+K1", 5, 3),
        ("s6:Fa@x^", 7, 4),
    ] {
        let raw = spec(text);
        assert_eq!((raw.vertices, pairs(&raw).len(), raw.edges.len()), (vertices, edges, edges), "{text}");
    }
}

#[test]
fn regular_named_graphs_are_regular() {
    let degrees = [
        ("prism", 3),
        ("octahedron", 4),
        ("cube", 3),
        ("wagner", 3),
        ("petersen", 3),
        ("icosahedron", 5),
        ("heawood", 3),
        ("dodecahedron", 3),
    ];
    for (name, degree) in degrees {
        let raw = spec(name);
        let graph = Graph::from_edges(raw.vertices, &raw.edges);
        assert!(graph.vertices().all(|v| graph.degree(v) == degree), "{name}");
        let is_planar = crate::graph::Map::from_raw(&raw, &Control::new()).unwrap().embedded;
        assert_eq!(is_planar, !["wagner", "petersen", "heawood"].contains(&name), "{name}");
    }
    assert!(named_graphs().all(|(_, raw)| pairs(&raw).len() == raw.edges.len()));
}

#[test]
fn labels_are_inline() {
    let walk = spec("a:B-[one-way]-b:\"Na+\"-c:*, c-[*]-a");
    assert_eq!(describe(&walk), "a-b a-c b-c");
    assert_eq!((texts(&walk.vertex_labels), texts(&walk.edge_labels)), (vec!["B", "Na+", ""], vec!["one-way", "", ""]));
    assert_eq!(texts(&spec("C4:B,N+K1").vertex_labels), ["B", "N", "B", "N", ""]);
    assert_eq!(texts(&spec("2P3[x,y]:C").edge_labels), ["x", "y", "x", "y"]);
    assert_eq!(spec("a:*-b:").vertex_labels, None);
}

#[test]
fn file_names_are_not_specs_and_bad_specs_say_why() {
    for text in
        ["roads.csv", "road-map", "a-b.txt", "data/c6", "C6.off", "-", "", "hose", "C:\\roads", "C:/a-b/c", "12"]
    {
        assert!(parse_spec(text).is_none(), "{text}");
    }
    for (text, cause) in [
        ("C2", "at least 3"),
        ("K0", "at least 1"),
        ("0C3", "at least 1"),
        ("grid3", "two sizes"),
        ("K99999999999999999999999", "limit"),
        ("9999999999K1", "limit"),
        ("grid99999999999x99999999999", "limit"),
        ("0-1,1-", "missing"),
        ("a:B-b,a:N", "both"),
        ("a-[x]", "between"),
        ("C5:B,N", "evenly"),
        ("g6:Dh", "need 2"),
        ("g6:", "cut short"),
    ] {
        let error = parse_spec(text).unwrap_or_else(|| panic!("{text}")).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains(text), "{error}");
    }
}
