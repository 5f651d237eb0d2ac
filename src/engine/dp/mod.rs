//! The table engine: dynamic programming over a branch decomposition of a window.
//!
//! An entry stands for partial copies that use the same boundary vertices and have the same *shape*. Shapes are
//! interned and their joins memoised, so the inner loop is a filter, a look-up and a multiply-add.

mod algebra;
mod circuit;
mod cost;
mod cut;
mod depths;
mod distances;
mod fit;
mod form;
mod join;
mod layout;
mod leaves;
mod memo;
mod meter;
mod outside;
mod packed_joins;
mod placement;
mod recording;
mod runs;
mod shapes;
mod shared;
mod solver;
#[cfg(test)]
mod tests;
mod trace;
mod unfold;
mod walk;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use crate::engine::contract::Stop;
use crate::engine::decomposition::{BranchDecomposition, Sharing};
use crate::graph::Graph;
use crate::merge::Series;
use crate::pattern::{Motif, Parts};
use crate::window::Window;
use algebra::{Algebra, Counting};
use circuit::Circuit;
pub(crate) use cut::DECOMPOSITION_BYTES_PER_EDGE;
use depths::PatternBounds;
use distances::Distances;
use join::Joiner;
use layout::{Layout, Op};
use leaves::Leaves;
use memo::lock;
use meter::DpMeter;
use shared::SharedMemo;
pub(crate) use solver::DpEngine;
use trace::Trace;
use walk::{TableWorker, WalkContext, Walked};

/// Sets of pattern vertices, and of the vertices at a join, are words.
pub(crate) const MAX_VERTICES: usize = 64;
/// Narrower decompositions have tables so small that distances do not pay.
const WIDTH_FOR_DISTANCES: u32 = 6;
/// The memory of a window and its layout for each node, and of a finished subtree's table for each entry.
const NODE_BYTES: u64 = 40;
const ENTRY_BYTES: u64 = 48;
/// A subtree is walked apart only if the greatest size allowed is at most this many times its own.
const SMALLEST_SUBTREE_RATIO: usize = 128;

/// The DP for one motif. Its memo grows as it is used, and is shared by all threads.
pub(crate) struct Dp {
    motif: Motif,
    parts: Parts,
    bounds: PatternBounds,
    memo: Mutex<Arc<SharedMemo>>,
}

/// A window and its decomposition.
pub(crate) struct Decomposed {
    pub(crate) window: Window,
    layout: Layout,
    depths: Vec<u8>,
}

impl Decomposed {
    /// The most vertices at one join.
    pub(crate) fn width(&self) -> u32 {
        self.layout.width
    }

    /// A rough measure of the work, for choosing between two decompositions of one window.
    pub(crate) fn weight(&self) -> f64 {
        self.layout.nodes.iter().map(|node| f64::from(node.boundary.count_ones()).powi(4)).sum()
    }
}

/// What a trial on one window predicts, in nanoseconds.
pub(crate) struct Trial {
    pub(crate) work: f64,
    /// Filling the memo, which is paid once.
    pub(crate) setup: f64,
    pub(crate) finished: bool,
}

impl Dp {
    /// `None` if the motif has over [`MAX_VERTICES`].
    pub(crate) fn new(motif: &Motif, parts: &Parts) -> Option<Self> {
        (motif.size() <= MAX_VERTICES).then(|| Self {
            motif: motif.clone(),
            parts: parts.clone(),
            bounds: PatternBounds::of(motif),
            memo: Mutex::new(SharedMemo::new(motif, parts)),
        })
    }

