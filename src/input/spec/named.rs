//! Small graphs that have names of their own.

use crate::graph::RawGraph;

/// Each name with its edges, an edge as two base-36 digits. A graph's usual name comes before its others.
const NAMED: [(&str, &str); 38] = [
    ("edge", "01"),
    ("wedge", "01 12"),
    ("triangle", "01 12 20"),
    ("claw", "01 02 03"),
    ("square", "01 12 23 30"),
    ("paw", "01 12 20 03"),
    ("diamond", "01 02 12 13 23"),
    ("tetrahedron", "01 02 03 12 13 23"),
    ("fork", "01 02 03 34"),
    ("pentagon", "01 12 23 34 40"),
    ("bull", "01 12 20 13 24"),
    ("cricket", "01 12 20 03 04"),
    ("banner", "01 12 23 30 04"),
    ("house", "01 02 13 23 24 34"),
    ("butterfly", "01 12 20 03 34 40"),
    ("dart", "01 02 12 13 23 14"),
    ("kite", "01 02 12 13 23 34"),
    ("gem", "01 02 03 04 12 23 34"),
    ("hexagon", "01 12 23 34 45 50"),
    ("net", "01 12 20 03 14 25"),
    ("domino", "01 12 34 45 03 14 25"),
    ("fish", "01 12 23 30 04 45 50"),
    ("antenna", "01 02 13 23 24 34 45"),
    ("sun", "01 12 20 03 13 14 24 25 05"),
    ("prism", "01 12 20 34 45 53 03 14 25"),
    ("octahedron", "01 02 03 04 12 23 34 41 51 52 53 54"),
    ("cube", "01 12 23 30 45 56 67 74 04 15 26 37"),
    ("wagner", "01 12 23 34 45 56 67 70 04 15 26 37"),
    ("petersen", "01 12 23 34 40 05 16 27 38 49 57 79 96 68 85"),
    ("icosahedron", "01 02 03 04 05 12 23 34 45 51 16 26 27 37 38 48 49 59 5a 1a 67 78 89 9a a6 b6 b7 b8 b9 ba"),
    ("heawood", "01 12 23 34 45 56 67 78 89 9a ab bc cd d0 05 27 49 6b 8d a1 c3"),
    ("dodecahedron", "01 12 23 34 40 05 17 29 3b 4d 56 67 78 89 9a ab bc cd de e5 6f 8g ah ci ej fg gh hi ij jf"),
    ("cherry", "01 12"),
    ("chair", "01 02 03 34"),
    ("bowtie", "01 12 20 03 34 40"),
    ("hourglass", "01 12 20 03 34 40"),
    ("quadrilateral", "01 12 23 30"),
    ("hajos", "01 12 20 03 13 14 24 25 05"),
];

fn build(edges: &str) -> RawGraph {
    let vertex = |digit: u8| char::from(digit).to_digit(36).unwrap_or(0);
    let edges: Vec<[u32; 2]> = edges.as_bytes().chunks(3).map(|edge| [vertex(edge[0]), vertex(edge[1])]).collect();
    let vertices = edges.as_flattened().iter().max().map_or(0, |last| last + 1);
    RawGraph { vertices, edges: edges.into(), ..RawGraph::default() }
}

/// Every name that a spec may use, with its graph. The first name of a graph is the usual one.
pub(crate) fn named_graphs() -> impl Iterator<Item = (&'static str, RawGraph)> {
    NAMED.iter().map(|&(name, edges)| (name, build(edges)))
}
