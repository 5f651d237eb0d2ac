//! Host vertex numbers to the ids of the input, through a cache of bounded size.

use std::ops::Range;
use std::sync::Arc;

use crate::graph::Ids;
use crate::support::Result;

/// Reads the ids of a range of host vertices.
#[derive(Clone)]
pub(crate) struct IdReader {
    pub(crate) vertices: u32,
    pub(crate) read: Arc<dyn Fn(Range<u32>) -> Result<Ids> + Send + Sync>,
}

/// The packed map unpacks names this many at a time.
const BLOCK: u32 = 1024;
/// A short cell and, in the last byte, its length. Copying a whole slot compiles to one move.
type Slot = [u8; 16];
/// The length byte of a cell that does not fit its slot.
const LONG: u8 = u8::MAX;
/// The same for a cell that was guarded, so that only one which is really written raises the notice.
const GUARDED: u8 = LONG - 1;

/// Appends the cell of one id, and tells whether it guarded a formula.
pub(super) type Render = Box<dyn Fn(&str, &mut Vec<u8>) -> bool + Send>;

struct Block {
    slots: [Slot; BLOCK as usize],
    /// By place in the block; empty if every cell is short.
    long: Vec<Box<[u8]>>,
}

/// Ids as they are written. Rows of a listing stay near each other, so few blocks are live at once.
pub(super) struct IdCache {
    reader: IdReader,
    render: Render,
    blocks: Vec<Option<Box<Block>>>,
    bytes: usize,
    most_bytes: usize,
    /// Whether a guarded cell has been appended.
    pub(super) has_guarded: bool,
}

impl IdCache {
    pub(super) fn new(reader: IdReader, render: Render, most_bytes: usize) -> Self {
        let blocks = (0..reader.vertices.div_ceil(BLOCK)).map(|_| None).collect();
        Self { reader, render, blocks, bytes: 0, most_bytes, has_guarded: false }
    }

    #[inline(always)]
    pub(super) fn append(&mut self, vertex: u32, out: &mut Vec<u8>) -> Result<()> {
        let (index, place) = ((vertex / BLOCK) as usize, (vertex % BLOCK) as usize);
        let Some(block) = &self.blocks[index] else { return self.load_and_append(vertex, out) };
        match &block.slots[place] {
            [.., kind @ (LONG | GUARDED)] => {
                out.extend_from_slice(&block.long[place]);
                self.has_guarded |= *kind == GUARDED;
            }
            slot @ [.., length] => {
                let end = out.len() + usize::from(*length);
                out.extend_from_slice(slot);
                out.truncate(end);
            }
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn load_and_append(&mut self, vertex: u32, out: &mut Vec<u8>) -> Result<()> {
        let index = (vertex / BLOCK) as usize;
        if self.bytes > self.most_bytes {
            self.blocks.fill_with(|| None);
            self.bytes = 0;
        }
        let first = index as u32 * BLOCK;
        let count = BLOCK.min(self.reader.vertices - first);
        let ids = (self.reader.read)(first..first + count)?;
        let mut block = Box::new(Block { slots: [Slot::default(); BLOCK as usize], long: Vec::new() });
        let mut cell = Vec::new();
        for (v, [short @ .., length]) in (0..count).zip(&mut block.slots) {
            cell.clear();
            let is_guarded = (self.render)(ids.text(v, &mut itoa::Buffer::new()), &mut cell);
            if let Some(room) = short.get_mut(..cell.len()).filter(|_| !is_guarded) {
                room.copy_from_slice(&cell);
                *length = cell.len() as u8;
            } else {
                block.long.resize(count as usize, Box::default());
                block.long[v as usize] = cell[..].into();
                *length = if is_guarded { GUARDED } else { LONG };
                self.bytes += cell.len();
            }
        }
        self.bytes += size_of::<Block>() + size_of_val(&block.long[..]);
        self.blocks[index] = Some(block);
        self.append(vertex, out)
    }
}
