//! For drawn patterns: where a subtree's edges lie in the rotation of each boundary vertex.
//!
//! A form knows the order of its edges within each run of consecutive darts, so a join can interleave two forms.
//! A surface split decomposition keeps the number of runs bounded.

use super::bits::members;
use super::form::Strand;

/// The darts `start..end` of the boundary vertex with this bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub(super) bit: u8,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The runs of the union on the bits that it keeps. `weaves` gets, for each bit of `all`, how the two sides merge.
pub(super) fn weave(sides: [&[Run]; 2], all: u64, keep: u64, weaves: &mut [Vec<Strand>]) -> Vec<Run> {
    members(all).for_each(|bit| weaves[bit].clear());
    let mut both: Vec<(Run, bool)> = sides[0].iter().map(|&run| (run, false)).collect();
    both.extend(sides[1].iter().map(|&run| (run, true)));
    both.sort_unstable();
    let (mut merged, mut into) = (Vec::<Run>::new(), 0);
    for (run, from_right) in both {
        match merged.last_mut().filter(|last| last.bit == run.bit) {
            Some(last) if last.end == run.start => last.end = run.end,
            last => {
                into = if last.is_some() { into + 1 } else { 0 };
                merged.push(run);
            }
        }
        weaves[run.bit as usize].push(Strand { from_right, into });
    }
    merged.retain(|run| keep >> run.bit & 1 == 1);
    merged
}
