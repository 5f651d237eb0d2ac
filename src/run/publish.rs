//! Joins the pieces of a host's tasks into results.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Pipeline;
use super::inputs::Input;
use super::prepare::Prepared;
use super::report::{RunReport, stops_the_run};
use super::state::{
    Answer, Finished, Ledger, Piece, Published, RESERVED, Record, Results, Spool, create_folder, remove,
};
use super::steps::Step;
use crate::error::{Error, Result};
use crate::{Cell, Column, Control, Output, TableFormat, TableWriter};

/// A piece, and the folder of the shard that made it.
type Part<'a> = (&'a Path, &'a Piece);

/// Whether the step is finished, and its file is still there.
pub(super) fn has(pipeline: &Pipeline, results: &Results, step: &Step) -> bool {
    let is_there =
        |file: &Published| fs::metadata(pipeline.layout.root.join(&file.path)).is_ok_and(|f| f.len() == file.bytes);
    let is_whole = |done: &Finished| done.file.as_ref().is_none_or(is_there);
    results
        .tasks
        .get(&step.key)
        .is_some_and(|done| done.file.as_ref().map(|f| &f.path) == step.file.as_ref() && is_whole(done))
}

/// Fails if a file that the run reads lies where it writes.
pub(super) fn spare_inputs(pipeline: &Pipeline) -> Result<()> {
    let Ok(root) = pipeline.layout.root.canonicalize() else { return Ok(()) };
    let writes_files = pipeline.tasks.iter().any(|task| task.file.is_some());
    let folders = pipeline.inputs.iter().filter(|_| writes_files).map(|input| input.folder.as_str());
    let written: std::collections::HashSet<_> = RESERVED.into_iter().chain(folders).collect();
    for path in
        pipeline.hosts().chain(pipeline.sources.iter().chain(&pipeline.options.label_file).map(PathBuf::as_path))
    {
        let real = path.canonicalize().unwrap_or_default();
        let top = real.strip_prefix(&root).ok().and_then(|inside| inside.iter().next());
        if top.is_some_and(|top| written.contains(&*top.to_string_lossy())) {
            return Err(Error::input("the output would overwrite this input")
                .in_file(path)
                .remedy("choose another `dir` under [output]"));
        }
    }
    Ok(())
}

/// Whoever makes one holds the output folder's exclusive lock.
pub(super) struct Publisher<'a> {
    pipeline: &'a Pipeline,
    input: &'a Input,
    prepared: &'a Prepared,
    steps: &'a [Step<'a>],
    results: Results,
    control: &'a Control,
}

impl<'a> Publisher<'a> {
    /// Withdraws at once the files that stem from another version of the host, or that a step will replace.
    pub(super) fn open(
        pipeline: &'a Pipeline,
        input: &'a Input,
        prepared: &'a Prepared,
        steps: &'a [Step],
        control: &'a Control,
    ) -> Result<Self> {
        let record = pipeline.layout.results(&input.folder);
        let mut results = Results::load(&record, control)?.unwrap_or_default();
        let changed = std::mem::replace(&mut results.host_key, prepared.key.clone()) != prepared.key;
        let replaced = |key: &String, file: &Published| {
            steps.iter().any(|step| step.file.as_ref() == Some(&file.path) && step.key != *key)
        };
        let is_stale =
            |key: &String, done: &mut Finished| changed || done.file.as_ref().is_some_and(|f| replaced(key, f));
        let stale: Vec<_> = results.tasks.extract_if(.., is_stale).collect();
        if !stale.is_empty() {
            let cause = if changed { "the host has changed" } else { "the pipeline has changed" };
            control.notice(&format!("{cause}, so earlier results are replaced"));
            // The record may have come with a copied folder, so it is not trusted to point inside this one.
            let files = stale.iter().filter_map(|(_, done)| done.file.as_ref()).filter(|file| stays_inside(&file.path));
            files.into_iter().try_for_each(|file| remove(&pipeline.layout.root.join(&file.path)))?;
            results.save(&record)?;
        }
        Ok(Self { pipeline, input, prepared, steps, results, control })
    }

    pub(super) fn has(&self, step: &Step) -> bool {
        has(self.pipeline, &self.results, step)
    }

    /// Finishes every step that has not failed, reports on all, and removes the spools that it used.
    pub(super) fn publish(
        mut self,
        ledgers: &[(&Path, Ledger)],
        mut failures: BTreeMap<String, Error>,
        report: &mut RunReport,
    ) -> Result<()> {
        report.add_host(self.input, self.prepared);
        let mut spent = Vec::new();
        let mut is_news = false;
        for step in self.steps {
            let reused = self.has(step);
            if !reused {
                let mut parts: Vec<Part> = ledgers
                    .iter()
                    .filter_map(|(folder, ledger)| Some((*folder, ledger.pieces.get(&step.key)?)))
                    .collect();
                parts.sort_by_key(|(_, piece)| piece.jobs.start);
                match failures.remove(&step.key).map_or_else(|| self.finish(step, &parts), Err) {
                    Ok(done) => self.results.tasks.insert(step.key.clone(), done),
                    Err(error) if stops_the_run(&error) => return Err(error),
                    Err(error) => {
                        report.add_failure(self.input, Some(step), error);
                        continue;
                    }
                };
                is_news = true;
            }
            spent.extend(ledgers.iter().map(|(folder, _)| Ledger::spool_path(folder, &self.input.folder, &step.key)));
            report.add_finished(self.pipeline, self.input, step, &self.results.tasks[&step.key], reused);
        }
        if is_news {
            self.results.save(&self.pipeline.layout.results(&self.input.folder))?;
        }
        spent.iter().try_for_each(|spool| remove(spool))
    }

