//! Runs a rule level by level, and holds the states of two levels.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::account::FrontierMeter;
use super::polynomials::Polynomials;
use super::rule::{Levels, Rule};
use crate::engine::contract::Stop;
use crate::pattern::Monomial;

/// The work of any level, of adding along one arc, and of adding this many lanes.
const LEVEL_NANOS: u64 = 40;
const SUM_NANOS: u64 = 10;
const LANES_PER_NANO: usize = 2;
/// With more states than this, a look-up misses the cache, and takes so much longer.
const CACHED_STATES: usize = 1 << 15;
const MISS_NANOS: u64 = 100;
/// A state is held in two lists and in a hash table, which is larger than its entries and is copied as it grows.
const COPIES_OF_A_STATE: usize = 5;
const OTHER_BYTES_PER_STATE: usize = 48;
/// Memory is weighed whenever the arcs have grown by this many.
const ARCS_BETWEEN_CHECKS: usize = 1 << 12;

/// A choice that leads from a state to one of the next level.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) choice: u32,
    pub(super) gain: u32,
}

/// A coefficient of the last level that counts copies of something.
pub(super) struct Outcome {
    pub(super) state: u32,
    pub(super) degree: u32,
    pub(super) monomial: Monomial,
}

/// A sweep, whatever its rule.
pub(super) trait Sweep: Send {
    fn rule(&self) -> &dyn Levels;

    /// The levels done.
    fn level(&self) -> usize;

    /// Does the next level, while `other_bytes` are held elsewhere. After a stop that level can be done again.
    fn advance(&mut self, other_bytes: u64, meter: &mut FrontierMeter) -> Result<(), Stop>;

    /// Those of the latest level.
    fn arcs(&self) -> &[Arc];

    fn polynomials(&self) -> &Polynomials;

    /// Once every level is done.
    fn outcomes(&self) -> Vec<Outcome>;

    fn is_done(&self) -> bool {
        self.level() == self.rule().level_count()
    }
}

pub(super) fn start<'a, R: Rule + 'a>(rule: R) -> Box<dyn Sweep + 'a> {
    Box::new(RuleSweep {
        rule,
        level: 0,
        states: vec![R::State::default()],
        polynomials: Polynomials::root(),
        arcs: Vec::new(),
        numbers: FxHashMap::default(),
        next_states: Vec::new(),
        reached: Vec::new(),
        next_polynomials: Polynomials::default(),
    })
}

struct RuleSweep<R: Rule> {
    rule: R,
    level: usize,
    /// A state with no degree is dead, and has no children.
    states: Vec<R::State>,
    polynomials: Polynomials,
    arcs: Vec<Arc>,
    // The level under construction.
    numbers: FxHashMap<R::State, u32>,
    next_states: Vec<R::State>,
    reached: Vec<Reached>,
    next_polynomials: Polynomials,
}

/// How a state of the next level is reached.
struct Reached {
    useful: Range<u32>,
    /// The least range with every useful degree that an arc brings.
    degrees: Range<u32>,
    arcs: u32,
}

impl<R: Rule> RuleSweep<R> {
    /// Finds the next level's states and the arcs to them.
    fn expand(&mut self, other_bytes: u64, meter: &mut FrontierMeter) -> Result<(), Stop> {
        self.arcs.clear();
        self.numbers.clear();
        self.next_states.clear();
        self.reached.clear();
        let arc_nanos = R::ARC_NANOS + if self.states.len() > CACHED_STATES { MISS_NANOS } else { 0 };
        let mut children = Vec::new();
        let mut next_check = ARCS_BETWEEN_CHECKS;
        for from in 0..self.states.len() as u32 {
            let degrees = self.polynomials.degrees(from);
            if degrees.is_empty() {
                continue;
            }
            children.clear();
            let state = self.states[from as usize];
            let work = self.rule.expand(self.level, state, |child, choice, gain| children.push((child, choice, gain)));
            for &(child, choice, gain) in &children {
                let to = self.number(child);
                if self.reached[to as usize].add(degrees.start + gain..degrees.end + gain) {
                    self.arcs.push(Arc { from, to, choice, gain });
                }
            }
            meter.spend(work + arc_nanos * children.len() as u64)?;
            if self.arcs.len() + self.next_states.len() >= next_check {
                next_check += ARCS_BETWEEN_CHECKS;
                meter.account.hold(other_bytes + self.bytes())?;
            }
        }
        Ok(())
    }

    #[inline]
    fn number(&mut self, state: R::State) -> u32 {
        *self.numbers.entry(state).or_insert_with(|| {
            self.reached.push(Reached { useful: self.rule.useful_degrees(self.level, &state), degrees: 0..0, arcs: 0 });
            self.next_states.push(state);
            self.next_states.len() as u32 - 1
        })
    }

    /// Without the next level's polynomials.
    fn bytes(&self) -> u64 {
        let states = self.states.len().max(self.next_states.len());
        let state_bytes = states * (COPIES_OF_A_STATE * size_of::<R::State>() + OTHER_BYTES_PER_STATE);
        (state_bytes + 2 * size_of_val(&self.arcs[..])) as u64 + self.polynomials.bytes() + self.rule.bytes()
    }
}

impl Reached {
    /// Takes note of an arc that brings these degrees, and tells whether any is useful.
    #[inline]
    fn add(&mut self, brought: Range<u32>) -> bool {
        let start = brought.start.max(self.useful.start);
        let end = brought.end.min(self.useful.end);
        if start >= end {
            return false;
        }
        self.degrees =
            if self.arcs == 0 { start..end } else { start.min(self.degrees.start)..end.max(self.degrees.end) };
        self.arcs += 1;
        true
    }
}

impl<R: Rule> Sweep for RuleSweep<R> {
    fn rule(&self) -> &dyn Levels {
        &self.rule
    }

    fn level(&self) -> usize {
        self.level
    }

    fn advance(&mut self, other_bytes: u64, meter: &mut FrontierMeter) -> Result<(), Stop> {
        meter.spend(LEVEL_NANOS)?;
        self.expand(other_bytes, meter)?;
        let terms = self.reached.iter().map(|reached| reached.arcs).max().unwrap_or(0);
        self.polynomials.prepare_for_sums(terms);
        let degrees = self.reached.iter().map(|reached| reached.degrees.clone());
        let coefficients = degrees.clone().map(|degrees| degrees.len()).sum();
        meter.account.hold(other_bytes + self.bytes() + self.polynomials.bytes_after(coefficients))?;
        self.next_polynomials.reset(degrees, &self.polynomials, terms);
        for arc in &self.arcs {
            let lanes = self.next_polynomials.add(arc.to, &self.polynomials, arc.from, arc.gain as i32);
            meter.spend(SUM_NANOS + (lanes / LANES_PER_NANO) as u64)?;
        }
        std::mem::swap(&mut self.states, &mut self.next_states);
        std::mem::swap(&mut self.polynomials, &mut self.next_polynomials);
        self.level += 1;
        Ok(())
    }

    fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    fn polynomials(&self) -> &Polynomials {
        &self.polynomials
    }

    fn outcomes(&self) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for (state, last) in (0..).zip(&self.states) {
            let outcome = |degree| Some(Outcome { state, degree, monomial: self.rule.outcome(last, degree)? });
            outcomes.extend(self.polynomials.degrees(state).filter_map(outcome));
        }
        outcomes
    }
}
