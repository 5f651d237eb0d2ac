//! A region's roots, in classes with equal balls.

use rustc_hash::FxHashMap;

use super::ball::{Ball, Growth, Reach, Region};
use super::repeats::{Repeats, keying_nanos};
use super::shifts;
use crate::graph::Graph;
use crate::support::meter::{Account, Meter};

/// What a key takes in the table, beside its numbers.
const ENTRY_BYTES: u64 = 64;

/// Roots a stride apart, each of whose balls is the one before, shifted by that stride.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

/// A class is some runs.
pub(crate) struct Classes {
    pub(crate) stride: u32,
    runs: Vec<Run>,
    /// Each class's row has the indices of its runs.
    members: Graph,
}

impl Classes {
    /// Leaves out some roots that have no copy. Once the keys fill `table_bytes`, each new one is a class of its own.
    pub(crate) fn find<A: Account>(
        region: Region,
        reach: Reach,
        repeats: Repeats,
        table_bytes: u64,
        meter: &mut Meter<A>,
    ) -> Result<Self, A::Stop> {
        let mut is_shifted = Vec::new();
        if let Some(stride) = repeats.stride {
            meter.spend((shifts::DART_NANOS * region.host.graph.heads.len() as f64) as u64)?;
            is_shifted = shifts::shifted_roots(region, stride, reach.radius);
        }
        let stride = repeats.stride.unwrap_or(1);
        let mut runs: Vec<Run> = Vec::new();
        let continues = |root: &u32| {
            (region.first_root + stride..region.end).contains(root) && is_shifted.get(*root as usize) == Some(&true)
        };
        for start in region.roots().filter(|root| !continues(root)) {
            let later = (start + stride..).step_by(stride as usize).take_while(continues).count();
            runs.push(Run { start, len: 1 + later as u32 });
        }

        let mut table: FxHashMap<Box<[u16]>, u32> = FxHashMap::default();
        let mut bytes_left = table_bytes;
        let mut ball = Ball::default();
        let mut key = Vec::new();
        let mut class_count = 0;
        let mut memberships = Vec::with_capacity(runs.len());
        for (index, run) in (0..).zip(&runs) {
            let mut class = class_count;
            if repeats.uses_keys {
                let growth = ball.grow(region, reach, run.start);
                meter.spend(keying_nanos(&ball))?;
                match growth {
                    Growth::NoCopy => continue,
                    Growth::TooLarge => {}
                    Growth::Whole => {
                        ball.write_key(region, reach, &mut key);
                        if let Some(&known) = table.get(&key[..]) {
                            class = known;
                        } else if let Some(left) = bytes_left.checked_sub(ENTRY_BYTES + size_of_val(&key[..]) as u64) {
                            bytes_left = left;
                            table.insert(key[..].into(), class);
                        }
                    }
                }
            }
            class_count += u32::from(class == class_count);
            memberships.push((class, index));
        }
        Ok(Self { stride, runs, members: Graph::grouping(class_count, memberships.iter().rev().copied()) })
    }

    pub(crate) fn len(&self) -> usize {
        self.members.vertex_count() as usize
    }

    /// In ascending order.
    pub(crate) fn runs(&self, class: usize) -> impl Iterator<Item = Run> {
        self.members.neighbours(class as u32).iter().map(|&index| self.runs[index as usize])
    }

    pub(crate) fn roots(&self, class: usize) -> impl Iterator<Item = u32> {
        self.runs(class).flat_map(move |run| (0..run.len).map(move |shift| run.start + shift * self.stride))
    }

    /// The least root of a class.
    pub(crate) fn representative(&self, class: usize) -> u32 {
        self.runs[self.members.neighbours(class as u32)[0] as usize].start
    }

    /// How many roots a class has.
    pub(crate) fn size(&self, class: usize) -> u64 {
        self.runs(class).map(|run| u64::from(run.len)).sum()
    }
}
