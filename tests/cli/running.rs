//! `run` and `merge` as real processes, which are killed or run out of disk.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Folder;

const PIPELINE: &str = r#"
input.hosts = ["mesh.off", "klein.txt"]
windows.stride = 1
output.checkpoint_seconds = 0
pattern = [{ spec = "C5", list = true, per = "vertex" }, { spec = "C4+K2" }, { spec = "2C3", limit = 20000 }]
"#;

/// A folder with the pipeline, and the results of an unbroken run in `whole`.
fn study() -> Folder {
    let folder = Folder::new();
    folder.write("pipeline.toml", PIPELINE);
    folder.ok("generate delaunay 600 -o mesh.off");
    folder.ok("generate klein 12 -o klein.txt");
    folder.ok("run -o whole");
    folder
}

/// The names and decompressed bytes of the results that exist.
fn results(root: &Path) -> Vec<(String, Vec<u8>)> {
    let names = ["C5.tsv.zst", "C5.vertices.tsv.zst", "2C3.tsv.zst"];
    let tables = ["mesh.off", "klein.txt"].into_iter().flat_map(|host| names.map(|name| format!("{host}/{name}")));
    let read = |name: String| {
        let bytes = fs::read(root.join(&name)).ok()?;
        let bytes = if name.ends_with(".zst") { zstd::decode_all(&bytes[..]).unwrap() } else { bytes };
        Some((name, bytes))
    };
    tables.chain(["counts.tsv".to_owned()]).filter_map(read).collect()
}

/// Changes whenever something is written below `folder`.
fn state(folder: &Path) -> Vec<(std::path::PathBuf, Option<std::time::SystemTime>)> {
    let found = glob::glob(&format!("{}/**/*", glob::Pattern::escape(&folder.to_string_lossy()))).unwrap();
    found.flatten().map(|path| (path.clone(), path.metadata().and_then(|found| found.modified()).ok())).collect()
}

/// Starts the command again and again, and kills it after a seeded number of changes to `out`, until it finishes.
/// Whatever result is visible meanwhile must be whole. Returns the number of kills.
fn kill_until_done(folder: &Folder, out: &str, arguments: &str, random: &mut ChaCha8Rng) -> u32 {
    let out = folder.path(out);
    let expected = results(&folder.path("whole"));
    for kills in 0.. {
        let mut command = Command::new(env!("CARGO_BIN_EXE_surfsplit"));
        command.current_dir(folder.path("")).args(arguments.split(' ')).arg("-qo").arg(&out).stdout(Stdio::null());
        let mut seen = state(&out);
        let mut changes = random.random_range(1..4 + kills / 2);
        let mut child = command.spawn().unwrap();
        while changes > 0 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(random.random_range(0..500)));
            let now = state(&out);
            changes -= u32::from(now != seen);
            seen = now;
        }
        child.kill().unwrap();
        let status = child.wait().unwrap();
        assert!(results(&out).iter().all(|result| expected.contains(result)), "{arguments}, after {kills} kills");
        if status.code().is_some() {
            assert!(status.success(), "{arguments}, after {kills} kills");
            return kills;
        }
    }
    unreachable!("each try may run longer than the last")
}

#[test]
#[cfg(unix)]
fn killed_runs_shards_and_merges_end_as_an_unbroken_run() {
    let folder = study();
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let mut kills = 0;
    let expected = results(&folder.path("whole"));
    assert_eq!(expected.len(), 7);
    for out in ["first", "second"] {
        kills += kill_until_done(&folder, out, "run", random);
        assert!(results(&folder.path(out)) == expected);
    }
    for count in [1, 3, 7] {
        let out = format!("of{count}");
        for index in 0..count {
            kills += kill_until_done(&folder, &out, &format!("run --shard {index}/{count}"), random);
        }
        kills += kill_until_done(&folder, &out, "merge", random);
        assert!(results(&folder.path(out)) == expected, "{count} shards");
    }
    assert!(kills > 0);
}

