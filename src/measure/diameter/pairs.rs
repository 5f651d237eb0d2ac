//! Finds the vertices all of whose pairs are settled, without looking at every pair.
//!
//! Rows with like distances are grouped in a k-d tree. Each node holds its rows' greatest distance from each
//! landmark, so one comparison settles all pairs between two nodes.

use std::ops::Range;

use rayon::prelude::*;

use super::table::DistanceTable;
use crate::support::{Control, Result};

const LEAF: usize = 16;
/// A leaf that needs more comparisons than this stays open, to be tried again with more landmarks.
const MOST_COMPARISONS: usize = 4096;
const SAMPLED_ROWS: usize = 6;
const SAMPLED_COLUMNS: usize = 24;

/// Drops rows that the landmarks put within `threshold` of every other row.
pub(super) fn drop_settled(table: &mut DistanceTable, threshold: u32, control: &Control) -> Result<()> {
    let leaves = table.len().div_ceil(LEAF);
    let first_leaf = leaves.next_power_of_two();
    let mut keyed: Vec<(u32, u32)> = (0..table.len() as u32).map(|row| (0, row)).collect();
    group(&mut keyed, first_leaf * LEAF, &table.columns);
    table.select(&keyed.iter().map(|&(_, row)| row).collect::<Vec<_>>());
    let tree = Tree::new(table, first_leaf, threshold);
    let open: Vec<u32> = (0..leaves)
        .into_par_iter()
        .with_min_len(64)
        .map(|leaf| control.check().map(|()| tree.open_rows(leaf)))
        .collect::<Result<_>>()?;
    let is_open = |&row: &u32| open[row as usize / LEAF] >> (row as usize % LEAF) & 1 == 1;
    table.select(&(0..table.len() as u32).filter(is_open).collect::<Vec<_>>());
    Ok(())
}

/// Orders the rows of a subtree with room for `capacity`. The recursion halves `capacity`, so it is under 32 deep.
fn group(keyed: &mut [(u32, u32)], capacity: usize, columns: &[Vec<u32>]) {
    let half = capacity / 2;
    if keyed.len() <= LEAF {
        return;
    }
    if keyed.len() <= half {
        return group(keyed, half, columns);
    }
    let spread = |column: &&Vec<u32>| {
        let sample = keyed.iter().step_by(keyed.len() / SAMPLED_ROWS).map(|&(_, row)| column[row as usize]);
        let (least, most) = sample.fold((u32::MAX, 0), |(least, most), value| (value.min(least), value.max(most)));
        most - least
    };
    let sampled = columns.iter().cycle().skip(keyed[0].1 as usize % columns.len());
    if let Some(widest) = sampled.take(SAMPLED_COLUMNS.min(columns.len())).max_by_key(spread) {
        keyed.iter_mut().for_each(|(key, row)| *key = widest[*row as usize]);
        keyed.select_nth_unstable_by_key(half, |&(key, _)| key);
    }
    let (low, high) = keyed.split_at_mut(half);
    if half >= 1 << 14 {
        rayon::join(|| group(low, half, columns), || group(high, half, columns));
    } else {
        group(low, half, columns);
        group(high, half, columns);
    }
}

/// A complete binary tree: the root is node 1, and node i has the children 2i and 2i + 1.
struct Tree<'a> {
    table: &'a DistanceTable,
    first_leaf: usize,
    /// For each node, the greatest distance from each landmark.
    greatest: Vec<u32>,
    threshold: u32,
}

impl<'a> Tree<'a> {
    fn new(table: &'a DistanceTable, first_leaf: usize, threshold: u32) -> Self {
        let width = table.landmarks();
        let mut greatest = vec![0; 2 * first_leaf * width];
        for (landmark, column) in table.columns.iter().enumerate() {
            for (node, distances) in (first_leaf..).zip(column.chunks(LEAF)) {
                greatest[node * width + landmark] = distances.iter().copied().max().unwrap_or(0);
            }
        }
        for node in (1..first_leaf).rev() {
            for landmark in 0..width {
                let left = 2 * node * width + landmark;
                greatest[node * width + landmark] = greatest[left].max(greatest[left + width]);
            }
        }
        Self { table, first_leaf, greatest, threshold }
    }

    fn node(&self, node: usize) -> &[u32] {
        &self.greatest[node * self.table.landmarks()..][..self.table.landmarks()]
    }

