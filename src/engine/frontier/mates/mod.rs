//! The rule for paths and cycles, by the mates of Knuth's Simpath. Each level decides one edge.
//!
//! The degree of a connected motif counts edges, and that of any other counts components.

mod state;
mod steps;

use std::ops::Range;

use self::state::{IS_COMPLETE, IS_OWNED, LONE, LOOSE, MATE, MOST_SLOTS, SATURATED, State, UNUSED};
use self::steps::{Step, steps};
use super::chains::{Chains, Shape};
use super::completed::Completed;
use super::rule::{Levels, Rule, SKIP, Taken};
use crate::engine::contract::Stop;
use crate::pattern::Monomial;
use crate::support::{Result, bits};
use crate::window::Window;

/// A choice has this bit if it takes the edge, and one of the next for each end that had no edge before.
const TAKES_EDGE: u32 = 1;
const ADDS_END: [u32; 2] = [2, 4];

/// The work of finding a state's useful degrees, for each slot.
const SLOT_NANOS: u64 = 3;

pub(super) type ConnectedMates<'a> = Mates<'a, 0>;
/// The lengths of its fragments multiply the states, so a wider frontier would be of no use.
pub(super) type DisconnectedMates<'a> = Mates<'a, 14>;

pub(super) struct Mates<'a, const LENGTHS: usize> {
    chains: Chains<'a>,
    completed: Completed<'a>,
    steps: Vec<Step>,
    owned_from: u32,
    /// The edges of the longest component.
    longest: u32,
}

/// A state on its way through a level, with what its degree has gained.
type Child<const LENGTHS: usize> = (State<LENGTHS>, u32);

impl<'a, const LENGTHS: usize> Mates<'a, LENGTHS> {
    const IS_CONNECTED: bool = LENGTHS == 0;

    /// A connected motif has only the copies with an owned vertex, and any other has them all.
    pub(super) fn new(
        chains: Chains<'a>,
        window: &Window,
        edges: &[[u32; 2]],
        needs_every_term: bool,
    ) -> Result<Self, Stop> {
        let steps = steps(&window.map.graph, edges, if Self::IS_CONNECTED { MOST_SLOTS } else { LENGTHS as u32 })?;
        let sizes: Vec<u32> = chains.shapes.iter().map(|shape| shape.edges).collect();
        let longest = sizes.iter().copied().max().unwrap_or(0);
        let completed = Completed::new(chains.parts, sizes, needs_every_term);
        Ok(Self { chains, completed, steps, owned_from: window.owned_from, longest })
    }

    /// The state with the edge between two slots.
    #[inline]
    fn take(&mut self, mut state: State<LENGTHS>, [a, b]: [u8; 2]) -> Option<Child<LENGTHS>> {
        let codes = [state.code(a), state.code(b)];
        if codes.contains(&SATURATED) {
            return None;
        }
        let closes_cycle = codes[0] == MATE + b;
        let length = state.length(a) + if closes_cycle { 0 } else { state.length(b) } + 1;
        if u32::from(length) > self.longest {
            return None;
        }
        state.set(a, SATURATED, 0);
        state.set(b, SATURATED, 0);
        let child = (state, u32::from(Self::IS_CONNECTED));
        let far_end = |slot: u8, code: u8| match code {
            UNUSED | LONE => Some(slot),
            LOOSE => None,
            _ => Some(code - MATE),
        };
        match (far_end(a, codes[0]), far_end(b, codes[1])) {
            _ if closes_cycle => return self.complete(child, true, length),
            (None, None) => return self.complete(child, false, length),
            (Some(end), None) | (None, Some(end)) => state.set(end, LOOSE, length),
            (Some(one), Some(other)) => {
                state.set(one, MATE + other, length);
                state.set(other, MATE + one, length);
            }
        }
        Some((state, child.1))
    }

    /// The state once the vertex in `slot` has left the frontier.
    #[inline]
    fn leave(&mut self, (mut state, gain): Child<LENGTHS>, slot: u8) -> Option<Child<LENGTHS>> {
        let code = state.code(slot);
        let length = state.length(slot);
        state.set(slot, UNUSED, 0);
        match code {
            UNUSED | SATURATED => {}
            LOOSE => return self.complete((state, gain), false, length),
            _ if code == LONE || self.chains.path_ends == 0 => return None,
            _ => state.set(code - MATE, LOOSE, length),
        }
        Some((state, gain))
    }

    /// The state once a fragment has become a component.
    fn complete(&mut self, (mut state, gain): Child<LENGTHS>, is_cycle: bool, length: u16) -> Option<Child<LENGTHS>> {
        if !Self::IS_CONNECTED {
            let kind = self.chains.kind_of(Shape { is_cycle, edges: length.into() })?;
            let (completed, more) = self.completed.after(state.completed, 1 << kind, 0)?;
            state.completed = completed;
            return Some((state, gain + more));
        }
        if is_cycle != self.chains.shapes[0].is_cycle || state.has_fragments() || state.completed & IS_OWNED == 0 {
            return None;
        }
        // An induced copy must still show that no edge ahead joins two of its vertices.
        if !self.chains.induced {
            state = State::default();
        }
        state.completed = IS_COMPLETE;
        Some((state, gain))
    }

