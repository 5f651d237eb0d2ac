//! Lays sections out as blocks.

use std::ops::Range;

use rkyv::rancor::Failure;
use rkyv::util::AlignedVec;
use xxhash_rust::xxh3::xxh3_64;

use super::columns::{DegreeBlock, NumberBlock, TextBlock};
use super::heads::HeadBlock;
use super::layout::{ALIGNMENT, BlockEntry, Directory, HEADER_BYTES, Section, SectionEntry, Summary};
use crate::graph::Graph;
use crate::support::{Control, Error, Result};

pub(super) struct Writer<'a> {
    bytes: AlignedVec,
    sections: Vec<SectionEntry>,
    control: &'a Control,
}

type Archived = std::result::Result<AlignedVec, Failure>;

impl<'a> Writer<'a> {
    pub(super) fn new(expected_bytes: usize, control: &'a Control) -> Self {
        let mut bytes = AlignedVec::with_capacity(expected_bytes);
        bytes.resize(HEADER_BYTES, 0);
        Self { bytes, sections: Vec::new(), control }
    }

    fn section(
        &mut self,
        section: Section,
        values: usize,
        archive: &mut dyn FnMut(Range<usize>) -> Result<Archived>,
    ) -> Result<()> {
        let mut blocks = Vec::new();
        for start in (0..values).step_by(section.block_len()) {
            self.control.check()?;
            let block = archive(start..values.min(start + section.block_len()))?;
            let block = block.map_err(|_| Error::limit("a block of the packed map is too large"))?;
            let offset = self.bytes.len();
            self.bytes.extend_from_slice(&block);
            self.bytes.resize(self.bytes.len().next_multiple_of(ALIGNMENT), 0);
            let checksum = xxh3_64(&self.bytes[offset..]);
            blocks.push(BlockEntry { offset: offset as u64, length: block.len() as u64, checksum });
        }
        self.sections.push(SectionEntry { kind: section as u64, values: values as u64, blocks });
        Ok(())
    }

    /// Copies a section of the packed map `file`, whose blocks have passed their checksums.
    pub(super) fn copy(&mut self, section: &SectionEntry, file: &[u8]) {
        let mut section = section.clone();
        for block in &mut section.blocks {
            let start = std::mem::replace(&mut block.offset, self.bytes.len() as u64) as usize;
            self.bytes.extend_from_slice(&file[start..][..(block.length as usize).next_multiple_of(ALIGNMENT)]);
        }
        self.sections.push(section);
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

    /// The bytes of the whole file.
    pub(super) fn finish(mut self, summary: Summary) -> Result<AlignedVec> {
        let (header, trailer) = Directory { summary, source: None, sections: self.sections }.frame(self.bytes.len())?;
        self.bytes[..HEADER_BYTES].copy_from_slice(&header);
        self.bytes.extend_from_slice(&trailer);
        Ok(self.bytes)
    }
}
