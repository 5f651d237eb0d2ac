//! Runs that are stopped, and resumed with other resources.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::Rng;

use super::{Site, files};
use crate::api::host::Host;
use crate::batch::Shard;
use crate::batch::state::{Checkpoint, Record};
use crate::engine::testing::oracle::{self, Subgraph};
use crate::engine::testing::{Notices, seeded, whole_window};
use crate::input::generate::{Generator, HostKind};
use crate::pattern::Pattern;
use crate::support::{Control, ErrorKind, Observer};

/// The copies in a listing of the host `h.off`, sorted, and those that brute force finds.
fn listed_and_expected(site: &Site, spec: &str) -> (Vec<Subgraph>, Vec<Subgraph>) {
    let host = Host::open(site.path("h.off")).unwrap();
    let window = whole_window(host.store());
    let motif = Pattern::open(spec).unwrap().bind(None, None).unwrap();
    let ids = host.store().read_ids(0..window.vertex_count()).unwrap();
    let numbers: BTreeMap<String, u32> = (0..window.vertex_count()).map(|v| (ids.get(v), v)).collect();
    let copy = |line: &str| oracle::subgraph(&motif, &line.split('\t').map(|id| numbers[id]).collect::<Vec<_>>());
    let mut listed: Vec<_> = site.results("out")["h.off/p.tsv.zst"].lines().skip(1).map(copy).collect();
    listed.sort();
    (listed, oracle::copies(&window, &motif).into_keys().collect())
}

fn listing(spec: &str, engine: &str, stride: &str) -> String {
    format!(
        "input.hosts = 'h.off'\noutput.checkpoint_seconds = 0\nworkers.engine = '{engine}'\nwindows.stride = {stride}
        pattern = [{{ name = 'p', spec = '{spec}', list = true }}]"
    )
}

#[test]
fn any_change_of_memory_threads_and_engine_ends_with_each_copy_once() {
    let mut stops_within_a_job = 0;
    for seed in 0..24 {
        let site = Site::empty();
        let random = &mut seeded(seed);
        let (spec, kind, size) = [
            ("C6", HostKind::Apollonian, 70),
            ("P5", HostKind::Bipyramid, 14),
            ("C7", HostKind::Delaunay, 60),
            ("C4+K1", HostKind::Apollonian, 25),
            ("2C3", HostKind::Delaunay, 50),
            ("2K2+K1", HostKind::Grid, 4),
        ][seed as usize % 6];
        site.generate("h.off", Generator::new(kind, size).seed(seed));
        let stride = ["'auto'", "2", "40"][seed as usize / 6 % 3];
        let mut engine = "auto";
        for attempt in 0.. {
            if random.random_bool(0.15) {
                engine = ["auto", "dp", "search"][random.random_range(0..3)];
            }
            let mut control = Control::new().threads(random.random_range(1..4));
            if attempt < 12 && random.random_bool(0.7) {
                control = control.memory(1 << random.random_range(16..22));
            }
            let pipeline = site.pipeline(&listing(spec, engine, stride), "out");
            let outcome = if attempt < 12 {
                run_until(&site, &control, random.random_range(1..400 * (attempt + 1)), || pipeline.run(&control))
            } else {
                pipeline.run(&control)
            };
            match outcome.and_then(|report| report.into_result()) {
                Ok(_) => break,
                Err(error) => assert!(matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::Limit), "{error}"),
            }
            stops_within_a_job += u32::from(checkpoint(&site).is_some_and(|(_, rows_ahead)| rows_ahead > 0));
        }
        let (listed, expected) = listed_and_expected(&site, spec);
        assert!(listed == expected, "seed {seed}: {} of {} copies", listed.len(), expected.len());
    }
    assert!(stops_within_a_job > 0);
}

/// The rows of the listing at the last checkpoint, in all and in the job under way.
fn checkpoint(site: &Site) -> Option<(u64, u64)> {
    let path = Checkpoint::path(&site.path("out/.surfsplit/checkpoints"), "h.off");
    let checkpoint = Checkpoint::load(&path, &Control::new()).ok()??;
    checkpoint
        .segments
        .values()
        .find(|segment| segment.spool.is_some())
        .map(|segment| (segment.rows, segment.rows_ahead))
}

