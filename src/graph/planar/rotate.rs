//! Third pass: from the sides of the edges to the rotation at each vertex.

use super::orient::Forest;
use crate::graph::Graph;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// A vertex on the current path.
#[derive(Clone, Copy)]
struct Visit {
    vertex: u32,
    /// The next outgoing edge.
    edge: u32,
    /// Where its row holds the child being explored.
    child: u32,
}

/// How far a row is filled, and where the back edges that arrive left of its current child end.
#[derive(Clone, Copy)]
struct Cursor {
    filled: u32,
    left_end: u32,
}

pub(super) fn rotations(forest: &mut Forest, mut on_left: Vec<bool>, meter: &mut Meter<&Control>) -> Result<Graph> {
    order_left_to_right(forest, &mut on_left);
    let offsets = std::mem::take(&mut forest.offsets);
    let mut heads = vec![0; 2 * forest.edges.len()];
    let mut cursors: Vec<Cursor> = offsets.iter().map(|&filled| Cursor { filled, left_end: 0 }).collect();
    let enter = |vertex: u32| Visit { vertex, edge: forest.outgoing[vertex as usize][0], child: 0 };
    let mut path: Vec<Visit> = Vec::new();
    for &root in &forest.roots {
        let mut visit = enter(root);
        loop {
            let v = visit.vertex;
            if visit.edge == forest.outgoing[v as usize][1] {
                let Some(parent) = path.pop() else { break };
                // The row has the child, its left back edges and then its right ones, each as the walk met them.
                // Round the vertex both groups run the other way, with the child between them.
                let cursor = cursors[parent.vertex as usize];
                heads[parent.child as usize..cursor.left_end as usize].reverse();
                heads[cursor.left_end as usize..cursor.filled as usize].reverse();
                visit = parent;
                continue;
            }
            let target = forest.edges[visit.edge as usize].target;
            let left = on_left[visit.edge as usize];
            visit.edge += 1;
            for (tail, head) in [(v, target), (target, v)] {
                let cursor = &mut cursors[tail as usize];
                heads[cursor.filled as usize] = head;
                cursor.filled += 1;
            }
            if target > v {
                meter.spend(1)?;
                let cursor = &mut cursors[v as usize];
                cursor.left_end = cursor.filled;
                path.push(Visit { child: cursor.filled - 1, ..visit });
                visit = enter(target);
            } else {
                cursors[target as usize].left_end += u32::from(left);
            }
        }
    }
    Ok(Graph { offsets, heads })
}

/// Puts each vertex's left edges first, from the most nested, and then its right edges, from the least.
fn order_left_to_right(forest: &mut Forest, on_left: &mut [bool]) {
    let mut nested = Vec::new();
    for &[start, end] in &forest.outgoing {
        let row = start as usize..end as usize;
        let lefts = on_left[row.clone()].iter().filter(|&&left| left).count();
        if lefts == 0 {
            continue;
        }
        nested.clear();
        nested.extend(forest.edges[row.clone()].iter().copied().zip(on_left[row.clone()].iter().copied()));
        let mut left_place = row.start + lefts;
        let mut right_place = row.start + lefts;
        for &(edge, left) in &nested {
            left_place -= usize::from(left);
            let place = if left { left_place } else { right_place };
            right_place += usize::from(!left);
            forest.edges[place] = edge;
            on_left[place] = left;
        }
    }
}
