//! A run touches only what a run wrote.

use std::fs;

use super::Site;
use crate::batch::Pipeline;
use crate::support::Control;

const COUNT: &str = "input.hosts = 'K4'\npattern = [{ spec = 'C3' }]";
const LIST: &str = "input.hosts = 'K4'\npattern = [{ spec = 'C3', list = true }]\noutput.zstd_level = 0";
const MEASURE: &str = "input.hosts = 'K4'\nmeasure = [{ kind = 'girth' }]";

fn error(site: &Site, text: &str) -> String {
    site.pipeline(text, "out").run(&Control::new()).and_then(|report| report.into_result()).unwrap_err().to_string()
}

#[test]
fn a_file_or_folder_with_a_results_name_is_refused() {
    for (text, name) in [(COUNT, "counts.tsv"), (COUNT, "report.json"), (MEASURE, "measures.tsv"), (LIST, "K4/C3.tsv")]
    {
        for path in [format!("out/{name}"), format!("out/{name}/inside")] {
            let site = Site::empty();
            site.write(&path, "mine");
            for _ in 0..2 {
                assert!(error(&site, text).contains("move it away"), "{path}");
                assert_eq!(site.read(&path), "mine");
            }
        }
    }
}

#[test]
fn measures_are_removed_only_if_a_run_wrote_them() {
    let site = Site::empty();
    site.run(MEASURE, "out");
    let measures = site.read("out/measures.tsv");
    site.run(COUNT, "out");
    assert!(!site.path("out/measures.tsv").exists());
    for own in ["mine", &measures] {
        site.write("out/measures.tsv", own);
        site.run(COUNT, "out");
        assert_eq!(site.read("out/measures.tsv"), own);
    }
}

#[test]
fn the_listing_of_a_changed_or_removed_pattern_goes() {
    for later in [COUNT, &LIST.replace("C3", "C4"), &LIST.replace("= 0", "= 1")] {
        for keeps_state in [true, false] {
            let site = Site::empty();
            site.run(LIST, "out");
            site.write("out/K4/notes.txt", "mine");
            if !keeps_state {
                fs::remove_dir_all(site.path("out/.surfsplit")).unwrap();
            }
            site.run(later, "out");
            assert!(!site.path("out/K4/C3.tsv").exists() && site.path("out/K4/notes.txt").exists(), "{later}");
        }
    }
}

#[test]
fn what_has_taken_a_stale_results_place_stays() {
    for path in ["out/K4/C3.tsv", "out/K4/C3.tsv/inside"] {
        let site = Site::empty();
        site.run(LIST, "out");
        fs::remove_file(site.path("out/K4/C3.tsv")).unwrap();
        site.write(path, "mine");
        site.run(COUNT, "out");
        assert_eq!(site.read(path), "mine");
    }
}

#[test]
fn an_edited_result_is_made_again_and_kept_aside() {
    let site = Site::empty();
    site.run(LIST, "out");
    let rows = site.read("out/K4/C3.tsv");
    for (aside, edited) in [("edited", rows.replace('3', "9")), ("edited2", rows.replace('3', "8"))] {
        site.write("out/K4/C3.tsv", &edited);
        assert!(!site.run(LIST, "out").outcomes()[1].reused);
        assert_eq!(site.read("out/K4/C3.tsv"), rows);
        assert_eq!(site.read(&format!("out/K4/C3.tsv.{aside}")), edited);
    }
    assert!(site.run(LIST, "out").outcomes()[1].reused);
    fs::remove_dir_all(site.path("out/.surfsplit")).unwrap();
    site.run(LIST, "out");
    assert_eq!(fs::read_dir(site.path("out/K4")).unwrap().count(), 3);
}

#[test]
fn a_spent_shard_leaves_what_is_not_its_own() {
    let site = Site::empty();
    for count in [1, 2] {
        site.run_shards(LIST, "out", 0..count, count);
        site.write(&format!("out/shards/0-of-{count}/job.part"), "mine");
        site.pipeline(LIST, "out").merge(&Control::new()).unwrap();
    }
    assert_eq!(fs::read_dir(site.path("out/shards/0-of-1")).unwrap().count(), 1);
}

