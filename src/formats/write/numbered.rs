//! Writes the text formats that number their vertices.

use std::io::{self, Write};

use super::edges::{all_edges, simple_graph, weight};
use super::output::{Out, put_line};
use crate::graph::RawGraph;

fn put_edges(out: &mut Out, prefix: &str, edges: &[[u32; 2]], weights: Option<&[f64]>) -> io::Result<()> {
    edges.iter().enumerate().try_for_each(|(index, edge)| {
        let [u, v] = edge.map(|v| u64::from(v) + 1);
        match weights {
            Some(weights) => writeln!(out, "{prefix}{u} {v} {}", weight(weights, index)),
            None => put_line(out, prefix, [u, v]),
        }
    })
}

pub(super) fn write_dimacs(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let edges = all_edges(raw);
    writeln!(out, "p edge {} {}", raw.vertices, edges.len())?;
    put_edges(out, "e ", &edges, raw.edge_weights.as_deref())
}

pub(super) fn write_pace(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let edges = all_edges(raw);
    writeln!(out, "p tw {} {}", raw.vertices, edges.len())?;
    put_edges(out, "", &edges, None)
}

/// The lower triangle of a symmetric matrix.
pub(super) fn write_matrix_market(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let edges: Vec<[u32; 2]> = all_edges(raw).iter().map(|&[u, v]| [u.max(v), u.min(v)]).collect();
    let field = if raw.edge_weights.is_some() { "real" } else { "pattern" };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} symmetric\n{0} {0} {1}", raw.vertices, edges.len())?;
    put_edges(out, "", &edges, raw.edge_weights.as_deref())
}

pub(super) fn write_metis(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let graph = simple_graph(raw);
    writeln!(out, "{} {}", raw.vertices, graph.edge_count())?;
    graph.vertices().try_for_each(|u| put_line(out, "", graph.neighbours(u).iter().map(|&v| u64::from(v) + 1)))
}

pub(super) fn write_lad(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let graph = simple_graph(raw);
    writeln!(out, "{}", raw.vertices)?;
    graph.vertices().try_for_each(|u| {
        put_line(out, "", std::iter::once(graph.degree(u) as u64).chain(graph.neighbours(u).iter().map(|&v| v.into())))
    })
}
