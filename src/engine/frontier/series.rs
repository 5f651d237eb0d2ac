//! From the last level of a sweep to a window's series.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::account::FrontierMeter;
use super::sweep::Sweep;
use crate::engine::contract::Stop;
use crate::merge::Series;
use crate::pattern::{Monomial, Truncation};

/// The work of multiplying two terms, and what each of their components adds to that.
const TERM_NANOS: u64 = 200;
const COMPONENT_NANOS: u64 = 20;
/// Progress is reported about this often in a window.
const REPORTS: u32 = 256;

/// The terms of a graph's Z but the constant, by their number of components.
pub(super) type Terms = BTreeMap<(usize, Monomial), BigInt>;

/// Does the levels that are left, and reports each as its share of `vertices`.
pub(super) fn finish(sweep: &mut dyn Sweep, vertices: u32, meter: &mut FrontierMeter) -> Result<Terms, Stop> {
    let levels = sweep.rule().level_count() as u64;
    let mut reported = 0;
    while !sweep.is_done() {
        sweep.advance(0, meter)?;
        let share = sweep.level() as u64 * u64::from(vertices) / levels;
        if share - reported >= u64::from(vertices / REPORTS).max(1) {
            meter.account.budget.control.step(share - reported);
            reported = share;
        }
    }
    let mut terms = Terms::new();
    for outcome in sweep.outcomes().into_iter().filter(|outcome| !outcome.monomial.classes.is_empty()) {
        let copies = sweep.polynomials().coefficient(outcome.state, outcome.degree);
        *terms.entry((outcome.monomial.classes.len(), outcome.monomial)).or_default() += BigInt::from(copies);
    }
    Ok(terms)
}

/// Z(window) / Z(overlap), by long division from the lowest term up.
pub(super) fn quotient(
    mut window: Terms,
    overlap: &Terms,
    truncation: &Truncation,
    meter: &mut FrontierMeter,
) -> Result<Series, Stop> {
    for (key, copies) in overlap {
        *window.entry(key.clone()).or_default() -= copies;
    }
    let mut series = Series::one(truncation);
    while let Some(((size, monomial), coefficient)) = window.pop_first() {
        if coefficient.is_zero() || !truncation.fits(&monomial.classes) {
            continue;
        }
        let room = truncation.components() - size;
        for ((more, factor), copies) in overlap.iter().take_while(|((more, _), _)| *more <= room) {
            *window.entry((size + more, monomial.times(factor))).or_default() -= &coefficient * copies;
            meter.spend(TERM_NANOS + COMPONENT_NANOS * (size + more) as u64)?;
        }
        series.add(monomial, coefficient);
    }
    meter.settle().map(|()| series)
}
