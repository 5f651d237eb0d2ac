//! Host vertex numbers to the ids of the input, through a cache of bounded size.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::graph::Ids;

/// Reads the ids of a range of host vertices.
#[derive(Clone)]
pub(crate) struct IdReader {
    pub(crate) vertices: u32,
    pub(crate) read: Arc<dyn Fn(Range<u32>) -> Result<Ids> + Send + Sync>,
}

/// The packed map unpacks names this many at a time.
const BLOCK: u32 = 1024;
/// Holds the ids of a million vertices, which is more than a window has.
const CACHE_BYTES: usize = 16 << 20;
/// A short cell and, in the last byte, its length. Copying a whole slot compiles to one move.
type Slot = [u8; 16];
/// The length byte of a cell that does not fit its slot.
const LONG: u8 = u8::MAX;

/// Appends the cell of one id.
pub(super) type Render = Box<dyn Fn(&str, &mut Vec<u8>) + Send>;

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
}

impl IdCache {
    pub(super) fn new(reader: IdReader, render: Render) -> Self {
        let blocks = (0..reader.vertices.div_ceil(BLOCK)).map(|_| None).collect();
        Self { reader, render, blocks, bytes: 0 }
    }

    #[inline(always)]
    pub(super) fn append(&mut self, vertex: u32, out: &mut Vec<u8>) -> Result<()> {
        let (index, place) = ((vertex / BLOCK) as usize, (vertex % BLOCK) as usize);
        let block = match &self.blocks[index] {
            Some(block) => block,
            None => self.load(index)?,
        };
        match &block.slots[place] {
            [.., LONG] => out.extend_from_slice(&block.long[place]),
            slot @ [.., length] => {
                let end = out.len() + usize::from(*length);
                out.extend_from_slice(slot);
                out.truncate(end);
            }
        }
        Ok(())
    }

    #[cold]
    fn load(&mut self, index: usize) -> Result<&Block> {
        if self.bytes > CACHE_BYTES {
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
            (self.render)(ids.text(v, &mut itoa::Buffer::new()), &mut cell);
            if let Some(room) = short.get_mut(..cell.len()) {
                room.copy_from_slice(&cell);
                *length = cell.len() as u8;
            } else {
                block.long.resize(count as usize, Box::default());
                (block.long[v as usize], *length) = (cell[..].into(), LONG);
                self.bytes += cell.len();
            }
        }
        self.bytes += size_of::<Block>() + size_of_val(&block.long[..]);
        Ok(self.blocks[index].insert(block))
    }
}
