//! Lower bounds on distances that avoid the hubs, which spare most far pairs a search.

use crate::graph::{Components, Graph, NONE};
use crate::support::{Control, Result};

const BEACONS: usize = 3;

/// Where a vertex lies once the hubs are gone.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Place {
    /// Its component, or `NONE` for a hub.
    region: u32,
    /// Its distances from a few vertices spread over the region. An edge changes each by at most one.
    from_beacons: [u32; BEACONS],
}

impl Place {
    #[inline]
    pub(super) fn is_hub(&self) -> bool {
        self.region == NONE
    }

    /// False only if no path of at most `limit` edges joins the two and avoids the hubs.
    #[inline]
    pub(super) fn may_reach(&self, other: &Self, limit: u32) -> bool {
        let is_near = |(a, b): (&u32, &u32)| a.abs_diff(*b) <= limit;
        self.region == other.region && !self.is_hub() && self.from_beacons.iter().zip(&other.from_beacons).all(is_near)
    }
}

pub(super) fn locate(graph: &Graph, is_hub: &[bool], control: &Control) -> Result<Vec<Place>> {
    let regions = Components::among(graph, |v| !is_hub[v as usize]);
    let unvisited = |&region| Place { region, from_beacons: [if region == NONE { 0 } else { NONE }; BEACONS] };
    let mut places: Vec<Place> = regions.of.iter().map(unvisited).collect();
    let mut queue = Vec::new();
    for beacon in 0..BEACONS {
        control.check()?;
        for region in regions.iter() {
            let remoteness = |&&v: &&u32| places[v as usize].from_beacons.into_iter().min();
            queue.clear();
            queue.extend(region.iter().max_by_key(remoteness).copied());
            places[queue[0] as usize].from_beacons[beacon] = 0;
            let mut next = 0;
            while let Some(&u) = queue.get(next) {
                next += 1;
                let onward = places[u as usize].from_beacons[beacon] + 1;
                for &w in graph.neighbours(u) {
                    let distance = &mut places[w as usize].from_beacons[beacon];
                    if *distance == NONE {
                        *distance = onward;
                        queue.push(w);
                    }
                }
            }
        }
    }
    Ok(places)
}
