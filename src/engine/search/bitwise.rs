//! Backtracking inside a ball, where a level's candidates are a few ANDs and the last levels a population count.

use super::account::{Flow, SearchMeter};
use super::ball::{Ball, MAX_LEVELS};
use super::plan::{Level, MatchingPlan, Tail};
use super::ranked_graph::RankedGraph;
use super::running_count::RunningCount;
use crate::pattern::ANY;
use crate::support::bits::{Word, members};

/// The work of placing a vertex, and of one round of the innermost loop.
pub(super) const NODE_NANOS: u64 = 9;
pub(super) const LEAF_NANOS: u64 = 2;
/// A level that is never placed, whose masks are full. It is also a mask, which spares indices their bounds checks.
const SPARE: usize = MAX_LEVELS;
type PerLevel<T> = [T; MAX_LEVELS + 1];

/// How many times [`LEAF_NANOS`] a round of the innermost loop takes.
pub(super) fn leaf_weight(tail: Tail) -> u64 {
    if matches!(tail, Tail::Triple { .. }) { 2 } else { 1 }
}

/// A level, flattened. Sets of levels are bits.
#[derive(Clone, Copy, Default)]
struct BitLevel {
    parents: [u8; 2],
    below: u8,
    more_parents: u32,
    /// The levels that an induced copy keeps apart from this one.
    non_neighbours: u32,
    landmark: Option<(u8, u8)>,
    lookahead: Option<u8>,
    /// Whether anything but `parents` and `below` is set.
    unusual: bool,
    distance: u8,
    below_root: bool,
}

impl BitLevel {
    fn new(plan: &MatchingPlan, index: usize, level: &Level) -> Self {
        let parent = |place: usize| level.parents.get(place).map_or(SPARE, |&parent| parent) as u8;
        let bits = |skipped: usize| level.parents.iter().skip(skipped).map(|parent| 1u32 << parent).sum::<u32>();
        let non_neighbours = if plan.induced { ((1 << index) - 1) & !bits(0) } else { 0 };
        let landmark = level.landmark.map(|(target, steps)| (target as u8, steps as u8));
        Self {
            parents: [parent(0), parent(1)],
            below: level.below.first().map_or(SPARE, |&leader| leader) as u8,
            more_parents: bits(2),
            non_neighbours,
            landmark,
            lookahead: level.lookahead.map(|later| later as u8),
            unusual: bits(2) | non_neighbours != 0 || landmark.is_some(),
            distance: level.distance.min(plan.radius + 1) as u8,
            below_root: level.below_root,
        }
    }
}

/// A plan in the form that the inner loops want.
pub(super) struct BitProgram {
    levels: PerLevel<BitLevel>,
    /// The counted levels, which leave the last walked one to the innermost loop.
    counted: [BitLevel; 3],
    labelled: bool,
}

impl BitProgram {
    /// `None` if the plan needs more than a ball knows.
    pub(super) fn new(plan: &MatchingPlan) -> Option<Self> {
        let size = plan.levels.len();
        if !(2..=MAX_LEVELS).contains(&size)
            || plan.restart_seed > 0
            || plan.colours > 0
            || plan.levels.iter().any(|level| !level.edge_labels.is_empty())
        {
            return None;
        }
        let mut levels = [BitLevel::default(); _];
        let mut counted = [BitLevel::default(); 3];
        plan.levels.iter().enumerate().for_each(|(index, level)| levels[index] = BitLevel::new(plan, index, level));
        let sets = if plan.tail == Tail::Pair { &plan.sets[..2] } else { &plan.sets };
        counted.iter_mut().zip(sets).for_each(|(bit_level, set)| *bit_level = BitLevel::new(plan, plan.core - 1, set));
        Some(Self { levels, counted, labelled: plan.levels.iter().any(|level| level.label != ANY) })
    }
}

/// The placed levels. Kept from root to root, to spare clearing it.
pub(super) struct Frames<M> {
    allowed: PerLevel<M>,
    rows: PerLevel<M>,
    /// The slots below each image.
    under: PerLevel<M>,
    untried: PerLevel<M>,
    free: PerLevel<M>,
}

impl<M: Word> Frames<M> {
    pub(super) fn new() -> Self {
        let full = [M::FULL; _];
        Self { allowed: full, rows: full, under: full, untried: full, free: full }
    }

