//! What a sweep is expected to take, from its first levels.

use super::account::FrontierMeter;
use super::sweep::Sweep;
use crate::engine::contract::Stop;

/// No level is taken to have over 2 to this power times the work of those seen, so that estimates stay finite.
const MOST_DOUBLINGS: f64 = 200.0;
/// What the weight of a level is multiplied by with each later one.
const FORGETTING: f64 = 0.9;
const LEAST_NANOS_PER_STATE: f64 = 50.0;

/// The work and the states of one level.
#[derive(Clone, Copy)]
struct Observed {
    width: u32,
    states: usize,
    nanos: f64,
}

/// Advances until the meter's budget is spent, and returns the work that is expected after that.
///
/// The states are taken to grow exponentially with the width, at the rate that the level with the most of them shows.
pub(super) fn remaining_nanos(sweep: &mut dyn Sweep, meter: &mut FrontierMeter) -> Result<f64, Stop> {
    let mut largest = Observed { width: 1, states: 2, nanos: 0.0 };
    let mut latest_nanos_per_state = 0.0;
    let mut seen_states = 0.0;
    while !sweep.is_done() && meter.account.budget.spent() <= meter.account.budget.limit() {
        let level = sweep.level();
        let before = meter.account.budget.spent();
        match sweep.advance(0, meter).and_then(|()| meter.settle()) {
            Err(Stop::OverBudget) if sweep.level() == level => break,
            Err(Stop::OverBudget) | Ok(()) => {}
            Err(stop) => return Err(stop),
        }
        let nanos = (meter.account.budget.spent() - before) as f64;
        let observed = Observed { width: sweep.rule().width(level), states: sweep.polynomials().state_count(), nanos };
        if observed.states >= largest.states && observed.width > 0 {
            largest = observed;
        }
        // Polynomials lengthen as the sweep goes on, so later levels weigh more in this mean.
        let weight = observed.states.max(1) as f64;
        seen_states = FORGETTING * seen_states + weight;
        latest_nanos_per_state += (observed.nanos - weight * latest_nanos_per_state) / seen_states;
    }
    let doublings_per_slot = log2(largest.states as f64) / f64::from(largest.width);
    let states = |level| exp2((doublings_per_slot * f64::from(sweep.rule().width(level))).min(MOST_DOUBLINGS));
    let states_ahead: f64 = (sweep.level()..sweep.rule().level_count()).map(states).sum();
    Ok(states_ahead * latest_nanos_per_state.max(LEAST_NANOS_PER_STATE))
}

const MANTISSA_ONE: f64 = (1u64 << (f64::MANTISSA_DIGITS - 1)) as f64;
const EXPONENT_BIAS: f64 = (f64::MAX_EXP - 1) as f64;

/// Linear between the powers of two: near enough, and unlike the library's the same on every machine.
pub(super) fn exp2(exponent: f64) -> f64 {
    f64::from_bits(((exponent + EXPONENT_BIAS) * MANTISSA_ONE) as u64)
}

/// The inverse of [`exp2`].
pub(super) fn log2(value: f64) -> f64 {
    value.to_bits() as f64 / MANTISSA_ONE - EXPONENT_BIAS
}
