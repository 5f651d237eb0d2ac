//! Searches for an order of the edges with a narrow frontier: a beam search over orders of the vertices.

use rustc_hash::FxHashSet;

use super::cost::{cost, polish};
use super::frontier::widths;
use crate::graph::{BreadthFirst, Graph, NONE};
use crate::support::{Control, Result};

/// Moves that a wider beam may evaluate. It depends on no clock, so a host always gets the same order.
const MAX_EFFORT: f64 = 4e5;
/// Moves that even the narrowest beam may evaluate.
const MAX_FIRST_EFFORT: f64 = 2e7;
/// In a graph this small every vertex is tried as the first.
const SMALL: u32 = 200;

/// About how many states a frontier of this size has.
fn states(size: usize) -> f64 {
    // 4^size, kept finite.
    f64::from_bits((1023 + 2 * size.min(400) as u64) << 52) * (size + 1) as f64
}

/// Orders the edges of a connected graph. Frontiers whose cost is `payback` times an effort are worth that effort.
pub(super) fn narrow_order(graph: &Graph, payback: f64, control: &Control) -> Result<Vec<[u32; 2]>> {
    let last = |order: &[u32]| order[order.len() - 1];
    let breadth_first = |root| BreadthFirst::from_root(graph, root).order;
    let sweep = breadth_first(last(&breadth_first(0)));
    let extremes = [sweep[0], last(&sweep)];
    let evaluate = |vertices: &[u32]| -> Result<_> {
        let mut edges = edge_order(graph, vertices);
        polish(graph, &mut edges, control)?;
        Ok((cost(graph, &edges), edges))
    };
    let all: Vec<u32> = graph.vertices().collect();
    let mut best = std::cmp::min_by(evaluate(&all)?, evaluate(&sweep)?, |a, b| a.0.total_cmp(&b.0));
    let mut effort = widths(&best.1).iter().sum::<usize>() as f64;
    if effort > MAX_FIRST_EFFORT {
        return Ok(best.1);
    }
    let starts = [&extremes[..1], &extremes[1..], if graph.vertex_count() <= SMALL { &all } else { &[] }];
    let mut beam = 1;
    // Searching longer than the diagram would take is no gain.
    while beam == 1 || effort < MAX_EFFORT.min(best.0 / payback) {
        for starts in starts.iter().filter(|starts| !starts.is_empty()) {
            let mut vertices = beam_search(graph, starts, beam, control)?;
            for _ in 0..2 {
                let found = evaluate(&vertices)?;
                if found.0 < best.0 {
                    best = found;
                }
                vertices = leaving_order(graph, &vertices).into_iter().rev().collect();
            }
        }
        beam *= 4;
        effort *= 4.0;
    }
    Ok(best.1)
}

fn ranks(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, &v)| ranks[v as usize] = rank);
    ranks
}

/// The order in which vertices that enter the frontier in the given order can leave it.
fn leaving_order(graph: &Graph, entering: &[u32]) -> Vec<u32> {
    let ranks = ranks(entering);
    let mut leaving = entering.to_vec();
    leaving.sort_by_cached_key(|&v| graph.neighbours(v).iter().chain([&v]).map(|&w| ranks[w as usize]).max());
    leaving
}

/// Puts each edge off until one of its ends is about to leave the frontier.
fn edge_order(graph: &Graph, entering: &[u32]) -> Vec<[u32; 2]> {
    let (entries, exits) = (ranks(entering), ranks(&leaving_order(graph, entering)));
    let mut edges: Vec<_> = graph.edges().collect();
    edges.sort_by_key(|edge| {
        let [a, b] = edge.map(|v| exits[v as usize]);
        (a.min(b), entries[edge[usize::from(a < b)] as usize])
    });
    edges
}

/// The start of an order of the vertices.
#[derive(Clone, Default)]
struct Prefix {
    /// Its vertices with neighbours outside it, and how many each has.
    boundary: Vec<(u32, u32)>,
    /// Those neighbours.
    fringe: Vec<u32>,
    /// A hash of its set of vertices.
    key: u64,
    cost: f64,
    /// Its last entry in the search's history.
    link: u32,
}

impl Prefix {
    fn extended(&self, graph: &Graph, v: u32) -> Self {
        let mut next = self.clone();
        next.fringe.retain(|&w| w != v);
        let mut outside = 0;
        for &w in graph.neighbours(v) {
            if let Some((_, open)) = next.boundary.iter_mut().find(|(member, _)| *member == w) {
                *open -= 1;
            } else {
                outside += 1;
                if !next.fringe.contains(&w) {
                    next.fringe.push(w);
                }
            }
        }
        next.boundary.push((v, outside));
        next.boundary.retain(|&(_, open)| open > 0);
        next
    }
}

fn beam_search(graph: &Graph, starts: &[u32], width: usize, control: &Control) -> Result<Vec<u32>> {
    let mut beam = vec![Prefix { link: NONE, ..Prefix::default() }];
    let mut history: Vec<(u32, u32)> = Vec::new();
    let mut open = vec![0; graph.vertex_count() as usize];
    let mut moves = Vec::new();
    let mut seen = FxHashSet::default();
    for _ in graph.vertices() {
        control.check()?;
        moves.clear();
        for (index, prefix) in beam.iter().enumerate() {
            prefix.boundary.iter().for_each(|&(v, count)| open[v as usize] = count);
            prefix.fringe.iter().for_each(|&v| open[v as usize] = NONE);
            for &v in if history.is_empty() { starts } else { &prefix.fringe } {
                let mut stays = false;
                let mut finished = 0;
                let mut unseen = 0;
                for open in graph.neighbours(v).iter().map(|&w| open[w as usize]) {
                    stays |= open == 0 || open == NONE;
                    finished += usize::from(open == 1);
                    unseen += usize::from(open == 0);
                }
                let size = prefix.boundary.len() + usize::from(stays) - finished;
                // The next boundaries are made of the fringe, so a small one is a good sign.
                let cost = prefix.cost + states(size);
                let estimate = cost + states(size) * (prefix.fringe.len() + unseen) as f64;
                moves.push((estimate.to_bits(), index, moves.len(), v, cost.to_bits()));
            }
            prefix.boundary.iter().for_each(|&(v, _)| open[v as usize] = 0);
            prefix.fringe.iter().for_each(|&v| open[v as usize] = 0);
        }
        if moves.len() > 4 * width {
            moves.select_nth_unstable(4 * width);
            moves.truncate(4 * width);
        }
        moves.sort_unstable();
        seen.clear();
        let mut next = Vec::new();
        for &(_, index, _, v, cost) in &moves {
            let parent = &beam[index];
            let cost = f64::from_bits(cost);
            let key = parent.key ^ xxhash_rust::xxh3::xxh3_64(&v.to_le_bytes());
            if seen.insert(key) {
                next.push(Prefix { key, cost, link: history.len() as u32, ..parent.extended(graph, v) });
                history.push((parent.link, v));
                if next.len() == width {
                    break;
                }
            }
        }
        beam = next;
    }
    let links = std::iter::successors(history.get(beam[0].link as usize), |&&(link, _)| history.get(link as usize));
    let mut order: Vec<u32> = links.map(|&(_, v)| v).collect();
    order.reverse();
    Ok(order)
}
