//! Iterators over a family's members.

use std::fmt;

use super::Family;
use super::diagram::{Cursor, Sampler};
use crate::support::{Control, Result};

/// The samples of one batch have at most about this many edges together.
const BATCH_EDGES: usize = 1 << 20;

/// Every member of a family, from [`Family::members`].
#[derive(Clone, Debug)]
pub struct Members {
    family: Family,
    cursor: Cursor,
}

impl Members {
    pub(super) fn new(family: &Family) -> Self {
        Self { family: family.clone(), cursor: Cursor::new(&family.diagram) }
    }
}

impl Iterator for Members {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        self.cursor.advance(&self.family.diagram).map(|levels| self.family.ground.member(levels))
    }
}

/// Random members of a family, from [`Family::samples`]. It ends after an error.
pub struct Samples {
    family: Family,
    sampler: Sampler,
    control: Control,
    unsampled: u64,
    batch: std::vec::IntoIter<Vec<usize>>,
}

impl Samples {
    pub(super) fn new(family: &Family, count: u64, seed: u64, control: &Control) -> Result<Self> {
        let sampler = Sampler::new(&family.diagram, seed, &family.budget(control)?, control)?;
        Ok(Self {
            family: family.clone(),
            sampler,
            control: control.clone(),
            unsampled: count,
            batch: Default::default(),
        })
    }
}

impl Iterator for Samples {
    type Item = Result<Vec<usize>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.batch.len() == 0 && self.unsampled > 0 {
            let size = self.unsampled.min(BATCH_EDGES.div_ceil(self.family.edges().len() + 16) as u64);
            let sampled = self.sampler.sample(&self.family.diagram, size as usize, &self.control);
            self.unsampled =
                if sampled.as_ref().is_ok_and(|batch| !batch.is_empty()) { self.unsampled - size } else { 0 };
            match sampled {
                Ok(batch) => self.batch = batch.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        self.batch.next().map(|levels| Ok(self.family.ground.member(&levels)))
    }
}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").field("family", &self.family).finish_non_exhaustive()
    }
}
