//! The frame of a packed map: a header, checksummed blocks, and a directory of them.

use rkyv::rancor::Failure;
use rkyv::util::AlignedVec;
use rkyv::{Archive, Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::Source;
use crate::support::{Error, Result};

pub(crate) const MAGIC: [u8; 8] = *b"\x89SSMAP\r\n";
/// Version 2 has [`Section::DartStarts`], and is written only for a host that is too large for version 1.
const VERSION: u64 = 2;
/// The magic, the version, the file's length, the directory's offset and checksum, and the header's checksum.
pub(super) const HEADER_BYTES: usize = 48;
/// Blocks start at multiples of this.
pub(super) const ALIGNMENT: usize = 8;

/// A sequence of values, cut into blocks. The numbers are stored, so they never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Degrees = 0,
    Heads = 1,
    LayerSizes = 2,
    FileOrder = 3,
    Twists = 4,
    IdNumbers = 5,
    IdNames = 6,
    VertexLabels = 7,
    VertexLabelTexts = 8,
    EdgeLabels = 9,
    EdgeLabelTexts = 10,
    Multiplicities = 11,
    Weights = 12,
    Coordinates = 13,
    /// The first dart of each block of degrees, whose own marks have only the low 32 bits.
    DartStarts = 14,
}

impl Section {
    pub(super) const COUNT: usize = 15;

    /// How many values each block but the last holds.
    pub(super) fn block_len(self) -> usize {
        match self {
            Self::IdNames | Self::VertexLabelTexts | Self::EdgeLabelTexts => 1 << 10,
            _ => 1 << 14,
        }
    }
}

/// What is known of the host without reading its rows.
#[derive(Archive, Serialize, Deserialize, Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub(super) vertices: u32,
    /// The low 32 bits. The section of heads tells the rest.
    pub(super) edges: u32,
    pub(super) components: u32,
    pub(super) max_degree: u32,
    /// 0 for none, 1 from a mesh, 2 from given rotations, 3 computed.
    pub(super) drawing: u32,
    /// Without a section of ids, a vertex's id is this plus its place in the file.
    pub(super) first_id: u32,
    pub(super) euler_genus: u64,
    pub(super) dropped_loops: u64,
    pub(super) dropped_repeats: u64,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub(super) struct BlockEntry {
    pub(super) offset: u64,
    pub(super) length: u64,
    /// Of the block and the padding after it.
    pub(super) checksum: u64,
}

#[derive(Archive, Serialize, Deserialize, Clone, Debug)]
pub(super) struct SectionEntry {
    pub(super) kind: u64,
    pub(super) values: u64,
    pub(super) blocks: Vec<BlockEntry>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Debug, Default)]
pub(super) struct Directory {
    pub(super) summary: Summary,
    pub(super) source: Option<Source>,
    pub(super) sections: Vec<SectionEntry>,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the packed map is damaged: {cause}")).remedy("pack it again from its source")
}

/// A fuzzer cannot forge checksums, so its build lets it past them to the checks behind.
pub(super) fn sums_agree(stated: u64, actual: u64) -> bool {
    stated == actual || cfg!(fuzzing)
}

impl Directory {
    /// Checks the header and the directory of `file`. Returns the directory and where it starts.
    pub(super) fn read(file: &[u8]) -> Result<(Self, usize)> {
        if !file.starts_with(&MAGIC) {
            return Err(Error::input("this is not a packed map").remedy("make one with `surfsplit pack`"));
        }
        let Some(header) = file.get(..HEADER_BYTES) else { return Err(damaged("it ends within its header")) };
        let words = header.as_chunks::<8>().0;
        let [version, length, start, checksum, header_checksum] =
            [1, 2, 3, 4, 5].map(|at| u64::from_le_bytes(words[at]));
        if version > VERSION {
            return Err(Error::input(format!(
                "the packed map has version {version}, but this program reads up to {VERSION}"
            ))
            .remedy("upgrade surfsplit, or pack it again from its source"));
        }
        if version == 0 || !sums_agree(header_checksum, xxh3_64(&header[..HEADER_BYTES - 8])) {
            return Err(damaged("its header fails its checksum"));
        }
        if length != file.len() as u64 {
            let fault = if length > file.len() as u64 { "truncated" } else { "too long" };
            return Err(damaged(format!("it is {fault}: it should have {length} bytes, but has {}", file.len())));
        }
        let bytes =
            usize::try_from(start).ok().filter(|&start| start >= HEADER_BYTES).and_then(|start| file.get(start..));
        let bytes = bytes.filter(|bytes| sums_agree(checksum, xxh3_64(bytes)));
        let bytes = bytes.ok_or_else(|| damaged("its directory fails its checksum").at_offset(start))?;
        let directory = rkyv::from_bytes::<Self, Failure>(bytes).map_err(|_| damaged("its directory is malformed"))?;
        if directory.version() != version {
            return Err(damaged("its sections are not those of its version"));
        }
        Ok((directory, start as usize))
    }

    pub(super) fn version(&self) -> u64 {
        1 + u64::from(self.sections.iter().any(|section| section.kind == Section::DartStarts as u64))
    }

    /// The header and the trailer of a file whose blocks end at `start`.
    pub(super) fn frame(&self, start: usize) -> Result<([u8; HEADER_BYTES], AlignedVec)> {
        let trailer = rkyv::to_bytes::<Failure>(self).map_err(|_| Error::limit("the directory is too large"))?;
        let fields = [
            u64::from_le_bytes(MAGIC),
            self.version(),
            (start + trailer.len()) as u64,
            start as u64,
            xxh3_64(&trailer),
        ];
        let mut header = [0; HEADER_BYTES];
        for (word, field) in header.as_chunks_mut::<8>().0.iter_mut().zip(fields) {
            *word = field.to_le_bytes();
        }
        let (covered, checksum) = header.split_at_mut(HEADER_BYTES - 8);
        checksum.copy_from_slice(&xxh3_64(covered).to_le_bytes());
        Ok((header, trailer))
    }

    /// A hash of the host alone: the same in memory and on disk, whenever and from wherever it was packed.
    pub(super) fn content_checksum(&self) -> u64 {
        let mut hash = Xxh3::new();
        let mut add = |value: u64| hash.update(&value.to_le_bytes());
        let Summary { vertices, edges, drawing, first_id, .. } = self.summary;
        [vertices, edges, drawing, first_id].into_iter().for_each(|field| add(field.into()));
        for section in &self.sections {
            add(section.kind);
            add(section.values);
            section.blocks.iter().for_each(|block| add(block.checksum));
        }
        hash.digest()
    }
}
