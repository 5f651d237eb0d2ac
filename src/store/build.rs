//! From a graph as it was given to a packed map.

use super::Store;
use crate::graph::{Embedding, RawGraph};
use crate::support::{Control, Result};

impl Store {
    /// Simplifies, embeds, layers and packs `raw`: in memory if that fits, and else through scratch.
    pub(crate) fn build(mut raw: RawGraph, control: &Control) -> Result<Self> {
        rotation_as_arcs(&mut raw);
        match Embedding::given_if_it_fits(&raw, control)? {
            Ok(given) => Self::build_in_memory(raw, given, control),
            Err(refusal) if raw.rotation.is_some() => Err(refusal),
            Err(_) => Self::build_spilled(raw, control),
        }
    }
}

/// Lets the loops and repeats among given rotations be counted like any others.
fn rotation_as_arcs(raw: &mut RawGraph) {
    if let Some(rows) = raw.rotation.as_ref().filter(|_| raw.edges.is_empty()) {
        for u in rows.vertices() {
            let loops = rows.neighbours(u).iter().filter(|&&v| v == u).count().div_ceil(2);
            raw.edges.held().extend(rows.neighbours(u).iter().filter(|&&v| v != u).map(|&v| [u, v]));
            raw.edges.held().extend(std::iter::repeat_n([u, u], loops));
        }
        raw.arcs = true;
    }
}
