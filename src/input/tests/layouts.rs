//! A table is read right, or its doubt is told; and the flags settle every doubt.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::*;

const TRIANGLE: &str = "1-2 1-3 2-3";
const ABC: &str = "a-b a-c b-c";

fn options() -> ReadOptions {
    ReadOptions::new()
}

fn rows(count: u32, row: impl FnMut(u32) -> String) -> String {
    (0..count).map(row).map(|row| row + "\n").collect()
}

#[test]
fn plain_tables_are_silent() {
    for text in [
        "0 1\n1 2\n2 0\n",
        "0,1\n1,2\n2,0\n",
        "1,2\n2,3\n",
        "1 2 5\n2 3 7\n3 1 4\n",
        "1 2 9\n2 3 9\n3 4 9\n4 1 9\n",
        "1 2 0.5\n2 3 0.25\n3 1 4\n",
        "1 2 1 1700000000\n1 3 1 1700000005\n2 3 1 1700000009\n",
        "# roads\nOslo Bergen\n# and one more\nBergen Molde\n",
        "#source target\n1 2\n2 3\n",
        "% sym unweighted\n% 3 3 3\n1 2\n2 3\n3 1\n",
        "a b {}\nb c {'weight': 2, 'kind': 'x y'}\n",
        "(0, 0),(0, 1),{}\n(0, 1),(1, 1),{}\n(1, 1),(0, 0),{}\n",
        "source,target,km\na,b,1.5\nb,c,\n",
        "from_bus,to_bus\n1,2\n2,3\n",
        "New York\tLos Angeles\nLos Angeles\tReno\n",
        "1 2 # first\n2 3 #second\n",
        "source,target\n1,2\nsource,target\n2,3\n",
        "1 2 10\n2 1 10\n2 3 20\n3 2 20\n3 4 1\n4 3 1\n",
        "source,target,start,end\na,b,1,5\nb,c,2,6\n",
        "source,target,source_name,target_name\n1,2,a,b\n2,3,b,c\n",
        "# Columns: source target\n1 2 1\n2 3 5\n3 1 2\n",
        "row,col,data\n0,1,7\n1,2,7\n",
        "# roads, all of them\nOslo,Bergen\nBergen,Molde\n",
    ] {
        assert_eq!(notices("a.txt", text), "", "{text:?}");
    }
    for seed in 0..20 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let vertices = *[50, 2000, 20_000].choose(random).unwrap();
        let heaviest = *[1, 9, 100, vertices].choose(random).unwrap();
        let mut edges: Vec<[u32; 2]> =
            (0..3 * vertices).map(|_| [(); 2].map(|()| random.random_range(0..vertices))).collect();
        edges.retain(|[u, v]| u != v);
        if seed % 2 == 0 {
            edges.sort_unstable();
        }
        let text: String =
            edges.iter().map(|[u, v]| format!("{u} {v} {}\n", random.random_range(1..=heaviest))).collect();
        assert_eq!(notices("a.txt", &text), "", "seed {seed}");
        let both_ways = rows(vertices, |v| {
            let [u, weight] = [v + 1 + v % 2 * 60, random.random_range(1..=heaviest)];
            format!("{u} {v} {weight}\n{v} {u} {}", weight + seed as u32 % 2)
        });
        assert_eq!(notices("a.txt", &both_ways), "", "seed {seed}");
        let dated = rows(vertices, |at| format!("{} {} {}", at / 2 + 9, at / 4 + at % 2 * 3, 1_700_000_000 + at / 2));
        assert_eq!(notices("a.txt", &dated), "", "seed {seed}");
        let timed = rows(vertices, |v| format!("{} {} 1 {}", v / 2 + 9, v / 2 + 10 + v % 2 * 40, 1_700_000_000 + v));
        assert_eq!(notices("a.txt", &timed), "", "seed {seed}");
    }
}

