//! Tables that are divided, against those that are made in one go.

use std::collections::BTreeMap;
use std::fs;
use std::sync::{Arc, Mutex};

use rand::Rng;

use super::resuming::Fuse;
use super::{Shard, Site, files};
use crate::api::host::Host;
use crate::api::query::{Census, Per, Query, Sheet, Table};
use crate::batch::RunReport;
use crate::engine::testing::{Random, seeded};
use crate::output::Output;
use crate::support::{Control, ErrorKind, Observer, Result, Thresholds};

const FORMATS: [&str; 3] = ["tsv", "jsonl", if cfg!(feature = "parquet") { "parquet" } else { "csv" }];

/// Every kind of table of one pattern, on the host `h.txt`.
struct Study {
    spec: &'static str,
    stride: usize,
    size: usize,
    format: &'static str,
}

impl Study {
    fn text(&self) -> String {
        let Self { spec, stride, size, format } = self;
        format!(
            "input.hosts = 'h.txt'\nwindows.stride = {stride}\noutput = {{ checkpoint_seconds = 0, format = '{format}' }}
            pattern = [{{ name = 'p', spec = '{spec}', per = ['vertex', 'edge'], orbits = true, samples = 30, seed = 5 }}]
            census = [{{ name = 'census', size = {size} }}, {{ name = 'orbits', size = {size}, orbits = true }}]"
        )
    }

    /// By the name of each file, as a sheet writes it in one go.
    fn expected(&self, site: &Site, control: &Control) -> BTreeMap<String, Vec<u8>> {
        let host = Host::open(site.path("h.txt")).unwrap();
        let query = || Query::new(self.spec.parse().unwrap()).stride(self.stride);
        let census = || Census::new(self.size).unwrap();
        let tables = [
            ("p.vertices", Table::Tally { query: query(), per: Per::Vertex, orbits: true }),
            ("p.edges", Table::Tally { query: query(), per: Per::Edge, orbits: true }),
            ("p.samples", Table::Sample { query: query(), count: 30, seed: 5 }),
            ("census", Table::Census(census())),
            ("orbits", Table::GraphletDegrees(census())),
        ];
        let write = |(name, table): (&str, Table)| {
            let name = format!("{name}.{}{}", self.format, if self.format == "parquet" { "" } else { ".zst" });
            let mut sheet = Sheet::new(&Output::file(site.path(&name)).unwrap().zstd_level(3), control);
            table.write(&host, &mut sheet).and_then(|()| sheet.finish()).unwrap();
            (name.clone(), fs::read(site.path(&name)).unwrap())
        };
        tables.into_iter().map(write).collect()
    }
}

/// A strip of random triangles and squares, with its edges in a random order.
fn strip(random: &mut Random, vertices: u32) -> String {
    let pairs = (0..vertices).flat_map(|v| (1..4).map(move |step| (v, step)));
    let mut lines: Vec<(u32, String)> = Vec::new();
    for (v, step) in pairs {
        if step == 1 || random.random_bool(0.5) {
            lines.push((random.random(), format!("v{v} v{}\n", v + step)));
        }
    }
    lines.sort();
    lines.into_iter().map(|(_, line)| line).collect()
}

fn tables(site: &Site, output: &str) -> BTreeMap<String, Vec<u8>> {
    let named = |path: std::path::PathBuf| (path.file_name().unwrap().display().to_string(), fs::read(path).unwrap());
    files(&site.path(output).join("h.txt")).into_iter().map(named).collect()
}

fn small_jobs() -> Control {
    Control::new().with_thresholds(Thresholds::SMALL)
}

/// Calls `step` until it is not cancelled, with another number of threads and another tiny room each time. Returns its
/// report, and how often it was cancelled.
fn with_breaks(random: &mut Random, step: impl Fn(&Control) -> Result<RunReport>) -> (RunReport, u64) {
    let mut breaks = 0;
    loop {
        let mut control = small_jobs().threads(random.random_range(1..4));
        control.memory = control.memory.with_room(1 << random.random_range(8..20));
        let fuse = Fuse(random.random_range(0..8 + 4 * breaks).into(), control.clone());
        match step(&control.observer(Arc::new(fuse))) {
            Ok(report) => return (report.into_result().unwrap(), breaks),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled),
        }
        breaks += 1;
    }
}

/// A plain run if there are no shards.
fn run_with_breaks(site: &Site, study: &Study, shards: u32, random: &mut Random) -> BTreeMap<String, Vec<u8>> {
    let output = &format!("of{shards}");
    let pipeline = site.pipeline(&study.text(), output);
    for index in 0..shards {
        with_breaks(random, |control| pipeline.run_shard(Shard::new(index, shards)?, control));
    }
    let last = |control: &Control| if shards == 0 { pipeline.run(control) } else { pipeline.merge(control) };
    assert!(with_breaks(random, last).1 > 0 || shards > 0);
    assert!(!files(&site.path(output)).iter().any(|path| path.extension().is_some_and(|end| end == "rows")));
    tables(site, output)
}

