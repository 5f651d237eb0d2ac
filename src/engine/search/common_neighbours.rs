//! Patterns that are two vertices and some common neighbours, such as triangles, diamonds, C4 and K2,t.
//! Their search is so short that gathering a ball would take most of it.

use std::ops::Range;

use super::account::{Flow, SearchMeter};
use super::plan::{MatchingPlan, Tail};
use super::ranked_graph::RankedGraph;
use super::running_count::RunningCount;
use crate::graph::Graph;
use crate::pattern::ANY;

/// The work for each row that is scanned; each dart takes one more.
const ROW_NANOS: u64 = 9;

/// A plan that walks one level past the root, and then chooses twins next to both.
#[derive(Clone, Copy)]
pub(super) struct CommonNeighbourKernel {
    /// Whether the two walked vertices are neighbours.
    joined: bool,
    twins: usize,
    other_below_root: bool,
    twins_below_root: bool,
    twins_below_other: bool,
}

impl CommonNeighbourKernel {
    pub(super) fn new(plan: &MatchingPlan) -> Option<Self> {
        let (Tail::Twins(twins), 2, false) = (plan.tail, plan.core, plan.induced) else { return None };
        let other = &plan.levels[1];
        let twin = &plan.sets[0];
        let joined = !other.parents.is_empty();
        let twins_below_other = !twin.below.is_empty();
        let is_bare = plan.levels.iter().all(|level| level.label == ANY && level.edge_labels.is_empty());
        let other_below_root = other.below_root;
        let twins_below_root = twin.below_root;
        (is_bare && twin.parents.len() == 2 && (joined || !twins_below_other)).then_some(Self {
            joined,
            twins,
            other_below_root,
            twins_below_root,
            twins_below_other,
        })
    }

    /// The neighbours of `root` whose rows are scanned are below this.
    fn scan_bound(&self, root: u32) -> u32 {
        let below = if self.joined { self.other_below_root } else { self.twins_below_root };
        if below { root } else { u32::MAX }
    }

    pub(super) fn nanos(&self, graph: &Graph, root: u32) -> u64 {
        let scanned = graph.neighbours(root).iter().filter(|&&v| v < self.scan_bound(root));
        ROW_NANOS + scanned.map(|&v| ROW_NANOS + graph.degree(v) as u64).sum::<u64>()
    }

    /// Counts the copies at `roots`.
    pub(super) fn count(
        &self,
        ranked: &RankedGraph,
        roots: Range<u32>,
        scratch: &mut Scratch,
        counter: &mut RunningCount,
        meter: &mut SearchMeter,
    ) -> Flow {
        let graph: &Graph = &ranked.graph;
        if scratch.marks.is_empty() {
            scratch.marks = vec![0; graph.vertex_count() as usize];
            scratch.scanned = vec![0; ranked.max_degree + 1];
        }
        meter.spend(roots.len() as u64)?;
        // With too few neighbours to scan, a root has no copy.
        let fewest = if self.joined { 1 + self.twins * usize::from(self.twins_below_root) } else { self.twins };
        for root in roots.filter(|&root| !self.joined || ranked.may_be_on_triangle(root)) {
            let row = graph.neighbours(root);
            let bound = self.scan_bound(root);
            let mut kept = 0;
            if scratch.clock > u32::MAX / 2 {
                scratch.marks.fill(0);
                scratch.clock = 0;
            }
            // Marks up to the clock are stale.
            let marks = &mut scratch.marks[..];
            let stale = scratch.clock;
            scratch.clock += 1 + row.len() as u32;
            for &v in row {
                scratch.scanned[kept] = v;
                kept += usize::from(v < bound);
            }
            if kept < fewest {
                meter.spend(ROW_NANOS)?;
                continue;
            }
            let rows = scratch.scanned[..kept].iter().map(|&v| (v, graph.neighbours(v)));
            let mut sum = 0u64;
            let mut darts = 0;
            if self.joined {
                let bound = if self.twins_below_root { root } else { u32::MAX };
                row.iter().for_each(|&v| marks[v as usize] = stale + u32::from(v < bound));
                for (other, row) in rows {
                    let bound = if self.twins_below_other { other } else { u32::MAX };
                    let size = row.iter().map(|&v| u64::from((marks[v as usize] > stale) & (v < bound))).sum::<u64>();
                    darts += row.len();
                    match self.twins {
                        1 => sum += size,
                        2 => counter.add((size * size.saturating_sub(1) / 2).into()),
                        _ => counter.add_twins(size as usize),
                    }
                }
            } else {
                let bound = if self.other_below_root { root } else { u32::MAX };
                // Each new twin makes a pair with each earlier one.
                for (_, row) in rows.clone() {
                    for &v in row {
                        let earlier = marks[v as usize].max(stale);
                        marks[v as usize] = earlier + u32::from((v < bound) & (v != root));
                        sum += u64::from(earlier - stale);
                    }
                    darts += row.len();
                }
                if self.twins != 2 {
                    sum = 0;
                    let sizes = rows.flat_map(|(_, row)| row).map(|&v| std::mem::take(&mut marks[v as usize]));
                    sizes.filter(|&mark| mark > stale).for_each(|mark| counter.add_twins((mark - stale) as usize));
                }
            }
            counter.add(sum.into());
            meter.spend(ROW_NANOS * (1 + kept as u64) + darts as u64)?;
        }
        Ok(())
    }
}

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Scratch {
    marks: Vec<u32>,
    clock: u32,
    scanned: Vec<u32>,
}
