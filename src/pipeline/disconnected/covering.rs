//! Every packing of the components in a region, as an exact cover with slack.
//!
//! A free vertex, the *pivot*, is covered by each copy of each missing kind in turn, and is then set aside. That meets
//! each set of pieces once, whichever vertices are the pivots. Where room is short, they have the fewest exits.

use super::components::{Components, Piece};
use super::matcher::Matcher;
use super::region::Region;
use crate::pipeline::batches::OnRow;
use crate::pipeline::plan::Plan;
use crate::support::Result;
use crate::window::Span;

/// Room is short with up to this many free vertices for each unplaced one.
const SHORT_ROOM: usize = 3;
/// The steps of counting a vertex's exits.
const EXITS_STEPS: usize = 4;
/// What search may spend where covering has a pace to keep.
const PACED_SEARCH_NANOS: f64 = 1e9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ended {
    Done,
    /// `on_row` returned false.
    Stopped,
    /// It fell behind its pace.
    Stalled,
}

/// The steps that covering may take: so many at first, and more for each row.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub(super) first: u64,
    pub(super) per_row: u64,
}

/// The search for one piece.
#[derive(Default)]
struct Choice<'a> {
    pivot: Option<u32>,
    /// The kind that the matcher has, and the next of its roots.
    kind: usize,
    root: usize,
    matcher: Matcher<'a>,
    /// No vertex before this place in the list is free.
    cursor: usize,
    /// How many vertices earlier choices have set aside.
    earlier_aside: usize,
}

pub(super) struct Covering<'a> {
    components: &'a Components<'a>,
    region: Region<'a>,
    /// For each kind, the components that have no piece.
    missing: Vec<usize>,
    row: Vec<u32>,
    deadline: u64,
    steps_per_row: u64,
}

impl<'a> Covering<'a> {
    /// Nothing in `region` is taken yet.
    pub(super) fn new(components: &'a Components<'a>, region: Region<'a>, pace: Option<Pace>) -> Self {
        let Pace { first, per_row } = pace.unwrap_or(Pace { first: u64::MAX, per_row: 0 });
        let row = vec![0; components.task.motif.size()];
        Self { components, region, missing: components.wanted(), row, deadline: first, steps_per_row: per_row }
    }

    /// Lists every packing, with no help.
    pub(super) fn list(&mut self, on_row: OnRow) -> Result<Ended> {
        self.complete(None, on_row)
    }

    /// Lists every packing, by how many of the first of `pieces` it has, most first. Those are a packing, and so the
    /// first rows come from small changes to it. `span` is the region's.
    pub(super) fn list_around(&mut self, pieces: &[Piece], plan: &Plan, span: Span, on_row: OnRow) -> Result<Ended> {
        pieces.iter().flat_map(|piece| &piece.images).for_each(|&v| self.region.take(v));
        self.missing.fill(0);
        self.row = self.components.row(pieces);
        if !on_row(&self.row)? {
            return Ok(Ended::Stopped);
        }
        for (later, piece) in pieces.iter().rev().enumerate() {
            piece.images.iter().for_each(|&v| self.region.release(v));
            self.missing[piece.kind] += 1;
            let ended = if later == 0 && self.components.kinds[piece.kind].has_long_cycles {
                self.complete_by_search(piece, plan, span, on_row)?
            } else {
                self.complete(Some(piece), on_row)?
            };
            if ended != Ended::Done {
                return Ok(ended);
            }
        }
        Ok(Ended::Done)
    }

    /// As [`complete`](Self::complete), when the one missing component is of the barred piece's kind.
    fn complete_by_search(&mut self, barred: &Piece, plan: &Plan, span: Span, on_row: OnRow) -> Result<Ended> {
        let component = &self.components.kinds[barred.kind];
        let nanos = if self.deadline == u64::MAX { f64::INFINITY } else { PACED_SEARCH_NANOS };
        let mut outcome = Ok(true);
        let is_whole = component.search(plan, span, &self.region.free_part(), nanos, &mut |copy| {
            if self.region.fits(copy) && !component.outline.is_same(&barred.images, copy) {
                self.components.write(barred.kind, 0, copy, &mut self.row);
                outcome = on_row(&self.row);
            }
            matches!(outcome, Ok(true))
        })?;
        Ok(match (outcome?, is_whole) {
            (false, _) => Ended::Stopped,
            (true, true) => Ended::Done,
            (true, false) => Ended::Stalled,
        })
    }

