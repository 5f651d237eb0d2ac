//! Shortest cycles: any, bounding no face, or separating.
//!
//! Each search takes the vertices in turn as roots, looks at the cycles through the root, and removes it.
//! Hubs go first, so that no later search passes through one.

mod ball;
mod nonfacial;
mod paths;
mod separating;
mod separation;
mod shortest;
mod sides;
mod twins;

pub(super) use nonfacial::shortest_nonfacial;
pub(super) use separating::shortest_separating;
pub(super) use shortest::{shortest, triangle_among};
pub(super) use sides::Sides;

use super::peel::hubs;
use crate::graph::Graph;

const HUB_DEGREE: usize = 12;

fn roots(graph: &Graph) -> impl Iterator<Item = u32> {
    hubs(graph, HUB_DEGREE).into_iter().chain(graph.vertices().filter(|&v| graph.degree(v) <= HUB_DEGREE))
}
