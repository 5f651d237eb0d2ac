//! The bytes of a packed map, handed out as blocks that have passed their checksums.

use std::ops::{Deref, Range};
use std::sync::atomic::{AtomicBool, Ordering};

use memmap2::Mmap;
use rkyv::Portable;
use rkyv::api::high::HighValidator;
use rkyv::bytecheck::CheckBytes;
use rkyv::rancor::Failure;
use rkyv::util::AlignedVec;
use xxhash_rust::xxh3::xxh3_64;

use super::layout::{ALIGNMENT, BlockEntry, Directory, HEADER_BYTES, Section, SectionEntry, damaged, sums_agree};
use crate::support::{Control, Result};

pub(super) enum Bytes {
    Memory(AlignedVec),
    Mapped(Mmap),
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Memory(bytes) => bytes,
            Self::Mapped(bytes) => bytes,
        }
    }
}

/// A known section: its place in the directory, and which of its blocks have passed their checksums.
struct Known {
    entry: usize,
    passed: Vec<AtomicBool>,
}

pub(super) struct Blocks {
    pub(super) bytes: Bytes,
    pub(super) directory: Directory,
    /// Where the blocks end and the directory starts.
    pub(super) end: usize,
    known: [Option<Known>; Section::COUNT],
}

impl Blocks {
    /// Reads the header and the directory only. Sections of unknown kinds are optional data of a later release.
    pub(super) fn new(bytes: Bytes) -> Result<Self> {
        let (directory, end) = Directory::read(&bytes)?;
        Self::with_directory(bytes, directory, end)
    }

    /// For blocks that were just written. Neither the header nor the trailer is read.
    pub(super) fn with_directory(bytes: Bytes, directory: Directory, end: usize) -> Result<Self> {
        let mut known = [const { None }; Section::COUNT];
        let mut next = HEADER_BYTES as u64;
        for (entry, section) in directory.sections.iter().enumerate() {
            for block in &section.blocks {
                if block.offset != next || block.length > end as u64 || next > end as u64 {
                    return Err(damaged("its blocks do not lie end to end"));
                }
                next += block.length.next_multiple_of(ALIGNMENT as u64);
            }
            if let Some(slot) = usize::try_from(section.kind).ok().and_then(|kind| known.get_mut(kind)) {
                let fresh = matches!(bytes, Bytes::Memory(_));
                *slot = Some(Known { entry, passed: section.blocks.iter().map(|_| AtomicBool::new(fresh)).collect() });
            }
        }
        if next != end as u64 {
            return Err(damaged("its blocks do not end at its directory"));
        }
        Ok(Self { bytes, directory, end, known })
    }

    pub(super) fn entry(&self, section: Section) -> Option<&SectionEntry> {
        self.known[section as usize].as_ref().map(|known| &self.directory.sections[known.entry])
    }

    /// Calls `visit` with each block that holds some of the values in `range`, and their places in it.
    /// `visit` returns `None` if the block is malformed.
    pub(super) fn each<T>(
        &self,
        section: Section,
        range: Range<usize>,
        mut visit: impl FnMut(&T, Range<usize>) -> Option<()>,
    ) -> Result<()>
    where
        T: Portable + for<'a> CheckBytes<HighValidator<'a, Failure>>,
    {
        let mut at = range.start;
        let size = section.block_len();
        while at < range.end {
            let (index, start) = (at / size, at % size);
            let length = (range.end - at).min(size - start);
            let block = rkyv::access::<T, Failure>(self.checked(section, index)?).ok();
            block
                .and_then(|block| visit(block, start..start + length))
                .ok_or_else(|| damaged(format!("block {index} of section {section:?} is malformed")))?;
            at += length;
        }
        Ok(())
    }

    fn checked(&self, section: Section, index: usize) -> Result<&[u8]> {
        let known = self.known[section as usize].as_ref().filter(|known| index < known.passed.len());
        let known = known.ok_or_else(|| damaged(format!("block {index} of section {section:?} is missing")))?;
        let block = &self.directory.sections[known.entry].blocks[index];
        if !known.passed[index].load(Ordering::Relaxed) {
            self.check(block)?;
            known.passed[index].store(true, Ordering::Relaxed);
        }
        Ok(&self.bytes[block.offset as usize..][..block.length as usize])
    }

    fn check(&self, block: &BlockEntry) -> Result<()> {
        let actual =
            xxh3_64(&self.bytes[block.offset as usize..][..(block.length as usize).next_multiple_of(ALIGNMENT)]);
        if !sums_agree(block.checksum, actual) {
            let cause = format!("a block should have checksum {:016x}, but has {actual:016x}", block.checksum);
            return Err(damaged(cause).at_offset(block.offset));
        }
        Ok(())
    }

    pub(super) fn check_all(&self, control: &Control) -> Result<()> {
        let mut blocks = self.directory.sections.iter().flat_map(|section| &section.blocks);
        blocks.try_for_each(|block| control.check().and_then(|()| self.check(block)))
    }
}
