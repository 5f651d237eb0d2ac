//! Lays sections out as blocks, in memory or in scratch.

use std::ops::Range;

use rkyv::rancor::Failure;
use rkyv::util::AlignedVec;
use xxhash_rust::xxh3::xxh3_64;

use super::blocks::{Blocks, Bytes};
use super::columns::{DegreeBlock, NumberBlock, TextBlock};
use super::heads::HeadBlock;
use super::layout::{ALIGNMENT, BlockEntry, Directory, HEADER_BYTES, Section, SectionEntry, Summary};
use crate::graph::Graph;
use crate::support::scratch::ScratchFile;
use crate::support::{Control, Error, Result};

/// A section with fewer values is written before a progress bar could be seen.
const PROGRESS_FROM: usize = 1 << 22;

pub(super) struct Writer<'a> {
    body: Body,
    sections: Vec<SectionEntry>,
    control: &'a Control,
}

/// The blocks so far, after the place for a header.
enum Body {
    Memory(AlignedVec),
    Scratch(ScratchFile),
}

pub(super) type Archived = std::result::Result<AlignedVec, Failure>;

impl<'a> Writer<'a> {
    pub(super) fn in_memory(expected_bytes: usize, control: &'a Control) -> Self {
        let mut bytes = AlignedVec::with_capacity(expected_bytes);
        bytes.resize(HEADER_BYTES, 0);
        Self { body: Body::Memory(bytes), sections: Vec::new(), control }
    }

    pub(super) fn in_scratch(control: &'a Control) -> Result<Self> {
        let mut file = ScratchFile::create(control)?;
        file.append(&[0; HEADER_BYTES], control)?;
        Ok(Self { body: Body::Scratch(file), sections: Vec::new(), control })
    }

    fn len(&self) -> u64 {
        match &self.body {
            Body::Memory(bytes) => bytes.len() as u64,
            Body::Scratch(file) => file.len(),
        }
    }

    fn append(&mut self, more: &[u8]) -> Result<()> {
        match &mut self.body {
            Body::Memory(bytes) => bytes.extend_from_slice(more),
            Body::Scratch(file) => file.append(more, self.control)?,
        }
        Ok(())
    }

    pub(super) fn start_section(&mut self, section: Section) {
        self.sections.push(SectionEntry { kind: section as u64, values: 0, blocks: Vec::new() });
    }

    /// Adds a block of so many values to the section that was started last.
    pub(super) fn add_block(&mut self, values: usize, block: Archived) -> Result<()> {
        let mut block = block.map_err(|_| Error::limit("a block of the packed map is too large"))?;
        let length = block.len();
        block.resize(length.next_multiple_of(ALIGNMENT), 0);
        let entry = BlockEntry { offset: self.len(), length: length as u64, checksum: xxh3_64(&block) };
        let section = self.sections.last_mut().ok_or_else(|| Error::internal("a block is in no section"))?;
        section.values += values as u64;
        section.blocks.push(entry);
        self.append(&block)
    }

    fn section(
        &mut self,
        section: Section,
        values: usize,
        archive: &mut dyn FnMut(Range<usize>) -> Result<Archived>,
    ) -> Result<()> {
        self.start_section(section);
        for start in (0..values).step_by(section.block_len()) {
            self.control.check()?;
            let end = values.min(start + section.block_len());
            self.add_block(end - start, archive(start..end)?)?;
            if values >= PROGRESS_FROM {
                self.control.progress("packing", end as u64, values as u64);
            }
        }
        Ok(())
    }

    /// Copies a section of the packed map `file`, whose blocks have passed their checksums.
    pub(super) fn copy(&mut self, section: &SectionEntry, file: &[u8]) -> Result<()> {
        let mut section = section.clone();
        let total = section.blocks.len() as u64;
        for (done, block) in (1..).zip(&mut section.blocks) {
            let start = std::mem::replace(&mut block.offset, self.len()) as usize;
            self.append(&file[start..][..(block.length as usize).next_multiple_of(ALIGNMENT)])?;
            if section.values >= PROGRESS_FROM as u64 {
                self.control.progress("packing", done, total);
            }
        }
        self.sections.push(section);
        Ok(())
    }

    /// Moves the sections of `other` to the end of these.
    pub(super) fn take_sections(&mut self, other: Self) -> Result<()> {
        let bytes = other.body.into_bytes()?;
        other.sections.iter().try_for_each(|section| self.copy(section, &bytes))
    }

    pub(super) fn rows(&mut self, graph: &Graph) -> Result<()> {
        self.section(Section::Degrees, graph.vertex_count() as usize, &mut |rows| {
            Ok(rkyv::to_bytes(&DegreeBlock::new(&graph.offsets[rows.start..=rows.end])))
        })?;
        self.section(Section::Heads, graph.heads.len(), &mut |darts| {
            Ok(rkyv::to_bytes(&HeadBlock::new(&graph.heads[darts])))
        })
    }

    pub(super) fn numbers(&mut self, section: Section, values: usize, value: impl Fn(usize) -> u64) -> Result<()> {
        let mut numbers = Vec::new();
        self.section(section, values, &mut |range| {
            numbers.clear();
            numbers.extend(range.map(&value));
            Ok(rkyv::to_bytes(&NumberBlock::new(&numbers)))
        })
    }

    pub(super) fn texts<'t>(&mut self, section: Section, values: usize, text: impl Fn(usize) -> &'t str) -> Result<()> {
        self.section(section, values, &mut |range| {
            Ok(rkyv::to_bytes(&TextBlock::new(&range.map(&text).collect::<Vec<_>>())?))
        })
    }

    /// The bytes are as long as the file will be. Its header and its trailer are made when it is saved.
    pub(super) fn finish(mut self, summary: Summary) -> Result<Blocks> {
        let end = self.len() as usize;
        let directory = Directory { summary, source: None, sections: std::mem::take(&mut self.sections) };
        self.append(&directory.frame(end)?.1)?;
        Blocks::with_directory(self.body.into_bytes()?, directory, end)
    }
}

impl Body {
    fn into_bytes(self) -> Result<Bytes> {
        match self {
            Self::Memory(bytes) => Ok(Bytes::Memory(bytes)),
            Self::Scratch(file) => file.map().map(Bytes::Mapped),
        }
    }
}
