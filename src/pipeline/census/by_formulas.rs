//! The census by one program of formulas for all patterns, which share nearly all their quotients.

use crate::engine::census::{Catalog, Scope, orbits_to_induced, to_induced};
use crate::engine::contract::{Allowance, Limits, Stop, unless_stopped};
use crate::engine::formulas::{Attempts, Counts, Tallies, Tally};
use crate::graph::Graph;
use crate::merge::Sums;
use crate::pattern::{Motif, Roles};
use crate::pipeline::driver::OVERRUN;
use crate::support::{Control, Result};
use crate::window::Window;

/// Compiled once for all jobs.
pub(super) struct CensusFormulas {
    scope: Scope,
    host_vertices: u32,
    counts: Attempts<Counts>,
    tallies: Attempts<Tallies>,
}

fn motif(size: usize, kind: usize) -> Motif {
    Motif::plain(Graph::from_edges(size as u32, &Catalog::of(size).edges(kind)))
}

impl CensusFormulas {
    pub(super) fn new(scope: Scope, host_vertices: u32) -> Self {
        Self { scope, host_vertices, counts: Attempts::default(), tallies: Attempts::default() }
    }

    /// `None` if they would take longer than `rival_nanos`, or more than `bytes`.
    pub(super) fn count(
        &self,
        window: &Window,
        rival_nanos: f64,
        bytes: u64,
        control: &Control,
    ) -> Result<Option<Sums>> {
        let rival = Limits { nanos: rival_nanos, memory: Allowance { bytes, decides_order: false } };
        let host_nanos = rival_nanos * f64::from(self.host_vertices) / f64::from(window.vertex_count().max(1));
        let count = if self.scope.orbits { Self::orbits } else { Self::totals };
        unless_stopped(count(self, window, rival, host_nanos, control))
    }

    fn totals(&self, window: &Window, rival: Limits, host_nanos: f64, control: &Control) -> Result<Sums, Stop> {
        let size = self.scope.size;
        let counts = self.counts.beside(host_nanos, control, |effort| {
            let motifs: Vec<Motif> = (0..Catalog::of(size).kinds.len()).map(|kind| motif(size, kind)).collect();
            Counts::compile(&motifs.iter().map(|motif| vec![(motif, 1)]).collect::<Vec<_>>(), false, effort)
        })?;
        let route = counts.route(window, rival.nanos, control)?.within(rival)?;
        let [whole, overlap] =
            counts.count(window, &route, Limits { nanos: OVERRUN * rival.nanos, ..rival }, control)?;
        let mut sums = Sums::zeros(whole.len());
        whole.into_iter().zip(overlap).enumerate().for_each(|(kind, (whole, twice))| sums.add_big(kind, whole - twice));
        to_induced(size, &mut sums);
        Ok(sums)
    }

    fn orbits(&self, window: &Window, rival: Limits, host_nanos: f64, control: &Control) -> Result<Sums, Stop> {
        let sizes = 2..=self.scope.size;
        let tallies = self.tallies.beside(host_nanos, control, |effort| {
            let kinds = sizes.clone().flat_map(|size| (0..Catalog::of(size).kinds.len()).map(move |kind| (size, kind)));
            let motifs: Vec<_> =
                kinds.map(|(size, kind)| (motif(size, kind), Catalog::of(size).orbits_in(kind))).collect();
            let tallies = motifs.iter().map(|(motif, orbits)| {
                let roles = Roles::new(motif, false, true);
                Tally { motif, columns: roles.leaders.iter().map(|&leader| orbits[leader].into()).collect(), roles }
            });
            Tallies::compile(&tallies.collect::<Vec<_>>(), effort)
        })?;
        let route = tallies.route(window, rival.nanos, control)?.within(rival)?;
        let mut sums =
            tallies.tally((window, &route), None, Limits { nanos: OVERRUN * rival.nanos, ..rival }, control)?;
        for size in sizes {
            orbits_to_induced(size, &mut sums, self.scope.columns(), control)?;
        }
        Ok(sums)
    }
}