#[test]
fn headers_of_r_and_pandas_are_aligned_with_their_columns() {
    for text in [
        "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n",
        "\"V1\" \"V2\"\n\"4\" 1 2\n\"9\" 1 3\n\"7\" 2 3\n",
        "from\tto\tkm\n1\t1\t2\t0.5\n2\t1\t3\t0.5\n3\t2\t3\t1\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",1,3\n\"3\",2,3\n",
        ",0,1\n0,1,2\n1,1,3\n2,2,3\n",
        " 0 1\n0 1 2\n1 1 3\n2 2 3\n",
        "index,0,1\n0,1,2\n1,1,3\n2,2,3\n",
        "name,bus0,bus1\nL1,1,2\nL2,1,3\nL4,2,3\n",
        ",0,1\n0,1,2\n,0,1\n0,1,3\n1,2,3\n",
        "line,from_bus,to_bus\n1,1,2\n2,1,3\n5,2,3\n",
        "start_time,end_time,from_stop,to_stop\n1,2,1,2\n2,3,1,3\n3,4,2,3\n",
        "source target\n1 2 0.5\n2 3 0.7\n3 1 0.9\n",
        "source\ttarget\n1\t2\t1\n2\t3\t1\n3\t1\t2\n",
        "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"1\" 2 3\n",
        "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"from\" \"to\"\n\"1\" 2 3\n",
        "start,end,source,target\n4,7,1,2\n5,8,1,3\n6,9,2,3\n",
        "start,end,start_name,end_name\n1,2,a,b\n2,3,b,c\n3,1,c,a\n",
        "start_ts,end_ts,node_i,node_j\n100,105,1,2\n101,109,2,3\n110,120,3,1\n",
        "start_frame,end_frame,node1,node2\n1,2,1,2\n2,3,2,3\n3,4,3,1\n",
        "# id source target\ne1 1 2\ne2 2 3\ne3 3 1\n",
        "# layer source target\n0 1 2\n1 2 3\n2 3 1\n",
    ] {
        assert_eq!(graph("a", text), TRIANGLE, "{text:?}");
    }
    assert_eq!(graph("a", "\"source\",\"target\"\n\"a\",\"b\",\"1\"\n\"b\",\"c\",\"1\"\n\"c\",\"a\",\"2\"\n"), ABC);
    assert_eq!(graph("a", "0,1\na,b\nb,c\nc,a\n"), ABC);
}

#[test]
fn flags_switch_guessing_off() {
    let named = || options().columns("source,target").header(true);
    let first_two = || options().columns("1,2").header(true);
    for (text, settled, expected) in [
        ("left,right\nhub,1\nhub,2\n1,2\n", first_two(), "1-2 1-hub 2-hub"),
        ("left,right\na,b\nfrom,to\nto,a\n", first_two(), "a-b a-to from-to"),
        ("# source target\na b\nb c\nc a\n", named(), ABC),
        ("# source target\na b\nb c\nc a\n", first_two(), ABC),
        ("# from here to there\nfrom to\na b\n", options().columns("from,to"), "a-b"),
        ("source,target\na,b\nb,c\nsource,target\nc,a\n", named(), ABC),
        ("a,b\nb,c\na,b\nc,a\n", first_two(), ABC),
        ("0,1\n1,2\n0,1\n", first_two(), "0-1 1-2"),
        ("edges\n1 2\n2 3\n3 1\n", first_two(), TRIANGLE),
        ("Roads of the north\nleft right\n1 2\n2 3\n3 1\n", first_two(), TRIANGLE),
        ("3 3\n1 2 7\n2 3 7\n3 1 8\n", first_two(), TRIANGLE),
        ("\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n", options().columns("from,to"), TRIANGLE),
        ("a,1 b,2\nc,3 d,4\n", options().delimiter("space").header(false), "a,1-b,2 c,3-d,4"),
        ("a b:c\nc:d;e\n", options().delimiter(":"), "a b-c c-d;e"),
        ("1 2\t3\n3\t4\n", options().delimiter("\\t").header(false), "1 2-3 3-4"),
        ("#a b\nb %c\n%c #a\n", options().comments("none"), "#a-%c #a-b %c-b"),
        ("#a #b\na,b # c\n!x,y\n", options().comments("#!"), "a-b"),
        ("# id source target\n0 1 2\n1 2 3\n2 3 1\n", options().columns("2,3").header(true), TRIANGLE),
        ("#node_i\tnode_j\n1\t2\n2\t3\n3\t1\n", first_two(), TRIANGLE),
        ("# source target\n# made in May\n1 2\n2 3\n3 1\n", first_two(), TRIANGLE),
        ("# source target\n# made in May\nbait prey\na b\nb c\nc a\n", first_two(), ABC),
        ("# arcs from to\nwho whom n\na b 1\nb c 1\nc a 1\n", first_two(), ABC),
        ("# src dst are from 1\n# id src dst\n7 1 2\n8 2 3\n9 3 1\n", options().columns("src,dst"), TRIANGLE),
        ("# source target\n# made in May\nd a\na b\n", first_two(), "a-b a-d"),
        ("3\n3\n1 2\n2 3\n3 1\n", first_two(), TRIANGLE),
        ("(\t)\t7\n", options().delimiter("tab").columns("1,2").header(false), "(-)"),
        ("1 2\n2 3 7\n3 1\n", options().columns("1,2"), TRIANGLE),
    ] {
        assert_eq!(describe(&read_with("a", text, &settled)), expected, "{text:?}");
        assert_eq!(notices_with("a", text, &settled), "", "{text:?}");
    }
    assert_refused_with("a", "1 2\n", &options().delimiter("ab"), &["--delimiter"]);
    assert_refused_with("a", "1 2\n", &options().comments("1"), &["--comments"]);
}

