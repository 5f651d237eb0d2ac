//! Slow answers straight from the definitions, sharing no code with the measures.

use crate::graph::{Graph, NONE};

/// The edges of a closed walk, sorted.
pub(super) fn sides(walk: &[u32]) -> Vec<[u32; 2]> {
    let mut sides: Vec<_> = walk.iter().zip(walk.iter().cycle().skip(1)).map(|(&u, &v)| [u.min(v), u.max(v)]).collect();
    sides.sort_unstable();
    sides
}

pub(super) fn distances(graph: &Graph, source: u32, may_step: impl Fn(u32, u32) -> bool) -> Vec<u32> {
    let mut distances = vec![NONE; graph.vertex_count() as usize];
    distances[source as usize] = 0;
    let mut queue = std::collections::VecDeque::from([source]);
    while let Some(u) = queue.pop_front() {
        for &v in graph.neighbours(u) {
            if distances[v as usize] == NONE && may_step(u, v) {
                distances[v as usize] = distances[u as usize] + 1;
                queue.push_back(v);
            }
        }
    }
    distances
}

pub(super) fn components_without(graph: &Graph, removed: &[u32]) -> usize {
    let mut seen = vec![false; graph.vertex_count() as usize];
    removed.iter().for_each(|&v| seen[v as usize] = true);
    let mut components = 0;
    let mut stack = Vec::new();
    for root in graph.vertices() {
        components += usize::from(!seen[root as usize]);
        stack.push(root);
        while let Some(v) = stack.pop() {
            if !std::mem::replace(&mut seen[v as usize], true) {
                stack.extend(graph.neighbours(v));
            }
        }
    }
    components
}

pub(super) fn shortest_cycle(graph: &Graph, is_wanted: impl Fn(&[u32]) -> bool) -> Option<usize> {
    fn extend(graph: &Graph, path: &mut Vec<u32>, best: &mut usize, is_wanted: &dyn Fn(&[u32]) -> bool) {
        for &v in graph.neighbours(path[path.len() - 1]) {
            if v == path[0] && (3..*best).contains(&path.len()) && is_wanted(path) {
                *best = path.len();
            } else if v > path[0] && path.len() + 1 < *best && !path.contains(&v) {
                path.push(v);
                extend(graph, path, best, is_wanted);
                path.pop();
            }
        }
    }
    let mut best = usize::MAX;
    graph.vertices().for_each(|root| extend(graph, &mut vec![root], &mut best, &is_wanted));
    (best != usize::MAX).then_some(best)
}

fn members(set: u32) -> Vec<u32> {
    (0..32).filter(|v| set >> v & 1 == 1).collect()
}

/// The least boundary of a vertex set that leaves some vertex beyond that boundary.
pub(super) fn vertex_connectivity(graph: &Graph) -> usize {
    let n = graph.vertex_count();
    let mut around = vec![0u32];
    for v in graph.vertices() {
        let row = graph.neighbours(v).iter().fold(1 << v, |row, w| row | 1 << w);
        (0..around.len()).for_each(|set| around.push(around[set] | row));
    }
    let cuts = (0u32..).zip(around).skip(1).filter(|&(_, around)| around.count_ones() < n);
    cuts.map(|(set, around)| (around ^ set).count_ones()).min().unwrap_or(n.saturating_sub(1)) as usize
}

/// Stoer and Wagner's contraction method.
pub(super) fn edge_connectivity(graph: &Graph, repeats: impl Fn(u32, u32) -> u32) -> u64 {
    let n = graph.vertex_count() as usize;
    let mut weights = vec![vec![0; n]; n];
    for [u, v] in graph.edges().flat_map(|[u, v]| [[u, v], [v, u]]) {
        weights[u as usize][v as usize] = u64::from(repeats(u, v));
    }
    let mut left: Vec<usize> = (0..n).collect();
    let mut least = None;
    while left.len() > 1 {
        let mut pull = vec![0; n];
        for done in 0..left.len() {
            let next = (done..left.len()).max_by_key(|&place| pull[left[place]]).unwrap();
            left.swap(done, next);
            pull.iter_mut().zip(&weights[left[done]]).for_each(|(pull, weight)| *pull += weight);
        }
        let (last, before) = (left.pop().unwrap(), left[left.len() - 1]);
        least = Some(pull[last].min(least.unwrap_or(u64::MAX)));
        for &v in left.iter().filter(|&&v| v != before) {
            weights[before][v] += weights[last][v];
            weights[v][before] = weights[before][v];
        }
    }
    least.unwrap_or(0)
}

/// `None` if the set must be connected and is not.
pub(super) fn induced_edges(graph: &Graph, set: u32, connected: bool) -> Option<usize> {
    let outside = || members(!set & ((1 << graph.vertex_count()) - 1));
    let edges = graph.edges().filter(|&[u, v]| set >> u & set >> v & 1 == 1).count();
    (!connected || components_without(graph, &outside()) == 1).then_some(edges)
}

pub(super) fn most_edges(graph: &Graph, size: usize, connected: bool) -> Option<usize> {
    let mut best = None;
    for set in (0u32..1 << graph.vertex_count()).filter(|set| set.count_ones() as usize == size) {
        if induced_edges(graph, set, false) > best {
            best = best.max(induced_edges(graph, set, connected));
        }
    }
    best
}
