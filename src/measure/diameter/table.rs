//! The distances from every landmark to every vertex that may still be an end of a farther pair.

use rayon::prelude::*;

use super::sweep::Sweep;
use crate::graph::Graph;

/// Rows scanned together, so that their running bounds stay in the cache.
const BLOCK: usize = 4096;

pub(super) struct DistanceTable {
    /// One for each row.
    vertices: Vec<u32>,
    /// One for each landmark.
    pub(super) columns: Vec<Vec<u32>>,
}

impl DistanceTable {
    pub(super) fn new(graph: &Graph) -> Self {
        Self { vertices: graph.vertices().collect(), columns: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    pub(super) fn landmarks(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    pub(super) fn column(&self, sweep: &Sweep) -> Vec<u32> {
        self.vertices.iter().map(|&v| sweep.distances[v as usize]).collect()
    }

    pub(super) fn add(&mut self, column: Vec<u32>) {
        self.columns.push(column);
    }

    /// Keeps these rows, in this order.
    pub(super) fn select(&mut self, rows: &[u32]) {
        let pick = |values: &mut Vec<u32>| *values = rows.iter().map(|&row| values[row as usize]).collect();
        pick(&mut self.vertices);
        self.columns.par_iter_mut().with_min_len(1 + BLOCK / (rows.len() + 1)).for_each(pick);
    }

    /// Drops the rows that a single landmark puts within `threshold` of all the others.
    pub(super) fn drop_central(&mut self, threshold: u32) {
        loop {
            let mut is_open = vec![true; self.len()];
            for column in &self.columns {
                let farthest = column.iter().copied().max().unwrap_or(0);
                is_open.iter_mut().zip(column).for_each(|(open, &distance)| *open &= distance + farthest > threshold);
            }
            let rows: Vec<u32> = (0..).zip(is_open).filter_map(|(row, open)| open.then_some(row)).collect();
            let before = self.len();
            if rows.len() < before {
                self.select(&rows);
            }
            if 8 * rows.len() >= 7 * before {
                return;
            }
        }
    }

    /// The vertex of `row` and the one whose distance from it has the highest bound, if that exceeds `threshold`.
    pub(super) fn least_settled_pair(&self, row: usize, threshold: u32) -> Option<[u32; 2]> {
        let mut highest = threshold;
        let mut partner = None;
        let mut bounds = Vec::new();
        for start in (0..self.len()).step_by(BLOCK) {
            bounds.clear();
            bounds.resize(BLOCK.min(self.len() - start), u32::MAX);
            for column in &self.columns {
                let near = column[row];
                bounds.iter_mut().zip(&column[start..]).for_each(|(bound, &far)| *bound = (*bound).min(near + far));
            }
            for (other, &bound) in (start..).zip(&bounds) {
                if bound > highest && other != row {
                    highest = bound;
                    partner = Some(other);
                }
            }
        }
        partner.map(|other| [self.vertices[row], self.vertices[other]])
    }
}
