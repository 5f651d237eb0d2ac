//! The families of a host's subgraphs.

use super::host::Host;
use crate::family::{Family, GraphClass, Question, plain_graph};
use crate::pattern::Pattern;
use crate::support::{Control, Result};

impl Family {
    /// The edge sets that form a graph of the class, the empty one included.
    pub fn of_class(host: &Host, class: GraphClass, control: &Control) -> Result<Self> {
        let patterns = class.obstructions();
        Self::answering(host.store(), Question { patterns, subdivide: true, forbid: true }, control)
    }

    /// The edge sets that form `pattern` with each of its edges replaced by a path. Those of `C3` are the cycles.
    ///
    /// Here and below a pattern may have neither labels nor isolated vertices.
    pub fn subdivisions_of(host: &Host, pattern: &Pattern, control: &Control) -> Result<Self> {
        let patterns = vec![plain_graph(pattern)?];
        Self::answering(host.store(), Question { patterns, subdivide: true, forbid: false }, control)
    }

    /// The edge sets that form a copy of `pattern`.
    pub fn copies_of(host: &Host, pattern: &Pattern, control: &Control) -> Result<Self> {
        let patterns = vec![plain_graph(pattern)?];
        Self::answering(host.store(), Question { patterns, subdivide: false, forbid: false }, control)
    }

    /// The edge sets that contain no subdivision of any of `patterns`.
    pub fn forbidding(host: &Host, patterns: &[Pattern], control: &Control) -> Result<Self> {
        let patterns = patterns.iter().map(plain_graph).collect::<Result<_>>()?;
        Self::answering(host.store(), Question { patterns, subdivide: true, forbid: true }, control)
    }
}
