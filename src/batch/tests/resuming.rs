use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::Rng;

use super::{RunReport, STUDY, Site, files};
use crate::engine::testing::seeded;
use crate::input::generate::{Generator, HostKind};
use crate::support::{Control, ErrorKind, Observer, Result};

/// Cancels at a given report of progress.
pub(super) struct Fuse(pub(super) AtomicU64, pub(super) Control);

impl Observer for Fuse {
    fn progress(&self, _: &str, _: u64, _: u64) {
        if self.0.fetch_sub(1, Relaxed) == 0 {
            self.1.cancel();
        }
    }
}

fn run_for(site: &Site, text: &str, reports: u64) -> Result<RunReport> {
    let control = Control::new().threads(1 + reports as usize % 3);
    site.pipeline(text, "out").run(&control.clone().observer(Arc::new(Fuse(reports.into(), control))))
}

#[test]
fn a_run_cancelled_again_and_again_ends_as_an_unbroken_one() {
    let site = Site::with_hosts();
    site.run(STUDY, "unbroken");
    let expected = site.results("unbroken");
    let mut random = seeded(1);
    let mut breaks = 0;
    while let Err(error) = run_for(&site, STUDY, random.random_range(0..10 + 5 * breaks)) {
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        assert!(site.results("out").iter().all(|(name, rows)| expected[name] == *rows && name != "counts.tsv"));
        breaks += 1;
    }
    assert!(breaks > 2);
    assert_eq!(site.results("out"), expected);
}

const LISTING: &str = "input.hosts = 'mesh.off'\nwindows.stride = 1\noutput.checkpoint_seconds = 0
    pattern = [{ spec = 'C5', list = true }]";

fn spool_with_rows(output: &Path) -> Option<PathBuf> {
    let is_spool = |path: &PathBuf| path.extension().is_some_and(|end| end == "rows");
    files(output).into_iter().filter(is_spool).find(|path| path.metadata().is_ok_and(|found| found.len() > 500))
}

/// Cancels once a listing has written some rows below this folder.
struct Tripwire(PathBuf, Control);

impl Observer for Tripwire {
    fn progress(&self, _: &str, _: u64, _: u64) {
        if spool_with_rows(&self.0).is_some() {
            self.1.cancel();
        }
    }
}

/// A site whose run has stopped in the middle of the listing, and that listing's spool.
fn stopped_midway() -> (Site, PathBuf) {
    let site = Site::empty();
    let control = Control::new().threads(1);
    site.generate("mesh.off", Generator::new(HostKind::Delaunay, 200));
    let tripwire = Arc::new(Tripwire(site.path("out"), control.clone()));
    site.pipeline(LISTING, "out").run(&control.observer(tripwire)).unwrap_err();
    let spool = spool_with_rows(&site.path("out")).unwrap();
    (site, spool)
}

#[test]
fn damage_to_a_checkpoint_costs_only_time() {
    let flip = |path: &Path| {
        let mut bytes = fs::read(path).unwrap();
        bytes[60] ^= 1;
        fs::write(path, bytes).unwrap();
    };
    for damage in 0..6 {
        let (site, spool) = stopped_midway();
        let named = |end: &str| files(&site.path("out")).into_iter().find(|path| path.to_string_lossy().ends_with(end));
        match damage {
            0 => flip(&spool),
            1 => fs::write(&spool, "short").unwrap(),
            2 => fs::write(&spool, [fs::read(&spool).unwrap(), b"half a frame".to_vec()].concat()).unwrap(),
            3 => flip(&named(".checkpoint").unwrap()),
            4 => flip(&named("source").unwrap()),
            _ => fs::write(named(".ssmap").unwrap(), "short").unwrap(),
        }
        site.run(LISTING, "out");
        site.run(LISTING, "unbroken");
        assert_eq!(site.results("out"), site.results("unbroken"), "damage {damage}");
    }
}

#[test]
fn a_change_is_never_mixed_with_a_checkpoint() {
    let induced = LISTING.replace("list", "induced = true, list");
    for (text, seed) in [(LISTING, 2), (&induced, 1), (&LISTING.replace("stride = 1", "stride = 3"), 1)] {
        let (site, _) = stopped_midway();
        site.generate("mesh.off", Generator::new(HostKind::Delaunay, 200).seed(seed));
        site.run(text, "out");
        site.run(text, "fresh");
        assert_eq!(site.results("out"), site.results("fresh"));
    }
}

#[test]
fn only_what_has_changed_is_done_again() {
    let site = Site::empty();
    site.write("a.txt", "1 2\n2 3\n");
    site.write("b.txt", "1 2\n2 3\n");
    let redone = |patterns: &str| -> Vec<String> {
        let report = site.run(&format!("input.hosts = '*.txt'\npattern = [{patterns}]"), "out");
        let fresh = report.outcomes().iter().filter(|done| !done.reused);
        fresh.map(|done| format!("{} {} {} {}", done.host, done.kind, done.name, done.result)).collect()
    };
    let (one, two) = ("{ spec = 'P3', list = true }", "{ spec = 'P3', list = true }, { spec = 'K2' }");
    assert_eq!(redone(one).len(), 4);
    let packed = || site.path("out/.surfsplit/hosts/a.txt/map.ssmap").metadata().unwrap().modified().unwrap();
    let first_packed = packed();
    site.write("a.txt", "1 2\n2 3\n");
    assert!(redone(one).is_empty());
    assert_eq!(packed(), first_packed);
    assert_eq!(redone(two), ["a.txt count K2 2", "b.txt count K2 2"]);
    fs::remove_file(site.path("out/b.txt/P3.tsv.zst")).unwrap();
    assert_eq!(redone(two), ["b.txt list P3 1 row"]);

    // The same size and date, but another graph.
    let date = site.path("a.txt").metadata().unwrap().modified().unwrap();
    site.write("a.txt", "1 2\n4 3\n");
    fs::File::options().write(true).open(site.path("a.txt")).unwrap().set_modified(date).unwrap();
    assert_eq!(redone("{ spec = 'P3' }"), ["a.txt count P3 0"]);
    assert!(!site.path("out/a.txt/P3.tsv.zst").exists());
}

#[test]
fn runs_at_once_on_one_folder_take_turns() {
    let site = Site::with_hosts();
    let reports =
        std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(|| site.run(STUDY, "out"))).map(|run| run.join()));
    assert_eq!(reports.iter().flatten().filter(|report| !report.outcomes()[0].reused).count(), 1);
    site.run(STUDY, "alone");
    assert_eq!(site.results("out"), site.results("alone"));
}
