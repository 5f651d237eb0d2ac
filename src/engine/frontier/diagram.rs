//! All the levels of a sweep, which samples and tallies walk from the last to the first.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigUint;

use super::account::FrontierMeter;
use super::polynomials::{Polynomials, from_lanes};
use super::rule::{SKIP, Taken};
use super::sweep::{Arc, Outcome, Sweep};
use crate::engine::contract::Stop;
use crate::graph::Graph;
use crate::merge::Sums;
use crate::pattern::Truncation;
use crate::support::meter::Meter;
use crate::support::{Control, Error, Result};
use crate::window::DartIndex;

/// The work of keeping a level, of walking back along one arc, and of adding to one sum of a tally.
const KEEP_NANOS: u64 = 100;
const BYTES_COPIED_PER_NANO: u64 = 2;
const ARC_NANOS: u64 = 40;
const ITEM_NANOS: u64 = 100;
/// Ranks are unfolded this many at a time, since their runs take more room than their rows.
const RANKS_AT_ONCE: usize = 1 << 12;

struct Level {
    /// Those of the states that the arcs leave.
    polynomials: Polynomials,
    /// Sorted by the state that they reach.
    arcs: Vec<Arc>,
}

pub(super) struct Diagram<'a> {
    sweep: Box<dyn Sweep + 'a>,
    levels: Vec<Level>,
    /// Those that count copies of the whole motif.
    outcomes: Vec<Outcome>,
    bytes: u64,
}

/// Ranks whose runs agree from some level on.
struct Group {
    state: u32,
    degree: u32,
    /// Indices into the ranks.
    members: Range<usize>,
    /// The rank of the first run that agrees with them.
    first_rank: BigUint,
}

impl<'a> Diagram<'a> {
    /// `sweep` has done no level.
    pub(super) fn new(
        mut sweep: Box<dyn Sweep + 'a>,
        truncation: &Truncation,
        meter: &mut FrontierMeter,
    ) -> Result<Self, Stop> {
        let mut levels = Vec::new();
        let mut bytes = 0;
        while !sweep.is_done() {
            let polynomials = sweep.polynomials().clone();
            sweep.advance(bytes + polynomials.bytes(), meter)?;
            let mut arcs = sweep.arcs().to_vec();
            arcs.sort_unstable_by_key(|arc| (arc.to, arc.from, arc.choice));
            let level_bytes = polynomials.bytes() + (size_of::<Level>() + size_of_val(&arcs[..])) as u64;
            meter.spend(KEEP_NANOS + level_bytes / BYTES_COPIED_PER_NANO)?;
            bytes += level_bytes;
            levels.push(Level { polynomials, arcs });
        }
        meter.settle()?;
        let mut outcomes = sweep.outcomes();
        outcomes.retain(|outcome| truncation.is_whole(&outcome.monomial));
        Ok(Self { sweep, levels, outcomes, bytes })
    }

    /// The copies with these ranks, which ascend, end to end. No budget applies, since the work depends on the ranks.
    pub(super) fn ranked(&self, ranks: &[BigUint], control: &Control) -> Result<Vec<u32>> {
        let mut meter = Meter::unlimited(control);
        let mut rows = Vec::new();
        for ranks in ranks.chunks(RANKS_AT_ONCE) {
            let mut runs: Vec<Vec<Taken>> = vec![Vec::new(); ranks.len()];
            let mut groups = Vec::new();
            let mut all = Group { state: 0, degree: 0, members: 0..ranks.len(), first_rank: BigUint::ZERO };
            for &Outcome { state, degree, .. } in &self.outcomes {
                groups.extend(all.split_off(state, degree, self.sweep.polynomials(), ranks));
            }
            if !all.members.is_empty() {
                return Err(Error::internal("a rank is past the last copy"));
            }
            for level in (0..self.levels.len()).rev() {
                // With no degree left, a graded run takes nothing more.
                groups.retain(|group| group.degree > 0 || !self.sweep.rule().is_graded());
                meter.spend(ARC_NANOS * groups.len() as u64)?;
                groups = self.step_back(level, groups, ranks, &mut runs)?;
            }
            for run in &runs {
                meter.spend(ITEM_NANOS * run.len() as u64)?;
                rows.extend(self.sweep.rule().row(run)?);
            }
        }
        Ok(rows)
    }

