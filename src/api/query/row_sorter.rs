//! Puts the records of tables into the order of the input, through scratch where they do not fit in memory.

use smallvec::SmallVec;

use super::Per;
use super::records::{Part, Reader, malformed};
use super::row_source::RowSource;
use crate::api::host::Host;
use crate::output::Cell;
use crate::pipeline::SORTING_PARTS;
use crate::support::scratch::{Buckets, afford_scratch};
use crate::support::{Control, Error, Result};

/// More memory than this gains little over scratch that the system caches.
const MOST_BYTES: u64 = 512 << 20;

/// Buckets hold items of one size, so a record is cut into these, and the last is padded. That of an edge usually
/// fits one.
type Item = [u8; ITEM_BYTES];
const ITEM_BYTES: usize = 16;

/// Takes one table after another, and gives their rows side by side.
pub(super) struct RowSorter<'a> {
    pub(super) host: &'a Host,
    pub(super) per: Per,
    /// Records by the place of their first end, which they leave out.
    buckets: Buckets<'a, Item>,
    /// The memory that the buckets may take.
    bytes: u64,
    control: &'a Control,
    tables: usize,
    /// Whether to look for wide columns.
    typed: bool,
    /// For each column of counts, whether it has one of 2^63 or more.
    is_wide: Vec<bool>,
    /// The first of the last table's columns.
    first_column: usize,
}

impl<'a> RowSorter<'a> {
    /// `control` should have no observer, since whoever takes the rows can tell their progress better.
    pub(super) fn new(host: &'a Host, per: Per, typed: bool, control: &'a Control) -> Self {
        let bytes = (control.memory.limit() / SORTING_PARTS).min(MOST_BYTES);
        let buckets = Buckets::new(host.store().vertex_count(), bytes, control);
        Self { host, per, buckets, bytes, control, tables: 0, typed, is_wide: Vec::new(), first_column: 0 }
    }

    /// Does all the jobs of the next table.
    pub(super) fn add_all(&mut self, source: &RowSource) -> Result<()> {
        self.begin_table(source.names.len())?;
        source.run(0..source.jobs().len(), &mut |part| match part {
            Part::Block(block) => self.add(block),
            Part::JobDone(_) => Ok(()),
        })
    }

    /// Fails if the table is sure to need scratch, and that has no room for it.
    pub(super) fn begin_table(&mut self, columns: usize) -> Result<()> {
        self.tables += 1;
        self.first_column = self.is_wide.len();
        self.is_wide.resize(self.first_column + columns, false);
        // A record has its length and its cells, at a byte or more each. An item has its key.
        let items = (1 + ends(self.per) + columns).div_ceil(ITEM_BYTES);
        let least_bytes = self.rows() * (items * (ITEM_BYTES + size_of::<u32>())) as u64;
        match least_bytes.checked_sub(self.bytes) {
            Some(spilled) => afford_scratch("putting the table in order", spilled, self.control),
            None => Ok(()),
        }
    }

    /// Takes records of the last table.
    pub(super) fn add(&mut self, block: &[u8]) -> Result<()> {
        let vertices = self.host.store().vertex_count().into();
        let mut block = Reader(block);
        while !block.is_empty() {
            let place = block.number_below(vertices)? as u32;
            let start = block.0;
            let len = block.number()?;
            let rest = Reader(block.bytes(len)?);
            if self.typed {
                self.note_wide_columns(rest)?;
            }
            for bytes in start[..start.len() - block.0.len()].chunks(ITEM_BYTES) {
                let mut item = Item::default();
                item[..bytes.len()].copy_from_slice(bytes);
                self.buckets.push(place, item)?;
            }
        }
        Ok(())
    }

    fn note_wide_columns(&mut self, mut rest: Reader) -> Result<()> {
        second_place(self.per, &mut rest)?;
        skip_ids(self.per, &mut rest)?;
        for is_wide in &mut self.is_wide[self.first_column..] {
            *is_wide |= matches!(rest.cell()?, Cell::Text(_));
        }
        Ok(())
    }

    pub(super) fn wide_columns(&self) -> &[bool] {
        &self.is_wide
    }

    pub(super) fn rows(&self) -> u64 {
        let store = self.host.store();
        if self.per == Per::Edge { store.edge_count() } else { store.vertex_count().into() }
    }

    /// Visits each row: its ids, and then the counts of every table.
    pub(super) fn drain(self, mut visit: impl FnMut(&[Cell]) -> Result<()>) -> Result<()> {
        let Self { per, tables, .. } = self;
        let expected = self.rows();
        let width = ends(per) + self.is_wide.len();
        let mut rows = 0;
        self.buckets.drain("writing", |_, items| {
            let mut records = SmallVec::<[(u64, Reader); 8]>::new();
            let mut items = Reader(items.as_flattened());
            while !items.is_empty() {
                let len = items.number()?;
                let mut rest = Reader(items.bytes(len)?);
                items.bytes((items.0.len() % ITEM_BYTES) as u64)?;
                records.push((second_place(per, &mut rest)?, rest));
            }
            // A stable sort keeps the tables of a row in their order.
            records.sort_by_key(|&(place, _)| place);
            let mut cells = SmallVec::<[Cell; 16]>::with_capacity(width);
            for row in records.chunk_by(|a, b| a.0 == b.0) {
                cells.clear();
                for &(_, mut rest) in row {
                    if !cells.is_empty() {
                        skip_ids(per, &mut rest)?;
                    }
                    while !rest.is_empty() {
                        cells.push(rest.cell()?);
                    }
                }
                if row.len() != tables || cells.len() != width {
                    return Err(malformed());
                }
                visit(&cells)?;
                rows += 1;
            }
            Ok(())
        })?;
        if rows != expected {
            return Err(Error::internal(format!("a table has {rows} rows, but there should be {expected}")));
        }
        Ok(())
    }
}

fn ends(per: Per) -> usize {
    if per == Per::Edge { 2 } else { 1 }
}

/// What orders the rows that have the same first end.
fn second_place(per: Per, rest: &mut Reader) -> Result<u64> {
    if per == Per::Edge { rest.number() } else { Ok(0) }
}

fn skip_ids(per: Per, rest: &mut Reader) -> Result<()> {
    (0..ends(per)).try_for_each(|_| rest.cell().map(drop))
}
