//! An array of fixed length to work in.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use super::array::Array;
use super::file::{ScratchFile, afford_scratch, unless_it_fits};
use crate::support::{Control, Result};

/// A mapped one is slow once the system cannot cache it, so it is for steps that cannot work in order.
pub(crate) enum Buffer<T> {
    Held(Vec<T>),
    Mapped(MmapMut),
}

impl<T: Pod> Buffer<T> {
    /// It is in scratch if it takes more than `most_bytes`.
    pub(crate) fn zeroed(len: usize, most_bytes: u64, control: &Control) -> Result<Self> {
        let bytes = len * size_of::<T>();
        if bytes as u64 <= most_bytes {
            return Ok(Self::Held(bytemuck::zeroed_vec(len)));
        }
        let has_space = afford_scratch("what does not fit in memory", bytes as u64, control);
        match has_space.and_then(|()| ScratchFile::zeros(bytes, control)) {
            Ok(zeros) => Ok(Self::Mapped(zeros)),
            Err(failure) => {
                unless_it_fits(failure, bytes as u64, control).map(|()| Self::Held(bytemuck::zeroed_vec(len)))
            }
        }
    }

    pub(crate) fn finish(self) -> Result<Array<T>> {
        Ok(match self {
            Self::Held(items) => Array::Held(items),
            Self::Mapped(bytes) => Array::Mapped(bytes.make_read_only()?.into()),
        })
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Held(items) => items,
            Self::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Held(items) => items,
            Self::Mapped(bytes) => bytemuck::cast_slice_mut(bytes),
        }
    }
}
