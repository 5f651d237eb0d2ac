//! What a window's degrees decide: the order of its vertices, and the width of its numbers.

use super::compiled::Compiled;
use crate::engine::contract::Stop;
use crate::graph::Graph;
use crate::support::Control;

/// Degrees up to this are not told apart, so that such vertices keep their order and their locality.
const USUAL_DEGREE: usize = 3;
/// With no fill, vertices keep their order while the paths of two steps are at most this many times those of a regular
/// graph. That number bounds the work in any order.
const EVEN_SKEW: f64 = 2.0;

/// What sorts vertices by degree, before their numbers do.
pub(super) fn degree_key(degree: usize) -> usize {
    degree.max(USUAL_DEGREE)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    /// 64 bits.
    Narrow,
    /// 128 bits.
    Wide,
}

#[derive(Clone, Copy)]
pub(super) struct Degrees {
    pub(super) most: usize,
    /// Whether vertices are ranked by degree.
    pub(super) are_uneven: bool,
    pub(super) width: Width,
}

impl Degrees {
    /// Declines a window whose counts may outgrow 128 bits.
    pub(super) fn of(compiled: &Compiled, graph: &Graph, control: &Control) -> Result<Self, Stop> {
        let degrees = || graph.offsets.iter().zip(&graph.offsets[1..]).map(|(start, end)| end - start);
        let most = degrees().max().unwrap_or(0);
        let vertices = f64::from(graph.vertex_count());
        let are_uneven = most > control.thresholds.hub_degree && {
            let squares: u64 = degrees().map(|degree| u64::from(degree).pow(2)).sum();
            compiled.level > 1 || squares as f64 * vertices > EVEN_SKEW * (graph.heads.len() as f64).powi(2)
        };
        // Of the connected graphs of one size, the star has the most homomorphisms (Sidorenko).
        let stars = |degree: u32| f64::from(degree.max(1)).powi(compiled.largest as i32 - 1);
        // A bit is spared for the rounding of the bound.
        let fits = |bits: i32| {
            vertices * stars(most) < 2f64.powi(bits - 1) || degrees().map(stars).sum::<f64>() < 2f64.powi(bits - 1)
        };
        let width = if fits(64) { Width::Narrow } else { fits(128).then_some(Width::Wide).ok_or(Stop::Declined)? };
        Ok(Self { most: most as usize, are_uneven, width })
    }
}
