//! What is right, by trying everything. Edge sets are bit sets over a list of edges.

use std::collections::BTreeSet;

use crate::family::GraphClass;
use crate::graph::{Graph, planar_embedding};

/// Maps the pattern's edges to paths in every way.
pub(super) fn occurrences(host: &[[u32; 2]], pattern: &[[u32; 2]], subdivide: bool) -> BTreeSet<u32> {
    let mut search = Search { host, pattern, subdivide, images: [None; 16], found: BTreeSet::new() };
    search.place(0, 0, 0);
    search.found
}

struct Search<'a> {
    host: &'a [[u32; 2]],
    pattern: &'a [[u32; 2]],
    subdivide: bool,
    images: [Option<u32>; 16],
    found: BTreeSet<u32>,
}

impl Search<'_> {
    fn place(&mut self, next: usize, used: u64, edges: u32) {
        let Some(&[from, _]) = self.pattern.get(next) else {
            self.found.insert(edges);
            return;
        };
        if let Some(start) = self.images[from as usize] {
            return self.walk(next, start, used, edges);
        }
        for start in (0..=*self.host.as_flattened().iter().max().unwrap()).filter(|v| used >> v & 1 == 0) {
            self.images[from as usize] = Some(start);
            self.walk(next, start, used | 1 << start, edges);
        }
        self.images[from as usize] = None;
    }

    fn walk(&mut self, next: usize, at: u32, used: u64, edges: u32) {
        let to = self.pattern[next][1] as usize;
        for (index, &[u, v]) in self.host.iter().enumerate().filter(|(_, edge)| edge.contains(&at)) {
            let head = u ^ v ^ at;
            let edges = edges | 1 << index;
            if self.images[to] == Some(head) {
                self.place(next + 1, used, edges);
            } else if used >> head & 1 == 0 {
                if self.images[to].is_none() {
                    self.images[to] = Some(head);
                    self.place(next + 1, used | 1 << head, edges);
                    self.images[to] = None;
                }
                if self.subdivide {
                    self.walk(next, head, used | 1 << head, edges);
                }
            }
        }
    }
}

pub(super) fn non_supersets(edge_count: usize, sets: &BTreeSet<u32>) -> BTreeSet<u32> {
    let mut covers = vec![false; 1 << edge_count];
    for set in 0..covers.len() {
        covers[set] = sets.contains(&(set as u32)) || (0..edge_count).any(|edge| covers[set & !(1 << edge)]);
    }
    (0..1 << edge_count).filter(|&set| !covers[set as usize]).collect()
}

/// Uses each class's own definition, not its forbidden minors.
pub(super) fn members(host: &[[u32; 2]], class: GraphClass) -> BTreeSet<u32> {
    let vertices = host.as_flattened().iter().max().unwrap() + 1;
    let cycles = occurrences(host, &[[0, 1], [1, 2], [2, 0]], true);
    let is_member = |&set: &u32| {
        let mut edges: Vec<_> = (0..host.len()).filter(|edge| set >> edge & 1 == 1).map(|edge| host[edge]).collect();
        match class {
            GraphClass::Planar => planar_embedding(&Graph::from_edges(vertices, &edges)).is_some(),
            GraphClass::Outerplanar => {
                edges.extend((0..vertices).map(|v| [v, vertices]));
                planar_embedding(&Graph::from_edges(vertices + 1, &edges)).is_some()
            }
            GraphClass::SeriesParallel => has_treewidth_two(vertices as usize, &edges),
            GraphClass::Cactus => {
                let mut inside = cycles.iter().filter(|&&cycle| cycle & !set == 0);
                inside.try_fold(0, |seen, cycle| (seen & cycle == 0).then_some(seen | cycle)).is_some()
            }
        }
    };
    (0..1 << host.len()).filter(is_member).collect()
}

fn has_treewidth_two(vertices: usize, edges: &[[u32; 2]]) -> bool {
    let mut rows = vec![0u64; vertices];
    for &[u, v] in edges {
        rows[u as usize] |= 1 << v;
        rows[v as usize] |= 1 << u;
    }
    while let Some(v) = rows.iter().position(|row| matches!(row.count_ones(), 1 | 2)) {
        let around = std::mem::take(&mut rows[v]);
        for w in (0..vertices).filter(|w| around >> w & 1 == 1) {
            rows[w] = (rows[w] | around) & !(1 << v | 1 << w);
        }
    }
    rows.iter().all(|&row| row == 0)
}
