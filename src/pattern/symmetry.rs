//! Automorphisms and isomorphisms, by individualising and refining. The group is held as generators, never listed.
//!
//! Labels are compared as plain values here, so a wildcard matches only a wildcard.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub(crate) use super::partition::Labelled;
use super::partition::Partition;
use crate::graph::{Graph, NONE, UnionFind};

/// The automorphism group of a labelled graph, as a chain of stabilisers along an order of its vertices.
pub(crate) struct Symmetry {
    generators: Vec<Vec<u32>>,
    /// The size of each fixed vertex's orbit under the stabiliser of those before it.
    indices: Vec<u32>,
    orbits: Vec<u32>,
    leaders: Vec<u32>,
}

impl Symmetry {
    pub(crate) fn of(graph: Labelled) -> Self {
        Self::along(graph, &graph.graph.vertices().collect::<Vec<_>>())
    }

    /// Fixes the vertices in the order of `base`, which holds each once.
    pub(crate) fn along(graph: Labelled, base: &[u32]) -> Self {
        let mut chain = Vec::new();
        let mut fixed = Partition::new(graph);
        for &v in base {
            if fixed.cell_with(v).len() > 1 {
                let next = fixed.individualised(graph, v);
                chain.push((v, std::mem::replace(&mut fixed, next)));
            }
        }
        let mut classes = UnionFind::new(base.len());
        let mut generators = Vec::new();
        let mut indices = Vec::new();
        let mut leaders = vec![NONE; base.len()];
        // From the smallest stabiliser up, so that its generators spare most searches in the larger ones.
        for (v, before) in chain.into_iter().rev() {
            let mut other_orbits: Vec<u32> = Vec::new();
            for &w in before.cell_with(v) {
                let class = classes.find(w);
                if class == classes.find(v) || other_orbits.iter().any(|&other| classes.find(other) == class) {
                    continue;
                }
                match extend(graph, graph, fixed.clone(), before.individualised(graph, w)) {
                    Some(map) => {
                        (0..).zip(&map).for_each(|(from, &to)| classes.union(from, to));
                        generators.push(map);
                    }
                    None => other_orbits.push(w),
                }
            }
            let class = classes.find(v);
            let orbit: Vec<u32> = before.cell_with(v).iter().copied().filter(|&w| classes.find(w) == class).collect();
            indices.push(orbit.len() as u32);
            for w in orbit {
                if w != v && leaders[w as usize] == NONE {
                    leaders[w as usize] = v;
                }
            }
            fixed = before;
        }
        Self { generators, indices, orbits: classes.into_representatives(), leaders }
    }

    /// The number of automorphisms.
    pub(crate) fn order(&self) -> BigUint {
        self.indices.iter().product()
    }

    /// For each vertex, the least vertex of its orbit.
    pub(crate) fn vertex_orbits(&self) -> &[u32] {
        &self.orbits
    }

    /// For each edge in the order of `graph.edges()`, the index of the first edge of its orbit.
    pub(crate) fn edge_orbits(&self, graph: &Graph) -> Vec<u32> {
        let index: FxHashMap<[u32; 2], u32> = graph.edges().zip(0..).collect();
        let mut classes = UnionFind::new(index.len());
        for map in &self.generators {
            for u in graph.vertices().filter(|&u| map[u as usize] != u) {
                for &v in graph.neighbours(u) {
                    let (x, y) = (map[u as usize], map[v as usize]);
                    classes.union(index[&[u.min(v), u.max(v)]], index[&[x.min(y), x.max(y)]]);
                }
            }
        }
        classes.into_representatives()
    }

    /// For each vertex, an earlier one in the base or `NONE`. Of the maps that differ by an automorphism, exactly one
    /// sends every vertex below its leader, in any total order of the images.
    pub(crate) fn leaders(&self) -> &[u32] {
        &self.leaders
    }
}

/// The image in `to` of each vertex of `from`, under some isomorphism that keeps the labels.
pub(crate) fn isomorphism(from: Labelled, to: Labelled) -> Option<Vec<u32>> {
    let size = |graph: &Graph| (graph.vertex_count(), graph.edge_count());
    (size(from.graph) == size(to.graph)).then(|| extend(from, to, Partition::new(from), Partition::new(to)))?
}

