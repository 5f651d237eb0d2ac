//! The exact diameter, by bounding pairs.
//!
//! A search from a landmark s shows that d(u, v) ≤ d(u, s) + d(s, v). A pair is settled once some landmark brings
//! that down to the greatest distance seen, and a vertex is dropped once all its pairs are settled. Unlike a bound
//! on eccentricities, this is tight where all eccentricities are alike: on spheres, on tori and around hubs.

mod pairs;
mod sweep;
mod table;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use self::sweep::{Sweep, farthest_from_any};
use self::table::DistanceTable;
use crate::graph::{Components, Graph};
use crate::support::{Control, Result};

/// Grouping the open vertices by their distances costs about as much as this many searches over as many vertices.
const PAIRING_COST: usize = 24;
/// The table's entries for each vertex of the host, unless the memory budget allows fewer.
const ENTRIES_PER_VERTEX: usize = 160;
/// Fixed, so that the witness does not depend on the number of threads.
const MOST_PROBES_AT_ONCE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    pub(super) distance: u32,
    pub(super) ends: [u32; 2],
}

/// Two vertices of one component that lie farthest apart, unless there is no vertex.
pub(super) fn farthest_pair(graph: &Graph, components: &Components, control: &Control) -> Result<Option<Pair>> {
    if components.count() <= 1 {
        return (components.count() == 1).then(|| farthest_connected(graph, 0, control)).transpose();
    }
    let mut parts: Vec<&[u32]> = components.iter().collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    let mut best = Pair { distance: 0, ends: [0, 0] };
    let mut local = vec![0; graph.vertex_count() as usize];
    for part in parts {
        if part.len() - 1 <= best.distance as usize {
            break;
        }
        (0..).zip(part).for_each(|(index, &v)| local[v as usize] = index);
        let mut subgraph = Graph::default();
        for &v in part {
            subgraph.heads.extend(graph.neighbours(v).iter().map(|&w| local[w as usize]));
            subgraph.offsets.push(subgraph.heads.len() as u32);
        }
        let pair = farthest_connected(&subgraph, best.distance, control)?;
        if pair.distance > best.distance {
            best = Pair { distance: pair.distance, ends: pair.ends.map(|v| part[v as usize]) };
        }
    }
    Ok(Some(best))
}

/// A farthest pair if it lies more than `floor` apart, else any pair.
fn farthest_connected(graph: &Graph, floor: u32, control: &Control) -> Result<Pair> {
    let n = graph.vertex_count() as usize;
    let most_entries = (control.memory.at_most(8 * (ENTRIES_PER_VERTEX * n) as u64) / 8) as usize;
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut table = DistanceTable::new(graph);
    let first = Sweep::new(graph, 0);
    let mut best = first.farthest;
    table.add(table.column(&first));
    // The far end of a new record is the likeliest start of the next one.
    let mut record = Some(best.ends);
    loop {
        control.check()?;
        // A pair is settled once its bound is at most this.
        let threshold = best.distance.max(floor);
        table.drop_central(threshold);
        if table.len() * PAIRING_COST <= table.landmarks() * n {
            pairs::drop_settled(&mut table, threshold, control)?;
        }
        control.progress("diameter", (n - table.len()) as u64, n as u64);
        let landmarks = table.landmarks();
        let probes = 1 + landmarks / 5;
        // One pass searches from 64 vertices, and costs about two searches for each layer that it has.
        let cost_to_finish = table.len() * threshold.clamp(1, 64) as usize / 32;
        let is_full = table.len() * (landmarks + 2 * probes) > most_entries;
        if table.len() <= 1 || cost_to_finish <= landmarks || is_full {
            if is_full && cost_to_finish > 4 * landmarks && table.len() * graph.heads.len() > 1 << 32 {
                control.notice(&format!(
                    "the diameter needs a search from each of {} vertices, which may be slow",
                    table.len()
                ));
            }
            return Ok(farthest_from_any(graph, table.vertices(), control)?.map_or(best, |pair| pair.max(best)));
        }
        for done in (0..probes).step_by(MOST_PROBES_AT_ONCE) {
            control.check()?;
            let starts: Vec<_> = (done..probes.min(done + MOST_PROBES_AT_ONCE))
                .map(|_| (record.take(), random.random_range(0..table.len())))
                .collect();
            let threshold = best.distance.max(floor);
            let found: Vec<_> = starts
                .into_par_iter()
                .filter_map(|(ends, row)| {
                    // A round's first probes always run, so that every round drops a vertex.
                    let alone = (done == 0).then_some([table.vertices()[row]; 2]);
                    ends.or_else(|| table.least_settled_pair(row, threshold)).or(alone)
                })
                .flat_map_iter(|ends| probe(graph, ends).map(|sweep| (sweep.farthest, table.column(&sweep))))
                .collect();
            if found.is_empty() {
                break;
            }
            for (farthest, column) in found {
                table.add(column);
                if farthest.distance > best.distance {
                    best = farthest;
                    record = Some(farthest.ends);
                }
            }
        }
    }
}

/// Searches from one end of a pair, which settles it, then from between the ends, which settles the pairs like it.
fn probe(graph: &Graph, [other, end]: [u32; 2]) -> impl Iterator<Item = Sweep> {
    let sweep = Sweep::new(graph, end);
    let waypoint = sweep.waypoint_towards(graph, other);
    std::iter::once(sweep).chain(waypoint.into_iter().map(|waypoint| Sweep::new(graph, waypoint)))
}
