//! A distribution sort of more items than fit in memory.
//!
//! Each bucket takes a range of keys, and is written in chunks as it fills. Then one bucket at a time is read back and
//! sorted by counting. So each item is written once and read once, and the time is linear.

use bytemuck::Pod;

use super::buffer::Buffer;
use super::file::{ScratchFile, unless_it_fits};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// With more buckets than this, their ends would not stay in the processor's cache.
const MOST_BUCKETS: u64 = 512;
/// Smaller chunks are not worth a call to the system.
const LEAST_CHUNK_BYTES: u64 = 16 << 10;

/// Groups items by a key that is below a known bound, such as a vertex.
pub(crate) struct Buckets<'a, T> {
    keys: u32,
    /// A key's bucket is what is left of it after this shift.
    shift: u32,
    buckets: Vec<Bucket<T>>,
    /// A power of two.
    chunk_len: usize,
    /// So many more full chunks are held before any is written, so that a few items stay in memory whatever their keys.
    spare_chunks: u64,
    bytes: u64,
    file: Option<ScratchFile>,
    control: &'a Control,
}

#[derive(Clone)]
struct Bucket<T> {
    /// Where its full chunks start in the file. Each has its keys, and then its items.
    chunks: Vec<u64>,
    keys: Vec<u32>,
    items: Vec<T>,
}

impl<'a, T: Pod> Buckets<'a, T> {
    /// For keys below `keys`. It holds about `bytes`, and 8 bytes for each key of one bucket.
    pub(crate) fn new(keys: u32, bytes: u64, control: &'a Control) -> Self {
        let most_buckets = (bytes / 2 / LEAST_CHUNK_BYTES).clamp(2, MOST_BUCKETS);
        let shift = u64::from(keys).div_ceil(most_buckets).next_power_of_two().ilog2();
        let count = u64::from(keys).div_ceil(1 << shift).max(1);
        let chunk_len = (bytes / 2 / count / (4 + size_of::<T>() as u64)).clamp(1, u32::MAX.into()) as usize;
        let empty = Bucket { chunks: Vec::new(), keys: Vec::new(), items: Vec::new() };
        // A vector grows by doubling, so any other length would leave part of it unused.
        let chunk_len = 1 << chunk_len.ilog2();
        let buckets = vec![empty; count as usize];
        Self { keys, shift, buckets, chunk_len, spare_chunks: count / 4, bytes, file: None, control }
    }

    #[inline]
    pub(crate) fn push(&mut self, key: u32, item: T) -> Result<()> {
        debug_assert!(key < self.keys);
        let index = (key >> self.shift) as usize;
        let bucket = &mut self.buckets[index];
        bucket.keys.push(key);
        bucket.items.push(item);
        if bucket.keys.len() & (self.chunk_len - 1) == 0 { self.write_chunks(index) } else { Ok(()) }
    }

    #[cold]
    fn write_chunks(&mut self, index: usize) -> Result<()> {
        if self.spare_chunks > 0 {
            self.spare_chunks -= 1;
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => match ScratchFile::create(self.control) {
                Ok(file) => none.insert(file),
                Err(failure) => {
                    // No chunk is written yet, so their length is free to change.
                    let held =
                        self.buckets.iter().map(|bucket| bucket.keys.len() * (4 + size_of::<T>())).sum::<usize>();
                    self.chunk_len *= 2;
                    return unless_it_fits(failure, held as u64, self.control);
                }
            },
        };
        let Bucket { chunks, keys, items } = &mut self.buckets[index];
        for (keys, items) in keys.chunks(self.chunk_len).zip(items.chunks(self.chunk_len)) {
            chunks.push(file.len());
            file.append(bytemuck::cast_slice(keys), self.control)?;
            file.append(bytemuck::cast_slice(items), self.control)?;
        }
        keys.clear();
        keys.shrink_to(self.chunk_len);
        items.clear();
        items.shrink_to(self.chunk_len);
        Ok(())
    }

    /// Visits every key in rising order, with its items in the order in which they came. It shows progress as `stage`.
    pub(crate) fn drain(self, stage: &str, mut visit: impl FnMut(u32, &mut [T]) -> Result<()>) -> Result<()> {
        self.drain_while(stage, |key, items| visit(key, items).map(|()| true)).map(drop)
    }

    /// As [`drain`](Self::drain), but it stops and returns false if `visit` does.
    pub(crate) fn drain_while(
        mut self,
        stage: &str,
        mut visit: impl FnMut(u32, &mut [T]) -> Result<bool>,
    ) -> Result<bool> {
        let mut meter = Meter::unlimited(self.control);
        for (index, bucket) in std::mem::take(&mut self.buckets).into_iter().enumerate() {
            let first = (index as u32) << self.shift;
            let width = (self.keys - first).min(1 << self.shift);
            let (ends, mut sorted) = self.sort(&bucket, first, width)?;
            drop(bucket);
            let sorted = &mut sorted[..];
            let mut start = 0;
            for (key, &end) in (first..).zip(ends.iter()) {
                meter.spend(1 + (end - start) as u64)?;
                if !visit(key, &mut sorted[start..end])? {
                    return Ok(false);
                }
                start = end;
            }
            if self.file.is_some() {
                self.control.progress(stage, (first + width).into(), self.keys.into());
            }
        }
        Ok(true)
    }

    /// Where the items of each key end, and the items. A bucket that is too large, as with a hub, is sorted in scratch.
    fn sort(&mut self, bucket: &Bucket<T>, first: u32, width: u32) -> Result<(Vec<usize>, Buffer<T>)> {
        let mut next = vec![0; width as usize];
        self.each_chunk(bucket, false, |keys, _| keys.iter().for_each(|&key| next[(key - first) as usize] += 1))?;
        let mut total = 0;
        for place in &mut next {
            total += std::mem::replace(place, total);
        }
        // Beside any bound of its own, a caller can spare a byte for each key.
        let mut sorted = Buffer::zeroed(total, self.bytes / 2 + u64::from(self.keys), self.control)?;
        let slots = &mut sorted[..];
        self.each_chunk(bucket, true, |keys, items| {
            for (&key, &item) in keys.iter().zip(items) {
                let place = &mut next[(key - first) as usize];
                slots[*place] = item;
                *place += 1;
            }
        })?;
        Ok((next, sorted))
    }

    fn each_chunk(&mut self, bucket: &Bucket<T>, with_items: bool, mut visit: impl FnMut(&[u32], &[T])) -> Result<()> {
        if let Some(file) = self.file.as_mut().filter(|_| !bucket.chunks.is_empty()) {
            let mut keys = vec![0u32; self.chunk_len];
            let mut items = bytemuck::zeroed_vec(if with_items { self.chunk_len } else { 0 });
            for &offset in &bucket.chunks {
                self.control.check()?;
                file.read_at(offset, bytemuck::cast_slice_mut(&mut keys))?;
                file.read_at(offset + size_of_val(&keys[..]) as u64, bytemuck::cast_slice_mut(&mut items))?;
                visit(&keys, &items);
            }
        }
        visit(&bucket.keys, &bucket.items);
        Ok(())
    }
}
