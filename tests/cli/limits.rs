//! Every command through a time limit and a cap on memory.

use std::process::{Output, Stdio};
use std::sync::LazyLock;

use crate::Folder;
use crate::writing::on_terminal;

/// Every command that reads a host, which HOST stands for.
const READERS: [&str; 20] = [
    "count HOST -p C20 --engine dp",
    "count HOST -p C6 --per edge",
    "find HOST -p C40 --induced --engine dp",
    "list HOST -p 2C12 --induced --engine dp -o x.tsv",
    "sample HOST -p C4 -n 20000000",
    "census HOST --size 5 --orbits",
    "draw HOST -p C4 -o x.ply",
    "explain HOST -p C40 --engine dp",
    "info HOST",
    "pack HOST -o x.ssmap",
    "convert HOST -o x.edges",
    "girth HOST --separating",
    "connectivity HOST --vertex",
    "diameter HOST",
    "cluster HOST --size 12",
    "distance HOST --max 400 --pairs /dev/null",
    "family HOST --class planar",
    "family HOST",
    "verify HOST",
    "run pipeline.toml",
];

/// A mesh of 250,000 vertices, as text and packed.
static HOSTS: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let folder = Folder::new();
    ["big.off", "big.ssmap"].map(|name| {
        folder.ok(&format!("generate tritorus 500 --coordinates -o {name}"));
        folder.read(name)
    })
});

fn with_hosts() -> Folder {
    let folder = Folder::new();
    folder.write("big.off", &HOSTS[0]);
    folder.write("big.ssmap", &HOSTS[1]);
    folder.write("pipeline.toml", "input.hosts = 'big.off'\nworkers.engine = 'dp'\npattern = [{ spec = 'C20' }]");
    folder
}

fn has_error(ended: &Output, words: &str) -> bool {
    ended.status.code() == Some(2) && String::from_utf8_lossy(&ended.stderr).contains(words)
}

#[test]
fn the_table_has_every_command() {
    let help = Folder::new().ok("--help");
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().map_while(|line| line.split_whitespace().next());
    let is_tested = |name: &&str| READERS.iter().any(|command| command.split(' ').next() == Some(name));
    assert_eq!(
        listed.filter(|name| !is_tested(name)).collect::<Vec<_>>(),
        ["merge", "generate", "completions", "man", "help"]
    );
}

