//! What a program costs on a window. The constants are measured beside search's, and also count the work against a budget.

use std::collections::BTreeMap;

use super::compiled::Compiled;
use super::levels::{Levels, MAX_ARITY};
use super::order::Order;
use super::program::{Input, Term};
use super::survey::Survey;
use crate::graph::Graph;

/// For each dart: its part in an elimination, renumbering it, and pointing it upwards.
pub(super) const ELIMINATION_NANOS: f64 = 25.0;
pub(super) const RANK_NANOS: f64 = 3.5;
pub(super) const DART_NANOS: f64 = 1.4;
pub(super) const WEDGE_NANOS: f64 = 3.7;
/// With short rows: for each dart, and for the common neighbours of two vertices.
pub(super) const SHORT_DART_NANOS: f64 = 2.5;
pub(super) const INTERSECTION_NANOS: f64 = 3.0;
/// For 4-cycles, there are so many of those for each wedge.
const INTERSECTIONS_PER_WEDGE: f64 = 0.5;
/// Trying two siblings for a fill edge.
pub(super) const PAIR_NANOS: f64 = 5.0;
/// Comparing some siblings with a row; then, for a tuple that they make, its class and each of its facets.
pub(super) const COMPARISON_NANOS: f64 = 3.3;
pub(super) const CLASS_NANOS: f64 = 5.5;
pub(super) const FACET_NANOS: f64 = 2.0;
/// For each entry of the rows, when a level of fill is merged in.
pub(super) const ENTRY_NANOS: f64 = 9.0;
/// For each tuple: clearing its cell of a table, and testing its class.
pub(super) const CELL_NANOS: f64 = 0.35;
pub(super) const SELECT_NANOS: f64 = 1.0;
/// For each tuple of some terms: a factor, a term, and a face that they add to.
const FACTOR_NANOS: f64 = 0.55;
const TERM_NANOS: f64 = 0.4;
const TARGET_NANOS: f64 = 1.5;
/// The system's work for a fresh byte.
const BYTE_NANOS: f64 = 0.18;
/// Beyond what the caches hold, a byte takes this much more.
const CACHED_BYTES: f64 = 4e6;
const UNCACHED_BYTE_NANOS: f64 = 0.3;
const WIDE_FACTOR: f64 = 2.0;

/// For each tuple of some terms that have the same levels.
pub(super) fn terms_nanos<'a>(terms: impl Iterator<Item = &'a Term>) -> f64 {
    let mut target = None;
    let of_term = |term: &Term| {
        let is_new_target = target.replace(term.target) != Some(term.target);
        TERM_NANOS + FACTOR_NANOS * term.factors.len() as f64 + if is_new_target { TARGET_NANOS } else { 0.0 }
    };
    terms.map(of_term).sum()
}

/// Of a program's numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    /// 64 bits.
    Narrow,
    /// 128 bits.
    Wide,
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) nanos: f64,
    pub(crate) bytes: f64,
}

impl Cost {
    pub(super) fn of(compiled: &Compiled, graph: &Graph, order: &Order, width: Width, has_short_rows: bool) -> Self {
        let survey = Survey::new(compiled, graph, order);
        let tuples: [f64; MAX_ARITY + 1] = std::array::from_fn(|arity| survey.all(arity));
        let prepare = Self::of_preparing(compiled, graph, order, &survey, has_short_rows);
        let evaluate = Self::of_evaluating(compiled, &survey, &tuples);
        let times = if width == Width::Wide { WIDE_FACTOR } else { 1.0 };
        let bytes = prepare.bytes + times * evaluate.bytes;
        let memory_nanos = BYTE_NANOS * bytes + UNCACHED_BYTE_NANOS * (bytes - CACHED_BYTES).max(0.0);
        Self { nanos: prepare.nanos + times * evaluate.nanos + memory_nanos, bytes }
    }

