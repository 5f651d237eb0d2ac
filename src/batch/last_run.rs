//! The files that cover all hosts, as an earlier run has left them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Pipeline;
use super::ownership::{SIGNATURES, Withdrawn, check_free, has_signature, is_intact, set_aside};
use super::state::{Finished, Layout, MEASURES, Published, REPORT, Record, Results};
use crate::support::{Control, Result};

/// What is needed of the last run's report.json.
#[derive(Default, Deserialize)]
struct LastReport {
    results: Vec<LastOutcome>,
    failures: Vec<LastFailure>,
}

#[derive(Deserialize)]
struct LastOutcome {
    kind: String,
    file: Option<PathBuf>,
    file_checksum: Option<String>,
}

#[derive(Deserialize)]
struct LastFailure {
    task: Option<String>,
}

/// How the key starts of a file that only the last report tells of. No task has such a key.
pub(super) const RESTORED: &str = "restored ";

pub(super) struct LastRun {
    report: LastReport,
    /// The files that are as a run wrote them.
    files: Vec<PathBuf>,
    /// The others that a run once wrote, and whether this run wants their names.
    edited: Vec<(PathBuf, bool)>,
}

impl LastRun {
    /// Fails if another file has the name of one that this run will write. The caller holds the exclusive lock.
    pub(super) fn find(pipeline: &Pipeline, control: &Control) -> Result<Self> {
        let layout = &pipeline.layout;
        let text = has_signature(layout, REPORT).then(|| fs::read(layout.root.join(REPORT)).ok()).flatten();
        let was_run = text.is_some() || layout.drafts().is_dir();
        // A report that was cut or edited vouches for nothing.
        let report: LastReport = text.and_then(|text| serde_json::from_slice(&text).ok()).unwrap_or_default();
        let had_measures = report.results.iter().any(|outcome| outcome.kind == "measure")
            || report.failures.iter().any(|failure| failure.task.as_ref().is_some_and(|t| t.starts_with("measure")));
        let record = Results::load(&layout.summary(), control)?;
        let mut files = Vec::new();
        let mut edited = Vec::new();
        for (name, _) in SIGNATURES {
            let is_wanted = name != MEASURES || pipeline.tasks.iter().any(|task| task.kind == "measure");
            let path = layout.root.join(name);
            let recorded = record.as_ref().and_then(|record| record.tasks.get(name)?.file.as_ref());
            let is_ours = was_run && (is_wanted || had_measures) && has_signature(layout, name);
            match recorded {
                Some(file) if file.path == Path::new(name) && is_intact(layout, file, control)? => files.push(path),
                _ if is_ours && record.is_none() => files.push(path),
                _ if is_ours => edited.push((path, is_wanted)),
                _ if is_wanted => check_free(&path)?,
                _ => {}
            }
        }
        Ok(Self { report, files, edited })
    }

    /// Removes them, so that a run which is cut short does not leave them to pass for its own.
    pub(super) fn withdraw(self, layout: &Layout, control: &Control) -> Result<Withdrawn> {
        self.restore_records(layout, control)?;
        self.edited.iter().try_for_each(|(path, is_wanted)| set_aside(path, *is_wanted, control))?;
        let mut withdrawn = Withdrawn::default();
        self.files.iter().try_for_each(|file| withdrawn.remove(file))?;
        Ok(withdrawn)
    }

    /// Where a host's record was deleted, only the report tells which of its files are ours.
    fn restore_records(&self, layout: &Layout, control: &Control) -> Result<()> {
        let mut lost: HashMap<&str, Results> = HashMap::new();
        let mut has_record = HashMap::new();
        for outcome in &self.report.results {
            // The report has the path as it was typed.
            let mut words = outcome.file.iter().flat_map(|file| file.iter().rev()).filter_map(|word| word.to_str());
            let Some((name, host)) = words.next().zip(words.next()).filter(|(_, host)| !host.starts_with(['.', '/']))
            else {
                continue;
            };
            if !has_record.contains_key(host) {
                has_record.insert(host, Results::load(&layout.results(host), &control.unobserved())?.is_some());
            }
            let path = Path::new(host).join(name);
            if let (false, Ok(found)) = (has_record[host], fs::metadata(layout.root.join(&path))) {
                // With no checksum to go by, the file matches nothing, and so is never removed.
                let checksum = Some(outcome.file_checksum.clone().unwrap_or_default());
                let file = Some(Published { path, bytes: found.len(), checksum });
                lost.entry(host)
                    .or_default()
                    .tasks
                    .insert(format!("{RESTORED}{name}"), Finished { file, ..Finished::default() });
            }
        }
        lost.iter().try_for_each(|(host, results)| results.save(&layout.results(host)))
    }
}
