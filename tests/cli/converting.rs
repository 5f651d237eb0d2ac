//! `convert`, and how reading faults reach the user.

use crate::Folder;

#[test]
fn ids_survive_a_packed_map_and_every_format_that_names_vertices() {
    let folder = Folder::new();
    let csv = "source,target\n\"a\tb\",\"c\"\"d\"\n\"a\tb\",\"e\nf\"\n";
    folder.write("in.csv", csv);
    let names = ["in.csv", "a.ssmap", "a.graphml.gz", "a.tsv.zst", "a.gml.xz", "a.edges.bz2", "a.adjlist"];
    for step in names.windows(2) {
        folder.ok(&format!("convert {} -o {}", step[0], step[1]));
    }
    // A packed map keeps the order of vertices, but not of edges.
    let swapped = "source,target\n\"a\tb\",\"e\nf\"\n\"a\tb\",\"c\"\"d\"\n";
    let back = folder.ok("convert a.adjlist -o - --to csv");
    assert!(back == csv || back == swapped, "{back}");
}

#[test]
fn a_surface_survives_formats_that_hold_a_drawing() {
    let folder = Folder::new();
    folder.ok("generate torus 5 -o a.off");
    for step in ["a.off", "a.ply", "a.ssmap", "a.obj", "a.planar_code", "b.off"].windows(2) {
        folder.ok(&format!("convert {} -o {}", step[0], step[1]));
        let info = folder.json(&format!("info {}", step[1]));
        assert_eq!((info["vertices"].as_u64(), info["euler_genus"].as_u64()), (Some(25), Some(2)), "{}", step[1]);
    }
}

#[test]
fn new_numbers_are_announced_or_recorded() {
    let folder = Folder::new();
    folder.write("in.txt", "x y\ny z\n");
    let output = folder.command("convert in.txt -o a.gr").assert().success();
    assert!(String::from_utf8_lossy(&output.get_output().stderr).contains("--id-table"));
    folder.command("convert in.txt -o a.gr --id-table ids.tsv").assert().success().stderr("");
    assert_eq!(std::fs::read_to_string(folder.path("ids.tsv")).unwrap(), "vertex\tid\n1\tx\n2\ty\n3\tz\n");
}

#[test]
fn opposite_arcs_become_one_edge_and_repeats_stay() {
    let folder = Folder::new();
    folder.write("in.gr", "p sp 3 4\na 1 2 1\na 2 1 1\na 3 2 1\na 3 2 1\n");
    assert_eq!(folder.ok("convert in.gr -o - --to csv"), "source,target\n1,2\n3,2\n3,2\n");
}

#[test]
fn collections_stream_between_their_formats() {
    let folder = Folder::new();
    folder.command("convert - -o a.planar_code").write_stdin("Dhc\nC~\n").assert().success();
    folder.ok("convert a.planar_code -o a.s6");
    assert_eq!(folder.ok("convert a.s6 -o - --to g6"), "Dhc\nC~\n");
    assert!(folder.error("convert a.s6 -o a.off").contains("collection"));
}

#[test]
fn inputs_are_spared_and_failures_leave_nothing() {
    let folder = Folder::new();
    folder.write("in.csv", "1,2\n");
    folder.write("bad.g6", "Dhc\nDhc\nDh\n");
    assert!(folder.error("convert in.csv -o ./in.csv").contains("overwrite"));
    assert!(folder.error("convert in.csv -o a.gr --id-table in.csv").contains("overwrite"));
    assert!(folder.error("convert in.csv -o a.csv --id-table ./a.csv").contains("overwrite"));
    assert!(folder.error("convert bad.g6 -o a.s6").contains("bad.g6: line 3"));
    assert!(folder.error("convert K5 -o a.planar_code --id-table ids.tsv").contains("drawing"));
    assert!(folder.error("convert in.csv -o a.unknown").contains("which format"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    assert_eq!(std::fs::read_to_string(folder.path("in.csv")).unwrap(), "1,2\n");
}
