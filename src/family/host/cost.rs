//! An estimate of the states that an edge order leads to, and a local search that lowers it.

use crate::graph::Graph;
use crate::support::{Control, Result};

/// How far one edge may move in a pass.
const MAX_SHIFT: usize = 24;
const MAX_PASSES: usize = 8;
/// Edges that all passes together may try to move.
const MAX_MOVES: usize = 40_000;

/// The logarithm of the factor by which a vertex multiplies the states, in 64ths of a bit.
///
/// A vertex with one edge behind it, or one ahead, can be in few conditions.
fn weight(behind: usize, ahead: usize) -> i64 {
    [0, 104, 128, 140][behind.min(3)].min([0, 112, 132, 144][ahead.min(3)])
}

fn states(weight: i64) -> f64 {
    // A power of two with its mantissa filled in linearly: near enough, finite, and the same on every machine.
    f64::from_bits(((1023 << 6) + weight.min(800 << 6) as u64) << 46)
}

/// How many edges lie behind each vertex at some point of an order.
struct Cut<'a> {
    graph: &'a Graph,
    behind: Vec<usize>,
    weight: i64,
}

impl<'a> Cut<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self { graph, behind: vec![0; graph.vertex_count() as usize], weight: 0 }
    }

    /// Puts an edge behind (1) or ahead again (-1), and returns the states there.
    fn shift(&mut self, edge: [u32; 2], by: isize) -> f64 {
        for v in edge {
            let degree = self.graph.degree(v);
            let behind = &mut self.behind[v as usize];
            self.weight -= weight(*behind, degree - *behind);
            *behind = behind.wrapping_add_signed(by);
            self.weight += weight(*behind, degree - *behind);
        }
        states(self.weight)
    }
}

/// About the states of all levels together.
pub(crate) fn cost(graph: &Graph, edges: &[[u32; 2]]) -> f64 {
    let mut cut = Cut::new(graph);
    edges.iter().map(|&edge| cut.shift(edge, 1)).sum()
}

/// Moves single edges, earlier and later by turns, for as long as that lowers the cost.
pub(super) fn polish(graph: &Graph, edges: &mut [[u32; 2]], control: &Control) -> Result<()> {
    for _ in 0..MAX_PASSES.min(MAX_MOVES / edges.len()) {
        control.check()?;
        let moved_later = delay(graph, edges, 1);
        edges.reverse();
        let moved_earlier = delay(graph, edges, -1);
        edges.reverse();
        if !moved_later && !moved_earlier {
            break;
        }
    }
    Ok(())
}

/// Moves each edge towards the end of `edges`, which is the order itself (1) or its reverse (-1), where that pays.
fn delay(graph: &Graph, edges: &mut [[u32; 2]], direction: isize) -> bool {
    let mut cut = Cut::new(graph);
    if direction < 0 {
        cut.behind = graph.vertices().map(|v| graph.degree(v)).collect();
    }
    let mut moved = false;
    for first in 0..edges.len() {
        let end = edges.len().min(first + MAX_SHIFT);
        let span = &mut edges[first..end];
        let mut gain = 0.0;
        let mut best = (0.0, 0);
        for (index, &other) in span.iter().enumerate().skip(1) {
            let old = cut.shift(span[0], direction);
            cut.shift(span[0], -direction);
            gain += old - cut.shift(other, direction);
            if gain > best.0 {
                best = (gain, index);
            }
        }
        for &other in &span[1..] {
            cut.shift(other, -direction);
        }
        span[..=best.1].rotate_left(1);
        moved |= best.1 > 0;
        cut.shift(span[0], direction);
    }
    moved
}
