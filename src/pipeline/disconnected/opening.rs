//! The opening of a disconnected pattern's listing: the copies near a first one, for as long as they come quickly.

use super::components::Components;
use super::covering::{Covering, Ended, Pace};
use super::first_copy::Packing;
use super::region::Region;
use crate::pipeline::batches::{Batches, OnRow};
use crate::pipeline::given::Given;
use crate::pipeline::plan::Plan;
use crate::support::Result;
use crate::window::Span;

/// The steps that covering may take at first, and for each row: both for each pattern vertex squared, since the
/// exhaustive methods are the slower to start the larger the pattern is.
const FIRST_STEPS: u64 = 10_000;
const STEPS_PER_ROW: u64 = 20;
const MOST_FIRST_STEPS: u64 = 100_000_000;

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
    let most_numbers = plan.control.thresholds.opening_numbers;
    let mut is_wanted = true;
    let mut on_row = |row: &[u32]| {
        is_wanted = !given.insert(row) || batches.push(row)?;
        Ok(is_wanted && given.numbers() < most_numbers)
    };
    let squared = (motif.size() as u64).pow(2);
    let pace = Pace { first: MOST_FIRST_STEPS.min(FIRST_STEPS * squared), per_row: STEPS_PER_ROW * squared };
    let region = || Region::new(&packing.host, motif, &plan.control);
    let ended = Covering::new(components, region(), Some(pace)).list_around(&packing.pieces, &mut on_row)?;
    if ended == Ended::Stalled {
        vary_by_search(plan, components, packing, region(), &mut on_row)?;
    }
    Ok(match ended {
        _ if !is_wanted => Opening::Stopped,
        Ended::Done if packing.span == Span::whole(plan.store()) => Opening::Whole,
        Ended::Done | Ended::Stopped => Opening::Steady,
        Ended::Stalled => Opening::Stalled,
    })
}

/// Lets search move each piece in turn while the others stay, which suits a component with long cycles.
fn vary_by_search(
    plan: &Plan,
    components: &Components,
    packing: &Packing,
    mut region: Region,
    on_row: OnRow,
) -> Result<()> {
    let mut pieces = packing.pieces.clone();
    pieces.iter().flat_map(|piece| &piece.images).for_each(|&v| region.take(v));
    let mut outcome = Ok(true);
    for (index, piece) in packing.pieces.iter().enumerate().rev() {
        piece.images.iter().for_each(|&v| region.release(v));
        components.kinds[piece.kind].search(plan, packing.span, &region.free_part(), &mut |copy| {
            if region.fits(copy) {
                pieces[index].images.copy_from_slice(copy);
                outcome = on_row(&components.row(&pieces));
            }
            matches!(outcome, Ok(true))
        })?;
        if !matches!(outcome, Ok(true)) {
            break;
        }
        pieces[index].images.copy_from_slice(&piece.images);
        piece.images.iter().for_each(|&v| region.take(v));
    }
    outcome.map(drop)
}
