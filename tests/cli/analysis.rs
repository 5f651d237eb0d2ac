//! `census` and `draw`, as commands and in a pipeline.

use super::Folder;

#[test]
fn a_census_names_and_counts_each_pattern() {
    let folder = Folder::new();
    let counts = |arguments: &str| {
        let text = folder.ok(arguments);
        let lines = text.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        lines.map(|line| format!("{}={}", line["name"], line["count"]).replace('"', "")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(counts("census K4 --size 4"), "P4=12 claw=4 C4=3 paw=12 diamond=6 K4=1");
    assert_eq!(counts("census K4 --size 4 --induced"), "P4=0 claw=0 C4=0 paw=0 diamond=0 K4=1");
    let degrees = "vertex\torbit_0\torbit_1\torbit_2\torbit_3\na\t1\t1\t0\t0\nb\t2\t0\t1\t0\nc\t1\t1\t0\t0\n";
    assert_eq!(folder.ok("census a-b,b-c --size 3 --orbits"), degrees);
    assert!(folder.error("census K4 --size 7").contains("from 3 to 6"));
}

#[test]
fn a_picture_needs_a_known_format_and_spares_its_input() {
    let folder = Folder::new();
    folder.ok("generate geodesic 2 -o ball.ply");
    assert!(folder.ok("draw ball.ply -o -").starts_with("<svg"));
    assert!(folder.error("draw ball.ply -o ball.png").contains(".svg or .ply"));
    assert!(folder.error("draw ball.ply -p C3 -o ball.ply").contains("overwrite"));
    assert!(folder.error("count ball.ply -p C3 --per edge -o edges.ply").contains("--per vertex"));
}

#[test]
fn a_pipeline_writes_what_the_commands_do() {
    let folder = Folder::new();
    folder.ok("generate delaunay 80 -o m.off");
    let tables = [
        "[input]\nhosts = 'm.off'\n[output]\nzstd_level = 0\n[[pattern]]\nspec = 'C4'",
        "[[census]]\nsize = 4\n[[census]]\nsize = 4\norbits = true",
        "[[picture]]\npattern = 'C4'\nlimit = 3\n[[picture]]\npattern = 'C4'\nformat = 'ply'",
    ];
    folder.write("pipeline.toml", tables.join("\n"));
    folder.ok("run");
    for (command, file) in [
        ("census m.off --size 4", "census4.tsv"),
        ("census m.off --size 4 --orbits", "orbits4.tsv"),
        ("draw m.off -p C4 -n 3", "C4.svg"),
        ("count m.off -p C4 --per vertex", "C4.ply"),
    ] {
        folder.ok(&format!("{command} -o {file}"));
        let read = |path: String| std::fs::read(folder.path(path)).unwrap();
        assert_eq!(read(format!("out/m.off/{file}")), read(file.into()), "{file}");
    }
    folder.write("pipeline.toml", "[input]\nhosts = 'm.off'\n[[picture]]\npattern = 'rings'");
    assert!(folder.error("run").contains("line 3: no pattern is called `rings`"));
}
