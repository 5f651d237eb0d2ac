//! A finished array, in memory or in scratch.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::Mmap;

/// Reads as a slice, wherever it is.
#[derive(Clone)]
pub(crate) enum Array<T> {
    Held(Vec<T>),
    Mapped(Arc<Mmap>),
}

impl<T: Pod> Array<T> {
    pub(crate) fn is_mapped(&self) -> bool {
        matches!(self, Self::Mapped(_))
    }

    /// The items as a vector, for a step that works in memory. Mapped ones are copied first.
    #[inline]
    pub(crate) fn held(&mut self) -> &mut Vec<T> {
        if self.is_mapped() {
            *self = Self::Held(self.to_vec());
        }
        match self {
            Self::Held(items) => items,
            Self::Mapped(_) => unreachable!("it was copied just now"),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.held().push(item);
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Held(items) => items,
            // A mapping starts at a page, and holds whole items.
            Self::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

impl<'a, T: Pod> IntoIterator for &'a Array<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self::Held(Vec::new())
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Self::Held(items)
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Held(items.into_iter().collect())
    }
}

impl<T: Pod> AsRef<[T]> for Array<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T: Pod + PartialEq, Other: AsRef<[T]>> PartialEq<Other> for Array<T> {
    fn eq(&self, other: &Other) -> bool {
        **self == *other.as_ref()
    }
}

impl<T: Pod + Eq> Eq for Array<T> {}

impl<T: Pod + fmt::Debug> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
