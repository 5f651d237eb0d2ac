//! Patterns that are two vertices and some common neighbours, such as triangles, diamonds, C4 and K2,t.
//! Their search is so short that gathering a ball would take most of it.

use std::ops::Range;

use super::account::{Flow, SearchMeter};
use super::arena::Arena;
use super::plan::{Plan, Tail};
use super::tally::Tally;
use crate::graph::Graph;
use crate::pattern::ANY;

/// The work for each row that is scanned; each dart takes one more.
const ROW_NANOS: u64 = 9;

/// A plan that walks one level past the root, and then chooses twins next to both.
#[derive(Clone, Copy)]
pub(super) struct Book {
    /// Whether the two walked vertices are neighbours.
    joined: bool,
    pages: usize,
    other_below_root: bool,
    pages_below_root: bool,
    pages_below_other: bool,
}

impl Book {
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let (Tail::Twins(pages), 2, false) = (plan.tail, plan.core, plan.induced) else { return None };
        let other = &plan.levels[1];
        let page = &plan.sets[0];
        let joined = !other.parents.is_empty();
        let pages_below_other = !page.below.is_empty();
        let is_bare = plan.levels.iter().all(|level| level.label == ANY && level.edge_labels.is_empty());
        let other_below_root = other.below_root;
        let pages_below_root = page.below_root;
        (is_bare && page.parents.len() == 2 && (joined || !pages_below_other)).then_some(Self {
            joined,
            pages,
            other_below_root,
            pages_below_root,
            pages_below_other,
        })
    }

    /// The neighbours of `root` whose rows are scanned are below this.
    fn scan_bound(&self, root: u32) -> u32 {
        let below = if self.joined { self.other_below_root } else { self.pages_below_root };
        if below { root } else { u32::MAX }
    }

    pub(super) fn nanos(&self, graph: &Graph, root: u32) -> u64 {
        let scanned = graph.neighbours(root).iter().filter(|&&v| v < self.scan_bound(root));
        ROW_NANOS + scanned.map(|&v| ROW_NANOS + graph.degree(v) as u64).sum::<u64>()
    }

    /// Counts the copies at `roots`.
    pub(super) fn count(
        &self,
        arena: &Arena,
        roots: Range<u32>,
        desk: &mut Desk,
        tally: &mut Tally,
        meter: &mut SearchMeter,
    ) -> Flow {
        let graph: &Graph = &arena.graph;
        if desk.marks.is_empty() {
            desk.marks = vec![0; graph.vertex_count() as usize];
            desk.scanned = vec![0; arena.max_degree + 1];
        }
        meter.spend(roots.len() as u64)?;
        // With too few neighbours to scan, a root has no copy.
        let fewest = if self.joined { 1 + self.pages * usize::from(self.pages_below_root) } else { self.pages };
        for root in roots.filter(|&root| !self.joined || arena.may_be_on_triangle(root)) {
            let row = graph.neighbours(root);
            let bound = self.scan_bound(root);
            let mut kept = 0;
            if desk.clock > u32::MAX / 2 {
                desk.marks.fill(0);
                desk.clock = 0;
            }
            // Marks up to the clock are stale.
            let marks = &mut desk.marks[..];
            let stale = desk.clock;
            desk.clock += 1 + row.len() as u32;
            for &v in row {
                desk.scanned[kept] = v;
                kept += usize::from(v < bound);
            }
            if kept < fewest {
                meter.spend(ROW_NANOS)?;
                continue;
            }
            let rows = desk.scanned[..kept].iter().map(|&v| (v, graph.neighbours(v)));
            let mut sum = 0u64;
            let mut darts = 0;
            if self.joined {
                let bound = if self.pages_below_root { root } else { u32::MAX };
                row.iter().for_each(|&v| marks[v as usize] = stale + u32::from(v < bound));
                for (other, row) in rows {
                    let bound = if self.pages_below_other { other } else { u32::MAX };
                    let size = row.iter().map(|&v| u64::from((marks[v as usize] > stale) & (v < bound))).sum::<u64>();
                    darts += row.len();
                    match self.pages {
                        1 => sum += size,
                        2 => tally.add((size * size.saturating_sub(1) / 2).into()),
                        _ => tally.add_twins(size as usize),
                    }
                }
            } else {
                let bound = if self.other_below_root { root } else { u32::MAX };
                // Each new page makes a pair with each earlier one.
                for (_, row) in rows.clone() {
                    for &v in row {
                        let earlier = marks[v as usize].max(stale);
                        marks[v as usize] = earlier + u32::from((v < bound) & (v != root));
                        sum += u64::from(earlier - stale);
                    }
                    darts += row.len();
                }
                if self.pages != 2 {
                    sum = 0;
                    let sizes = rows.flat_map(|(_, row)| row).map(|&v| std::mem::take(&mut marks[v as usize]));
                    sizes.filter(|&mark| mark > stale).for_each(|mark| tally.add_twins((mark - stale) as usize));
                }
            }
            tally.add(sum.into());
            meter.spend(ROW_NANOS * (1 + kept as u64) + darts as u64)?;
        }
        Ok(())
    }
}

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Desk {
    marks: Vec<u32>,
    clock: u32,
    scanned: Vec<u32>,
}
