use super::*;

const SQUARE: &str = "0-1 0-3 1-2 2-3";
const POINTS: &str = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

#[test]
fn off_variants_are_read() {
    for text in [
        format!("OFF\n4 1 4\n{POINTS}4 0 1 2 3"),
        format!("# a square\n off4 1 0 # sizes\n\n{POINTS}4 0 1 2 3 255 0 0\n"),
        format!("4 1 0\n{POINTS}4 0 1\n2 3\n"),
        format!("STCNOFF\n4 1\n{}4 0 1 2 3\n", "0 0 0 1 0 0 .5 .5 .5 1 0 0\n".repeat(4)),
        format!("{{ = OFF\n4 1 4\n{POINTS}4 0 1 2 3 }}\n"),
        format!("{{ appearance {{ texture {{ file a.pgm }} }} # }}\nOFF\n4 1 4\n{POINTS}4 0 1 2 3\n}}\n"),
        "OFF\n4 1 4\n0 0 0  1 0 0  1 1\n0  0 1 0\n4 0 1 2 3\n".to_owned(),
        format!("nOFF\n2\n4 1 0\n{}4 0 1 2 3\n", "0 1e-3\n".repeat(4)),
        format!("noff\n4 1 0\n{}4 0 1 2 3\n", "0 0 0 1 0 0\n".repeat(4)),
    ] {
        assert_eq!(graph("a.off", &text), SQUARE, "{text}");
    }
    let words = [4u32, 1, 0].into_iter().chain([0; 12]).chain([4, 0, 1, 2, 3, 1, 9]);
    assert_eq!(graph("a", [b"OFF BINARY\n".to_vec(), words.flat_map(u32::to_be_bytes).collect()].concat()), SQUARE);
}

#[test]
fn broken_off_is_refused() {
    assert_refused("a", format!("OFF\n4 2 0\n{POINTS}3 0 1 2\n"), &["1 of the 2 faces"]);
    assert_refused("a", format!("OFF\n4 1 0\n{POINTS}3 0 1 2\n3 0 2 3\n"), &["line 8", "more data"]);
    assert_refused("a", format!("OFF\n4 1 0\n{POINTS}3 0 1 4\n"), &["line 7", "out of range"]);
    assert_refused("a", format!("OFF\n4 2 0\n{POINTS}3 0 1\n3 0 2 3\n"), &["line 7", "line ends"]);
    assert_refused("a", "OFF\n1000000000000000000 1 0\n", &["line 2", "limit"]);
    assert_refused("a", "OFF\n1999999999 1 0\n0 0 0\n", &["1 of the 1999999999"]);
    assert_refused("a", format!("OFF\n4 2 0\n{}", "0 0 0 1 0 0\n".repeat(4)), &["0 of the 2 faces"]);
    assert_refused("a", "OFF\n1 0 0\n0 x 0\n", &["line 3", "coordinate"]);
}

#[test]
fn obj_has_relative_indices_continued_lines_and_polylines() {
    let points = "v 0 0 0\n".repeat(5);
    let text =
        format!("mtllib C:\\a\\\n{points}vt 0 0\nf -5/1 2//1 \\\n 3/1/1 # face\nl 3 4 -1\nl 1 6\nV 0 0 0\nv 1 1\n");
    assert_eq!(graph("a", text), "1-2 1-3 1-6 2-3 3-4 4-5 7");
    assert_refused("a", format!("{points}f 1 2 6\nf 1 2 3\n"), &["line 6", "vertex 6 is out of range"]);
    assert_refused("a", format!("{points}f 0 1 2\n"), &["line 6"]);
    assert_refused("a", format!("{points}f -6 1 2\n"), &["line 6"]);
    assert_refused("a", format!("{points}f 1 2"), &["truncated"]);
    assert_eq!(graph("a", format!("{points}f 1 2\nf 3 4 5\n")), "1-2 3-4 3-5 4-5");
    assert_refused("a.obj", "1 2\n2 3\n", &["--format"]);
}

