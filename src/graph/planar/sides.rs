//! Second pass: put every edge on the left or the right of the tree so that no two cross.

use super::orient::{Edge, Forest};
use crate::graph::NONE;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// Back edges that must share a side, chained by their references from `high` down to `low`.
#[derive(Clone, Copy)]
struct Interval {
    low: u32,
    high: u32,
}

impl Interval {
    const EMPTY: Self = Self { low: NONE, high: NONE };

    fn is_empty(self) -> bool {
        self.high == NONE
    }
}

/// Two intervals that must lie on opposite sides.
#[derive(Clone, Copy)]
struct Conflict {
    left: Interval,
    right: Interval,
}

impl Conflict {
    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left }
    }
}

/// A vertex on the current path.
#[derive(Clone, Copy)]
struct Visit {
    vertex: u32,
    /// The outgoing edge being explored.
    edge: u32,
    /// How many conflicts there were before that edge.
    bottom: u32,
    /// The back edge that returns lowest from the subtree.
    lowest: u32,
}

struct Constraints<'a> {
    edges: &'a [Edge],
    conflicts: Vec<Conflict>,
    /// The edge whose side decides each edge's own.
    references: Vec<u32>,
    /// Whether each edge lies opposite its reference, or on the left if it has none.
    flipped: Vec<bool>,
}

/// Whether each edge lies on the left; `None` if the graph is not planar.
pub(super) fn choose(forest: &Forest, meter: &mut Meter<&Control>) -> Result<Option<Vec<bool>>> {
    let edges = &forest.edges[..];
    let mut constraints = Constraints {
        edges,
        conflicts: Vec::new(),
        references: vec![NONE; edges.len()],
        flipped: vec![false; edges.len()],
    };
    let enter = |vertex: u32| Visit { vertex, edge: forest.outgoing[vertex as usize][0], bottom: 0, lowest: NONE };
    let mut path: Vec<Visit> = Vec::new();
    for &root in &forest.roots {
        let mut visit = enter(root);
        loop {
            let lowest = if visit.edge < forest.outgoing[visit.vertex as usize][1] {
                visit.bottom = constraints.conflicts.len() as u32;
                let target = edges[visit.edge as usize].target;
                if target > visit.vertex {
                    meter.spend(1)?;
                    path.push(visit);
                    visit = enter(target);
                    continue;
                }
                let right = Interval { low: visit.edge, high: visit.edge };
                constraints.conflicts.push(Conflict { left: Interval::EMPTY, right });
                visit.edge
            } else {
                let Some(parent) = path.pop() else { break };
                constraints.leave(parent.edge, parent.vertex);
                std::mem::replace(&mut visit, parent).lowest
            };
            if constraints.low(visit.edge) < visit.vertex {
                if visit.lowest == NONE {
                    visit.lowest = lowest;
                } else if constraints.add(visit).is_none() {
                    return Ok(None);
                }
            }
            visit.edge += 1;
        }
    }
    Ok(Some(constraints.resolve()))
}

impl Constraints<'_> {
    #[inline]
    fn low(&self, edge: u32) -> u32 {
        self.edges[edge as usize].low()
    }

    #[inline]
    fn returns_above(&self, interval: Interval, vertex: u32) -> bool {
        !interval.is_empty() && self.low(interval.high) > vertex
    }

    /// Puts `lower` at the low end of `interval`.
    #[inline]
    fn append(&mut self, interval: &mut Interval, lower: Interval) {
        if lower.is_empty() {
            return;
        }
        if interval.is_empty() {
            interval.high = lower.high;
        } else {
            self.references[interval.low as usize] = lower.high;
        }
        interval.low = lower.low;
    }

    /// Sets the back edges of `visit.edge` against those of its earlier siblings. `None` if they must cross.
    fn add(&mut self, visit: Visit) -> Option<()> {
        let mut combined = Conflict { left: Interval::EMPTY, right: Interval::EMPTY };
        while self.conflicts.len() > visit.bottom as usize {
            let top = self.conflicts.pop()?;
            let own = if top.left.is_empty() { top } else { top.swapped() };
            if !own.left.is_empty() {
                return None;
            }
            if self.low(own.right.low) > self.low(visit.lowest) {
                self.append(&mut combined.right, own.right);
            } else {
                self.references[own.right.low as usize] = visit.lowest;
            }
        }
        let low = self.low(visit.edge);
        while let Some(&top) = self.conflicts.last() {
            let earlier = match (self.returns_above(top.left, low), self.returns_above(top.right, low)) {
                (false, false) => break,
                (true, true) => return None,
                (true, false) => top,
                (false, true) => top.swapped(),
            };
            self.conflicts.pop();
            self.append(&mut combined.right, earlier.right);
            self.append(&mut combined.left, earlier.left);
        }
        if !(combined.left.is_empty() && combined.right.is_empty()) {
            self.conflicts.push(combined);
        }
        Some(())
    }

    /// Drops the back edges that end at `parent`, and ties `tree_edge` to the highest one that is left.
    fn leave(&mut self, tree_edge: u32, parent: u32) {
        while let Some(mut top) = self.conflicts.pop() {
            let passes = |interval: Interval| !interval.is_empty() && self.low(interval.low) < parent;
            if !passes(top.left) && !passes(top.right) {
                if !top.left.is_empty() {
                    self.flipped[top.left.low as usize] = true;
                }
                continue;
            }
            top.left = self.trim(top.left, top.right, parent);
            top.right = self.trim(top.right, top.left, parent);
            self.conflicts.push(top);
            if self.low(tree_edge) < parent {
                let left_is_higher = top.right.is_empty() || self.returns_above(top.left, self.low(top.right.high));
                self.references[tree_edge as usize] = if left_is_higher { top.left.high } else { top.right.high };
            }
            return;
        }
    }

    #[inline]
    fn trim(&mut self, mut interval: Interval, other: Interval, parent: u32) -> Interval {
        while !interval.is_empty() && self.low(interval.high) == parent {
            interval.high = self.references[interval.high as usize];
        }
        if interval.is_empty() && interval.low != NONE {
            self.references[interval.low as usize] = other.low;
            self.flipped[interval.low as usize] = true;
            interval.low = NONE;
        }
        interval
    }

    /// Turns sides relative to references into absolute ones.
    fn resolve(mut self) -> Vec<bool> {
        let mut chain = Vec::new();
        for mut edge in 0..self.edges.len() {
            while self.references[edge] != NONE {
                chain.push(edge as u32);
                edge = std::mem::replace(&mut self.references[edge], NONE) as usize;
            }
            let mut on_left = self.flipped[edge];
            while let Some(dependent) = chain.pop() {
                on_left ^= self.flipped[dependent as usize];
                self.flipped[dependent as usize] = on_left;
            }
        }
        self.flipped
    }
}
