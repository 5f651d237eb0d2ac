use super::*;

const TRIANGLE: &str = "1-2 1-3 2-3";

#[test]
fn delimiters_titles_headers_and_comments_are_recognised() {
    for text in [
        "1 2\n2 3\n3 1",
        "  1   2  \n\n2\t3\n3 \t 1\n\n",
        "1\t\t2\n2\t\t3\n3\t\t1\n",
        "\t1\t2\n\t2\t3\n\t3\t1\n",
        "1\t2\n2 3\n3\t1\n",
        "1,2\n2,3\n3,1\n",
        "1, 2\n2 , 3\n,\n3,1,,\n",
        "\"1\";\"2\"\n \"2\" ; \"3\"\n3;1\n",
        "1 -> 2\n2 -> 3\n3 -> 1\n",
        "1|2\n2|3\n3|1\n",
        "sep=;\n1;2;0,5\n2;3;1,5\n3;1;2,5\n",
        "1 2 0,5\n2 3 1,5\n3 1 2,5\n",
        "1 2 {'weight': 1, 'kind': 'a'}\n2 3 {'weight': 2, 'kind': 'b'}\n3 1 {}\n",
        "# a, b\n% c\n// d\n1 2 # first, of three\n2 3\n# 3 4\n3 1\n",
        "1,2 # first\n2,3\n3,1\n",
        "source,target\n1,2\n2,3\n3,1\n",
        "From Node Id\tTo Node Id\n1\t2\n2\t3\n3\t1\n",
        "left right\n1 2\n2 3\n3 1\n",
        "My roads, May 2024\n\nu v\n1 2\n2 3\n3 1\n",
        "Table 1\nsource target\n1 2\n2 3\n3 1\n",
        "My roads,,\nsource,target,km\n1,2,7\n2,3,8\n3,1,9\n",
        "source,target\n1,2\nsource,target\n2,3\n3,1\n",
        ",source,target\n0,1,2\n1,2,3\n2,3,1\n",
        "id,src,dst\ne1,1,2\ne2,2,3\ne3,3,1\n",
        "Target,Source\n1,2\n2,3\n3,1\n",
        "1\u{a0},\u{a0}2\n2,3\n3,1\n\x1a",
    ] {
        for name in ["a", "a.txt", "a.CSV", "a.tsv"] {
            assert_eq!(graph(name, text), TRIANGLE, "{name}: {text:?}");
        }
    }
}

