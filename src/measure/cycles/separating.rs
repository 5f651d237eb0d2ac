//! The shortest cycle whose removal disconnects the rest of its component.
//!
//! Cycles are tried by increasing length. In the plane, one of length k that does not separate encloses a tree of
//! faces and no vertex, and there are only 2^O(k) n of those, with hubs or without.

use super::paths::Cycles;
use super::separation::Separation;
use super::twins::earlier_twins;
use super::{HUB_DEGREE, Sides, roots};
use crate::graph::{Components, Graph, NONE};
use crate::measure::peel::{KCore, hubs};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// Up to this length the limit grows by one, since each length costs several times the last.
const SHORT_CYCLE: usize = 16;

pub(in crate::measure) struct SeparatingCycle {
    pub(in crate::measure) cycle: Vec<u32>,
    pub(in crate::measure) separated: [u32; 2],
}

pub(in crate::measure) fn shortest_separating(
    graph: &Graph,
    sides: Option<&Sides>,
    control: &Control,
) -> Result<Option<SeparatingCycle>> {
    // Two vertices of the component must be left over.
    let longest = Components::new(graph).iter().map(<[u32]>::len).max().unwrap_or(0).saturating_sub(2);
    // A wheel has quadratically many cycles, and each leaves an arc of the rim.
    let wheels: Vec<u32> = hubs(graph, HUB_DEGREE).into_iter().filter(|&hub| is_wheel(graph, hub)).collect();
    let mut cycles = Cycles::new(graph, sides.is_none().then(|| earlier_twins(graph)), control);
    let mut separation = Separation::new(graph, sides);
    let mut meter = Meter::unlimited(control);
    let mut ruled_out = 2;
    while ruled_out < longest {
        let mut limit = if ruled_out < SHORT_CYCLE { ruled_out + 1 } else { ruled_out + ruled_out / 4 };
        if ruled_out == SHORT_CYCLE && graph.edge_count() > 1000 {
            control.notice(&format!(
                "no cycle of up to {SHORT_CYCLE} vertices separates, and longer ones may be slow to try"
            ));
        }
        let mut best = None;
        let mut core = KCore::new(graph, 2);
        wheels.iter().flat_map(|&hub| graph.neighbours(hub)).for_each(|&v| core.remove(v));
        let mut any_root = false;
        for root in roots(graph) {
            if !core.contains(root) {
                continue;
            }
            any_root = true;
            cycles.start(root, limit, &core);
            while let Some(cycle) = cycles.next(limit)? {
                if cycle.len() <= ruled_out {
                    continue;
                }
                let (separated, steps) = separation.separated_by(cycle);
                meter.spend(8 * steps as u64)?;
                if let Some(separated) = separated {
                    limit = cycle.len() - 1;
                    best = Some(SeparatingCycle { cycle: cycle.to_vec(), separated });
                    if limit == ruled_out {
                        return Ok(best);
                    }
                }
            }
            core.remove(root);
        }
        if best.is_some() || !any_root {
            return Ok(best);
        }
        ruled_out = limit;
    }
    Ok(None)
}

/// Whether the component of `hub` is a cycle and `hub`, joined to all of it.
fn is_wheel(graph: &Graph, hub: u32) -> bool {
    let rim = graph.neighbours(hub);
    let (mut before, mut at) = (NONE, rim[0]);
    for steps in 1..=rim.len() {
        let row = graph.neighbours(at);
        let onward = row.iter().find(|&&w| w != hub && w != before);
        match onward {
            Some(&w) if row.len() == 3 && row.contains(&hub) => (before, at) = (at, w),
            _ => return false,
        }
        if at == rim[0] {
            return steps == rim.len();
        }
    }
    false
}