#[test]
fn guesses_are_told_with_their_flag() {
    for (text, expected, words) in [
        ("1 2\n1 3\n2 3 1\n", TRIANGLE, ["line 3", "--columns"]),
        ("0,1\n0,2\n1,2\n", "0-1 0-2 1-2", ["pandas", "--header"]),
        ("x,y,2020\nab,cd,5\ncd,ef,7\n", "ab-cd cd-ef x-y", ["line 1", "--header"]),
        ("1 7 8\n2 5 6\n3 4 9\n", "1-7 2-5 3-4", ["number the rows", "--columns 2,3"]),
        ("1 2\n#2 3\n3 1\n", "1-2 1-3", ["line 2", "--comments"]),
        ("source,target\nGate,Pier # 1\nGate,Pier # 2\n", "Gate-Pier # 1 Gate-Pier # 2", ["line 2", "--comments"]),
        ("a,b # first\nb,c\nc,a\n", ABC, ["line 1", "--comments"]),
        ("a|1 b|2\nc|3 d|4\n", "1 b-a 3 d-c", ["divided by bar", "--delimiter space"]),
        ("Roads\nsource,target\n1,2\n", "1-2", ["line 1", "Roads"]),
        ("1 2\n3 nan\n", "1-2 3-nan", ["\"nan\"", "missing"]),
        ("9 1e+05\n100000 9\n", "100000-9 1e+05-9", ["1e+05", "different vertices"]),
        ("from_day_of,to_day_of,from_stop,to_stop\n1,2,a,b\n2,3,b,c\n", "1-2 2-3", ["from_day_of", "--columns"]),
        ("a\tb\n# of beds\tb\nb\tc\n", "a-b b-c", ["line 2", "--comments"]),
        ("0,1\n1,2\n3,0\n", "0-1 0-3 1-2", ["pandas", "--header"]),
        ("start_ts,end_ts,one,other\n1,5,a,b\n2,6,b,a\n", "1-5 2-6", ["start_ts", "--columns"]),
        ("start,end,source,target\n1,2,osm,web\n2,3,gov,web\n3,1,osm,web\n", TRIANGLE, ["start", "--columns"]),
        ("# weight source target\n2 1 11\n3 1 12\n3 2 11\n", "1-2 1-3 2-3", ["comment", "--columns 2,3"]),
        ("a pp b\nc pp d\na pp e\n", "a-pp c-pp", ["first two columns", "--columns"]),
        ("0 1 2\n1 2 0\n", "0-1 1-2", ["transposed", "--columns"]),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 3\n2 1\n3 1\n3 2\n",
            TRIANGLE,
            ["sizes", "--format"],
        ),
    ] {
        assert_eq!(graph("a", text), expected, "{text:?}");
        let told = notices("a", text);
        assert!(words.iter().all(|word| told.contains(word)), "{text:?}: {told}");
    }
}

#[test]
fn a_row_below_a_title_is_not_taken_for_the_header_unsaid() {
    assert!(notices_with("a", "edges\nAnn Bob\nCy Di\n", &options().header(true)).contains("1 more"));
}

#[test]
fn a_comment_may_be_the_header_that_the_user_vouches_for() {
    let headed = options().header(true);
    for (text, expected) in [("# i j w\n1 2 7\n2 3 7\n3 1 7\n", TRIANGLE), ("# the roads\n8 9\n1 2\n", "1-2")] {
        assert_eq!(describe(&read_with("a", text, &headed)), expected, "{text:?}");
        assert!(notices_with("a", text, &headed).contains("--no-header"), "{text:?}");
    }
}

