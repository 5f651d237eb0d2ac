//! Orders in which to match a connected pattern's vertices. These only propose; sampling the window decides.

use std::cmp::Reverse;

use super::random::RandomGenerator;
use crate::graph::NONE;
use crate::pattern::Motif;
use crate::support::bits::members;

/// The most vertices for which [`by_model`] works.
pub(super) const MODEL_LIMIT: usize = 16;
const BEAM: usize = 16;

// The model of a typical triangulation. A level's expected candidates go by its parents.
const TWO_STEPS_AWAY: f64 = 9.0;
const ONE_PARENT: f64 = 4.0;
const TWO_ADJACENT_PARENTS: f64 = 1.1;
const TWO_PARENTS_APART: f64 = 0.6;
const MORE_PARENTS: f64 = 0.4;
/// Candidates grow by this share for each step from the root.
const GROWTH_WITH_DISTANCE: f64 = 0.03;
/// The share of the matches that a restriction leaves.
const RESTRICTED: f64 = 0.55;
/// The cost of a match that is extended, of one whose tail is counted, and of each of the tail's first three levels.
const INNER_COST: f64 = 3.0;
const TAIL_COST: f64 = 0.6;
const TAIL_LEVEL_COST: f64 = 0.4;

/// The first `core` vertices are walked. The rest are pairwise apart, and are counted by formula.
#[derive(Clone)]
pub(super) struct MatchingOrder {
    pub(super) vertices: Vec<u32>,
    pub(super) core: usize,
    /// Whether the search should prune by distance and jump back from dead ends, which pays on large patterns.
    pub(super) backjumping: bool,
    pub(super) model_cost: f64,
}

/// Whether `rest`, the vertices not walked, can be counted by formula.
fn is_countable(motif: &Motif, rest: &[u32]) -> bool {
    let graph = &motif.graph;
    let profile = |v: u32| (graph.neighbours(v), motif.vertex_labels[v as usize], &motif.edge_labels[graph.darts(v)]);
    let apart = || rest.iter().all(|&v| graph.neighbours(v).iter().all(|w| !rest.contains(w)));
    match rest.len() {
        0 | 1 => true,
        _ if motif.induced => false,
        _ if rest.iter().all(|&v| profile(v) == profile(rest[0])) => true,
        2 | 3 => !motif.has_vertex_labels() && !motif.has_edge_labels() && apart(),
        _ => false,
    }
}

#[derive(Clone, Copy)]
struct Prefix {
    vertices: [u8; MODEL_LIMIT],
    placed: u32,
    /// Expected matches for each root, and the sum of that over shorter prefixes.
    matches: f64,
    earlier: f64,
    /// Whether a restriction against the root, and one between later vertices, has halved the matches yet.
    halved: [bool; 2],
}

/// The cheapest orders from `root` on a typical triangulation, at most one for each set of counted vertices.
/// `orbits` are the group's, and `root_orbits` those of the root's stabiliser.
pub(super) fn by_model(motif: &Motif, root: u32, orbits: &[u32], root_orbits: &[u32]) -> Vec<MatchingOrder> {
    let graph = &motif.graph;
    let rows: Vec<u32> = graph.vertices().map(|v| graph.neighbours(v).iter().map(|w| 1 << w).sum()).collect();
    let all: u32 = (1 << motif.size()) - 1;
    let distances = motif.distances(root);
    let mut beam =
        vec![Prefix { vertices: [root as u8; _], placed: 1 << root, matches: 1.0, earlier: 0.0, halved: [false; 2] }];
    let mut orders = Vec::new();
    let mut rest = Vec::new();
    for length in 1..motif.size().max(2) {
        let mut longer = Vec::new();
        // A prefix whose rest can be counted is an order. Any other is extended by each vertex that may come next.
        for prefix in &beam {
            rest.clear();
            rest.extend(members(all & !prefix.placed).map(|v| v as u32));
            if is_countable(motif, &rest) {
                let walked = prefix.vertices[..length].iter().map(|&v| u32::from(v));
                let model_cost = INNER_COST * prefix.earlier
                    + prefix.matches * (TAIL_COST + TAIL_LEVEL_COST * rest.len().min(3) as f64);
                let vertices = walked.chain(rest.iter().copied()).collect();
                orders.push(MatchingOrder { vertices, core: length, backjumping: false, model_cost });
                continue;
            }
            for &v in &rest {
                let parents = rows[v as usize] & prefix.placed;
                let mut branching_factor = match parents.count_ones() {
                    // A jump over twins turns their walk into a binomial, which tames hubs.
                    0 if length == 1 && (rows[v as usize] & rows[root as usize]).count_ones() >= 2 => TWO_STEPS_AWAY,
                    0 => continue,
                    1 => ONE_PARENT,
                    2 if members(parents).any(|parent| rows[parent] & parents != 0) => TWO_ADJACENT_PARENTS,
                    2 => TWO_PARENTS_APART,
                    _ => MORE_PARENTS,
                } * (1.0 + GROWTH_WITH_DISTANCE * f64::from(distances[v as usize]));
                let mut next = Prefix { placed: prefix.placed | 1 << v, ..*prefix };
                let mirrored = members(prefix.placed).any(|u| root_orbits[u] == root_orbits[v as usize]);
                for (done, now) in next.halved.iter_mut().zip([orbits[v as usize] == orbits[root as usize], mirrored]) {
                    if now && !std::mem::replace(done, true) {
                        branching_factor *= RESTRICTED;
                    }
                }
                next.vertices[length] = v as u8;
                next.earlier += prefix.matches;
                next.matches *= branching_factor;
                longer.push(next);
            }
        }
        // The beam keeps the cheapest prefixes, one for each set of vertices.
        let priority = |prefix: &Prefix| prefix.earlier + 2.0 * prefix.matches;
        longer.sort_by(|a, b| priority(a).total_cmp(&priority(b)));
        beam.clear();
        for prefix in longer {
            if beam.len() < BEAM && beam.iter().all(|kept| kept.placed != prefix.placed) {
                beam.push(prefix);
            }
        }
    }
    orders.sort_by(|a, b| a.model_cost.total_cmp(&b.model_cost));
    orders
}

