//! The packed map: a host in breadth-first order, in checksummed blocks, in memory or mapped from a file.

mod blocks;
mod build;
mod build_held;
mod build_spilled;
mod columns;
#[cfg(test)]
mod damage_tests;
mod export;
mod faces;
mod flat;
mod given;
mod heads;
mod layout;
mod provisional;
mod read;
mod records;
mod records_spilled;
mod relabel;
mod source;
#[cfg(test)]
mod spilled_tests;
mod streams;
#[cfg(test)]
mod tests;
mod verify;
mod writer;

use std::fs::File;
use std::path::{Path, PathBuf};

use memmap2::Mmap;

use crate::graph::{Drawing, Graph, MAX_EDGES, MAX_HOST_EDGES, MAX_HOST_VERTICES, MAX_VERTICES, euler_genus};
use crate::support::files::{OutputFile, afford_disk, output_folder};
use crate::support::{Control, Error, Result};
use blocks::{Blocks, Bytes};
pub(crate) use layout::MAGIC;
use layout::{Directory, HEADER_BYTES, Section, Summary, damaged};
pub(crate) use source::Source;

/// A host whose vertices are numbered as in [`Layering`](crate::graph::Layering).
///
/// A block is checked when it is first read, so any read can fail on a damaged file.
pub(crate) struct Store {
    blocks: Blocks,
    layer_starts: Vec<u32>,
    /// The first dart of each block of degrees. Empty in version 1, whose darts are all below 2^32.
    dart_starts: Vec<u64>,
    path: Option<PathBuf>,
    /// The rows of a [provisional](Self::provisional) store, which has no sections.
    provisional: Option<Graph>,
}

