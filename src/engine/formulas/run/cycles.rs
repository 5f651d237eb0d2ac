//! Cycles of four and five vertices with no weights, from wedges, which needs no fill.
//!
//! A 4-cycle is two wedges with the same ends. A closed walk of five steps is an edge, and a wedge from each of its
//! ends to the walk's greatest vertex.

use super::lanes::Lanes;
use super::ranked::Ranked;
use super::rows::Rows;
use super::wedges::Wedges;
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::cost::WEDGE_NANOS;

#[derive(Default)]
pub(super) struct Cycles {
    pub(super) four: u128,
    /// For each upward edge, if that was asked for.
    pub(super) four_on_edges: Vec<u64>,
    pub(super) five_walks: u128,
}

/// For each vertex so far, the ends of its wedges, each once and with their number.
struct Reached {
    /// Vertices come from the highest down, so a row runs from the next vertex's offset to its own.
    offsets: Vec<usize>,
    ends: Vec<[u32; 2]>,
}

impl Cycles {
    pub(super) fn count<const ON_EDGES: bool, const FIVE: bool>(
        lanes: impl Lanes,
        ranked: &Ranked,
        upward: &Rows,
        work: &Work,
    ) -> Result<Self, Stop> {
        let vertices = ranked.vertex_count();
        let edges = if ON_EDGES { upward.len() } else { 0 };
        let offsets = if FIVE { vertices + 1 } else { 0 };
        work.hold(4 * vertices + 8 * (edges + offsets))?;
        let mut cycles = Self { four_on_edges: vec![0; edges], ..Self::default() };
        let mut reached = Reached { offsets: vec![0; offsets], ends: Vec::new() };
        // The wedges from the current vertex to each other.
        let times = &mut vec![0u32; vertices][..];
        let mut wedges = Wedges::default();
        let mut rows = ranked.rows().enumerate().rev();
        let mut held = 0;
        while rows.len() > 0 {
            let steps = lanes.outline(
                #[inline(always)]
                || wedges.next_batch::<ON_EDGES>(lanes, &mut rows, ranked, upward),
            );
            let more_steps = cycles.add::<ON_EDGES, FIVE>(&wedges, upward, times, &mut reached);
            work.spend(WEDGE_NANOS * (steps + more_steps / 2) as f64)?;
            work.hold(8 * (reached.ends.len() - std::mem::replace(&mut held, reached.ends.len())))?;
        }
        work.release(8 * held);
        Ok(cycles)
    }

    /// Adds the cycles of a batch. Returns how many of the `reached` ends it looked at.
    fn add<const ON_EDGES: bool, const FIVE: bool>(
        &mut self,
        wedges: &Wedges,
        upward: &Rows,
        times: &mut [u32],
        reached: &mut Reached,
    ) -> usize {
        let on_edges = &mut self.four_on_edges[..];
        let mut steps = 0;
        for (v, darts) in &wedges.vertices {
            let own = wedges.of(darts);
            let ends = &wedges.ends[own.clone()];
            // A vertex has fewer wedges than the window has edges, and each closes fewer cycles or walks than that.
            let mut closed = 0u64;
            for &end in ends {
                closed += u64::from(times[end as usize]);
                times[end as usize] += 1;
            }
            self.four += u128::from(closed);
            if ON_EDGES && closed > 0 {
                let edges = wedges.first_edges[own.clone()].iter().zip(&wedges.second_edges[own]);
                for (&end, (&first, &second)) in ends.iter().zip(edges) {
                    let others = u64::from(times[end as usize] - 1);
                    on_edges[first as usize] += others;
                    on_edges[second as usize] += others;
                }
            }
            if !FIVE {
                ends.iter().for_each(|&end| times[end as usize] = 0);
                continue;
            }
            for &higher in &upward.heads[upward.entries(*v)] {
                let theirs = reached.of(higher);
                let walks = |&[end, wedges]: &[u32; 2]| u64::from(wedges) * u64::from(times[end as usize]);
                self.five_walks += u128::from(theirs.iter().map(walks).sum::<u64>());
                steps += theirs.len();
            }
            reached.push(*v, ends, times);
        }
        steps
    }
}

impl Reached {
    #[inline(always)]
    fn of(&self, v: u32) -> &[[u32; 2]] {
        &self.ends[self.offsets[v as usize + 1]..self.offsets[v as usize]]
    }

    /// Adds the row of `v`, and sets `times` back to zero.
    #[inline(always)]
    fn push(&mut self, v: u32, ends: &[u32], times: &mut [u32]) {
        let start = self.offsets[v as usize + 1];
        if self.ends.len() < start + ends.len() {
            self.ends.resize(start + ends.len() + start.min(1 << 12), [0; 2]);
        }
        let row = &mut self.ends[start..start + ends.len()];
        let mut len = 0;
        for &end in ends {
            let wedges = std::mem::take(&mut times[end as usize]);
            row[len] = [end, wedges];
            len += usize::from(wedges > 0);
        }
        self.offsets[v as usize] = start + len;
    }
}
