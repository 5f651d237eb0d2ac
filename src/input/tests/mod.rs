mod attributed;
mod codes;
mod layouts;
mod meshes;
mod mutation;
mod numbered;
mod round_trip;
mod saved;
mod specs;
mod spilling;
mod tables;

use std::io::{BufWriter, Cursor};
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::read::open_input;
use super::stream::{Input, decompress};
use super::{Format, ReadOptions};
use crate::graph::{Labels, RawGraph};
use crate::support::{Control, Observer, Result, Wording};

#[derive(Default)]
struct Notices(Mutex<String>);

impl Observer for Notices {
    fn notice(&self, message: &str) {
        self.0.lock().unwrap().push_str(message);
    }
}

fn from_reader(reader: impl std::io::Read + Send + 'static, control: &Control) -> Result<Input> {
    decompress(Input::new(reader, control))
}

fn read_under(name: &str, bytes: &[u8], options: &ReadOptions, control: &Control) -> Result<Vec<RawGraph>> {
    open_input(from_reader(Cursor::new(bytes.to_vec()), control)?, Path::new(name), options)?.collect()
}

fn read_all(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<RawGraph>> {
    read_under(name, bytes.as_ref(), options, &Control::new())
}

#[track_caller]
fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> RawGraph {
    match read_all(name, &bytes, options) {
        Ok(mut graphs) if graphs.len() == 1 => graphs.remove(0),
        other => panic!("{name}: {other:?} from {:?}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

/// The simple graph that a file holds, as [`describe`] gives it.
#[track_caller]
fn graph(name: &str, bytes: impl AsRef<[u8]>) -> String {
    describe(&read_with(name, bytes, &ReadOptions::new()))
}

#[track_caller]
fn notices(name: &str, text: &str) -> String {
    notices_with(name, text, &ReadOptions::new())
}

#[track_caller]
fn notices_with(name: &str, text: &str, options: &ReadOptions) -> String {
    let notices = Arc::new(Notices::default());
    let mut control = Control::new().observer(notices.clone());
    control.wording = Wording::Flags;
    read_under(name, text.as_bytes(), options, &control).unwrap();
    notices.0.lock().unwrap().clone()
}

#[track_caller]
fn assert_refused_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions, words: &[&str]) {
    let shown = String::from_utf8_lossy(&bytes.as_ref()[..bytes.as_ref().len().min(400)]).into_owned();
    match read_all(name, bytes, options) {
        Ok(graphs) => panic!("{shown:?} was read as {:?}", graphs.iter().map(describe).collect::<Vec<_>>()),
        Err(error) => assert!(words.iter().all(|word| error.with_flags().contains(word)), "{shown:?}: {error}"),
    }
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, words: &[&str]) {
    assert_refused_with(name, bytes, &ReadOptions::new(), words);
}

fn pairs(raw: &RawGraph) -> Vec<[u32; 2]> {
    let sides = raw.faces.iter().flat_map(|face| (0..face.len()).map(|at| [face[at], face[(at + 1) % face.len()]]));
    let rotated = raw.rotation.iter().flat_map(|rows| rows.edges());
    let mut pairs: Vec<_> =
        raw.edges.iter().copied().chain(sides).chain(rotated).map(|[u, v]| [u.min(v), u.max(v)]).collect();
    pairs.retain(|[u, v]| u != v);
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// Edges and isolated vertices by their ids, sorted, as in `a-b b-c d`.
fn describe(raw: &RawGraph) -> String {
    let pairs = pairs(raw);
    let mut is_isolated = vec![true; raw.vertices as usize];
    pairs.as_flattened().iter().for_each(|&v| is_isolated[v as usize] = false);
    let edge = |edge: &[u32; 2]| {
        let mut ends = edge.map(|v| raw.ids.get(v));
        ends.sort();
        ends.join("-")
    };
    let isolated = (0..raw.vertices).filter(|&v| is_isolated[v as usize]).map(|v| raw.ids.get(v));
    let mut items: Vec<String> = pairs.iter().map(edge).chain(isolated).collect();
    items.sort();
    items.join(" ")
}

fn texts(labels: &Option<Labels>) -> Vec<&str> {
    labels.iter().flat_map(|labels| labels.of.iter().map(|&text| labels.texts[text as usize].as_str())).collect()
}

/// The bytes of a plain file of this name that holds the graph.
fn written(raw: &RawGraph, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let format = Format::of_path(Path::new(name)).unwrap();
    crate::output::graphs::write_graph(&mut BufWriter::new(&mut bytes), raw, format, &Control::new()).unwrap();
    bytes
}