/// An isomorphism that sends each cell of `left` to the cell of `right` in the same place.
fn extend(from: Labelled, to: Labelled, left: Partition, right: Partition) -> Option<Vec<u32>> {
    // Each choice is the left side with a vertex fixed, the right side before, and the images still to try.
    let mut choices: Vec<(Partition, Partition, Vec<u32>)> = Vec::new();
    let (mut left, mut right) = (left, right);
    loop {
        if left.trace == right.trace
            && left.order.iter().zip(&right.order).all(|(&u, &v)| left.cell_of[u as usize] == right.cell_of[v as usize])
        {
            let map = guess(&left, &right);
            let faults = faults(from, to, &map);
            if faults.is_empty() {
                return Some(map);
            }
            let mut open = faults.into_iter().chain(from.graph.vertices());
            if let Some(v) = open.find(|&v| left.cell_with(v).len() > 1) {
                let images = right.cell(left.cell_of[v as usize]).to_vec();
                choices.push((left.individualised(from, v), right, images));
            }
        }
        (left, right) = loop {
            let (fixed, before, images) = choices.last_mut()?;
            match images.pop() {
                Some(image) => break (fixed.clone(), before.individualised(to, image)),
                None => drop(choices.pop()),
            }
        };
    }
}

/// The map between the cells that moves as little as it can, which in a sparse symmetric graph is usually right.
fn guess(left: &Partition, right: &Partition) -> Vec<u32> {
    let mut map: Vec<u32> = (0..left.order.len() as u32).collect();
    let moves = |v: &&u32| left.cell_of[**v as usize] != right.cell_of[**v as usize];
    for (&u, &v) in left.order.iter().filter(moves).zip(right.order.iter().filter(moves)) {
        map[u as usize] = v;
    }
    map
}

