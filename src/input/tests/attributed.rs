use super::*;

fn graphml(keys: &str, body: &str) -> String {
    format!("<?xml version='1.0'?>\n<graphml>{keys}\n<graph edgedefault='directed'>\n{body}\n</graph></graphml>")
}

fn wanting_all() -> ReadOptions {
    ReadOptions::new().vertex_label("kind").edge_label("highway").edge_weight("length").coordinates(true)
}

#[test]
fn attributes_give_labels_weights_and_coordinates() {
    let keys = "<key id='d0' for='node' attr.name='kind'><default>C</default></key>\
        <key id='d1' for='edge' attr.name='highway'/><key id='d2' attr.name='length'/>";
    let place = "<data key='x'>1.5</data><data key='y'>2</data>";
    let xml = graphml(
        keys,
        &format!(
            "<edge source='a&amp;b' target='é'><data key='d1'> <![CDATA[a<]]>&#98; c\n</data><data key='d2'>3</data></edge>\
             <node id='é'>{place}</node><node id='a&amp;b'>{place}<data key='d0'><y:Label>N</y:Label></data></node>"
        ),
    );
    let gml = "Creator \"x\"\nGraph [ directed 1 # arcs\n edge [ source \"a&amp;b\" target \"&eacute;\" highway \"a<&#98; c\" length 3 ]\n\
        node [ id \"é\" kind \"C\" graphics [ x 1.5 y 2 id 9 ] ] node [ id \"a&b\" kind N x 1.5 y 2.0 ] ]";
    for text in [&xml, gml] {
        let raw = read_with("a", text, &wanting_all());
        assert_eq!((describe(&raw).as_str(), raw.arcs), ("a&b-é", true));
        assert_eq!((texts(&raw.vertex_labels), texts(&raw.edge_labels)), (vec!["N", "C"], vec!["a<b c"]));
        assert_eq!(
            (raw.edge_weights, raw.coordinates),
            (Some(vec![3.0].into()), Some(vec![[1.5, 2.0, 0.0]; 2].into()))
        );
        assert_refused_with("a", text, &ReadOptions::new().edge_label("class"), &["\"class\"", "highway"]);
    }
}

#[test]
fn nested_graphs_are_flattened_and_separate_ones_are_a_collection() {
    let nested =
        graphml("", "<node id='a'><graph><node id='b'/><node id='c'/></graph></node><edge source='a' target='b'/>");
    assert_eq!(graph("a", nested), "a-b c");
    assert_eq!(read_all("a", graphml("", "</graph><graph>"), &ReadOptions::new()).unwrap().len(), 2);
}

#[test]
fn declared_encodings_are_obeyed() {
    let file = |encoding: &str| {
        let start = format!("<?xml version='1.0' encoding='{encoding}'?><graphml><graph><node id='");
        [start.as_bytes(), b"\xe8'/></graph></graphml>"].concat()
    };
    assert_eq!((graph("a", file("ISO-8859-1")), graph("a", file("ISO-8859-2"))), ("è".into(), "č".into()));
}

#[test]
fn entities_are_not_expanded() {
    let doctype = "<!DOCTYPE graphml [<!ENTITY a 'x'><!ENTITY b '&a;&a;'><!ENTITY c SYSTEM 'other.txt'>]>";
    let file = |body: &str| format!("{doctype}<graphml><graph>{body}</graph></graphml>");
    assert_refused("a", file("<node id='&b;'/>"), &["entity"]);
    let labelled = file("<node id='n'><data key='kind'>&c;</data></node>");
    assert_refused_with("a", &labelled, &wanting_all(), &["not expanded"]);
    assert_eq!(graph("a", &labelled), "n");
}

#[test]
fn broken_files_are_refused() {
    assert_refused("a", graphml("", "<node id='a'/>\n<edge source='a' target='b'/>"), &["line 5", "\"b\""]);
    assert_refused("a", graphml("", "<node id='a'/>\r\n<node id='a'/>"), &["line 5", "second node"]);
    assert_refused("a", graphml("", "<node id='a'>"), &["line 5", "XML"]);
    assert_refused("a", graphml("", "<hyperedge/>"), &["hyperedge"]);
    assert_refused("a", graphml("", &"<x>".repeat(2000)), &["nesting"]);
    assert_refused("a", "<graphml><graph><node id='a'/>", &["truncated"]);
    assert_refused("a", "<?xml version='1.0'?><gexf/>", &["not GraphML"]);
    assert_refused("a", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", &["line 3", "\"2\""]);
    assert_refused("a", "graph [\nnode [ id 1\nnode [ id 2 ] ] ]", &["line 3", "inside"]);
    assert_refused("a", "graph [\nnode [ label \"x\" ] ]", &["line 2", "no id"]);
    assert_refused("a", "graph [ node [ id 1 ]", &["truncated"]);
    assert_refused("a", format!("graph [ {}", "x [ ".repeat(2000)), &["nesting"]);
}

#[test]
fn an_exact_name_goes_before_one_in_another_case() {
    let xml = graphml(
        "<key id='a' attr.name='type'/><key id='b' attr.name='Type'/>",
        "<node id='1'><data key='a'>B</data><data key='b'>x</data></node><node id='2'><data key='b'>y</data></node>",
    );
    for text in [&xml, "graph [ node [ id 1 type \"B\" Type \"x\" ] node [ id 2 Type \"y\" ] ]"] {
        let labels =
            |name| texts(&read_with("a", text, &ReadOptions::new().vertex_label(name)).vertex_labels).join(",");
        assert_eq!([labels("type"), labels("Type")], ["B,", "x,y"]);
    }
}

#[test]
fn ids_may_come_from_an_attribute() {
    let gml = "graph [ node [ id 0 label \"1\" ] node [ id 1 label \"3\" ] edge [ source 0 target 1 ] ]";
    assert!(graph("a", gml) == "0-1" && notices("a", gml).contains("--vertex-id label"));
    for (name, expected) in [("label", "1-3"), ("id", "0-1")] {
        let options = ReadOptions::new().vertex_id(name);
        assert_eq!(describe(&read_with("a", gml, &options)), expected);
        assert_eq!(notices_with("a", gml, &options), "");
    }
    assert_refused_with("a", gml.replace("\"3\"", "\"1\""), &ReadOptions::new().vertex_id("label"), &["of its own"]);
    assert_eq!(graph("a", "graph [ node [ id \"a\" label \"a\" ] ]"), "a");
}

#[test]
fn graphml_is_never_written_with_a_character_that_xml_forbids() {
    let raw = read_with("a.csv", "source,target\na\x01,b\n", &ReadOptions::new());
    let written_as = |format| {
        crate::output::graphs::write_graph(
            &mut BufWriter::new(&mut Vec::new()),
            &raw,
            format,
            &crate::support::Control::new(),
        )
    };
    assert!(written_as(Format::GraphMl).unwrap_err().to_string().contains("U+0001"));
    assert_eq!(graph("a", written(&raw, "a.gml")), describe(&raw));
}