    /// The edges of a window that matter to its copies. A decomposition may leave out the others.
    pub(crate) fn relevant<'a>(&self, window: &'a Window) -> Cow<'a, Graph> {
        self.bounds.relevant(window)
    }

    /// No copy has an isolated vertex outside `usable`.
    pub(crate) fn prepare(
        &self,
        window: Window,
        decomposition: &BranchDecomposition,
        usable: &dyn Fn(u32) -> bool,
        sharing: Sharing,
    ) -> Result<Decomposed, Stop> {
        let graph = &self.motif.graph;
        let may_be_isolated = graph.vertices().any(|v| graph.degree(v) == 0).then_some(usable);
        let layout =
            Layout::new(decomposition, window.vertex_count(), may_be_isolated, sharing).ok_or(Stop::TooWide)?;
        Ok(Decomposed { depths: self.bounds.depths(&window), window, layout })
    }

    /// Whether a decomposition's tables are bounded by its width. For a drawn motif that takes subtrees whose edges
    /// lie together in each rotation, which only a surface split is sure to have.
    pub(crate) fn suits(&self, part: &Decomposed) -> bool {
        self.motif.drawing.is_none() || runs::has_few_runs(&part.layout, &Leaves::new(&self.motif, &part.window))
    }

    /// Z(window) / Z(overlap).
    pub(crate) fn count(&self, part: &Decomposed, meter: &DpMeter) -> Result<Series, Stop> {
        let [mut window, overlap] = self.with_memo(meter, |memo| {
            let table = self.walk(memo, part, Counting, meter)?.table;
            let shapes = lock(&memo.shapes);
            let terms = table.entries.iter().enumerate();
            let terms = terms.map(|(at, entry)| (trace::classify(entry, &shapes), table.values.get(at).into()));
            Ok(trace::sums(&self.parts.truncation, terms))
        })?;
        window.merge(&overlap.inverse());
        Ok(window)
    }

    /// The window's copies, in a form that can list or sample them.
    pub(crate) fn trace(&self, part: &Decomposed, meter: &DpMeter) -> Result<Trace, Stop> {
        self.with_memo(meter, |memo| self.trace_with(memo, part, false, meter))
    }

    fn trace_with(&self, memo: &SharedMemo, part: &Decomposed, closings: bool, meter: &DpMeter) -> Result<Trace, Stop> {
        let Walked { table, algebra, .. } = self.walk(memo, part, Circuit::new(closings), meter)?;
        Ok(Trace::new(algebra, (&table.entries, &table.values.nodes), &lock(&memo.shapes), &self.parts.truncation)?)
    }

    /// Counts until the meter's budget is spent, and extrapolates. The result is the same on every run.
    pub(crate) fn trial(&self, part: &Decomposed, meter: &DpMeter) -> Result<Trial, Stop> {
        let nodes = part.layout.nodes.len();
        let finished = self.with_memo(meter, |memo| {
            // A new worker, since the misses of its cache count as work.
            let mut worker = TableWorker::new(&memo.shapes, Joiner::new());
            let finished = match worker.walk(&self.context(memo, part, meter)?, 0..nodes, Counting, Vec::new()) {
                Ok(_) => true,
                Err(Stop::OverBudget) => false,
                Err(stop) => return Err(stop),
            };
            memo.retire(worker);
            Ok(finished)
        })?;
        let work = meter.work() as f64 * nodes as f64 / meter.nodes().max(1) as f64;
        Ok(Trial { work, setup: meter.setup() as f64, finished })
    }

    fn context<'a>(
        &'a self,
        memo: &'a SharedMemo,
        part: &'a Decomposed,
        meter: &'a DpMeter,
    ) -> Result<WalkContext<'a>, Stop> {
        let motif = &self.motif;
        let layout = &part.layout;
        meter.saw_width(layout.width);
        let wanted = motif.induced || layout.width >= WIDTH_FOR_DISTANCES;
        let bytes =
            NODE_BYTES * layout.nodes.len() as u64 + if wanted { Distances::bytes(layout, motif.induced) } else { 0 };
        meter.hold(bytes, 0)?;
        let distances = wanted.then(|| Distances::new(layout, motif.induced));
        Ok(WalkContext {
            motif,
            owned: (part.window.vertex_count() - part.window.owned_from).into(),
            connectivity: self.bounds.connectivity,
            depths: &part.depths,
            shapes: &memo.shapes,
            layout,
            distances,
            leaves: Leaves::new(motif, &part.window),
            meter,
            bytes,
        })
    }

    fn walk<A: Algebra>(
        &self,
        memo: &SharedMemo,
        part: &Decomposed,
        algebra: A,
        meter: &DpMeter,
    ) -> Result<Walked<A>, Stop> {
        let context = self.context(memo, part, meter)?;
        let held = std::sync::atomic::AtomicU64::new(context.bytes);
        let walk = |nodes: Range<usize>, ready: Vec<Walked<A>>| {
            let mut worker = memo.worker();
            let walked = worker.walk(&context, nodes, algebra.fork(), ready);
            // The buffers of a worker that ran out of memory are not worth keeping.
            if !matches!(walked, Err(Stop::OutOfMemory)) {
                memo.retire(worker);
            }
            walked
        };
        let subtree = |nodes: Range<usize>| {
            let mut walked = walk(nodes, Vec::new())?;
            walked.algebra.tidy(&mut walked.table.values);
            walked.table.entries.shrink_to_fit();
            walked.table.most_entries = walked.table.entries.len();
            let bytes = walked.algebra.bytes() + ENTRY_BYTES * walked.table.entries.len() as u64;
            meter.hold(held.fetch_add(bytes, std::sync::atomic::Ordering::Relaxed) + bytes, 0).map(|()| walked)
        };
        let subtrees = subtrees(&part.layout, meter.subtree_nodes());
        let ready: Result<Vec<_>, Stop> = if meter.parallel {
            subtrees.into_par_iter().with_max_len(4).map(subtree).collect()
        } else {
            subtrees.into_iter().map(subtree).collect()
        };
        let walked = walk(0..part.layout.nodes.len(), ready?)?;
        // No worker may have seen all that the others learnt.
        meter.hold(0, lock(&memo.shapes).bytes()).map(|()| walked)
    }
}

/// The largest subtrees of at most `most_nodes`, in order, but for tiny ones. None if the tree is small.
fn subtrees(layout: &Layout, most_nodes: usize) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut end = layout.nodes.len();
    while end > 0 && layout.nodes.len() > 2 * most_nodes {
        let nodes = layout.start(end - 1)..end;
        let is_join = matches!(layout.nodes[end - 1].op, Op::Join { .. });
        end = if nodes.len() > most_nodes { end - 1 } else { nodes.start };
        if is_join && (most_nodes / SMALLEST_SUBTREE_RATIO..=most_nodes).contains(&nodes.len()) {
            found.push(nodes);
        }
    }
    found.reverse();
    found
}