#[test]
fn a_dense_graph_with_whole_weights_is_no_mesh() {
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    let text = rows(9000, |_| {
        let picked = rand::seq::index::sample(random, 250, 3);
        format!("{} {} {}", picked.index(0), picked.index(1), picked.index(2))
    });
    assert_eq!(notices("a", &text), "");
}

#[test]
fn punctuation_in_ids_is_kept() {
    assert_eq!(graph("a", "sp|a sp|b\nsp|b sp|c\n"), "sp|a-sp|b sp|b-sp|c");
    assert_eq!(graph("a", "0,0 0,1\n0,1 1,1\n"), "0,0-0,1 0,1-1,1");
    assert_eq!(graph("a", "#1,#2\n#2,#3\n"), "#1-#2 #2-#3");
    assert_eq!(graph("a", "((0, 0), 0) ((1, 0), 0) {}\n"), "((0, 0), 0)-((1, 0), 0)");
    assert_eq!(graph("a", "chr1:5 chr2:7\nchr2:7 chr3:1\n"), "chr1:5-chr2:7 chr2:7-chr3:1");
    assert_eq!(graph("a", "Atom(1, 2) Atom(3, 4) {}\n"), "Atom(1, 2)-Atom(3, 4)");
    let colours = read_with("a", "1 2 #ff0000\n2 3 #00ff00\n", &options().edge_label("3"));
    assert_eq!(texts(&colours.edge_labels), ["#ff0000", "#00ff00"]);
}

#[test]
fn what_is_as_likely_wrong_is_refused() {
    for (text, words) in [
        ("4 5\n10 20\n20 30\n30 10\n30 40\n40 10\n", ["line 1", "--header"]),
        ("3 3\n1 2 7\n2 3 7\n3 1 8\n", ["line 1", "--header"]),
        ("3 3 3\n2 1 1\n3 1 1\n3 2 1\n", ["line 1", "--header"]),
        ("a b {}\nNew York a {}\nb c {}\n", ["line 2", "spaces"]),
        ("a\tb\nb\t%C3\n%C3\ta\n", ["line 3", "--comments none"]),
        ("a\tb\nb\t% Fat\n% Fat\ta\n", ["line 3", "--comments none"]),
        ("False,True,True\nTrue,False,True\nTrue,True,False\n", ["line 1", "--format matrix"]),
        ("node_i,node_j,node_k\n0,1,2\n0,1,3\n0,2,3\n1,2,3\n", ["line 2", "polygons"]),
        ("from\tto\tnote\n1\t2\tx\n2\t3\t\"\n3\t1\t\"\n", ["line 3", "ditto"]),
        ("x1,y1,x2,y2\n0,0,1,0\n1,0,1,1\n", ["line 1", "coordinates"]),
        ("from to\n:--- ---:\na b\n", ["line 2", "below the header"]),
        ("0.5 1.5\n2.5 3.5\n", ["line 1", "coordinates"]),
        ("1 1 1 2 2 3\n2 3 4 3 4 4\n", ["line 1", "transpose"]),
        ("0 1 2\n0 1 3\n0 2 3\n1 2 3\n", ["line 1", "polygons"]),
        ("3 0 1 2\n3 0 2 4\n", ["line 1", "polygons"]),
        ("1:2,3\n2:1,3\n3:1,2\n", ["line 1", "--format adjlist"]),
        ("4 bdc,acd,adb,abc\n", ["plantri", "-a"]),
        ("# 1\n2 0.5\n3 2\n# 2\n3 1\n", ["LGL", "NCOL"]),
        ("1 One\n2 Node two\n#\n1 2\n", ["TGF", "GraphML"]),
        ("% bip unweighted\n1 2\n2 1\n", ["KONECT", "prefix"]),
        ("a>b,red\nb>c,red\n", ["Glasgow", "a,b"]),
        ("2\n\nO 0 0 0\nH 0 0 0.96\n", ["XYZ", "bonds"]),
        ("1 2\n2 {}\n3 {}\n2 1\n3 {}\n3 0\n", ["multiline", "write_adjlist"]),
    ] {
        assert_refused("a", text, &words);
    }
    assert_refused_with("a", "2\nwater\nO 0 0 0\nH 0 0 0.96\n", &options().header(true), &["XYZ"]);
    let weighted = options().edge_weight("km");
    assert_refused_with("a", "u,v,km\n1,2,\"1,200\"\n2,3,800\n", &weighted, &["line 2", "thousands"]);
    assert_eq!(read_with("a", "u;v;km\n1;2;1,200\n2;3;0,5\n", &weighted).edge_weights, Some(vec![1.2, 0.5].into()));
}

