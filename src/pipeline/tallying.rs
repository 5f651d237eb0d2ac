//! The copies through each vertex or edge of the host.

use super::plan::Plan;
use super::route::{By, Goal, Leg};
use super::scene::{Scene, Work};
use super::stats::Log;
use super::tables::Cut;
use super::task::Engine;
use crate::graph::Graph;
use crate::merge::{Series, Sums};
use crate::pattern::Roles;
use crate::support::{Control, Result};
use crate::window::{DartIndex, Span, Window};

/// A row of `roles.columns()` sums for each vertex, or for each dart of `edges` that leaves its smaller end.
pub(crate) struct Tallied {
    pub(crate) roles: Roles,
    pub(crate) sums: Sums,
    /// The host, if rows are edges.
    pub(crate) edges: Option<Graph>,
}

/// Adds copies one by one.
struct Counter<'a> {
    roles: &'a Roles,
    darts: Option<DartIndex<'a>>,
    sums: Sums,
}

impl<'a> Counter<'a> {
    fn new(roles: &'a Roles, vertices: u32, edges: Option<&'a Graph>) -> Self {
        let rows = edges.map_or(vertices as usize, |graph| graph.heads.len());
        Self { roles, darts: edges.map(DartIndex::new), sums: Sums::zeros(rows * roles.columns()) }
    }

    #[inline]
    fn add(&mut self, copy: &[u32]) -> bool {
        for (item, &column) in self.roles.items.iter().zip(&self.roles.column_of) {
            let [u, v] = item.map(|p| copy[p as usize]);
            let row = self.darts.as_ref().map_or(u as usize, |darts| darts.dart(u.min(v), u.max(v)));
            self.sums.add(row * self.roles.columns() + column as usize, 1);
        }
        true
    }

    /// Adds a window's sums, whose rows are its own vertices or darts.
    fn absorb(&mut self, window: &Window, sums: &Sums) {
        let (graph, columns) = (&window.map.graph, self.roles.columns());
        let mut add_row = |to: usize, from: usize| {
            (0..columns).for_each(|column| self.sums.add_from(to * columns + column, sums, from * columns + column));
        };
        for v in graph.vertices() {
            match &self.darts {
                None => add_row((window.first + v) as usize, v as usize),
                Some(darts) => {
                    for dart in graph.darts(v).filter(|&dart| v < graph.heads[dart]) {
                        add_row(darts.dart(window.first + v, window.first + graph.heads[dart]), dart);
                    }
                }
            }
        }
    }
}

impl Plan {
    pub(crate) fn tally(&self, query: usize, per_edge: bool, orbits: bool) -> Result<Tallied> {
        let (task, store) = (&self.tasks[query], self.store());
        let roles = Roles::new(&task.motif, per_edge, orbits);
        let rows = if per_edge { 2 * store.edge_count() } else { store.vertex_count().into() };
        // Beside its counts, a row has its place in the input, and an edge also its ends and its darts.
        let bytes = rows * (8 * roles.columns() as u64 + if per_edge { 24 } else { 12 });
        self.control.memory.afford("the table of counts", bytes)?;
        let edges = per_edge.then(|| store.whole().map(|map| map.graph)).transpose()?;
        let mut counter = Counter::new(&roles, store.vertex_count(), edges.as_ref());
        if !task.parts.is_connected() && task.engine == Engine::Search {
            self.each(query, &mut |copy| Ok(counter.add(copy)))?;
        } else if !task.hopeless {
            self.tally_windows(query, &mut counter)?;
        }
        let sums = counter.sums;
        Ok(Tallied { roles, sums, edges })
    }

    fn tally_windows(&self, query: usize, counter: &mut Counter) -> Result<()> {
        let (task, roles, log) = (&self.tasks[query], counter.roles, &Log::default());
        let connected = task.parts.is_connected();
        let whole =
            if connected { Series::one(&task.parts.truncation) } else { self.series(query..query + 1)?.remove(0) };
        let progress = self.progress("tallying", self.jobs(), 1);
        let tally = |leg: Leg, control: &Control| {
            let (work, span) = (Work { plan: self, task, control, log }, leg.span);
            let window = work.read(span)?;
            let sums = work.tally(leg, &work.scene(span, &window), roles, &whole)?;
            progress.advance(self.owned(span));
            Ok((window, sums))
        };
        // A job of one leg is tallied with its route, so that such jobs run side by side.
        let route = |span: Span, control: &Control| {
            let (work, window) = (Work { plan: self, task, control, log }, self.read(span, log)?);
            let by_dp = |span, part| Leg { span, by: By::Dp(part), cost: 0.0, budget: f64::INFINITY };
            let mut legs = match connected {
                true => work.route(&work.scene(span, &window), Goal::Weigh)?,
                false => match work.cut(span, &window)? {
                    Cut::Whole(part) => vec![by_dp(span, Some(part))],
                    Cut::Thin(spans) => spans.into_iter().map(|span| by_dp(span, None)).collect(),
                },
            };
            Ok((legs.pop_if(|leg| leg.span == span).map(|leg| tally(leg, control)).transpose()?, legs))
        };
        let mut absorb = |_, (window, sums): (Window, Sums)| {
            counter.absorb(&window, &sums);
            Ok(true)
        };
        let mut finish = |_, (only, legs)| match only {
            Some(tallied) => absorb(0, tallied),
            None => self.workers.in_order(legs, &self.control, &tally, &mut absorb),
        };
        self.workers.in_order(self.jobs().to_vec(), &self.control, &route, &mut finish).map(drop)
    }
}

impl Work<'_> {
    fn tally(self, leg: Leg, scene: &Scene, roles: &Roles, whole: &Series) -> Result<Sums> {
        let window = scene.window;
        if let By::Dp(part) = leg.by {
            let part = self.decomposed(leg.span, window, part);
            match part.and_then(|part| {
                self.run_dp(f64::INFINITY, self.any_order(), |dp, meter| dp.tally(&part, roles, whole, meter))
            }) {
                Ok(sums) => return Ok(sums),
                Err(stop) if !self.task.parts.is_connected() => return Err(stop.into()),
                Err(stop) => self.excuse(stop, scene)?,
            }
        }
        let mut counter = Counter::new(roles, window.vertex_count(), roles.per_edge.then_some(&window.map.graph));
        scene.list(f64::INFINITY, &mut |copy| counter.add(copy))?;
        Ok(counter.sums)
    }
}
