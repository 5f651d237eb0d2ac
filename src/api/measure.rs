//! The measures of a host, and its distances.

use super::host::Host;
use crate::measure::{self, DistanceIndex, Measure, Measurement};
use crate::support::{Control, Result};

impl Host {
    /// Answers one question about the host, with a witness. The answer does not depend on the number of threads.
    ///
    /// It holds the whole graph in memory: up to 56 bytes an edge and 60 a vertex, and for the diameter also a table
    /// of distances that keeps within the memory budget.
    ///
    /// ```
    /// use surfsplit::{Control, Host, Measure};
    ///
    /// let girth = Host::open("K3,3")?.measure(&Measure::Girth, &Control::new())?;
    /// assert_eq!(girth.value(), Some(4));
    /// assert_eq!(girth.vertices().len(), 4);
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn measure(&self, measure: &Measure, control: &Control) -> Result<Measurement> {
        measure::measure(self.store(), measure, control)
    }
}

impl DistanceIndex {
    /// Indexes the distances of at most `max` edges.
    pub fn new(host: &Host, max: u32, control: &Control) -> Result<Self> {
        Self::with_index(host.store(), max, control)
    }

    /// Gives the same distances by a breadth-first search from both ends, which is quicker for a few pairs.
    pub fn unindexed(host: &Host, max: u32, control: &Control) -> Result<Self> {
        Self::without_index(host.store(), max, control)
    }
}
