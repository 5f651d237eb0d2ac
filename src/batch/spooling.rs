//! Tasks that write rows: each goes to a spool, which a checkpoint measures.

use std::io::{self, Write};
use std::time::Instant;

use super::host_tasks::HostTask;
use super::state::{Answer, Checkpoint, Spool, TaskSegment};
use super::worker::Worker;
use crate::api::query::Sheet;
use crate::output::TableFormat;
use crate::pipeline::Prefix;
use crate::support::{Control, Error, ErrorKind, Result};

/// A segment that is being written.
pub(super) struct Spooler<'w, 'a> {
    pub(super) sheet: Sheet,
    worker: &'w mut Worker<'a>,
    key: &'w str,
    /// As it was when this process took it up, but for its stats and failures.
    pub(super) resumed: TaskSegment,
    spool: Spool,
    started: Instant,
}

impl Spooler<'_, '_> {
    /// Every job before `next` has given all its rows, and job `next` those of `ahead`.
    pub(super) fn reached(&mut self, next: usize, ahead: Prefix) -> Result<()> {
        if self.worker.is_due() {
            self.note(next, ahead)?;
            self.worker.save()?;
        }
        Ok(())
    }

    fn note(&mut self, next: usize, ahead: Prefix) -> Result<()> {
        self.sheet.flush()?;
        let segment = TaskSegment {
            next,
            rows_ahead: ahead.rows,
            checksum_ahead: Some(ahead.checksum),
            spool: Some(self.spool.mark()?),
            rows: self.resumed.rows + self.sheet.rows(),
            columns: self.sheet.columns().unwrap_or(&self.resumed.columns).to_vec(),
            seconds: self.resumed.seconds + self.started.elapsed().as_secs_f64(),
            ..self.resumed.clone()
        };
        self.worker.checkpoint.segments.insert(self.key.to_owned(), segment);
        Ok(())
    }
}

impl Worker<'_> {
    /// Lets `write` do what is left of the segment, after cutting its spool back to the last checkpoint.
    pub(super) fn spool(
        &mut self,
        task: &HostTask,
        fresh: TaskSegment,
        write: impl FnOnce(&mut Spooler) -> Result<()>,
    ) -> Result<()> {
        let path = Checkpoint::spool_path(self.folder, &self.input.folder, &task.key);
        self.checkpoint
            .segments
            .retain(|key, segment| *key != task.key || (segment.failed_patterns.is_empty() && !fresh.jobs.is_empty()));
        if fresh.jobs.is_empty() {
            return Ok(());
        }
        let (resumed, spool) = self.resume_spool(&task.key, fresh)?;
        if resumed.left().is_empty() {
            return Ok(());
        }
        let control = self.control;
        let header = resumed.next == 0 && resumed.spool.is_none() && !task.gathered;
        let end = resumed.jobs.end;
        let sheet = Sheet::segment(Box::new(spool.appender()?), header, &task.spool_format(self.pipeline), control)
            .typed(self.pipeline.format == TableFormat::Parquet);
        let mut spooler = Spooler { sheet, worker: self, key: &task.key, resumed, spool, started: Instant::now() };
        let outcome = write(&mut spooler)
            .and_then(|()| spooler.sheet.ensure_header())
            .and_then(|()| spooler.note(end, Prefix::default()));
        let outcome = outcome.and_then(|()| spooler.sheet.finish().map(drop));
        outcome.map_err(|error| if matches!(error.kind(), ErrorKind::Io(_)) { error.in_file(&path) } else { error })
    }

    /// The segment as the checkpoint has it, with its spool cut back to that. If it has none that is sound and that
    /// continues `fresh`, then `fresh` with an empty spool.
    pub(super) fn resume_spool(&mut self, key: &str, fresh: TaskSegment) -> Result<(TaskSegment, Spool)> {
        let path = Checkpoint::spool_path(self.folder, &self.input.folder, key);
        if let Some(saved @ TaskSegment { spool: Some(mark), .. }) = self.checkpoint.segments.get(key)
            && saved.continues(&fresh)
            && let Some(spool) = Spool::resume(&path, mark, &mut io::sink(), self.control)?
        {
            return Ok((saved.clone(), spool));
        }
        self.checkpoint.segments.remove(key);
        Ok((fresh, Spool::create(&path)?))
    }

    /// Makes a file in one go, unless a checkpoint has it whole.
    pub(super) fn spool_file(
        &mut self,
        task: &HostTask,
        fresh: TaskSegment,
        make: &dyn Fn(&Control) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let path = Checkpoint::spool_path(self.folder, &self.input.folder, &task.key);
        if let Some(TaskSegment { spool: Some(mark), .. }) = self.checkpoint.segments.get(&task.key)
            && Spool::resume(&path, mark, &mut io::sink(), self.control)?.is_some()
        {
            return Ok(());
        }
        let started = Instant::now();
        let bytes = make(self.control)?;
        let mut spool = Spool::create(&path)?;
        spool.appender()?.write_all(&bytes).map_err(|error| Error::io(error, &path))?;
        let answer =
            Answer { text: format!("{} bytes", bytes.len()), details: serde_json::json!({ "bytes": bytes.len() }) };
        let seconds = started.elapsed().as_secs_f64();
        let segment = TaskSegment { answer: Some(answer), spool: Some(spool.mark()?), next: 1, seconds, ..fresh };
        self.checkpoint.segments.insert(task.key.clone(), segment);
        Ok(())
    }
}
