//! Plain breadth-first search: distances, the order of visits, and connected components.
//!
//! Neighbours are visited in the order of their row. Witnesses, edge orders and layouts depend on that.

use super::NONE;
use super::adjacency::Graph;

/// The result of a search from one or more sources.
pub(crate) struct BreadthFirst {
    /// Each vertex's distance from the nearest source, or `NONE` if it was not visited.
    pub(crate) distances: Vec<u32>,
    /// The vertices as they were visited, sources first.
    pub(crate) order: Vec<u32>,
}

impl BreadthFirst {
    /// Visits the whole component of `root`.
    pub(crate) fn from_root(graph: &Graph, root: u32) -> Self {
        Self::new(graph, [root], None)
    }

    /// Visits the vertices within `depth_limit` edges of a source. Sources may repeat.
    pub(crate) fn new(graph: &Graph, sources: impl IntoIterator<Item = u32>, depth_limit: Option<u32>) -> Self {
        let mut distances = vec![NONE; graph.vertex_count() as usize];
        let mut order = Vec::with_capacity(distances.len());
        for source in sources {
            if std::mem::replace(&mut distances[source as usize], 0) == NONE {
                order.push(source);
            }
        }
        let depth_limit = depth_limit.unwrap_or(u32::MAX);
        let onward = |distance| (distance < depth_limit).then(|| distance + 1);
        search(graph, &mut distances, &mut order, 0, onward, |_| true);
        Self { distances, order }
    }
}

/// Connected components, numbered in the order of their least vertices.
pub(crate) struct Components {
    /// The component of each vertex, or `NONE` for one left out.
    pub(crate) of: Vec<u32>,
    /// The components end to end, and where each starts.
    order: Vec<u32>,
    starts: Vec<u32>,
}

impl Components {
    pub(crate) fn new(graph: &Graph) -> Self {
        Self::among(graph, |_| true)
    }

    /// The components of the subgraph that the `kept` vertices induce.
    pub(crate) fn among(graph: &Graph, kept: impl Fn(u32) -> bool) -> Self {
        let mut of = vec![NONE; graph.vertex_count() as usize];
        let mut order = Vec::with_capacity(of.len());
        let mut starts = vec![0];
        for root in graph.vertices() {
            if of[root as usize] != NONE || !kept(root) {
                continue;
            }
            let start = order.len();
            of[root as usize] = starts.len() as u32 - 1;
            order.push(root);
            search(graph, &mut of, &mut order, start, Some, &kept);
            starts.push(order.len() as u32);
        }
        Self { of, order, starts }
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// A component's vertices, breadth first from the least.
    pub(crate) fn vertices(&self, component: u32) -> &[u32] {
        &self.order[self.starts[component as usize] as usize..self.starts[component as usize + 1] as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.count() as u32).map(|component| self.vertices(component))
    }
}

/// Searches on from the queue `order[next..]`, through the `kept` vertices whose mark is `NONE`.
///
/// `onward` turns a vertex's mark into that of its new neighbours, or ends the search.
#[inline]
fn search(
    graph: &Graph,
    marks: &mut [u32],
    order: &mut Vec<u32>,
    mut next: usize,
    onward: impl Fn(u32) -> Option<u32>,
    kept: impl Fn(u32) -> bool,
) {
    while let Some(&u) = order.get(next)
        && let Some(mark) = onward(marks[u as usize])
    {
        next += 1;
        for &v in graph.neighbours(u) {
            if marks[v as usize] == NONE && kept(v) {
                marks[v as usize] = mark;
                order.push(v);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The path 0-3-1-5-6, the edge 2-7, and 4 alone.
    fn graph() -> Graph {
        Graph::from_edges(8, &[[0, 3], [3, 1], [1, 5], [5, 6], [2, 7]])
    }

    #[test]
    fn distances_are_from_the_nearest_source_and_stop_at_the_limit() {
        let whole = BreadthFirst::from_root(&graph(), 1);
        assert_eq!(whole.distances, [2, 0, NONE, 1, NONE, 1, 2, NONE]);
        assert_eq!(whole.order, [1, 3, 5, 0, 6]);
        let near = BreadthFirst::new(&graph(), [6, 0, 6], Some(1));
        assert_eq!(near.distances, [0, NONE, NONE, 1, NONE, 1, 0, NONE]);
        assert_eq!(near.order, [6, 0, 5, 3]);
        assert_eq!(BreadthFirst::new(&graph(), [2], Some(0)).order, [2]);
        assert_eq!(BreadthFirst::new(&graph(), [], None).distances, [NONE; 8]);
    }

    #[test]
    fn components_come_by_least_vertex_and_each_breadth_first() {
        let lists = |components: &Components| components.iter().map(<[u32]>::to_vec).collect::<Vec<_>>();
        assert_eq!(lists(&Components::new(&graph())), [vec![0, 3, 1, 5, 6], vec![2, 7], vec![4]]);
        let cut = Components::among(&graph(), |v| v != 1);
        assert_eq!(lists(&cut), [vec![0, 3], vec![2, 7], vec![4], vec![5, 6]]);
        assert_eq!(cut.of, [0, NONE, 1, 0, 2, 3, 3, 1]);
    }
}