/// A limit on the size of files fails a write part of the way, as a full disk does.
#[test]
#[cfg(unix)]
fn a_run_that_fills_the_disk_carries_on_when_there_is_room() {
    let folder = study();
    for blocks in [1, 12, 20, 30] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run");
        let mut shell = Command::new("sh");
        let ended =
            shell.current_dir(folder.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_surfsplit")]).output().unwrap();
        assert_eq!(ended.status.code(), Some(2));
        assert!(
            String::from_utf8_lossy(&ended.stderr).contains("too large") && results(&folder.path("out")).is_empty()
        );
    }
    folder.ok("run");
    assert!(results(&folder.path("out")) == results(&folder.path("whole")));
}

#[test]
fn a_bad_host_gives_exit_code_2_after_the_others() {
    let folder = Folder::new();
    folder.write("study.toml", "input.hosts = ['gone.off', 'K4']\n[[pattern]]\nspec = 'C4'\n");
    let output = folder.command("run study.toml").assert().code(2).get_output().clone();
    assert!(String::from_utf8_lossy(&output.stderr).contains("gone.off"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("FAILED"));
    assert_eq!(
        fs::read_to_string(folder.path("out/counts.tsv")).unwrap(),
        "host\tgraph\tpattern\tcount\nK4\t0\tC4\t3\n"
    );
    folder.write("old.toml", b"input.hosts = 'K4'\npattern = [{ spec = 'C4', name = 'carr\xe9' }]");
    let notice = folder.command("run old.toml").assert().success().get_output().stderr.clone();
    assert!(String::from_utf8_lossy(&notice).contains("line 2 is not UTF-8"));
    assert!(folder.error("run").contains("pipeline.toml"));
    assert!(folder.error("run study.toml --shard 3/3").contains("from 0 to 2"));
}

#[test]
fn the_sample_pipeline_runs() {
    let folder = Folder::new();
    let mut command = folder.command("run -o out");
    command.arg(env!("CARGO_MANIFEST_DIR")).assert().success();
    assert!(fs::read_to_string(folder.path("out/counts.tsv")).unwrap().contains("c60.off\t0\thexagons\t20\n"));
}

#[test]
fn a_bad_host_does_not_stop_a_job_array_at_its_packing() {
    let folder = Folder::new();
    folder.write("pipeline.toml", "input.hosts = ['gone.off', 'K4']\n[[pattern]]\nspec = 'C4'\n");
    let packed = folder.command("run --pack-only").assert().success().get_output().stderr.clone();
    assert!(String::from_utf8_lossy(&packed).contains("gone.off"));
    folder.command("run --shard 0/1").assert().code(2);
    folder.command("merge").assert().code(2);
    assert!(folder.read("out/counts.tsv").ends_with(b"K4\t0\tC4\t3\n"));
    folder.write("none.toml", "input.hosts = 'gone.off'\n[[pattern]]\nspec = 'C4'\n");
    folder.command("run none.toml --pack-only").assert().code(2);
}

#[test]
fn the_output_folder_may_be_that_of_the_hosts() {
    let folder = Folder::new();
    folder.write("a.tsv", "1\t2\n");
    folder.write("pipeline.toml", "input.hosts = '*.tsv'\noutput.dir = '.'\n[[pattern]]\nspec = 'K2'\n");
    for _ in 0..2 {
        folder.ok("run");
        assert_eq!(folder.read("counts.tsv"), b"host\tgraph\tpattern\tcount\na.tsv\t0\tK2\t1\n");
    }
}

#[test]
fn a_pattern_over_budget_leaves_the_other_counts() {
    let folder = Folder::new();
    folder.ok("generate apollonian 20000 -o h.ssmap");
    folder.write("pipeline.toml", "input.hosts = 'h.ssmap'\npattern = [{ spec = 'C3' }, { spec = 'C24' }]");
    folder.command("run --memory 16MiB").assert().code(2);
    assert_eq!(folder.read("out/counts.tsv"), b"host\tgraph\tpattern\tcount\nh.ssmap\t0\tC3\t59992\n");
}
