//! The rule for sets of pieces that do not touch. Each level is one vertex, and takes at most one of the pieces that
//! start there. A state is the set of later vertices that the pieces so far rule out.

use std::ops::Range;

use super::account::FrontierMeter;
use super::completed::Completed;
use super::order::Slots;
use super::pieces::Pieces;
use super::rule::{Levels, Rule, SKIP, Taken};
use crate::engine::contract::Stop;
use crate::graph::{Graph, NONE};
use crate::pattern::{Monomial, Motif, Parts};
use crate::support::{Error, Result};

/// The work of testing one piece against a state, and of giving one vertex a slot.
const TEST_NANOS: u64 = 1;
const SLOT_NANOS: u64 = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// Slots, as two words so that a state has little padding.
    blocked: [u64; 2],
    completed: u32,
}

/// A piece in slots, without its first vertex.
struct Masks {
    members: u128,
    /// Its members and, if the motif is induced, their neighbours.
    blocks: u128,
}

struct Step {
    /// The vertex's slot, unless no earlier piece can block it.
    slot: Option<u8>,
    width: u8,
}

pub(super) struct Packing<'a> {
    parts: &'a Parts,
    motif_size: usize,
    pieces: Pieces,
    /// Row i holds the pieces that start at level i. A choice is one more than its piece.
    starting: Graph,
    /// In the order of `starting`.
    masks: Vec<Masks>,
    steps: Vec<Step>,
    completed: Completed<'a>,
}

impl<'a> Packing<'a> {
    /// `order` holds each vertex of `graph` once.
    pub(super) fn new(
        (motif, parts): (&Motif, &'a Parts),
        (graph, order): (&Graph, &[u32]),
        pieces: Pieces,
        needs_every_term: bool,
        meter: &mut FrontierMeter,
    ) -> Result<Self, Stop> {
        let mut level_of = vec![0; order.len()];
        (0..).zip(order).for_each(|(level, &v)| level_of[v as usize] = level);
        let first_level =
            |piece| pieces.vertices(parts, piece).iter().fold(NONE, |least, &v| least.min(level_of[v as usize]));
        let first_levels: Vec<u32> = (0..pieces.all.len()).map(first_level).collect();
        let starting = Graph::grouping(order.len() as u32, first_levels.iter().copied().zip(0..));
        let mut slots = Slots::new(graph.vertex_count(), u128::BITS);
        let mut masks = Vec::with_capacity(pieces.all.len());
        let mut steps = Vec::with_capacity(order.len());
        for (level, &first) in (0..).zip(order) {
            let mut mask_of = |vertices: &[u32]| {
                meter.spend(SLOT_NANOS * vertices.len() as u64)?;
                let mut later = vertices.iter().filter(|&&v| level_of[v as usize] > level);
                later.try_fold(0u128, |mask, &v| Ok::<_, Stop>(mask | 1 << slots.assign(v)?))
            };
            for &piece in starting.neighbours(level) {
                let vertices = pieces.vertices(parts, piece as usize);
                let members = mask_of(vertices)?;
                let mut blocks = members;
                for &v in vertices.iter().filter(|_| motif.induced) {
                    blocks |= mask_of(graph.neighbours(v))?;
                }
                masks.push(Masks { members, blocks });
            }
            let slot = slots.get(first);
            slots.release(first);
            steps.push(Step { slot, width: slots.taken.count_ones() as u8 });
        }
        let sizes = parts.kinds.iter().map(|kind| kind.motif.size() as u32).collect();
        let completed = Completed::new(parts, sizes, needs_every_term);
        Ok(Self { parts, motif_size: motif.size(), pieces, starting, masks, steps, completed })
    }
}

impl State {
    #[inline]
    fn new(blocked: u128, completed: u32) -> Self {
        Self { blocked: [blocked as u64, (blocked >> u64::BITS) as u64], completed }
    }

    #[inline]
    fn blocked(self) -> u128 {
        u128::from(self.blocked[0]) | u128::from(self.blocked[1]) << u64::BITS
    }
}

impl Rule for Packing<'_> {
    type State = State;

    const ARC_NANOS: u64 = 35;

    #[inline]
    fn expand(&mut self, level: usize, state: State, mut child: impl FnMut(State, u32, u32)) -> u64 {
        let blocked = state.blocked();
        let own = self.steps[level].slot.map_or(0, |slot| 1 << slot);
        child(State::new(blocked & !own, state.completed), SKIP, 0);
        if blocked & own != 0 {
            return 0;
        }
        let candidates = self.starting.darts(level as u32);
        for (masks, &number) in self.masks[candidates.clone()].iter().zip(&self.starting.heads[candidates.clone()]) {
            if masks.members & blocked != 0 {
                continue;
            }
            let piece = &self.pieces.all[number as usize];
            if let Some((completed, gain)) = self.completed.after(state.completed, piece.class, piece.colours) {
                child(State::new(blocked | masks.blocks, completed), number + 1, gain);
            }
        }
        TEST_NANOS * candidates.len() as u64
    }

    #[inline]
    fn useful_degrees(&self, level: usize, state: &State) -> Range<u32> {
        let vertices_ahead = (self.steps.len() - level - 1) as u32;
        self.completed.useful_degrees(state.completed, vertices_ahead - state.blocked().count_ones())
    }

    fn outcome(&self, state: &State, degree: u32) -> Option<Monomial> {
        Some(self.completed.monomial(state.completed, degree))
    }
}

impl Levels for Packing<'_> {
    fn level_count(&self) -> usize {
        self.steps.len()
    }

    fn width(&self, level: usize) -> u32 {
        self.steps[level].width.into()
    }

    fn bytes(&self) -> u64 {
        self.pieces.bytes() + self.completed.bytes()
    }

    fn is_graded(&self) -> bool {
        self.parts.kinds.len() == 1
    }

    fn items(&self, (_, choice): Taken, per_edge: bool) -> Vec<[u32; 2]> {
        let piece = choice as usize - 1;
        let map = self.pieces.vertices(self.parts, piece);
        let edges = self.parts.kinds[self.pieces.first_kind(piece)].motif.graph.edges();
        match per_edge {
            true => edges.map(|edge| edge.map(|own| map[own as usize])).collect(),
            false => map.iter().map(|&v| [v; 2]).collect(),
        }
    }

    fn row(&self, run: &[Taken]) -> Result<Vec<u32>> {
        let no_copy = || Error::internal("a set of pieces is no copy");
        let pieces = run.iter().map(|&(_, choice)| choice as usize - 1);
        let classes: Vec<u64> = pieces.clone().map(|piece| self.pieces.all[piece].class).collect();
        let kinds = self.parts.truncation.assign(&classes).ok_or_else(no_copy)?;
        let mut free_places: Vec<_> = self.parts.kinds.iter().map(|kind| kind.places.iter()).collect();
        let mut row = vec![NONE; self.motif_size];
        for (piece, kind) in pieces.zip(kinds) {
            let places = free_places[kind].next().ok_or_else(no_copy)?;
            for (&place, &image) in places.iter().zip(self.pieces.map(self.parts, piece, kind)) {
                row[place as usize] = image;
            }
        }
        if row.contains(&NONE) { Err(no_copy()) } else { Ok(row) }
    }
}
