//! The opening of a disconnected pattern's listing: the copies near a first one, for as long as they come quickly.

use super::components::Components;
use super::covering::{Covering, Ended, Pace};
use super::first_copy::Packing;
use super::region::Region;
use crate::pipeline::batches::Batches;
use crate::pipeline::given::Given;
use crate::pipeline::plan::Plan;
use crate::support::Result;
use crate::window::Span;

/// The steps that covering may take at first, and for each row: both for each pattern vertex squared, since the
/// exhaustive methods are the slower to start the larger the pattern is.
const FIRST_STEPS: u64 = 10_000;
const STEPS_PER_ROW: u64 = 20;
const MOST_FIRST_STEPS: u64 = 100_000_000;
/// A small pattern's rows all come again, so it fills only one part in this many of the opening.
const SMALL_PATTERN_PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opening {
    /// The caller wants no more.
    Stopped,
    /// It has given every copy.
    Whole,
    /// There may be more copies, and covering has kept its pace.
    Steady,
    Stalled,
}

/// Hands over copies and puts them in `given`, until that is full.
pub(super) fn open(
    plan: &Plan,
    components: &Components,
    packing: &Packing,
    given: &mut Given,
    batches: &mut Batches,
) -> Result<Opening> {
    let motif = &components.task.motif;
    let thresholds = plan.control.thresholds;
    let is_small = motif.size() <= thresholds.small_pattern_vertices;
    let most_numbers = thresholds.opening_numbers / if is_small { SMALL_PATTERN_PARTS } else { 1 };
    let mut is_wanted = true;
    let mut numbers = 0;
    let mut on_row = |row: &[u32]| {
        is_wanted = !given.insert(row) || batches.push(row)?;
        // Repeats count too, since wildcards can give one copy exponentially many maps.
        numbers += row.len();
        Ok(is_wanted && numbers < most_numbers)
    };
    let squared = (motif.size() as u64).pow(2);
    let pace = Pace { first: MOST_FIRST_STEPS.min(FIRST_STEPS * squared), per_row: STEPS_PER_ROW * squared };
    let region = Region::new(&packing.host, motif, &plan.control);
    let mut covering = Covering::new(components, region, Some(pace));
    let ended = covering.list_around(&packing.pieces, plan, packing.span, &mut on_row)?;
    Ok(match ended {
        _ if !is_wanted => Opening::Stopped,
        Ended::Done if packing.span == Span::whole(plan.store()) => Opening::Whole,
        Ended::Done | Ended::Stopped => Opening::Steady,
        Ended::Stalled => Opening::Stalled,
    })
}
