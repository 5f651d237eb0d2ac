//! One shard's work on one host, with checkpoints.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

use super::Pipeline;
use super::inputs::Input;
use super::prepare::{Content, Prepared, forget_if_damaged};
use super::report::stops_the_run;
use super::shard::Share;
use super::state::{Ledger, Piece, Record, remove_file, sweep};
use super::steps::Step;
use super::tasks::Work;
use crate::api::host::Host;
use crate::support::{Control, Error, Result};

pub(super) struct Worker<'a> {
    pub(super) pipeline: &'a Pipeline,
    pub(super) input: &'a Input,
    pub(super) share: Share,
    /// The shard's own, and locked.
    pub(super) folder: &'a Path,
    pub(super) control: &'a Control,
    pub(super) ledger: Ledger,
    /// By task key.
    pub(super) failures: BTreeMap<String, Error>,
    due: Instant,
}

impl<'a> Worker<'a> {
    /// Takes up the last checkpoint, as far as it is of this host and these steps.
    pub(super) fn resume(
        pipeline: &'a Pipeline,
        input: &'a Input,
        prepared: &Prepared,
        (share, folder): (Share, &'a Path),
        control: &'a Control,
    ) -> Result<Self> {
        let saved = Ledger::load(&Ledger::path(folder, &input.folder), control)?;
        if saved.as_ref().is_some_and(|ledger| ledger.host_key != prepared.key) {
            control.notice("it has changed since its checkpoint, so its work starts again");
            sweep(folder, |name| Ledger::is_own_name(name) && name.starts_with(&Ledger::stem(&input.folder)))?;
        }
        let pieces = saved.filter(|ledger| ledger.host_key == prepared.key).unwrap_or_default().pieces;
        let ledger = Ledger { host_key: prepared.key.clone(), pieces, failures: BTreeMap::new() };
        let due = after(pipeline.checkpoint_interval);
        Ok(Self { pipeline, input, share, folder, control, ledger, failures: BTreeMap::new(), due })
    }

    /// Does this share of the steps, each of which comes with its number among all the host's steps.
    pub(super) fn work(&mut self, content: &Content, steps: &[(usize, &Step)]) -> Result<()> {
        let is_wanted = |key: &String| steps.iter().any(|(_, step)| step.key == *key);
        for (key, _) in self.ledger.pieces.extract_if(.., |key, _| !is_wanted(key)) {
            remove_file(&Ledger::spool_path(self.folder, &self.input.folder, &key))?;
        }
        let outcome = self.work_on_all(content, steps);
        // A run that is cut short keeps what it has, as far as the disk allows.
        let saved = self.save();
        outcome.and(saved)
    }

    fn work_on_all(&mut self, content: &Content, steps: &[(usize, &Step)]) -> Result<()> {
        if let Content::Graph(host) = content {
            self.count(host, steps)?;
        }
        for &(number, step) in steps {
            self.control.check()?;
            let outcome = match content {
                Content::Graph(host) => self.work_on_graph(host, number, step),
                Content::Collection(graphs) => self.work_on_collection(*graphs, step),
            };
            outcome.or_else(|error| self.fail(step, error))?;
            if self.is_due() {
                self.save()?;
            }
        }
        Ok(())
    }

    fn work_on_graph(&mut self, host: &Host, number: usize, step: &Step) -> Result<()> {
        let whole = Piece::new(String::new(), 1, 0..1);
        match &step.task.work {
            Work::Count(_) => Ok(()),
            Work::List(query, None) => self.list(host, step, query, None, self.share),
            _ if !self.share.takes(number) => Ok(()),
            Work::List(query, limit) => self.list(host, step, query, *limit, Share::ALL),
            Work::Table(make) => self.spool(step, whole, |spooler| make(host, &mut spooler.sheet, spooler.control)),
            Work::File(make) => self.spool_file(step, whole, &|control| make(host, control)),
            Work::Value(_) if self.ledger.pieces.contains_key(&step.key) => Ok(()),
            Work::Value(find) => {
                let started = Instant::now();
                let answer = Some(find(host, self.control)?);
                let piece = Piece { answer, next: 1, seconds: started.elapsed().as_secs_f64(), ..whole };
                self.ledger.pieces.insert(step.key.clone(), piece);
                Ok(())
            }
        }
    }

    /// Notes that the step failed, unless the whole run must stop.
    pub(super) fn fail(&mut self, step: &Step, error: Error) -> Result<()> {
        if stops_the_run(&error) {
            return Err(error);
        }
        let error = forget_if_damaged(self.pipeline, self.input, error);
        self.ledger.failures.insert(step.key.clone(), error.to_string());
        self.failures.insert(step.key.clone(), error);
        Ok(())
    }

    pub(super) fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    pub(super) fn save(&mut self) -> Result<()> {
        self.ledger.save(&Ledger::path(self.folder, &self.input.folder))?;
        self.due = after(self.pipeline.checkpoint_interval);
        Ok(())
    }
}

fn after(interval: Duration) -> Instant {
    const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);
    Instant::now() + interval.min(LONGEST)
}
