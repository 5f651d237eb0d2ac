//! The files in tests/fixtures/run-v1 come from one shard, on a 5 x 5 torus, of `2K2` and a listing of `C4`.

use std::path::{Path, PathBuf};

use super::Site;
use crate::Control;
use crate::run::prepare::Source;
use crate::run::state::{Ledger, Manifest, Record, Results, Spool, Visit};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/run-v1").join(name)
}

fn load<R: Record>(name: &str) -> R {
    R::load(&fixture(name), &Control::new()).unwrap().unwrap()
}

#[test]
fn version_1_still_loads() {
    let (ledger, manifest, results): (Ledger, Manifest, Results) =
        (load("checkpoint"), load("manifest"), load("results"));
    let counts: Vec<_> =
        ledger.pieces.values().flat_map(|piece| &piece.series).map(|s| s.count().to_string()).collect();
    assert_eq!(counts, ["1075", "25"]);
    assert_eq!(manifest.hosts["t.off"], Visit::Key(ledger.host_key));
    assert_eq!(results.tasks.values().map(|done| &done.answer.text).collect::<Vec<_>>(), ["25 rows", "1075", "25"]);
    assert_eq!(serde_json::to_value(load::<Source>("source")).unwrap()["key"], results.host_key);

    let (site, mut rows) = (Site::empty(), Vec::new());
    site.write("rows", std::fs::read(fixture("rows")).unwrap());
    let mark = ledger.pieces.values().find_map(|piece| piece.spool.as_ref()).unwrap();
    assert!(Spool::resume(&site.path("rows"), mark, &mut rows, &Control::new()).unwrap().is_some());
    assert_eq!(String::from_utf8(zstd::decode_all(&rows[..]).unwrap()).unwrap().lines().count(), 26);
}

#[test]
fn any_flipped_bit_is_noticed_and_a_newer_version_is_refused() {
    let (site, bytes) = (Site::empty(), std::fs::read(fixture("manifest")).unwrap());
    let reload = |bytes: &[u8]| {
        site.write("manifest", bytes);
        Manifest::load(&site.path("manifest"), &Control::new())
    };
    for at in 0..bytes.len() - 1 {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(!matches!(reload(&damaged), Ok(Some(_))) && reload(&bytes[..at]).unwrap().is_none(), "byte {at}");
    }
    let newer = String::from_utf8(bytes).unwrap().replacen(" 1 ", " 2 ", 1);
    assert!(reload(newer.as_bytes()).unwrap_err().to_string().contains("format version 2"));
}
