//! The parts of a divided table: the records of a range of its jobs, in a spool that a checkpoint measures.
//!
//! A spool has blocks end to end, each after its length as 8 bytes, little-endian.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::ops::Range;
use std::time::Instant;

use super::joining::{ShardSegment, lost_rows};
use super::state::{Checkpoint, Spool, TaskSegment};
use super::worker::Worker;
use crate::api::query::{OnBlock, OnPart, Part};
use crate::support::{Error, Result};

impl Worker<'_> {
    /// Lets `work` do the jobs that are left of the segment with this key, and returns that when it is finished.
    pub(super) fn spool_parts(
        &mut self,
        key: &str,
        fresh: TaskSegment,
        work: &dyn Fn(Range<usize>, OnPart) -> Result<()>,
    ) -> Result<TaskSegment> {
        let path = Checkpoint::spool_path(self.folder, &self.input.folder, key);
        let memory = fresh.memory;
        let (resumed, mut spool) = self.resume_spool(key, fresh)?;
        let mut file = BufWriter::new(spool.appender()?);
        let started = Instant::now();
        let mut note = |file: &mut BufWriter<File>, next: usize| {
            file.flush().map_err(|error| Error::io(error, &path))?;
            let seconds = resumed.seconds + started.elapsed().as_secs_f64();
            Result::<_>::Ok(TaskSegment { next, seconds, memory, spool: Some(spool.mark()?), ..resumed.clone() })
        };
        if !resumed.left().is_empty() {
            work(resumed.left(), &mut |part| match part {
                Part::Block(block) => {
                    let written = file.write_all(&(block.len() as u64).to_le_bytes());
                    written.and_then(|()| file.write_all(block)).map_err(|error| Error::io(error, &path))
                }
                Part::JobDone(job) if self.is_due() => {
                    self.checkpoint.segments.insert(key.to_owned(), note(&mut file, job + 1)?);
                    self.save()
                }
                Part::JobDone(_) => Ok(()),
            })?;
        }
        let finished = note(&mut file, resumed.jobs.end)?;
        self.checkpoint.segments.insert(key.to_owned(), finished.clone());
        Ok(finished)
    }

    /// Visits the blocks of the finished segments with this key, none before its spool has passed the checksum.
    pub(super) fn part_reader<'s>(
        &self,
        key: &str,
        segments: &'s [ShardSegment],
    ) -> impl Fn(OnBlock) -> Result<()> + use<'s> {
        let control = self.control.clone();
        let path = |&(folder, _): &ShardSegment| Checkpoint::spool_path(folder, &self.input.folder, key);
        let paths: Vec<_> = segments.iter().map(path).collect();
        move |visit| {
            let total = segments.iter().flat_map(|(_, segment)| &segment.spool).map(|mark| mark.bytes).sum();
            let mut done = 0;
            let mut block = Vec::new();
            for (&(folder, segment), path) in segments.iter().zip(&paths) {
                let mark = segment.spool.as_ref().ok_or_else(|| Error::internal("a finished part has no records"))?;
                Spool::resume(path, mark, &mut io::sink(), &control)?.ok_or_else(|| lost_rows(folder))?;
                let mut file = BufReader::new(File::open(path).map_err(|error| Error::io(error, path))?);
                let end = done + mark.bytes;
                while done < end {
                    control.check()?;
                    done += read_block(&mut file, &mut block).map_err(|error| Error::io(error, path))?;
                    visit(&block)?;
                    control.progress("joining", done, total);
                }
            }
            Ok(())
        }
    }
}

/// Returns the bytes that it took in the file.
fn read_block(file: &mut impl Read, block: &mut Vec<u8>) -> io::Result<u64> {
    let mut len = [0; 8];
    file.read_exact(&mut len)?;
    block.clear();
    let read = file.take(u64::from_le_bytes(len)).read_to_end(block)?;
    Ok((len.len() + read) as u64)
}
