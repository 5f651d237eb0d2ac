//! Cycles of four and five vertices with no weights, from wedges, which needs no fill.
//!
//! A *wedge* from `v` is a path of two steps whose far end is above both other vertices. Its second step goes up, so
//! the wedges are few even through a hub (Chiba and Nishizeki). A 4-cycle is two wedges with the same ends. A closed
//! walk of five steps is an edge, and a wedge from each of its ends to the walk's greatest vertex.

use super::lanes::{LANES, Lanes, counting_from, load, store};
use super::rows::Rows;
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::cost::WEDGE_NANOS;
use crate::graph::Graph;

/// Work is reported after this many wedges.
const BATCH: usize = 1 << 15;

#[derive(Default)]
pub(super) struct Cycles {
    pub(super) four: u128,
    /// For each upward edge, if that was asked for.
    pub(super) four_on_edges: Vec<u64>,
    pub(super) five_walks: u128,
}

/// The wedges from one vertex. Buffers have [`LANES`] entries to spare.
#[derive(Default)]
struct Wedges {
    ends: Vec<u32>,
    first_edges: Vec<u32>,
    second_edges: Vec<u32>,
}

/// For each vertex so far, the ends of its wedges, each once and with their number.
struct Reached {
    offsets: Vec<usize>,
    ends: Vec<[u32; 2]>,
}

impl Cycles {
    pub(super) fn count<const ON_EDGES: bool, const FIVE: bool>(
        lanes: impl Lanes,
        graph: &Graph,
        upward: &Rows,
        work: &Work,
    ) -> Result<Self, Stop> {
        let vertices = graph.vertex_count() as usize;
        work.hold((4 + 8 * usize::from(FIVE)) * vertices + 8 * usize::from(ON_EDGES) * upward.len())?;
        let mut cycles = Self { four_on_edges: vec![0; if ON_EDGES { upward.len() } else { 0 }], ..Self::default() };
        let mut times = vec![0u32; vertices];
        let mut wedges = Wedges::default();
        let mut reached = Reached { offsets: vec![0], ends: Vec::new() };
        let mut unreported = 0;
        let mut held = 0;
        lanes.enable(
            #[inline(always)]
            || {
                for v in graph.vertices() {
                    let len = wedges.find::<ON_EDGES>(lanes, graph, upward, v);
                    let ends = &wedges.ends[..len];
                    // A vertex has fewer wedges than the window has edges, and each closes fewer cycles than that.
                    let mut closed = 0u64;
                    for &end in ends {
                        closed += u64::from(times[end as usize]);
                        times[end as usize] += 1;
                    }
                    cycles.four += u128::from(closed);
                    if ON_EDGES && closed > 0 {
                        for ((&end, &first), &second) in ends.iter().zip(&wedges.first_edges).zip(&wedges.second_edges)
                        {
                            let others = u64::from(times[end as usize] - 1);
                            cycles.four_on_edges[first as usize] += others;
                            cycles.four_on_edges[second as usize] += others;
                        }
                    }
                    if FIVE {
                        for &lower in graph.neighbours(v).iter().filter(|&&u| u < v) {
                            let theirs = reached.of(lower);
                            let walks = |&[end, wedges]: &[u32; 2]| u64::from(wedges) * u64::from(times[end as usize]);
                            cycles.five_walks += u128::from(theirs.iter().map(walks).sum::<u64>());
                            unreported += theirs.len() / 2;
                        }
                        reached.push(ends, &mut times);
                    } else {
                        ends.iter().for_each(|&end| times[end as usize] = 0);
                    }
                    unreported += len + 1;
                    if unreported > BATCH {
                        work.spend(WEDGE_NANOS * std::mem::take(&mut unreported) as f64)?;
                        work.hold(8 * (reached.ends.len() - std::mem::replace(&mut held, reached.ends.len())))?;
                    }
                }
                Ok::<_, Stop>(())
            },
        )?;
        work.release(8 * held);
        Ok(cycles)
    }
}

impl Wedges {
    /// Replaces the wedges by those from `v`, and tells how many they are.
    #[inline(always)]
    fn find<const EDGES: bool>(&mut self, lanes: impl Lanes, graph: &Graph, upward: &Rows, v: u32) -> usize {
        let mut len = 0;
        for &middle in graph.neighbours(v) {
            let seconds = upward.entries_from(lanes, middle, v + 1);
            let count = seconds.end - seconds.start;
            if self.ends.len() < len + count + LANES {
                self.grow(2 * (len + count + LANES));
            }
            let first = if EDGES { upward.find(lanes, v.min(middle), v.max(middle)).0 } else { 0 };
            let mut done = 0;
            loop {
                store(&mut self.ends, len + done, load(&upward.heads, seconds.start + done));
                if EDGES {
                    store(&mut self.first_edges, len + done, [first; LANES]);
                    store(&mut self.second_edges, len + done, counting_from((seconds.start + done) as u32));
                }
                done += LANES;
                if done >= count {
                    break;
                }
            }
            len += count;
        }
        len
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        for buffer in [&mut self.ends, &mut self.first_edges, &mut self.second_edges] {
            buffer.resize(room, 0);
        }
    }
}

impl Reached {
    #[inline(always)]
    fn of(&self, v: u32) -> &[[u32; 2]] {
        &self.ends[self.offsets[v as usize]..self.offsets[v as usize + 1]]
    }

    /// Adds the next vertex's row, and sets `times` back to zero.
    #[inline(always)]
    fn push(&mut self, ends: &[u32], times: &mut [u32]) {
        let mut len = self.offsets[self.offsets.len() - 1];
        if self.ends.len() < len + ends.len() {
            self.ends.resize(len + ends.len() + BATCH / 16, [0; 2]);
        }
        for &end in ends {
            let wedges = std::mem::take(&mut times[end as usize]);
            self.ends[len] = [end, wedges];
            len += usize::from(wedges > 0);
        }
        self.offsets.push(len);
    }
}