fn ply_header(format: &str, faces: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment x\nelement vertex 4\nproperty float x\nproperty short y\n{faces}end_header\n"
    )
}

#[test]
fn ply_is_read_in_each_encoding() {
    let faces = "element face 1\nproperty uchar red\nproperty list ushort int vertex_indices\n";
    let text = ply_header("ascii", faces) + &"0.5 -2\n".repeat(4) + "9 4 0 1 2 3\n";
    let binary = |format: &str| {
        let order =
            |bytes: &[u8]| if format.contains("big") { bytes.to_vec() } else { bytes.iter().rev().copied().collect() };
        let point = [order(&0.5f32.to_be_bytes()), order(&(-2i16).to_be_bytes())].concat();
        let corners = (0..4i32).flat_map(|v| order(&v.to_be_bytes())).collect();
        [ply_header(format, faces).into_bytes(), point.repeat(4), vec![9], order(&[0, 4]), corners].concat()
    };
    for bytes in [text.into_bytes(), binary("binary_big_endian"), binary("binary_little_endian")] {
        let raw = read_with("a", &bytes, &ReadOptions::new().coordinates(true));
        assert_eq!((describe(&raw).as_str(), raw.coordinates), (SQUARE, Some(vec![[0.5, -2.0, 0.0]; 4].into())));
        assert_refused("a", &bytes[..bytes.len() - 3], &["ends"]);
        assert_refused("a", [&bytes[..], b"1 3 0 1 2\n"].concat(), &["more data"]);
    }
}

#[test]
fn ply_strips_alternate_and_restart() {
    let header =
        ply_header("ascii", "element tristrips 1\nproperty list int int vertex_indices\n") + &"0 0\n".repeat(4);
    let raw = read_with("a", header + "9 0 1 2 3 3 0 -1 0 3\n", &ReadOptions::new());
    assert_eq!(raw.faces.iter().collect::<Vec<_>>(), [[0, 1, 2], [2, 1, 3]]);
    assert_refused("a", ply_header("ascii", "element face 1\nproperty list int int corners\n"), &["vertex_indices"]);
    assert_refused("a", "ply\nformat ascii 1.0\nelement vertex 1000000000000000000\n", &["line 3", "limit"]);
}

#[test]
fn ply_passes_over_no_polygons_and_minds_no_unused_value() {
    let file = |element: &str| {
        let faces = format!("element {element} 1\nproperty list uchar int vertex_indices\n");
        ply_header("ascii", &faces) + "0 -nan(ind)\n0 1.#QNAN\n0 nan\n0 0\n4 0 1 2 3\n"
    };
    assert_eq!(graph("a", file("polygon")), SQUARE);
    assert_refused("a", file("tetra"), &["\"tetra\"", "not read"]);
}

#[test]
fn stl_corners_are_welded_by_value() {
    let facet = |corners: [&str; 3]| {
        format!("facet normal 0 0 1\nouter loop\nvertex {}\nendloop\nendfacet\n", corners.join("\nvertex "))
    };
    let text = format!(
        "solid a facet\n{}{}endsolid\n",
        facet(["0 0 0", "1 0 0", "1 1 0"]),
        facet(["-0.0 0 0", "1e0 1.00 0", "0 1 0"])
    );
    let mut binary = [b"solid trap".to_vec(), vec![b' '; 70], 2u32.to_le_bytes().to_vec()].concat();
    for corners in [[0.0f32, 0., 0., 1., 0., 0., 1., 1., 0.], [-0.0, 0., 0., 1., 1., 0., 0., 1., 0.]] {
        binary.extend([0.0; 3].into_iter().chain(corners).flat_map(f32::to_le_bytes).chain([0; 2]));
    }
    for bytes in [text.as_bytes(), text.to_uppercase().as_bytes(), &binary] {
        assert_eq!(graph("a", bytes), "0-1 0-2 0-3 1-2 2-3");
        assert_refused("a", &bytes[..bytes.len() - 9], &["truncated"]);
    }
    assert_refused("a.stl", [&binary[..], &binary[84..]].concat(), &["byte 184", "more data"]);
}
