//! The totals of triangles and 4-cycles, in a graph whose degrees are low and whose edges join near numbers.
//!
//! Vertices are added in order, and a cycle is counted when its greatest vertex comes. All that is then compared lies
//! shortly before that vertex, so 16 bits tell it apart. Nearly every row is thus one small vector, and the common
//! neighbours of two vertices take one instruction. Nothing is sorted, and the rows in use stay in the cache.

use std::ops::Range;

use super::lanes::{LANES, Lanes, Names, load};
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::cost::{INTERSECTION_NANOS, SHORT_DART_NANOS};
use crate::engine::formulas::route::MOST_SHORT_DEGREE;
use crate::graph::Graph;
use crate::support::bits::members;

/// The names of vertices run from 1 to this, and then start again.
const NAMES: u32 = u16::MAX as u32;
/// A vertex is compared with those up to two edges away, so no edge may join numbers that differ by more than this.
pub(super) const MOST_GAP: u32 = NAMES / 2 - 1;
/// Work is reported after this many vertices.
const BATCH: usize = 1024;

/// The latest neighbours of a vertex, and those before them.
type Row = [Names; 2];

/// A vertex adds less than 2^18 to each, so neither wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Totals {
    pub(super) triangles: u64,
    /// 0 unless they were asked for.
    pub(super) four: u64,
}

/// The graph on the vertices so far.
struct ShortRows<'a> {
    graph: &'a Graph,
    /// Those of the latest vertices, by their numbers modulo the length, which is a power of two.
    rows: &'a mut [Row],
}

/// What a batch of vertices has found.
#[derive(Default)]
struct Batch {
    totals: Totals,
    widest_gap: u32,
    intersections: usize,
}

impl Totals {
    /// `None` if an edge joins numbers that differ by more than `most_gap`.
    pub(super) fn count<const FOUR: bool>(
        lanes: impl Lanes,
        graph: &Graph,
        most_gap: u32,
        work: &Work,
    ) -> Result<Option<Self>, Stop> {
        let vertices = graph.vertex_count();
        let places = vertices.min(NAMES).next_power_of_two() as usize;
        work.hold(places * size_of::<Row>())?;
        let mut rows = vec![Row::default(); places];
        let mut totals = Self::default();
        for start in (0..vertices).step_by(BATCH) {
            let end = vertices.min(start + BATCH as u32);
            let batch = lanes.outline(
                #[inline(always)]
                || ShortRows { graph, rows: &mut rows }.add::<FOUR>(lanes, start..end),
            );
            if batch.widest_gap > most_gap {
                return Ok(None);
            }
            let darts = graph.offsets[end as usize] - graph.offsets[start as usize];
            work.spend(SHORT_DART_NANOS * f64::from(darts) + INTERSECTION_NANOS * batch.intersections as f64)?;
            totals.triangles += batch.totals.triangles;
            totals.four += batch.totals.four;
        }
        Ok(Some(totals))
    }
}

impl ShortRows<'_> {
    /// Adds each vertex's edges to lower ones, one by one, and counts the cycles that each closes.
    #[inline(always)]
    fn add<const FOUR: bool>(self, lanes: impl Lanes, vertices: Range<u32>) -> Batch {
        let Self { graph, rows } = self;
        let last_place = rows.len() - 1;
        let place = |v: u32| v as usize & last_place;
        let mut batch = Batch::default();
        let mut lower = [0; MOST_SHORT_DEGREE];
        for v in vertices {
            let mut own = Row::default();
            for (len, a) in lower_neighbours(lanes, graph, v).enumerate() {
                let earlier = &lower[..len];
                let row = rows[place(a)];
                batch.totals.triangles += match common(lanes, row, own) {
                    Some(common) => common,
                    None => common_below(graph.neighbours(a), earlier, v),
                };
                if FOUR {
                    for &b in earlier {
                        batch.totals.four += match common(lanes, row, rows[place(b)]) {
                            Some(common) => common,
                            None => common_below(graph.neighbours(a), graph.neighbours(b), v),
                        };
                    }
                    batch.intersections += len;
                }
                rows[place(a)] = with_neighbour(lanes, row, v);
                own = with_neighbour(lanes, own, a);
                batch.widest_gap = batch.widest_gap.max(v - a);
                lower[len] = a;
            }
            rows[place(v)] = own;
        }
        batch
    }
}

