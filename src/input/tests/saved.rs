//! Files as people save them give the same graph as clean ones.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::round_trip::{NAMED, NUMBERED, random_graph};
use super::*;

fn resaved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("UTF-8 with a mark", marked.clone().into_bytes()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16LE without a mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("no final newline", text.strip_suffix('\n').unwrap().into()),
        ("stray spaces", text.replace('\n', " \n").into_bytes()),
        ("blank lines around", format!("\n{text}\n\n").into_bytes()),
    ]
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    for seed in 0..4 {
        let raw = random_graph(&mut ChaCha8Rng::seed_from_u64(seed), 40);
        for extension in NAMED.into_iter().chain(NUMBERED).filter(|&extension| extension != "ply") {
            let name = format!("A.{}", extension.to_uppercase());
            let text = String::from_utf8(written(&raw, &name)).unwrap();
            for (change, bytes) in resaved(&text) {
                assert_eq!(graph(&name, bytes), graph(&name, &text), "seed {seed}, {name}, {change}");
            }
        }
    }
}

#[test]
fn compression_is_told_by_content_and_damage_to_it_is_caught() {
    let raw = random_graph(&mut ChaCha8Rng::seed_from_u64(2), 99);
    for extension in ["gz", "zst", "xz", "bz2"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(format!("a.csv.{extension}"));
        crate::output::graphs::write(&raw, &path, None, &crate::support::Control::new()).unwrap();
        let bytes = std::fs::read(path).unwrap();
        assert_eq!(graph("a", &bytes), describe(&raw));
        assert_eq!(graph("a", bytes.repeat(2)), describe(&raw));
        for length in [bytes.len() / 2, bytes.len() - 1] {
            assert_refused("a", &bytes[..length], &["truncated"]);
        }
        let mut flipped = bytes.clone();
        flipped[bytes.len() / 2] ^= 4;
        assert_refused("a", flipped, &["damaged"]);
    }
}

#[test]
fn other_text_files_are_decoded_alike() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let latin = ("Latin-1", b"a = 'caf\xe9'\nb = 1\n".to_vec());
    for (change, bytes) in resaved("a = 'café'\nb = 1\n").into_iter().take(8).chain([latin]) {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(crate::input::read_text(&path, &Control::new()).unwrap(), "a = 'café'\nb = 1\n", "{change}");
    }
}
