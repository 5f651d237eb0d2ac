//! A least set of vertices whose removal disconnects the host.

use super::Order;
use crate::graph::{Components, Graph, NONE};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// A least cut. A complete graph has none, and gets all its vertices but one.
pub(in crate::measure) fn least_vertex_cut(graph: &Graph, mut order: Order, control: &Control) -> Result<Vec<u32>> {
    let Some(weakest) = graph.vertices().min_by_key(|&v| graph.degree(v)) else { return Ok(Vec::new()) };
    if Components::new(graph).count() > 1 {
        return Ok(Vec::new());
    }
    let mut cut = graph.neighbours(weakest).to_vec();
    if cut.len() + 1 == graph.vertex_count() as usize {
        return Ok(cut);
    }
    let mut fan = Fan::new(graph);
    let mut meter = Meter::unlimited(control);
    // While the set is smaller than a cut, the cut could be the set itself. So these vertices are tried in pairs.
    let mut first_joined: Vec<u32> = Vec::new();
    let mut next_to = vec![NONE; graph.vertex_count() as usize];
    while cut.len() > 1
        && let Some(v) = order.next()
    {
        if first_joined.len() < cut.len() {
            graph.neighbours(v).iter().for_each(|&w| next_to[w as usize] = v);
            for &earlier in first_joined.iter().filter(|&&earlier| next_to[earlier as usize] != v) {
                cut = fan.cut_below(cut.len(), earlier, |w| next_to[w as usize] == v).unwrap_or(cut);
                meter.spend(fan.darts_read as u64)?;
            }
            first_joined.push(v);
        } else {
            cut = fan.cut_below(cut.len(), v, |w| order.has_joined(w)).unwrap_or(cut);
            meter.spend(fan.darts_read as u64)?;
            order.record(cut.len(), fan.darts_read, &fan.queue[..fan.expanded]);
        }
        order.join(v);
    }
    Ok(cut)
}

/// A vertex as an entrance and an exit, joined by an arc that one path can use.
#[derive(Clone, Copy)]
struct SplitVertex {
    /// The vertex before this one on the path that uses it.
    previous: u32,
    /// The vertex from whose exit the current search reached this entrance.
    entered_from: u32,
    /// The vertex from whose entrance the current search reached this exit.
    left_from: u32,
}

/// Paths from one source that share no other vertex, found by augmenting.
struct Fan<'a> {
    graph: &'a Graph,
    split: Vec<SplitVertex>,
    used: Vec<u32>,
    entered: Vec<u32>,
    /// The vertices whose exits the search has reached.
    queue: Vec<u32>,
    expanded: usize,
    darts_read: usize,
}

impl<'a> Fan<'a> {
    fn new(graph: &'a Graph) -> Self {
        let split =
            vec![SplitVertex { previous: NONE, entered_from: NONE, left_from: NONE }; graph.vertex_count() as usize];
        Self { graph, split, used: Vec::new(), entered: Vec::new(), queue: Vec::new(), expanded: 0, darts_read: 0 }
    }

    /// A least set of vertices that meets every path from `source` to an end, if it has fewer than `size`.
    fn cut_below(&mut self, size: usize, source: u32, is_end: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
        for v in self.used.drain(..) {
            self.split[v as usize].previous = NONE;
        }
        self.darts_read = self.graph.degree(source);
        self.expanded = 0;
        for &w in self.graph.neighbours(source).iter().filter(|&&w| is_end(w)).take(size) {
            self.split[w as usize].previous = source;
            self.used.push(w);
        }
        for _ in self.used.len()..size {
            match self.search(source, &is_end) {
                Some(end) => self.augment(source, end),
                None => {
                    let blocks = |&v: &u32| self.split[v as usize].left_from == NONE;
                    return Some(self.entered.iter().copied().filter(blocks).collect());
                }
            }
        }
        None
    }

    /// The nearest unused end in the residual graph.
    fn search(&mut self, source: u32, is_end: impl Fn(u32) -> bool) -> Option<u32> {
        for v in self.entered.drain(..) {
            self.split[v as usize].entered_from = NONE;
        }
        for v in self.queue.drain(..) {
            self.split[v as usize].left_from = NONE;
        }
        self.split[source as usize] = SplitVertex { previous: NONE, entered_from: source, left_from: source };
        self.entered.push(source);
        self.queue.push(source);
        self.expanded = 0;
        while let Some(&u) = self.queue.get(self.expanded) {
            self.expanded += 1;
            self.darts_read += self.graph.degree(u);
            for &w in self.graph.neighbours(u) {
                if self.enter(w, u) && is_end(w) {
                    return Some(w);
                }
            }
            // On a path, the search may also go back through the vertex itself.
            self.enter(u, u);
        }
        None
    }

    /// Goes in at `v` and on to the one exit that leads from there. Tells whether `v` is new and on no path.
    #[inline]
    fn enter(&mut self, v: u32, from: u32) -> bool {
        let vertex = &mut self.split[v as usize];
        if vertex.entered_from != NONE {
            return false;
        }
        vertex.entered_from = from;
        self.entered.push(v);
        let is_free = vertex.previous == NONE;
        let onward = if is_free { v } else { vertex.previous };
        if self.split[onward as usize].left_from == NONE {
            self.split[onward as usize].left_from = v;
            self.queue.push(onward);
        }
        is_free
    }

    fn augment(&mut self, source: u32, end: u32) {
        let mut v = end;
        while v != source {
            let from = self.split[v as usize].entered_from;
            self.split[v as usize].previous = if from == v { NONE } else { from };
            self.used.push(v);
            v = self.split[from as usize].left_from;
        }
    }
}