    /// Finds the slots that each level may take, whatever the others do.
    #[inline(always)]
    pub(super) fn begin(&mut self, plan: &MatchingPlan, program: &BitProgram, ball: &Ball<M>, labels: &[u32]) {
        let levels = 1..plan.levels.len();
        for (allowed, bit_level) in self.allowed[levels.clone()].iter_mut().zip(&program.levels[levels]) {
            *allowed = ball.near[bit_level.distance as usize] & if bit_level.below_root { ball.lower } else { M::FULL };
        }
        if program.labelled {
            let levels = self.allowed.iter_mut().zip(&plan.levels).skip(1);
            for (allowed, level) in levels.filter(|(_, level)| level.label != ANY) {
                let fits = |slot: usize| M::bit_if(labels[ball.vertices[slot] as usize] == level.label, slot as u32);
                *allowed = members(*allowed).fold(M::EMPTY, |kept, slot| kept | fits(slot));
            }
        }
    }

    #[inline(always)]
    fn candidates(&self, bit_level: &BitLevel, level: usize, free: M, ball: &Ball<M>) -> M {
        let at = |level: u8| level as usize & SPARE;
        let mut candidates = self.allowed[level & SPARE] & free & self.under[at(bit_level.below)];
        candidates = candidates & self.rows[at(bit_level.parents[0])] & self.rows[at(bit_level.parents[1])];
        if bit_level.unusual {
            candidates = members(u64::from(bit_level.more_parents))
                .fold(candidates, |kept, other| kept & self.rows[other & SPARE]);
            candidates = members(u64::from(bit_level.non_neighbours))
                .fold(candidates, |kept, other| kept & !self.rows[other & SPARE]);
            if let Some((target, steps)) = bit_level.landmark {
                candidates = candidates & within(ball, self.rows[at(target)], free, candidates, steps);
            }
        }
        candidates
    }

    /// Calls `finish` with the candidates of level `last` and the free slots, for each way to place the levels before.
    #[inline(always)]
    fn walk(
        &mut self,
        program: &BitProgram,
        ball: &Ball<M>,
        last: usize,
        meter: &mut SearchMeter,
        mut finish: impl FnMut(&Self, M, M, &mut SearchMeter) -> Flow,
    ) -> Flow {
        self.rows[last & SPARE] = M::FULL;
        self.under[last & SPARE] = M::FULL;
        let mut level = 0;
        let mut candidates = ball.near[0];
        let mut free = M::FULL;
        loop {
            // 1. The last level is never placed: its candidates are handed over as one set.
            if level == last && candidates != M::EMPTY {
                finish(self, candidates, free, meter)?;
                candidates = M::EMPTY;
            }
            // 2. Go back to a level that has an untried candidate.
            while candidates == M::EMPTY {
                if level == 0 {
                    return Ok(());
                }
                level -= 1;
                candidates = self.untried[level & SPARE];
                free = self.free[level & SPARE];
            }
            // 3. Place the lowest, and keep the masks that later levels will AND.
            meter.spend(NODE_NANOS)?;
            let here = level & SPARE;
            let rest = candidates & candidates.less_one();
            let bit = candidates ^ rest;
            self.untried[here] = rest;
            self.free[here] = free;
            self.rows[here] = ball.rows[candidates.lowest()];
            self.under[here] = bit.less_one();
            free = free ^ bit;
            level += 1;
            // 4. Find the next level's candidates, and drop them if a level of the tail has none.
            candidates = self.candidates(&program.levels[level & SPARE], level, free, ball);
            if let Some(later) = program.levels[here].lookahead {
                let bit_level = BitLevel { non_neighbours: 0, ..program.levels[later as usize & SPARE] };
                if self.candidates(&bit_level, later as usize, free, ball) == M::EMPTY {
                    candidates = M::EMPTY;
                }
            }
        }
    }

