//! Reading a range of vertices, in time proportional to it.

use std::ops::Range;

use super::Store;
use super::columns::{ArchivedDegreeBlock, ArchivedNumberBlock, ArchivedTextBlock};
use super::heads::ArchivedHeadBlock;
use super::layout::{Section, damaged};
use crate::graph::{Ids, MAX_EDGES, MAX_VERTICES, Map, Names};
use crate::support::bits::Bits;
use crate::support::cpu::vectorised;
use crate::support::scratch::Spool;
use crate::support::{Control, Error, Result};

fn widen(range: Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Store {
    /// Replaces `rows`, reusing its memory. Row `i` is vertex `range.start + i`, and heads keep the host's numbers.
    pub(crate) fn read_rows(&self, range: Range<u32>, rows: &mut Map) -> Result<()> {
        if let Some(graph) = &self.provisional {
            super::provisional::copy_rows(graph, range, rows);
            return Ok(());
        }
        self.fill_rows(range, rows).map_err(|error| self.with_path(error))
    }

    fn fill_rows(&self, range: Range<u32>, rows: &mut Map) -> Result<()> {
        let darts = self.darts(range.clone())?;
        if range.len() as u64 > MAX_VERTICES || darts.len() as u64 > 2 * MAX_EDGES {
            let size = format!("{} vertices and {} edges", range.len(), darts.len() / 2);
            let cause = format!("this step needs {size} at once, but the limits are {MAX_VERTICES} and {MAX_EDGES}");
            return Err(Error::limit(cause));
        }
        let offsets = &mut rows.graph.offsets;
        let heads = &mut rows.graph.heads;
        // Every entry is overwritten below, so the old ones need no clearing.
        offsets.resize(range.len() + 1, 0);
        offsets[0] = 0;
        let mut ends = &mut offsets[1..];
        let mut total = 0u64;
        self.blocks.each(Section::Degrees, widen(range), |block: &ArchivedDegreeBlock, part| {
            total = block.add_up(part.start, total, ends.split_off_mut(..part.len())?)?;
            Some(())
        })?;
        if total != darts.len() as u64 {
            return Err(damaged("its degrees do not add up"));
        }
        heads.clear();
        heads.reserve(darts.len());
        let vertices = self.vertex_count();
        self.blocks.each(Section::Heads, darts.clone(), |block: &ArchivedHeadBlock, part| {
            // A block at a time, so that it is cleared, decoded and checked within the cache.
            let done = heads.len();
            heads.resize(done + part.len(), 0);
            let heads = &mut heads[done..];
            vectorised(
                #[inline(always)]
                || {
                    block.decode(part.start, heads)?;
                    (heads.iter().fold(0, |highest, &head| highest.max(head)) < vertices).then_some(())
                },
            )
        })?;
        rows.embedded = self.is_embedded();
        rows.twists.clear();
        if self.has(Section::Twists) { self.fill_twists(darts, &mut rows.twists) } else { Ok(()) }
    }

    fn fill_twists(&self, darts: Range<usize>, twists: &mut Bits) -> Result<()> {
        let mut done = 0;
        self.blocks.each(Section::Twists, darts, |block: &ArchivedNumberBlock, part| {
            block.each_nonzero(part.clone(), |place| twists.set(done + place - part.start))?;
            done += part.len();
            Some(())
        })
    }

    /// The vertices in ranges of a block each, for a pass that holds little.
    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<u32>> + use<> {
        let n = self.vertex_count();
        let step = Section::Degrees.block_len();
        (0..n).step_by(step).map(move |start| start..n.min(start + step as u32))
    }

    pub(crate) fn whole(&self) -> Result<Map> {
        let mut map = Map::default();
        self.read_rows(0..self.vertex_count(), &mut map)?;
        Ok(map)
    }

    /// The host's numbers for the darts that leave `range`, in constant time.
    pub(crate) fn darts(&self, range: Range<u32>) -> Result<Range<usize>> {
        debug_assert!(range.start <= range.end && range.end <= self.vertex_count());
        let all = 2 * self.edge_count();
        let first_dart = |v: u32| {
            let mut first = all;
            let row = widen(v..self.vertex_count().min(v + 1));
            let found = self.blocks.each(Section::Degrees, row, |block: &ArchivedDegreeBlock, part| {
                first = self.first_dart_in(block, v, part.start).filter(|&dart| dart <= all)?;
                Some(())
            });
            found.map(|()| first as usize).map_err(|error| self.with_path(error))
        };
        Ok(first_dart(range.start)?..first_dart(range.end)?)
    }

    /// `v` is at `row` of `block`.
    pub(super) fn first_dart_in(&self, block: &ArchivedDegreeBlock, v: u32, row: usize) -> Option<u64> {
        block.first_dart(row, self.dart_starts.get(v as usize / Section::Degrees.block_len()).copied().unwrap_or(0))
    }

    pub(super) fn read_dart_starts(&self) -> Result<Vec<u64>> {
        let mut starts = Vec::new();
        self.read_numbers(Section::DartStarts, 0..self.values(Section::DartStarts), &mut starts, |start| start)?;
        Ok(starts)
    }

    pub(super) fn read_numbers<T>(
        &self,
        section: Section,
        range: Range<usize>,
        values: &mut Vec<T>,
        mut convert: impl FnMut(u64) -> T,
    ) -> Result<()> {
        let read = self.blocks.each(section, range, |block: &ArchivedNumberBlock, part| {
            values.extend(block.numbers(part)?.map(&mut convert));
            Some(())
        });
        read.map_err(|error| self.with_path(error))
    }

    /// Numbers that must all be below `bound`.
    fn read_indices(&self, section: Section, range: Range<usize>, bound: usize) -> Result<Vec<u32>> {
        let mut indices = Vec::with_capacity(range.len());
        let mut sound = true;
        self.read_numbers(section, range, &mut indices, |index| {
            sound &= index < bound as u64;
            index as u32
        })?;
        if sound {
            Ok(indices)
        } else {
            Err(self.with_path(damaged(format!("section {section:?} has a value out of range"))))
        }
    }

    fn read_floats(&self, section: Section, range: Range<usize>) -> Result<Vec<f64>> {
        let mut floats = Vec::with_capacity(range.len());
        self.read_numbers(section, range, &mut floats, f64::from_bits)?;
        Ok(floats)
    }

    fn read_texts(&self, section: Section, range: Range<usize>, visit: &mut dyn FnMut(&str)) -> Result<()> {
        let read = self.blocks.each(section, range, |block: &ArchivedTextBlock, part| block.decode(part, visit));
        read.map_err(|error| self.with_path(error))
    }

    fn all_texts(&self, section: Section) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        self.read_texts(section, 0..self.values(section), &mut |text| texts.push(text.to_owned()))?;
        Ok(texts)
    }

    /// The place of each vertex among the input's vertices.
    pub(crate) fn read_file_order(&self, range: Range<u32>) -> Result<Vec<u32>> {
        self.read_indices(Section::FileOrder, widen(range), self.vertex_count() as usize)
    }

    /// Whether every id is a number below 2^63. It reads ids only if the input gave its own numbers.
    pub(crate) fn has_integer_ids(&self) -> Result<bool> {
        for range in self.ranges().take_while(|_| self.has(Section::IdNumbers)) {
            if self.read_id_numbers(range)?.iter().any(|&id| id >> 63 == 1) {
                return Ok(false);
            }
        }
        Ok(!self.has(Section::IdNames))
    }

    /// What the input calls the vertices; index 0 is `range.start`. Names are unpacked 1,024 at a time.
    pub(crate) fn read_ids(&self, range: Range<u32>) -> Result<Ids> {
        if self.has(Section::IdNames) {
            let mut names = Names::default();
            self.read_texts(Section::IdNames, widen(range), &mut |name| names.push(name))?;
            return Ok(Ids::Names(names));
        }
        Ok(Ids::Numbers(self.read_id_numbers(range)?.into()))
    }

    /// As [`read_ids`](Self::read_ids) for the whole host. What does not fit in memory goes to scratch.
    pub(crate) fn read_all_ids(&self, control: &Control) -> Result<Ids> {
        let mut names = Names::default();
        let mut numbers = Spool::default();
        for range in self.ranges() {
            if self.has(Section::IdNames) {
                self.read_texts(Section::IdNames, widen(range), &mut |name| names.push(name))?;
            } else {
                numbers.extend(self.read_id_numbers(range)?);
            }
            names.make_room(control)?;
            numbers.make_room(control)?;
        }
        Ok(if self.has(Section::IdNames) { Ids::Names(names) } else { Ids::Numbers(numbers.finish(control)?) })
    }

    /// For a host whose ids are no names.
    pub(super) fn read_id_numbers(&self, range: Range<u32>) -> Result<Vec<u64>> {
        let section = if self.has(Section::IdNumbers) { Section::IdNumbers } else { Section::FileOrder };
        let mut numbers = Vec::with_capacity(range.len());
        let first = u64::from(self.summary().first_id);
        self.read_numbers(section, widen(range), &mut numbers, |number| number.wrapping_add(first))?;
        Ok(numbers)
    }

    /// For each vertex, an index into [`vertex_label_texts`](Self::vertex_label_texts).
    pub(crate) fn read_vertex_labels(&self, range: Range<u32>) -> Result<Option<Vec<u32>>> {
        let read = || self.read_indices(Section::VertexLabels, widen(range), self.values(Section::VertexLabelTexts));
        self.has_vertex_labels().then(read).transpose()
    }

    pub(crate) fn vertex_label_texts(&self) -> Result<Vec<String>> {
        self.all_texts(Section::VertexLabelTexts)
    }

    /// For each dart of [`read_rows`](Self::read_rows), an index into [`edge_label_texts`](Self::edge_label_texts).
    pub(crate) fn read_edge_labels(&self, range: Range<u32>) -> Result<Option<Vec<u32>>> {
        let read = || self.read_indices(Section::EdgeLabels, self.darts(range)?, self.values(Section::EdgeLabelTexts));
        self.has_edge_labels().then(read).transpose()
    }

    pub(crate) fn edge_label_texts(&self) -> Result<Vec<String>> {
        self.all_texts(Section::EdgeLabelTexts)
    }

    /// For each dart, how often the input gave its edge. `None` if it gave each once.
    pub(crate) fn read_multiplicities(&self, range: Range<u32>) -> Result<Option<Vec<u32>>> {
        let read = || self.read_indices(Section::Multiplicities, self.darts(range)?, u32::MAX as usize);
        self.has(Section::Multiplicities).then(read).transpose()
    }

    /// For each dart, the weight of its edge.
    pub(crate) fn read_weights(&self, range: Range<u32>) -> Result<Option<Vec<f64>>> {
        self.has_weights().then(|| self.read_floats(Section::Weights, self.darts(range)?)).transpose()
    }

    pub(crate) fn read_coordinates(&self, range: Range<u32>) -> Result<Option<Vec<[f64; 3]>>> {
        let read = || self.read_floats(Section::Coordinates, 3 * range.start as usize..3 * range.end as usize);
        Ok(self.has_coordinates().then(read).transpose()?.map(|flat| flat.as_chunks().0.to_vec()))
    }
}
