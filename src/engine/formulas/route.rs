//! How a program is run on one window: in which order of the vertices, and with how wide numbers.

use super::compiled::Compiled;
use super::cost::{Cost, ELIMINATION_NANOS, Width};
use super::order::Order;
use crate::engine::contract::{Limits, Stop};
use crate::graph::Graph;
use crate::support::Control;

/// With no fill, vertices keep their order while the paths of two steps are at most this many times those of a regular
/// graph. That number bounds the work in any order.
const EVEN_SKEW: f64 = 2.0;
/// Elimination is tried if the program and the rival both cost this many times as much as it does.
const WORTH_ELIMINATING: f64 = 3.0;
/// It is not expected to gain more than this factor.
const MOST_GAIN: f64 = 6.0;
/// For short rows, the neighbours of a vertex are chosen by the bits of a word.
pub(super) const MOST_SHORT_DEGREE: usize = u64::BITS as usize;
/// All pairs of neighbours are compared, and long rows slowly, so the mean fourth power of the degrees may be at most this. In a random
/// triangulation it is about 1,800.
const MOST_MEAN_FOURTH_POWER: u64 = 4000;

#[derive(Clone)]
pub(crate) struct Route {
    pub(super) order: Order,
    pub(super) width: Width,
    /// Whether the totals of cycles are to come from short rows.
    pub(super) has_short_rows: bool,
    pub(crate) cost: Cost,
}

impl Route {
    /// Declines if it is expected to take more time or memory than `limits` allow.
    pub(crate) fn within(self, limits: Limits) -> Result<Self, Stop> {
        let Cost { nanos, bytes } = self.cost;
        if nanos <= limits.nanos && bytes <= limits.memory.bytes as f64 { Ok(self) } else { Err(Stop::Declined) }
    }

    /// Declines a graph whose counts may outgrow 128 bits.
    pub(super) fn choose(
        compiled: &Compiled,
        graph: &Graph,
        rival_nanos: f64,
        control: &Control,
    ) -> Result<Self, Stop> {
        let degrees = || graph.offsets.iter().zip(&graph.offsets[1..]).map(|(start, end)| end - start);
        let most = degrees().max().unwrap_or(0);
        let vertices = f64::from(graph.vertex_count());
        let darts = graph.heads.len() as f64;
        // Of the connected graphs of one size, the star has the most homomorphisms (Sidorenko).
        let stars = |degree: u32| f64::from(degree.max(1)).powi(compiled.largest as i32 - 1);
        // A bit is spared for the rounding of the bound.
        let fits = |bits: i32| {
            let limit = 2f64.powi(bits - 1);
            vertices * stars(most) < limit || degrees().map(stars).sum::<f64>() < limit
        };
        let width = if fits(64) { Width::Narrow } else { fits(128).then_some(Width::Wide).ok_or(Stop::Declined)? };
        let by = |order: Order| {
            let has_short_rows =
                compiled.gains_from_short_rows() && matches!(order, Order::AsItIs) && suits_short_rows(graph, most);
            Self { cost: Cost::of(compiled, graph, &order, width, has_short_rows), order, width, has_short_rows }
        };
        let squares = || degrees().map(|degree| u64::from(degree).pow(2)).sum::<u64>() as f64;
        let has_hubs = most > control.thresholds.hub_degree;
        if compiled.arity < 2 || !has_hubs || (compiled.level == 1 && squares() * vertices <= EVEN_SKEW * darts * darts)
        {
            return Ok(by(Order::AsItIs));
        }
        let by_degree = by(Order::ByDegree);
        let nanos = by_degree.cost.nanos;
        let is_worth_trying =
            nanos.min(rival_nanos) > WORTH_ELIMINATING * ELIMINATION_NANOS * darts && nanos < MOST_GAIN * rival_nanos;
        if compiled.level == 1 || !is_worth_trying {
            return Ok(by_degree);
        }
        let eliminated = by(Order::by_elimination(graph, control)?);
        Ok(if eliminated.cost.nanos < nanos { eliminated } else { by_degree })
    }
}

/// Whether the degrees are low enough. `most` is the greatest.
fn suits_short_rows(graph: &Graph, most: u32) -> bool {
    let degrees = graph.offsets.iter().zip(&graph.offsets[1..]).map(|(start, end)| end - start);
    let limit = MOST_MEAN_FOURTH_POWER * u64::from(graph.vertex_count());
    most as usize <= MOST_SHORT_DEGREE && degrees.map(|degree| u64::from(degree * degree).pow(2)).sum::<u64>() <= limit
}
