//! Damaged files give an error or a sound graph, never a panic.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::round_trip::{NAMED, NUMBERED, random_graph};
use super::*;

fn mutate(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let insertions =
        ["\n", "\r", " ", "\"", "-", "0", "\0", "\\", "[", "<", "#", ",", "4294967296", "99999999999999999999"];
    let at = random.random_range(0..bytes.len().max(1));
    let end = (at + random.random_range(1..20)).min(bytes.len());
    match random.random_range(0..5) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => bytes.extend_from_within(at..end),
        3 => bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte = random.random()),
        _ => drop(bytes.splice(at..at, insertions.choose(random).unwrap().bytes())),
    }
}

#[test]
fn mutated_files_are_refused_or_sound() {
    let random = &mut ChaCha8Rng::seed_from_u64(7);
    for extension in NAMED.into_iter().chain(NUMBERED) {
        let name = format!("a.{extension}");
        for _ in 0..4 {
            let clean = written(&random_graph(random, 12), &name);
            for _ in 0..60 {
                let mut bytes = clean.clone();
                (0..random.random_range(1..4)).for_each(|_| mutate(&mut bytes, random));
                for raw in
                    read_all(if random.random() { &name } else { "a" }, &bytes, &ReadOptions::new()).unwrap_or_default()
                {
                    let is_sound = raw.edges.as_flattened().iter().chain(&raw.faces.corners).all(|&v| v < raw.vertices);
                    assert!(is_sound, "{:?}", String::from_utf8_lossy(&bytes));
                }
            }
        }
    }
}

#[test]
fn a_file_that_declares_its_size_cannot_lose_lines_unseen() {
    let raw = crate::input::parse_spec("W20").unwrap().unwrap();
    for extension in ["off", "dimacs", "gr", "graph", "mtx", "lad", "graphml", "gml", "matrix"] {
        let name = format!("a.{extension}");
        let bytes = written(&raw, &name);
        for end in memchr::memchr_iter(b'\n', &bytes[..bytes.len() - 1]) {
            assert!(read_all(&name, &bytes[..=end], &ReadOptions::new()).is_err(), "{name} cut at {end}");
        }
    }
}
