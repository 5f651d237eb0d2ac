//! Bounded distances between numbered vertices: labels for paths through hubs, a local search for the others.

use super::bidirectional::BidirectionalSearch;
use super::labels::Labels;
use super::landmarks::{self, Location};
use crate::graph::{Graph, prefetch};
use crate::measure::peel::hubs;
use crate::support::{Control, Result};

/// Which vertices get labels.
#[derive(Clone, Copy)]
pub(in crate::measure) struct Cover {
    pub(in crate::measure) above_degree: usize,
    /// Keeps the index linear in size. Hubs beyond it are left to the search, which is slower but as exact.
    pub(in crate::measure) entries_per_vertex: usize,
}

impl Cover {
    pub(in crate::measure) const HUBS: Self = Self { above_degree: 12, entries_per_vertex: 32 };
}

pub(in crate::measure) struct Oracle {
    graph: Graph,
    limit: u32,
    index: Option<Index>,
}

struct Index {
    labels: Labels,
    locations: Vec<Location>,
}

enum Route {
    Stay,
    Hub(u32),
    Searched,
}

impl Oracle {
    /// Answers each query by a plain search from both ends.
    pub(in crate::measure) fn unindexed(graph: Graph, limit: u32) -> Self {
        Self { graph, limit, index: None }
    }

    pub(in crate::measure) fn indexed(graph: Graph, limit: u32, cover: Cover, control: &Control) -> Result<Self> {
        let n = graph.vertex_count() as usize;
        let hubs = hubs(&graph, cover.above_degree);
        // While labels grow and are gathered, an entry takes up to 36 bytes.
        let most_entries = control.memory.at_most(((cover.entries_per_vertex * n) as u64).saturating_mul(48)) / 48;
        let labels = Labels::new(&graph, &hubs, limit, most_entries as usize, control)?;
        if labels.hubs < hubs.len() && graph.degree(hubs[labels.hubs]) > 8 * cover.above_degree {
            let degree = graph.degree(hubs[labels.hubs]);
            control.notice(&format!(
                "the index is full at {} entries; queries near vertices of degree {degree} may be slow",
                labels.len()
            ));
        }
        let mut is_covered = vec![false; n];
        hubs[..labels.hubs].iter().for_each(|&hub| is_covered[hub as usize] = true);
        let locations = landmarks::locate(&graph, &is_covered, control)?;
        Ok(Self { graph, limit, index: Some(Index { labels, locations }) })
    }

    pub(in crate::measure) fn limit(&self) -> u32 {
        self.limit
    }

    /// Starts loading what a query about `v` will read.
    pub(super) fn prefetch(&self, v: u32) {
        if let Some(index) = &self.index {
            prefetch(&index.locations, v as usize);
            index.labels.prefetch(v);
        }
    }

    pub(in crate::measure) fn distance(&self, u: u32, v: u32, search: &mut BidirectionalSearch) -> Option<u32> {
        self.route(u, v, search).map(|(distance, _)| distance)
    }

    pub(in crate::measure) fn path(&self, u: u32, v: u32, search: &mut BidirectionalSearch) -> Option<Vec<u32>> {
        Some(match self.route(u, v, search)?.1 {
            Route::Stay => vec![u],
            Route::Searched => search.path(),
            Route::Hub(hub) => {
                let labels = &self.index.as_ref()?.labels;
                let back: Vec<u32> = labels.path_to(hub, v).collect();
                labels.path_to(hub, u).chain(back.into_iter().rev().skip(1)).collect()
            }
        })
    }

    fn route(&self, u: u32, v: u32, search: &mut BidirectionalSearch) -> Option<(u32, Route)> {
        if u == v {
            return Some((0, Route::Stay));
        }
        let searched = |distance| (distance, Route::Searched);
        let Some(Index { labels, locations }) = &self.index else {
            return search.distance(&self.graph, [u, v], self.limit, |_| true).map(searched);
        };
        let through_hub = labels.best_hub(u, v).filter(|&(distance, _)| distance <= self.limit);
        let limit = through_hub.map_or(self.limit, |(distance, _)| distance - 1);
        if locations[u as usize].may_reach(&locations[v as usize], limit)
            && let Some(distance) = search.distance(&self.graph, [u, v], limit, |w| !locations[w as usize].is_hub())
        {
            return Some(searched(distance));
        }
        through_hub.map(|(distance, hub)| (distance, Route::Hub(hub)))
    }
}