    /// The child that takes the level's edge or skips it, with its choice.
    #[inline]
    fn decide(&mut self, level: usize, mut state: State<LENGTHS>, takes: bool) -> Option<(Child<LENGTHS>, u32)> {
        let Step { edge, slots, leaves, one_ahead, .. } = self.steps[level];
        let mut choice = SKIP;
        let mut child = (state, 0);
        if takes {
            let added = |side: usize| if matches!(state.code(slots[side]), UNUSED | LONE) { ADDS_END[side] } else { 0 };
            choice = TAKES_EDGE | added(0) | added(1);
            if Self::IS_CONNECTED && edge[0].max(edge[1]) >= self.owned_from {
                state.completed |= IS_OWNED;
            }
            child = self.take(state, slots)?;
        }
        let needs_two_edges = self.chains.path_ends == 0 && !self.chains.induced && !self.is_complete(&child.0);
        for (slot, leaves) in slots.into_iter().zip(leaves) {
            if leaves {
                child = self.leave(child, slot)?;
            } else if needs_two_edges && one_ahead >> slot & 1 == 1 && child.0.code(slot) == UNUSED {
                // It can be on no cycle, so it is as good as saturated, and the two states become one.
                child.0.set(slot, SATURATED, 0);
            }
        }
        Some((child, choice))
    }

    #[inline]
    fn is_complete(&self, state: &State<LENGTHS>) -> bool {
        Self::IS_CONNECTED && state.completed & IS_COMPLETE != 0
    }
}

impl<const LENGTHS: usize> Rule for Mates<'_, LENGTHS> {
    type State = State<LENGTHS>;

    const ARC_NANOS: u64 = if Self::IS_CONNECTED { 60 } else { 150 };

    #[inline]
    fn expand(&mut self, level: usize, state: Self::State, mut child: impl FnMut(Self::State, u32, u32)) -> u64 {
        let Step { slots, enters, frontier, .. } = self.steps[level];
        let may_grow = !self.is_complete(&state);
        let induced = self.chains.induced;
        let mut offer = |state: Self::State, takes: bool| {
            if let Some(((state, gain), choice)) = self.decide(level, state, takes) {
                child(state, choice, gain);
            }
        };
        if induced {
            // A vertex joins an induced copy or not as it enters, and then its edges are no choice.
            let may_join = |side: usize| u32::from(may_grow && enters[side]) << side;
            let free_sides = may_join(0) | may_join(1);
            for joining in (0..=free_sides).filter(|joining| joining & !free_sides == 0) {
                let mut state = state;
                bits::members(u64::from(joining)).for_each(|side| state.set(slots[side], LONE, 0));
                offer(state, slots.iter().all(|&slot| state.code(slot) != UNUSED));
            }
        } else {
            offer(state, false);
            if may_grow {
                offer(state, true);
            }
        }
        SLOT_NANOS * u64::from(frontier.count_ones())
    }

    #[inline]
    fn useful_degrees(&self, level: usize, state: &Self::State) -> Range<u32> {
        if self.is_complete(state) {
            return self.longest..self.longest + 1;
        }
        let step = &self.steps[level];
        // Each of these counts ends of edges: those that fragments have room for, that unused vertices have room for,
        // and that fragments have.
        let mut open_ends = 0;
        let mut spare_ends = step.unmet_capacity;
        let mut fragment_ends = 0;
        let mut path_ends = 0;
        for slot in bits::members(u64::from(step.frontier)).map(|slot| slot as u8) {
            let code = state.code(slot);
            let is_loose = u32::from(code == LOOSE);
            open_ends += u32::from(code >= LONE) + u32::from(code == LONE);
            spare_ends += u32::from(code == UNUSED && !self.chains.induced) * (2 - (step.one_ahead >> slot & 1));
            fragment_ends += u32::from(state.length(slot)) << is_loose;
            path_ends += is_loose;
        }
        let Some(path_ends_left) = self.chains.path_ends.checked_sub(path_ends) else { return 0..0 };
        let most_edges = (open_ends + spare_ends + fragment_ends) / 2;
        if !Self::IS_CONNECTED {
            return self.completed.useful_degrees(state.completed, most_edges);
        }
        let least_edges = open_ends.saturating_sub(path_ends_left).div_ceil(2);
        self.longest.saturating_sub(most_edges)..(self.longest + 1).saturating_sub(least_edges)
    }

    fn outcome(&self, state: &Self::State, degree: u32) -> Option<Monomial> {
        match Self::IS_CONNECTED {
            true => (self.is_complete(state) && degree == self.longest).then(|| Monomial::new([1], 0)),
            false => Some(self.completed.monomial(state.completed, degree)),
        }
    }
}

impl<const LENGTHS: usize> Levels for Mates<'_, LENGTHS> {
    fn level_count(&self) -> usize {
        self.steps.len()
    }

    fn width(&self, level: usize) -> u32 {
        self.steps[level].frontier.count_ones()
    }

    fn bytes(&self) -> u64 {
        size_of_val(&self.steps[..]) as u64 + self.completed.bytes()
    }

    fn is_graded(&self) -> bool {
        Self::IS_CONNECTED
    }

    fn items(&self, (level, choice): Taken, per_edge: bool) -> Vec<[u32; 2]> {
        let edge = self.steps[level].edge;
        let added = (0..2).filter(|&side| choice & ADDS_END[side] != 0);
        if per_edge { vec![edge] } else { added.map(|side| [edge[side]; 2]).collect() }
    }

    fn row(&self, run: &[Taken]) -> Result<Vec<u32>> {
        self.chains.row(&run.iter().map(|&(level, _)| self.steps[level].edge).collect::<Vec<_>>())
    }
}
