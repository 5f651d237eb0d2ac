//! Sections that are written side by side as their values come, each to scratch of its own.

use super::columns::{DegreeBlock, NumberBlock};
use super::heads::HeadBlock;
use super::layout::Section;
use super::writer::{Archived, Writer};
use crate::support::{Control, Error, Result};

/// One section, with the values of its next block.
pub(super) struct Stream<'a, T> {
    writer: Writer<'a>,
    pending: Vec<T>,
    block_len: usize,
    archive: fn(&[T]) -> Archived,
}

impl<'a> Stream<'a, u64> {
    pub(super) fn numbers(section: Section, control: &'a Control) -> Result<Self> {
        Self::new(section, |numbers| rkyv::to_bytes(&NumberBlock::new(numbers)), control)
    }
}

impl<'a> Stream<'a, u32> {
    pub(super) fn heads(control: &'a Control) -> Result<Self> {
        Self::new(Section::Heads, |heads| rkyv::to_bytes(&HeadBlock::new(heads)), control)
    }
}

impl<'a, T> Stream<'a, T> {
    fn new(section: Section, archive: fn(&[T]) -> Archived, control: &'a Control) -> Result<Self> {
        let mut writer = Writer::in_scratch(control)?;
        writer.start_section(section);
        Ok(Self { writer, pending: Vec::new(), block_len: section.block_len(), archive })
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: T) -> Result<()> {
        self.pending.push(value);
        if self.pending.len() == self.block_len { self.write_block() } else { Ok(()) }
    }

    #[cold]
    fn write_block(&mut self) -> Result<()> {
        self.writer.add_block(self.pending.len(), (self.archive)(&self.pending))?;
        self.pending.clear();
        Ok(())
    }

    pub(super) fn finish(mut self, into: &mut Writer<'a>) -> Result<()> {
        if !self.pending.is_empty() {
            self.write_block()?;
        }
        into.take_sections(self.writer)
    }
}

/// The degrees, and where each of their blocks starts.
pub(super) struct Degrees<'a> {
    /// Each row's first dart, and the first of the next.
    rows: Stream<'a, [u32; 2]>,
    starts: Vec<u64>,
    darts: u64,
    pub(super) greatest: u32,
}

impl<'a> Degrees<'a> {
    pub(super) fn new(control: &'a Control) -> Result<Self> {
        let archive = |rows: &[[u32; 2]]| {
            let offsets: Vec<u32> = rows.iter().map(|row| row[0]).chain(rows.last().map(|row| row[1])).collect();
            rkyv::to_bytes(&DegreeBlock::new(&offsets))
        };
        Ok(Self { rows: Stream::new(Section::Degrees, archive, control)?, starts: Vec::new(), darts: 0, greatest: 0 })
    }

    /// Adds the row that ends before dart `end`.
    #[inline(always)]
    pub(super) fn push(&mut self, end: u64) -> Result<()> {
        let start = std::mem::replace(&mut self.darts, end);
        if self.rows.pending.is_empty() {
            self.starts.push(start);
        }
        if end - self.starts[self.starts.len() - 1] > u32::MAX.into() {
            let rows = self.rows.block_len;
            return Err(Error::limit(format!("the degrees of {rows} vertices add up to more than {}", u32::MAX)));
        }
        self.greatest = self.greatest.max((end - start) as u32);
        self.rows.push([start as u32, end as u32])
    }

    /// Version 1 has no starts, since its marks are whole.
    pub(super) fn finish(self, has_starts: bool, into: &mut Writer<'a>) -> Result<()> {
        self.rows.finish(into)?;
        if has_starts {
            into.numbers(Section::DartStarts, self.starts.len(), |block| self.starts[block])?;
        }
        Ok(())
    }
}
