//! Decides whether removing a cycle disconnects the rest of its component.

use super::Sides;
use crate::graph::{Graph, NONE};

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
    searches: Vec<Merged>,
}

/// A union-find node for the search from one neighbour of the cycle.
struct Merged {
    leader: u32,
    queued: u32,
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
            searches: Vec::new(),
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

    /// Searches from all the cycle's neighbours at once, until all have met or one group runs dry.
    fn search(&mut self, cycle: &[u32]) -> Option<[u32; 2]> {
        self.searches.clear();
        for &w in cycle.iter().flat_map(|&v| self.graph.neighbours(v)) {
            if self.reached_by[w as usize] == NONE {
                let leader = self.searches.len() as u32;
                self.reached_by[w as usize] = leader;
                self.searches.push(Merged { leader, queued: 1 });
                self.queue.push(w);
            }
        }
        let mut groups = self.searches.len();
        let mut next = 0;
        while groups > 1 {
            let u = self.queue[next];
            next += 1;
            let group = self.leader(self.reached_by[u as usize]);
            for &w in self.graph.neighbours(u) {
                match self.reached_by[w as usize] {
                    ON_CYCLE => {}
                    NONE => {
                        self.reached_by[w as usize] = group;
                        self.searches[group as usize].queued += 1;
                        self.queue.push(w);
                    }
                    other => {
                        let other = self.leader(other);
                        if other != group {
                            self.searches[other as usize].leader = group;
                            self.searches[group as usize].queued += self.searches[other as usize].queued;
                            groups -= 1;
                        }
                    }
                }
            }
            self.searches[group as usize].queued -= 1;
            if self.searches[group as usize].queued == 0 && groups > 1 {
                return Some([u, self.queue[next]]);
            }
        }
        None
    }

    fn leader(&mut self, mut search: u32) -> u32 {
        while self.searches[search as usize].leader != search {
            let above = self.searches[self.searches[search as usize].leader as usize].leader;
            self.searches[search as usize].leader = above;
            search = above;
        }
        search
    }
}
