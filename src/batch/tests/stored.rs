//! The files in tests/fixtures/run-v1 come from one shard, on a 5 x 5 torus, of `2K2` and a listing of `C4`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Site, files};
use crate::batch::prepare::Source;
use crate::batch::state::{Checkpoint, HostSeen, Manifest, Record, Results, Spool};
use crate::engine::testing::Notices;
use crate::support::Control;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/run-v1").join(name)
}

fn load<R: Record>(name: &str) -> R {
    R::load(&fixture(name), &Control::new()).unwrap().unwrap()
}

#[test]
fn version_1_still_loads() {
    let checkpoint: Checkpoint = load("checkpoint");
    let manifest: Manifest = load("manifest");
    let results: Results = load("results");
    let counts: Vec<_> = checkpoint
        .segments
        .values()
        .flat_map(|segment| &segment.series)
        .map(|s| s.count().unwrap().to_string())
        .collect();
    assert_eq!(counts, ["1075", "25"]);
    assert_eq!(manifest.hosts["t.off"], HostSeen::Key(checkpoint.host_key));
    assert_eq!(results.tasks.values().map(|done| &done.answer.text).collect::<Vec<_>>(), ["25 rows", "1075", "25"]);
    assert_eq!(serde_json::to_value(load::<Source>("source")).unwrap()["key"], results.host_key);

    let site = Site::empty();
    let mut rows = Vec::new();
    site.write("rows", std::fs::read(fixture("rows")).unwrap());
    let mark = checkpoint.segments.values().find_map(|segment| segment.spool.as_ref()).unwrap();
    assert!(Spool::resume(&site.path("rows"), mark, &mut rows, &Control::new()).unwrap().is_some());
    assert_eq!(String::from_utf8(zstd::decode_all(&rows[..]).unwrap()).unwrap().lines().count(), 26);
}

#[test]
fn any_flipped_bit_is_noticed_and_a_newer_version_is_refused() {
    let site = Site::empty();
    let bytes = std::fs::read(fixture("manifest")).unwrap();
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

/// A copy of tests/fixtures/shards-v1, whose pipeline files describe it.
fn released() -> Site {
    copy_of("shards-v1")
}

fn copy_of(folder: &str) -> Site {
    let site = Site::empty();
    let root = fixture("..").join(folder).canonicalize().unwrap();
    for path in files(&root) {
        site.write(path.strip_prefix(&root).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    site
}

#[test]
fn the_shards_of_version_1_merge() {
    for keeps_packed_maps in [true, false] {
        let site = released();
        if !keeps_packed_maps {
            std::fs::remove_dir_all(site.path("sharded/.surfsplit")).unwrap();
        }
        let merge = |file: &str, output: &str| site.pipeline(&site.read(file), output).merge(&Control::new()).unwrap();
        assert!(merge("pipeline.toml", "sharded").failures().is_empty());
        assert_eq!(site.results("sharded"), site.results("finished"));
        assert!(site.read("sharded/counts.tsv").contains("t.off\t0\tC4\t25\n"));
        assert!(merge("picture.toml", "picture").failures().is_empty());
        assert!(site.results("picture").keys().eq(["C3/K2.csv.zst", "C3/K2.svg", "counts.tsv"]));
    }
}

/// Each of its shards holds some tables whole, of which one of today does only a part.
#[test]
fn a_shard_of_version_1_merges_with_one_of_today() {
    for (index, is_resumed) in [(0, false), (0, true), (1, false), (1, true)] {
        let site = released();
        let text = site.read("pipeline.toml");
        if !is_resumed {
            std::fs::remove_dir_all(site.path(&format!("sharded/shards/{index}-of-2"))).unwrap();
        }
        site.run_shards(&text, "sharded", [index], 2);
        let notices = Arc::new(Notices::default());
        site.pipeline(&text, "sharded")
            .merge(&Control::new().observer(notices.clone()))
            .unwrap()
            .into_result()
            .unwrap();
        assert!(!is_resumed || !notices.has("so the merge makes it"));
        let [merged, finished] = ["sharded", "finished"].map(|output| site.results(output));
        assert!(merged.keys().eq(finished.keys()));
        // The order of copies may change from one version to the next.
        let has_copies = |name: &str| ["/C4.tsv", "/2K2.tsv", ".samples."].iter().any(|part| name.contains(part));
        for (name, rows) in merged.iter().filter(|(name, _)| !has_copies(name) && *name != "measures.tsv") {
            assert_eq!(*rows, finished[name], "{name}, shard {index}");
        }
    }
}

#[test]
fn the_parts_of_tables_in_format_1_merge() {
    let site = copy_of("parts-v1");
    let text = site.read("pipeline.toml");
    let notices = Arc::new(Notices::default());
    site.pipeline(&text, "out").merge(&Control::new().observer(notices.clone())).unwrap().into_result().unwrap();
    assert!(!notices.has("so the merge makes it"));
    site.run(&text, "whole");
    assert_eq!(site.results("out"), site.results("whole"));
}

#[test]
fn the_results_of_version_1_are_ours_and_all_but_listings_are_reused() {
    let site = released();
    let text = site.read("pipeline.toml");
    let before = site.results("finished");
    assert!(site.run(&text, "finished").outcomes().iter().all(|outcome| outcome.reused != (outcome.kind == "list")));
    assert!(site.results("finished").keys().eq(before.keys()));
    assert!(site.run(&text, "finished").outcomes().iter().all(|outcome| outcome.reused));

    // Its report has no checksums, so without the records nothing is known to be unchanged.
    let site = released();
    std::fs::remove_dir_all(site.path("finished/.surfsplit")).unwrap();
    site.write("finished/t.off/C4.tsv.zst", "mine");
    site.run(&text, "finished");
    assert_eq!(site.read("finished/t.off/C4.tsv.zst.edited"), "mine");

    let site = released();
    site.run("input.hosts = ['t.off', 'few.g6']\npattern = [{ spec = 'C4' }]", "finished");
    assert!(site.results("finished").keys().eq(["counts.tsv"]));
}
