//! Fuzz targets for the readers. `FUZZ_TARGET` chooses one; `fuzz/run` does the rest.
//!
//! The library's modules are compiled in here, so that fuzzing needs nothing of them to be public.

#![no_main]
#![expect(dead_code, unused_imports, reason = "only the readers of the included modules are called")]

#[path = "../../src/graph/mod.rs"]
mod graph;
#[path = "../../src/input/mod.rs"]
mod input;
#[path = "../../src/pattern/mod.rs"]
mod pattern;
#[path = "../../src/store/mod.rs"]
mod store;
#[path = "../../src/support/mod.rs"]
mod support;

use std::path::PathBuf;
use std::sync::LazyLock;

use graph::{Ids, Map, RawGraph};
use input::{Format, Pair, Pairs, ReadOptions};
use store::Store;
use support::{Control, Error, ErrorKind, Result};

/// Larger graphs are checked but not packed, to keep runs short.
const MAX_PACKED: usize = 300;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET is set"));
static FILE: LazyLock<PathBuf> = LazyLock::new(|| std::env::var_os("FUZZ_FILE").expect("FUZZ_FILE is set").into());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "spec" => spec(bytes),
    "ssmap" => packed_map(bytes),
    "labels" => label_file(bytes),
    "pairs" => pairs(bytes),
    "detect" => text(bytes, ReadOptions::new()),
    format => text(bytes, options_for(format.parse().expect("the target is a format"), bytes.len())),
});

fn saved(bytes: &[u8]) -> &'static PathBuf {
    std::fs::write(&*FILE, bytes).expect("the scratch file is writable");
    &FILE
}

fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<RawGraph>> {
    input::open(saved(bytes), options, &Control::new())?.take(50).collect()
}

/// The input's length chooses the options, so that any file is a seed as it stands.
fn options_for(format: Format, length: usize) -> ReadOptions {
    let options = ReadOptions::new().format(format);
    let is_table = format.has_attributes() && !format.has_coordinates();
    match length % 8 {
        0 => options.coordinates(true),
        1 => options.edge_weight(if is_table { "3" } else { "weight" }),
        2 if is_table => options.columns("source,2").vertex_label("3,4").edge_label("3"),
        2 if format.has_attributes() => options.vertex_label("label").edge_label("label"),
        2 if format == Format::Tve => options.vertex_label("label").edge_label("label"),
        3 => options.header(length % 16 == 3),
        4 if format == Format::Gml || format == Format::GraphMl => options.vertex_id("label"),
        4 if length % 16 == 4 => options.delimiter([" ", ",", "\t"][length % 3]),
        4 => options.comments(["none", "#"][length / 16 % 2]),
        _ => options,
    }
}

fn text(bytes: &[u8], options: ReadOptions) {
    let outcome = read(bytes, &options);
    outcome.iter().flatten().for_each(check);
    // Lines that end in a bare CR are never scanned in bulk, so this compares the block and line parsers.
    let is_scanned = ["edgelist", "csv", "off", "obj", "ply", "dimacs", "mtx"].contains(&TARGET.as_str());
    let is_plain = bytes.iter().all(|&byte| matches!(byte, b'\t' | b'\n' | b' '..=b'~') && byte != b'"');
    if is_scanned && is_plain && !bytes.to_ascii_lowercase().windows(6).any(|word| word == b"binary") {
        let with_returns: Vec<u8> = bytes.iter().map(|&byte| if byte == b'\n' { b'\r' } else { byte }).collect();
        let summary = |outcome: Result<Vec<RawGraph>>| format!("{:?}", outcome.map_err(|error| error.line()));
        assert_eq!(summary(outcome), summary(read(&with_returns, &options)));
    }
}

fn spec(bytes: &[u8]) {
    // Long numbers only make large graphs, slowly.
    let has_large_size = bytes.split(|byte| !byte.is_ascii_digit()).any(|digits| (3..9).contains(&digits.len()));
    if let Some(Ok(raw)) = std::str::from_utf8(bytes).ok().filter(|_| !has_large_size).and_then(input::parse_spec) {
        check(&raw);
    }
}

fn label_file(bytes: &[u8]) {
    let host = FILE.with_extension("edges");
    std::fs::write(&host, if bytes.len() % 2 == 0 { "0 1\n1 2\n" } else { "a 1\n1 b\n" }).expect("it is writable");
    let options = ReadOptions::new().label_file(saved(bytes));
    let options = [None, Some("label"), None, Some("2,1"), None][bytes.len() % 5]
        .into_iter()
        .fold(options, ReadOptions::vertex_label);
    input::open(&host, &options, &Control::new()).into_iter().flatten().flatten().for_each(|raw| check(&raw));
}

fn pairs(bytes: &[u8]) {
    let find = |id: &str| {
        ["0", "1", "a b", "#c"]
            .iter()
            .position(|known| *known == id)
            .map(|v| v as u32)
            .ok_or_else(|| Error::input("no vertex"))
    };
    let Ok(mut pairs) = Pairs::new(bytes, &Control::new()) else { return };
    let mut pair = Pair::default();
    while pairs.read(&mut pair).unwrap_or(false) && pairs.resolve(&pair, &find).is_ok() {}
}

/// Reading never panics, and a map that passes `verify` gives a sound graph.
fn packed_map(bytes: &[u8]) {
    let Ok(store) = Store::open(saved(bytes)) else { return };
    let half = store.vertex_count() / 2..store.vertex_count();
    let _ = (store.read_rows(half.clone(), &mut Map::default()), store.read_ids(half.clone()));
    let _ = (store.read_edge_labels(half.clone()), store.read_weights(half.clone()), store.read_coordinates(half));
    let raw = store.to_raw(&Control::new());
    if store.verify(&Control::new()).is_ok() {
        check(&raw.expect("a verified map can be exported"));
    }
}

/// What every reader promises of a graph.
fn check(raw: &RawGraph) {
    let vertices = raw.vertices as usize;
    let rotated = raw.rotation.iter().flat_map(|rows| &rows.heads);
    assert!(raw.edges.as_flattened().iter().chain(&raw.faces.corners).chain(rotated).all(|&v| v < raw.vertices));
    match &raw.ids {
        Ids::From(_) => {}
        Ids::Numbers(numbers) => assert_eq!(numbers.len(), vertices),
        Ids::Names(names) => assert_eq!(names.len(), vertices),
    }
    for (labels, count) in [(&raw.vertex_labels, vertices), (&raw.edge_labels, raw.edges.len())] {
        let Some(labels) = labels else { continue };
        assert!(labels.of.len() == count && labels.of.iter().all(|&text| (text as usize) < labels.texts.len()));
    }
    assert!(raw.edge_weights.as_ref().is_none_or(|weights| weights.len() == raw.edges.len()));
    assert!(raw.coordinates.as_ref().is_none_or(|points| points.len() == vertices));
    if vertices + raw.edges.len() + raw.faces.corners.len() <= MAX_PACKED {
        let control = Control::new();
        Store::build(raw.clone(), &control).and_then(|store| store.verify(&control)).expect("it packs soundly");
    }
}
