//! Finding, listing, sampling and tallying a disconnected pattern, whose copies lie in no window.
//!
//! `first_copy` packs the components by heuristics, and a listing's `opening` varies that copy. `covering` goes on from
//! there if the pattern is large. Heuristics prove nothing, and all else is left to two exhaustive methods.
//!
//! `combinations` puts together the components' copies, and is fast where most combinations
//! are disjoint, as in any large host without hubs. `shifting` gives the whole host, cut into strips, to an engine
//! that takes disconnected patterns, and is fast however crowded the components are. Where that engine refuses,
//! combinations take over.

mod assembly;
mod combinations;
mod components;
mod covering;
mod first_copy;
mod first_fit;
mod kinds;
mod matcher;
mod opening;
mod region;
mod rejection;
mod shifting;
mod whole_host;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rand_chacha::ChaCha8Rng;

use super::batches::{Batches, OnRow};
use super::driver::{Failure, MOST_FALLBACK_NANOS, Refusal};
use super::given::Given;
use super::pass::{host_counts, host_series};
use super::plan::Plan;
use super::sample::{RandomRanks, arrange};
use super::task::Task;
use crate::engine::contract::Question;
use crate::engine::{Engine, RankFilter, TallyTable};
use crate::merge::Series;
use crate::pattern::Roles;
use crate::support::{Error, Result};
use crate::window::Span;
use combinations::Combinations;
use components::Components;
use covering::{Covering, Ended};
use first_copy::{FirstCopy, Packing, first_copy};
use kinds::have_common_copies;
use opening::{Opening, open};
use region::{REGION_BYTES_PER_EDGE, Region, is_within_budget};
use rejection::ComponentCounts;
use shifting::Shifting;

/// About what it takes to try one combination.
const COMBINATION_NANOS: f64 = 10.0;

pub(super) fn find(plan: &Plan, query: usize) -> Result<Option<Vec<u32>>> {
    let mut found = None;
    match first_copy(plan, &Components::new(plan, &plan.tasks[query])?)? {
        FirstCopy::Found(packing) => return Ok(Some(packing.row)),
        FirstCopy::Impossible => {}
        FirstCopy::Unknown => {
            list_exhaustively(plan, query, &mut |row| {
                found = Some(row.to_vec());
                Ok(false)
            })?;
        }
    }
    Ok(found)
}

/// Returns false if the caller wanted no more.
pub(super) fn list(plan: &Plan, query: usize, batches: &mut Batches) -> Result<bool> {
    let task = &plan.tasks[query];
    let components = Components::new(plan, task)?;
    let packing = match first_copy(plan, &components)? {
        FirstCopy::Found(packing) => packing,
        FirstCopy::Impossible => return Ok(true),
        FirstCopy::Unknown => return list_exhaustively(plan, query, &mut |row| batches.push(row)),
    };
    let mut given = Given::new(&task.motif);
    let ended = open(plan, &components, &packing, &mut given, batches)?;
    if ended == Opening::Stopped || !batches.flush()? {
        return Ok(false);
    }
    if ended == Opening::Whole {
        return Ok(true);
    }
    let Packing { pieces, host, .. } = *packing;
    drop(host);
    let mut on_row = |row: &[u32]| if given.meets(row) { Ok(true) } else { batches.push(row) };
    let is_whole = if ended == Opening::Steady && suits_covering(plan, &components) {
        let host = plan.read_whole(REGION_BYTES_PER_EDGE)?;
        let mut covering = Covering::new(&components, Region::new(&host, &task.motif, &plan.control), None);
        match covering.list_around(&pieces, plan, Span::whole(plan.store()), &mut on_row)? {
            Ended::Stalled => return Err(Error::internal("covering gave up with no limit")),
            ended => ended == Ended::Done,
        }
    } else {
        list_exhaustively(plan, query, &mut on_row)?
    };
    if is_whole {
        given.check_all_met()?;
    }
    Ok(is_whole)
}

/// Whether covering, which has kept its pace so far, should list the rest too.
fn suits_covering(plan: &Plan, components: &Components) -> bool {
    let task = components.task;
    let is_large = task.motif.size() > plan.control.thresholds.small_pattern_vertices;
    is_large
        && task.stages.engine != Engine::Dp
        && !components.may_repeat()
        && is_within_budget(plan, Span::whole(plan.store()))
}

