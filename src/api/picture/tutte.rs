//! Tutte's drawing: the outer face on a circle, and each other vertex at a weighted mean of its neighbours.
//!
//! Helper vertices triangulate the faces first, so any positive weights give a drawing without crossings. The
//! weights are then tuned to give crowded vertices more room, and at last the vertices are moved one by one.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::geometry::{Position, distance};
use super::relax::relax;
use crate::graph::{Graph, Map};
use crate::support::{Control, Result};

const ROUNDS: usize = 12;
const MOST_STEPS: usize = 2000;

/// The triangulated graph, and its outer cycle.
fn triangulated(plane: &Map) -> (Graph, Vec<u32>) {
    let faces = plane.faces();
    let mut count = plane.graph.vertex_count();
    let longest = faces.iter().enumerate().max_by_key(|(_, face)| face.len()).map(|(at, _)| at);
    let mut edges: Vec<_> = plane.graph.edges().collect();
    let mut outer = Vec::new();
    for (at, face) in faces.iter().enumerate() {
        let mut cycle = face.to_vec();
        let mut sorted = face.to_vec();
        sorted.sort_unstable();
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
            // A walk that meets itself is lined with a cycle.
            cycle = (count..count + face.len() as u32).collect();
            count += face.len() as u32;
            for (here, next) in (0..face.len()).map(|here| (here, (here + 1) % face.len())) {
                edges.extend([face[here], face[next], cycle[next]].map(|v| [cycle[here], v]));
            }
        }
        if Some(at) == longest {
            outer = cycle;
        } else if cycle.len() > 3 {
            edges.extend(cycle.iter().map(|&v| [v, count]));
            count += 1;
        }
    }
    (Graph::from_edges(count, &edges), outer)
}

/// `plane` must be connected and have an edge.
pub(super) fn by_tutte(plane: &Map, control: &Control) -> Result<Vec<Position>> {
    let (graph, outer) = triangulated(plane);
    let count = graph.vertex_count() as usize;
    let mut axes = [vec![0.0; count], vec![0.0; count]];
    let mut is_free = vec![true; count];
    for (at, &v) in outer.iter().enumerate() {
        let angle = TAU * (at as f64 + 0.5) / outer.len() as f64 - FRAC_PI_2;
        axes[0][v as usize] = angle.cos();
        axes[1][v as usize] = angle.sin();
        is_free[v as usize] = false;
    }
    let edges: Vec<[usize; 2]> = graph.edges().map(|edge| edge.map(|v| v as usize)).collect();
    let mut weights = vec![1.0; edges.len()];
    for _ in 0..ROUNDS {
        axes.iter_mut().try_for_each(|values| balance(&edges, &weights, &is_free, values, control))?;
        let lengths = edges.iter().map(|edge| edge.map(|v| [axes[0][v], axes[1][v]])).map(|[a, b]| distance(a, b));
        // An edge at a hub has to be longer than others.
        let wanted = |edge: &[usize; 2]| edge.iter().map(|&v| (graph.degree(v as u32) as f64).sqrt()).sum::<f64>();
        let stretches: Vec<f64> = lengths.zip(&edges).map(|(length, edge)| length / wanted(edge)).collect();
        let mean = stretches.iter().sum::<f64>() / stretches.len() as f64;
        for (weight, stretch) in weights.iter_mut().zip(stretches) {
            *weight = (weight.powf(0.85) * (stretch / mean).sqrt()).clamp(1e-3, 1e3);
        }
    }
    let mut positions: Vec<Position> = (0..count).map(|v| [axes[0][v], axes[1][v]]).collect();
    relax(graph, &is_free, &mut positions, control)?;
    positions.truncate(plane.graph.vertex_count() as usize);
    Ok(positions)
}

/// Moves each free value to the weighted mean of its neighbours, by conjugate gradients scaled by the diagonal.
fn balance(
    edges: &[[usize; 2]],
    weights: &[f64],
    is_free: &[bool],
    values: &mut [f64],
    control: &Control,
) -> Result<()> {
    let forces = |values: &[f64]| {
        let mut forces = vec![0.0; values.len()];
        for (&[u, v], weight) in edges.iter().zip(weights) {
            let force = weight * (values[v] - values[u]);
            (forces[u], forces[v]) = (forces[u] + force, forces[v] - force);
        }
        forces
    };
    let mut stiffness = vec![0.0; values.len()];
    edges.iter().zip(weights).for_each(|(edge, weight)| edge.iter().for_each(|&v| stiffness[v] += weight));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut residual = forces(values);
    let mut direction = vec![0.0; values.len()];
    let mut before = 1.0;
    for _ in 0..MOST_STEPS {
        control.check()?;
        let moves: Vec<f64> =
            (0..values.len()).map(|v| if is_free[v] { residual[v] / stiffness[v] } else { 0.0 }).collect();
        let error = dot(&moves, &residual);
        if error < 1e-16 {
            break;
        }
        direction.iter_mut().zip(moves).for_each(|(along, step)| *along = step + *along * error / before);
        let response = forces(&direction);
        let length = -error / dot(&direction, &response);
        values.iter_mut().zip(&direction).for_each(|(value, along)| *value += length * along);
        residual.iter_mut().zip(response).for_each(|(force, change)| *force += length * change);
        before = error;
    }
    Ok(())
}