#[test]
fn ids_are_text() {
    assert_eq!(graph("a", "007 7\n7 18446744073709551616\n7 -1\n"), "-1-7 007-7 18446744073709551616-7");
    assert!(notices("a", "007 7\n7 8\n").contains("different vertices"));
    assert_eq!(graph("a", "New York,Los Angeles\nLos Angeles,Reno\n"), "Los Angeles-New York Los Angeles-Reno");
    assert_eq!(graph("a", "Doe, J;Roe, K\nRoe, K;Poe, E\n"), "Doe, J-Roe, K Poe, E-Roe, K");
    assert_eq!(graph("a", "\"a\nb\",\"c\"\"d\"\n\"a\nb\",\" #e\"\n"), " #e-a\nb a\nb-c\"d");
    assert_eq!(graph("a", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n"), "(0, 0)-(0, 1) (0, 1)-(1, 1)");
    assert_eq!(graph("a", b"caf\xe9 b\nb \xe0\n"), "b-café b-à");
    assert_eq!(graph("a", "voilà b\nb à\n"), "b-voilà b-à");
    assert_eq!(graph("a", "4000000000 5\n5 2000000000\n"), "2000000000-5 4000000000-5");
    assert_eq!(graph("a", "#maths,#graphs\n#graphs,#maps\n"), "#graphs-#maps #graphs-#maths");
    assert!(notices("a", "a,b\n#c,a\n").contains("line 2"));
    assert!(notices("a", "1,2\n#N/A,2\n2,3\n").contains("#N/A"));
    assert_eq!(graph("a", "u v\nv w\n"), "u-v v-w");
    assert_eq!(graph("a", "a b\nc d\n"), "a-b c-d");
    assert_eq!(graph("a", "hub 1\nhub 2\n1 2\n"), "1-2 1-hub 2-hub");
    assert_eq!(graph("a", "from,to\nAnn,Bob\n"), "Ann-Bob");
    assert_eq!(graph("a", "who,whom,km\nAnn,Bob,2\nBob,Cy,3\n"), "Ann-Bob Bob-Cy");
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let options = ReadOptions::new;
    let matrix = || options().format(Format::AdjacencyMatrix);
    for (text, flag, settled, expected) in [
        ("who,whom\nAnn,Bob\nBob,Cy\n", "--no-header", options().header(true), "Ann-Bob Bob-Cy"),
        ("Di,Ed\nAnn,Bob\nBob,Cy\n", "--header", options().header(false), "Ann-Bob Bob-Cy Di-Ed"),
        ("source target\nsource a\n", "--no-header", options().header(false), "a-source source-target"),
        ("4 3\n0 1\n1 2\n2 0\n", "--header", options().header(true), "0-1 0-2 1-2"),
        ("3\n0 1\n1 2\n2 0\n", "--header", options().header(true), "0-1 0-2 1-2"),
        ("0 1 1\n1 0 0\n1 0 0\n", "--format matrix", matrix(), "0-1 0-2"),
        ("0,2.5,0\n2.5,0,4\n0,4,0\n", "--format matrix", matrix(), "0-1 1-2"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "--format matrix", matrix(), "a-b b-c"),
        ("a b c\n0 1 0\n1 0 1\n0 1 0\n", "--format matrix", matrix(), "a-b b-c"),
        ("a b c\nb c\nc a\n", "--format adjlist", options().format(Format::AdjacencyList), "a-b a-c b-c"),
        ("Ann,1,Bob,2\nBob,2,Cy,3\nCy,3,Ann,1\n", "--columns", options().columns("2,4"), TRIANGLE),
        ("n,x,y\n7,1,2\n8,2,3\n9,3,1\n", "--columns 2,3", options().columns("X, y"), TRIANGLE),
        ("3 3\n2 3\n1 3\n1 2\n", "--format metis", options().format(Format::Metis), TRIANGLE),
    ] {
        assert_refused("a.txt", text, &[flag, "line 1"]);
        assert_eq!(describe(&read_with("a.txt", text, &settled)), expected, "{text:?}");
    }
}

#[test]
fn broken_rows_are_refused_with_their_line() {
    assert_refused("a", "1 2\n2 3\n3\n", &["line 3", "two ends"]);
    assert_refused("a.csv", "1,2\n2,3\n,3\n3,4\n", &["line 3", "column 1"]);
    assert_refused("a.tsv", "1\t2\t9\n2\t\t9\n3\t1\t9\n", &["line 2", "column 2"]);
    assert_refused("a.csv", "1,2\n2,3\n\"3,4\n4,5\n", &["line 3", "never closed"]);
    assert_refused("a", "1 2\n".repeat(500) + "7\n" + &"1 2\n".repeat(500), &["line 501"]);
    for text in ["(1, 2)\n(2, 3)\n", "[1, 2],\n[2, 3]\n", "1 2;\n2 3;\n", "1: 2\n2: 3\n"] {
        assert_refused("a", text, &["line 1", "punctuation"]);
    }
    assert_refused("a", "", &["empty"]);
    assert_refused("a", format!("a {}\n", "b".repeat(70_000)), &["limit"]);
    assert_refused("a", b"PK\x03\x04abc", &["zip"]);
    assert_refused("a", "digraph G {\na -> b\n}\n", &["DOT"]);
    assert_refused_with("a", "u,v\n1,2\n", &ReadOptions::new().columns("u,w"), &["no column \"w\"", "\"v\""]);
    assert_refused_with("a", "1,2\n", &ReadOptions::new().columns("0,1"), &["from 1"]);
    assert_refused_with("a", "1,2\n", &ReadOptions::new().columns("1,3"), &["column 3"]);
}

#[test]
fn an_endless_line_is_refused() {
    let input = from_reader(std::io::repeat(b'7'), &Control::new()).unwrap();
    let error = open_input(input, Path::new("a"), &ReadOptions::new()).err().unwrap();
    assert_eq!((error.kind(), error.line()), (crate::support::ErrorKind::Limit, Some(1)));
}

#[test]
fn labels_and_weights_come_from_columns() {
    let text = "u;v;km;class;a;b\n1;2;0,5;main;B;N\n2;3;2;;N;\n";
    let raw = read_with("a", text, &ReadOptions::new().edge_weight("km").edge_label("4").vertex_label("a,b"));
    assert_eq!(raw.edge_weights, Some(vec![0.5, 2.0].into()));
    assert_eq!((texts(&raw.edge_labels), texts(&raw.vertex_labels)), (vec!["main", ""], vec!["B", "N", ""]));
    assert_refused_with(
        "a",
        "1,2,B,N\n2,3,B,N\n",
        &ReadOptions::new().columns("1,2").vertex_label("3,4"),
        &["line 2", "both"],
    );
    assert_refused_with("a", text, &ReadOptions::new().edge_weight("class"), &["line 2", "weight"]);
    assert_refused_with("a", "1 2\n", &ReadOptions::new().edge_label("3"), &["no column 3"]);
    assert_refused_with("a", "OFF\n0 0 0\n", &ReadOptions::new().vertex_label("x"), &["--label-file"]);
}

#[test]
fn labels_come_from_a_side_file() {
    let folder = tempfile::tempdir().unwrap();
    let with = |table: &str| {
        std::fs::write(folder.path().join("labels"), table).unwrap();
        ReadOptions::new().label_file(folder.path().join("labels"))
    };
    let labels = |options: ReadOptions| texts(&read_with("a", "1 2\n2 3\n", &options).vertex_labels).join(",");
    assert_eq!(labels(with("3 N\n1 B\n")), "B,,N");
    assert_eq!(labels(with("Atoms\nid;mass;element\n2;14;N\n9;1;H\n").vertex_label("element")), ",N,");
    assert_refused_with("a", "1 2\n", &with("1 B\n1 N\n"), &["labels: line 2", "both"]);
    assert_refused_with("a", "1 2\n", &with("x B\ny N\n"), &["no id"]);
}

#[test]
fn an_endless_file_stops_at_the_memory_budget() {
    struct Rows;
    impl std::io::Read for Rows {
        fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
            b"1 2\n".as_slice().read(into)
        }
    }
    let input = from_reader(Rows, &Control::new().memory(1 << 16)).unwrap();
    let error = open_input(input, Path::new("a"), &ReadOptions::new()).err().unwrap();
    assert!(error.kind() == crate::support::ErrorKind::Limit && error.with_flags().contains("--memory"), "{error}");
}
