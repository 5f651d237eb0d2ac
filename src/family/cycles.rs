//! All cycles, which are the subdivisions of a triangle, without colours or roles.

use super::diagram::{Children, Rule};
use super::host::frontier::{self, EdgeContext};

/// A state is one word, with 4 bits for each place of the frontier. They can name this many places.
const PLACES: usize = 14;
/// The state after the cycle has closed.
const FINISHED: u64 = u64::MAX;
const ONES: u64 = u64::MAX / 15;
/// A place holds 0 with no edge, this with two, and otherwise 1 plus the place of its path's other end.
const SATURATED: u64 = 15;

pub(super) struct Cycles<'a> {
    edges: &'a [[u32; 2]],
}

impl<'a> Cycles<'a> {
    /// `None` if the frontier is too wide for a word.
    pub(super) fn new(edges: &'a [[u32; 2]]) -> Option<Self> {
        frontier::contexts(edges, Vec::new()).all(|context| context.ahead.len() <= PLACES).then_some(Self { edges })
    }
}

#[inline]
fn get(state: u64, place: usize) -> u64 {
    state >> (4 * place) & 15
}

#[inline]
fn set(state: u64, place: usize, value: u64) -> u64 {
    state & !(15 << (4 * place)) | value << (4 * place)
}

/// The lowest bit of each place that holds the end of a path.
#[inline]
fn path_ends(state: u64) -> u64 {
    let (some, all) = (state | state >> 1, state & state >> 1);
    (some | some >> 2) & !(all & all >> 2) & ONES
}

/// The state with the edge between two places, unless that leaves no way to a single cycle.
#[inline]
fn take(state: u64, ends: [usize; 2]) -> Option<u64> {
    let values = ends.map(|end| get(state, end));
    if values.contains(&SATURATED) {
        return None;
    }
    let far = [0, 1].map(|side| if values[side] == 0 { ends[side] } else { values[side] as usize - 1 });
    let state = set(set(state, ends[0], SATURATED), ends[1], SATURATED);
    if far[0] == ends[1] {
        return (path_ends(state) == 0).then_some(FINISHED);
    }
    Some(set(set(state, far[0], far[1] as u64 + 1), far[1], far[0] as u64 + 1))
}

/// Takes the ends with no edge ahead off the frontier, the higher place first, unless a path stops at one.
#[inline]
fn settle(mut state: u64, ends: [(usize, u32); 2]) -> Option<u64> {
    for (place, open) in ends {
        let value = get(state, place);
        if open == 1 && value == 0 {
            state = set(state, place, SATURATED);
        } else if open == 0 {
            if value != 0 && value != SATURATED {
                return None;
            }
            let below = (1 << (4 * place)) - 1;
            state = state & below | state >> 4 & !below;
            // Path ends that name a higher place now name the one below it. Adding 14 - place carries just for those.
            let carries = |half: u64| ((half & (u64::MAX / 17)) + (14 - place as u64) * (u64::MAX / 255)) >> 4;
            let higher = carries(state) & (u64::MAX / 255) | (carries(state >> 4) & (u64::MAX / 255)) << 4;
            state -= higher & path_ends(state);
        }
    }
    Some(state)
}

impl Rule for Cycles<'_> {
    type Context = EdgeContext;

    fn root(&self) -> Vec<u64> {
        vec![0]
    }

    fn contexts(&self) -> impl ExactSizeIterator<Item = EdgeContext> {
        // The vertices not yet met tell the last edge from the end of a component.
        frontier::contexts(self.edges, vec![[1, 1]])
    }

    fn expand(&self, context: &EdgeContext, states: &[u64], children: &mut Children) {
        let [a, b] = context.ends;
        let ends = [a.max(b), a.min(b)].map(|place| (place, context.ahead[place].open));
        let is_last = context.unmet[0] == 0 && context.ahead.iter().all(|edges_ahead| edges_ahead.open == 0);
        for &state in states {
            let with = if state == FINISHED { None } else { take(state, context.ends) };
            for (taken, child) in [(false, Some(state)), (true, with)] {
                match child {
                    Some(FINISHED) => children.add(taken, &[FINISHED]),
                    Some(child) if !is_last => settle(child, ends).into_iter().for_each(|s| children.add(taken, &[s])),
                    _ => {}
                }
            }
            children.close();
        }
    }
}
