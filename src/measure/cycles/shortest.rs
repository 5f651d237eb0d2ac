//! The shortest cycle that one edge closes in a breadth-first tree.

use std::iter::once;

use super::ball::Ball;
use super::{Sides, roots};
use crate::graph::{Graph, NONE};
use crate::measure::peel::KCore;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

const FIRST_LIMIT: usize = 8;
/// After a tree this large its centroid is the next root, which breaks up what later trees would share.
const LARGE_BALL: usize = 256;

pub(in crate::measure) fn shortest(graph: &Graph, control: &Control) -> Result<Option<Vec<u32>>> {
    improve(graph, None, None, control)
}

/// A triangle, if the first rows of a graph show one. Heads beyond those rows are passed over.
pub(in crate::measure) fn triangle_among(rows: &Graph) -> Option<Vec<u32>> {
    let count = rows.vertex_count();
    let mut next_to = vec![NONE; count as usize];
    let inside = |v| rows.neighbours(v).iter().copied().filter(move |&w| w < count);
    rows.vertices().find_map(|u| {
        inside(u).for_each(|v| next_to[v as usize] = u);
        inside(u)
            .filter(|&v| rows.degree(v) <= rows.degree(u))
            .find_map(|v| inside(v).find(|&w| next_to[w as usize] == u).map(|w| vec![u, v, w]))
    })
}

/// The shortest among `best` and the trees' cycles through their roots, leaving out the boundaries of `faces`.
pub(super) fn improve(
    graph: &Graph,
    faces: Option<&Sides>,
    best: Option<Vec<u32>>,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let mut search = Search { graph, faces, ball: Ball::new(graph), limit: 0, best };
    let mut meter = Meter::unlimited(control);
    // The limit doubles, so that roots far from any short cycle do not search the whole host.
    let mut ruled_out = 2;
    let mut limit = FIRST_LIMIT;
    loop {
        search.limit = search.best.as_ref().map_or(limit, |best| limit.min(best.len() - 1));
        let mut core = KCore::new(graph, 2);
        for mut root in roots(graph) {
            while core.contains(root) {
                if search.limit <= ruled_out {
                    return Ok(search.best);
                }
                search.through(root, &core);
                core.remove(root);
                meter.spend(8 * search.ball.visits.len() as u64)?;
                if search.ball.visits.len() > LARGE_BALL {
                    root = search.ball.centroid();
                }
            }
        }
        ruled_out = search.limit;
        if search.best.as_ref().map_or(graph.vertex_count() as usize, |best| best.len() - 1) <= ruled_out {
            return Ok(search.best);
        }
        limit *= 2;
    }
}

struct Search<'a> {
    graph: &'a Graph,
    faces: Option<&'a Sides>,
    ball: Ball,
    /// The greatest length still wanted.
    limit: usize,
    best: Option<Vec<u32>>,
}

impl Search<'_> {
    fn through(&mut self, root: u32, core: &KCore) {
        self.ball.restart(root);
        let mut slot = 0;
        while let Some(&near) = self.ball.visits.get(slot).filter(|near| 2 * (near.depth as usize) < self.limit) {
            for dart in self.graph.darts(near.vertex) {
                let head = self.graph.heads[dart];
                match self.ball.slot(head) {
                    Some(other) if other > slot => self.close(slot, dart, other),
                    None if 2 * (near.depth as usize + 1) <= self.limit && core.contains(head) => {
                        self.ball.add(head, slot, dart);
                    }
                    _ => {}
                }
            }
            slot += 1;
        }
    }

    /// Considers the cycle that `dart` closes between two slots.
    #[inline]
    fn close(&mut self, near: usize, dart: usize, far: usize) {
        let ball = &self.ball;
        let length = (ball.visits[near].depth + ball.visits[far].depth) as usize + 1;
        if length > self.limit || ball.visits[near].branch == ball.visits[far].branch {
            return;
        }
        let darts = once(dart).chain(ball.ancestry(near).chain(ball.ancestry(far)).map(|visit| visit.dart as usize));
        if self.faces.is_some_and(|faces| faces.is_boundary(length, darts)) {
            return;
        }
        let mut cycle: Vec<u32> = ball.ancestry(near).chain(once(ball.visits[0])).map(|visit| visit.vertex).collect();
        cycle.reverse();
        cycle.extend(ball.ancestry(far).map(|visit| visit.vertex));
        self.limit = length - 1;
        self.best = Some(cycle);
    }
}
