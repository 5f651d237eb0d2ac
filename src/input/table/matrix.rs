//! Adjacency matrices.

use super::columns::truth_value;
use super::doubt::raise;
use super::reader::Reader;
use super::row::Row;
use super::sample::Sample;
use super::weights::Commas;
use crate::graph::RawGraph;
use crate::input::ids::{Interner, compact_ids};
use crate::input::stream::{Input, decode, is_number, quoted};
use crate::input::{Format, ReadOptions, limits};
use crate::support::{Error, Result};

/// Reads a square table, with or without a header row and a column of names.
pub(crate) fn read_adjacency_matrix(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let sample = Sample::of(input, Format::AdjacencyMatrix, options)?;
    let Some(first) = sample.rows.first() else { return Ok(RawGraph::default()) };
    let is_word = |field: &[u8]| !is_number(field) && truth_value(field).is_none();
    let second = sample.rows.get(1).unwrap_or(first);
    let one_row_more = sample.complete && sample.rows.len() == first.len() + 1 && !first.fits(sample.rows.len());
    let has_header = options
        .header
        .unwrap_or_else(|| first.get(0).is_empty() || first.fields().skip(1).any(is_word) || one_row_more);
    let size_if_complete = sample.rows.len() - usize::from(has_header);
    let has_names = (has_header && (first.get(0).is_empty() || second.len() > first.len()))
        || sample.rows.iter().skip(usize::from(has_header)).any(|row| !row.get(0).is_empty() && is_word(row.get(0)))
        || (sample.complete && second.len() == size_if_complete + 1);

    let mut reader = Reader::new(sample.syntax.clone(), None);
    let mut commas = Commas::default();
    let mut names = Interner::default();
    let mut raw = RawGraph {
        arcs: true,
        edge_weights: options.edge_weight.as_ref().map(|_| Default::default()),
        ..RawGraph::default()
    };
    let mut header: Option<Row> = None;
    // Cells at the end of a row may be empty, so each row allows a range of widths.
    let mut widths = 0..=usize::MAX;
    while reader.next_row(input)? {
        let row = &reader.row;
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
        let allowed = cells.max(*widths.start())..=(row.written - usize::from(has_names)).min(*widths.end());
        if allowed.is_empty() {
            return Err(Error::input(format!("this row has {cells} cells, but those above have {}", widths.start())));
        }
        widths = allowed;
        for (v, cell) in row.fields().skip(usize::from(has_names)).enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let value = truth_value(cell).map_or_else(|| commas.weight(cell, row.line), Ok)?;
            if value != 0.0 {
                raw.edges.push([u, v as u32]);
                raw.edge_weights.iter_mut().for_each(|weights| weights.push(value));
            }
        }
    }
    let width = (raw.vertices as usize).clamp(*widths.start(), *widths.end());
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
    raise(
        commas.doubt(sample.syntax.delimiter).into_iter().filter(|_| raw.edge_weights.is_some()).collect(),
        input.control(),
    )?;
    if names.names.len() == width {
        raw.ids = compact_ids(names.names);
    }
    Ok(raw)
}
