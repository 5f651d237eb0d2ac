//! Rejection sampling: each component is sampled alone, and a tuple that is no copy is dropped.

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;

use super::assembly::Assembly;
use crate::pipeline::plan::Plan;
use crate::pipeline::sample::{CHECK_EVERY, job_counts, sample};
use crate::pipeline::task::Task;
use crate::support::Result;

/// One round samples at most this many candidates.
const MOST_CANDIDATES: usize = 1 << 20;

/// Enough candidates that `wanted` are nearly always accepted, when `good` of `all` are.
pub(super) fn candidates(wanted: usize, all: &BigUint, good: &BigUint) -> usize {
    usize::try_from(all * (wanted + wanted / 8 + 16) / good).map_or(MOST_CANDIDATES, |count| count.min(MOST_CANDIDATES))
}

pub(super) struct ComponentCounts<'a> {
    plan: &'a Plan,
    task: &'a Task,
    /// For each kind, its plan and its count in each job.
    kinds: Vec<(Plan, Vec<BigUint>)>,
}

impl<'a> ComponentCounts<'a> {
    pub(super) fn new(plan: &'a Plan, task: &'a Task) -> Result<Self> {
        let mut kinds = Vec::new();
        for kind in &task.parts.kinds {
            let plan = plan.for_component(&kind.motif, task)?;
            let counts = job_counts(&plan, 0)?;
            kinds.push((plan, counts));
        }
        Ok(Self { plan, task, kinds })
    }

    /// The ways to give each component a copy of its kind.
    fn tuples(&self) -> BigUint {
        let kinds = self.task.parts.kinds.iter().zip(&self.kinds);
        kinds.map(|(kind, (_, counts))| counts.iter().sum::<BigUint>().pow(kind.places.len() as u32)).product()
    }

    /// The tuples that give one copy, which differ in the order of equal components.
    fn tuples_per_copy(&self) -> BigUint {
        self.task.parts.kinds.iter().flat_map(|kind| 1..=kind.places.len()).product()
    }

    /// A bound on the combinations that a listing tries.
    pub(super) fn combinations(&self) -> BigUint {
        self.tuples() / self.tuples_per_copy()
    }

    /// `n` of the pattern's `copies`. `None` if too many tuples would be dropped.
    pub(super) fn sample(&self, copies: &BigUint, n: usize, random: &mut ChaCha8Rng) -> Result<Option<Vec<u32>>> {
        let tuples = self.tuples();
        let good_tuples = copies * self.tuples_per_copy();
        if tuples > &good_tuples * self.plan.control.thresholds.tries_per_copy {
            return Ok(None);
        }
        let kinds = &self.task.parts.kinds;
        let size = self.task.motif.size();
        let mut assembly = Assembly::new(self.plan, self.task)?;
        let mut rows = Vec::new();
        while rows.len() < n * size {
            let candidates = candidates(n - rows.len() / size, &tuples, &good_tuples);
            let mut sampled = Vec::new();
            for ((plan, counts), kind) in self.kinds.iter().zip(kinds) {
                sampled.push(sample(plan, 0, counts, candidates * kind.places.len(), random)?);
            }
            for candidate in 0..candidates {
                if candidate.is_multiple_of(CHECK_EVERY) {
                    self.plan.control.check()?;
                }
                let components = kinds.iter().zip(&sampled).flat_map(|(kind, sampled)| {
                    kind.places.iter().zip(sampled.chunks(kind.motif.size()).skip(candidate * kind.places.len()))
                });
                if assembly.combines(components)? {
                    rows.extend_from_slice(&assembly.row);
                }
            }
        }
        rows.truncate(n * size);
        Ok(Some(rows))
    }
}