#[test]
fn the_whole_file_is_judged() {
    let plain = rows(3000, |v| format!("{} {}", v * 7 % 3001, v * 11 % 3001 + 1));
    assert!(notices("a", &(plain.clone() + "1 2 3\n" + &plain)).contains("line 3001"));
    let weighted = plain.replace('\n', " 0.123456789\n");
    assert!(notices("a", &(weighted.clone() + "1 2\n1 2 3 4\n" + &weighted)).contains("1 more row"));
    assert!(notices("a", &(weighted.clone() + "1 2 3 4\n1 2\n" + &weighted).replace(' ', ",")).contains("1 more row"));

    let prism = rows(4000, |v| format!("{v} {} {} {}", (v + 2) % 4000, (v + 3998) % 4000, v ^ 1));
    assert_refused("a", prism, &["adjacency lists"]);
    let mut triangles: Vec<[u32; 3]> =
        (0..9900).filter(|v| v % 100 < 99).flat_map(|v| [[v, v + 1, v + 100], [v + 1, v + 101, v + 100]]).collect();
    triangles.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
    assert_refused("a", triangles.iter().map(|[a, b, c]| format!("{a} {b} {c}\n")).collect::<String>(), &["polygons"]);
    assert_refused(
        "a",
        triangles.iter().map(|[a, b, c]| format!("{a} {b} {c} 0.5\n")).collect::<String>(),
        &["polygons"],
    );
    let two_sided = triangles.iter().map(|[a, b, c]| format!("{a} {b} {c}\n{c} {b} {a}\n"));
    assert_refused("a", two_sided.collect::<String>(), &["polygons"]);
    let diagonals = [0, 1, 2, 4, 5, 6, 8, 9, 10].map(|v| format!("{v} {0} {1}\n{0} {v} {2}\n", v + 5, v + 4, v + 1));
    assert_refused("a", diagonals.concat(), &["polygons"]);
    // The centre of each square is in the last column alone.
    let crossed = rows(400, |at| {
        let square = at / 4;
        let corner = at as usize % 4;
        let [u, v] = [corner, corner + 1].map(|corner| square + square / 10 + [0, 1, 12, 11][corner % 4]);
        format!("{u} {v} {}", 121 + square)
    });
    assert_refused("a", crossed, &["polygons"]);
    let cliques = (0..6).flat_map(|a| (a + 1..6).flat_map(move |b| (b + 1..6).map(move |c| format!("{a} {b} {c}\n"))));
    assert!(notices("a", &cliques.collect::<String>()).contains("triangles"));
    let transposed = rows(2, |row| (0..60_000).map(|v| format!("{} ", v + row)).collect());
    assert_refused("a", transposed, &["transposed"]);
    assert_refused("a", rows(9000, |v| format!("{v} node{v}")) + "#\n1 2\n", &["TGF"]);

    let sides = |shift: u32| {
        rows(9000, |v| format!("{} {} {}", v + shift + 1, (v + 1) % 9000 + shift + 1, (v + 8999) % 9000 + shift + 1))
    };
    let lattice = read_with("a", format!("18000 27000\n{}{}", sides(9000), sides(0)), &options());
    assert_eq!((lattice.vertices, lattice.edges.len()), (18_000, 27_000));
}

