//! Writes the text formats that number their vertices.

use std::io::{self, Write};

use super::edges::weight;
use super::sink::{Out, put_line};
use crate::graph::{RawGraph, SpilledGraph};

fn put_edges(out: &mut Out, prefix: &str, edges: &[[u32; 2]], weights: Option<&[f64]>) -> io::Result<()> {
    edges.iter().enumerate().try_for_each(|(index, edge)| {
        let [u, v] = edge.map(|v| u64::from(v) + 1);
        match weights {
            Some(weights) => writeln!(out, "{prefix}{u} {v} {}", weight(weights, index)),
            None => put_line(out, prefix, [u, v]),
        }
    })
}

pub(super) fn write_dimacs(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    writeln!(out, "p edge {} {}", raw.vertices, edges.len())?;
    put_edges(out, "e ", edges, raw.edge_weights.as_deref())
}

pub(super) fn write_pace(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    writeln!(out, "p tw {} {}", raw.vertices, edges.len())?;
    put_edges(out, "", edges, None)
}

/// The lower triangle of a symmetric matrix, unless an arc and its reverse differ in weight.
///
/// Readers add up repeated entries, so only the first record of each is written.
pub(super) fn write_matrix_market(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    let weight_of = |index: usize| raw.edge_weights.as_deref().map(|weights| weight(weights, index));
    let lower = |[u, v]: [u32; 2]| [u.max(v), u.min(v)];
    let mut order: Vec<usize> = (0..edges.len()).collect();
    order.sort_unstable_by_key(|&index| (lower(edges[index]), raw.arcs.then_some(edges[index]), index));
    order.dedup_by_key(|&mut index| if raw.arcs { edges[index] } else { lower(edges[index]) });
    let differ =
        |pair: &[usize]| lower(edges[pair[0]]) == lower(edges[pair[1]]) && weight_of(pair[0]) != weight_of(pair[1]);
    let is_symmetric = !order.windows(2).any(differ);
    if is_symmetric {
        order.dedup_by_key(|&mut index| lower(edges[index]));
    }
    order.sort_unstable();
    let entries: Vec<[u32; 2]> =
        order.iter().map(|&index| if is_symmetric { lower(edges[index]) } else { edges[index] }).collect();
    let weights: Option<Vec<f64>> = order.iter().map(|&index| weight_of(index)).collect();
    let field = if raw.edge_weights.is_some() { "real" } else { "pattern" };
    let symmetry = if is_symmetric { "symmetric" } else { "general" };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} {symmetry}\n{0} {0} {1}", raw.vertices, entries.len())?;
    put_edges(out, "", &entries, weights.as_deref())
}

pub(super) fn write_metis(out: &mut Out, raw: &RawGraph, graph: &SpilledGraph) -> io::Result<()> {
    writeln!(out, "{} {}", raw.vertices, graph.edge_count())?;
    graph.vertices().try_for_each(|u| put_line(out, "", graph.neighbours(u).iter().map(|&v| u64::from(v) + 1)))
}

pub(super) fn write_lad(out: &mut Out, raw: &RawGraph, graph: &SpilledGraph) -> io::Result<()> {
    writeln!(out, "{}", raw.vertices)?;
    graph.vertices().try_for_each(|u| {
        put_line(
            out,
            "",
            std::iter::once(graph.neighbours(u).len() as u64).chain(graph.neighbours(u).iter().map(|&v| v.into())),
        )
    })
}