#[test]
fn any_shards_and_breaks_give_the_bytes_of_one_go() {
    for (seed, spec) in (0..).zip(["C4", "paw", "P5", "K2", "C3+K2", "K5"]) {
        let random = &mut seeded(seed);
        let site = Site::empty();
        site.write("h.txt", strip(random, 220));
        let study = Study {
            spec,
            stride: random.random_range(2..15),
            size: 3 + seed as usize % 2,
            format: FORMATS[seed as usize % 3],
        };
        let expected = study.expected(&site, &small_jobs());
        for shards in [[0, 3], [1, 7]][seed as usize % 2] {
            assert!(run_with_breaks(&site, &study, shards, random) == expected, "seed {seed}, {shards} shards");
        }
    }
}

#[test]
fn counts_beyond_a_word_survive_shards_and_breaks() {
    let random = &mut seeded(0);
    let site = Site::empty();
    let star: String = (0..300).map(|leaf| format!("v9 leaf{leaf}\n")).collect();
    site.write("h.txt", strip(random, 20) + &star);
    let study = Study { spec: "K1,12", stride: 1, size: 3, format: FORMATS[2] };
    let expected = study.expected(&site, &small_jobs());
    assert!(run_with_breaks(&site, &study, 3, random) == expected);
}

const LONG: &str = "input.hosts = 'h.txt'\nwindows.stride = 60\noutput.checkpoint_seconds = 0
    pattern = [{ spec = 'C4', per = 'edge', samples = 40 }]\ncensus = [{ size = 3 }, { size = 3, orbits = true }]";

fn long_site() -> Site {
    let site = Site::empty();
    site.write("h.txt", strip(&mut seeded(0), 2500));
    site
}

/// Keeps the total of each report of one stage, and cancels once that is half done.
struct Halfway(&'static str, Mutex<Vec<u64>>, Control);

impl Observer for Halfway {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        if stage.ends_with(self.0) {
            self.1.lock().unwrap().push(total);
            if 2 * done > total {
                self.2.cancel();
            }
        }
    }
}

#[test]
fn each_pass_carries_on_from_its_checkpoint() {
    let site = long_site();
    let pipeline = site.pipeline(LONG, "out");
    for stage in ["tallying", "sampling", "census"] {
        let total = || {
            let control = small_jobs().threads(1);
            let halfway = Arc::new(Halfway(stage, Mutex::default(), control.clone()));
            pipeline.run(&control.observer(halfway.clone())).unwrap_err();
            halfway.1.lock().unwrap()[0]
        };
        assert!(total() > total(), "{stage}");
    }
    pipeline.run(&small_jobs()).unwrap().into_result().unwrap();
    site.pipeline(LONG, "unbroken").run(&small_jobs()).unwrap();
    assert_eq!(site.results("out"), site.results("unbroken"));
}

#[test]
fn every_shard_has_a_part_and_a_damaged_one_is_named() {
    let site = long_site();
    let pipeline = site.pipeline(LONG, "out");
    let run_shard = |index| pipeline.run_shard(Shard::new(index, 2).unwrap(), &small_jobs().memory(1 << 20)).unwrap();
    assert!((0..2).all(|index| run_shard(index).outcomes().len() == 5));
    for path in
        files(&site.path("out/shards/1-of-2")).iter().filter(|path| path.extension().is_some_and(|end| end == "rows"))
    {
        let mut bytes = fs::read(path).unwrap();
        bytes[8] ^= 2;
        fs::write(path, bytes).unwrap();
    }
    let failures = pipeline.merge(&small_jobs()).unwrap().failures().to_vec();
    assert_eq!(failures.len(), 4);
    assert!(failures.iter().all(|failure| failure.to_string().contains("1-of-2: its rows are missing or damaged")));
    run_shard(1);
    // The sample is that of the shards' budget, which the merge need not be given.
    pipeline.merge(&small_jobs()).unwrap().into_result().unwrap();
    site.pipeline(LONG, "whole").run(&small_jobs().memory(1 << 20)).unwrap();
    assert_eq!(site.results("out"), site.results("whole"));
}

#[test]
fn scratch_is_no_part_of_a_recipe() {
    let site = long_site();
    let text = "input.hosts = 'h.txt'\npattern = [{ spec = 'C4', per = 'edge' }]\nworkers.memory = '300KiB'";
    site.pipeline(text, "out").pack(Shard::WHOLE, &Control::new().memory(1 << 30)).unwrap();
    let in_a_file = format!("{text}\nworkers.scratch = 'h.txt'");
    let run = |control: Control| site.pipeline(&in_a_file, "out").run(&control).unwrap();
    assert!(run(Control::new()).failures()[0].error.to_string().contains("h.txt: it is no folder"));
    assert!(run(Control::new().scratch(site.path("elsewhere"))).failures().is_empty());
    assert!(site.run(text, "out").outcomes().iter().all(|outcome| outcome.reused));
}
