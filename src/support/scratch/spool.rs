//! An array that grows at its end, and whose start can be moved to scratch.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::Mmap;

use super::array::Array;
use super::file::{ScratchFile, afford_scratch};
use crate::support::{Control, Result};

/// An array of unknown length holds one of this many shares of the memory, or one of the fewer if it cannot spill.
const SHARES: u64 = 16;
const LEAST_SHARES: u64 = 4;
const ITEMS_AT_A_TIME: usize = 1 << 14;

/// Adding never fails, and never touches the disk. The owner calls [`spill_over`](Self::spill_over) now and then.
#[derive(Debug)]
pub(crate) struct Spool<T> {
    /// The first items, if any were spilled.
    spilled: Option<Arc<Mmap>>,
    /// It holds just what is spilled. A clone has none until it spills too.
    file: Option<ScratchFile>,
    held: Vec<T>,
}

impl<T: Pod> Spool<T> {
    fn spilled(&self) -> &[T] {
        self.spilled.as_ref().map_or(&[], |bytes| bytemuck::cast_slice(bytes))
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.spilled().len() + self.held.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn held_bytes(&self) -> u64 {
        size_of_val(&self.held[..]) as u64
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.held.push(item);
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, items: &[T]) {
        self.held.extend_from_slice(items);
    }

    /// Items that were added with no spill between them.
    #[inline]
    pub(crate) fn get(&self, range: Range<usize>) -> &[T] {
        let spilled = self.spilled();
        match range.start.checked_sub(spilled.len()) {
            Some(start) => &self.held[start..range.end - spilled.len()],
            None => &spilled[range],
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.spilled().iter().chain(&self.held)
    }

    /// Moves what is held to scratch if that is more than `bytes`.
    #[inline]
    pub(crate) fn spill_over(&mut self, bytes: u64, control: &Control) -> Result<()> {
        if self.held_bytes() > bytes { self.spill(control) } else { Ok(()) }
    }

    /// As [`spill_over`](Self::spill_over), for an array that may well fit: it keeps a small share of the memory.
    #[inline]
    pub(crate) fn make_room(&mut self, control: &Control) -> Result<()> {
        let held = self.held_bytes();
        if control.memory.fits(SHARES * held) {
            return Ok(());
        }
        // Where scratch cannot be had, the memory may yet be enough.
        let can_wait = self.spilled.is_none() && control.memory.fits(LEAST_SHARES * held);
        self.spill(control).or_else(|error| if can_wait { control.check() } else { Err(error) })
    }

    #[cold]
    fn spill(&mut self, control: &Control) -> Result<()> {
        afford_scratch("what does not fit in memory", self.held_bytes(), control)?;
        // After a failure the file may have part of what is held, so it is not kept.
        let mut file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut file = ScratchFile::create(control)?;
                file.append(bytemuck::cast_slice(self.spilled()), control)?;
                file
            }
        };
        file.append(bytemuck::cast_slice(&self.held), control)?;
        self.spilled = Some(Arc::new(file.map()?));
        self.file = Some(file);
        self.held.clear();
        Ok(())
    }

    /// Adds any number of items, and holds no more than about `bytes` meanwhile.
    #[inline]
    pub(crate) fn extend_within(&mut self, items: &[T], bytes: u64, control: &Control) -> Result<()> {
        items.chunks(ITEMS_AT_A_TIME).try_for_each(|part| {
            self.extend_from_slice(part);
            self.spill_over(bytes, control)
        })
    }

    /// All the items in one place: in scratch if any are there already.
    pub(crate) fn finish(mut self, control: &Control) -> Result<Array<T>> {
        if self.spilled.is_some() {
            self.spill_over(0, control)?;
        }
        Ok(self.spilled.map_or(Array::Held(self.held), Array::Mapped))
    }
}

impl<T: Pod> Array<T> {
    pub(crate) fn without_first(self, control: &Control) -> Result<Self> {
        let mut rest = Spool::default();
        let bytes = if self.is_mapped() { control.memory.buffer_bytes() } else { u64::MAX };
        rest.extend_within(self.get(1..).unwrap_or_default(), bytes, control)?;
        rest.finish(control)
    }
}

impl<T> Default for Spool<T> {
    fn default() -> Self {
        Self { spilled: None, file: None, held: Vec::new() }
    }
}

impl<T: Clone> Clone for Spool<T> {
    fn clone(&self) -> Self {
        Self { spilled: self.spilled.clone(), file: None, held: self.held.clone() }
    }
}

impl<T: Pod + PartialEq> PartialEq for Spool<T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T: Pod + Eq> Eq for Spool<T> {}

impl<T> Extend<T> for Spool<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.held.extend(items);
    }
}
