//! The cliques of a window with its fill edges, as far as a program needs them, and their faces.

use super::lanes::Lanes;
use super::rows::Rows;
use super::siblings::{Batch, Siblings};
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::classes::Classes;
use crate::engine::formulas::compiled::Compiled;
use crate::engine::formulas::cost::{CLASS_NANOS, COMPARISON_NANOS, FACET_NANOS};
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

    /// For a program that needs only how many there are.
    pub(super) fn counted(len: usize) -> Self {
        Self { len, ..Self::default() }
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
        let mut siblings = Siblings::new(&self.rows, self.facet(0));
        if is_longest && compiled.only_counts_longest {
            while let Some(Batch { len, comparisons, .. }) = siblings.next_batch::<false>(lanes) {
                work.spend(COMPARISON_NANOS * comparisons as f64)?;
                longer.len += len;
            }
        }
        // On a surface there are about as many of one arity as of the last. Room that is not used costs nothing.
        let room = if is_longest && compiled.only_counts_longest { 0 } else { self.len };
        longer.facets.iter_mut().chain([&mut longer.rows.tails]).for_each(|column| column.reserve(room));
        while let Some(Batch { mut columns, len, comparisons }) = siblings.next_batch::<true>(lanes) {
            work.spend(COMPARISON_NANOS * comparisons as f64)?;
            if !self.class_of.is_empty() {
                work.spend(CLASS_NANOS * len as f64)?;
                columns = longer.keep_needed(columns, self, compiled);
            }
            work.spend(FACET_NANOS * (arity * columns[0].len()) as f64)?;
            work.hold(4 * (arity + 2) * columns[0].len())?;
            longer.push(lanes, columns, self)?;
        }
        if !is_longest {
            work.hold(4 * self.len)?;
            let heads = longer.facets[0].iter().map(|&rest| self.rows.heads[rest as usize]).collect();
            longer.rows = Rows::new(self.len, std::mem::take(&mut longer.rows.tails), heads);
        }
        Ok(longer)
    }

    /// Those of a batch that the program needs. Their classes are noted.
    fn keep_needed<'a>(
        &mut self,
        mut columns: [&'a mut [u32]; 3],
        shorter: &Self,
        compiled: &Compiled,
    ) -> [&'a mut [u32]; 3] {
        let before = self.class_of.len();
        let class = |at: usize| {
            let facets = columns.each_ref().map(|column| shorter.class_of[column[at] as usize]);
            self.classes.of(facets, &shorter.classes, &compiled.needed)
        };
        self.class_of.extend((0..columns[0].len()).map(class));
        let classes = &mut self.class_of[before..];
        let mut len = 0;
        for at in 0..classes.len() {
            columns.iter_mut().for_each(|column| column[len] = column[at]);
            classes[len] = classes[at];
            len += usize::from(classes[at] != NONE);
        }
        self.class_of.truncate(before + len);
        columns.map(|column| &mut column[..len])
    }

    fn push(
        &mut self,
        lanes: impl Lanes,
        [firsts, seconds, joins]: [&mut [u32]; 3],
        shorter: &Self,
    ) -> Result<(), Stop> {
        self.len += joins.len();
        if self.len as u64 > MAX_EDGES {
            return Err(Stop::OutOfMemory);
        }
        let before_last = self.facets.len() - 1;
        self.rows.tails.extend_from_slice(firsts);
        self.facets[before_last].extend_from_slice(seconds);
        self.facets[0].extend_from_slice(joins);
        for place in 1..before_last {
            let rows = shorter.facet(place);
            let are_all_there = lanes.outline(
                #[inline(always)]
                || {
                    let mut are_all_there = true;
                    for ((&first, &second), facet) in firsts.iter().zip(&*seconds).zip(&mut *joins) {
                        let last = shorter.rows.heads[second as usize];
                        let (found, is_there) = shorter.rows.find(lanes, rows[first as usize], last);
                        *facet = found;
                        are_all_there &= is_there;
                    }
                    are_all_there
                },
            );
            if !are_all_there {
                return Err(Error::internal("a clique lacks one of its faces").into());
            }
            self.facets[place].extend_from_slice(joins);
        }
        Ok(())
    }
}
