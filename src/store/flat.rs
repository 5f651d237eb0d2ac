//! An archived array of integers that is validated in constant time.
//!
//! rkyv validates a `Vec` element by element, which would make reading one row cost as much as reading its block.

use std::ops::Deref;

use rkyv::bytecheck::CheckBytes;
use rkyv::munge::munge;
use rkyv::rancor::{Fallible, Source};
use rkyv::rend::{u16_le, u32_le, u64_le};
use rkyv::validation::{ArchiveContext, ArchiveContextExt};
use rkyv::{Archive, ArchiveUnsized, Place, Portable, RelPtr, Serialize, SerializeUnsized};

/// # Safety
///
/// Any bytes must be a valid value of the type.
pub(super) unsafe trait Integers {}

// SAFETY: any bytes are an integer.
unsafe impl Integers for u8 {}
// SAFETY: as above.
unsafe impl Integers for u16_le {}
// SAFETY: as above.
unsafe impl Integers for u32_le {}
// SAFETY: as above.
unsafe impl Integers for u64_le {}
// SAFETY: an array is its elements and nothing else.
unsafe impl<T: Integers, const N: usize> Integers for [T; N] {}

pub(super) struct Flat<T>(pub(super) Vec<T>);

#[derive(Portable)]
#[repr(transparent)]
pub(super) struct ArchivedFlat<T>(RelPtr<[T]>);

impl<T: Archive> Archive for Flat<T> {
    type Archived = ArchivedFlat<T::Archived>;
    type Resolver = usize;

    fn resolve(&self, position: usize, out: Place<Self::Archived>) {
        munge!(let ArchivedFlat(pointer) = out);
        RelPtr::emplace_unsized(position, self.0.as_slice().archived_metadata(), pointer);
    }
}

impl<T: Archive, S: Fallible + ?Sized> Serialize<S> for Flat<T>
where
    [T]: SerializeUnsized<S>,
{
    fn serialize(&self, serializer: &mut S) -> Result<usize, S::Error> {
        self.0.as_slice().serialize_unsized(serializer)
    }
}

// SAFETY: the slice is checked to be aligned and within the archive, and its bytes are valid whatever they are.
unsafe impl<T: Integers, C: Fallible<Error: Source> + ArchiveContext + ?Sized> CheckBytes<C> for ArchivedFlat<T> {
    unsafe fn check_bytes(value: *const Self, context: &mut C) -> Result<(), C::Error> {
        // SAFETY: the caller gives an aligned pointer to enough bytes, and a relative pointer is two integers.
        let pointer = unsafe { &(*value).0 };
        context.in_subtree(pointer.as_ptr_wrapping(), |_| Ok(()))
    }
}

impl<T> Deref for ArchivedFlat<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: archives are reached only through `rkyv::access`, which has run `check_bytes`.
        unsafe { &*self.0.as_ptr() }
    }
}
