//! Breadth-first numbering, which makes every run of layers a range of vertices.

use super::{Graph, Map, NONE, prefetch};
use crate::support::bits::Bits;
use crate::support::{Control, Result};

/// A map renumbered breadth first from a peripheral vertex of each component, with the components end to end.
///
/// Each row starts at the parent, children are numbered in rotation order, and no tree edge is twisted. So a layer is
/// in the cyclic order in which its tree edges leave the earlier layers, and the map is orientable just if no edge is
/// twisted.
pub(crate) struct Layering {
    pub(crate) map: Map,
    /// The number that each vertex had before.
    pub(crate) original: Vec<u32>,
    /// Where each layer starts, and then the number of vertices.
    pub(crate) layer_starts: Vec<u32>,
    pub(crate) components: u32,
}

/// How far ahead in the queue memory is fetched: each step of offsets, row, numbers waits for the one before.
const LOOKAHEAD: [usize; 3] = [24, 16, 8];

impl Layering {
    pub(crate) fn new(map: &Map, control: &Control) -> Result<Self> {
        let n = map.graph.vertex_count() as usize;
        let mut graph = Graph { offsets: Vec::with_capacity(n + 1), heads: Vec::with_capacity(map.graph.heads.len()) };
        graph.offsets.push(0);
        let mut layering = Self {
            map: Map { graph, embedded: map.embedded, twists: Bits::default() },
            original: Vec::with_capacity(n),
            layer_starts: Vec::new(),
            components: 0,
        };
        let roots = peripheral_vertices(&map.graph, control)?;
        let mut numbers = vec![NONE; n];
        let mut flipped = Bits::default();
        for root in roots {
            numbers[root as usize] = layering.original.len() as u32;
            let mut start = layering.original.len();
            layering.original.push(root);
            layering.components += 1;
            while start < layering.original.len() {
                layering.layer_starts.push(start as u32);
                let end = layering.original.len();
                for v in start..end {
                    if v % (1 << 14) == 0 {
                        control.check()?;
                        control.progress("layering", v as u64, n as u64);
                    }
                    layering.add_row(map, v, &mut numbers, &mut flipped);
                }
                start = end;
            }
        }
        control.progress("layering", n as u64, n as u64);
        layering.layer_starts.push(n as u32);
        Ok(layering)
    }

    #[inline]
    fn add_row(&mut self, map: &Map, v: usize, numbers: &mut [u32], flipped: &mut Bits) {
        fetch_ahead(&map.graph, &self.original[v..], numbers);
        let row = map.graph.darts(self.original[v]);
        // The parent is the neighbour that was numbered first. A root has none and starts anywhere.
        let keys =
            (0..).zip(&map.graph.heads[row.clone()]).map(|(at, &head)| u64::from(numbers[head as usize]) << 32 | at);
        let mut place = keys.min().unwrap_or(0) as u32 as usize;
        let flip = flipped.get(v);
        let signed = !map.twists.is_empty();
        let step = if flip { row.len() - 1 } else { 1 };
        for _ in row.clone() {
            let dart = row.start + place;
            let head = map.graph.heads[dart];
            let number = &mut numbers[head as usize];
            let twisted = signed && map.is_twisted(dart) != flip;
            if *number == NONE {
                *number = self.original.len() as u32;
                self.original.push(head);
                if twisted {
                    flipped.set(*number as usize);
                }
            } else if signed && twisted != flipped.get(*number as usize) {
                self.map.twists.set(self.map.graph.heads.len());
            }
            self.map.graph.heads.push(*number);
            place += step;
            place -= if place >= row.len() { row.len() } else { 0 };
        }
        self.map.graph.offsets.push(self.map.graph.heads.len() as u32);
    }
}

#[inline]
fn fetch_ahead<T>(graph: &Graph, queue: &[u32], by_vertex: &[T]) {
    let [far, middle, near] = LOOKAHEAD;
    if let Some(&v) = queue.get(far) {
        prefetch(&graph.offsets, v as usize);
        prefetch(&graph.heads, graph.offsets[queue[middle] as usize] as usize);
        graph.neighbours(queue[near]).iter().for_each(|&head| prefetch(by_vertex, head as usize));
    }
}

/// For each component, a vertex as far as can be from its first one. Such a root gives more and shorter layers.
fn peripheral_vertices(graph: &Graph, control: &Control) -> Result<Vec<u32>> {
    let n = graph.vertex_count() as usize;
    let mut seen = vec![false; n];
    let mut queue = vec![0; n + 1];
    let mut roots = Vec::new();
    let mut done = 0;
    let mut filled = 0;
    for first in graph.vertices() {
        if std::mem::replace(&mut seen[first as usize], true) {
            continue;
        }
        queue[filled] = first;
        filled += 1;
        while done < filled {
            if done % (1 << 14) == 0 {
                control.check()?;
            }
            fetch_ahead(graph, &queue[done..filled], &seen);
            for &head in graph.neighbours(queue[done]) {
                queue[filled] = head;
                filled += usize::from(!std::mem::replace(&mut seen[head as usize], true));
            }
            done += 1;
        }
        roots.push(queue[filled - 1]);
    }
    Ok(roots)
}
