//! Positions for the vertices of a graph with no coordinates. A planar graph is drawn without crossings.

use super::geometry::{Position, bounds};
use super::stress::by_stress;
use super::tutte::by_tutte;
use crate::graph::{Components, Graph, Map, planar_embedding};
use crate::support::{Control, Result};

/// Testing for crossings is quadratic.
const MOST_EDGES_TESTED: usize = 12_000;

/// Lays out each component, and puts them on shelves, the largest first.
pub(super) fn lay_out(map: &Map, control: &Control) -> Result<Vec<Position>> {
    let mut components = components(map);
    components.sort_by_key(|(vertices, _)| std::cmp::Reverse(vertices.len()));
    let side = |vertices: &[u32]| (vertices.len() as f64).sqrt() - 0.9;
    let shelf = 1.2 * components.iter().map(|(vertices, _)| (side(vertices) + 0.8).powi(2)).sum::<f64>().sqrt();
    let mut positions = vec![[0.0; 2]; map.graph.vertex_count() as usize];
    let mut corner = [0.0; 2];
    let mut next_shelf = 0.0f64;
    for (vertices, component) in components {
        let own = if vertices.len() == 1 { vec![[0.0; 2]] } else { lay_out_connected(&component, control)? };
        let [low, high] = bounds(own.iter().map(|&[x, y]| [x, y, 0.0]));
        let scale = side(&vertices) / (high[0] - low[0]).max(high[1] - low[1]).max(1e-9);
        if corner[0] + side(&vertices) > shelf {
            corner = [0.0, next_shelf];
        }
        for (&v, [x, y]) in vertices.iter().zip(own) {
            positions[v as usize] = [corner[0] + (x - low[0]) * scale, -corner[1] - (high[1] - y) * scale];
        }
        corner[0] += (high[0] - low[0]) * scale + 0.8;
        next_shelf = next_shelf.max(corner[1] + (high[1] - low[1]) * scale + 0.8);
    }
    Ok(positions)
}

/// Each component's vertices, and its map in their order.
fn components(map: &Map) -> Vec<(Vec<u32>, Map)> {
    let graph = &map.graph;
    let mut numbers = vec![0; graph.vertex_count() as usize];
    let mut all = Vec::new();
    for vertices in Components::new(graph).iter() {
        (0..).zip(vertices).for_each(|(number, &v)| numbers[v as usize] = number);
        let mut own = Map { embedded: map.embedded, ..Map::default() };
        for &v in vertices {
            for dart in graph.darts(v) {
                if map.is_twisted(dart) {
                    own.twists.set(own.graph.heads.len());
                }
                own.graph.heads.push(numbers[graph.heads[dart] as usize]);
            }
            own.graph.offsets.push(own.graph.heads.len() as u32);
        }
        all.push((vertices.to_vec(), own));
    }
    all
}

/// Stress gives the more natural picture, so it is kept unless it has crossings that can be avoided.
fn lay_out_connected(map: &Map, control: &Control) -> Result<Vec<Position>> {
    let graph = &map.graph;
    let natural = by_stress(graph, control)?;
    if graph.edge_count() <= MOST_EDGES_TESTED && !has_crossing(graph, &natural) {
        return Ok(natural);
    }
    let plane = if map.embedded && map.euler_genus() == 0 { Some(map.clone()) } else { planar_embedding(graph) };
    plane.map_or(Ok(natural), |plane| by_tutte(&plane, control))
}

pub(super) fn has_crossing(graph: &Graph, positions: &[Position]) -> bool {
    let turn = |ends: [u32; 2], v: u32| {
        let [a, b, c] = [ends[0], ends[1], v].map(|v| positions[v as usize]);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let splits = |edge: [u32; 2], [u, v]: [u32; 2]| turn(edge, u) * turn(edge, v) < 0.0;
    let edges: Vec<_> = graph.edges().collect();
    edges.iter().enumerate().any(|(at, &a)| edges[..at].iter().any(|&b| splits(a, b) && splits(b, a)))
}
