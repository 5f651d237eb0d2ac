//! For drawn patterns: where a subtree's edges lie in the rotation of each boundary vertex.
//!
//! A form knows the order of its edges within each run of consecutive darts, so a join can interleave two forms.
//! A surface split decomposition keeps the number of runs bounded.

use super::form::RunSource;
use super::layout::{Layout, Node, Op};
use super::leaves::Leaves;
use crate::support::bits::members;

/// The darts `start..end` of the boundary vertex with this bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub(super) bit: u8,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The runs of the union on the bits that it keeps. `interleavings` gets, for each bit of `all`, where
/// its runs come from.
pub(super) fn interleave(sides: [&[Run]; 2], all: u64, keep: u64, interleavings: &mut [Vec<RunSource>]) -> Vec<Run> {
    members(all).for_each(|bit| interleavings[bit].clear());
    let mut both: Vec<(Run, bool)> = sides[0].iter().map(|&run| (run, false)).collect();
    both.extend(sides[1].iter().map(|&run| (run, true)));
    both.sort_unstable();
    let mut joined = Vec::<Run>::new();
    let mut into = 0;
    for (run, from_right) in both {
        match joined.last_mut().filter(|last| last.bit == run.bit) {
            Some(last) if last.end == run.start => last.end = run.end,
            last => {
                into = if last.is_some() { into + 1 } else { 0 };
                joined.push(run);
            }
        }
        interleavings[run.bit as usize].push(RunSource { from_right, into });
    }
    joined.retain(|run| keep >> run.bit & 1 == 1);
    joined
}

/// A leaf's runs: none unless it is an edge of a window whose darts are indexed.
pub(super) fn leaf_runs(node: Node, leaves: &Leaves) -> impl Iterator<Item = Run> {
    let darts = if let Op::Edge(u, v) = node.op { [leaves.dart(u, v), leaves.dart(v, u)] } else { [None; 2] };
    let placed = darts.into_iter().flatten().zip(members(node.boundary));
    placed.map(|(dart, bit)| Run { bit: bit as u8, start: dart as u32, end: dart as u32 + 1 })
}

/// Whether no subtree has many more runs than boundary vertices.
pub(super) fn has_few_runs(layout: &Layout, leaves: &Leaves) -> bool {
    let mut stack = Vec::<Vec<Run>>::new();
    let mut interleavings = vec![Vec::new(); 64];
    layout.nodes.iter().all(|&node| {
        let runs = match node.op {
            Op::Join { .. } => {
                let sides = [stack.pop(), stack.pop()].map(Option::unwrap_or_default);
                let all = sides.iter().flatten().fold(0, |all, run| all | 1 << run.bit);
                interleave([&sides[0], &sides[1]], all, node.boundary, &mut interleavings)
            }
            _ => leaf_runs(node, leaves).collect(),
        };
        stack.push(runs);
        stack[stack.len() - 1].len() <= 3 * layout.width as usize + 4
    })
}