/// By combinations or by shifting. Returns false if `on_row` did.
fn list_exhaustively(plan: &Plan, query: usize, on_row: OnRow) -> Result<bool> {
    let task = &plan.tasks[query];
    if !has_engine(task, Question::List) {
        return list_combinations(plan, task, on_row);
    }
    // Where kinds have common copies, many combinations repeat others, and each takes long to judge.
    if have_common_copies(task) {
        return list_by_shifting(plan, task, on_row);
    }
    let Some(mut combinations) = Combinations::new(plan, task)? else { return Ok(true) };
    if combinations.are_often_copies()? {
        return combinations.list(on_row);
    }
    drop(combinations);
    // Counting is far cheaper than shifting, where there turns out to be nothing to list.
    let copies = series(plan, query)?.count()?;
    if copies.is_zero() {
        return Ok(true);
    }
    let mut rows = 0u64;
    let is_whole = list_by_shifting(plan, task, &mut |row| on_row(row).inspect(|_| rows += 1))?;
    if is_whole && BigUint::from(rows) != copies {
        return Err(Error::internal(format!("{rows} copies were listed, but {copies} were counted")));
    }
    Ok(is_whole)
}

fn list_by_shifting(plan: &Plan, task: &Task, on_row: OnRow) -> Result<bool> {
    let shifting = Shifting::new(plan, task)?;
    for residue in 0..shifting.period {
        match shifting.list(residue, on_row) {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(Failure::Error(error)) => return Err(error),
            Err(Failure::Refused(refusal)) => {
                fall_back(plan, task, refusal)?;
                // The copies of the earlier residues are out, and none of this one's.
                let mut later = |row: &[u32]| if shifting.residue_of(row) < residue { Ok(true) } else { on_row(row) };
                return list_combinations(plan, task, &mut later);
            }
        }
    }
    Ok(true)
}

/// `n` independent uniform copies, end to end; none if there is no copy.
pub(super) fn sample(plan: &Plan, query: usize, n: usize, random: &mut ChaCha8Rng) -> Result<Vec<u32>> {
    let task = &plan.tasks[query];
    let copies = host_counts(plan, query..query + 1)?.remove(0);
    if copies.is_zero() {
        return Ok(Vec::new());
    }
    if let Some(rows) = ComponentCounts::new(plan, task)?.sample(&copies, n, random)? {
        return Ok(rows);
    }
    if let Some(rows) = whole_host::sample(plan, task, &copies, n, random)? {
        return Ok(rows);
    }
    if has_engine(task, Question::List) {
        match Shifting::new(plan, task)?.sample(&copies, n, random) {
            Err(Failure::Refused(refusal)) => fall_back(plan, task, refusal)?,
            outcome => return Ok(outcome?),
        }
    }
    let RandomRanks { ranks, places } = RandomRanks::below(&copies, n, random, &plan.control)?;
    let mut filter = RankFilter::new(&ranks);
    list_combinations(plan, task, &mut |row| Ok(filter.offer(row)))?;
    arrange(&places, &filter.rows, task.motif.size())
}

/// Fills `table`, window by window if an engine can, and else copy by copy.
pub(super) fn tally(plan: &Plan, query: usize, roles: &Roles, table: &mut TallyTable) -> Result<()> {
    let task = &plan.tasks[query];
    if has_engine(task, Question::Tally) {
        match super::tally::tally(plan, task, roles, &series(plan, query)?, table) {
            Err(Failure::Refused(refusal)) => fall_back(plan, task, refusal)?,
            outcome => return Ok(outcome?),
        }
        table.clear();
    }
    let mut add = |copy: &[u32]| {
        table.add(copy);
        Ok(true)
    };
    list_combinations(plan, task, &mut add).map(drop)
}

fn has_engine(task: &Task, question: Question) -> bool {
    task.candidates(question).next().is_some()
}

fn series(plan: &Plan, query: usize) -> Result<Series> {
    Ok(host_series(plan, query..query + 1)?.remove(0))
}

fn list_combinations(plan: &Plan, task: &Task, on_row: OnRow) -> Result<bool> {
    Combinations::new(plan, task)?.map_or(Ok(true), |mut combinations| combinations.list(on_row))
}

fn fall_back(plan: &Plan, task: &Task, refusal: Refusal) -> Result<()> {
    let is_fast_enough = || {
        let combinations = ComponentCounts::new(plan, task)?.combinations();
        Ok(combinations.to_f64().is_some_and(|combinations| combinations * COMBINATION_NANOS < MOST_FALLBACK_NANOS))
    };
    Ok(refusal.fall_back(plan, task, "search", is_fast_enough)?)
}
