//! Breadth-first numbering, which makes every run of layers a range of vertices.

use super::rows::{Rows, ShortRow, StoredRows};
use super::{Graph, Map, NONE};
use crate::support::bits::Bits;
use crate::support::scratch::{Array, Buffer};
use crate::support::{Control, Result};

pub(super) const ROWS_BETWEEN_CHECKS: usize = 1 << 14;

/// A map renumbered breadth first from a peripheral vertex of each component, with the components end to end.
///
/// Each row starts at the parent, children are numbered in rotation order, and no tree edge is twisted. So a layer is
/// in the cyclic order in which its tree edges leave the earlier layers, and the map is orientable just if no edge is
/// twisted.
pub(crate) struct Layering {
    pub(crate) map: Map,
    /// The number that each vertex had before.
    pub(crate) original: Vec<u32>,
    /// Where each layer starts, and then the number of vertices.
    pub(crate) layer_starts: Vec<u32>,
    pub(crate) components: u32,
}

/// Takes the rows of a [`Layering`] in order, as they are made.
pub(crate) trait LayeredRows {
    fn start_layer(&mut self, vertices: u32) -> Result<()>;

    /// `source` is the number that the dart had before.
    fn add_dart(&mut self, head: u32, is_twisted: bool, source: usize) -> Result<()>;

    fn end_row(&mut self) -> Result<()>;
}

impl Layering {
    pub(crate) fn new(map: &Map, control: &Control) -> Result<Self> {
        let Graph { offsets, heads } = &map.graph;
        let mut graph = Graph { offsets: Vec::with_capacity(offsets.len()), heads: Vec::with_capacity(heads.len()) };
        graph.offsets.push(0);
        let mut layering = Self {
            map: Map { graph, embedded: map.embedded, twists: Bits::default() },
            original: Vec::new(),
            layer_starts: vec![0],
            components: 0,
        };
        let rows = StoredRows { offsets, heads, twists: &map.twists };
        let (mut original, components) = number_breadth_first(&rows, &mut layering, u64::MAX, control)?;
        Ok(Self { original: std::mem::take(original.held()), components, ..layering })
    }
}

impl LayeredRows for Layering {
    fn start_layer(&mut self, vertices: u32) -> Result<()> {
        self.layer_starts.push(self.map.graph.vertex_count() + vertices);
        Ok(())
    }

    #[inline(always)]
    fn add_dart(&mut self, head: u32, is_twisted: bool, _: usize) -> Result<()> {
        if is_twisted {
            self.map.twists.set(self.map.graph.heads.len());
        }
        self.map.graph.heads.push(head);
        Ok(())
    }

    #[inline(always)]
    fn end_row(&mut self) -> Result<()> {
        self.map.graph.offsets.push(self.map.graph.heads.len() as u32);
        Ok(())
    }
}

/// Hands over the [`Layering`] of `rows`. Returns the number that each vertex had before, and the number of components.
///
/// It needs 8 bytes for each vertex, and keeps in scratch what exceeds `most_bytes`.
pub(crate) fn number_breadth_first(
    rows: &impl Rows,
    layered: &mut impl LayeredRows,
    most_bytes: u64,
    control: &Control,
) -> Result<(Array<u32>, u32)> {
    let n = rows.vertex_count() as usize;
    // This is used in order, so it is the first to go to scratch.
    let mut original = Buffer::zeroed(n, most_bytes / 2, control)?;
    find_roots(rows, &mut original, &mut Buffer::zeroed(n, most_bytes / 2, control)?, control)?;
    let mut numbers = Buffer::zeroed(n, most_bytes, control)?;
    numbers.fill(NONE);
    let mut search = Search { original: &mut original, numbers: &mut numbers, reached: 0, flipped: Bits::default() };
    let mut components = 0;
    let mut start = 0;
    while start < n {
        if start == search.reached {
            search.numbers[search.original[start] as usize] = start as u32;
            search.reached += 1;
            components += 1;
        }
        let end = search.reached;
        layered.start_layer((end - start) as u32)?;
        for v in start..end {
            if v % ROWS_BETWEEN_CHECKS == 0 {
                control.check()?;
                control.progress("layering", (n + v) as u64, 2 * n as u64);
            }
            search.add_row(rows, v, layered)?;
        }
        start = end;
    }
    control.progress("layering", 2 * n as u64, 2 * n as u64);
    Ok((original.finish()?, components))
}

struct Search<'a> {
    /// The vertices that are reached, and beyond them the roots of later components.
    original: &'a mut [u32],
    numbers: &'a mut [u32],
    reached: usize,
    /// The vertices, by their new numbers, whose rotations are turned over.
    flipped: Bits,
}

impl Search<'_> {
    #[inline(always)]
    fn add_row(&mut self, rows: &impl Rows, v: usize, layered: &mut impl LayeredRows) -> Result<()> {
        rows.fetch_ahead(&self.original[v..self.reached], self.numbers);
        let spare = &mut ShortRow::default();
        let (first_dart, heads) = rows.row(self.original[v], spare);
        // The parent is the neighbour that was numbered first. A root has none and starts anywhere.
        let keys = (0..).zip(heads).map(|(at, &head)| u64::from(self.numbers[head as usize]) << 32 | at);
        let mut place = keys.min().unwrap_or(0) as u32 as usize;
        let flip = self.flipped.get(v);
        let signed = rows.has_twists();
        let step = if flip { heads.len() - 1 } else { 1 };
        for _ in heads {
            let dart = first_dart + place;
            let head = heads[place];
            let number = &mut self.numbers[head as usize];
            let twisted = signed && rows.is_twisted(dart) != flip;
            if *number == NONE {
                *number = self.reached as u32;
                self.original[self.reached] = head;
                if twisted {
                    self.flipped.set(self.reached);
                }
                self.reached += 1;
            }
            layered.add_dart(*number, signed && twisted != self.flipped.get(*number as usize), dart)?;
            place += step;
            place -= if place >= heads.len() { heads.len() } else { 0 };
        }
        layered.end_row()
    }
}

/// Lays the components end to end in `queue`, each starting with a vertex as far as can be from its least one. Such a
/// root gives more and shorter layers.
fn find_roots(rows: &impl Rows, queue: &mut [u32], seen: &mut [u8], control: &Control) -> Result<()> {
    let n = queue.len();
    let spare = &mut ShortRow::default();
    let mut done = 0;
    let mut filled = 0;
    for first in 0..rows.vertex_count() {
        if std::mem::replace(&mut seen[first as usize], 1) == 1 {
            continue;
        }
        let start = filled;
        queue[start] = first;
        filled += 1;
        while done < filled && filled < n {
            if done % ROWS_BETWEEN_CHECKS == 0 {
                control.check()?;
                control.progress("layering", done as u64, 2 * n as u64);
            }
            rows.fetch_ahead(&queue[done..filled], seen);
            for &head in rows.row(queue[done], spare).1 {
                // Writing before it is known whether the head is new saves a branch that cannot be predicted.
                let Some(slot) = queue.get_mut(filled) else { break };
                *slot = head;
                filled += usize::from(std::mem::replace(&mut seen[head as usize], 1) == 0);
            }
            done += 1;
        }
        queue[start] = queue[filled - 1];
    }
    Ok(())
}