    /// Shares out each group among the arcs of `level` that reach its state.
    fn step_back(
        &self,
        level: usize,
        groups: Vec<Group>,
        ranks: &[BigUint],
        runs: &mut [Vec<Taken>],
    ) -> Result<Vec<Group>> {
        let Level { polynomials, arcs } = &self.levels[level];
        let mut earlier = Vec::with_capacity(groups.len());
        for mut group in groups {
            let Group { state, degree, .. } = group;
            let reaching = arcs[arcs.partition_point(|arc| arc.to < state)..].iter().take_while(|arc| arc.to == state);
            let has_degree =
                |arc: &&Arc| degree >= arc.gain && polynomials.degrees(arc.from).contains(&(degree - arc.gain));
            let mut reaching = reaching.filter(has_degree).peekable();
            while !group.members.is_empty() {
                let arc = reaching.next().ok_or_else(|| Error::internal("a run of the frontier has no start"))?;
                // The last arc has all the ranks that are left, which spares reading its coefficient.
                let part = match reaching.peek() {
                    Some(_) => group.split_off(arc.from, degree - arc.gain, polynomials, ranks),
                    None => Some(Group {
                        state: arc.from,
                        degree: degree - arc.gain,
                        members: std::mem::take(&mut group.members),
                        first_rank: std::mem::take(&mut group.first_rank),
                    }),
                };
                if let Some(part) = part.as_ref().filter(|_| arc.choice != SKIP) {
                    runs[part.members.clone()].iter_mut().for_each(|run| run.push((level, arc.choice)));
                }
                earlier.extend(part);
            }
        }
        Ok(earlier)
    }

    /// The copies through each vertex of `graph`, or each dart that leaves its smaller end. The copies through an arc
    /// are the runs that reach it times those that go on from it.
    pub(super) fn tally(mut self, graph: &Graph, per_edge: bool, meter: &mut FrontierMeter) -> Result<Sums, Stop> {
        let darts = per_edge.then(|| DartIndex::new(graph));
        let mut sums = Sums::zeros(if per_edge { graph.heads.len() } else { graph.vertex_count() as usize });
        let mut onward = self.sweep.polynomials().zeros_like();
        self.outcomes.iter().for_each(|outcome| onward.set_one(outcome.state, outcome.degree));
        let mut earlier = Polynomials::default();
        while let Some(Level { mut polynomials, arcs }) = self.levels.pop() {
            polynomials.carry();
            onward.carry();
            let mut arcs_from = vec![0; polynomials.state_count()];
            arcs.iter().for_each(|arc| arcs_from[arc.from as usize] += 1);
            let coefficients = polynomials.all_degrees().map(|degrees| degrees.len()).sum();
            meter.account.hold(self.bytes + onward.bytes() + onward.bytes_after(coefficients))?;
            earlier.reset(polynomials.all_degrees(), &onward, arcs_from.into_iter().max().unwrap_or(0));
            let mut by_choice: BTreeMap<u32, Vec<u128>> = BTreeMap::new();
            for Arc { from, to, choice, gain } in arcs {
                let mut work = earlier.add(from, &onward, to, -(gain as i32));
                if choice != SKIP {
                    work +=
                        onward.add_products(to, &polynomials, from, gain as i32, by_choice.entry(choice).or_default());
                }
                meter.spend(ARC_NANOS + work as u64)?;
            }
            for (choice, lanes) in by_choice {
                let copies = from_lanes(lanes.into_iter());
                for [u, v] in self.sweep.rule().items((self.levels.len(), choice), per_edge) {
                    let row = darts.as_ref().map_or(u as usize, |darts| darts.dart(u.min(v), u.max(v)));
                    sums.add_big(row, copies.clone().into());
                    meter.spend(ITEM_NANOS)?;
                }
            }
            std::mem::swap(&mut onward, &mut earlier);
        }
        meter.settle().map(|()| sums)
    }
}

impl Group {
    /// Splits off the members among its first runs, which are as many as one coefficient counts, if there are any.
    fn split_off(&mut self, state: u32, degree: u32, polynomials: &Polynomials, ranks: &[BigUint]) -> Option<Self> {
        let next_rank = polynomials.coefficient(state, degree) + &self.first_rank;
        let start = self.members.start;
        self.members.start += ranks[self.members.clone()].partition_point(|rank| *rank < next_rank);
        let first_rank = std::mem::replace(&mut self.first_rank, next_rank);
        (start < self.members.start).then_some(Self { state, degree, members: start..self.members.start, first_rank })
    }
}
