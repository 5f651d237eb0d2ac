use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use xxhash_rust::xxh3::xxh3_64;

use super::layout::ALIGNMENT;
use super::tests::{assert_holds_every_section, build, with_every_section};
use super::*;
use crate::input::generate::{Generator, HostKind};

fn open(bytes: &[u8]) -> Result<Store> {
    let mut mapped = memmap2::MmapMut::map_anon(bytes.len())?;
    mapped.copy_from_slice(bytes);
    Store::new(Blocks::new(Bytes::Mapped(mapped.make_read_only()?))?, None)
}

/// The file with `body` for its blocks and with checksums to match, as a faulty writer would leave it.
fn sealed(mut directory: Directory, mut body: Vec<u8>) -> Vec<u8> {
    for block in directory.sections.iter_mut().flat_map(|section| &mut section.blocks) {
        block.checksum = xxh3_64(&body[block.offset as usize..][..(block.length as usize).next_multiple_of(ALIGNMENT)]);
    }
    let (header, trailer) = directory.frame(body.len()).unwrap();
    body[..HEADER_BYTES].copy_from_slice(&header);
    [&body[..], &trailer].concat()
}

fn file_bytes(store: &Store) -> Vec<u8> {
    sealed(store.blocks.directory.clone(), store.blocks.bytes[..store.blocks.end].to_vec())
}

#[test]
fn a_map_of_version_1_still_reads() {
    let store = Store::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1.ssmap")).unwrap();
    store.verify(&Control::new()).unwrap();
    assert_holds_every_section(&store);
}

#[test]
fn every_changed_or_missing_byte_is_noticed_and_none_is_believed() {
    let store = build(&with_every_section());
    let good = file_bytes(&store);
    let raw = store.to_raw(&Control::new()).unwrap();
    for at in 0..good.len() {
        assert!(open(&good[..at]).is_err());
        let mut bytes = good.clone();
        bytes[at] ^= 1 << (at % 8);
        if let Ok(store) = open(&bytes) {
            assert!(store.to_raw(&Control::new()).is_err(), "byte {at}");
            assert!(store.whole().ok().is_none_or(|map| map.graph.edge_count() == raw.faces.corners.len() / 2));
            assert!(store.verify(&Control::new()).is_err(), "byte {at}");
        }
    }
    assert!(open(&[&good[..], &[0]].concat()).is_err());
}

#[test]
fn damage_stays_unread_until_it_is_needed() {
    let store = build(&Generator::new(HostKind::Torus, 150).raw().unwrap());
    let mut bytes = file_bytes(&store);
    let mut rows = crate::graph::Map::default();
    bytes[store.blocks.entry(Section::Heads).unwrap().blocks.last().unwrap().offset as usize] ^= 1;
    let damaged = open(&bytes).unwrap();
    assert!(damaged.read_rows(0..1000, &mut rows).is_ok());
    assert!(damaged.whole().unwrap_err().to_string().contains("checksum"));
}

#[test]
fn nonsense_with_good_checksums_is_an_error_or_a_sound_map() {
    let store = build(&with_every_section());
    let mut rng = ChaCha8Rng::seed_from_u64(9);
    for _ in 0..20_000 {
        let mut directory = store.blocks.directory.clone();
        let mut body = store.blocks.bytes[..store.blocks.end].to_vec();
        let summary = &mut directory.summary;
        match rng.random_range(0..40) {
            0 => summary.vertices = rng.random_range(0..20),
            1 => summary.edges = rng.random_range(0..40),
            2 => summary.drawing = rng.random_range(0..6),
            3 => directory.sections[rng.random_range(0..13)].kind = rng.random_range(0..16),
            4 => directory.sections[rng.random_range(0..13)].values = rng.random::<u64>() >> rng.random_range(0..64),
            _ => body[rng.random_range(HEADER_BYTES..store.blocks.end)] ^= rng.random::<u8>() >> rng.random_range(0..8),
        }
        let Ok(store) = open(&sealed(directory, body)) else { continue };
        let raw = store.to_raw(&Control::new());
        let verdict = store.verify(&Control::new());
        if verdict.is_ok() {
            assert_eq!(Store::build(raw.unwrap(), &Control::new()).unwrap().edge_count(), store.edge_count());
        }
    }
}

#[test]
fn a_section_of_a_later_release_is_passed_over() {
    let store = build(&with_every_section());
    let mut directory = store.blocks.directory.clone();
    directory.sections.iter_mut().find(|section| section.kind == Section::Coordinates as u64).unwrap().kind = 99;
    let later = open(&sealed(directory, store.blocks.bytes[..store.blocks.end].to_vec())).unwrap();
    assert!(!later.has_coordinates() && later.verify(&Control::new()).is_ok());
}
