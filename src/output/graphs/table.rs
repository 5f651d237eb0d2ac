//! Writes edge lists, CSV, TSV and adjacency tables.

use std::io::{self, Write};

use super::edges::{label, weight};
use super::sink::{Out, put_numbers};
use crate::graph::{Ids, RawGraph, SpilledGraph};
use crate::input::may_be_sizes;
use crate::support::bits::Bits;

/// What a reader could take for a delimiter in a table that has no header to show its own.
const ANY_DELIMITER: &[u8] = b" \t,;|";

/// Quotes only what a reader could mistake for one of `delimiters`, a comment, a bracket or padding, since some
/// programs keep the quotes.
fn put_field(out: &mut Out, text: &str, delimiters: &[u8]) -> io::Result<()> {
    // Most names are plain, and need none of the searches below.
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return out.write_all(text.as_bytes());
    }
    let is_special = |c: char| c == '"' || c.is_control() || (c.is_ascii() && delimiters.contains(&(c as u8)));
    let is_padding = |c: char| c.is_whitespace() || c == '\u{feff}';
    let needs_quotes = text.is_empty()
        || text.contains(is_special)
        || text.starts_with(is_padding)
        || text.ends_with(is_padding)
        || text.starts_with(['#', '%', '*', '<', '[', '{', '\\', '$'])
        || text.starts_with("//")
        || text.contains(" #")
        || (text.contains('(') && !is_tuple(text))
        || (delimiters == ANY_DELIMITER
            && (text.contains(['[', ']', '{', '}', '>']) || text.starts_with(':') || text.ends_with(':')));
    if needs_quotes { write!(out, "\"{}\"", text.replace('"', "\"\"")) } else { out.write_all(text.as_bytes()) }
}

/// Whether every bracket is a parenthesis that is closed.
fn is_tuple(text: &str) -> bool {
    let depth = text.chars().try_fold(0usize, |depth, c| match c {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        '[' | ']' | '{' | '}' => None,
        _ => Some(depth),
    });
    depth == Some(0)
}

fn put_id(out: &mut Out, ids: &Ids, v: u32, delimiters: &[u8]) -> io::Result<()> {
    match ids {
        Ids::From(first) => put_numbers(out, [u64::from(*first) + u64::from(v)], 0),
        Ids::Numbers(numbers) => put_numbers(out, [numbers[v as usize]], 0),
        Ids::Names(names) => put_field(out, names.get(v), delimiters),
    }
}

/// An isolated vertex is written as a loop, which a reader drops while keeping the vertex.
pub(super) fn write_edge_list(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]], delimiter: u8) -> io::Result<()> {
    let mut has_edge = Bits::default();
    edges.as_flattened().iter().for_each(|&v| has_edge.set(v as usize));
    let loops = (0..raw.vertices).filter(|&v| !has_edge.get(v as usize)).map(|v| [v, v]);
    let rows = edges.iter().copied().chain(loops).enumerate();
    let is_bare = delimiter == b' ' && !matches!(raw.ids, Ids::Names(_)) && column_names(raw).len() == 2;
    let first = is_bare.then(|| plain_row(rows.clone(), raw)).flatten();
    if first.is_none() {
        write_header(out, raw, delimiter)?;
    }
    let others = rows.filter(|&(index, _)| first.is_none_or(|(moved, _)| moved != index));
    for (index, [u, v]) in first.into_iter().chain(others) {
        put_id(out, &raw.ids, u, &[delimiter])?;
        out.write_all(&[delimiter])?;
        put_id(out, &raw.ids, v, &[delimiter])?;
        if let Some(weights) = &raw.edge_weights {
            write!(out, "{}{}", char::from(delimiter), weight(weights, index))?;
        }
        let ends = raw.vertex_labels.iter().flat_map(|labels| [u, v].map(|end| label(labels, end as usize)));
        for text in raw.edge_labels.iter().map(|labels| label(labels, index)).chain(ends) {
            out.write_all(&[delimiter])?;
            put_field(out, text, &[delimiter])?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Bare pairs of numbers get no header, which many programs refuse. So they must start with a row that cannot be
/// taken for the sizes `n m`: the first such row, or else the very first turned round.
fn plain_row(mut rows: impl Iterator<Item = (usize, [u32; 2])> + Clone, raw: &RawGraph) -> Option<(usize, [u32; 2])> {
    let others = rows.clone().count().saturating_sub(1);
    let number = |v: u32| raw.ids.get(v).parse().unwrap_or(u64::MAX);
    let is_plain = |&(_, [u, v]): &(usize, [u32; 2])| !may_be_sizes(number(u), number(v), others);
    rows.clone().find(is_plain).or_else(|| rows.next().map(|(index, [u, v])| (index, [v, u])).filter(is_plain))
}

fn column_names(raw: &RawGraph) -> Vec<&'static str> {
    let mut names = vec!["source", "target"];
    names.extend(raw.edge_weights.as_ref().map(|_| "weight"));
    names.extend(raw.edge_labels.as_ref().map(|_| "label"));
    names.extend(raw.vertex_labels.iter().flat_map(|_| ["source_label", "target_label"]));
    names
}

/// The header is a comment above spaces, and where ids could be taken for it.
fn write_header(out: &mut Out, raw: &RawGraph, delimiter: u8) -> io::Result<()> {
    let header = column_names(raw).join(char::from(delimiter).encode_utf8(&mut [0; 4]));
    let clashes =
        matches!(&raw.ids, Ids::Names(ids) if (0..raw.vertices).any(|v| ["source", "target"].contains(&ids.get(v))));
    writeln!(out, "{}{header}", if delimiter == b' ' || clashes { "# " } else { "" })
}

pub(super) fn write_adjacency_list(out: &mut Out, raw: &RawGraph, graph: &SpilledGraph) -> io::Result<()> {
    // A reader may take one colon after a row's first id for punctuation.
    let needs_colons = matches!(&raw.ids, Ids::Names(names) if graph.vertices().any(|v| names.get(v).ends_with(':')));
    for u in graph.vertices() {
        if needs_colons {
            put_field(out, &(raw.ids.get(u) + ":"), ANY_DELIMITER)
        } else {
            put_id(out, &raw.ids, u, ANY_DELIMITER)
        }?;
        for &v in graph.neighbours(u).iter().filter(|&&v| u < v) {
            out.write_all(b" ")?;
            put_id(out, &raw.ids, v, ANY_DELIMITER)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// With commas, a header row and a column of names.
pub(super) fn write_adjacency_matrix(out: &mut Out, raw: &RawGraph, graph: &SpilledGraph) -> io::Result<()> {
    for v in graph.vertices() {
        out.write_all(b",")?;
        put_id(out, &raw.ids, v, ANY_DELIMITER)?;
    }
    out.write_all(b"\n")?;
    for u in graph.vertices() {
        let mut row = b",0".repeat(raw.vertices as usize);
        graph.neighbours(u).iter().for_each(|&v| row[2 * v as usize + 1] = b'1');
        put_id(out, &raw.ids, u, ANY_DELIMITER)?;
        out.write_all(&row)?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
