//! One attempt to pack the components in a region: first-fit, and then local search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::components::{Components, Piece};
use super::matcher::Matcher;
use super::region::{MOST_EXITS, Region};
use crate::graph::NONE;
use crate::pipeline::plan::Plan;
use crate::support::Result;
use crate::window::Span;

/// A component is tried at a vertex from this many roots, each for this many steps for each of its vertices.
const MOST_ROOTS: usize = 6;
const TRY_STEPS_PER_VERTEX: u64 = 300;
/// What search may spend on the free part of a region, and more for each of the region's darts.
const SEARCH_NANOS: f64 = 3e7;
const SEARCH_NANOS_PER_DART: f64 = 300.0;
/// Search starts again without the new pieces once this many of its copies in a row have met them.
const MOST_MISFITS: usize = 2048;
/// A move takes out the pieces on a random walk of up to this many steps.
const MOST_WALK: u32 = 3;
/// The steps of a move or of a turn of the queue, beside the matching.
const MOVE_STEPS: usize = 20;

pub(super) struct FirstFit<'a> {
    components: &'a Components<'a>,
    pub(super) region: Region<'a>,
    pub(super) pieces: Vec<Piece>,
    /// For each kind, the components that have no piece.
    pub(super) missing: Vec<usize>,
    /// For each vertex, the index of its piece or `NONE`.
    owners: Vec<u32>,
    matcher: Matcher<'a>,
    random: ChaCha8Rng,
    /// Of the region's steps.
    deadline: u64,
}