#[inline(always)]
fn with_neighbour(lanes: impl Lanes, row: Row, v: u32) -> Row {
    lanes.pushed(row, (v % NAMES + 1) as u16)
}

/// How many names are in both rows. `None` if one is full, and so may have lost some.
#[inline(always)]
fn common(lanes: impl Lanes, [first, first_older]: Row, [second, second_older]: Row) -> Option<u64> {
    let latest = lanes.common(first, second);
    if first_older[0] | second_older[0] == 0 {
        return Some(latest.into());
    }
    let older =
        lanes.common(first, second_older) + lanes.common(first_older, second) + lanes.common(first_older, second_older);
    (first_older[LANES - 1] | second_older[LANES - 1] == 0).then_some((latest + older).into())
}

#[cold]
fn common_below(first: &[u32], second: &[u32], bound: u32) -> u64 {
    let matches = |&v: &u32| first.iter().map(|&other| u32::from((other == v) & (v < bound))).sum::<u32>();
    second.iter().map(matches).sum::<u32>().into()
}

#[inline(always)]
fn lower_neighbours(lanes: impl Lanes, graph: &Graph, v: u32) -> impl Iterator<Item = u32> {
    let darts = graph.darts(v);
    let heads = &graph.heads[darts.start..];
    let len = darts.end - darts.start;
    let mut set = 0u64;
    if len <= 2 * LANES && heads.len() >= 2 * LANES {
        set |= u64::from(lanes.below(&load(heads, 0), len, v));
        set |= u64::from(lanes.below(&load(heads, LANES), len.saturating_sub(LANES), v)) << LANES;
    } else {
        (0..).zip(&heads[..len]).for_each(|(at, &head)| set |= u64::from(head < v) << at);
    }
    members(set).map(|at| heads[at])
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::super::cycles::Cycles;
    use super::super::ranked::Ranked;
    use super::super::rows::Rows;
    use super::*;
    use crate::engine::contract::{Allowance, Limits};
    use crate::engine::formulas::order::Order;
    use crate::engine::testing::seeded;
    use crate::support::Control;
    use crate::support::cpu::Portable;

    /// Each vertex is joined to some of those that are `gaps` before it.
    fn banded(vertices: u32, gaps: &[u32], seed: u64) -> Graph {
        let random = &mut seeded(seed);
        let pairs = (0..vertices).flat_map(|v| gaps.iter().filter_map(move |&gap| Some([v.checked_sub(gap)?, v])));
        Graph::from_edges(vertices, &pairs.filter(|_| random.random_bool(0.7)).collect::<Vec<_>>())
    }

    fn assert_totals(lanes: impl Lanes, graph: &Graph) {
        let control = Control::new();
        let memory = Allowance { bytes: u64::MAX, decides_order: false };
        let work = &Work::new(Limits { nanos: f64::INFINITY, memory }, &control);
        let ranked = Ranked::new(graph, &Order::AsItIs);
        let upward = Rows::upward(lanes, &ranked, work).unwrap();
        let cycles = Cycles::count::<false, false>(lanes, &ranked, &upward, work).unwrap();
        let on_edge = |[u, v]: [u32; 2]| common_below(graph.neighbours(u), graph.neighbours(v), u.min(v));
        let triangles = graph.edges().map(on_edge).sum();
        let all = Totals { triangles, four: cycles.four as u64 };
        assert!(triangles > 0 && all.four > 0);
        assert_eq!(Totals::count::<true>(lanes, graph, MOST_GAP, work).unwrap(), Some(all));
        assert_eq!(Totals::count::<false>(lanes, graph, MOST_GAP, work).unwrap(), Some(Totals { four: 0, ..all }));
        assert_eq!(Totals::count::<false>(lanes, graph, 2, work).unwrap(), None);
    }

    /// Rows overflow in the second graph. In the last, names and places are used again, with the widest gaps.
    #[test]
    fn short_rows_agree_with_wedges() {
        let dense: Vec<u32> = (1..25).collect();
        let graphs =
            [banded(300, &[1, 2, 3, 7], 1), banded(80, &dense, 2), banded(100_000, &[1, MOST_GAP - 1, MOST_GAP], 3)];
        for graph in &graphs {
            assert_totals(Portable, graph);
            #[cfg(target_arch = "x86_64")]
            crate::support::cpu::Avx2::detect().inspect(|&avx2| assert_totals(avx2, graph));
        }
    }
}
