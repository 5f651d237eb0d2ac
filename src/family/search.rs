//! From a question about a graph to the diagram that answers it.

use super::budget::MemoryBudget;
use super::cycles::Cycles;
use super::diagram::{Diagram, Operation, build};
use super::host::{Core, Layout, Scope, frontier, unfold};
use super::subdivision::Colourful;
use crate::graph::{Graph, planar_embedding};
use crate::pattern::Pattern;
use crate::support::{Control, Error, Result};

/// Far beyond what any search finishes, and within what a state can number.
const MAX_WIDTH: usize = 4096;

/// The copies or subdivisions of some patterns, or the edge sets that contain none.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    /// Each has edges and no isolated vertex.
    pub(crate) patterns: Vec<Graph>,
    pub(crate) subdivide: bool,
    pub(crate) forbid: bool,
}

pub(super) struct Answer {
    /// The host's edge for each level.
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) diagram: Diagram,
}

impl Question {
    pub(super) fn answer(&self, host: &Graph, budget: &MemoryBudget, control: &Control) -> Result<Answer> {
        let layout = Layout::new(host, control)?;
        let scope = self.patterns.iter().map(|pattern| Scope::of(pattern, self.subdivide)).min();
        let skip_planar = self.patterns.iter().all(|pattern| planar_embedding(pattern).is_none());
        let core = layout.core(scope.unwrap_or(Scope::Folded), skip_planar);
        let width = frontier::width(&core.edges);
        control.notice(&format!("frontier width {width}, over {} edges of {}", core.edges.len(), host.edge_count()));
        if width > MAX_WIDTH {
            return Err(Error::limit(format!(
                "the frontier has {width} vertices, and at most {MAX_WIDTH} are allowed"
            ))
            .remedy("use a thinner host"));
        }
        let diagram =
            control.in_pool(|| unfold(&core, self.search(&core, budget, control)?, !self.forbid, budget, control))?;
        Ok(Answer { edges: layout.edges(), diagram })
    }

    fn search(&self, core: &Core, budget: &MemoryBudget, control: &Control) -> Result<Diagram> {
        let mut found: Option<Diagram> = None;
        for pattern in &self.patterns {
            let more = self.occurrences(&core.edges, pattern, budget, control)?;
            found = Some(match found {
                Some(earlier) => earlier.combine(Operation::Union, &more, budget, control)?,
                None => more,
            });
        }
        let found = found.map_or_else(|| Diagram::empty(core.edges.len(), budget), Ok)?;
        if self.forbid { found.non_supersets(budget, control) } else { Ok(found) }
    }

    fn occurrences(
        &self,
        edges: &[[u32; 2]],
        pattern: &Graph,
        budget: &MemoryBudget,
        control: &Control,
    ) -> Result<Diagram> {
        if !has_degrees_for(edges, pattern) {
            return Diagram::empty(edges.len(), budget);
        }
        let wants_cycles = self.subdivide && pattern.vertex_count() == 3 && pattern.edge_count() == 3;
        if wants_cycles && let Some(rule) = Cycles::new(edges) {
            return build(&rule, "searching", budget, control)?.resolve("reducing", budget, control);
        }
        let rule = Colourful::new(edges, pattern, self.subdivide)?;
        build(&rule, "searching", budget, control)?.resolve("decolorizing", budget, control)
    }
}

/// Whether each of the pattern's vertices can have a vertex of its own with enough edges.
fn has_degrees_for(edges: &[[u32; 2]], pattern: &Graph) -> bool {
    let mut available = frontier::degrees(edges);
    let mut wanted: Vec<u32> = pattern.vertices().map(|v| pattern.degree(v) as u32).collect();
    available.sort_unstable();
    wanted.sort_unstable();
    available.len() >= wanted.len() && available.iter().rev().zip(wanted.iter().rev()).all(|(have, want)| have >= want)
}

/// A pattern's graph, if an edge set can be a copy of it.
pub(crate) fn plain_graph(pattern: &Pattern) -> Result<Graph> {
    let graph = Graph::from_edges(pattern.vertex_names().len() as u32, &pattern.edges());
    let refuse =
        |fault: &str, remedy| Err(Error::input(format!("the pattern {} {fault}", pattern.name())).remedy(remedy));
    if pattern.has_vertex_labels() || pattern.has_edge_labels() {
        return refuse("has labels, which families do not support", "leave them out, or use `count` or `list`");
    }
    if graph.vertices().any(|v| graph.degree(v) == 0) {
        return refuse("has an isolated vertex, but a family's members are sets of edges", "leave that vertex out");
    }
    Ok(graph)
}
