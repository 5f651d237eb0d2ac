//! Multiple minimum-degree elimination: each round takes an independent set of the vertices of least degree.
//!
//! No two of them touch, so each remaining vertex can make its next row alone, and threads share out the rows. A round
//! takes a pass over the graph, so rounds go on only while they shrink it by a constant share.

use std::borrow::Cow;
use std::ops::Range;

use super::bags::Bags;
use super::sharing::Sharing;
use crate::graph::{Graph, NONE};

/// A round is worth its pass if it takes one vertex in this many.
const LEAST_SHARE: usize = 24;
/// So many rounds may take less, to clear the few vertices whose degree is below a common one of up to the next.
const MOST_LEAN_ROUNDS: usize = 3;
const LOW_DEGREE: usize = 3;

/// The vertices that are not yet eliminated, with the edges that elimination has added at the ends of their rows.
pub(super) struct Remainder<'a> {
    pub(super) graph: Cow<'a, Graph>,
    /// The first graph's number for each vertex; empty before the first round.
    original: Vec<u32>,
}

/// What a round makes of a run of vertices.
#[derive(Default)]
struct Run {
    /// Of those that remain, in their new numbers.
    rows: Graph,
    original: Vec<u32>,
    /// The others, and their bags end to end, in the first graph's numbers.
    eliminated: Vec<u32>,
    members: Vec<u32>,
}

impl<'a> Remainder<'a> {
    /// Adds to `bags` the steps of all rounds that pay. No bag has `widest` members.
    pub(super) fn after_rounds(graph: &'a Graph, widest: usize, sharing: Sharing, bags: &mut Bags) -> Self {
        let mut remainder = Self { graph: Cow::Borrowed(graph), original: Vec::new() };
        let mut lean_rounds = 0;
        while remainder.graph.vertex_count() as usize > sharing.run {
            let graph: &Graph = &remainder.graph;
            let degrees = || graph.offsets.windows(2).map(|row| (row[1] - row[0]) as usize);
            let least = degrees().min().unwrap_or(0);
            let enough = degrees().len() / LEAST_SHARE;
            if least >= widest || degrees().filter(|&degree| degree <= least.max(LOW_DEGREE)).count() < enough {
                break;
            }
            let is_taken = sharing.tabulate(degrees().len(), |v| goes_first(graph, v as u32, least));
            lean_rounds += usize::from(is_taken.iter().filter(|&&is| is).count() < enough);
            if lean_rounds > MOST_LEAN_ROUNDS {
                break;
            }
            remainder = remainder.without(&is_taken, least, sharing, bags);
        }
        remainder
    }

    pub(super) fn original(&self, v: u32) -> u32 {
        self.original.get(v as usize).copied().unwrap_or(v)
    }

    /// Eliminates an independent set, whose vertices all have this `degree`.
    fn without(&self, is_taken: &[bool], degree: usize, sharing: Sharing, bags: &mut Bags) -> Self {
        let mut left = 0;
        let number = |&is_taken: &bool| {
            left += u32::from(!is_taken);
            if is_taken { NONE } else { left - 1 }
        };
        let numbers: Vec<u32> = is_taken.iter().map(number).collect();
        let no_marks = || vec![false; left as usize];
        let runs = sharing.map(sharing.runs(numbers.len()), no_marks, |marks, run| self.run(run, &numbers, marks));

        let mut graph = Graph::default();
        graph.heads.reserve(runs.iter().map(|run| run.rows.heads.len()).sum());
        graph.offsets.reserve(left as usize);
        let mut original = Vec::with_capacity(left as usize);
        for run in runs {
            graph.offsets.extend(run.rows.offsets[1..].iter().map(|end| end + graph.heads.len() as u32));
            graph.heads.extend(run.rows.heads);
            original.extend(run.original);
            bags.ends.extend((1..=run.eliminated.len()).map(|steps| bags.members.len() + steps * degree));
            bags.order.extend(run.eliminated);
            bags.members.extend(run.members);
        }
        Self { graph: Cow::Owned(graph), original }
    }

    /// `numbers` has `NONE` for a vertex that goes. `is_in_row` is by those numbers, and is left all false.
    fn run(&self, vertices: Range<u32>, numbers: &[u32], is_in_row: &mut [bool]) -> Run {
        let graph: &Graph = &self.graph;
        let mut run = Run::default();
        let heads = &mut run.rows.heads;
        heads.reserve((graph.offsets[vertices.end as usize] - graph.offsets[vertices.start as usize]) as usize);
        let mut gone = Vec::new();
        for v in vertices {
            let own_number = numbers[v as usize];
            if own_number == NONE {
                run.eliminated.push(self.original(v));
                run.members.extend(graph.neighbours(v).iter().map(|&u| self.original(u)));
                continue;
            }
            let start = heads.len();
            for &u in graph.neighbours(v) {
                match numbers[u as usize] {
                    NONE => gone.push(u),
                    number => heads.push(number),
                }
            }
            if !gone.is_empty() {
                heads[start..].iter().for_each(|&head| is_in_row[head as usize] = true);
                for &u in gone.drain(..).flat_map(|eliminated| graph.neighbours(eliminated)) {
                    let number = numbers[u as usize];
                    if !std::mem::replace(&mut is_in_row[number as usize], true) && number != own_number {
                        heads.push(number);
                    }
                }
                heads[start..].iter().chain([&own_number]).for_each(|&head| is_in_row[head as usize] = false);
            }
            run.rows.offsets.push(heads.len() as u32);
            run.original.push(self.original(v));
        }
        run
    }
}

/// Whether `v` has this `degree`, and comes before its neighbours that have it too, in an order that looks random.
fn goes_first(graph: &Graph, v: u32, degree: usize) -> bool {
    // Each step is a bijection, so there are no ties.
    let place = |v: u32| {
        let product = v.wrapping_mul(0x9e37_79b9);
        (product ^ product >> 15).wrapping_mul(0x85eb_ca6b)
    };
    graph.degree(v) == degree && graph.neighbours(v).iter().all(|&u| graph.degree(u) > degree || place(u) > place(v))
}
