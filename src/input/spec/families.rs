//! Graphs named by a family and its sizes, such as `C6` or `grid2x3`.

use super::check_size;
use crate::graph::RawGraph;
use crate::support::{Error, Result};

/// `None` if the name is not a family's followed by sizes.
pub(super) fn parse(spec: &str) -> Option<Result<RawGraph>> {
    let (name, sizes) = spec.split_at(spec.find(|c: char| c.is_ascii_digit())?);
    let size = |text: &str| {
        let text = text.trim();
        (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().unwrap_or(u64::MAX))
    };
    let list = |separators: &[char]| sizes.split(separators).map(size).collect::<Option<Vec<u64>>>();
    Some(match name.trim_end_matches(['_', ' ']).to_ascii_lowercase().as_str() {
        "c" | "cycle" => at_least(size(sizes)?, 3, "a cycle has", "vertices").and_then(cycle),
        "p" | "path" => at_least(size(sizes)?, 1, "a path has", "vertex").and_then(|n| lattice(1, n, false)),
        "w" | "wheel" => at_least(size(sizes)?, 3, "a wheel has", "spokes").and_then(wheel),
        "star" => multipartite(&[1, size(sizes)?]),
        "k" => match list(&[','])?[..] {
            [n] => at_least(n, 1, "a complete graph has", "vertex").and_then(complete),
            ref sides => multipartite(sides),
        },
        family @ ("grid" | "king") => match list(&['x', 'X', '×'])?[..] {
            [rows, columns] => at_least(rows.min(columns), 1, "a side has", "vertex")
                .and_then(|_| lattice(rows, columns, family == "king")),
            _ => Err(Error::input(format!("a {family} needs two sizes, as in {family}3x4"))),
        },
        _ => return None,
    })
}

fn at_least(size: u64, least: u64, subject: &str, unit: &str) -> Result<u64> {
    if size < least { Err(Error::input(format!("{subject} at least {least} {unit}"))) } else { Ok(size) }
}

fn graph(vertices: u32, edges: impl Iterator<Item = [u32; 2]>) -> RawGraph {
    RawGraph { vertices, edges: edges.collect(), ..RawGraph::default() }
}

fn cycle(size: u64) -> Result<RawGraph> {
    let n = check_size(size, size)?;
    Ok(graph(n, (0..n).map(|v| [v, (v + 1) % n])))
}

/// The hub is vertex 0.
fn wheel(spokes: u64) -> Result<RawGraph> {
    let n = check_size(spokes.saturating_add(1), spokes.saturating_mul(2))?;
    Ok(graph(n, (1..n).map(|v| [0, v]).chain((1..n).map(|v| [v, v % (n - 1) + 1]))))
}

fn complete(size: u64) -> Result<RawGraph> {
    let n = check_size(size, size.saturating_mul(size - 1) / 2)?;
    Ok(graph(n, (0..n).flat_map(|u| (u + 1..n).map(move |v| [u, v]))))
}

fn multipartite(sides: &[u64]) -> Result<RawGraph> {
    let mut vertices = 0u64;
    let mut edge_count = 0u64;
    for &side in sides {
        edge_count = edge_count.saturating_add(vertices.saturating_mul(at_least(side, 1, "a side has", "vertex")?));
        vertices = vertices.saturating_add(side);
    }
    let n = check_size(vertices, edge_count)?;
    let mut edges = Vec::new();
    let mut start = 0;
    for &side in sides {
        let end = start + side as u32;
        edges.extend((start..end).flat_map(|u| (end..n).map(move |v| [u, v])));
        start = end;
    }
    Ok(graph(n, edges.into_iter()))
}

/// Vertices are numbered row by row.
fn lattice(rows: u64, columns: u64, diagonals: bool) -> Result<RawGraph> {
    let size = rows.saturating_mul(columns);
    let n = check_size(size, size.saturating_mul(if diagonals { 4 } else { 2 }))?;
    let width = columns as u32;
    let onward = |v: u32| {
        let left = !v.is_multiple_of(width);
        let right = !(v + 1).is_multiple_of(width);
        let down = v + width < n;
        let steps = [
            (right, 1),
            (down, width),
            (diagonals && down && left, width - 1),
            (diagonals && down && right, width + 1),
        ];
        steps.into_iter().filter(|(exists, _)| *exists).map(move |(_, step)| [v, v + step])
    };
    Ok(graph(n, (0..n).flat_map(onward)))
}
