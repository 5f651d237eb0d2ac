//! First pass: a depth-first forest, its low points, and each vertex's outgoing edges in nesting order.

use crate::graph::{Graph, NONE, prefetch};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// A tree edge, if `target` is above its source in number, or else a back edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    /// Twice the low point, plus one if the edge also returns to a second vertex below its source.
    nesting: u32,
    pub(super) target: u32,
}

impl Edge {
    /// The lowest vertex that the edge or its subtree returns to. It is at least the source if there is none.
    #[inline]
    pub(super) fn low(self) -> u32 {
        self.nesting / 2
    }
}

/// The oriented graph, with vertices in preorder.
pub(super) struct Forest {
    pub(super) original: Vec<u32>,
    /// Where each vertex's row will start in the drawing.
    pub(super) offsets: Vec<u32>,
    /// The start and end of each vertex's outgoing `edges`.
    pub(super) outgoing: Vec<[u32; 2]>,
    pub(super) edges: Vec<Edge>,
    pub(super) roots: Vec<u32>,
}

/// A vertex on the current path.
#[derive(Clone, Copy)]
struct Visit {
    vertex: u32,
    dart: u32,
    end: u32,
    /// Where its outgoing edges start among the unfinished ones.
    first_edge: u32,
    /// The two lowest vertices that its subtree returns to, or itself.
    lows: [u32; 2],
}

impl Visit {
    #[inline]
    fn returns_to(&mut self, vertex: u32) {
        let [low, second] = self.lows;
        self.lows = [low.min(vertex), if vertex == low { second } else { second.min(low.max(vertex)) }];
    }
}

pub(super) fn orient(graph: &Graph, meter: &mut Meter<&Control>) -> Result<Forest> {
    let n = graph.vertex_count() as usize;
    let mut forest = Forest {
        original: Vec::with_capacity(n),
        offsets: Vec::with_capacity(n + 1),
        outgoing: vec![[0; 2]; n],
        edges: Vec::with_capacity(graph.edge_count()),
        roots: Vec::new(),
    };
    forest.offsets.push(0);
    let mut numbers = vec![NONE; n];
    let mut path = Vec::<Visit>::new();
    let mut unfinished = Vec::<Edge>::new();
    for root in graph.vertices() {
        if numbers[root as usize] != NONE {
            continue;
        }
        let mut visit = enter(graph, root, 0, &mut numbers, &mut forest);
        forest.roots.push(visit.vertex);
        loop {
            if visit.dart < visit.end {
                let head = graph.heads[visit.dart as usize];
                visit.dart += 1;
                let target = numbers[head as usize];
                if target == NONE {
                    path.push(visit);
                    visit = enter(graph, head, unfinished.len(), &mut numbers, &mut forest);
                    meter.spend(1)?;
                } else if path.last().is_some_and(|parent| target < parent.vertex) {
                    unfinished.push(Edge { nesting: 2 * target, target });
                    visit.returns_to(target);
                }
                continue;
            }
            let own = &mut unfinished[visit.first_edge as usize..];
            sort_by_nesting(own);
            let start = forest.edges.len() as u32;
            forest.outgoing[visit.vertex as usize] = [start, start + own.len() as u32];
            forest.edges.extend(own.iter().copied());
            unfinished.truncate(visit.first_edge as usize);
            let Some(parent) = path.pop() else { break };
            let [low, second] = visit.lows;
            unfinished.push(Edge { nesting: 2 * low + u32::from(second < parent.vertex), target: visit.vertex });
            visit = parent;
            visit.returns_to(low);
            visit.returns_to(second);
        }
    }
    Ok(forest)
}

#[inline]
fn enter(graph: &Graph, original: u32, first_edge: usize, numbers: &mut [u32], forest: &mut Forest) -> Visit {
    let vertex = forest.original.len() as u32;
    let row = graph.darts(original);
    for &head in &graph.heads[row.clone()] {
        prefetch(numbers, head as usize);
        prefetch(&graph.heads, graph.offsets[head as usize] as usize);
    }
    numbers[original as usize] = vertex;
    forest.original.push(original);
    forest.offsets.push(forest.offsets[vertex as usize] + row.len() as u32);
    Visit { vertex, dart: row.start as u32, end: row.end as u32, first_edge: first_edge as u32, lows: [vertex; 2] }
}

/// Long rows go by radix, which keeps the time linear.
#[inline]
fn sort_by_nesting(edges: &mut [Edge]) {
    if edges.len() <= 256 {
        return edges.sort_unstable_by_key(|edge| edge.nesting);
    }
    for shift in [0, 8, 16, 24] {
        let digit = |edge: &Edge| (edge.nesting >> shift) as usize % 256;
        let mut starts = [0; 257];
        edges.iter().for_each(|edge| starts[digit(edge) + 1] += 1);
        (0..256).for_each(|value| starts[value + 1] += starts[value]);
        let unsorted = edges.to_vec();
        for edge in unsorted {
            edges[starts[digit(&edge)]] = edge;
            starts[digit(&edge)] += 1;
        }
    }
}
