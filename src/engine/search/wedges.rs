//! The paths of two steps from a root, by where they end: its common neighbours with every vertex at once.

use crate::graph::Graph;

/// The work for each neighbour of the root, and for each wedge.
const MIDDLE_NANOS: u64 = 10;
const WEDGE_NANOS: u64 = 3;

#[derive(Default)]
pub(super) struct Wedges {
    /// For each vertex, how many wedges end there, and the last of them.
    ends: Vec<[u32; 2]>,
    /// Each wedge's middle vertex, and the wedge before it with the same end.
    links: Vec<[u32; 2]>,
    /// The vertices at which some wedge ends.
    pub(super) ring: Vec<u32>,
    /// The root and bound that these are for.
    key: Option<(u32, u32)>,
}

impl Wedges {
    /// Gathers the wedges whose middles are below `bound`, unless it has them. Returns the work.
    #[inline]
    pub(super) fn gather_once(&mut self, graph: &Graph, root: u32, bound: u32) -> u64 {
        if self.key.replace((root, bound)) == Some((root, bound)) { 0 } else { self.gather(graph, root, bound) }
    }

    fn gather(&mut self, graph: &Graph, root: u32, bound: u32) -> u64 {
        if self.ends.is_empty() {
            self.ends = vec![[0; 2]; graph.vertex_count() as usize];
        }
        self.ring.drain(..).for_each(|v| self.ends[v as usize][0] = 0);
        let middles = graph.neighbours(root).iter().filter(|&&middle| middle < bound);
        let wedges: usize = middles.clone().map(|&middle| graph.degree(middle)).sum();
        self.links.resize(wedges, [0; 2]);
        self.ring.resize(wedges, 0);
        let ends = &mut self.ends[..];
        let links = &mut self.links[..];
        let ring = &mut self.ring[..];
        let mut wedge = 0;
        let mut reached = 0;
        for &middle in middles {
            for &v in graph.neighbours(middle) {
                let [count, last] = ends[v as usize];
                ends[v as usize] = [count + 1, wedge as u32];
                links[wedge] = [middle, last];
                ring[reached] = v;
                reached += usize::from(count == 0);
                wedge += 1;
            }
        }
        self.ring.truncate(reached);
        MIDDLE_NANOS * graph.degree(root) as u64 + WEDGE_NANOS * wedges as u64
    }

    #[inline]
    pub(super) fn count(&self, end: u32) -> usize {
        self.ends[end as usize][0] as usize
    }

    #[inline]
    pub(super) fn middles(&self, end: u32) -> impl ExactSizeIterator<Item = u32> {
        let [count, mut wedge] = self.ends[end as usize];
        (0..count).map(move |_| {
            let [middle, before] = self.links[wedge as usize];
            wedge = before;
            middle
        })
    }
}
