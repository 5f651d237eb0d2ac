//! Vectors that ask a shared memory budget before they grow.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::support::{Control, Error, Result};

/// A quarter of a budget, up to this, is left for small buffers and for the holes that growing arrays leave.
const MAX_SLACK: u64 = 768 << 20;

/// The bytes that all the large arrays of one piece of work may hold together.
#[derive(Clone, Debug)]
pub(super) struct MemoryBudget {
    /// What the policy allows, and the part of it that the arrays may take.
    stated: u64,
    limit: u64,
    used: Arc<AtomicU64>,
}

impl MemoryBudget {
    /// All that the memory policy allows.
    pub(super) fn new(control: &Control) -> Self {
        let stated = control.memory.limit();
        Self { stated, limit: stated - (stated / 4).min(MAX_SLACK), used: Arc::default() }
    }

    /// Counts `bytes` that are held elsewhere for as long as this budget lasts.
    pub(super) fn holding(self, bytes: u64) -> Result<Self> {
        self.take(bytes)?;
        Ok(self)
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    pub(super) fn used(&self) -> u64 {
        self.used.load(Ordering::Relaxed)
    }

    pub(super) fn vec<T: Copy>(&self) -> BudgetedVec<T> {
        BudgetedVec { items: Vec::new(), charged: 0, budget: self.clone() }
    }

    pub(super) fn filled<T: Copy>(&self, len: usize, item: T) -> Result<BudgetedVec<T>> {
        let mut items = self.vec();
        items.resize(len, item)?;
        Ok(items)
    }

    pub(super) fn copied<T: Copy>(&self, items: &[T]) -> Result<BudgetedVec<T>> {
        let mut copy = self.vec();
        copy.extend(items)?;
        Ok(copy)
    }

    fn take(&self, bytes: u64) -> Result<()> {
        let within = |used: u64| used.checked_add(bytes).filter(|&total| total <= self.limit);
        self.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, within).map(drop).map_err(|_| self.exhausted())
    }

    fn give_back(&self, bytes: u64) {
        self.used.fetch_sub(bytes, Ordering::Relaxed);
    }

    fn exhausted(&self) -> Error {
        let mebibytes = self.stated as f64 / f64::from(1 << 20);
        Error::limit(format!("the family outgrew the memory budget of {mebibytes:.1} MiB; there is no result"))
            .remedy("raise --memory and the process's limit, or use a thinner host")
    }
}

/// A vector whose capacity is charged to a [`MemoryBudget`].
#[derive(Debug)]
pub(super) struct BudgetedVec<T> {
    items: Vec<T>,
    charged: u64,
    budget: MemoryBudget,
}

impl<T: Copy> BudgetedVec<T> {
    #[inline]
    pub(super) fn reserve(&mut self, more: usize) -> Result<()> {
        if self.items.capacity() - self.items.len() >= more { Ok(()) } else { self.grow(more) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let capacity = self.items.len().saturating_add(more).max(self.items.capacity() / 4 * 5);
        let bytes = (capacity as u64).saturating_mul(size_of::<T>() as u64);
        self.budget.take(bytes - self.charged)?;
        self.charged = bytes;
        self.items.try_reserve_exact(capacity - self.items.len()).map_err(|_| {
            Error::limit("the system has no more memory for the family; there is no result")
                .remedy("use a thinner host")
        })
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    #[inline]
    pub(super) fn extend(&mut self, items: &[T]) -> Result<()> {
        self.reserve(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    pub(super) fn resize(&mut self, len: usize, item: T) -> Result<()> {
        self.reserve(len.saturating_sub(self.items.len()))?;
        self.items.resize(len, item);
        Ok(())
    }

    /// Hands the spare capacity back.
    pub(super) fn shrink(&mut self) {
        self.items.shrink_to_fit();
        let bytes = size_of_val(&self.items[..]) as u64;
        self.budget.give_back(self.charged - bytes);
        self.charged = bytes;
    }

    pub(super) fn budget(&self) -> &MemoryBudget {
        &self.budget
    }
}

impl<T> Drop for BudgetedVec<T> {
    fn drop(&mut self) {
        self.budget.give_back(self.charged);
    }
}

impl<T> Deref for BudgetedVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for BudgetedVec<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T: PartialEq> PartialEq for BudgetedVec<T> {
    fn eq(&self, other: &Self) -> bool {
        self.items == other.items
    }
}