    fn finish(&self, step: &Step, parts: &[Part]) -> Result<Finished> {
        let (_, first) = check_cover(parts)?;
        let mut done = Finished { answer: first.answer.clone().unwrap_or_default(), ..Finished::default() };
        for (_, piece) in parts {
            done.seconds += piece.seconds;
            done.stats.merge(&piece.stats);
        }
        if let Some(mut series) = first.series.clone() {
            parts[1..].iter().flat_map(|(_, piece)| &piece.series).for_each(|factor| series.merge(factor));
            done.answer.text = series.count().to_string();
        }
        if let Some(path) = &step.file {
            if step.is_table() || step.gathered {
                let rows: u64 = parts.iter().map(|(_, piece)| piece.rows).sum();
                let text = format!("{rows} {}", if rows == 1 { "row" } else { "rows" });
                done.answer = Answer { text, details: serde_json::json!({ "rows": rows }) };
            }
            let target = self.pipeline.layout.root.join(path);
            let bytes = self.write_file(step, parts, &target).map_err(|error| error.in_file(&target))?;
            done.file = Some(Published { path: path.clone(), bytes });
        }
        Ok(done)
    }

    /// The spools stay until the result is recorded, so a kill at any point loses nothing.
    fn write_file(&self, step: &Step, parts: &[Part], target: &Path) -> Result<u64> {
        let spool = |folder: &Path| Ledger::spool_path(folder, &self.input.folder, &step.key);
        let mut draft = self.pipeline.layout.drafts().join("joined");
        remove(&draft)?;
        let is_linked = matches!(parts, [(folder, _)] if fs::hard_link(spool(folder), &draft).is_ok());
        let mut joined: Box<dyn Write> =
            if is_linked { Box::new(io::sink()) } else { Box::new(BufWriter::new(File::create(&draft)?)) };
        for (folder, piece) in parts {
            let Some(mark) = &piece.spool else { continue };
            if Spool::resume(&spool(folder), mark, &mut joined, self.control)?.is_none() {
                return Err(Error::input("its rows are missing or damaged").in_file(folder).remedy("run that again"));
            }
        }
        joined.flush()?;
        if self.pipeline.format == TableFormat::Parquet && step.is_table() {
            let parquet = draft.with_extension("parquet");
            let output = Output::file(&parquet)?.zstd_level(self.pipeline.zstd_level);
            convert(&draft, &parts[0].1.columns, &output, self.control)?;
            remove(&std::mem::replace(&mut draft, parquet))?;
        }
        let file = File::options().write(true).open(&draft)?;
        file.sync_data()?;
        target.parent().map_or(Ok(()), create_folder)?;
        fs::rename(&draft, target)?;
        Ok(file.metadata()?.len())
    }
}

fn stays_inside(path: &Path) -> bool {
    path.iter().count() >= 2 && path.components().all(|word| matches!(word, std::path::Component::Normal(_)))
}

/// The first part, if the parts are finished and hold each job once.
fn check_cover<'a>(parts: &[Part<'a>]) -> Result<Part<'a>> {
    let again = |error: Error| error.remedy("run the shards again, all with the same `memory`");
    let &(first_folder, first) = parts.first().ok_or_else(|| again(Error::input("no shard has done it")))?;
    let mut next = 0;
    for &(folder, piece) in parts {
        if (&piece.plan, piece.total) != (&first.plan, first.total) {
            let (one, other) = (first_folder.display(), folder.display());
            return Err(again(Error::input(format!("{one} and {other} cut the host into different windows"))));
        }
        if piece.jobs.start != next || !piece.left().is_empty() {
            break;
        }
        next = piece.jobs.end;
    }
    if next != first.total || parts.iter().map(|(_, piece)| piece.jobs.len()).sum::<usize>() != first.total {
        return Err(again(Error::input(format!("the shards do not hold each of its {} jobs once", first.total))));
    }
    Ok((first_folder, first))
}

/// Rewrites a spooled table, which is compressed TSV, in another format.
fn convert(spooled: &Path, columns: &[Column], output: &Output, control: &Control) -> Result<()> {
    let text = zstd::Decoder::new(File::open(spooled)?)?;
    let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').from_reader(text);
    let (mut table, mut row) = (TableWriter::create(output, columns, control)?, csv::StringRecord::new());
    while reader.read_record(&mut row).map_err(io::Error::from)? {
        table.write_row(row.iter().map(Cell::Text))?;
    }
    table.finish().map(drop)
}
