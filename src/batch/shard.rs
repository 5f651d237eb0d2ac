//! One of N parts of a run, and which work falls to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::support::{Error, Result};

/// Part I of N of a run, written `I/N` with I from 0.
///
/// ```
/// let shard: surfsplit::Shard = "2/7".parse()?;
/// assert_eq!((shard.index(), shard.count()), (2, 7));
/// assert!("7/7".parse::<surfsplit::Shard>().is_err());
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shard {
    index: u32,
    count: u32,
}

const MAX_SHARDS: u32 = 1_000_000;

impl Shard {
    /// The only shard of a run that is not divided.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Part `index` of `count`.
    pub fn new(index: u32, count: u32) -> Result<Self> {
        if !(1..=MAX_SHARDS).contains(&count) {
            return Err(Error::input(format!("a run has from 1 to {MAX_SHARDS} shards, not {count}")));
        }
        if index >= count {
            return Err(Error::input(format!("there is no shard {index}/{count}"))
                .remedy(format!("shards are numbered from 0 to {}", count - 1)));
        }
        Ok(Self { index, count })
    }

    /// Which part this is, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// This shard's share of each host, given the sizes of their files.
    ///
    /// A file that is small beside a shard's load goes whole to the least loaded shard. The others are divided.
    pub(super) fn shares(self, sizes: &[u64]) -> Vec<Option<Share>> {
        let load = sizes.iter().map(|&size| u128::from(size) + 1).sum::<u128>() / u128::from(self.count);
        let mut largest_first: Vec<usize> = (0..sizes.len()).collect();
        largest_first.sort_by_key(|&host| Reverse(sizes[host]));
        let mut loads: BinaryHeap<_> = (0..self.count).map(|shard| Reverse((0, shard))).collect();
        let mut shares = vec![None; sizes.len()];
        for host in largest_first {
            let size = u128::from(sizes[host]) + 1;
            if 4 * size > load {
                // Rotating by host spreads the hosts that have fewer jobs than there are shards.
                let part = ((u64::from(self.index) + host as u64) % u64::from(self.count)) as u32;
                shares[host] = Some(Share { part, parts: self.count });
            } else if let Some(mut least) = loads.peek_mut() {
                least.0.0 += size;
                shares[host] = (least.0.1 == self.index).then_some(Share::ALL);
            }
        }
        shares
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(i, n)| Some((i.trim().parse().ok()?, n.trim().parse().ok()?)));
        let malformed = || Error::input(format!("`{text}` is not a shard")).remedy("write I/N, such as 0/8");
        numbers.ok_or_else(malformed).and_then(|(index, count)| Self::new(index, count))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// A shard's part of the work on one host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Share {
    part: u32,
    parts: u32,
}

impl Share {
    pub(super) const ALL: Self = Self { part: 0, parts: 1 };

    /// This part's range of `jobs` jobs of about equal size.
    pub(super) fn of(self, jobs: usize) -> Range<usize> {
        let bound = |part: u32| (jobs as u128 * u128::from(part)).div_ceil(u128::from(self.parts)) as usize;
        bound(self.part)..bound(self.part + 1)
    }

    /// This part's range of jobs with these sizes. A job goes to the part that its middle lies in.
    pub(super) fn of_sized(self, sizes: &[u64]) -> Range<usize> {
        let mut before = 0;
        let total = sizes.iter().sum::<u64>();
        let mut part_of = |&size: &u64| {
            before += size;
            u128::from(2 * before - size) * u128::from(self.parts) / u128::from(2 * total + 1)
        };
        let parts: Vec<_> = sizes.iter().map(&mut part_of).collect();
        let own = u128::from(self.part);
        parts.partition_point(|&part| part < own)..parts.partition_point(|&part| part <= own)
    }

    /// Whether this part takes the indivisible task with this number.
    pub(super) fn takes(self, task: usize) -> bool {
        task % self.parts as usize == self.part as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_and_task_falls_to_exactly_one_shard() {
        let sizes = [0, 5, 5, 9_000, 40, 7, 3_000, 1, 1, 1];
        for count in [1, 2, 3, 7, 50] {
            let shares: Vec<_> = (0..count).map(|index| Shard::new(index, count).unwrap().shares(&sizes)).collect();
            for host in 0..sizes.len() {
                let holders = || shares.iter().filter_map(|shard| shard[host]);
                for jobs in [0, 1, 6, 100] {
                    let mut done: Vec<_> = holders().flat_map(|share| share.of(jobs)).collect();
                    done.sort_unstable();
                    assert!(done.into_iter().eq(0..jobs));
                    let sizes: Vec<_> = (0..jobs as u64).map(|job| job * job % 17).collect();
                    let mut done: Vec<_> = holders().flat_map(|share| share.of_sized(&sizes)).collect();
                    done.sort_unstable();
                    assert!(done.into_iter().eq(0..jobs));
                    assert_eq!(holders().filter(|share| share.takes(jobs)).count(), 1);
                }
            }
        }
    }

    #[test]
    fn many_files_are_dealt_whole_and_evenly() {
        let sizes: Vec<u64> = (0..200).map(|host| 1000 + host * 37 % 900).collect();
        let load = |index| {
            let shares = Shard::new(index, 7).unwrap().shares(&sizes);
            assert!(shares.iter().flatten().all(|share| *share == Share::ALL));
            shares.iter().zip(&sizes).filter(|(share, _)| share.is_some()).map(|(_, size)| size).sum::<u64>()
        };
        let loads: Vec<_> = (0..7).map(load).collect();
        assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() < 1900);
    }
}
