//! Breadth-first numbering of a bare graph in one search, for work that needs neither a drawing nor the input's ids.

use super::layering::ROWS_BETWEEN_CHECKS;
use super::rows::{Rows, StoredRows};
use super::{Graph, NONE};
use crate::support::bits::Bits;
use crate::support::{Control, Result};

/// A simple graph, renumbered breadth first from the first vertex of each component, with the components end to end.
/// Its rows ascend, so each starts at the parent.
pub(crate) struct PlainLayering {
    pub(crate) graph: Graph,
    /// Where each layer starts, and then the number of vertices.
    pub(crate) layer_starts: Vec<u32>,
    pub(crate) components: u32,
}

impl PlainLayering {
    /// Drops loops and repeated edges.
    pub(crate) fn of_edges(vertices: u32, edges: &[[u32; 2]], control: &Control) -> Result<Self> {
        let given = Graph::with_repeats(vertices, edges);
        let rows = StoredRows { offsets: &given.offsets, heads: &given.heads, twists: &Bits::default() };
        let n = vertices as usize;
        let mut numbers = vec![NONE; n];
        // The last place takes the writes for vertices that have a number already.
        let mut queue = vec![0; n + 1];
        let mut offsets = vec![0; n + 1];
        let mut heads = vec![0; given.heads.len()];
        let mut layer_starts = Vec::new();
        let mut components = 0;
        let mut next_root = 0;
        let mut reached = 0;
        let mut layer_end = 0;
        for v in 0..n {
            if v % ROWS_BETWEEN_CHECKS == 0 {
                control.check()?;
                control.progress("layering", v as u64, n as u64);
            }
            if v == reached {
                next_root += numbers[next_root..].iter().take_while(|&&number| number != NONE).count();
                numbers[next_root] = v as u32;
                queue[v] = next_root as u32;
                reached += 1;
                components += 1;
            }
            if v == layer_end {
                layer_starts.push(v as u32);
                layer_end = reached;
            }
            rows.fetch_ahead(&queue[v..reached], &numbers);
            let neighbours = given.neighbours(queue[v]);
            let row = &mut heads[offsets[v] as usize..][..neighbours.len()];
            for (head, &u) in row.iter_mut().zip(neighbours) {
                let number = &mut numbers[u as usize];
                let is_new = *number == NONE;
                *number = (*number).min(reached as u32);
                *head = *number;
                queue[reached] = u;
                reached += usize::from(is_new);
            }
            offsets[v + 1] = offsets[v] + neighbours.len() as u32;
        }
        control.progress("layering", n as u64, n as u64);
        layer_starts.push(vertices);
        Ok(Self { graph: Graph { offsets, heads }.simplified(), layer_starts, components })
    }
}