impl Store {
    /// Maps the file and reads its header, its directory and its layer sizes.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if !path.metadata().map_err(|error| Error::io(error, path))?.is_file() {
            return Err(Error::input("a packed map must be a regular file").in_file(path));
        }
        let file = File::open(path).map_err(|error| Error::io(error, path))?;
        // SAFETY: packed maps are replaced by renaming, never changed in place, so the mapped bytes stay as they are.
        let bytes = unsafe { Mmap::map(&file) }.map_err(|error| Error::io(error, path))?;
        let store = Blocks::new(Bytes::Mapped(bytes)).and_then(|blocks| Self::new(blocks, Some(path.to_owned())));
        store.map_err(|error| error.in_file(path))
    }

    fn new(blocks: Blocks, path: Option<PathBuf>) -> Result<Self> {
        let mut store = Self { blocks, layer_starts: Vec::new(), dart_starts: Vec::new(), path, provisional: None };
        store.check_section_sizes()?;
        let layers = store.values(Section::LayerSizes);
        let mut starts = vec![0];
        let mut total = 0u64;
        store.read_numbers(Section::LayerSizes, 0..layers, &mut starts, |size| {
            total = total.saturating_add(size);
            total as u32
        })?;
        if total != u64::from(store.vertex_count()) || !starts.is_sorted_by(|a, b| a < b) {
            return Err(damaged("its layers do not add up to its vertices"));
        }
        store.layer_starts = starts;
        store.dart_starts = store.read_dart_starts()?;
        Ok(store)
    }

    fn check_section_sizes(&self) -> Result<()> {
        use Section::*;
        let vertices = u64::from(self.vertex_count());
        let darts = 2 * self.edge_count();
        let fits = |section: Section, values: u64| {
            self.blocks.entry(section).is_none_or(|entry| {
                entry.values == values && entry.blocks.len() as u64 == values.div_ceil(section.block_len() as u64)
            })
        };
        let [most_vertices, most_edges] =
            if self.has(DartStarts) { [MAX_HOST_VERTICES, MAX_HOST_EDGES] } else { [MAX_VERTICES, MAX_EDGES] };
        let sound = vertices <= most_vertices
            && self.edge_count().saturating_add(self.summary().dropped_repeats) <= most_edges
            && self.edge_count() as u32 == self.summary().edges
            && fits(DartStarts, vertices.div_ceil(Degrees.block_len() as u64))
            && self.summary().drawing <= Drawing::Computed as u32
            && [Degrees, Heads, LayerSizes, FileOrder].into_iter().all(|section| self.has(section))
            && [Degrees, FileOrder, IdNumbers, IdNames, VertexLabels]
                .into_iter()
                .all(|section| fits(section, vertices))
            && [Heads, Twists, EdgeLabels, Multiplicities, Weights].into_iter().all(|section| fits(section, darts))
            && fits(Coordinates, 3 * vertices)
            && self.values(LayerSizes) as u64 <= vertices;
        if sound { Ok(()) } else { Err(damaged("its sections do not match its numbers of vertices and edges")) }
    }

    /// Writes the map as a file that appears only when whole.
    pub(crate) fn save(&self, path: &Path, source: Option<Source>, control: &Control) -> Result<()> {
        if let Some(folder) = output_folder(path) {
            let enough = afford_disk(&folder, "the packed map", self.packed_bytes());
            enough.map_err(|error| error.remedy("make space there, or write it elsewhere"))?;
        }
        if self.is_mapped() {
            self.blocks.check_all(control).map_err(|error| self.with_path(error))?;
        }
        let (header, trailer) = Directory { source, ..self.blocks.directory.clone() }.frame(self.blocks.end)?;
        let body = &self.blocks.bytes[HEADER_BYTES..self.blocks.end];
        OutputFile::create_or_stdout(path, control)?.write_whole([&header[..], body, &trailer[..]], control)
    }

    fn summary(&self) -> &Summary {
        &self.blocks.directory.summary
    }

    fn is_mapped(&self) -> bool {
        matches!(self.blocks.bytes, Bytes::Mapped(_))
    }

    fn has(&self, section: Section) -> bool {
        self.blocks.entry(section).is_some()
    }

    fn values(&self, section: Section) -> usize {
        self.blocks.entry(section).map_or(0, |entry| entry.values as usize)
    }

    fn with_path(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    /// The file that is mapped, if there is one.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn vertex_count(&self) -> u32 {
        self.summary().vertices
    }

    pub(crate) fn edge_count(&self) -> u64 {
        self.blocks.entry(Section::Heads).map_or(self.summary().edges.into(), |heads| heads.values / 2)
    }

    pub(crate) fn component_count(&self) -> u32 {
        self.summary().components
    }

    pub(crate) fn max_degree(&self) -> u32 {
        self.summary().max_degree
    }

    pub(crate) fn drawing(&self) -> Drawing {
        [Drawing::Unknown, Drawing::Mesh, Drawing::Rotation, Drawing::Computed][self.summary().drawing as usize]
    }

    pub(crate) fn is_embedded(&self) -> bool {
        self.drawing() != Drawing::Unknown
    }

    /// Fails if the answer to `what` depends on the drawing, and the memory at packing decided that.
    pub(crate) fn require_settled_drawing(&self, what: &str) -> Result<()> {
        if !self.has(Section::Unsettled) {
            return Ok(());
        }
        let cause = format!("{what} needs the host's drawing, but it was packed with too little memory to settle that");
        Err(Error::limit(cause)
            .remedy("raise --memory, and pack it again; a run keeps its packed maps in `.surfsplit`"))
    }

    pub(crate) fn euler_genus(&self) -> Option<u64> {
        self.is_embedded().then_some(self.summary().euler_genus)
    }

    /// The genus of a drawing with so many faces, one of them for each isolated vertex.
    fn euler_genus_given(&self, faces: u64) -> u64 {
        euler_genus(self.vertex_count(), self.edge_count(), faces, self.component_count())
    }

    pub(crate) fn is_orientable(&self) -> Option<bool> {
        self.is_embedded().then(|| !self.has(Section::Twists))
    }

    /// The loops and the repeated edges that the input had.
    pub(crate) fn dropped(&self) -> (u64, u64) {
        (self.summary().dropped_loops, self.summary().dropped_repeats)
    }

    /// Where each layer starts, and then the number of vertices.
    pub(crate) fn layer_starts(&self) -> &[u32] {
        &self.layer_starts
    }

    pub(crate) fn has_vertex_labels(&self) -> bool {
        self.has(Section::VertexLabels)
    }

    pub(crate) fn has_edge_labels(&self) -> bool {
        self.has(Section::EdgeLabels)
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.has(Section::Weights)
    }

    pub(crate) fn has_coordinates(&self) -> bool {
        self.has(Section::Coordinates)
    }

    /// Identifies the host with its ids and data, whether it is in memory or in a file.
    pub(crate) fn checksum(&self) -> u64 {
        self.blocks.directory.content_checksum()
    }

    /// The fingerprint of the file that this one was packed from.
    pub(crate) fn source(&self) -> Option<Source> {
        self.blocks.directory.source
    }

    pub(crate) fn packed_bytes(&self) -> u64 {
        self.blocks.bytes.len() as u64
    }
}
