//! Lower bounds on distances that avoid the hubs, which spare most far pairs a search.

use crate::graph::{Components, Graph, NONE};
use crate::support::{Control, Result};

const LANDMARKS: usize = 3;

/// Where a vertex lies once the hubs are gone.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Location {
    /// Its component, or `NONE` for a hub.
    region: u32,
    /// Its distances from the landmarks, which are spread over the region. An edge changes each by at most one.
    from_landmarks: [u32; LANDMARKS],
}

impl Location {
    #[inline]
    pub(super) fn is_hub(&self) -> bool {
        self.region == NONE
    }

    /// False only if no path of at most `limit` edges joins the two and avoids the hubs.
    #[inline]
    pub(super) fn may_reach(&self, other: &Self, limit: u32) -> bool {
        let is_near = |(a, b): (&u32, &u32)| a.abs_diff(*b) <= limit;
        self.region == other.region
            && !self.is_hub()
            && self.from_landmarks.iter().zip(&other.from_landmarks).all(is_near)
    }
}

/// Each landmark is its region's farthest vertex from the earlier ones. Its search writes straight into the locations,
/// and hubs start at 0, so that it passes over them with no further test.
pub(super) fn locate(graph: &Graph, is_hub: &[bool], control: &Control) -> Result<Vec<Location>> {
    let regions = Components::among(graph, |v| !is_hub[v as usize]);
    let unvisited = |&region| Location { region, from_landmarks: [if region == NONE { 0 } else { NONE }; LANDMARKS] };
    let mut locations: Vec<Location> = regions.of.iter().map(unvisited).collect();
    let mut queue = Vec::new();
    for landmark in 0..LANDMARKS {
        control.check()?;
        for region in regions.iter() {
            let remoteness = |&&v: &&u32| locations[v as usize].from_landmarks.into_iter().min();
            queue.clear();
            queue.extend(region.iter().max_by_key(remoteness).copied());
            locations[queue[0] as usize].from_landmarks[landmark] = 0;
            let mut next = 0;
            while let Some(&u) = queue.get(next) {
                next += 1;
                let onward = locations[u as usize].from_landmarks[landmark] + 1;
                for &w in graph.neighbours(u) {
                    let distance = &mut locations[w as usize].from_landmarks[landmark];
                    if *distance == NONE {
                        *distance = onward;
                        queue.push(w);
                    }
                }
            }
        }
    }
    Ok(locations)
}