impl<'a> FirstFit<'a> {
    pub(super) fn new(components: &'a Components<'a>, region: Region<'a>, seed: u64, deadline: u64) -> Self {
        Self {
            components,
            owners: vec![NONE; region.graph.vertex_count() as usize],
            region,
            pieces: Vec::new(),
            missing: components.wanted(),
            matcher: Matcher::default(),
            random: ChaCha8Rng::seed_from_u64(seed),
            deadline,
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.region.unplaced == 0
    }

    fn is_late(&self) -> bool {
        self.region.steps > self.deadline
    }

    /// Its vertices are taken already.
    fn record(&mut self, piece: Piece) {
        piece.images.iter().for_each(|&v| self.owners[v as usize] = self.pieces.len() as u32);
        self.missing[piece.kind] -= 1;
        self.pieces.push(piece);
    }

    fn put_in(&mut self, piece: Piece) {
        piece.images.iter().for_each(|&v| self.region.take(v));
        self.record(piece);
    }

    fn take_out(&mut self, index: usize) -> Piece {
        let piece = self.pieces.swap_remove(index);
        for &v in &piece.images {
            self.region.release(v);
            self.owners[v as usize] = NONE;
        }
        let moved = self.pieces.get(index).map_or(&[][..], |moved| &moved.images);
        moved.iter().for_each(|&v| self.owners[v as usize] = index as u32);
        self.missing[piece.kind] += 1;
        piece
    }

    /// Places a component of `kind` through `v`, if one is missing and turns up soon. Roots are tried from `first_root`.
    fn place_at(&mut self, kind: usize, v: u32, first_root: usize) -> Result<bool> {
        let component = &self.components.kinds[kind];
        let roots = component.roots.len();
        let mut tries = 0;
        for root in (0..roots).map(|at| (first_root + at) % roots) {
            if self.missing[kind] == 0 || tries == MOST_ROOTS || !self.region.is_free(v) {
                break;
            }
            if !component.starts_at(&self.region, root, v) {
                continue;
            }
            tries += 1;
            self.matcher.begin(component.order(root), v);
            let deadline = self.region.steps + TRY_STEPS_PER_VERTEX * component.motif.size() as u64;
            if self.matcher.advance(&mut self.region, deadline, Some(&mut self.random))? {
                self.record(Piece { kind, images: self.matcher.images.clone() });
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Places a component through each colour that is missing, the rarest first.
    pub(super) fn meet_colours(&mut self, kinds: &[usize]) -> Result<()> {
        let host = self.region.host;
        let mut classes = vec![Vec::new(); self.components.task.motif.colours as usize];
        for (v, &colour) in (0..).zip(&host.vertex_labels) {
            classes.get_mut(colour as usize).into_iter().for_each(|class| class.push(v));
        }
        classes.sort_by_key(Vec::len);
        for v in classes.into_iter().flatten() {
            for &kind in kinds {
                if self.region.has_missing_colour(v) && !self.is_late() {
                    self.place_at(kind, v, 0)?;
                }
            }
        }
        Ok(())
    }

    /// Places components of `kind` through the vertices with the fewest exits, which would be the first to be cut off.
    /// Ties go to the first vertex or the last, so that the pieces stay together.
    pub(super) fn sweep(&mut self, kind: usize, is_backwards: bool) -> Result<()> {
        if self.missing[kind] == 0 {
            return Ok(());
        }
        let graph = self.region.graph;
        let entry = |region: &Region, v: u32| Reverse((region.exits(v), if is_backwards { !v } else { v }, v));
        let mut is_tried = vec![false; graph.vertex_count() as usize];
        let mut queue: BinaryHeap<_> = graph.vertices().map(|v| entry(&self.region, v)).collect();
        self.region.spend(queue.len())?;
        let short_row = |v: u32| graph.neighbours(v).iter().take(MOST_EXITS).copied();
        while self.missing[kind] > 0 && !self.is_late() {
            let Some(Reverse((.., v))) = queue.pop() else { break };
            self.region.spend(MOVE_STEPS)?;
            if std::mem::replace(&mut is_tried[v as usize], true) || !self.place_at(kind, v, 0)? {
                continue;
            }
            let mut around: Vec<u32> = self.matcher.images.iter().copied().flat_map(short_row).collect();
            if self.region.induced {
                around = around.into_iter().flat_map(short_row).collect();
            }
            queue.extend(around.into_iter().filter(|&u| self.region.is_free(u)).map(|u| entry(&self.region, u)));
        }
        Ok(())
    }

    /// Places components of `kind` as search lists them. It finds those that are rare, or hard to fit together.
    pub(super) fn take_from_search(&mut self, kind: usize, plan: &Plan, span: Span) -> Result<()> {
        let component = &self.components.kinds[kind];
        let nanos = SEARCH_NANOS + SEARCH_NANOS_PER_DART * self.region.graph.heads.len() as f64;
        while self.missing[kind] > 0 {
            let before = self.pieces.len();
            let mut misfits = 0;
            component.search(plan, span, &self.region.free_part(), nanos, &mut |copy| {
                misfits += 1;
                if self.region.fits(copy) {
                    self.put_in(Piece { kind, images: copy.to_vec() });
                    misfits = 0;
                }
                self.missing[kind] > 0 && misfits < MOST_MISFITS
            })?;
            if self.pieces.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Moves pieces on to uncovered vertices, which makes the gaps wander until they join. For a matching, that is a
    /// random walk along alternating paths. It gives up after `patience` steps in which no more is covered.
    pub(super) fn repair(&mut self, patience: u64) -> Result<()> {
        let mut gaps: Vec<u32> = self.region.graph.vertices().filter(|&v| self.owners[v as usize] == NONE).collect();
        let mut is_listed: Vec<bool> = self.owners.iter().map(|&owner| owner == NONE).collect();
        let mut last_gain = self.region.steps;
        while !(self.is_complete() || self.is_late() || gaps.is_empty() || self.region.steps > last_gain + patience) {
            let at = self.random.random_range(0..gaps.len());
            if self.owners[gaps[at] as usize] != NONE {
                is_listed[gaps.swap_remove(at) as usize] = false;
                continue;
            }
            let unplaced = self.region.unplaced;
            for v in self.move_to(gaps[at])? {
                if self.owners[v as usize] == NONE && !std::mem::replace(&mut is_listed[v as usize], true) {
                    gaps.push(v);
                }
            }
            if self.region.unplaced < unplaced {
                last_gain = self.region.steps;
            }
        }
        Ok(())
    }

    /// Takes out some pieces near `gap`, and fills the room again, from the gap. It is undone if it covers less.
    /// Returns the vertices that may have become uncovered.
    fn move_to(&mut self, gap: u32) -> Result<Vec<u32>> {
        let graph = self.region.graph;
        let unplaced = self.region.unplaced;
        let mut in_the_way = if self.region.induced { graph.neighbours(gap).to_vec() } else { Vec::new() };
        let mut walker = gap;
        for _ in 0..self.random.random_range(1..=MOST_WALK) {
            walker = graph.neighbours(walker).choose(&mut self.random).copied().unwrap_or(walker);
            in_the_way.push(walker);
        }
        self.region.spend(MOVE_STEPS + in_the_way.len())?;
        let mut removed = Vec::new();
        for v in in_the_way {
            if self.owners[v as usize] != NONE {
                removed.push(self.take_out(self.owners[v as usize] as usize));
            }
        }
        let kept = self.pieces.len();
        let mut freed: Vec<u32> = removed.iter().flat_map(|piece| &piece.images).copied().collect();
        if self.region.induced {
            let around = freed.iter().flat_map(|&v| graph.neighbours(v).iter().take(MOST_EXITS));
            freed.extend(around.copied().collect::<Vec<_>>());
        }
        let mut pivots = freed.clone();
        let mut pivot = Some(gap);
        while let Some(v) = pivot {
            let first = self.random.random::<u32>() as usize;
            for at in 0..self.missing.len() {
                self.place_at((first + at) % self.missing.len(), v, first / self.missing.len())?;
            }
            pivots.retain(|&u| self.region.is_free(u));
            self.region.spend(MOVE_STEPS + pivots.len())?;
            let fewest = (0..pivots.len()).min_by_key(|&at| self.region.exits(pivots[at]));
            pivot = fewest.filter(|_| !self.is_late()).map(|at| pivots.swap_remove(at));
        }
        if self.region.unplaced > unplaced {
            (kept..self.pieces.len()).rev().for_each(|index| drop(self.take_out(index)));
            removed.into_iter().for_each(|piece| self.put_in(piece));
        }
        Ok(freed)
    }
}
