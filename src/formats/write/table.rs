//! Writes edge lists, CSV, TSV and adjacency tables.

use std::io::{self, Write};

use super::edges::{all_edges, label, simple_graph, weight};
use super::output::{Out, put_numbers};
use crate::graph::{Ids, RawGraph};

/// Quotes all but plain words, so that a reader can mistake nothing for a delimiter, a comment or padding.
fn put_field(out: &mut Out, text: &str) -> io::Result<()> {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.+".contains(c)) {
        return out.write_all(text.as_bytes());
    }
    write!(out, "\"{}\"", text.replace('"', "\"\""))
}

fn put_id(out: &mut Out, ids: &Ids, v: u32) -> io::Result<()> {
    match ids {
        Ids::From(first) => put_numbers(out, [u64::from(*first) + u64::from(v)], 0),
        Ids::Numbers(numbers) => put_numbers(out, [numbers[v as usize]], 0),
        Ids::Names(names) => put_field(out, names.get(v)),
    }
}

/// An isolated vertex is written as a loop, which a reader drops while keeping the vertex.
pub(super) fn write_edge_list(out: &mut Out, raw: &RawGraph, delimiter: u8) -> io::Result<()> {
    let edges = all_edges(raw);
    let mut is_isolated = vec![true; raw.vertices as usize];
    edges.as_flattened().iter().for_each(|&v| is_isolated[v as usize] = false);
    let loops: Vec<[u32; 2]> = (0..raw.vertices).filter(|&v| is_isolated[v as usize]).map(|v| [v, v]).collect();
    write_header(out, raw, delimiter, edges.first().or(loops.first()), edges.len() + loops.len())?;
    for (index, &[u, v]) in edges.iter().chain(&loops).enumerate() {
        put_id(out, &raw.ids, u)?;
        out.write_all(&[delimiter])?;
        put_id(out, &raw.ids, v)?;
        if let Some(weights) = &raw.edge_weights {
            write!(out, "{}{}", char::from(delimiter), weight(weights, index))?;
        }
        let ends = raw.vertex_labels.iter().flat_map(|labels| [u, v].map(|end| label(labels, end as usize)));
        for text in raw.edge_labels.iter().map(|labels| label(labels, index)).chain(ends) {
            out.write_all(&[delimiter])?;
            put_field(out, text)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Bare pairs of numbers get no header, which many programs would refuse, unless they would be ambiguous.
fn write_header(out: &mut Out, raw: &RawGraph, delimiter: u8, first: Option<&[u32; 2]>, rows: usize) -> io::Result<()> {
    let mut names = vec!["source", "target"];
    names.extend(raw.edge_weights.as_ref().map(|_| "weight"));
    names.extend(raw.edge_labels.as_ref().map(|_| "label"));
    names.extend(raw.vertex_labels.iter().flat_map(|_| ["source_label", "target_label"]));
    let header = names.join(char::from(delimiter).encode_utf8(&mut [0; 4]));
    let clashes =
        matches!(&raw.ids, Ids::Names(ids) if (0..raw.vertices).any(|v| ["source", "target"].contains(&ids.get(v))));
    if delimiter != b' ' && !clashes {
        return writeln!(out, "{header}");
    }
    // A first row `n m` above m more rows, or above n, may be taken for sizes.
    let is_size = |&v: &u32| raw.ids.get(v) == (rows - 1).to_string();
    let is_plain =
        names.len() == 2 && !matches!(raw.ids, Ids::Names(_)) && first.is_some_and(|edge| !edge.iter().any(is_size));
    if is_plain { Ok(()) } else { writeln!(out, "# {header}") }
}

pub(super) fn write_adjacency_list(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let graph = simple_graph(raw);
    // A reader may take one colon after a row's first id for punctuation.
    let needs_colons = matches!(&raw.ids, Ids::Names(names) if graph.vertices().any(|v| names.get(v).ends_with(':')));
    for u in graph.vertices() {
        if needs_colons { put_field(out, &(raw.ids.get(u) + ":")) } else { put_id(out, &raw.ids, u) }?;
        for &v in graph.neighbours(u).iter().filter(|&&v| u < v) {
            out.write_all(b" ")?;
            put_id(out, &raw.ids, v)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// With commas, a header row and a column of names.
pub(super) fn write_adjacency_matrix(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let graph = simple_graph(raw);
    for v in graph.vertices() {
        out.write_all(b",")?;
        put_id(out, &raw.ids, v)?;
    }
    out.write_all(b"\n")?;
    for u in graph.vertices() {
        let mut row = b",0".repeat(raw.vertices as usize);
        graph.neighbours(u).iter().for_each(|&v| row[2 * v as usize + 1] = b'1');
        put_id(out, &raw.ids, u)?;
        out.write_all(&row)?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