    fn rows(&self, leaf: usize) -> Range<usize> {
        leaf * LEAF..self.table.len().min((leaf + 1) * LEAF)
    }

    #[inline]
    fn settles(&self, near: &[u32], far: &[u32]) -> bool {
        let chunk = |(near, far): (&[u32], &[u32])| {
            near.iter().zip(far).fold(false, |any, (a, b)| any | (a + b <= self.threshold))
        };
        near.chunks(32).zip(far.chunks(32)).any(chunk)
    }

    fn copy_rows(&self, leaf: usize, into: &mut [u32]) {
        let width = self.table.landmarks();
        for (landmark, column) in self.table.columns.iter().enumerate() {
            for (index, &distance) in column[self.rows(leaf)].iter().enumerate() {
                into[index * width + landmark] = distance;
            }
        }
    }

    /// One bit for each row of the leaf that may have an unsettled pair.
    fn open_rows(&self, leaf: usize) -> u32 {
        let width = self.table.landmarks();
        let count = self.rows(leaf).len();
        let all = (1 << count) - 1;
        let mut own = vec![0; count * width];
        let mut others = vec![0; LEAF * width];
        self.copy_rows(leaf, &mut own);
        // Only rows not yet known to be open count, so the bound falls as they are found.
        let mut undecided = self.node(self.first_leaf + leaf).to_vec();
        let mut open = 0;
        let mut comparisons = 0;
        let mut nodes = vec![1];
        while let Some(node) = nodes.pop() {
            comparisons += 1;
            if self.settles(&undecided, self.node(node)) {
                continue;
            }
            let Some(other_leaf) = node.checked_sub(self.first_leaf) else {
                nodes.extend([2 * node + 1, 2 * node]);
                continue;
            };
            let before = open;
            let mut copied = false;
            for (index, row) in own.chunks(width).enumerate() {
                if before >> index & 1 == 1 || self.settles(row, self.node(node)) {
                    continue;
                }
                if !std::mem::replace(&mut copied, true) {
                    self.copy_rows(other_leaf, &mut others);
                }
                comparisons += LEAF / 4;
                let mut partners = self.rows(other_leaf).zip(others.chunks(width));
                if partners.any(|(other, far)| other != leaf * LEAF + index && !self.settles(row, far)) {
                    open |= 1 << index;
                }
            }
            if open == all || comparisons > MOST_COMPARISONS {
                return all;
            }
            if open != before {
                undecided.fill(0);
                for (_, row) in own.chunks(width).enumerate().filter(|(index, _)| open >> index & 1 == 0) {
                    undecided.iter_mut().zip(row).for_each(|(most, &distance)| *most = distance.max(*most));
                }
            }
        }
        open
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::graph::Components;
    use crate::measure::diameter::sweep::Sweep;
    use crate::measure::tests::hosts::{long_hosts, random};

    /// The first few searches often find the diameter, so a test of that alone could miss a row wrongly dropped.
    #[test]
    fn exactly_the_rows_with_an_unsettled_pair_stay() {
        let mut random = random(9);
        let mut partly_dropped = 0;
        for graph in long_hosts(9, 90).map(|map| map.graph).filter(|graph| Components::new(graph).count() == 1) {
            let sources = (0..random.random_range(1..40)).map(|_| random.random_range(graph.vertices()));
            let sweeps: Vec<Sweep> = sources.map(|source| Sweep::new(&graph, source)).collect();
            let threshold = sweeps.iter().map(|sweep| sweep.farthest.distance).max().unwrap();
            let is_settled = |u: u32, v: u32| {
                u == v
                    || sweeps.iter().any(|sweep| sweep.distances[u as usize] + sweep.distances[v as usize] <= threshold)
            };
            let expected: Vec<u32> =
                graph.vertices().filter(|&u| graph.vertices().any(|v| !is_settled(u, v))).collect();
            let mut table = DistanceTable::new(&graph);
            sweeps.iter().for_each(|sweep| table.add(table.column(sweep)));
            table.drop_central(threshold);
            drop_settled(&mut table, threshold, &Control::new()).unwrap();
            let mut open = table.vertices().to_vec();
            open.sort_unstable();
            assert_eq!(open, expected, "{graph:?}");
            partly_dropped += usize::from((1..graph.vertex_count() as usize).contains(&open.len()));
        }
        assert!(partly_dropped >= 10, "{partly_dropped}");
    }
}
