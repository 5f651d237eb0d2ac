//! The questions that a plan answers. A `query` is an index into those that it was made for, and every vertex is in
//! the packed host's numbers.

use std::ops::Range;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::batches::{Batches, Listed};
use super::explain::{Explanation, explain};
use super::open_rows::{FinishedRows, OnStreamed, Streamed};
use super::pass::{Counted, OnJob, count_jobs, host_counts};
use super::plan::Plan;
use super::sample::OnDrawn;
use super::{disconnected, find, list, sample, tally};
use crate::engine::TallyTable;
use crate::engine::stats::Stats;
use crate::graph::Graph;
use crate::merge::Sums;
use crate::pattern::Roles;
use crate::support::{Error, Result};

/// A row of `roles.columns()` sums for each vertex, or for each dart of `edges` that leaves its smaller end.
pub(crate) struct Tallied {
    pub(crate) roles: Roles,
    pub(crate) sums: Sums,
    /// The host, if rows are edges.
    pub(crate) edges: Option<Graph>,
}

impl Plan {
    /// Each query's count in the whole host.
    pub(crate) fn totals(&self) -> Result<Vec<BigUint>> {
        host_counts(self, 0..self.tasks.len())
    }

    /// Hands over each of `jobs` in order, with its factor of each query's series, for a caller who keeps checkpoints.
    pub(crate) fn count(&self, counted: &dyn Counted, jobs: Range<usize>, on_job: OnJob) -> Result<()> {
        count_jobs(self, counted, jobs, on_job)
    }

    pub(crate) fn explain(&self, query: usize) -> Result<Explanation> {
        explain(self, &self.tasks[query])
    }

    /// A copy, the same one on every run.
    pub(crate) fn find(&self, query: usize) -> Result<Option<Vec<u32>>> {
        match &self.tasks[query] {
            task if task.has_no_copy => Ok(None),
            task if task.parts.is_connected() => find::find(self, task),
            _ => disconnected::find(self, query),
        }
    }

    /// Lists the copies in `jobs`, in an order that depends on the plan alone. Returns false if `on_event` did. The
    /// copies of a disconnected pattern span jobs, so all of them belong to job 0.
    pub(crate) fn list(
        &self,
        query: usize,
        jobs: Range<usize>,
        on_event: &mut dyn FnMut(Listed) -> Result<bool>,
    ) -> Result<bool> {
        let task = &self.tasks[query];
        let mut batches = Batches::new(&self.control, on_event);
        if task.parts.is_connected() && !task.has_no_copy {
            return list::list(self, task, jobs, &mut batches);
        }
        let progress = self.progress("listing", &self.jobs()[jobs.clone()], 1);
        for job in jobs {
            if job == 0 && !task.has_no_copy && !disconnected::list(self, query, &mut batches)? {
                return Ok(false);
            }
            progress.advance(self.owned_vertices(self.jobs()[job]));
            if !batches.end_job(job, Stats::default())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `n` independent uniform copies, end to end; none if there is no copy.
    pub(crate) fn sample(&self, query: usize, n: usize, seed: u64) -> Result<Vec<u32>> {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        if self.tasks[query].parts.is_connected() {
            sample::sample(self, query, &sample::job_counts(self, query)?, n, random)
        } else {
            disconnected::sample(self, query, n, random)
        }
    }

    /// Whether each copy lies in a window, so that the query's tallies and samples can be made job by job.
    pub(crate) fn is_connected(&self, query: usize) -> bool {
        self.tasks[query].parts.is_connected()
    }

    /// Hands over a connected pattern's count in each of `jobs`.
    pub(crate) fn job_counts(
        &self,
        query: usize,
        jobs: Range<usize>,
        on_job: &mut dyn FnMut(usize, BigUint) -> Result<()>,
    ) -> Result<()> {
        sample::count_each_job(self, query, jobs, on_job)
    }

    /// The copies of a connected pattern's [`sample`](Self::sample) that lie in `jobs`, given the counts of all jobs.
    pub(crate) fn sample_jobs(
        &self,
        query: usize,
        counts: &[BigUint],
        (n, seed): (usize, u64),
        jobs: Range<usize>,
        on_job: OnDrawn,
    ) -> Result<()> {
        sample::sample_jobs(self, query, counts, (n, &mut ChaCha8Rng::seed_from_u64(seed)), jobs, on_job)
    }

    /// The columns of a tally.
    pub(crate) fn roles(&self, query: usize, per_edge: bool, orbits: bool) -> Roles {
        Roles::new(&self.tasks[query].motif, per_edge, orbits)
    }

    /// Hands over the rows that `jobs` finish, in the host's order. A disconnected pattern takes all jobs at once, and
    /// its whole table is held.
    pub(crate) fn stream_tally(
        &self,
        query: usize,
        roles: &Roles,
        jobs: Range<usize>,
        on_event: OnStreamed,
    ) -> Result<()> {
        if self.is_connected(query) {
            return tally::stream(self, &self.tasks[query], roles, jobs, on_event);
        }
        if jobs != (0..self.jobs().len()) {
            return Err(Error::internal("the table of a disconnected pattern was divided"));
        }
        let Tallied { sums, edges, .. } = self.tally_by(query, roles.clone())?;
        let vertices = 0..self.store().vertex_count();
        on_event(Streamed::Rows(FinishedRows { vertices, first: 0, edges: edges.as_ref(), sums: &sums }))
    }

    /// The whole table, in memory.
    pub(crate) fn tally(&self, query: usize, per_edge: bool, orbits: bool) -> Result<Tallied> {
        self.tally_by(query, self.roles(query, per_edge, orbits))
    }

    fn tally_by(&self, query: usize, roles: Roles) -> Result<Tallied> {
        let task = &self.tasks[query];
        let store = self.store();
        let per_edge = roles.per_edge;
        if per_edge && 2 * store.edge_count() > u32::MAX.into() {
            return Err(Error::limit("a table that is held in memory has fewer than 2^31 edges")
                .remedy("write it to a file, which needs a connected pattern"));
        }
        let rows = if per_edge { 2 * store.edge_count() } else { store.vertex_count().into() };
        // Beside its counts, a row has its place in the input, and an edge also its ends and its darts.
        let bytes = rows * (8 * roles.columns() as u64 + if per_edge { 24 } else { 12 });
        self.control.memory.afford("the table of counts", bytes)?;
        let edges = per_edge.then(|| store.whole().map(|map| map.graph)).transpose()?;
        let mut table = TallyTable::new(&roles, store.vertex_count(), edges.as_ref());
        match task {
            task if task.has_no_copy => {}
            task if task.parts.is_connected() => tally::tally(self, task, &roles, &task.unit(), &mut table)?,
            _ => disconnected::tally(self, query, &roles, &mut table)?,
        }
        let sums = table.sums;
        Ok(Tallied { roles, sums, edges })
    }
}
