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
        let mut siblings = Siblings::new(&self.rows, self.facet(0));
        while let Some(mut batch) = siblings.next_batch(lanes) {
            work.spend(PAIR_NANOS * batch[2].len() as f64)?;
            if is_longest && compiled.only_counts_longest {
                longer.len += batch[2].iter().map(|&join| u32::from(join != NONE)).sum::<u32>() as usize;
                continue;
            }
            batch = without_none(batch);
            if !self.class_of.is_empty() {
                work.spend(CLASS_NANOS * batch[2].len() as f64)?;
                longer.classify(&mut batch, self, compiled);
                batch = without_none(batch);
            }
            work.spend(FACET_NANOS * (arity * batch[2].len()) as f64)?;
            work.hold(4 * (arity + 2) * batch[2].len())?;
            longer.push(lanes, batch, self)?;
        }
        if !is_longest {
            work.hold(4 * self.len)?;
            let heads = longer.facets[0].iter().map(|&rest| self.rows.heads[rest as usize]).collect();
            longer.rows = Rows::new(self.len, std::mem::take(&mut longer.rows.tails), heads);
        }
        Ok(longer)
    }

    /// Notes the classes of the tuples that the program needs, and takes away the joins of the others.
    fn classify(&mut self, [firsts, seconds, joins]: &mut Batch, shorter: &Self, compiled: &Compiled) {
        for ((&first, &second), join) in firsts.iter().zip(&**seconds).zip(&mut **joins) {
            let facets = [first, second, *join].map(|facet| shorter.class_of[facet as usize]);
            match self.classes.of(facets, &shorter.classes, &compiled.needed) {
                NONE => *join = NONE,
                class => self.class_of.push(class),
            }
        }
    }

    fn push(&mut self, lanes: impl Lanes, [firsts, seconds, joins]: Batch, shorter: &Self) -> Result<(), Stop> {
        self.len += joins.len();
        if self.len as u64 > MAX_EDGES {
            return Err(Stop::OutOfMemory);
        }
        let before_last = self.facets.len() - 1;
        self.rows.tails.extend_from_slice(firsts);
        self.facets[before_last].extend_from_slice(seconds);
        self.facets[0].extend_from_slice(joins);
        for place in 1..before_last {
            lanes.enable(
                #[inline(always)]
                || shorter.rows.find_all(lanes, shorter.facet(place), [firsts, seconds], joins),
            );
            if joins.contains(&NONE) {
                return Err(Error::internal("a clique lacks one of its faces").into());
            }
            self.facets[place].extend_from_slice(joins);
        }
        Ok(())
    }
}

/// As [`Siblings`] gives it.
type Batch<'a> = [&'a mut [u32]; 3];

/// The siblings that have a join.
fn without_none([firsts, seconds, joins]: Batch) -> Batch {
    let mut len = 0;
    for at in 0..joins.len() {
        let join = joins[at];
        firsts[len] = firsts[at];
        seconds[len] = seconds[at];
        joins[len] = join;
        len += usize::from(join != NONE);
    }
    [firsts, seconds, joins].map(|column| &mut column[..len])
}
