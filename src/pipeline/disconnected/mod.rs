//! Finding, listing, sampling and tallying a disconnected pattern, whose copies lie in no window.
//!
//! There are two methods. `combinations` puts together the components' copies, and is fast where most combinations
//! are disjoint, as in any large host without hubs. `shifting` gives the whole host, cut into strips, to an engine
//! that takes disconnected patterns, and is fast however crowded the components are. Where that engine refuses,
//! combinations take over.

mod assembly;
mod combinations;
mod kinds;
mod rejection;
mod shifting;
mod whole_host;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rand_chacha::ChaCha8Rng;

use super::driver::{Failure, MOST_FALLBACK_NANOS, Refusal};
use super::list::{OnRow, each_copy};
use super::pass::{host_counts, host_series};
use super::plan::Plan;
use super::sample::{RandomRanks, arrange};
use super::task::Task;
use crate::engine::contract::Question;
use crate::engine::{RankFilter, TallyTable};
use crate::merge::Series;
use crate::pattern::Roles;
use crate::support::{Error, Result};
use combinations::Combinations;
use kinds::have_common_copies;
use rejection::ComponentCounts;
use shifting::Shifting;

/// About what it takes to try one combination.
const COMBINATION_NANOS: f64 = 10.0;

pub(super) fn find(plan: &Plan, query: usize) -> Result<Option<Vec<u32>>> {
    let mut found = Combinations::find_greedily(plan, &plan.tasks[query])?;
    if found.is_none() {
        list(plan, query, &mut |row| {
            found = Some(row.to_vec());
            Ok(false)
        })?;
    }
    Ok(found)
}

/// Returns false if `on_row` did.
pub(super) fn list(plan: &Plan, query: usize, on_row: OnRow) -> Result<bool> {
    let task = &plan.tasks[query];
    if !has_engine(task, Question::List) {
        return list_combinations(plan, task, on_row);
    }
    // Where kinds have common copies, many combinations repeat others, and each takes long to judge.
    if have_common_copies(task) {
        return Ok(!has_every_kind(plan, task)? || list_by_shifting(plan, task, on_row)?);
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

/// Whether the host has a copy of each kind of component.
fn has_every_kind(plan: &Plan, task: &Task) -> Result<bool> {
    for kind in &task.parts.kinds {
        if each_copy(&plan.for_component(&kind.motif, task)?, &mut |_| Ok(false))? {
            return Ok(false);
        }
    }
    Ok(true)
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
    refusal.fall_back(plan, task, "search", is_fast_enough)
}
