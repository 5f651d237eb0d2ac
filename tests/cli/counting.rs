//! `count`, `find`, `list`, `sample` and `explain`, and the generated help.

use std::collections::BTreeSet;
use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::Folder;

#[test]
fn count_prints_an_integer_a_table_or_json() {
    let folder = Folder::new();
    assert_eq!(folder.ok("count K4 -p C4"), "3\n");
    assert_eq!(folder.ok("count -p C4 K4 --induced --engine dp --stride 1"), "0\n");
    assert_eq!(folder.ok("count K4 -p C4 C3 -p 2K2"), "graph\tpattern\tcount\n0\tC4\t3\n0\tC3\t4\n0\t2K2\t3\n");
    let line = folder.json("count grid20x20 -p 12K1 --json");
    assert_eq!(line["count"], "29650197346006102802300");
    assert_eq!(
        [&line["automorphisms"], &line["complete"], &line["induced"]],
        [&json!("479001600"), &json!(true), &json!(false)]
    );
    let piped = folder.command("count - -p C4").write_stdin("C~\nCr\n").assert().success();
    piped.stdout("graph\tpattern\tcount\n0\tC4\t3\n1\tC4\t1\n");
}

#[test]
fn per_vertex_and_per_edge_tables_have_the_files_ids() {
    let folder = Folder::new();
    folder.write("g.txt", "x y\ny z\n");
    assert_eq!(folder.ok("count g.txt -p K2 --per vertex"), "vertex\tcount\nx\t1\ny\t2\nz\t1\n");
    assert_eq!(folder.ok("count g.txt -p P3 K2 --per edge"), "u\tv\tP3\tK2\nx\ty\t1\t1\ny\tz\t1\t1\n");
    assert_eq!(folder.ok("count g.txt -p a-b,b-c --orbits"), "vertex\torbit_a\torbit_b\nx\t1\t0\ny\t0\t1\nz\t1\t0\n");
    assert!(folder.ok("count grid20x20 -p 13K1 --per vertex").ends_with("\t28760691425625919718231\n"));
    folder.write("labels.txt", "x B\ny N\nz N\n");
    assert_eq!(folder.ok("count g.txt --label-file labels.txt -p K2 --colourful"), "1\n");
}

#[test]
fn find_tells_none_from_a_timeout() {
    let folder = Folder::new();
    assert_eq!(folder.ok("find K4 -p C3").lines().count(), 2);
    assert_eq!(folder.json("find K4 -p C3 --json")["copy"].as_array().unwrap().len(), 3);
    folder.command("find grid4x4 -p C3").assert().code(1).stdout("0\t1\t2\n");
    for command in ["find grid40x40 -p C41", "count grid40x40 -p P40"] {
        let command = format!("{command} --timeout 0.000001");
        assert!(folder.error(&command).contains("incomplete"));
        let output = folder.command(&format!("{command} --json")).assert().code(2).get_output().stdout.clone();
        let line: serde_json::Value = serde_json::from_slice(&output).unwrap();
        assert!(line["complete"] == false && line["count"].is_null() && line["found"].is_null());
    }
}

#[test]
fn listings_and_samples_do_not_depend_on_threads() {
    let folder = Folder::new();
    let listing = folder.ok("list grid9x9 -p C6 --stride 2 --threads 1");
    assert_eq!(listing.lines().skip(1).collect::<BTreeSet<_>>().len(), 112);
    folder.ok("list grid9x9 -p C6 --stride 2 --threads 3 -o six.tsv.zst");
    assert_eq!(zstd::decode_all(&std::fs::read(folder.path("six.tsv.zst")).unwrap()[..]).unwrap(), listing.as_bytes());
    for limit in [0, 1, 37] {
        assert!(
            folder
                .ok(&format!("list grid9x9 -p C6 --stride 2 --limit {limit}"))
                .lines()
                .eq(listing.lines().take(limit + 1))
        );
    }
    let sample = |options: &str| folder.ok(&format!("sample grid9x9 -p 3K2 -n 20 --json {options}"));
    assert_eq!(sample("--seed 1").lines().count(), 20);
    assert!(
        sample("--seed 1 --threads 1") == sample("--seed 1 --threads 3") && sample("--seed 1") != sample("--seed 2")
    );
    assert_eq!(folder.json("explain grid9x9 -p C6 --engine dp --json")["windows"][0]["engine"], "dp");
}

#[test]
fn every_route_gives_one_count() {
    let folder = Folder::new();
    for decomposition in ["auto", "surface", "elimination"] {
        for merge in ["product", "dpt"] {
            let route = format!("--engine dp --decomposition {decomposition} --merge {merge}");
            assert_eq!(folder.ok(&format!("count grid4x4 -p 8K2 {route}")).trim(), "36");
        }
    }
    assert!(folder.error("count K6 -p C4 --decomposition surface").contains("--decomposition auto"));
    assert!(folder.error("count K6 -p C4 --merge sum").contains("use product or dpt"));
}

#[test]
fn an_output_never_replaces_an_input_or_stays_half_written() {
    let folder = Folder::new();
    folder.write("g.csv", "1,2\n");
    assert!(folder.error("list g.csv -p K2 -o ./g.csv").contains("overwrite an input"));
    assert!(folder.error("count K4 -p g.csv -o g.csv").contains("overwrite an input"));
    assert!(folder.error("list grid30x30 -p P20 --engine search --timeout 50ms -o all.tsv").contains("incomplete"));
    assert!(folder.error("sample K4 -p K2 -n 999999999999999").contains("samples need"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_an_endless_listing_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_surfsplit"));
    let mut child = command
        .args(["list", "grid30x30", "-p", "P20", "--engine", "search"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.ok(&format!("completions {shell}")).contains("orbits"));
    }
    assert!(folder.ok("man run").contains("\\-\\-shard"));
    folder.ok("man -o pages");
    assert!(folder.path("pages/surfsplit.1").exists() && folder.path("pages/surfsplit-count.1").exists());
}
