use super::*;

const PATH_AND_POINT: &str = "1-2 2-3 4";

#[test]
fn numbered_formats_are_told_by_content() {
    for text in [
        "c a path\np edge 4 2\nn 1 7\ne 1 2\nc more\ne 2 3\n",
        "P SP 4 3\nA 1 2 9\nA 2 1 9\nA 2 3 9\n",
        "p col 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "p tw 4 2\n1 2\n2 3",
        "% a path\n4 2\n2\n1 3\n2\n\n",
        "4 2\n2\n1 3\n2\n",
        "4 2 011 2\n5 5 2 7\n5 5 1 7 3 8\n5 5 2 8\n5 5\n",
        "%%MatrixMarket matrix coordinate real general\n% x\n4 4 3\n1 2 .5\n2 1 .5\n3 2 1D0\n",
        "%%matrixmarket MATRIX coordinate pattern symmetric\n4 4 3\n1 1\n2 1\n3 2\n",
        "%%MatrixMarket matrix array integer skew-symmetric\n4 4\n1\n0\n0\n2\n0\n0\n",
    ] {
        assert_eq!(graph("a", text), PATH_AND_POINT, "{text}");
    }
    assert_eq!(graph("a", "4\n1 1\n2 0 2\n1 1\n0\n"), "0-1 1-2 3");
    assert_eq!(graph("a.graph", "3 1\n\n3\n2\n"), "1 2-3");
    assert_eq!(graph("a.graph", "3 2\n\n2\n\n1 3\n\n2\n"), "1-2 2-3");
}

#[test]
fn their_one_value_is_the_weight() {
    for text in [
        "p sp 3 2\na 1 2 7\na 2 3 8\n",
        "3 2 1\n2 7\n1 7 3 8\n2 8\n",
        "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 7\n3 2 8\n",
    ] {
        assert_eq!(
            read_with("a", text, &ReadOptions::new().edge_weight("weight")).edge_weights,
            Some(vec![7.0, 8.0].into())
        );
    }
    assert_refused_with("a", "p tw 2 1\n1 2\n", &ReadOptions::new().edge_weight("weight"), &["line 2", "weight"]);
    assert!(notices("a", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0\n").contains("zero"));
}

#[test]
fn counts_must_agree_with_the_header() {
    let banner = "%%MatrixMarket matrix coordinate pattern general\n";
    for (name, text, words) in [
        ("a", "p tw 3 3\n1 2\n2 3\n", ["line 3", "2 of the 3"]),
        ("a", "p tw 3 1\n1 2\n2 3\n", ["2 edges", "declares 1"]),
        ("a", "p tw 3 1\n1 4\n", ["line 2", "out of range"]),
        ("a", "p tw 3 1\n0 1\n", ["line 2", "out of range"]),
        ("a", "p tw 1000000000000000000 1\n", ["line 1", "limit"]),
        ("a", "p tw 99999999999999999999999 1\n", ["line 1", "limit"]),
        ("a", "p tw 1999999999 0\n", ["line 1", "isolated"]),
        ("a", "p cnf 3 1\n1 2 0\n", ["line 1", "not a graph"]),
        ("a.gr", "1 2\n", ["line 1", "problem line"]),
        ("a.graph", "5 2\n2\n1 3\n", ["2 of the 5", "truncated"]),
        ("a.graph", "3 2\n2\n1 3\n1\n", ["line 3", "vertex 2 lists 3"]),
        ("a.graph", "3 5\n2\n1 3\n2\n", ["line 1", "declares 5"]),
        ("a.lad", "3\n1 1\n1 0\n", ["2 of the 3", "truncated"]),
        ("a.lad", "2\n2 1\n1 0\n", ["line 2", "degree 2"]),
        ("a", &format!("{banner}2 3 1\n1 2\n"), ["line 2", "2 rows and 3 columns"]),
        ("a", &format!("{banner}2 2 1\n1 2\n2 1\n"), ["line 4", "more data"]),
        ("a", &format!("p tw 3 999\n{}1 4\n{}", "1 2\n".repeat(500), "1 2\n".repeat(498)), ["line 502", "range"]),
    ] {
        assert_refused(name, text, &words);
    }
}

#[test]
fn digits_are_read_as_the_standard_library_reads_them() {
    use crate::input::stream::{Words, is_number, leading_digits};
    for digits in (1..=19).flat_map(|length| {
        ["9999999999999999999", "1029384756473829105", "0000007000000000001"].map(|all| &all[..length])
    }) {
        for next in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
            let bytes = [digits.as_bytes(), &[next], b"12345678"].concat();
            assert_eq!(leading_digits(&bytes), (digits.parse().unwrap(), digits.len()));
        }
        assert_eq!(Words::new(format!(" {digits} 1").as_bytes()).integer("").ok(), digits.parse().ok());
    }
    for word in ["", "-", ".", "-.5", "5.", "1.2.3", "12345678.123456789", "123456789x", "1e-3", "--1", "0.12345678é"]
    {
        assert_eq!(is_number(word.as_bytes()), word.parse::<f64>().is_ok(), "{word}");
    }
}

#[test]
fn geoda_weights_keep_their_islands() {
    for name in ["a", "a.gal"] {
        assert_eq!(graph(name, "0 4 plots ID\n11 2\n12 13\n14 0\n\n12 1\n11\n13 1\n11\n"), "11-12 11-13 14");
        assert_eq!(graph(name, "3\nb 1\na\nc 0\na 1\nb\n"), "a-b c");
    }
    assert_refused("a.gal", "3\n1 1\n2\n2 1\n1\n", &["2 of the 3 units"]);
    assert_refused("a.gal", "2\n1 1\n2\n2 1\n3\n", &["unit \"3\""]);
    assert_refused("a.gal", "2\n1 1\n2 1\n2 1\n1\n", &["line 3", "2 are listed"]);
    for name in ["a", "a.gwt"] {
        assert_eq!(graph(name, "0 4 my plots.shp ID\n1 2 0.5\n4 2 1\n"), "1-2 2-4 3");
        assert_eq!(graph(name, "0 3 plots ID\n70 90 0.5\n"), "70-90 island 1");
    }
    assert_refused("a.gwt", "0 2 plots ID\n1 2 1\n2 3 1\n", &["line 1", "3 units"]);
    assert_eq!(
        read_with("a.gwt", "2\n1 2 0.5\n", &ReadOptions::new().edge_weight("w")).edge_weights,
        Some(vec![0.5].into())
    );
}

#[test]
fn benchmark_graphs_have_labels_and_may_be_many() {
    let body = "v 0 7 1\nv 1 8 1\nv 2 7 0\ne 0 1 5\n";
    for start in ["t 3 1\n", "t 1 3\n", "t # 0\n"] {
        let raw = read_with("a.graph", format!("{start}{body}"), &ReadOptions::new().vertex_label("x").edge_label("x"));
        assert_eq!(describe(&raw), "0-1 2");
        assert_eq!((texts(&raw.vertex_labels), texts(&raw.edge_labels)), (vec!["7", "8", "7"], vec!["5"]));
    }
    assert_eq!(read_all("a", format!("t # 0\n{body}t # 1\n{body}t # -1\n"), &ReadOptions::new()).unwrap().len(), 2);
    assert_refused("a", format!("t 3 2\n{body}"), &["line 1", "truncated"]);
    assert_refused("a", format!("t 3 3\n{body}"), &["line 1", "truncated"]);
    assert_refused("a", format!("t 3 2\n{body}e 1 3\n"), &["line 6", "\"3\""]);
}