#[test]
fn wildcards_follow_the_folder_that_is_written_to() {
    let site = Site::empty();
    site.write("a.tsv", "1\t2\n");
    site.write("out/b.tsv", "1\t2\n");
    let hosts = |text: &str, output: Option<&str>| {
        let pipeline = Pipeline::from_toml(text, site.path("")).unwrap();
        let pipeline = output.into_iter().map(|name| site.path(name)).fold(pipeline, Pipeline::with_output_dir);
        let report = pipeline.run(&Control::new()).unwrap().into_result().unwrap();
        report.outcomes().iter().filter(|done| done.kind == "count").map(|done| done.host.clone()).collect::<Vec<_>>()
    };
    let counting = "input.hosts = '**/*.tsv'\npattern = [{ spec = 'K2' }]";
    let listing = "input.hosts = '**/*.tsv'\npattern = [{ spec = 'K2', list = true }]\noutput.zstd_level = 0";
    for _ in 0..2 {
        assert_eq!(hosts(listing, None), ["a.tsv"]);
    }
    for _ in 0..2 {
        assert_eq!(hosts(listing, Some("other")), ["a.tsv", "b.tsv"]);
    }
    fs::remove_dir_all(site.path("other")).unwrap();
    for _ in 0..2 {
        assert_eq!(hosts(counting, Some(".")), ["a.tsv", "b.tsv"]);
    }
}

#[test]
fn edited_counts_and_measures_are_kept() {
    let site = Site::empty();
    site.run(MEASURE, "out");
    let [counts, measures] = ["out/counts.tsv", "out/measures.tsv"].map(|name| {
        site.write(name, site.read(name) + "a note\n");
        site.read(name)
    });
    site.run(COUNT, "out");
    assert_eq!((site.read("out/counts.tsv.edited"), &site.read("out/measures.tsv")), (counts, &measures));
    site.run(MEASURE, "out");
    assert_eq!(site.read("out/measures.tsv.edited"), measures);
}

#[test]
fn a_merge_keeps_results_that_it_cannot_make_again() {
    let site = Site::empty();
    site.run_shards(LIST, "out", 0..2, 2);
    let merge = || site.pipeline(LIST, "out").merge(&Control::new()).unwrap();
    merge();
    let rows = site.read("out/K4/C3.tsv");
    fs::remove_dir_all(site.path("out/.surfsplit")).unwrap();
    for _ in 0..2 {
        assert!(merge().failures()[0].error.to_string().contains("rows are missing"));
        assert_eq!(site.read("out/K4/C3.tsv"), rows);
    }
    site.run_shards(LIST, "out", 0..2, 2);
    assert!(merge().failures().is_empty());
}

#[test]
fn a_stale_result_stays_while_it_is_an_input() {
    let site = Site::empty();
    site.run(&LIST.replace("C3", "K2"), "out");
    let reading = "input = { hosts = ['out/K4/K2.tsv', 'K4'], header = true }\npattern = [{ spec = 'C3' }]";
    for _ in 0..2 {
        assert!(site.run(reading, "out").outcomes().iter().all(|outcome| outcome.result == "4"));
    }
    site.run(COUNT, "out");
    assert!(!site.path("out/K4/K2.tsv").exists());
}

#[test]
#[cfg(unix)]
fn a_stale_result_that_was_moved_and_linked_loses_only_its_link() {
    let site = Site::empty();
    site.run(LIST, "out");
    fs::rename(site.path("out/K4/C3.tsv"), site.path("archived")).unwrap();
    std::os::unix::fs::symlink(site.path("archived"), site.path("out/K4/C3.tsv")).unwrap();
    site.run(COUNT, "out");
    assert!(site.path("archived").exists() && !site.path("out/K4/C3.tsv").is_symlink());
}
