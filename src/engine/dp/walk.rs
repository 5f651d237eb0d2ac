//! Filling the tables of a decomposition from its leaves up.

use std::ops::Range;
use std::sync::Mutex;

use super::algebra::{Algebra, Joined, Leaf};
use super::depths::Depths;
use super::distances::{DistanceMatrix, Distances};
use super::form::RunSource;
use super::join::{Adjacency, Entry, JoinContext, Joiner, MISSES_PER_PAUSE, PAIRS_PER_PAUSE, Pair};
use super::layout::{Layout, Op};
use super::leaves::Leaves;
use super::memo::{Memo, lock};
use super::meter::{DpMeter, Spent};
use super::runs::{Run, interleave, leaf_runs};
use super::shapes::Shapes;
use crate::engine::contract::Stop;
use crate::graph::NONE;
use crate::pattern::Motif;
use crate::support::Error;
use crate::support::bits::{members, scatter};

/// The work of a node, of a pair that passes the filter, and of a join that is not cached.
const NODE_NANOS: u64 = 130;
const PAIR_NANOS: u64 = 30;
const MISS_NANOS: u64 = 2500;
/// A miss places a shape in the pattern. Beyond this many vertices, each pair of them adds the next to its work.
const SMALL_PATTERN_VERTICES: u64 = 10;
const MISS_NANOS_PER_PAIR: u64 = 14;
/// The filter looks at this many pairs in a nanosecond.
const FILTERED_PER_NANO: usize = 8;
/// A walk reports after this many nodes, [`MISSES_PER_PAUSE`] misses or [`PAIRS_PER_PAUSE`] pairs. A trial that runs
/// out of budget ends at a report, so these bear on its estimate.
const NODES_PER_REPORT: u64 = 256;

#[derive(Default)]
pub(super) struct Table<V> {
    pub(super) entries: Vec<Entry>,
    /// The most that the buffer of `entries` has held in this walk.
    pub(super) most_entries: usize,
    pub(super) values: V,
    depths: Depths,
    runs: Vec<Run>,
}

/// What all threads on a window share.
pub(super) struct WalkContext<'a> {
    pub(super) motif: &'a Motif,
    /// How many vertices the window owns.
    pub(super) owned: u64,
    pub(super) connectivity: u32,
    pub(super) depths: &'a [u8],
    pub(super) shapes: &'a Mutex<Shapes>,
    pub(super) layout: &'a Layout,
    pub(super) distances: Option<Distances>,
    pub(super) leaves: Leaves<'a>,
    pub(super) meter: &'a DpMeter<'a>,
    /// What the window, its layout and its distances take.
    pub(super) bytes: u64,
}

/// One thread's memo and buffers, reused from window to window.
pub(super) struct TableWorker {
    memo: Memo,
    joiner: Joiner,
    matrix: Box<DistanceMatrix>,
    adjacency: Box<Adjacency>,
    interleavings: Vec<Vec<RunSource>>,
}

/// A subtree's nodes, and its root's table.
pub(super) struct Walked<A: Algebra> {
    pub(super) nodes: Range<usize>,
    pub(super) table: Table<A::Values>,
    pub(super) algebra: A,
}

struct Walk<'a, A: Algebra> {
    context: &'a WalkContext<'a>,
    worker: &'a mut TableWorker,
    algebra: A,
    /// The stack is `tables[..height]`; the rest are kept for their buffers.
    tables: Vec<Table<A::Values>>,
    height: usize,
    spent: Spent,
    buffers: Buffers,
}

/// What a walk's buffers take, from their lengths: their capacities depend on the windows that came before.
/// It only grows, so the last report covers all the earlier ones.
#[derive(Default)]
struct Buffers {
    /// The sum of `most_entries` over all buffers.
    entries: usize,
    /// That of the joiner's buffer, which each join swaps with a table's.
    in_joiner: usize,
    largest_table: usize,
    most_pairs: usize,
}

impl Buffers {
    fn grow(&mut self, joiner: &Joiner) {
        let more = joiner.out.len().saturating_sub(self.in_joiner);
        self.entries += more;
        self.in_joiner += more;
        self.largest_table = self.largest_table.max(joiner.out.len());
        self.most_pairs = self.most_pairs.max(joiner.pairs.len());
    }

