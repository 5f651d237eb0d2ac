//! Tasks that write rows: each goes to a spool, which a checkpoint measures.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Instant;

use super::counting::{fresh_piece, jobs_left};
use super::gather;
use super::shard::Share;
use super::state::{Answer, Ledger, Piece, Spool};
use super::steps::{self, Step};
use super::tasks::Work;
use super::worker::Worker;
use crate::error::{Error, Result};
use crate::pipeline::Listed;
use crate::{Cell, Control, ErrorKind, Host, Hosts, Query, Sheet, TableFormat};

/// A piece that is being written.
pub(super) struct Spooler<'w, 'a> {
    pub(super) sheet: Sheet,
    pub(super) control: &'a Control,
    worker: &'w mut Worker<'a>,
    key: &'w str,
    /// As it was when this process took it up, but for its stats.
    resumed: Piece,
    spool: Spool,
    started: Instant,
}

impl Spooler<'_, '_> {
    fn left(&self) -> Range<usize> {
        self.resumed.left()
    }

    /// Every job before `next` has given all its rows, and job `next` its first `rows_ahead`.
    fn reached(&mut self, next: usize, rows_ahead: u64) -> Result<()> {
        if self.worker.is_due() {
            self.note(next, rows_ahead)?;
            self.worker.save()?;
        }
        Ok(())
    }

    fn note(&mut self, next: usize, rows_ahead: u64) -> Result<()> {
        self.sheet.flush()?;
        let piece = Piece {
            next,
            rows_ahead,
            spool: Some(self.spool.mark()?),
            rows: self.resumed.rows + self.sheet.rows(),
            columns: self.sheet.columns().unwrap_or(&self.resumed.columns).to_vec(),
            seconds: self.resumed.seconds + self.started.elapsed().as_secs_f64(),
            ..self.resumed.clone()
        };
        self.worker.ledger.pieces.insert(self.key.to_owned(), piece);
        Ok(())
    }
}

