//! A lightest set of edges whose removal disconnects the host.

use super::Order;
use crate::graph::{Components, Graph, NONE};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

#[derive(Default)]
pub(in crate::measure) struct EdgeCut {
    /// The edges with their repeats.
    pub(in crate::measure) size: u64,
    /// Each edge once, with its first end on the same side.
    pub(in crate::measure) edges: Vec<[u32; 2]>,
}

/// `multiplicities` has one positive entry for each dart, if edges repeat.
pub(in crate::measure) fn least_edge_cut(
    graph: &Graph,
    multiplicities: Option<&[u32]>,
    mut order: Order,
    control: &Control,
) -> Result<EdgeCut> {
    let capacity = |dart: usize| multiplicities.map_or(1, |of| u64::from(of[dart]));
    let weakest = graph.vertices().map(|v| (graph.darts(v).map(capacity).sum::<u64>(), v)).min();
    let Some((size, weakest)) = weakest.filter(|_| Components::new(graph).count() == 1) else {
        return Ok(EdgeCut::default());
    };
    let mut cut = EdgeCut { size, edges: graph.neighbours(weakest).iter().map(|&w| [weakest, w]).collect() };
    if cut.size <= 1 {
        return Ok(cut);
    }
    let mut flow = Flow::new(graph, (0..graph.heads.len()).map(capacity).collect(), control);
    if let Some(first) = order.next() {
        order.join(first);
    }
    while cut.size > 1
        && let Some(v) = order.next()
    {
        let size = flow.send(v, cut.size, &order)?;
        if size < cut.size {
            cut = EdgeCut { size, edges: flow.edges_leaving_search() };
        }
        order.record(flow.paths, flow.darts_read, &flow.queue[..flow.expanded]);
        order.join(v);
    }
    Ok(cut)
}

/// A flow from one source to the joined vertices, found by shortest augmenting paths.
struct Flow<'a> {
    graph: &'a Graph,
    /// What each dart can still carry.
    residual: Vec<u64>,
    /// Darts, and the residual capacity that they had before.
    changes: Vec<(usize, u64)>,
    /// The vertex and the dart by which the current search came.
    came_by: Vec<(u32, u32)>,
    queue: Vec<u32>,
    expanded: usize,
    paths: usize,
    darts_read: usize,
    meter: Meter<&'a Control>,
}

impl<'a> Flow<'a> {
    fn new(graph: &'a Graph, residual: Vec<u64>, control: &'a Control) -> Self {
        let came_by = vec![(NONE, NONE); graph.vertex_count() as usize];
        let meter = Meter::unlimited(control);
        Self {
            graph,
            residual,
            changes: Vec::new(),
            came_by,
            queue: Vec::new(),
            expanded: 0,
            paths: 0,
            darts_read: 0,
            meter,
        }
    }

    /// Sends as much as it can, stopping once it has sent `wanted`.
    fn send(&mut self, source: u32, wanted: u64, ends: &Order) -> Result<u64> {
        for (dart, residual) in self.changes.drain(..).rev() {
            self.residual[dart] = residual;
        }
        self.paths = 0;
        self.darts_read = 0;
        self.expanded = 0;
        let mut sent = 0;
        for dart in self.graph.darts(source).filter(|&dart| ends.has_joined(self.graph.heads[dart])) {
            sent += self.residual[dart];
            self.paths += 1;
            self.set_residual(dart, 0);
        }
        while sent < wanted
            && let Some(end) = self.search(source, ends)?
        {
            sent += self.augment(source, end);
            self.paths += 1;
        }
        Ok(sent)
    }

    fn search(&mut self, source: u32, ends: &Order) -> Result<Option<u32>> {
        for v in self.queue.drain(..) {
            self.came_by[v as usize].0 = NONE;
        }
        self.came_by[source as usize].0 = source;
        self.queue.push(source);
        self.expanded = 0;
        while let Some(&u) = self.queue.get(self.expanded) {
            self.expanded += 1;
            self.darts_read += self.graph.degree(u);
            self.meter.spend(self.graph.degree(u) as u64)?;
            for dart in self.graph.darts(u) {
                let w = self.graph.heads[dart];
                if self.came_by[w as usize].0 == NONE && self.residual[dart] > 0 {
                    self.came_by[w as usize] = (u, dart as u32);
                    self.queue.push(w);
                    if ends.has_joined(w) {
                        return Ok(Some(w));
                    }
                }
            }
        }
        Ok(None)
    }

    fn augment(&mut self, source: u32, end: u32) -> u64 {
        let mut amount = u64::MAX;
        let mut v = end;
        while v != source {
            let (from, dart) = self.came_by[v as usize];
            amount = amount.min(self.residual[dart as usize]);
            v = from;
        }
        v = end;
        while v != source {
            let (from, dart) = self.came_by[v as usize];
            self.set_residual(dart as usize, self.residual[dart as usize] - amount);
            // No search leaves an end, so its row, which may be a hub's, is not read.
            if v != end
                && let Some(back) = self.graph.darts(v).find(|&back| self.graph.heads[back] == from)
            {
                self.set_residual(back, self.residual[back] + amount);
            }
            v = from;
        }
        amount
    }

    fn set_residual(&mut self, dart: usize, residual: u64) {
        self.changes.push((dart, std::mem::replace(&mut self.residual[dart], residual)));
    }

    fn edges_leaving_search(&self) -> Vec<[u32; 2]> {
        let edges = self.queue.iter().flat_map(|&u| self.graph.neighbours(u).iter().map(move |&w| [u, w]));
        edges.filter(|&[_, w]| self.came_by[w as usize].0 == NONE).collect()
    }
}