    /// Counts the copies at the ball's root, after `begin`.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        plan: &MatchingPlan,
        program: &BitProgram,
        ball: &Ball<M>,
        counter: &mut RunningCount,
        meter: &mut SearchMeter,
    ) -> Flow {
        match plan.tail {
            Tail::Twins(1) => self.sum(plan, program, ball, counter, meter, |[a], _| a.size()),
            Tail::Twins(2) => self.sum(plan, program, ball, counter, meter, |[a], _| (a.size().pow(2) - a.size()) / 2),
            Tail::Twins(_) => self.sum(plan, program, ball, counter, meter, |[a], counter| {
                counter.add_twins(a.size() as usize);
                0
            }),
            Tail::Pair => {
                self.sum(plan, program, ball, counter, meter, |[a, b], _| a.size() * b.size() - (a & b).size())
            }
            Tail::Triple { .. } => self.sum(plan, program, ball, counter, meter, |[a, b, c], _| {
                let clashes = a.size() * (b & c).size() + b.size() * (a & c).size() + c.size() * (a & b).size();
                a.size() * b.size() * c.size() + 2 * (a & b & c).size() - clashes
            }),
        }
    }

    #[inline(always)]
    fn sum<const N: usize>(
        &mut self,
        plan: &MatchingPlan,
        program: &BitProgram,
        ball: &Ball<M>,
        counter: &mut RunningCount,
        meter: &mut SearchMeter,
        ways: impl Fn([M; N], &mut RunningCount) -> u64,
    ) -> Flow {
        let last = plan.core - 1;
        let leaf_nanos = LEAF_NANOS * leaf_weight(plan.tail);
        let full_if = |yes: bool| if yes { M::FULL } else { M::EMPTY };
        // How the last walked vertex bears on each set: masks that flip its row, ignore its row, ignore its order.
        let mut bearing = [[M::EMPTY; 3]; N];
        for (masks, bit_level) in bearing.iter_mut().zip(&program.counted) {
            let parent = bit_level.parents.contains(&(last as u8)) || bit_level.more_parents >> last & 1 == 1;
            *masks = [!parent, !parent && !plan.induced, bit_level.below as usize != last].map(full_if);
        }
        self.walk(
            program,
            ball,
            last,
            meter,
            #[inline(always)]
            |frames, candidates, free, meter| {
                let mut bases = [M::EMPTY; N];
                for (set, base) in bases.iter_mut().enumerate() {
                    *base = frames.candidates(&program.counted[set], plan.core + set, free, ball);
                }
                let mut untried = candidates;
                let mut sum = 0;
                while untried != M::EMPTY {
                    let row = ball.rows[untried.lowest()];
                    let rest = untried & untried.less_one();
                    let bit = untried ^ rest;
                    let mut sets = bases;
                    for (set, &[flip, any_row, any_order]) in sets.iter_mut().zip(&bearing) {
                        *set = *set & !bit & ((row ^ flip) | any_row) & (bit.less_one() | any_order);
                    }
                    sum += ways(sets, counter);
                    untried = rest;
                }
                counter.add(sum.into());
                meter.spend(leaf_nanos * candidates.size())
            },
        )
    }

    /// Lists the copies at the ball's root, after `begin`, by filling `row` with the window's numbers.
    #[inline(always)]
    pub(super) fn list(
        &mut self,
        (plan, program): (&MatchingPlan, &BitProgram),
        (ball, ranked): (&Ball<M>, &RankedGraph),
        row: &mut [u32],
        meter: &mut SearchMeter,
        emit: &mut super::Emit,
    ) -> Flow {
        let last = plan.levels.len() - 1;
        self.walk(
            program,
            ball,
            last,
            meter,
            #[inline(always)]
            |frames, candidates, _, meter| {
                for (level, under) in plan.levels[..last].iter().zip(&frames.under) {
                    row[level.vertex as usize] = ranked.original(ball.vertices[under.size() as usize]);
                }
                for slot in members(candidates) {
                    row[plan.levels[last].vertex as usize] = ranked.original(ball.vertices[slot]);
                    emit(row, meter)?;
                }
                Ok(())
            },
        )
    }
}

/// Enough of the slots that are at most `steps` from a vertex with the neighbours `row`, through `free` ones, to
/// tell which of `wanted` are.
#[inline(always)]
fn within<M: Word>(ball: &Ball<M>, row: M, free: M, wanted: M, steps: u8) -> M {
    let free = free & ball.built;
    let mut reached = row & free;
    let mut ring = row & free;
    for _ in 1..steps {
        if wanted & !reached == M::EMPTY {
            break;
        }
        ring = members(ring).fold(M::EMPTY, |next, slot| next | ball.rows[slot]) & free & !reached;
        reached = reached | ring;
    }
    reached
}
