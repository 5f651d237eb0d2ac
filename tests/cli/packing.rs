//! `info`, `pack`, `verify` and `generate`.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;

use super::Folder;

#[test]
fn a_host_is_the_same_as_text_and_packed() {
    let folder = Folder::new();
    folder.ok("generate klein 9 -o klein.off");
    folder.ok("pack klein.off -o klein.ssmap");
    let text = folder.json("info klein.off --json");
    let packed = folder.json("info klein.ssmap");
    let expected = json!({"vertices": 81, "edges": 162, "components": 1, "euler_genus": 2, "orientable": false});
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!((&text[field], &packed[field]), (value, value), "{field}");
    }
    assert_eq!(text["checksum"], packed["checksum"]);
    assert!(folder.ok("verify klein.ssmap").starts_with("ok: 81 vertices"));
    fs::rename(folder.path("klein.ssmap"), folder.path("renamed")).unwrap();
    assert_eq!(folder.json("info renamed"), packed);
}

#[test]
fn a_graph_without_an_embedding_gets_a_notice_and_nulls() {
    let folder = Folder::new();
    let output = folder.command("info K5").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("not planar"));
    assert!(folder.json("info K5")["euler_genus"].is_null());
    folder.command("info K5 --quiet").assert().success().stderr("");
}

#[test]
fn loops_and_repeats_get_one_notice() {
    let output = Folder::new().command("info -").write_stdin("1 2\n2 1\n2 3\n3 3\n1 2\n").output().unwrap();
    let notice = String::from_utf8_lossy(&output.stderr);
    assert_eq!(notice, "surfsplit: notice: dropped 1 loop and 2 repeated edges; 2 edges left\n");
}

#[test]
fn bad_packed_maps_are_errors() {
    let folder = Folder::new();
    folder.ok("generate torus 20 -o good.ssmap");
    let good = fs::read(folder.path("good.ssmap")).unwrap();
    let changed = |at: usize| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat();
    for (bytes, cause) in [
        (good[..good.len() / 2].to_vec(), "truncated"),
        (changed(good.len() / 2), "checksum"),
        (changed(8), "version 3"),
        (Vec::new(), "not a packed map"),
    ] {
        folder.write("bad.ssmap", bytes);
        let error = folder.error("verify bad.ssmap");
        assert!(error.contains("bad.ssmap") && error.contains(cause), "{error}");
    }
}

#[test]
fn pack_spares_its_input_and_its_budget() {
    let folder = Folder::new();
    folder.ok("generate grid 200 -o grid.txt");
    assert!(folder.error("pack grid.txt -o ./grid.txt").contains("overwrite"));
    let lists =
        folder.command("info - --format adjlist --memory 1MiB").write_stdin("1 2\n".repeat(1 << 17)).output().unwrap();
    assert!(String::from_utf8_lossy(&lists.stderr).contains("read so far"), "{lists:?}");
    assert!(folder.error("generate delaunay 200000 -o mesh.ssmap --memory 5MiB").contains("--memory"));
    assert!(folder.error("pack grid.txt -o grid.ssmap --memory 1MiB --scratch grid.txt").contains("--scratch"));
    assert!(folder.error("generate torus 4000000000 -o grid.ssmap").contains("limit"));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("many.g6", "Dhc\n".repeat(5000));
    let mut command = Command::new(env!("CARGO_BIN_EXE_surfsplit"));
    command.arg("info").arg(folder.path("many.g6")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_host_beyond_the_budget_goes_through_scratch_and_leaves_none() {
    let folder = Folder::new();
    let tight = "--memory 1MiB --scratch spill";
    for name in ["t.ply", "t.off.gz", "t.obj", "t.txt.zst", "t.gr"] {
        folder.ok(&format!("generate tritorus 120 -o {name} {tight}"));
        let packing = folder.command(&format!("pack {name} -o t.ssmap {tight}")).assert().success();
        let is_mesh = !name.contains("txt") && !name.contains("gr");
        assert_eq!(String::from_utf8_lossy(&packing.get_output().stderr).contains("no embedding"), !is_mesh);
        let info = folder.json(&format!("verify t.ssmap --json {tight}"));
        assert_eq!(info["euler_genus"].as_u64(), is_mesh.then_some(2));
        assert_eq!(info, folder.json(&format!("info {name} --json")), "{name}");
        assert_eq!(folder.ok(&format!("count {name} -p C3 {tight}")), folder.ok("count t.ssmap -p C3"));
        for format in ["ply", "txt", "metis"] {
            folder.ok(&format!("convert t.ssmap -o spilled.{format} {tight}"));
            folder.ok(&format!("convert t.ssmap -o held.{format}"));
            assert!(folder.read(&format!("spilled.{format}")) == folder.read(&format!("held.{format}")), "{name}");
        }
    }
    assert_eq!(folder.ok("count t.ssmap -p C3").trim(), "28800");
    // With no --scratch, it goes beside the output and not to the temporary folder.
    folder.command("count t.obj -p C3 -o counts.tsv --memory 1MiB").env("TMPDIR", "t.obj").assert().success();
    assert_eq!(fs::read_dir(folder.path("spill")).unwrap().count(), 0);
}

#[test]
fn an_answer_never_depends_on_a_drawing_that_the_memory_decided() {
    let folder = Folder::new();
    // Three triangles that meet only at vertex 0, in an order that the mesh does not give.
    folder.write("fans.obj", "v 0 0 0\n".repeat(7) + "f 1 2 3\nf 1 5 4\nf 1 6 7\n");
    folder.ok("generate grid 5 -o grid.txt");
    for host in ["fans.obj", "grid.txt"] {
        folder.ok(&format!("pack {host} -o host.ssmap --memory 200"));
        assert_eq!(folder.ok("count host.ssmap -p P4"), folder.ok(&format!("count {host} -p P4")));
        for question in ["count host.ssmap -p C4 --embedded", "girth host.ssmap --nonfacial"] {
            assert!(folder.error(question).contains("too little memory"), "{host}");
        }
    }
}