/// The vertices at which `map`, a bijection between graphs with equally many edges, is no isomorphism.
fn faults(from: Labelled, to: Labelled, map: &[u32]) -> Vec<u32> {
    // Between a graph and itself, an edge with both ends fixed needs no test.
    let same = std::ptr::eq(from.graph, to.graph)
        && std::ptr::eq(from.vertex_labels, to.vertex_labels)
        && std::ptr::eq(from.edge_labels, to.edge_labels);
    let mut seen = vec![(NONE, 0); map.len()];
    let is_faulty = |&u: &u32| {
        let image = map[u as usize];
        if same && image == u {
            return false;
        }
        to.graph.darts(image).for_each(|dart| seen[to.graph.heads[dart] as usize] = (u, to.edge_label(dart)));
        let is_lost = |dart| seen[map[from.graph.heads[dart] as usize] as usize] != (u, from.edge_label(dart));
        from.vertex_label(u) != to.vertex_label(image) || from.graph.darts(u).any(is_lost)
    };
    from.graph.vertices().filter(is_faulty).collect()
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn permutations(n: u32) -> Vec<Vec<u32>> {
        (0..n).fold(vec![Vec::new()], |shorter, v| {
            let inserted = |p: &Vec<u32>, at| [&p[..at], &[v], &p[at..]].concat();
            shorter.iter().flat_map(|p| (0..=p.len()).map(move |at| inserted(p, at))).collect()
        })
    }

    fn graph(n: u32, edges: impl Iterator<Item = [u32; 2]>) -> Graph {
        Graph::from_edges(n, &edges.collect::<Vec<_>>())
    }

    fn dart_labels(graph: &Graph, label: impl Fn(u32, u32) -> u32) -> Vec<u32> {
        let darts = graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| (u, v)));
        darts.map(|(u, v)| label(u, v)).collect()
    }

    #[test]
    fn small_graphs_agree_with_the_listed_group() {
        for seed in 0..400 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let n = rng.random_range(1..=6);
            let density = rng.random_range(0.0..1.0);
            let pairs = (0..n).flat_map(|u| (0..u).map(move |v| [u, v]));
            let g = graph(n, pairs.filter(|_| rng.random_bool(density)));
            let vertex_labels: Vec<u32> = (0..n).map(|_| u32::from(seed % 3 == 0 && rng.random())).collect();
            let label = |u: u32, v: u32| u32::from(seed % 4 == 0 && (u + v).is_multiple_of(3));
            let edge_labels = dart_labels(&g, label);
            let labelled = Labelled { graph: &g, vertex_labels: &vertex_labels, edge_labels: &edge_labels };
            let mut group = permutations(n);
            group.retain(|p| {
                let at = |v: u32| p[v as usize];
                (0..n).all(|v| vertex_labels[v as usize] == vertex_labels[at(v) as usize])
                    && g.edges()
                        .all(|[u, v]| g.neighbours(at(u)).contains(&at(v)) && label(u, v) == label(at(u), at(v)))
            });
            let mut base: Vec<u32> = (0..n).collect();
            base.shuffle(&mut rng);
            let symmetry = Symmetry::along(labelled, &base);
            assert_eq!(symmetry.order(), group.len().into(), "{g:?}");
            let least = |v: usize| group.iter().map(|p| p[v]).min().unwrap();
            assert_eq!(symmetry.vertex_orbits(), (0..n as usize).map(least).collect::<Vec<_>>());
            let edges: Vec<_> = g.edges().collect();
            let image = |p: &[u32], [u, v]: [u32; 2]| {
                let (x, y) = (p[u as usize], p[v as usize]);
                edges.binary_search(&[x.min(y), x.max(y)]).unwrap() as u32
            };
            let orbits = edges.iter().map(|&edge| group.iter().map(|p| image(p, edge)).min().unwrap());
            assert_eq!(symmetry.edge_orbits(&g), orbits.collect::<Vec<_>>());
            let obeys = |p: &&Vec<u32>| p.iter().zip(symmetry.leaders()).all(|(&x, &l)| l == NONE || x < p[l as usize]);
            assert_eq!(group.iter().filter(obeys).count(), 1);

            let h = graph(n, g.edges().map(|edge| edge.map(|v| base[v as usize])));
            let back = |v: u32| base.iter().position(|&w| w == v).unwrap() as u32;
            let vertex_labels: Vec<u32> = (0..n).map(|v| vertex_labels[back(v) as usize]).collect();
            let edge_labels = dart_labels(&h, |u, v| label(back(u), back(v)));
            let shuffled = Labelled { graph: &h, vertex_labels: &vertex_labels, edge_labels: &edge_labels };
            let map = isomorphism(labelled, shuffled).unwrap();
            assert!(group.contains(&map.into_iter().map(back).collect()));
        }
    }

    #[test]
    fn huge_groups_are_counted_without_listing() {
        let order = |g: Graph| Symmetry::of(Labelled::plain(&g)).order();
        let factorial = |n: u32| (1..=n).product::<BigUint>();
        assert_eq!(order(graph(600, (0..300).map(|i| [2 * i, 2 * i + 1]))), factorial(300) << 300);
        assert_eq!(order(graph(501, (1..=500).map(|i| [0, i]))), factorial(500));
        assert_eq!(order(graph(1023, (1..1023).map(|i| [(i - 1) / 2, i]))), BigUint::from(1u32) << 511);
        assert_eq!(order(torus(32, &[[0, 1], [1, 0]])), (8u32 * 1024).into());
    }

    fn torus(side: u32, steps: &[[u32; 2]]) -> Graph {
        let step = |v: u32, [x, y]: [u32; 2]| [v, (v / side + y) % side * side + (v + x) % side];
        graph(side * side, (0..side * side).flat_map(|v| steps.iter().map(move |&by| step(v, by))))
    }

    #[test]
    fn strongly_regular_twins_are_told_apart() {
        let (shrikhande, rook) = (torus(4, &[[0, 1], [1, 0], [1, 1]]), torus(4, &[[0, 1], [1, 0], [0, 2], [2, 0]]));
        assert_eq!(isomorphism(Labelled::plain(&shrikhande), Labelled::plain(&rook)), None);
        assert_eq!(Symmetry::of(Labelled::plain(&shrikhande)).order(), 192u32.into());
        assert_eq!(Symmetry::of(Labelled::plain(&rook)).order(), 1152u32.into());
    }
}