    fn of_preparing(compiled: &Compiled, graph: &Graph, order: &Order, survey: &Survey, has_short_rows: bool) -> Self {
        let darts = graph.heads.len() as f64;
        let mut cost = Self { nanos: 0.0, bytes: 0.0 };
        let mut add = |is_done: bool, nanos: f64, bytes: f64| {
            cost.nanos += if is_done { nanos } else { 0.0 };
            cost.bytes += if is_done { bytes } else { 0.0 };
        };
        let reads = |input: Input| compiled.program.reads(input);
        let on_edges = reads(Input::FourCyclesOnEdges);
        let five = reads(Input::FiveWalks);
        let four = reads(Input::FourCycles);
        let wedge_nanos = WEDGE_NANOS * (survey.wedges + darts);
        let rounds = f64::from(compiled.level - 1);
        let has_fill = survey.all(2) > survey.within(Levels::clique(2));
        add(!matches!(order, Order::AsItIs), RANK_NANOS * darts, 5.0 * darts);
        let intersections = if four { INTERSECTIONS_PER_WEDGE * survey.wedges } else { 0.0 };
        add(has_short_rows, SHORT_DART_NANOS * darts + INTERSECTION_NANOS * intersections, 0.0);
        add(compiled.arity >= 2 && (compiled.visits_edges || !has_short_rows), DART_NANOS * darts, 5.0 * darts);
        add(on_edges || five || (four && !has_short_rows), wedge_nanos, darts);
        add(on_edges, 0.7 * wedge_nanos, 4.0 * darts);
        add(five, 1.2 * wedge_nanos, 8.0 * survey.wedges.min(8.0 * darts));
        add(true, rounds * PAIR_NANOS * survey.tried[3], 0.0);
        add(has_fill, rounds * ENTRY_NANOS * survey.all(2), 32.0 * survey.all(2));
        for arity in 3..=compiled.arity {
            let tuples = survey.all(arity);
            let is_kept = arity < compiled.arity || !compiled.only_counts_longest;
            add(
                !(has_short_rows && compiled.only_counts_triangles()),
                COMPARISON_NANOS * (survey.all(arity - 1) + survey.tried[arity] / 4.0),
                0.0,
            );
            add(has_fill, CLASS_NANOS * survey.tried[arity], 0.0);
            add(is_kept, FACET_NANOS * arity as f64 * tuples, 4.0 * (arity + 2) as f64 * tuples);
        }
        cost
    }

    fn of_evaluating(compiled: &Compiled, survey: &Survey, tuples: &[f64]) -> Self {
        let program = &compiled.program;
        let within: BTreeMap<Levels, f64> =
            program.bounds.iter().map(|&levels| (levels, survey.within(levels))).collect();
        let mut cost = Self { nanos: 0.0, bytes: 0.0 };
        for (levels, selected) in within.iter().filter(|&(levels, &selected)| selected < tuples[levels.arity()]) {
            cost.nanos += SELECT_NANOS * tuples[levels.arity()];
            cost.bytes += 4.0 * selected;
        }
        // For each arity, the tables that are held and the most that ever are.
        let mut held = [0; MAX_ARITY + 1];
        let mut most = [0; MAX_ARITY + 1];
        for step in &program.steps {
            let table = &program.tables[step.table];
            let arity = table.arity();
            cost.nanos += CELL_NANOS * tuples[arity];
            for alike in table.terms().chunk_by(|a, b| a.levels == b.levels) {
                cost.nanos += terms_nanos(alike.iter()) * within[&alike[0].levels];
            }
            held[arity] += 1;
            most[arity] = most[arity].max(held[arity]);
            step.spent.iter().for_each(|&spent| held[program.tables[spent].arity()] -= 1);
        }
        cost.bytes += most.iter().zip(tuples).map(|(&tables, tuples)| 8.0 * f64::from(tables) * tuples).sum::<f64>();
        cost
    }
}
