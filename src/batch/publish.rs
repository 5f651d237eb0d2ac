//! Turns the pieces of a host's tasks into results, and withdraws the results that are out of date.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use num_bigint::BigUint;

use super::Pipeline;
use super::inputs::Input;
use super::joining::{Part, check_cover, join_rows};
use super::last_run::RESTORED;
use super::ownership::{Withdrawn, check_free, is_copy, is_intact};
use super::prepare::Prepared;
use super::report::{RunReport, stops_the_run};
use super::state::{Answer, Finished, Ledger, Published, Record, Results, create_folder, digest_file, remove_file};
use super::steps::Step;
use super::tasks::Work;
use crate::support::{Control, Error, Result};

/// Whether the step is finished, and its file is still as it was written.
///
/// A listing with no checksum is from the first release, which could repeat rows. It stands only if it cannot be made again.
pub(super) fn has(
    pipeline: &Pipeline,
    results: &Results,
    step: &Step,
    can_remake: bool,
    control: &Control,
) -> Result<bool> {
    match results.tasks.get(&step.key).map(|done| &done.file) {
        Some(Some(file)) if file.checksum.is_none() && step.is_listing() && can_remake => Ok(false),
        Some(Some(file)) if step.file.as_ref() == Some(&file.path) => is_intact(&pipeline.layout, file, control),
        Some(None) => Ok(step.file.is_none()),
        _ => Ok(false),
    }
}

/// What keeps an earlier result from being withdrawn.
pub(super) struct Spared<'a> {
    /// The run's own inputs, by their canonical paths.
    pub(super) files_read: &'a HashSet<PathBuf>,
    /// False where the shards' rows are gone, as they are after a merge.
    pub(super) can_remake: &'a dyn Fn(&Step) -> bool,
}

/// Whoever makes one holds the output folder's exclusive lock.
pub(super) struct Publisher<'a> {
    pipeline: &'a Pipeline,
    input: &'a Input,
    prepared: &'a Prepared,
    steps: &'a [Step<'a>],
    /// Any step that has its key here is finished.
    results: Results,
    withdrawn: Withdrawn,
    /// By task key: the steps whose file would replace one that is not ours.
    refused: BTreeMap<String, Error>,
    control: &'a Control,
}

/// What has become of a step.
enum Fate {
    Reused,
    /// Its key in the record, its file while that is a draft, and the patterns of a collection that it lacks.
    Made {
        key: String,
        draft: PathBuf,
        failed_patterns: BTreeMap<String, String>,
    },
    Failed(Error),
}

impl<'a> Publisher<'a> {
    /// Withdraws at once every file that is not a step's result on this version of the host.
    pub(super) fn open(
        pipeline: &'a Pipeline,
        input: &'a Input,
        prepared: &'a Prepared,
        steps: &'a [Step],
        spared: &Spared,
        control: &'a Control,
    ) -> Result<Self> {
        let layout = &pipeline.layout;
        let record = pipeline.layout.results(&input.folder);
        let loaded = Results::load(&record, control)?.unwrap_or_default();
        let mut results = Results { host_key: prepared.key.clone(), tasks: BTreeMap::new() };
        let mut withdrawn = Withdrawn::default();
        let is_same_host = loaded.host_key == prepared.key;
        if !is_same_host && !loaded.host_key.is_empty() && !loaded.tasks.is_empty() {
            control.notice("the host has changed, so earlier results are replaced");
        }
        let mut is_outdated = false;
        let mut spared_paths = Vec::new();
        for (key, done) in &loaded.tasks {
            let step = steps.iter().find(|step| step.key == *key);
            let is_current = match step {
                Some(step) => is_same_host && has(pipeline, &loaded, step, (spared.can_remake)(step), control)?,
                None => is_same_host && done.file.is_none(),
            };
            if is_current {
                let is_listing = step.is_some_and(Step::is_listing);
                let done = if is_listing { done.clone() } else { with_checksum(pipeline, done, control)? };
                results.tasks.insert(key.clone(), done);
            } else if let Some(file) = &done.file {
                let path = layout.root.join(&file.path);
                let successor = steps.iter().find(|step| step.file.as_ref() == Some(&file.path));
                let may_be_current = key.starts_with(RESTORED) && successor.is_some_and(|s| !(spared.can_remake)(s));
                if may_be_current || path.canonicalize().is_ok_and(|real| spared.files_read.contains(&real)) {
                    let key = format!("{RESTORED}{}", file.path.display());
                    results.tasks.insert(key, done.clone());
                    spared_paths.push(&file.path);
                    continue;
                }
                withdrawn.withdraw(layout, file, successor.is_some(), control)?;
                is_outdated |= is_same_host && step.is_none() && !layout.is_state(&path);
            }
        }
        if is_outdated {
            control.notice("the pipeline has changed, so earlier results are replaced");
        }
        if results.tasks != loaded.tasks {
            results.save(&record)?;
        }
        let mut refused = BTreeMap::new();
        for step in steps.iter().filter(|step| !step.gathered && !results.tasks.contains_key(&step.key)) {
            let Some(file) = step.file.as_ref().filter(|file| !spared_paths.contains(file)) else { continue };
            let path = layout.root.join(file);
            // The first release recorded a file only after naming it, so a kill may have left it with its spool alone.
            if is_copy(&path, &Ledger::spool_path(&layout.checkpoints(), &input.folder, &step.key), control)? {
                withdrawn.remove(&path)?;
            }
            refused.extend(check_free(&path).err().map(|error| (step.key.clone(), error)));
        }
        Ok(Self { pipeline, input, prepared, steps, results, withdrawn, refused, control })
    }

