//! The census of a graph that has hubs and is wide too: the engines count each pattern's plain copies.

use std::sync::Arc;

use super::Job;
use crate::engine::census::{Catalog, orbits_to_induced, to_induced};
use crate::graph::{Graph, RawGraph, planar_embedding};
use crate::merge::Sums;
use crate::pattern::Pattern;
use crate::pipeline::plan::Plan;
use crate::pipeline::questions::Tallied;
use crate::pipeline::task::{Options, Stages, Wanted};
use crate::store::Store;
use crate::support::Result;

impl Job<'_> {
    pub(super) fn by_patterns(self, graph: &Graph) -> Result<Sums> {
        let mut control = self.control.unobserved().threads(self.threads.max(1));
        if self.control.memory_budget().is_some() {
            control = control.memory(self.memory);
        }
        let raw = RawGraph { vertices: graph.vertex_count(), edges: graph.edges().collect(), ..RawGraph::default() };
        let store = Arc::new(Store::build(raw, &control)?);
        let options = Options { stages: Stages { engine: self.engine, ..Stages::default() }, ..Options::default() };
        let mut sums = Sums::zeros(self.scope.cells(graph.vertex_count()));
        let columns = self.scope.columns();
        if !self.scope.orbits {
            let (kinds, patterns): (Vec<_>, Vec<_>) = patterns(&store, self.scope.size)?.into_iter().unzip();
            let queries: Vec<_> = patterns.iter().map(|pattern| (pattern, options)).collect();
            let counts = Plan::new(&store, &queries, Wanted::Counts, &control)?.totals()?;
            kinds.into_iter().zip(counts).for_each(|(kind, count)| sums.add_big(kind, count.into()));
            to_induced(self.scope.size, &mut sums);
            return Ok(sums);
        }
        let places = store.read_file_order(graph.vertices())?;
        for size in 2..=self.scope.size {
            for (kind, pattern) in patterns(&store, size)? {
                let Tallied { roles, sums: tallies, .. } =
                    Plan::new(&store, &[(&pattern, options)], Wanted::Counts, &control)?.tally(0, false, true)?;
                for (role, &leader) in roles.leaders.iter().enumerate() {
                    let orbit = usize::from(Catalog::of(size).orbits_in(kind)[leader]);
                    for (v, &place) in places.iter().enumerate() {
                        sums.add_from(place as usize * columns + orbit, &tallies, v * roles.columns() + role);
                    }
                }
            }
            orbits_to_induced(size, &mut sums, columns, &control)?;
        }
        Ok(sums)
    }
}

/// The patterns that the graph may hold, each with its place in the catalog.
fn patterns(store: &Store, size: usize) -> Result<Vec<(usize, Pattern)>> {
    let catalog = Catalog::of(size);
    let is_plane = store.euler_genus() == Some(0);
    let is_planar = |kind: usize| planar_embedding(&Graph::from_edges(size as u32, &catalog.edges(kind))).is_some();
    let pattern = |kind| Ok((kind, Pattern::from_edges(size as u32, catalog.edges(kind))?));
    (0..catalog.kinds.len()).filter(|&kind| !is_plane || is_planar(kind)).map(pattern).collect()
}