    /// An entry has a value, the joiner has an index of its table, and a vector may be only half full.
    fn bytes(&self) -> u64 {
        let entries = 2 * (self.entries + self.largest_table);
        (entries * size_of::<Entry>() + 2 * self.most_pairs * size_of::<Pair>()) as u64
    }
}

impl TableWorker {
    pub(super) fn new(shapes: &Mutex<Shapes>, joiner: Joiner) -> Self {
        let matrix = DistanceMatrix::boxed();
        let adjacency = Box::new(Adjacency([[0; 64]; 3]));
        Self { memo: Memo::new(shapes), joiner, matrix, adjacency, interleavings: vec![Vec::new(); 64] }
    }

    /// Walks the subtree of `nodes`, taking the subtrees in `ready`, which are in order, as they are.
    pub(super) fn walk<A: Algebra>(
        &mut self,
        context: &WalkContext,
        nodes: Range<usize>,
        algebra: A,
        ready: Vec<Walked<A>>,
    ) -> Result<Walked<A>, Stop> {
        if !ready.is_empty() {
            self.memo.catch_up(&lock(context.shapes));
        }
        let mut walk = Walk {
            context,
            worker: self,
            algebra,
            tables: Vec::new(),
            height: 0,
            spent: Spent::default(),
            buffers: Buffers::default(),
        };
        let mut ready = ready.into_iter().peekable();
        let mut at = nodes.start;
        while at < nodes.end {
            if walk.tables.len() <= walk.height {
                walk.tables.push(Table::default());
            }
            if let Some(mut walked) = ready.next_if(|walked| walked.nodes.start == at) {
                walk.algebra.absorb(walked.algebra, &mut walked.table.values);
                walk.buffers.entries += walked.table.most_entries;
                walk.tables[walk.height] = walked.table;
                walk.height += 1;
                at = walked.nodes.end;
                continue;
            }
            match context.layout.nodes[at].op {
                Op::Join { left, .. } => walk.join(at, [left as usize, at - 1])?,
                _ => walk.leaf(at),
            }
            at += 1;
            walk.spent.nodes += 1;
            if walk.spent.nodes >= NODES_PER_REPORT
                || walk.worker.joiner.tried >= PAIRS_PER_PAUSE
                || walk.worker.memo.misses >= MISSES_PER_PAUSE
            {
                walk.report()?;
            }
        }
        walk.report()?;
        Ok(Walked { nodes, table: walk.tables.swap_remove(0), algebra: walk.algebra })
    }
}