impl Worker<'_> {
    /// Lets `write` do what is left of the piece, after cutting its spool back to the last checkpoint.
    pub(super) fn spool(
        &mut self,
        step: &Step,
        fresh: Piece,
        write: impl FnOnce(&mut Spooler) -> Result<()>,
    ) -> Result<()> {
        let path = Ledger::spool_path(self.folder, &self.input.folder, &step.key);
        let saved = self.ledger.pieces.remove(&step.key).filter(|piece| piece.continues(&fresh));
        if fresh.jobs.is_empty() {
            return Ok(());
        }
        let mut kept = None;
        if let Some(piece @ Piece { spool: Some(mark), .. }) = &saved {
            self.ledger.pieces.insert(step.key.clone(), piece.clone());
            kept = Spool::resume(&path, mark, &mut io::sink(), self.control)?.map(|spool| (piece.clone(), spool));
        }
        let (resumed, spool) = match kept {
            Some((piece, _)) if piece.left().is_empty() => return Ok(()),
            Some(kept) => kept,
            None => {
                self.ledger.pieces.remove(&step.key);
                (fresh, Spool::create(&path)?)
            }
        };
        let (control, header, end) =
            (self.control, resumed.next == 0 && resumed.spool.is_none() && !step.gathered, resumed.jobs.end);
        let sheet = Sheet::stretch(Box::new(spool.appender()?), header, &step.spool_format(self.pipeline), control)
            .typed(self.pipeline.format == TableFormat::Parquet);
        let mut spooler =
            Spooler { sheet, control, worker: self, key: &step.key, resumed, spool, started: Instant::now() };
        let outcome =
            write(&mut spooler).and_then(|()| spooler.sheet.ensure_header()).and_then(|()| spooler.note(end, 0));
        outcome.map_err(|error| if matches!(error.kind(), ErrorKind::Io(_)) { error.in_file(&path) } else { error })
    }

    /// Makes a file in one go, unless a checkpoint has it whole.
    pub(super) fn spool_file(
        &mut self,
        step: &Step,
        fresh: Piece,
        make: &dyn Fn(&Control) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let path = Ledger::spool_path(self.folder, &self.input.folder, &step.key);
        if let Some(Piece { spool: Some(mark), .. }) = self.ledger.pieces.get(&step.key)
            && Spool::resume(&path, mark, &mut io::sink(), self.control)?.is_some()
        {
            return Ok(());
        }
        let (started, bytes) = (Instant::now(), make(self.control)?);
        let mut spool = Spool::create(&path)?;
        spool.appender()?.write_all(&bytes).map_err(|error| Error::io(error, &path))?;
        let answer =
            Answer { text: format!("{} bytes", bytes.len()), details: serde_json::json!({ "bytes": bytes.len() }) };
        let seconds = started.elapsed().as_secs_f64();
        let piece = Piece { answer: Some(answer), spool: Some(spool.mark()?), next: 1, seconds, ..fresh };
        self.ledger.pieces.insert(step.key.clone(), piece);
        Ok(())
    }

    pub(super) fn list(
        &mut self,
        host: &Host,
        step: &Step,
        query: &Query,
        limit: Option<u64>,
        share: Share,
    ) -> Result<()> {
        let plan = query.plan(host, self.control)?;
        self.spool(step, fresh_piece(&plan, "", share), |spooler| {
            spooler.sheet.begin_copies(query, host)?;
            let (left, mut ahead) = (jobs_left(&plan, &spooler.resumed), spooler.resumed.rows_ahead);
            let (mut next, width) = (left.start, query.pattern().vertex_names().len());
            // The order is fixed, so a job that was cut short is listed again without the rows that it had written.
            let wanted = (ahead, limit.map(|limit| limit - spooler.resumed.rows));
            query.list_part(&plan, left, wanted, &mut |event| {
                match event {
                    Listed::Rows(rows) => {
                        spooler.sheet.write_copies(rows)?;
                        ahead += (rows.len() / width) as u64;
                    }
                    Listed::JobDone(job, stats) => {
                        spooler.resumed.stats.merge(&stats);
                        (next, ahead) = (job + 1, 0);
                    }
                }
                spooler.reached(next, ahead)
            })
        })
    }

    /// Each graph is a job.
    pub(super) fn work_on_collection(&mut self, graphs: usize, step: &Step) -> Result<()> {
        if let Work::File(_) = step.task.work {
            return Err(Error::input("a picture shows one graph, but this host is a collection"));
        }
        let (pipeline, input, total) = (self.pipeline, self.input, graphs.max(1));
        self.spool(step, Piece::new(String::new(), total, self.share.of(total)), |spooler| {
            let (control, left) = (spooler.control, spooler.left());
            let mut hosts = Hosts::open_with(&input.path, &pipeline.options, control)?;
            for _ in 0..left.start {
                hosts.next_raw().transpose()?;
            }
            let gather_row = |sheet: &mut Sheet, graph: usize, name: &str, value: Cell| {
                sheet.write_row([Cell::Text(&input.name), Cell::Number(graph as u64), Cell::Text(name), value])
            };
            if step.gathered {
                spooler.sheet.begin(gather::columns(["name", "value"]).to_vec(), None)?;
            }
            let mut next = left.start;
            if let Work::Count(_) = step.task.work {
                let (tasks, queries): (Vec<_>, Vec<_>) = steps::counts(pipeline).map(|(t, q)| (t, q.clone())).unzip();
                hosts.count_next(left.len(), &queries, control, &mut |counts| {
                    for (task, count) in tasks.iter().zip(counts) {
                        gather_row(&mut spooler.sheet, next, &task.name, Cell::Big(count))?;
                    }
                    next += 1;
                    spooler.reached(next, 0)
                })?;
            }
            for host in hosts.take(left.end - next) {
                let (host, sheet) = (host?, &mut spooler.sheet);
                match &step.task.work {
                    Work::List(query, limit) => sheet.graph(next as u64).list(query, &host, *limit).map(drop)?,
                    Work::Table(make) => make(&host, sheet.graph(next as u64), control)?,
                    Work::Value(find) => {
                        gather_row(sheet, next, &step.task.name, Cell::Text(&find(&host, control)?.text))?
                    }
                    Work::Count(_) | Work::File(_) => {}
                }
                next += 1;
                spooler.reached(next, 0)?;
            }
            if next < left.end.min(graphs) {
                return Err(Error::input("it changed while it was read").in_file(&input.path).remedy("run again"));
            }
            Ok(())
        })
    }
}
