//! The copies that open a listing. The method that lists the rest meets them again, perhaps by other maps.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::pattern::Motif;
use crate::support::bits::Bits;
use crate::support::{Error, Result};

/// Odd, with well mixed bits.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// The filter has 2 to this power bits. An opening sets few of them.
const FILTER_BITS_LOG: u32 = 19;

/// A copy's edges and lone vertices, as pairs. They tell it from every other copy.
pub(super) struct Outline(Vec<[u32; 2]>);

impl Outline {
    pub(super) fn of(motif: &Motif) -> Self {
        let graph = &motif.graph;
        let lone = graph.vertices().filter(|&v| graph.degree(v) == 0);
        Self(graph.edges().chain(lone.map(|v| [v, v])).collect())
    }

    fn pairs(&self, row: &[u32]) -> impl Iterator<Item = u64> {
        self.0.iter().map(|&[p, q]| {
            let [u, v] = [row[p as usize], row[q as usize]];
            u64::from(u.min(v)) << 32 | u64::from(u.max(v))
        })
    }

    /// The same for all maps onto a copy.
    #[inline]
    fn hash(&self, row: &[u32]) -> u64 {
        let mix = |pair: u64| {
            let product = u128::from(!pair) * u128::from(MULTIPLIER);
            (product >> 64) as u64 ^ product as u64
        };
        self.pairs(row).map(mix).fold(0, u64::wrapping_add)
    }

    /// Whether two maps are onto one copy.
    pub(super) fn is_same(&self, first: &[u32], second: &[u32]) -> bool {
        let sorted = |row| {
            let mut pairs: Vec<u64> = self.pairs(row).collect();
            pairs.sort_unstable();
            pairs
        };
        self.hash(first) == self.hash(second) && sorted(first) == sorted(second)
    }
}

/// A hash of the set of a row's vertices, which is far cheaper than that of its edges.
#[inline]
fn filter_bit(row: &[u32]) -> usize {
    let sum = row.iter().map(|&v| u64::from(v) * u64::from(v ^ MULTIPLIER as u32)).fold(0, u64::wrapping_add);
    (sum.wrapping_mul(MULTIPLIER) >> (u64::BITS - FILTER_BITS_LOG)) as usize
}

/// A set of copies.
pub(super) struct Given {
    outline: Outline,
    size: usize,
    rows: Vec<u32>,
    /// Where each row starts, by its hash. A row whose hash is taken has the next free one.
    starts: FxHashMap<u64, usize>,
    /// Has the [`filter_bit`] of each row. Most other rows are told from them by that alone.
    filter: Bits,
    /// How many of them the rest of the listing has yet to meet.
    unmet: usize,
}

impl Given {
    pub(super) fn new(motif: &Motif) -> Self {
        let outline = Outline::of(motif);
        Self {
            outline,
            size: motif.size(),
            rows: Vec::new(),
            starts: FxHashMap::default(),
            filter: Bits::default(),
            unmet: 0,
        }
    }

    /// The free hash for a copy that is not in the set.
    #[inline]
    fn vacancy(&self, row: &[u32]) -> Option<u64> {
        let mut hash = self.outline.hash(row);
        while let Some(&start) = self.starts.get(&hash) {
            if self.outline.is_same(row, &self.rows[start..][..self.size]) {
                return None;
            }
            hash = hash.wrapping_add(1);
        }
        Some(hash)
    }

    /// Returns false if the copy was there already.
    pub(super) fn insert(&mut self, row: &[u32]) -> bool {
        let Some(hash) = self.vacancy(row) else { return false };
        self.starts.insert(hash, self.rows.len());
        self.rows.extend_from_slice(row);
        self.filter.set(filter_bit(row));
        self.unmet += 1;
        true
    }

    #[inline]
    fn contains(&self, row: &[u32]) -> bool {
        self.filter.get(filter_bit(row)) && self.vacancy(row).is_none()
    }

    /// Whether a row of the rest of the listing, which has each copy once, is to be passed over.
    #[inline]
    pub(super) fn meets(&mut self, row: &[u32]) -> bool {
        let is_given = self.unmet > 0 && self.contains(row);
        self.unmet -= usize::from(is_given);
        is_given
    }

    /// As [`meets`](Self::meets), for a batch on any thread: drops the rows that are passed over, and adds them to `met`.
    pub(super) fn drop_from(&self, rows: &mut Vec<u32>, met: &AtomicUsize) {
        if met.load(Relaxed) >= self.unmet {
            return;
        }
        let mut kept = 0;
        for start in (0..rows.len()).step_by(self.size) {
            let row = start..start + self.size;
            if !self.contains(&rows[row.clone()]) {
                if kept < start {
                    rows.copy_within(row, kept);
                }
                kept += self.size;
            }
        }
        met.fetch_add((rows.len() - kept) / self.size, Relaxed);
        rows.truncate(kept);
    }

    /// Ends a run of [`drop_from`](Self::drop_from).
    pub(super) fn note_met(&mut self, met: AtomicUsize) -> Result<()> {
        let unmet = self.unmet.checked_sub(met.into_inner());
        self.unmet = unmet.ok_or_else(|| Error::internal("a listing repeats some of the copies that opened it"))?;
        Ok(())
    }

    /// For when the rest has been listed to its end.
    pub(super) fn check_all_met(&self) -> Result<()> {
        if self.unmet == 0 { Ok(()) } else { Err(Error::internal("a listing lacks some of the copies that opened it")) }
    }
}