    /// Lists the ways to place the missing components, none of them as `barred`.
    fn complete(&mut self, barred: Option<&Piece>, on_row: OnRow) -> Result<Ended> {
        let components = self.components;
        let vertices: Vec<u32> = self.region.graph.vertices().filter(|&v| self.region.is_free(v)).collect();
        self.region.spend(self.region.graph.vertex_count() as usize / EXITS_STEPS)?;
        let mut choices: Vec<Choice> = (0..self.missing.iter().sum()).map(|_| Choice::default()).collect();
        let mut aside = Vec::new();
        let mut depth = 0;
        loop {
            let is_last = depth + 1 == choices.len();
            let choice = &mut choices[depth];
            if choice.matcher.advance(&mut self.region, self.deadline, None)? {
                let Choice { kind, cursor, ref matcher, .. } = *choice;
                let is_barred = |piece: &Piece| {
                    piece.kind == kind && components.kinds[kind].outline.is_same(&piece.images, &matcher.images)
                };
                if barred.is_some_and(|piece| piece.images.contains(&matcher.images[0]) && is_barred(piece)) {
                    continue;
                }
                components.write(kind, self.missing[kind] - 1, &matcher.images, &mut self.row);
                if is_last {
                    self.deadline = self.deadline.saturating_add(self.steps_per_row);
                    if !on_row(&self.row)? {
                        return Ok(Ended::Stopped);
                    }
                } else {
                    self.missing[kind] -= 1;
                    depth += 1;
                    choices[depth].cursor = cursor;
                    choices[depth].earlier_aside = aside.len();
                }
            } else if self.region.steps > self.deadline {
                return Ok(Ended::Stalled);
            } else if !self.begin_next_root(choice) {
                if let Some(pivot) = choice.pivot {
                    self.region.set_aside(pivot);
                    aside.push(pivot);
                }
                choice.pivot = self.next_pivot(&vertices, &mut choice.cursor)?;
                choice.kind = 0;
                choice.root = 0;
                if choice.pivot.is_none() {
                    aside.drain(choice.earlier_aside..).for_each(|v| self.region.put_back(v));
                    if depth == 0 {
                        return Ok(Ended::Done);
                    }
                    depth -= 1;
                    self.missing[choices[depth].kind] += 1;
                }
            }
        }
    }

    /// Returns false if the pivot has been tried as every root of every missing kind.
    fn begin_next_root(&self, choice: &mut Choice<'a>) -> bool {
        let Some(pivot) = choice.pivot else { return false };
        while let Some(component) = self.components.kinds.get(choice.kind) {
            let root = choice.root;
            if self.missing[choice.kind] == 0 || root == component.roots.len() {
                choice.kind += 1;
                choice.root = 0;
                continue;
            }
            choice.root += 1;
            if component.starts_at(&self.region, root, pivot) {
                choice.matcher.begin(component.order(root), pivot);
                return true;
            }
        }
        false
    }

    /// `None` if the free vertices are too few.
    fn next_pivot(&mut self, vertices: &[u32], cursor: &mut usize) -> Result<Option<u32>> {
        let region = &mut self.region;
        if region.free_vertices() < region.unplaced {
            return Ok(None);
        }
        let passed = vertices[*cursor..].iter().take_while(|&&v| !region.is_free(v)).count();
        *cursor += passed;
        let mut pivot = vertices[*cursor];
        let mut steps = passed + 1;
        if region.free_vertices() <= SHORT_ROOM * region.unplaced {
            let mut fewest = usize::MAX;
            for &v in vertices[*cursor..].iter().filter(|&&v| region.is_free(v)).take(region.free_vertices()) {
                let exits = region.exits(v);
                steps += EXITS_STEPS;
                if exits < fewest {
                    fewest = exits;
                    pivot = v;
                }
                if fewest <= 1 {
                    break;
                }
            }
        }
        region.spend(steps)?;
        Ok(Some(pivot))
    }
}
