//! Copies by the definition: try every map, and keep each image once.

use std::collections::BTreeMap;

use crate::graph::{Map, NONE};
use crate::pattern::{ANY, Motif};
use crate::window::Window;

/// A copy's vertices and edges, sorted.
pub(crate) type Subgraph = (Vec<u32>, Vec<[u32; 2]>);

pub(crate) fn subgraph(motif: &Motif, image: &[u32]) -> Subgraph {
    let ends = |[u, v]: [u32; 2]| [image[u as usize].min(image[v as usize]), image[u as usize].max(image[v as usize])];
    let mut vertices = image.to_vec();
    let mut edges: Vec<_> = motif.graph.edges().map(ends).collect();
    vertices.sort_unstable();
    edges.sort_unstable();
    (vertices, edges)
}

/// Each copy in the window, owned or not, with one of its maps.
pub(crate) fn copies(host: &Window, motif: &Motif) -> BTreeMap<Subgraph, Vec<u32>> {
    // Placing neighbours early only makes dead ends show sooner.
    let mut order: Vec<u32> = Vec::new();
    while order.len() < motif.size() {
        let touches = |&p: &u32| motif.graph.neighbours(p).iter().any(|q| order.contains(q));
        order.extend(motif.graph.vertices().filter(|p| !order.contains(p)).max_by_key(touches));
    }
    let mut found = BTreeMap::new();
    let mut pending = vec![(0, vec![NONE; motif.size()])];
    while let Some((depth, image)) = pending.pop() {
        if let Some(&p) = order.get(depth) {
            let anchor = motif.graph.neighbours(p).iter().map(|&q| image[q as usize]).find(|&u| u != NONE);
            let near = |v: &u32| anchor.is_none_or(|u| host.map.graph.neighbours(u).contains(v));
            for v in host.map.graph.vertices().filter(near).filter(|&v| extends(host, motif, &image, p, v)) {
                let mut longer = image.clone();
                longer[p as usize] = v;
                pending.push((depth + 1, longer));
            }
        } else if holds_as_a_whole(host, motif, &image) {
            found.insert(subgraph(motif, &image), image);
        }
    }
    found
}

/// Whether `image` is a map of the motif onto a copy. It does no search.
pub(crate) fn is_map(host: &Window, motif: &Motif, image: &[u32]) -> bool {
    image.len() == motif.size()
        && (0..image.len()).all(|p| extends(host, motif, &image[..p], p as u32, image[p]))
        && holds_as_a_whole(host, motif, image)
}

fn dart(map: &Map, u: u32, v: u32) -> Option<usize> {
    map.graph.darts(u).find(|&dart| map.graph.heads[dart] == v)
}

fn extends(host: &Window, motif: &Motif, image: &[u32], p: u32, v: u32) -> bool {
    let accepts = |wanted: u32, labels: &[u32], at: usize| wanted == ANY || labels.get(at) == Some(&wanted);
    accepts(motif.vertex_labels[p as usize], &host.vertex_labels, v as usize)
        && (0..).zip(image).filter(|&(_, &u)| u != NONE).all(|(q, &u)| {
            match (motif.edge_label(q, p), dart(&host.map, u, v)) {
                (Some(wanted), Some(dart)) => accepts(wanted, &host.edge_labels, dart),
                (Some(_), None) => false,
                (None, edge) => u != v && !(motif.induced && edge.is_some()),
            }
        })
}

fn holds_as_a_whole(host: &Window, motif: &Motif, image: &[u32]) -> bool {
    let drawn = |drawing| (0..1u32 << image.len()).any(|flips| is_drawn(&host.map, drawing, image, flips));
    (0..motif.colours).all(|colour| image.iter().any(|&v| host.vertex_labels[v as usize] == colour))
        && motif.drawing.as_ref().is_none_or(drawn)
}

/// Whether the image has the drawing's rotations and twists once the vertices in `flips` are flipped.
fn is_drawn(host: &Map, drawing: &Map, image: &[u32], flips: u32) -> bool {
    let flipped = |p: u32| flips >> p & 1 == 1;
    drawing.graph.vertices().all(|p| {
        let own = drawing.graph.darts(p);
        let mapped = |own: usize| dart(host, image[p as usize], image[drawing.graph.heads[own] as usize]).unwrap();
        let same_twist = |own: usize| {
            host.is_twisted(mapped(own)) ^ flipped(p) ^ flipped(drawing.graph.heads[own]) == drawing.is_twisted(own)
        };
        let mut darts: Vec<usize> = own.clone().map(mapped).collect();
        if flipped(p) {
            darts.reverse();
        }
        let least = (0..darts.len()).min_by_key(|&at| darts[at]).unwrap_or(0);
        darts.rotate_left(least);
        darts.is_sorted() && own.into_iter().all(same_twist)
    })
}
