//! The cliques of a window with its fill edges, as far as a program needs them, and their faces.

use super::lanes::Lanes;
use super::rows::{Rows, Siblings};
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::classes::Classes;
use crate::engine::formulas::compiled::Compiled;
use crate::engine::formulas::cost::{CLASS_NANOS, FACET_NANOS, PAIR_NANOS};
use crate::engine::formulas::levels::Levels;
use crate::graph::{MAX_EDGES, NONE};
use crate::support::Error;

/// The tuples of one arity, from 2 up, in lexicographic order.
#[derive(Default)]
pub(super) struct Tuples {
    pub(super) len: usize,
    /// Only the tails of the longest are kept: nothing extends those.
    pub(super) rows: Rows,
    /// For each place but the last, each tuple's number without that place. Pairs need none.
    facets: Vec<Vec<u32>>,
    /// Empty if the window has no fill edge, so that every tuple is within any levels.
    class_of: Vec<u32>,
    classes: Classes,
}

impl Tuples {
    /// `levels` are those of the entries, or empty if all are 1.
    pub(super) fn pairs(rows: Rows, levels: &[u8]) -> Self {
        let highest = levels.iter().copied().max().unwrap_or(1);
        let class_of = if highest > 1 { levels.iter().map(|&level| level.into()).collect() } else { Vec::new() };
        Self { len: rows.len(), rows, facets: Vec::new(), class_of, classes: Classes::of_pairs(highest) }
    }

    /// Each tuple's number without `place`, among the shorter ones.
    pub(super) fn facet(&self, place: usize) -> &[u32] {
        match self.facets.get(place) {
            Some(facet) => facet,
            None if place == 0 => &self.rows.heads[..self.len],
            None => &self.rows.tails,
        }
    }

    /// The tuples within `bounds`; `None` for all.
    pub(super) fn select(&self, bounds: Levels) -> Option<Vec<u32>> {
        let is_within: Vec<bool> = self.classes.levels.iter().map(|levels| levels.is_within(bounds)).collect();
        if self.class_of.is_empty() || is_within.iter().all(|&is| is) {
            return None;
        }
        let mut selected = vec![0; self.len];
        let mut len = 0;
        for (tuple, &class) in (0..).zip(&self.class_of) {
            selected[len] = tuple;
            len += usize::from(is_within[class as usize]);
        }
        selected.truncate(len);
        selected.shrink_to_fit();
        Some(selected)
    }

    /// The tuples of `arity`, which is one more than these have. Two siblings make one if their last vertices are
    /// joined too, which shows in the tuple without their first vertex.
    pub(super) fn extend(
        &self,
        lanes: impl Lanes,
        arity: usize,
        compiled: &Compiled,
        work: &Work,
    ) -> Result<Self, Stop> {
        let is_longest = arity == compiled.arity;
        let mut longer = Self { facets: vec![Vec::new(); arity - 1], ..Self::default() };
        lanes.enable(
            #[inline(always)]
            || {
                let without_first = self.facet(0);
                let mut found: Vec<[u32; 3]> = Vec::new();
                let mut siblings = Siblings::new(&self.rows);
                while let Some((firsts, seconds)) = siblings.next_batch() {
                    work.spend(PAIR_NANOS * firsts.len() as f64)?;
                    found.resize(found.len().max(firsts.len()), [0; 3]);
                    let mut len = 0;
                    for (&first, &second) in firsts.iter().zip(seconds) {
                        let last = self.rows.heads[second as usize];
                        let (rest, is_there) = self.rows.find(lanes, without_first[first as usize], last);
                        found[len] = [first, second, rest];
                        len += usize::from(is_there);
                    }
                    if is_longest && compiled.only_counts_longest {
                        longer.len += len;
                        continue;
                    }
                    if !self.class_of.is_empty() {
                        work.spend(CLASS_NANOS * len as f64)?;
                        len = longer.keep_needed(&mut found[..len], self, compiled);
                    }
                    work.spend(FACET_NANOS * (arity * len) as f64)?;
                    work.hold(4 * (arity + 2) * len)?;
                    longer.push(lanes, &found[..len], self)?;
                }
                Ok::<_, Stop>(())
            },
        )?;
        if !is_longest {
            work.hold(4 * self.len)?;
            let heads = longer.facets[0].iter().map(|&rest| self.rows.heads[rest as usize]).collect();
            longer.rows = Rows::new(self.len, std::mem::take(&mut longer.rows.tails), heads);
        }
        Ok(longer)
    }

    /// Moves those of `found` that the program needs to its front, notes their classes, and tells how many they are.
    #[inline(always)]
    fn keep_needed(&mut self, found: &mut [[u32; 3]], shorter: &Self, compiled: &Compiled) -> usize {
        let before = self.class_of.len();
        self.class_of.resize(before + found.len(), 0);
        let mut len = 0;
        for at in 0..found.len() {
            let facets = found[at].map(|facet| shorter.class_of[facet as usize]);
            let class = self.classes.of(facets, &shorter.classes, &compiled.needed);
            found[len] = found[at];
            self.class_of[before + len] = class;
            len += usize::from(class != NONE);
        }
        self.class_of.truncate(before + len);
        len
    }

    #[inline(always)]
    fn push(&mut self, lanes: impl Lanes, found: &[[u32; 3]], shorter: &Self) -> Result<(), Stop> {
        self.len += found.len();
        if self.len as u64 > MAX_EDGES {
            return Err(Stop::OutOfMemory);
        }
        let before_last = self.facets.len() - 1;
        self.rows.tails.extend(found.iter().map(|&[first, _, _]| first));
        self.facets[before_last].extend(found.iter().map(|&[_, second, _]| second));
        self.facets[0].extend(found.iter().map(|&[_, _, rest]| rest));
        let mut are_all_there = true;
        for place in 1..before_last {
            let rows = shorter.facet(place);
            for &[first, second, _] in found {
                let (facet, is_there) =
                    shorter.rows.find(lanes, rows[first as usize], shorter.rows.heads[second as usize]);
                self.facets[place].push(facet);
                are_all_there &= is_there;
            }
        }
        if are_all_there { Ok(()) } else { Err(Error::internal("a clique lacks one of its faces").into()) }
    }
}
