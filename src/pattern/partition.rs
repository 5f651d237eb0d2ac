//! Ordered partitions of a labelled graph's vertices, refined until they are equitable.

use crate::graph::{Components, Graph};

/// A graph with a label on each vertex and each dart. An empty slice means that all are alike.
#[derive(Clone, Copy)]
pub(crate) struct Labelled<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) vertex_labels: &'a [u32],
    pub(crate) edge_labels: &'a [u32],
}

impl<'a> Labelled<'a> {
    pub(crate) fn plain(graph: &'a Graph) -> Self {
        Self { graph, vertex_labels: &[], edge_labels: &[] }
    }

    pub(super) fn vertex_label(&self, v: u32) -> u32 {
        self.vertex_labels.get(v as usize).copied().unwrap_or(u32::MAX)
    }

    pub(super) fn edge_label(&self, dart: usize) -> u32 {
        self.edge_labels.get(dart).copied().unwrap_or(u32::MAX)
    }
}

/// Cells are runs of `order`, named by where they start. Every step commutes with isomorphisms.
#[derive(Clone)]
pub(super) struct Partition {
    pub(super) order: Vec<u32>,
    place: Vec<u32>,
    pub(super) cell_of: Vec<u32>,
    /// Where the cell that starts at each place ends.
    pub(super) end: Vec<u32>,
    /// A hash of the splits so far: partitions that an isomorphism relates have the same.
    pub(super) trace: u64,
}

impl Partition {
    pub(super) fn new(graph: Labelled) -> Self {
        let n = graph.graph.vertex_count();
        let order: Vec<u32> = (0..n).collect();
        let cell_of = vec![0; n as usize];
        let end = vec![n; n as usize];
        let mut partition = Self { place: order.clone(), order, cell_of, end, trace: 0 };
        if n > 0 {
            // Refinement alone cannot tell C6 from 2C3.
            let components = Components::new(graph.graph);
            let component_size = |v: u32| components.vertices(components.of[v as usize]).len() as u64;
            let keys: Vec<u64> = (0..n).map(|v| u64::from(graph.vertex_label(v)) << 32 | component_size(v)).collect();
            let mut touched = partition.order.clone();
            touched.sort_unstable_by_key(|&v| keys[v as usize]);
            let mut pending = vec![0];
            partition.split(&touched, &keys, &mut pending);
            partition.refine(graph, pending);
        }
        partition
    }

    pub(super) fn cell(&self, start: u32) -> &[u32] {
        &self.order[start as usize..self.end[start as usize] as usize]
    }

    /// The cell that holds `v`.
    pub(super) fn cell_with(&self, v: u32) -> &[u32] {
        self.cell(self.cell_of[v as usize])
    }

    /// The refinement in which `v` has a cell to itself.
    pub(super) fn individualised(&self, graph: Labelled, v: u32) -> Self {
        let mut fixed = self.clone();
        let start = self.cell_of[v as usize];
        let last = self.end[start as usize] - 1;
        if last > start {
            fixed.put(v, last);
            fixed.end[start as usize] = last;
            fixed.end[last as usize] = last + 1;
            fixed.cell_of[v as usize] = last;
            fixed.refine(graph, vec![last]);
        }
        fixed
    }

    fn put(&mut self, v: u32, place: u32) {
        let other = self.order[place as usize];
        let from = self.place[v as usize];
        self.order.swap(place as usize, from as usize);
        self.place[other as usize] = from;
        self.place[v as usize] = place;
    }

    /// Splits cells by their edges into each pending cell. A hash collision only leaves a cell unsplit.
    fn refine(&mut self, graph: Labelled, mut pending: Vec<u32>) {
        let mut keys = vec![0u64; self.order.len()];
        let mut touched = Vec::new();
        while let Some(splitter) = pending.pop() {
            for dart in self.cell(splitter).iter().flat_map(|&v| graph.graph.darts(v)) {
                let head = graph.graph.heads[dart];
                if keys[head as usize] == 0 {
                    touched.push(head);
                }
                keys[head as usize] += mix(1, graph.edge_label(dart).into()) >> 32 | 1;
            }
            let cell_of = &self.cell_of;
            touched.sort_unstable_by_key(|&v| (cell_of[v as usize], keys[v as usize]));
            let mut rest = &touched[..];
            while let Some(&first) = rest.first() {
                let cell = self.cell_of[first as usize];
                let length = rest.iter().take_while(|&&v| self.cell_of[v as usize] == cell).count();
                self.split(&rest[..length], &keys, &mut pending);
                rest = &rest[length..];
            }
            touched.drain(..).for_each(|v| keys[v as usize] = 0);
        }
    }

    /// Moves `touched`, which lie in one cell and are sorted by key, to new cells at its end.
    fn split(&mut self, touched: &[u32], keys: &[u64], pending: &mut Vec<u32>) {
        let cell = self.cell_of[touched[0] as usize];
        let end = self.end[cell as usize];
        let mut start = end - touched.len() as u32;
        self.end[cell as usize] = start;
        for run in touched.chunk_by(|&u, &v| keys[u as usize] == keys[v as usize]) {
            for (place, &v) in (start..).zip(run) {
                self.put(v, place);
                self.cell_of[v as usize] = start;
            }
            self.end[start as usize] = start + run.len() as u32;
            self.trace = mix(mix(self.trace, start.into()), keys[run[0] as usize]);
            // The first fragment keeps the cell's name, and what it would split follows from the others.
            if start != cell {
                pending.push(start);
            }
            start += run.len() as u32;
        }
    }
}

fn mix(state: u64, value: u64) -> u64 {
    let product = (state ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    product ^ product >> 29
}
