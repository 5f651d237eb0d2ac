//! Whether some copies of the components make a copy of the pattern.

use super::kinds::{KindAssigner, have_common_copies};
use crate::graph::Graph;
use crate::pipeline::plan::Plan;
use crate::pipeline::task::Task;
use crate::support::Result;
use crate::window::Window;

/// Components placed so far, and what they rule out.
pub(super) struct Assembly<'a> {
    task: &'a Task,
    /// The whole host, if its edges or labels matter.
    host: Option<Window>,
    /// Present if several combinations may give one copy, and only one of them is wanted.
    assigner: Option<KindAssigner<'a>>,
    /// For each host vertex, how many placed vertices are it or, if induced, next to it.
    blocked: Vec<u16>,
    pub(super) row: Vec<u32>,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(plan: &'a Plan, task: &'a Task) -> Result<Self> {
        let assigner = have_common_copies(task).then(|| KindAssigner::new(task, &plan.control));
        let needs_host = task.motif.induced || task.motif.colours > 0 || assigner.is_some();
        let host = needs_host.then(|| plan.read_whole(0)).transpose()?;
        let blocked = vec![0; plan.store().vertex_count() as usize];
        Ok(Self { task, host, assigner, blocked, row: vec![0; task.motif.size()] })
    }

    /// Writes `copy` into the row at `place`, unless it touches a blocking one.
    #[inline]
    pub(super) fn place(&mut self, place: &[u32], copy: &[u32]) -> bool {
        let is_free = copy.iter().all(|&v| self.blocked[v as usize] == 0);
        if is_free {
            place.iter().zip(copy).for_each(|(&p, &v)| self.row[p as usize] = v);
        }
        is_free
    }

    /// Makes `copy` block others if `change` is 1, and undoes that if it is -1.
    pub(super) fn block(&mut self, copy: &[u32], change: i16) {
        let edges: Option<&Graph> = self.host.as_ref().filter(|_| self.task.motif.induced).map(|host| &host.map.graph);
        for &v in copy {
            for &u in edges.map_or(&[][..], |graph| graph.neighbours(v)).iter().chain([&v]) {
                self.blocked[u as usize] = self.blocked[u as usize].wrapping_add_signed(change);
            }
        }
    }

    /// Whether the row, with every component placed, has all the colours and is canonical.
    #[inline]
    pub(super) fn is_copy(&mut self) -> Result<bool> {
        let Some(host) = &self.host else { return Ok(true) };
        let meets = |colour: u32| self.row.iter().any(|&v| host.vertex_labels[v as usize] == colour);
        if !(0..self.task.motif.colours).all(meets) {
            return Ok(false);
        }
        self.assigner.as_mut().map_or(Ok(true), |assigner| assigner.is_canonical(host, &self.row))
    }

    /// Whether one copy for each component, with its place, makes a copy of the pattern, which is then the row.
    pub(super) fn combines<'b>(
        &mut self,
        components: impl Iterator<Item = (&'b Vec<u32>, &'b [u32])> + Clone,
    ) -> Result<bool> {
        let mut fits = true;
        for (place, copy) in components.clone() {
            fits &= self.place(place, copy);
            self.block(copy, 1);
        }
        components.for_each(|(_, copy)| self.block(copy, -1));
        Ok(fits && self.is_copy()?)
    }
}