/// Cancels `run` soon after a checkpoint has so many rows.
fn run_until<T: Send>(site: &Site, control: &Control, rows: u64, run: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let running = scope.spawn(run);
        while !running.is_finished() {
            if checkpoint(site).is_some_and(|(written, _)| written >= rows) {
                control.cancel();
            }
            std::thread::yield_now();
        }
        running.join().unwrap()
    })
}

/// Cancels once the listing is partly done.
struct Midway(Control);

impl Observer for Midway {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        if stage.ends_with("listing") && 2 * done > total {
            self.0.cancel();
        }
    }
}

#[test]
fn rows_that_do_not_come_again_restart_the_listing() {
    let text = listing("C6", "dp", "'auto'");
    for is_forged in [false, true] {
        let site = Site::empty();
        let control = Control::new().threads(1);
        site.generate("h.off", Generator::new(HostKind::Grid, 20));
        site.pipeline(&text, "out").run(&control.clone().observer(Arc::new(Midway(control)))).unwrap_err();
        assert!(checkpoint(&site).is_some_and(|(_, rows_ahead)| rows_ahead > 0));
        if is_forged {
            let path = Checkpoint::path(&site.path("out/.surfsplit/checkpoints"), "h.off");
            let mut checkpoint = Checkpoint::load(&path, &Control::new()).unwrap().unwrap();
            checkpoint.segments.values_mut().for_each(|segment| segment.checksum_ahead = Some(0));
            checkpoint.save(&path).unwrap();
        }
        let notices = Arc::new(Notices::default());
        site.pipeline(&text, "out").run(&Control::new().observer(notices.clone())).unwrap().into_result().unwrap();
        assert_eq!(notices.has("another order"), is_forged);
        let (listed, expected) = listed_and_expected(&site, "C6");
        assert!(listed == expected);
    }
}

#[test]
fn a_listing_that_disagrees_with_its_count_is_an_error_and_is_made_again() {
    let site = Site::empty();
    let text = listing("C4", "auto", "'auto'");
    site.generate("h.off", Generator::new(HostKind::Torus, 5));
    site.run_shards(&text, "out", [0], 1);
    let path = Checkpoint::path(&site.path("out/shards/0-of-1"), "h.off");
    let mut checkpoint = Checkpoint::load(&path, &Control::new()).unwrap().unwrap();
    checkpoint.segments.values_mut().filter(|segment| segment.spool.is_some()).for_each(|segment| segment.rows -= 1);
    checkpoint.save(&path).unwrap();
    let merge = || site.pipeline(&text, "out").merge(&Control::new()).unwrap().into_result();
    assert_eq!(merge().unwrap_err().kind(), ErrorKind::Internal);
    assert!(files(&site.path("out/h.off")).is_empty());
    site.run_shards(&text, "out", [0], 1);
    assert_eq!(merge().unwrap().outcomes()[1].result, "25 rows");
}

#[test]
fn only_the_pattern_that_is_over_budget_fails() {
    let site = Site::empty();
    site.generate("h.off", Generator::new(HostKind::Apollonian, 300));
    site.write("many.g6", "C~\nK~~~~~~~~~~~\nD~{\n");
    let text = "input.hosts = ['h.off', 'many.g6']\nworkers.engine = 'dp'\nwindows.stride = 1
        pattern = [{ spec = 'C12' }, { spec = 'C3' }]";
    let control = Control::new().threads(1).memory(2 << 20);
    let whole = site.pipeline(text, "whole").run(&control).unwrap();
    for index in 0..3 {
        site.pipeline(text, "parts").run_shard(Shard::new(index, 3).unwrap(), &control).unwrap();
    }
    let merges = [(); 2].map(|()| site.pipeline(text, "parts").merge(&control).unwrap());
    for report in merges.iter().chain([&whole]) {
        let failed: Vec<_> = report.failures().iter().map(|f| (f.host.as_str(), f.task.as_deref())).collect();
        assert_eq!(failed, [("h.off", Some("count C12")), ("many.g6", Some("count C12"))]);
    }
    for output in ["whole", "parts"] {
        let counts = site.read(&format!("{output}/counts.tsv"));
        let triangles: Vec<_> = counts.lines().filter(|line| line.contains("C3")).collect();
        assert_eq!(triangles, ["h.off\t0\tC3\t892", "many.g6\t0\tC3\t4", "many.g6\t1\tC3\t220", "many.g6\t2\tC3\t10"]);
    }
}
