use super::{STUDY, Site};
use crate::api::host::Host;
use crate::api::query::{Query, Sheet};
use crate::output::Output;
use crate::pattern::Pattern;
use crate::support::Control;

#[test]
fn a_run_gives_what_single_queries_give() {
    let site = Site::with_hosts();
    site.run(STUDY, "out");
    let results = site.results("out");
    let control = Control::new();
    for name in ["mesh.off", "klein.off", "names.csv"] {
        let host = Host::open(site.path("in").join(name)).unwrap();
        for (spec, induced) in [("C4", false), ("C3+K2", false), ("2K2", true), ("K4+K1", false)] {
            let count = Query::new(Pattern::open(spec).unwrap()).induced(induced).count(&host, &control).unwrap();
            assert!(results["counts.tsv"].contains(&format!("\n{name}\t0\t{spec}\t{count}\n")), "{name} {spec}");
        }
        let mut sheet = Sheet::new(&Output::file(site.path("direct.tsv")).unwrap(), &control);
        sheet.list(&Query::new(Pattern::open("C4").unwrap()).stride(2), &host, None).unwrap();
        sheet.finish().unwrap();
        assert_eq!(results[&format!("{name}/C4.tsv.zst")], site.read("direct.tsv"));
    }
    assert!(results["counts.tsv"].starts_with("host\tgraph\tpattern\tcount\n"));
    assert!(results["counts.tsv"].contains("small.g6\t2\tC4\t15\nsmall.g6\t2\tC3+K2\t10\n"));
    assert!(results["measures.tsv"].ends_with("small.g6\t4\tdiameter\t2\n"));
    assert_eq!(results["mesh.off/2K2.tsv.zst"].lines().count(), 51);
    assert_eq!(results["mesh.off/C3+K2.samples.tsv.zst"].lines().count(), 6);
    assert_eq!(results["small.g6/C4.tsv.zst"].lines().count(), 1 + 3 + 1 + 15);
    assert_eq!(
        results["names.csv/C4.vertices.tsv.zst"],
        "vertex\tcount\n\"a\tb\"\t1\n\"c\"\"\"\t1\nd\t1\n\"e\nf\"\t1\n"
    );
    let report: serde_json::Value = serde_json::from_str(&site.read("out/report.json")).unwrap();
    assert_eq!((&report["complete"], &report["hosts"][0]["vertices"]), (&true.into(), &49.into()));
}

#[test]
fn a_bad_host_or_task_is_reported_and_the_others_finish() {
    let site = Site::empty();
    site.write("bad.off", "OFF\n3 1 0\n0 0 0\n");
    site.write("empty.g6", "?\n");
    let text = "input.hosts = ['bad.off', 'gone.txt', 'K5', 'empty.g6', 'K4']
        pattern = [{ spec = 'K4', name = 'drawn', embedded = true }, { spec = 'C3', list = true }]";
    let whole = site.pipeline(text, "out").run(&Control::new()).unwrap();
    for index in 0..2 {
        site.pipeline(text, "parts").run_shard(super::Shard::new(index, 2).unwrap(), &Control::new()).unwrap();
    }
    let merged = site.pipeline(text, "parts").merge(&Control::new()).unwrap();
    for report in [whole, merged] {
        let failed: Vec<_> = report.failures().iter().map(|f| (f.host.as_str(), f.task.as_deref())).collect();
        assert_eq!(failed, [("bad.off", None), ("gone.txt", None), ("K5", Some("count drawn"))]);
    }
    let rows = "K5\t0\tC3\t10\nempty.g6\t0\tdrawn\t0\nempty.g6\t0\tC3\t0\nK4\t0\tdrawn\t1\nK4\t0\tC3\t4\n";
    assert_eq!(site.read("out/counts.tsv"), format!("host\tgraph\tpattern\tcount\n{rows}"));
    assert_eq!(site.results("out")["empty.g6/C3.tsv.zst"], "0\t1\t2\n");
    assert_eq!(site.results("out"), site.results("parts"));
    assert!(site.read("out/report.json").contains("\"complete\": false"));
}

#[test]
fn names_stay_inside_the_folder_and_apart() {
    let site = Site::empty();
    site.write("a/g.txt", "1 2\n");
    site.write("b/g.txt", "1 2\n2 3\n");
    site.run(
        "input.hosts = ['*/g.txt', 'a/g.txt']\npattern = [{ spec = 'K2', name = '../../x', list = true }]",
        "o/out",
    );
    let results = site.results("o");
    let listed = |host: &str| results[&format!("out/{host}/%2E.%2F..%2Fx.tsv.zst")].lines().count() - 1;
    assert_eq!((listed("a_g.txt"), listed("b_g.txt")), (1, 2));
    assert!(results.keys().all(|name| name.starts_with("out/")));
}

#[test]
fn results_are_neither_written_over_inputs_nor_read_as_inputs() {
    let site = Site::empty();
    site.write("counts.tsv", "1\t2\n");
    let text = "input.hosts = '**/*.tsv'\npattern = [{ spec = 'K2' }]";
    let error = site.pipeline(text, ".").run(&Control::new()).unwrap_err();
    assert!(error.to_string().contains("would overwrite"), "{error}");
    assert_eq!(site.read("counts.tsv"), "1\t2\n");
    for _ in 0..2 {
        assert_eq!(site.run(text, "out").outcomes().len(), 1);
    }
}
