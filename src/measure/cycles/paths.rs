//! Lists the short cycles through one root.

use super::ball::Ball;
use crate::graph::{Graph, NONE};
use crate::measure::peel::KCore;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// Above this length, each fork checks which ways can still reach the root, so that dead ends cannot multiply.
const LONG_CYCLE: usize = 16;

pub(super) struct Cycles<'a> {
    graph: &'a Graph,
    /// If given, a path takes twins in increasing order only, and so lists one cycle for all that swap twins.
    earlier_twins: Option<Vec<u32>>,
    ball: Ball,
    ways_back: Ball,
    path: Vec<u32>,
    on_path: Vec<bool>,
    /// Steps not yet taken: a slot of `ball`, and the place that it would have on the path.
    forks: Vec<(usize, usize)>,
    meter: Meter<&'a Control>,
}

impl<'a> Cycles<'a> {
    pub(super) fn new(graph: &'a Graph, earlier_twins: Option<Vec<u32>>, control: &'a Control) -> Self {
        Self {
            graph,
            earlier_twins: earlier_twins.filter(|twins| twins.iter().any(|&twin| twin != NONE)),
            ball: Ball::new(graph),
            ways_back: Ball::new(graph),
            path: Vec::new(),
            on_path: vec![false; graph.vertex_count() as usize],
            forks: Vec::new(),
            meter: Meter::unlimited(control),
        }
    }

    /// Starts on the cycles in `core` that pass through `root` and have at most `limit` vertices.
    pub(super) fn start(&mut self, root: u32, limit: usize, core: &KCore) {
        self.retreat(0);
        self.forks.clear();
        if self.is_next_twin(root) {
            self.ball.grow(self.graph, root, limit / 2, |v| core.contains(v));
            self.forks.push((0, 0));
        }
    }

    /// The next cycle, from the root on. `limit` may fall between calls.
    pub(super) fn next(&mut self, limit: usize) -> Result<Option<&[u32]>> {
        while let Some((slot, place)) = self.forks.pop() {
            let visit = self.ball.visits[slot];
            if place + visit.depth as usize > limit {
                continue;
            }
            self.retreat(place);
            self.path.push(visit.vertex);
            self.on_path[visit.vertex as usize] = true;
            if self.path.len() < limit {
                self.fork(visit.vertex, limit)?;
            }
            // A cycle comes in both directions, and one is enough. But the order of twins may have chosen already, and
            // long cycles are too many to pass over while waiting for the other direction.
            let any_direction = self.earlier_twins.is_some() || limit > LONG_CYCLE;
            if visit.depth == 1 && place >= 2 && (any_direction || self.ball.slot(self.path[1]) < Some(slot)) {
                return Ok(Some(&self.path));
            }
        }
        Ok(None)
    }

    fn fork(&mut self, end: u32, limit: usize) -> Result<()> {
        let first = self.forks.len();
        let place = self.path.len();
        self.meter.spend(4 * self.graph.degree(end) as u64)?;
        for &w in self.graph.neighbours(end) {
            if let Some(slot) = self.ball.slot(w)
                && place + self.ball.visits[slot].depth as usize <= limit
                && !self.on_path[w as usize]
                && self.is_next_twin(w)
            {
                self.forks.push((slot, place));
            }
        }
        if place == 1 {
            if self.earlier_twins.is_none() {
                // No cycle in the chosen direction starts with the root's last neighbour.
                self.forks.pop();
            }
        } else if limit > LONG_CYCLE && self.forks.len() > first + 1 {
            let usable = |v: u32| !self.on_path[v as usize] && self.ball.slot(v).is_some();
            self.ways_back.grow(self.graph, self.path[0], limit - place, usable);
            self.meter.spend(4 * self.ways_back.visits.len() as u64)?;
            let mut fresh = self.forks.split_off(first);
            fresh.retain(|&(slot, _)| self.ways_back.slot(self.ball.visits[slot].vertex).is_some());
            self.forks.append(&mut fresh);
        }
        Ok(())
    }

    #[inline]
    fn is_next_twin(&self, v: u32) -> bool {
        let earlier = self.earlier_twins.as_ref().map_or(NONE, |twins| twins[v as usize]);
        earlier == NONE || self.on_path[earlier as usize]
    }

    fn retreat(&mut self, length: usize) {
        for v in self.path.drain(length..) {
            self.on_path[v as usize] = false;
        }
    }
}
