//! Joins the rows that shards have spooled for one task.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Pipeline;
use super::host_tasks::HostTask;
use super::state::{Checkpoint, Spool, TaskSegment, remove_file};
use crate::output::{Cell, Column, Output, TableFormat, TableWriter};
use crate::support::{Control, Error, Result};

/// A segment, and the folder of the shard that made it.
pub(super) type ShardSegment<'a> = (&'a Path, &'a TaskSegment);

/// The segments with this key, in the order of their jobs.
pub(super) fn segments_of<'a>(checkpoints: &'a [(&Path, Checkpoint)], key: &str) -> Vec<ShardSegment<'a>> {
    let found = checkpoints.iter().filter_map(|(folder, checkpoint)| Some((*folder, checkpoint.segments.get(key)?)));
    let mut segments: Vec<_> = found.collect();
    segments.sort_by_key(|(_, segment)| segment.jobs.start);
    segments
}

pub(super) fn lost_rows(folder: &Path) -> Error {
    Error::input("its rows are missing or damaged").in_file(folder).remedy("run that again")
}

/// Fails unless there are segments, all finished, that hold each job once.
pub(super) fn check_cover(segments: &[ShardSegment]) -> Result<()> {
    let again = |error: Error| error.remedy("run the shards again, all with the same `memory`");
    let &(first_folder, first) = segments.first().ok_or_else(|| again(Error::input("no shard has done it")))?;
    let mut next = 0;
    for &(folder, segment) in segments {
        if (&segment.plan, segment.total) != (&first.plan, first.total) {
            let (one, other) = (first_folder.display(), folder.display());
            return Err(again(Error::input(format!("{one} and {other} cut the host into different windows"))));
        }
        if segment.jobs.start != next || !segment.left().is_empty() {
            break;
        }
        next = segment.jobs.end;
    }
    if next != first.total || segments.iter().map(|(_, segment)| segment.jobs.len()).sum::<usize>() != first.total {
        return Err(again(Error::input(format!("the shards do not hold each of its {} jobs once", first.total))));
    }
    Ok(())
}

/// Makes the task's file as `draft` from the `spool` in each segment's folder, and returns its length.
pub(super) fn join_rows(
    pipeline: &Pipeline,
    task: &HostTask,
    segments: &[ShardSegment],
    spool: &dyn Fn(&Path) -> PathBuf,
    draft: &Path,
    control: &Control,
) -> Result<u64> {
    let is_parquet = pipeline.format == TableFormat::Parquet && task.is_table();
    let joined = &if is_parquet { draft.with_extension("rows") } else { draft.to_owned() };
    remove_file(joined)?;
    let is_linked = matches!(segments, [(folder, _)] if fs::hard_link(spool(folder), joined).is_ok());
    let mut copy: Box<dyn Write> =
        if is_linked { Box::new(io::sink()) } else { Box::new(BufWriter::new(File::create(joined)?)) };
    for (done, (folder, segment)) in (1..).zip(segments) {
        let mark = segment.spool.as_ref().ok_or_else(|| Error::internal("a finished task has no rows"))?;
        if Spool::resume(&spool(folder), mark, &mut copy, control)?.is_none() {
            return Err(lost_rows(folder));
        }
        control.progress("joining", done, segments.len() as u64);
    }
    copy.flush()?;
    if is_parquet {
        let parquet = draft.with_extension("parquet");
        let output = Output::file(&parquet)?.zstd_level(pipeline.zstd_level);
        convert(
            joined,
            &segments[0].1.columns,
            segments.iter().map(|(_, segment)| segment.rows).sum(),
            &output,
            control,
        )?;
        remove_file(joined)?;
        fs::rename(parquet, draft)?;
    }
    Ok(fs::metadata(draft)?.len())
}

/// Rewrites a spooled table of so many `rows`, which is compressed TSV, in another format.
fn convert(spooled: &Path, columns: &[Column], rows: u64, output: &Output, control: &Control) -> Result<()> {
    let text = zstd::Decoder::new(File::open(spooled)?)?;
    let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').from_reader(text);
    let mut table = TableWriter::create(output, columns, control)?;
    let mut row = csv::StringRecord::new();
    while reader.read_record(&mut row).map_err(io::Error::from)? {
        table.write_row(row.iter().map(Cell::Text))?;
        if table.rows().is_multiple_of(1 << 16) || table.rows() == rows {
            control.progress("writing", table.rows(), rows);
        }
    }
    match table.finish()? {
        written if written == rows => Ok(()),
        written => Err(Error::internal(format!("{written} of {rows} rows were converted"))),
    }
}