    /// Whether work on the step would be of use.
    pub(super) fn wants(&self, step: &Step) -> bool {
        !self.results.tasks.contains_key(&step.key) && !self.refused.contains_key(&step.key)
    }

    /// Finishes every step that has not failed, reports on all, and removes the spools that it used.
    ///
    /// A file is recorded before it gets its name, and its spools stay until it has that. So a kill at any point loses
    /// nothing, and leaves no file that is not known to be ours.
    pub(super) fn publish(
        mut self,
        ledgers: &[(&Path, Ledger)],
        mut failures: BTreeMap<String, Error>,
        report: &mut RunReport,
    ) -> Result<()> {
        report.add_host(self.input, self.prepared);
        failures.append(&mut self.refused);
        let mut fates = Vec::new();
        for step in self.steps {
            fates.push(match failures.remove(&step.key) {
                _ if self.results.tasks.contains_key(&step.key) => Fate::Reused,
                Some(error) => Fate::Failed(error),
                None => self.make(step, ledgers).or_else(failed)?,
            });
        }
        if fates.iter().any(|fate| matches!(fate, Fate::Made { .. })) {
            self.results.save(&self.pipeline.layout.results(&self.input.folder))?;
        }
        for (step, mut fate) in self.steps.iter().zip(fates) {
            if let Fate::Made { draft, .. } = &fate
                && let Err(error) = self.install(step, draft)
            {
                fate = failed(error)?;
            }
            let (key, failed_patterns) = match &fate {
                Fate::Reused => (&step.key, &BTreeMap::new()),
                Fate::Made { key, failed_patterns, .. } => (key, failed_patterns),
                Fate::Failed(error) => {
                    report.add_failure(self.input, Some(step), error.clone());
                    continue;
                }
            };
            report.add_finished(
                self.pipeline,
                self.input,
                step,
                &self.results.tasks[key],
                matches!(fate, Fate::Reused),
            );
            report.add_failed_patterns(self.input, failed_patterns);
            if failed_patterns.is_empty() {
                ledgers.iter().try_for_each(|(folder, _)| remove_file(&self.spool(folder, step)))?;
            }
        }
        Ok(())
    }

    fn spool(&self, folder: &Path, step: &Step) -> PathBuf {
        Ledger::spool_path(folder, &self.input.folder, &step.key)
    }

