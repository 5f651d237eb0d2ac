//! Wildcards may let one subgraph be a copy of several kinds of component, so that several combinations give one copy.
//! Exactly one of them is *canonical*: the one that has the kinds which the copy's components are assigned.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::engine::Engine;
use crate::graph::{Graph, Map};
use crate::pattern::Motif;
use crate::pattern::symmetry::{Labelled, isomorphism};
use crate::pipeline::task::Task;
use crate::pipeline::unpacked::UnpackedQuery;
use crate::support::{Control, Error, Result};
use crate::window::Window;

/// The classes of this many labellings are kept.
const MOST_KNOWN: usize = 1 << 16;

fn have_one_graph(a: &Motif, b: &Motif) -> bool {
    isomorphism(Labelled::plain(&a.graph), Labelled::plain(&b.graph)).is_some()
}

/// Whether some subgraph might be a copy of two kinds.
pub(super) fn have_common_copies(task: &Task) -> bool {
    let kinds = &task.parts.kinds;
    task.motif.has_wildcards()
        && (0..kinds.len()).any(|a| (0..a).any(|b| have_one_graph(&kinds[a].motif, &kinds[b].motif)))
}

pub(super) struct KindAssigner<'a> {
    task: &'a Task,
    control: &'a Control,
    queries: Vec<UnpackedQuery>,
    /// For each kind, the other kinds with the same graph.
    alike: Vec<Vec<usize>>,
    /// For a kind and the host's labels on its vertices and darts, the kinds that such a copy is, as bits.
    known: FxHashMap<(usize, Vec<u32>, Vec<u32>), u64>,
}

impl<'a> KindAssigner<'a> {
    pub(super) fn new(task: &'a Task, control: &'a Control) -> Self {
        let kinds = &task.parts.kinds;
        let queries = kinds.iter().map(|kind| UnpackedQuery::of_motif(kind.motif.clone(), Engine::Auto)).collect();
        let alike_to =
            |a: usize| (0..kinds.len()).filter(move |&b| a != b && have_one_graph(&kinds[a].motif, &kinds[b].motif));
        let alike = (0..kinds.len()).map(|kind| alike_to(kind).collect()).collect();
        Self { task, control, queries, alike, known: FxHashMap::default() }
    }

    /// The components of `row` are disjoint, so their least vertices put them in an order that depends on the copy
    /// alone, and so does the assignment.
    pub(super) fn is_canonical(&mut self, host: &Window, row: &[u32]) -> Result<bool> {
        let mut components = Vec::new();
        for (at, kind) in self.task.parts.kinds.iter().enumerate() {
            for place in &kind.places {
                let copy: Vec<u32> = place.iter().map(|&p| row[p as usize]).collect();
                components.push((copy.iter().copied().min(), self.class(host, at, &copy)?, at));
            }
        }
        components.sort_unstable();
        let classes: Vec<u64> = components.iter().map(|&(_, class, _)| class).collect();
        let assigned = self.task.parts.truncation.assign(&classes);
        let assigned = assigned.ok_or_else(|| Error::internal("a combination's components fit no kinds"))?;
        Ok(assigned.into_iter().eq(components.iter().map(|&(.., kind)| kind)))
    }

    /// All the kinds that a copy of `kind` is a copy of, as bits.
    fn class(&mut self, host: &Window, kind: usize, copy: &[u32]) -> Result<u64> {
        if self.alike[kind].is_empty() {
            return Ok(1 << kind);
        }
        let graph = &self.task.parts.kinds[kind].motif.graph;
        let key = (kind, vertex_labels(host, copy), edge_labels(host, graph, copy)?);
        if let Some(&class) = self.known.get(&key) {
            return Ok(class);
        }
        let subgraph = Window {
            map: Map { graph: graph.clone(), ..Map::default() },
            vertex_labels: key.1.clone(),
            edge_labels: key.2.clone(),
            ..Window::default()
        };
        let mut class = 1 << kind;
        for &other in &self.alike[kind] {
            let count = self.queries[other].count_within(&subgraph, f64::INFINITY, self.control)?;
            let count = count.ok_or_else(|| Error::internal("no engine counts in a component's copy"))?;
            class |= u64::from(!count.is_zero()) << other;
        }
        if self.known.len() == MOST_KNOWN {
            self.known.clear();
        }
        self.known.insert(key, class);
        Ok(class)
    }
}

/// Empty if the window has none.
fn vertex_labels(host: &Window, copy: &[u32]) -> Vec<u32> {
    copy.iter().filter_map(|&v| host.vertex_labels.get(v as usize).copied()).collect()
}

/// For each dart of `graph`; empty if the window has none.
fn edge_labels(host: &Window, graph: &Graph, copy: &[u32]) -> Result<Vec<u32>> {
    if host.edge_labels.is_empty() {
        return Ok(Vec::new());
    }
    let rows = &host.map.graph;
    let label = |p: u32, q: u32| {
        let mut ends = [copy[p as usize], copy[q as usize]];
        // Both darts of an edge have its label, so a hub's row need not be read.
        ends.sort_by_key(|&v| rows.degree(v));
        let dart = rows.darts(ends[0]).find(|&dart| rows.heads[dart] == ends[1]);
        dart.map(|dart| host.edge_labels[dart]).ok_or_else(|| Error::internal("a copy has an edge that the host lacks"))
    };
    graph.vertices().flat_map(|p| graph.neighbours(p).iter().map(move |&q| label(p, q))).collect()
}