/// Runs a command whose standard input stays open and empty, and whose output nobody reads.
fn stalled(folder: &Folder, command: &str) -> Output {
    let mut shell = folder.shell(&format!("timeout 120 surfsplit {command} --timeout 0.2"));
    let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    child.wait().unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn a_stalled_input_obeys_the_time_limit() {
    let folder = Folder::new();
    folder.shell("mkfifo pipe").status().unwrap();
    let reads_a_stream = |command: &&str| command.contains("HOST") && !command.starts_with("verify");
    let on_stdin = READERS.into_iter().filter(reads_a_stream).map(|command| command.replace("HOST", "-"));
    let others = ["info pipe", "count K4 -p -", "distance K4 --max 1 --pairs -", "run pipe", "merge pipe"];
    for command in on_stdin.chain(others.map(String::from)) {
        assert!(has_error(&stalled(&folder, &command), "time limit"), "{command}");
    }
    assert!(String::from_utf8_lossy(&stalled(&folder, "count - -p C4 --json").stdout).contains(r#""complete":false"#));
}

#[test]
fn work_and_writing_obey_the_time_limit() {
    let folder = with_hosts();
    folder.shell("mkfifo pipe.tsv").status().unwrap();
    let commands = [
        "generate torus 500 -o x.off.xz",
        "generate delaunay 5000000 -o x.off",
        "convert big.ssmap -o x.graphml.bz2",
        "sample K5 -p C4 -n 20000000 -o x.tsv",
        "list grid30x30 -p 4K2",
        "list K4 -p C3 -o pipe.tsv",
        "run pipeline.toml -o stopped",
    ];
    for command in commands {
        assert!(has_error(&stalled(&folder, command), "time limit"), "{command}");
    }
    for command in READERS.iter().map(|command| command.replace("HOST", "big.ssmap")) {
        let ended = folder.command(&format!("{command} --timeout 0.000001")).output().unwrap();
        let is_instant = ["info", "family big.ssmap"].iter().any(|start| command.starts_with(start));
        assert!(has_error(&ended, "time limit") || (is_instant && !command.contains("--")), "{command}: {ended:?}");
    }
    assert!(!glob::glob(&format!("{}/x.*", folder.path("").display())).unwrap().any(|_| true));
}

#[test]
fn a_cap_on_memory_ends_in_an_answer_or_a_clear_error() {
    let folder = with_hosts();
    let commands =
        READERS.iter().flat_map(|command| ["big.off", "big.ssmap"].map(|host| command.replace("HOST", host)));
    for command in commands.chain(["generate delaunay 5000000 -o x.off".into(), "merge".into()]) {
        for cap in ["-d 24000", "-v 400000"] {
            let script = format!("ulimit {cap}; surfsplit {command} --threads 2 --timeout 0.5 > /dev/null");
            let ended = folder.shell(&script).output().unwrap();
            let is_clear =
                ["memory", "time limit", "not a", "no finished"].iter().any(|words| has_error(&ended, words));
            assert!(ended.status.success() || is_clear, "{script}: {ended:?}");
        }
    }
    for script in [
        "ulimit -d 20000; surfsplit generate torus 5 -o y.off.xz",
        "ulimit -d 100000; RAYON_NUM_THREADS=64 surfsplit info big.off",
    ] {
        let ended = folder.shell(script).output().unwrap();
        assert!(has_error(&ended, "memory"), "{script}: {ended:?}");
    }
    // These are refused by the policy, and so also where the cap is a control group's, which kills.
    let refused = [
        ("count big.ssmap -p C20 --engine dp", "outgrow"),
        ("draw big.ssmap -p C4 -o x.ply", "the system leaves"),
        ("generate delaunay 5000000 -o x.off", "the system leaves"),
    ];
    for (command, words) in refused {
        // The DP needs up to 100 MiB beyond its estimate, so the half that is kept back must exceed that.
        let cap = if command.starts_with("count") { 400_000 } else { 30_000 };
        let ended = folder.shell(&format!("ulimit -d {cap}; surfsplit {command} --threads 2")).output().unwrap();
        assert!(has_error(&ended, words), "{command}: {ended:?}");
    }
}

#[test]
fn a_budget_is_kept_or_refused_at_once() {
    let folder = with_hosts();
    let listing = if cfg!(feature = "parquet") { "x.parquet" } else { "x.tsv" };
    let commands = [
        ("convert big.ssmap -o x.edges", true),
        ("pack big.off -o x.ssmap", true),
        ("generate torus 1000 -o x.ssmap", true),
        ("verify big.ssmap", true),
        ("draw big.ssmap -p C4 -o x.ply", false),
        ("draw big.ssmap -p C4 -o x.svg", true),
        ("draw big.ssmap -p C4 --shade -o x.svg", true),
        (&format!("list big.ssmap -p C4 -o {listing}"), true),
    ];
    for (command, fits) in commands {
        // The cap leaves 8 MiB for the program itself.
        let script = format!("ulimit -d 24576; surfsplit {command} --threads 1 --memory 16MiB");
        let ended = folder.shell(&script).output().unwrap();
        assert!(
            if fits { ended.status.success() } else { has_error(&ended, "raise --memory") },
            "{command}: {ended:?}"
        );
    }
}

#[test]
fn a_long_host_name_leaves_room_for_the_bar() {
    let folder = Folder::new();
    let name = format!("{}.ssmap", "long-name-".repeat(12));
    folder.write(&name, &HOSTS[1]);
    folder.write(
        "pipeline.toml",
        format!("input.hosts = '{name}'\nworkers.engine = 'dp'\npattern = [{{ spec = 'C8' }}]"),
    );
    let shown = on_terminal(&folder, "run --threads 1 --timeout 120", Some("ETA"));
    let bar = shown.split(".ssmap: counting [").nth(1).and_then(|rest| rest.split_once(']'));
    assert!(bar.is_some_and(|(bar, _)| bar.len() >= 10), "{shown:?}");
}

#[test]
fn explain_claims_a_linear_bound_only_where_it_holds() {
    let folder = Folder::new();
    folder.ok("generate delaunay 20000 -o mesh.ssmap");
    for (query, is_linear) in
        [("C6", true), ("P30", false), ("C40", false), ("C70", false), ("C6 --engine search", false)]
    {
        assert_eq!(folder.json(&format!("explain mesh.ssmap --json -p {query}"))["linear_bound"], is_linear, "{query}");
    }
    assert!(folder.ok("explain mesh.ssmap -p C40").contains("bound    none"));
}
