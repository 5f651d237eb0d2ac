//! A pattern and how to look for it.

mod census;
mod collection;
mod copies;
mod one_off;
mod records;
mod row_sorter;
mod row_source;
mod sampled_ids;
mod sheet;
#[cfg(test)]
mod streaming_tests;
mod table;
mod tally;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::api::host::Host;
use crate::engine::{Decomposition, Engine};
use crate::merge::Merge;
use crate::pattern::Pattern;
use crate::pipeline::{Explanation, Options, Plan, Wanted};
use crate::support::{Control, Result};
pub use census::{Census, Graphlet};
pub use copies::{Copies, Occurrence};
pub(crate) use records::{OnBlock, OnPart, Part};
pub use sheet::Sheet;
pub(crate) use table::{Table, TablePlan};
pub use tally::{Per, Tally};

/// A question about a pattern's copies, which can be put to any host.
///
/// A copy is a subgraph of the host that is isomorphic to the pattern.
///
/// ```
/// use surfsplit::{Control, Host, Pattern, Query};
///
/// let squares = Query::new(Pattern::open("C4")?);
/// let k4 = Host::open("K4")?;
/// assert_eq!(squares.count(&k4, &Control::new())?, 3u32.into());
/// assert_eq!(squares.induced(true).count(&k4, &Control::new())?, 0u32.into());
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) pattern: Pattern,
    pub(crate) options: Options,
}

impl Query {
    /// All copies of `pattern`, by whichever engine is cheaper.
    pub fn new(pattern: Pattern) -> Self {
        Self { pattern, options: Options::default() }
    }

    /// Only copies between whose vertices the host has no other edge.
    pub fn induced(mut self, induced: bool) -> Self {
        self.options.induced = induced;
        self
    }

    /// Only copies that are drawn as the pattern is, up to reflection. The pattern must be connected.
    pub fn embedded(mut self, embedded: bool) -> Self {
        self.options.embedded = embedded;
        self
    }

    /// Only copies that meet every vertex label of the host.
    pub fn colourful(mut self, colourful: bool) -> Self {
        self.options.colourful = colourful;
        self
    }

    /// Uses this engine wherever it can run.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.stages.engine = engine;
        self
    }

    /// Runs the DP on this decomposition, wherever the DP runs.
    pub fn decomposition(mut self, decomposition: Decomposition) -> Self {
        self.options.stages.decomposition = decomposition;
        self
    }

    /// Merges the windows' counts by this method.
    ///
    /// ```
    /// use surfsplit::{Control, Decomposition, Engine, Host, Merge, Query};
    ///
    /// // The method of Bonsma's paper.
    /// let query = Query::new("2C4".parse()?).engine(Engine::Dp).decomposition(Decomposition::Surface).merge(Merge::Dpt);
    /// assert_eq!(query.count(&Host::open("grid4x4")?, &Control::new())?, 16u32.into());
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn merge(mut self, merge: Merge) -> Self {
        self.options.stages.merge = merge;
        self
    }

    /// Advances each window by this many layers; 0, the default, leaves that to the planner.
    pub fn stride(mut self, layers: usize) -> Self {
        self.options.stride = (layers > 0).then_some(layers);
        self
    }

    /// What is looked for.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// The exact number of copies.
    pub fn count(&self, host: &Host, control: &Control) -> Result<BigUint> {
        Ok(self.counting_plan(host, control)?.totals()?.swap_remove(0))
    }

    /// Each query's count, from one pass over the host.
    pub fn count_all(queries: &[Self], host: &Host, control: &Control) -> Result<Vec<BigUint>> {
        Self::plan_all(queries, host, Wanted::Counts, control)?.totals()
    }

    /// The plan for counting, with its expected time and memory.
    pub fn explain(&self, host: &Host, control: &Control) -> Result<Explanation> {
        self.counting_plan(host, control)?.explain(0)
    }

    /// One pass over the host for all of `queries`.
    pub(crate) fn plan_all(queries: &[Self], host: &Host, wanted: Wanted, control: &Control) -> Result<Plan> {
        let queries: Vec<_> = queries.iter().map(|query| (&query.pattern, query.options)).collect();
        Plan::new(host.store(), &queries, wanted, control)
    }

    /// The plan whose query 0 is this one. It also finds, lists, samples and tallies, in host numbers.
    pub(crate) fn plan(&self, host: &Host, control: &Control) -> Result<Plan> {
        Self::plan_all(std::slice::from_ref(self), host, Wanted::Maps, control)
    }

    /// As [`plan`](Self::plan), for counts and tallies alone.
    pub(crate) fn counting_plan(&self, host: &Host, control: &Control) -> Result<Plan> {
        Self::plan_all(std::slice::from_ref(self), host, Wanted::Counts, control)
    }
}
