//! Decides whether removing a cycle disconnects the rest of its component.

use super::Sides;
use crate::graph::{Graph, NONE, UnionFind};

const ON_CYCLE: u32 = NONE - 1;

pub(super) struct Separation<'a> {
    graph: &'a Graph,
    sides: Option<&'a Sides>,
    /// The root whose faces are marked, and how many they are. A hub's row is thus read once, not once a cycle.
    root: (u32, usize),
    /// For each face, the last root that touched it, and the last cycle.
    face_marks: Vec<(u32, u64)>,
    cycles_seen: u64,
    /// For each vertex: `NONE`, `ON_CYCLE`, or the search that reached it.
    reached_by: Vec<u32>,
    queue: Vec<u32>,
    /// There is one search from each neighbour of the cycle, and those that have met form a group.
    groups: UnionFind,
    /// For each group's representative, the group's vertices that are still to be expanded.
    queued: Vec<u32>,
}

impl<'a> Separation<'a> {
    pub(super) fn new(graph: &'a Graph, sides: Option<&'a Sides>) -> Self {
        Self {
            graph,
            sides,
            root: (NONE, 0),
            face_marks: vec![(NONE, 0); sides.map_or(0, Sides::face_count)],
            cycles_seen: 0,
            reached_by: vec![NONE; graph.vertex_count() as usize],
            queue: Vec::new(),
            groups: UnionFind::default(),
            queued: Vec::new(),
        }
    }

    /// Two vertices that `cycle` separates, if there are any, and the number of vertices looked at.
    pub(super) fn separated_by(&mut self, cycle: &[u32]) -> (Option<[u32; 2]>, usize) {
        cycle.iter().for_each(|&v| self.reached_by[v as usize] = ON_CYCLE);
        let pair =
            if self.sides.is_some_and(|sides| self.covers_a_disk(cycle, sides)) { None } else { self.search(cycle) };
        let steps = cycle.len() + self.queue.len();
        for v in self.queue.drain(..).chain(cycle.iter().copied()) {
            self.reached_by[v as usize] = NONE;
        }
        (pair, steps)
    }

    /// Whether the vertices, with the edges and faces that touch them, form a disk or a whole surface, by Euler's
    /// formula. What lies outside a disk is connected. In the plane, what lies outside anything else is not.
    fn covers_a_disk(&mut self, cycle: &[u32], sides: &Sides) -> bool {
        let root = cycle[0];
        if self.root.0 != root {
            let faces = || self.graph.darts(root).map(|dart| sides.of(dart)[0] as usize);
            faces().for_each(|face| self.face_marks[face].0 = NONE);
            let count = faces().filter(|&face| std::mem::replace(&mut self.face_marks[face].0, root) != root).count();
            self.root = (root, count);
        }
        self.cycles_seen += 1;
        let mut faces = self.root.1;
        let mut darts = self.graph.degree(root);
        let mut inner_darts = 0;
        for &v in &cycle[1..] {
            darts += self.graph.degree(v);
            for dart in self.graph.darts(v) {
                let head = self.graph.heads[dart];
                inner_darts += usize::from(self.reached_by[head as usize] == ON_CYCLE) + usize::from(head == root);
                let mark = &mut self.face_marks[sides.of(dart)[0] as usize];
                faces += usize::from(mark.0 != root && mark.1 != self.cycles_seen);
                mark.1 = self.cycles_seen;
            }
        }
        cycle.len() + faces > darts - inner_darts / 2
    }

    /// Searches from all the cycle's neighbours at once, until all have met or one group has nothing left to expand.
    fn search(&mut self, cycle: &[u32]) -> Option<[u32; 2]> {
        for &w in cycle.iter().flat_map(|&v| self.graph.neighbours(v)) {
            if self.reached_by[w as usize] == NONE {
                self.reached_by[w as usize] = self.queue.len() as u32;
                self.queue.push(w);
            }
        }
        let mut group_count = self.queue.len();
        self.groups.reset(group_count);
        self.queued.clear();
        self.queued.resize(group_count, 1);
        let mut next = 0;
        while group_count > 1 {
            let u = self.queue[next];
            next += 1;
            let group = self.groups.find(self.reached_by[u as usize]);
            for &w in self.graph.neighbours(u) {
                match self.reached_by[w as usize] {
                    ON_CYCLE => {}
                    NONE => {
                        self.reached_by[w as usize] = group;
                        self.queued[group as usize] += 1;
                        self.queue.push(w);
                    }
                    other => {
                        let other = self.groups.find(other);
                        if other != group {
                            self.groups.link(other, group);
                            self.queued[group as usize] += self.queued[other as usize];
                            group_count -= 1;
                        }
                    }
                }
            }
            self.queued[group as usize] -= 1;
            if self.queued[group as usize] == 0 && group_count > 1 {
                return Some([u, self.queue[next]]);
            }
        }
        None
    }
}
