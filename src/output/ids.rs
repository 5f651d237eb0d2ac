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
/// Short cells are copied at this fixed length, which compiles to one move.
const STRIDE: usize = 16;

/// Appends the cell of one id.
pub(super) type Render = Box<dyn Fn(&str, &mut Vec<u8>) + Send>;

struct Block {
    starts: Vec<usize>,
    /// The cells end to end, then `STRIDE` bytes of padding.
    text: Vec<u8>,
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

    #[inline]
    pub(super) fn append(&mut self, vertex: u32, out: &mut Vec<u8>) -> Result<()> {
        let (index, place) = ((vertex / BLOCK) as usize, (vertex % BLOCK) as usize);
        let block = match &self.blocks[index] {
            Some(block) => block,
            None => self.load(index)?,
        };
        let (start, end) = (block.starts[place], block.starts[place + 1]);
        if end - start <= STRIDE {
            let length = out.len() + end - start;
            out.extend_from_slice(&block.text[start..start + STRIDE]);
            out.truncate(length);
        } else {
            out.extend_from_slice(&block.text[start..end]);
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
        let mut block = Block { starts: Vec::with_capacity(count as usize + 1), text: Vec::new() };
        let mut digits = itoa::Buffer::new();
        block.starts.push(0);
        for v in 0..count {
            (self.render)(ids.text(v, &mut digits), &mut block.text);
            block.starts.push(block.text.len());
        }
        block.text.extend_from_slice(&[0; STRIDE]);
        self.bytes += block.text.capacity() + size_of_val(&block.starts[..]);
        Ok(self.blocks[index].insert(Box::new(block)))
    }
}
