use std::fs;

use super::{STUDY, Shard, Site, files};
use crate::input::generate::{Generator, HostKind};
use crate::support::Control;

fn merge(site: &Site, text: &str, output: &str) -> Result<(), String> {
    let merged = site.pipeline(text, output).merge(&Control::new());
    merged.and_then(|report| report.into_result()).map(drop).map_err(|error| error.to_string())
}

#[test]
fn one_three_and_seven_shards_give_what_a_run_gives() {
    let site = Site::with_hosts();
    site.run(STUDY, "whole");
    for count in [1, 3, 7] {
        let site = &site;
        let output = &format!("of{count}");
        // All at once, on hosts that are not packed yet, and one of them twice.
        std::thread::scope(|scope| {
            for index in (0..count).chain([0]) {
                scope.spawn(move || site.run_shards(STUDY, output, [index], count));
            }
        });
        merge(site, STUDY, output).unwrap();
        assert_eq!(site.results(output), site.results("whole"), "{count} shards");
    }
}

#[test]
fn every_format_and_a_divided_collection_survive_sharding() {
    let site = Site::empty();
    site.generate("in.off", Generator::new(HostKind::Tritorus, 8));
    site.write("in.g6", "C~\nCr\nD~{\n".repeat(200));
    let parquet = cfg!(feature = "parquet").then_some("format = 'parquet'");
    for (number, options) in
        ["format = 'csv', zstd_level = 0", "format = 'jsonl'"].into_iter().chain(parquet).enumerate()
    {
        let text = format!(
            "input.hosts = 'in.*'\nwindows.stride = 1\npattern = [{{ spec = 'C3', list = true }}]\noutput = {{ {options} }}"
        );
        let whole = format!("whole{number}");
        let parts = format!("parts{number}");
        site.run(&text, &whole);
        site.run_shards(&text, &parts, 0..5, 5);
        merge(&site, &text, &parts).unwrap();
        assert_eq!(site.results(&parts), site.results(&whole));
    }
    assert_eq!(site.read("parts0/in.off/C3.csv").lines().count(), 1 + 128);
    assert_eq!(site.read("parts0/in.g6/C3.csv").lines().count(), 1 + 200 * 14);
}

const SMALL: &str =
    "input.hosts = 't.off'\nwindows.stride = 1\npattern = [{ spec = '2C4' }, { spec = 'C4', list = true }]";

fn small_site() -> Site {
    let site = Site::empty();
    site.generate("t.off", Generator::new(HostKind::Torus, 9));
    site
}

#[test]
fn missing_repeated_and_foreign_shards_are_refused_by_name() {
    let site = small_site();
    let refuses = |expected: &str| {
        let error = merge(&site, SMALL, "out").unwrap_err();
        assert!(error.contains(expected), "{error}");
        assert!(!site.path("out/counts.tsv").exists());
    };
    refuses("no finished shards");
    site.run_shards(SMALL, "out", [1], 3);
    refuses("missing or unfinished shard 0/3, 2/3");
    site.run_shards(SMALL, "out", [0], 3);
    site.run_shards(&SMALL.replace("2C4", "2K2"), "out", [2], 3);
    refuses("foreign shard 2/3");
    site.run_shards(SMALL, "out", [2], 3);
    site.run_shards(SMALL, "out", [4], 5);
    refuses("foreign shard 4/5");
    fs::remove_dir_all(site.path("out/shards/4-of-5")).unwrap();
    site.write("out/shards/copy/manifest", site.read("out/shards/1-of-3/manifest"));
    refuses("repeated shard 1/3");
    fs::remove_dir_all(site.path("out/shards/copy")).unwrap();
    site.generate("t.off", Generator::new(HostKind::Klein, 9));
    site.run_shards(SMALL, "out", [0, 2], 3);
    refuses("foreign shard 1/3");
    site.run_shards(SMALL, "out", [1], 3);

    let spool =
        files(&site.path("out/shards/1-of-3")).into_iter().find(|path| path.extension().is_some_and(|e| e == "rows"));
    fs::write(spool.unwrap(), "damaged").unwrap();
    assert!(merge(&site, SMALL, "out").unwrap_err().contains("1-of-3: its rows are missing or damaged"));
    assert!(!site.path("out/t.off/C4.tsv.zst").exists());
    site.run_shards(SMALL, "out", [1], 3);
    merge(&site, SMALL, "out").unwrap();
    site.run(SMALL, "whole");
    assert_eq!(site.results("out"), site.results("whole"));
}

#[test]
fn shards_and_merges_can_be_repeated_and_a_merged_run_makes_way() {
    let site = small_site();
    site.run(SMALL, "whole");
    site.pipeline(SMALL, "out").pack(Shard::WHOLE, &Control::new()).unwrap();
    assert!(site.path("out/.surfsplit/hosts/t.off/map.ssmap").exists() && site.results("out").is_empty());
    for again in [&[0, 1, 2][..], &[], &[1]] {
        site.run_shards(SMALL, "out", again.iter().copied(), 3);
        merge(&site, SMALL, "out").unwrap();
        assert_eq!(site.results("out"), site.results("whole"));
    }
    let other = SMALL.replace("2C4", "C4+K2");
    site.run_shards(&other, "out", 0..2, 2);
    merge(&site, &other, "out").unwrap();
    site.run(&other, "whole");
    assert_eq!(site.results("out"), site.results("whole"));
}

#[test]
fn shards_may_differ_in_their_merge_but_not_in_their_decomposition() {
    let site = small_site();
    site.run(SMALL, "whole");
    site.run_shards(&format!("{SMALL}\nmerge.method = 'dpt'"), "mixed", [0, 2], 3);
    site.run_shards(SMALL, "mixed", [1], 3);
    merge(&site, SMALL, "mixed").unwrap();
    assert_eq!(site.results("mixed"), site.results("whole"));

    let split = format!("{SMALL}\nworkers.decomposition = 'surface'");
    site.run_shards(&split, "split", [0], 2);
    site.run_shards(SMALL, "split", [1], 2);
    assert!(merge(&site, SMALL, "split").is_err());
    site.run_shards(&split, "split", [1], 2);
    merge(&site, &split, "split").unwrap();
    assert_eq!(site.read("split/counts.tsv"), site.read("whole/counts.tsv"));
}