    /// Adds the step's result to the record, and leaves its file as a draft.
    fn make(&mut self, step: &Step, ledgers: &[(&Path, Ledger)]) -> Result<Fate> {
        let mut parts: Vec<Part> =
            ledgers.iter().filter_map(|(folder, ledger)| Some((*folder, ledger.pieces.get(&step.key)?))).collect();
        parts.sort_by_key(|(_, piece)| piece.jobs.start);
        check_cover(&parts)?;
        let is_unverified = step.is_listing() && parts.iter().any(|(_, piece)| piece.checksum_ahead.is_none());
        if is_unverified {
            self.control.notice(&format!(
                "the first release listed {}, and may have repeated rows if a shard was resumed; if so, run the shards again",
                step.name()
            ));
        }
        let mut done = Finished { answer: self.answer(step, &parts)?, ..Finished::default() };
        let mut failed_patterns = BTreeMap::new();
        for (_, piece) in parts.iter().rev() {
            done.seconds += piece.seconds;
            done.stats.merge(&piece.stats);
            failed_patterns.extend(piece.failed_patterns.clone());
        }
        let draft = self.pipeline.layout.drafts().join(&step.key);
        if let Some(path) = &step.file {
            let joined =
                join_rows(self.pipeline, step, &parts, &|folder| self.spool(folder, step), &draft, self.control);
            let bytes = joined.map_err(|error| error.in_file(&self.pipeline.layout.root.join(path)))?;
            let checksum = (!is_unverified).then(|| digest_file(&draft, self.control)).transpose()?;
            done.file = Some(Published { path: path.clone(), bytes, checksum });
        }
        // No step has the key of a partial result, so the next run withdraws it and tries again.
        let key = if failed_patterns.is_empty() { step.key.clone() } else { format!("{} partial", step.key) };
        self.results.tasks.insert(key.clone(), done);
        Ok(Fate::Made { key, draft, failed_patterns })
    }

    fn answer(&self, step: &Step, parts: &[Part]) -> Result<Answer> {
        let lacking = || Error::internal("a finished task has no result");
        if step.is_table() || step.gathered {
            let rows: u64 = parts.iter().map(|(_, piece)| piece.rows).sum();
            if let Err(error) = self.check_rows(step, rows) {
                // Without its spools, the listing is made again.
                parts.iter().try_for_each(|(folder, _)| remove_file(&self.spool(folder, step)))?;
                return Err(error);
            }
            let text = format!("{rows} {}", if rows == 1 { "row" } else { "rows" });
            return Ok(Answer { text, details: serde_json::json!({ "rows": rows }) });
        }
        let Work::Count(_) = step.task.work else { return parts[0].1.answer.clone().ok_or_else(lacking) };
        let mut series = parts[0].1.series.clone().ok_or_else(lacking)?;
        for (_, piece) in &parts[1..] {
            series.merge(piece.series.as_ref().ok_or_else(lacking)?);
        }
        Ok(Answer { text: series.count()?.to_string(), ..Answer::default() })
    }

    /// A pattern's count comes before its listing among the steps, so it is known by now unless it has failed.
    fn check_rows(&self, step: &Step, rows: u64) -> Result<()> {
        let Work::List(_, limit) = step.task.work else { return Ok(()) };
        let is_its_count = |other: &&Step| {
            matches!(other.task.work, Work::Count(_)) && other.task.name == step.task.name && !other.gathered
        };
        let counted = self.steps.iter().find(is_its_count).and_then(|count| self.results.tasks.get(&count.key));
        let Some(count) = counted.and_then(|done| done.answer.text.parse::<BigUint>().ok()) else { return Ok(()) };
        let expected = limit.into_iter().map(BigUint::from).fold(count, Ord::min);
        if expected != rows.into() {
            return Err(Error::internal(format!("{rows} copies were listed, but there should be {expected}")));
        }
        Ok(())
    }

    fn install(&self, step: &Step, draft: &Path) -> Result<()> {
        let Some(path) = step.file.as_ref().map(|file| self.pipeline.layout.root.join(file)) else { return Ok(()) };
        path.parent().map_or(Ok(()), create_folder)?;
        // The work may have taken hours since the last look.
        if !step.gathered {
            check_free(&path)?;
        }
        self.withdrawn.install(draft, &path, self.control)
    }
}

fn failed(error: Error) -> Result<Fate> {
    if stops_the_run(&error) { Err(error) } else { Ok(Fate::Failed(error)) }
}

/// Gives a checksum to a file that was recorded without one.
fn with_checksum(pipeline: &Pipeline, done: &Finished, control: &Control) -> Result<Finished> {
    let mut done = done.clone();
    if let Some(file @ Published { checksum: None, .. }) = &mut done.file {
        file.checksum = Some(digest_file(&pipeline.layout.root.join(&file.path), control)?);
    }
    Ok(done)
}