impl<A: Algebra> Walk<'_, A> {
    fn report(&mut self) -> Result<(), Stop> {
        self.context.meter.report_progress(
            self.spent.nodes,
            self.context.layout.nodes.len() as u64,
            self.context.owned,
        );
        let held = self.context.bytes + self.algebra.bytes() + self.buffers.bytes();
        report(self.context, &mut self.worker.memo, &mut self.worker.joiner, &mut self.spent, held)
    }

    fn leaf(&mut self, at: usize) {
        let WalkContext { layout, leaves, shapes, motif, .. } = self.context;
        let node = layout.nodes[at];
        let memo = &mut self.worker.memo;
        let (vertices, outcome, marks) = match node.op {
            Op::Edge(u, v) => ([u, v], memo.leaf(shapes, leaves.edge(u, v)), leaves.marks(u) | leaves.marks(v)),
            Op::Vertex(v) => ([v, NONE], memo.leaf(shapes, leaves.vertex(v)), leaves.marks(v)),
            Op::Unit | Op::Join { .. } => ([NONE; 2], None, 0),
        };
        let table = &mut self.tables[self.height];
        self.height += 1;
        table.entries.clear();
        table.entries.push(Entry::EMPTY);
        let mut open = 0;
        if let Some(outcome) = outcome {
            let blocked = scatter(outcome.closes, node.boundary);
            open = node.boundary & !blocked;
            let unsaturated = scatter(memo.summary(outcome.shape).unsaturated, open);
            table.entries.push(Entry { used: node.boundary, blocked, unsaturated, shape: outcome.shape, marks });
        }
        let depth = |v: u32| self.context.depths.get(v as usize).copied().unwrap_or(0);
        table.depths = Depths::of(members(node.boundary).zip(vertices.map(depth)));
        table.runs.clear();
        if motif.drawing.is_some() {
            table.runs.extend(leaf_runs(node, leaves));
        }
        let transition = outcome.map(|outcome| outcome.transition);
        self.algebra.leaf(&Leaf { vertices, boundary: node.boundary, transition, open }, &mut table.values);
    }

    fn join(&mut self, at: usize, mut children: [usize; 2]) -> Result<(), Stop> {
        let WalkContext { layout, distances, shapes, motif, .. } = self.context;
        let TableWorker { memo, joiner, matrix, adjacency, interleavings } = &mut *self.worker;
        let [.., left, right, out] = &mut self.tables[..=self.height] else {
            return Err(Error::internal("a join lacks its two tables").into());
        };
        let mut sides = [&*left, &*right];
        // The filter is vectorised over the right table, so that is the larger.
        if sides[0].entries.len() > sides[1].entries.len() {
            sides.reverse();
            children.reverse();
        }
        let boundary = layout.nodes[at].boundary;
        let bits = children.map(|child| layout.nodes[child].boundary);
        let shared = bits[0] & bits[1];
        let all = bits[0] | bits[1];
        if let Some(distances) = distances {
            for side in (0..2).filter(|_| motif.induced) {
                distances.load_inside(children[side], bits[side], matrix);
                members(shared).for_each(|bit| adjacency.0[side][bit] = matrix.adjacent(bit, bits[side]));
            }
            distances.load_outside(at, boundary, matrix);
            if motif.induced {
                members(boundary).for_each(|bit| adjacency.0[2][bit] = matrix.adjacent(bit, boundary));
            }
        }
        if motif.drawing.is_some() {
            out.runs = interleave(sides.map(|side| &side.runs[..]), all, boundary, interleavings);
        }
        out.depths = sides[0].depths.union(&sides[1].depths, boundary);
        let join_context = JoinContext {
            connectivity: self.context.connectivity,
            depths: &out.depths,
            shapes,
            pattern_edges: motif.graph.edge_count() as u32,
            shared,
            forget: all & !boundary,
            outside: distances.as_ref().map(|_| &**matrix),
            adjacency: motif.induced.then_some(adjacency),
            interleavings: motif.drawing.as_ref().map(|_| &interleavings[..]),
        };
        let entries = sides.map(|side| &side.entries[..]);
        let mut done = joiner.join(entries, 0, &join_context, memo);
        while done < entries[0].len() {
            self.buffers.grow(joiner);
            let held = self.context.bytes + self.algebra.bytes() + self.buffers.bytes();
            report(self.context, memo, joiner, &mut self.spent, held)?;
            done = joiner.join(entries, done, &join_context, memo);
        }
        self.spent.work += (entries[0].len() * entries[1].len() / FILTERED_PER_NANO) as u64;
        self.spent.largest_table = self.spent.largest_table.max(joiner.out.len() as u64);
        let joined = Joined { sides: entries, out: &joiner.out, pairs: &joiner.pairs, boundary };
        self.algebra.join(sides.map(|side| &side.values), &joined, &mut out.values);
        self.buffers.grow(joiner);
        std::mem::swap(&mut out.entries, &mut joiner.out);
        std::mem::swap(&mut out.most_entries, &mut self.buffers.in_joiner);
        std::mem::swap(left, out);
        self.height -= 1;
        Ok(())
    }
}

fn report(
    context: &WalkContext,
    memo: &mut Memo,
    joiner: &mut Joiner,
    spent: &mut Spent,
    held: u64,
) -> Result<(), Stop> {
    let meter = context.meter;
    let further_pairs = (context.motif.size() as u64).pow(2).saturating_sub(SMALL_PATTERN_VERTICES.pow(2));
    let miss_nanos = MISS_NANOS + MISS_NANOS_PER_PAIR * further_pairs;
    spent.work += NODE_NANOS * spent.nodes + PAIR_NANOS * std::mem::take(&mut joiner.tried);
    spent.setup += miss_nanos * std::mem::take(&mut memo.misses);
    meter.charge(std::mem::take(spent))?;
    meter.hold(held, memo.bytes())
}
