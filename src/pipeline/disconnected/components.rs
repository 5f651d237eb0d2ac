//! A pattern's kinds of component, made ready to be placed one at a time.

use std::cell::OnceCell;

use super::kinds::have_common_copies;
use super::matcher::RootedOrder;
use super::region::Region;
use crate::engine::Engine;
use crate::engine::contract::{Limits, OnCopy, Question, Stop};
use crate::engine::stats::Log;
use crate::pattern::Motif;
use crate::pattern::symmetry::{Labelled, Symmetry};
use crate::pipeline::context::TaskContext;
use crate::pipeline::given::Outline;
use crate::pipeline::plan::Plan;
use crate::pipeline::task::Task;
use crate::support::{Error, Result};
use crate::window::{Span, Window};

/// A matcher does not look ahead, so it is slow to close the cycles of a component with this diameter.
const LONG_CYCLE_DIAMETER: u32 = 4;

/// A copy of one component.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) kind: usize,
    /// For each vertex of the kind's motif.
    pub(super) images: Vec<u32>,
}

pub(super) struct Component<'a> {
    pub(super) motif: &'a Motif,
    pub(super) outline: Outline,
    /// One vertex of each orbit, least degree first.
    pub(super) roots: Vec<u32>,
    /// For each root. A large component has many, of which few are needed.
    orders: Vec<OnceCell<RootedOrder>>,
    /// Whether search places it far sooner than a matcher.
    pub(super) has_long_cycles: bool,
    /// The component as a pattern of its own.
    pub(super) task: Task,
}

impl Component<'_> {
    pub(super) fn order(&self, root: usize) -> &RootedOrder {
        self.orders[root].get_or_init(|| RootedOrder::new(self.motif, self.roots[root]))
    }

    /// Whether `v` may be the image of that root.
    #[inline]
    pub(super) fn starts_at(&self, region: &Region, root: usize, v: u32) -> bool {
        let vertex = self.roots[root];
        region.admits(v, self.motif.vertex_labels[vertex as usize], self.motif.graph.degree(vertex), 0)
    }

    /// Lets search list the copies among the free vertices of the region on `span`, and tells whether it got through
    /// them within `nanos`. A lone vertex that it hands over need not be free.
    pub(super) fn search(
        &self,
        plan: &Plan,
        span: Span,
        free_part: &Window,
        nanos: f64,
        on_copy: OnCopy,
    ) -> Result<bool> {
        let task = &self.task;
        let search = task.able(Question::List).find(|&engine| task.engines[engine].name() == Engine::Search);
        let search = search.ok_or_else(|| Error::internal("search does not list a component"))?;
        let log = Log::default();
        let window = TaskContext::new(plan, task, &plan.control, &log).open(span, free_part);
        if task.has_no_copy || window.lacks_odd_cycle() {
            return Ok(true);
        }
        match window.solvers[search].list(Limits { nanos, memory: window.context.fixed_order(nanos) }, on_copy) {
            Err(Stop::Failed(error)) => Err(error),
            outcome => Ok(matches!(outcome, Ok(true))),
        }
    }
}

pub(super) struct Components<'a> {
    pub(super) task: &'a Task,
    /// In the order of the task's kinds.
    pub(super) kinds: Vec<Component<'a>>,
}

impl<'a> Components<'a> {
    pub(super) fn new(plan: &Plan, task: &'a Task) -> Result<Self> {
        let prepare = |motif: &'a Motif| {
            let symmetry = Symmetry::of(motif.labelled());
            let is_first = |&v: &u32| symmetry.vertex_orbits()[v as usize] == v;
            let mut roots: Vec<u32> = motif.graph.vertices().filter(is_first).collect();
            roots.sort_by_key(|&v| motif.graph.degree(v));
            let orders = roots.iter().map(|_| OnceCell::new()).collect();
            let task = task.for_component(motif, plan.store())?;
            let has_long_cycles = motif.graph.edge_count() >= motif.size() && motif.diameter() >= LONG_CYCLE_DIAMETER;
            Ok(Component { motif, has_long_cycles, outline: Outline::of(motif), roots, orders, task })
        };
        Ok(Self { task, kinds: task.parts.kinds.iter().map(|kind| prepare(&kind.motif)).collect::<Result<_>>()? })
    }

    /// How many components each kind has.
    pub(super) fn wanted(&self) -> Vec<usize> {
        self.task.parts.kinds.iter().map(|kind| kind.places.len()).collect()
    }

    /// Writes a piece into `row`, as its kind's component of that index.
    #[inline]
    pub(super) fn write(&self, kind: usize, index: usize, images: &[u32], row: &mut [u32]) {
        let place = &self.task.parts.kinds[kind].places[index];
        place.iter().zip(images).for_each(|(&p, &v)| row[p as usize] = v);
    }

    /// The row of a piece for each component. The first of a kind is its last component.
    pub(super) fn row(&self, pieces: &[Piece]) -> Vec<u32> {
        let mut missing = self.wanted();
        let mut row = vec![0; self.task.motif.size()];
        for Piece { kind, images } in pieces {
            missing[*kind] -= 1;
            self.write(*kind, missing[*kind], images, &mut row);
        }
        row
    }

    /// The pieces of a row, in the order of their least vertices.
    pub(super) fn pieces(&self, row: &[u32]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (kind, places) in self.task.parts.kinds.iter().map(|kind| &kind.places).enumerate() {
            let images = |place: &Vec<u32>| place.iter().map(|&p| row[p as usize]).collect();
            pieces.extend(places.iter().map(|place| Piece { kind, images: images(place) }));
        }
        pieces.sort_by_cached_key(|piece| piece.images.iter().copied().min());
        pieces
    }

    /// Whether wildcards may give one copy several maps that no automorphism of the labelled pattern relates.
    pub(super) fn may_repeat(&self) -> bool {
        let hides_symmetry = |motif: &Motif| {
            motif.has_wildcards()
                && Symmetry::of(Labelled::plain(&motif.graph)).order() != Symmetry::of(motif.labelled()).order()
        };
        have_common_copies(self.task) || self.kinds.iter().any(|kind| hides_symmetry(kind.motif))
    }
}
