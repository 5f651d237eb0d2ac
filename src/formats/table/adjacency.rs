//! Adjacency lists with named vertices, and adjacency matrices.

use super::row::Row;
use super::sample::Sample;
use crate::error::{Error, Result};
use crate::formats::ids::{Interner, Keys, compact_ids};
use crate::formats::input::{Input, Words, decode, is_number, quoted};
use crate::formats::{Format, ReadOptions, limits};
use crate::graph::RawGraph;

/// Reads rows of a vertex, perhaps with a colon, and then its neighbours.
pub(crate) fn read_adjacency_list(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let Sample { delimiter, rows, .. } = Sample::of(input, Format::AdjacencyList)?;
    let has_colons = rows.iter().all(|row| row.get(0).ends_with(b":") || row.get(1) == b":");
    let (mut keys, mut edges, mut is_listing, mut row) = (Keys::default(), Vec::new(), Vec::new(), Row::default());
    let mut skip_header = options.header == Some(true);
    while row.read(input, delimiter)? {
        if row.len() == 0 || std::mem::take(&mut skip_header) {
            continue;
        }
        let u = keys.key(row.get(0).strip_suffix(b":").filter(|_| has_colons).unwrap_or(row.get(0)))?;
        let first = 1 + usize::from(has_colons && !row.get(0).ends_with(b":") && row.get(1) == b":");
        // A loop stands in for the vertex itself until vertices are numbered.
        edges.push([u, u]);
        is_listing.push(true);
        for neighbour in row.fields().skip(first).filter(|field| !field.is_empty()) {
            edges.push([u, keys.key(neighbour)?]);
            is_listing.push(false);
        }
    }
    let (vertices, ids) = keys.number(&mut edges, input.control())?;
    let mut is_listing = is_listing.into_iter();
    edges.retain(|_| is_listing.next() == Some(false));
    limits::edge_count(edges.len() as u64)?;
    Ok(RawGraph { vertices, ids, edges, arcs: true, ..RawGraph::default() })
}

/// Reads a square table, with or without a header row and a column of names.
pub(crate) fn read_adjacency_matrix(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let sample = Sample::of(input, Format::AdjacencyMatrix)?;
    let Some(first) = sample.rows.first() else { return Ok(RawGraph::default()) };
    let is_word = |field: &[u8]| !is_number(field);
    let second = sample.rows.get(1).unwrap_or(first);
    let one_row_more = sample.complete && sample.rows.len() == first.len() + 1;
    let has_header = options
        .header
        .unwrap_or_else(|| first.get(0).is_empty() || first.fields().skip(1).any(is_word) || one_row_more);
    let size_if_complete = sample.rows.len() - usize::from(has_header);
    let has_names = (has_header && (first.get(0).is_empty() || second.len() > first.len()))
        || sample.rows.iter().skip(usize::from(has_header)).any(|row| !row.get(0).is_empty() && is_word(row.get(0)))
        || (sample.complete && second.len() == size_if_complete + 1);

    let mut row = Row::default();
    let mut names = Interner::default();
    let mut raw =
        RawGraph { arcs: true, edge_weights: options.edge_weight.as_ref().map(|_| Vec::new()), ..RawGraph::default() };
    let (mut header, mut width) = (None, 0);
    while row.read(input, sample.delimiter)? {
        if row.len() == 0 {
            continue;
        }
        if has_header && header.is_none() {
            header = Some(row.clone());
            continue;
        }
        let u = raw.vertices;
        raw.vertices = limits::vertex_count(u64::from(u) + 1)?;
        if has_names && names.intern(&decode(row.get(0)))? != u {
            return Err(Error::input(format!("there are two rows called {}", quoted(row.get(0)))));
        }
        let cells = row.len() - usize::from(has_names);
        if u > 0 && cells != width {
            return Err(Error::input(format!("this row has {cells} cells, but the first has {width}")));
        }
        width = cells;
        for (v, cell) in row.fields().skip(usize::from(has_names)).enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let value = Words::new(cell).weight()?;
            if value != 0.0 {
                raw.edges.push([u, v as u32]);
                raw.edge_weights.iter_mut().for_each(|weights| weights.push(value));
            }
        }
    }
    limits::edge_count(raw.edges.len() as u64)?;
    if let Some(header) = header.as_ref().filter(|header| !(width..=width + 1).contains(&header.len())) {
        return Err(Error::input(format!("the header has {} fields, but rows have {width} cells", header.len())));
    }
    if width != raw.vertices as usize {
        return Err(Error::input(format!(
            "the matrix has {} rows and {width} columns, so is not square",
            raw.vertices
        ))
        .remedy("if it has a header row, pass --header"));
    }
    if let Some(header) = &header {
        let columns = header.fields().skip(header.len().saturating_sub(width));
        for (v, name) in columns.enumerate() {
            if names.intern(&decode(name))? as usize != v {
                let cause = format!("column {} is not named as its row is, or not uniquely", quoted(name));
                return Err(Error::input(cause).at_line(header.line));
            }
        }
    }
    if names.names.len() == width {
        raw.ids = compact_ids(names.names);
    }
    Ok(raw)
}