#[test]
fn adjacency_lists_may_have_punctuation() {
    for text in [
        "a b c\nb c\nc\n",
        "a: b, c\nb: a, c\nc: a, b\n",
        "a: b c\nb: c\nc:\n",
        "a : b c;\nb : a c;\nc : a b;\n",
        "a: [b, c]\nb: [c]\nc: []\n",
        "a [b, c]\nb [c]\n",
        "a: {b, c}\nb: {c}\nc: set()\n",
        "a -> b, c\nb -> c\n",
        "a\tb,c\nb\tc\nc\n",
        "a b,c\nb a,c\nc a,b\n",
        "a,\"[b, c]\"\nb,\"[a, c]\"\n",
        "a,b,c\nb,c\n",
        "a;b,c\nb;a,c\nc;a,b\n",
        "a: ['b', 'c']\nb: ['a', 'c']\nc: []\n",
        "'a': {'b', \"c\"}\n'b': {'c'}\n",
        "a,\"['b', 'c']\"\nb,\"['a', 'c']\"\n",
    ] {
        assert_eq!(graph("a.adjlist", text), ABC, "{text:?}");
    }
    assert_eq!(graph("a.adjlist", "1:2,3\n2:3\n"), TRIANGLE);
    assert_eq!(graph("a.adjlist", "x:1 x:2\nx:2\n"), "x:1-x:2");
    assert_eq!(graph("a.adjlist", "(0, 0): [(0, 1), (1, 0)]\n"), "(0, 0)-(0, 1) (0, 0)-(1, 0)");
    assert_eq!(graph("a.adjlist", "Oslo: New York, Rome\nRome: Oslo\n"), "New York-Oslo Oslo-Rome");
    assert_refused("a.adjlist", "Graph 1, order 3.\n0 : 1 2;\n1 : 2;\n2 : ;\n", &["line 1", "--header"]);
    assert!(notices("a.adjlist", "a b #c\nb\n").contains("--comments"));
    assert_refused("a.adjlist", "1\t2,4\t3,5\n2\t1,4\t3,6\n3\t1,5\n", &["line 1", "weight"]);
    assert_eq!(graph("a.adjlist", "'a': [ 'b', 1 ]\n'b': ['a']\n1: ['a']\n"), "1-a a-b");
    assert!(notices("a.adjlist", "1: [(2, 0.5), (3, 1)]\n2: [(1, 0.5)]\n").contains("weight"));
    assert_eq!(graph("a.matrix", "FALSE TRUE TRUE\nTRUE FALSE TRUE\nTRUE TRUE FALSE\n"), "0-1 0-2 1-2");
    assert_eq!(graph("a.txt", "0 3\n1 2\n2 3\n2 1\n1\n3 1\n1\n"), "1-2 1-3");
    assert_eq!(graph("a.matrix", ",a,b,c\na,,1,1\nb,1,,1\nc,1,1,\n"), ABC);
}

#[test]
fn label_files_are_read_by_their_ids() {
    let folder = tempfile::tempdir().unwrap();
    for (table, column, expected) in [
        (",id,element\n0,0,B\n1,2,B\n2,1,N\n", Some("element"), "B,N,B"),
        (",id,element\n0,0,B\n1,2,B\n2,1,N\n", None, "B,N,B"),
        (",0,1\n0,2,B\n1,0,N\n", None, "N,,B"),
        (",element\n0,B\n2,N\n", None, "B,,N"),
        ("0,1\n1,B\n2,N\n", None, ",B,N"),
        ("element,id\nB,0\nN,1\n", None, "B,N,"),
        ("\"id\" \"element\"\n\"1\" 2 \"B\"\n\"2\" 0 \"N\"\n", Some("element"), "N,,B"),
        ("\"x\"\n\"2\" \"B\"\n", Some("x"), ",,B"),
        ("atom\telement\n2\t0\tB\n0\t1\tN\n1\t2\tC\n", Some("element"), "B,N,C"),
        ("1,0,B\n2,1,N\n", Some("2,3"), "B,N,"),
        ("0 2\n1 0\n2 1\n", None, "2,0,1"),
        ("id\tkind\n0\t\n1\tbus stop\n2\t\n", None, ",bus stop,"),
        ("0\n1\tbus stop\n2\n", None, ",bus stop,"),
        ("0,\n1,stop\n2,\n", None, ",stop,"),
        ("0 stop\n1 bus stop\n", None, "stop,bus stop,"),
        ("0 a;b\n1 #ff0000\n", None, "a;b,#ff0000,"),
    ] {
        std::fs::write(folder.path().join("labels"), table).unwrap();
        let options =
            column.into_iter().fold(options().label_file(folder.path().join("labels")), ReadOptions::vertex_label);
        assert_eq!(texts(&read_with("a", "0 1\n1 2\n", &options).vertex_labels).join(","), expected, "{table:?}");
    }
}

#[test]
fn options_that_are_not_set_keep_the_text_that_stored_state_hashes() {
    let released = "ReadOptions { format: Some(Csv), columns: Some(\"1,2\"), header: None, vertex_label: None, \
        edge_label: None, label_file: None, edge_weight: None, coordinates: false }";
    let options = options().format(Format::Csv).columns("1,2");
    assert_eq!(format!("{options:?}"), released);
    for other in [options.clone().delimiter(";"), options.clone().comments("#"), options.vertex_id("label")] {
        assert_ne!(format!("{other:?}"), released);
    }
}
