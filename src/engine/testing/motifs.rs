//! Random patterns, cut out of a host so that they have copies in it.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use crate::graph::{Graph, Map};
use crate::pattern::Motif;
use crate::window::Window;

/// The subgraph on up to `most` vertices that a random growth picks, with the host vertex behind each of its own.
/// Each vertex after the first starts a new component with probability `scatter`.
pub(crate) fn random_pattern(random: &mut Random, host: &Graph, most: usize, scatter: f64) -> (Graph, Vec<u32>) {
    let size = random.random_range(1..=most).max(random.random_range(1..=most));
    let mut picked: Vec<u32> = Vec::new();
    let mut edges: Vec<[u32; 2]> = Vec::new();
    let density = [0.0, 0.5, 1.0][random.random_range(0..3)];
    for _ in 0..4 * size {
        if picked.len() == size {
            break;
        }
        let parent = picked.choose(random).copied().filter(|_| !random.random_bool(scatter));
        let next = match parent {
            Some(parent) => host.neighbours(parent).choose(random).copied(),
            None => Some(random.random_range(host.vertices())),
        };
        let Some(v) = next.filter(|v| !picked.contains(v)) else { continue };
        for &u in host.neighbours(v).iter().filter(|u| parent.is_some() && picked.contains(u)) {
            if Some(u) == parent || random.random_bool(density) {
                edges.push([u, v]);
            }
        }
        picked.push(v);
    }
    picked.shuffle(random);
    let number = |v: u32| picked.iter().position(|&other| other == v).unwrap() as u32;
    let edges: Vec<_> = edges.into_iter().map(|edge| edge.map(number)).collect();
    (Graph::from_edges(picked.len() as u32, &edges), picked)
}

/// Plain or induced; labelled, wildcarded or colourful if the host has labels; drawn, at times, if it is connected
/// and the host is embedded.
pub(crate) fn random_motif(random: &mut Random, host: &Window, most: usize, connected: bool) -> Motif {
    let graph = &host.map.graph;
    let (pattern, picked) = random_pattern(random, graph, most, if connected { 0.0 } else { 0.35 });
    let mut motif = Motif { induced: random.random_bool(0.3), ..Motif::plain(pattern) };
    let dart =
        |p: u32, q: u32| graph.darts(picked[p as usize]).find(|&d| graph.heads[d] == picked[q as usize]).unwrap();
    let share = |random: &mut Random| [0.0, 0.5, 1.0][random.random_range(0..3)];
    if let Some(&highest) = host.vertex_labels.iter().max() {
        let share = share(random);
        for p in (0..picked.len()).filter(|_| random.random_bool(share)) {
            motif.vertex_labels[p] = host.vertex_labels[picked[p] as usize];
        }
        motif.colours = if random.random_bool(0.3) { highest + 1 } else { 0 };
    }
    if !host.edge_labels.is_empty() {
        let share = share(random);
        for [p, q] in motif.graph.edges().filter(|_| random.random_bool(share)) {
            for own in motif.graph.darts(p).chain(motif.graph.darts(q)) {
                if [p, q].contains(&motif.graph.heads[own]) {
                    motif.edge_labels[own] = host.edge_labels[dart(p, q)];
                }
            }
        }
    }
    if connected && host.map.embedded && random.random_bool(0.3) {
        let mut drawing = Map::oriented(motif.graph.clone());
        for p in motif.graph.vertices() {
            let row = motif.graph.darts(p);
            drawing.graph.heads[row.clone()].sort_by_key(|&q| dart(p, q));
            for own in row.filter(|&own| host.map.is_twisted(dart(p, drawing.graph.heads[own]))) {
                drawing.twists.set(own);
            }
        }
        motif.drawing = Some(drawing);
    }
    motif
}