/// A pattern's hub must go to a hub, which is next to so much that being its neighbour tells little.
pub(super) fn is_hub(motif: &Motif, v: u32) -> bool {
    motif.graph.degree(v) > MODEL_LIMIT
}

/// An order for a pattern of any size that closes cycles as early as it can. `seed` varies how ties fall.
pub(super) fn by_ears(motif: &Motif, root: u32, seed: u32) -> MatchingOrder {
    let graph = &motif.graph;
    let size = motif.size();
    let cyclic = two_core(motif);
    let mut random = RandomGenerator(seed.into());
    let tie_breaks: Vec<u64> = graph.vertices().map(|_| random.below(if seed == 0 { 1 } else { 1 << 32 })).collect();
    let mut vertices = Vec::with_capacity(size);
    let mut placed = vec![false; size];
    // For each vertex, how many neighbours other than hubs are placed, and when any neighbour last was.
    let mut links = vec![(0u32, 0usize); size];
    let mut next = Some(root);
    while let Some(v) = next {
        placed[v as usize] = true;
        vertices.push(v);
        for &w in graph.neighbours(v) {
            links[w as usize] = (links[w as usize].0 + u32::from(!is_hub(motif, v)), vertices.len());
        }
        let attached = graph.vertices().filter(|&w| !placed[w as usize] && links[w as usize].1 > 0);
        let frontier: Vec<u32> = attached.clone().filter(|&w| links[w as usize].0 > 0 || is_hub(motif, w)).collect();
        let forced = frontier.iter().any(|&w| links[w as usize].0 > 1);
        let ears = if forced { vec![0; size] } else { ear_lengths(motif, &placed, &frontier) };
        let best = frontier.into_iter().max_by_key(|&w| {
            let (count, latest) = links[w as usize];
            // Both sides of a root on a cycle come first, so that the mirror image is cut off at once.
            let urgent = is_hub(motif, w) || graph.degree(root) == 2 && latest == 1 && graph.degree(w) > 1;
            let recency = if seed.is_multiple_of(2) { latest } else { size - latest };
            let shape = (Reverse(ears[w as usize]), cyclic[w as usize], graph.degree(w) > 1);
            (urgent, count, shape, recency, graph.degree(w), tie_breaks[w as usize])
        });
        let weight = |w: u32| if seed.is_multiple_of(3) { graph.degree(w) } else { graph.degree(w).min(3) };
        next = best.or_else(|| attached.max_by_key(|&w| (cyclic[w as usize], weight(w), tie_breaks[w as usize])));
    }
    // Leaves on one vertex can be counted, if they come last together.
    if let Some(&last) = vertices.last().filter(|&&last| last != root) {
        vertices[1..].sort_by_key(|&v| graph.degree(v) == 1 && graph.neighbours(v) == graph.neighbours(last));
    }
    let mut core = size.max(2) - 1;
    while core > 1 && is_countable(motif, &vertices[core - 1..]) {
        core -= 1;
    }
    MatchingOrder { vertices, core, backjumping: true, model_cost: 0.0 }
}

/// For each frontier vertex, the length of a shortest path through unplaced vertices to another, or `NONE`.
fn ear_lengths(motif: &Motif, placed: &[bool], frontier: &[u32]) -> Vec<u32> {
    let mut lengths = vec![NONE; placed.len()];
    let mut reached = vec![(NONE, 0); placed.len()];
    frontier.iter().for_each(|&v| reached[v as usize] = (v, 0));
    let mut queue = frontier.to_vec();
    let mut at = 0;
    while let Some(&u) = queue.get(at) {
        at += 1;
        let (source, depth) = reached[u as usize];
        for &v in motif.graph.neighbours(u).iter().filter(|&&v| !placed[v as usize]) {
            let (other, other_depth) = reached[v as usize];
            if other == NONE {
                reached[v as usize] = (source, depth + 1);
                queue.push(v);
            } else if other != source {
                lengths[source as usize] = lengths[source as usize].min(depth + other_depth + 1);
            }
        }
    }
    lengths
}

/// Which vertices are left when hubs are removed, and then leaves for as long as there are any.
fn two_core(motif: &Motif) -> Vec<bool> {
    let graph = &motif.graph;
    let mut degrees: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    let mut kept = vec![true; motif.size()];
    let mut pending: Vec<u32> = graph.vertices().collect();
    while let Some(v) = pending.pop() {
        if kept[v as usize] && (degrees[v as usize] < 2 || is_hub(motif, v)) {
            kept[v as usize] = false;
            graph.neighbours(v).iter().for_each(|&w| degrees[w as usize] -= 1);
            pending.extend(graph.neighbours(v));
        }
    }
    kept
}
