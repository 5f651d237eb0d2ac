//! METIS: a header `n m [fmt [ncon]]`, then a line for each vertex, from 1, with its weights and neighbours.

use crate::graph::{Ids, RawGraph};
use crate::input::stream::{Input, Words};
use crate::input::{ReadOptions, limits};
use crate::support::{Error, Result};

/// What a vertex's line holds besides its neighbours.
#[derive(Clone, Copy)]
pub(crate) struct RowLayout {
    /// How many numbers come before the neighbours.
    pub(crate) leading: usize,
    pub(crate) has_edge_weights: bool,
}

impl RowLayout {
    /// From the rest of the header. The digits of `fmt` stand for vertex sizes, vertex weights and edge weights.
    pub(crate) fn read(words: &mut Words) -> Result<Self> {
        let code = if words.is_empty() { 0 } else { words.integer("the format code")? };
        let constraints = if words.is_empty() { 1 } else { words.integer("the number of vertex weights")? };
        words.end()?;
        let [sizes, vertex_weights, edge_weights] = [code / 100, code / 10 % 10, code % 10];
        if sizes.max(vertex_weights).max(edge_weights) > 1 {
            return Err(Error::input(format!("the format code {code} is not three digits, each 0 or 1")));
        }
        let leading = sizes.saturating_add(vertex_weights * constraints.max(1));
        Ok(Self { leading: usize::try_from(leading).unwrap_or(usize::MAX), has_edge_weights: edge_weights == 1 })
    }
}

pub(crate) fn read_metis(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let mut words = Words::new(input.next_content(b"%#")?.unwrap_or_default());
    let vertices = limits::vertex_count(words.integer("the number of vertices")?)?;
    let declared = limits::edge_count(words.integer("the number of edges")?)?;
    let layout = RowLayout::read(&mut words)?;
    if options.edge_weight.is_some() && !layout.has_edge_weights {
        return Err(Error::input("the header says that edges have no weights"));
    }
    let header_line = input.line();

    // Until the end it is unknown whether blank lines are isolated vertices or mere spacing.
    let mut arcs = Vec::new();
    let mut weights = options.edge_weight.as_ref().map(|_| Vec::new());
    let mut filled: Vec<FilledRow> = Vec::new();
    let mut rows: u64 = 0;
    while let Some(line) = input.next_line()? {
        if matches!(line.first(), Some(b'%' | b'#' | 0x1a)) {
            continue;
        }
        rows += 1;
        if line.is_empty() {
            continue;
        }
        if filled.len() == vertices as usize {
            return Err(limits::goes_on(vertices, "vertices"));
        }
        let mut words = Words::new(line);
        (0..layout.leading).try_for_each(|_| words.float_if(false, "a vertex weight").map(drop))?;
        while !words.is_empty() {
            arcs.push([filled.len() as u32, words.vertex(1, vertices)?]);
            match &mut weights {
                Some(weights) => weights.push(words.weight()?),
                None if layout.has_edge_weights => drop(words.float_if(false, "an edge weight")?),
                None => {}
            }
        }
        input.afford(arcs.len())?;
        filled.push(FilledRow { position: rows - 1, line: input.line() });
    }

    let mut line_of: Vec<(u32, u64)> = filled.iter().zip(0..).map(|(row, v)| (v, row.line)).collect();
    if filled.len() < vertices as usize {
        // The blank line of a last, isolated vertex vanishes with the final newline.
        if rows + 1 < u64::from(vertices) {
            return Err(limits::ends_early(rows, vertices, "vertices"));
        }
        if let Some(row) = filled.iter().find(|row| row.position >= u64::from(vertices)) {
            return Err(limits::goes_on(vertices, "vertices").at_line(row.line).remedy("a blank line is a vertex too"));
        }
        arcs.iter_mut().for_each(|[u, _]| *u = filled[*u as usize].position as u32);
        line_of.iter_mut().for_each(|(u, _)| *u = filled[*u as usize].position as u32);
    }
    if let Some([u, v]) = one_sided(&arcs) {
        let line = line_of.iter().find(|(vertex, _)| *vertex == u).map_or(header_line, |&(_, line)| line);
        let cause = format!("vertex {} lists {}, which does not list it as often in turn", u + 1, v + 1);
        return Err(Error::input(cause).at_line(line).remedy("the file is truncated, or not METIS"));
    }
    let loops = arcs.iter().filter(|[u, v]| u == v).count();
    let found = (arcs.len() - loops) / 2;
    if !(found..=found + loops).contains(&declared) {
        return Err(Error::input(format!("there are {found} edges, but the header declares {declared}"))
            .at_line(header_line)
            .remedy("correct the header"));
    }
    let edge_weights =
        weights.map(|all| all.into_iter().zip(&arcs).filter(|(_, [u, v])| u <= v).map(|(weight, _)| weight).collect());
    arcs.retain(|[u, v]| u <= v);
    arcs.shrink_to_fit();
    Ok(RawGraph { vertices, ids: Ids::From(1), edges: arcs.into(), edge_weights, ..RawGraph::default() })
}

struct FilledRow {
    /// Among all rows, blank ones too.
    position: u64,
    line: u64,
}

/// An arc that occurs more often than its reverse. Sums of hashes show whether it is worth looking for one.
fn one_sided(arcs: &[[u32; 2]]) -> Option<[u32; 2]> {
    let hash = |u: u32, v: u32| xxhash_rust::xxh3::xxh3_64(&(u64::from(u) << 32 | u64::from(v)).to_le_bytes());
    if arcs.iter().fold(0u64, |sum, &[u, v]| sum.wrapping_add(hash(u, v)).wrapping_sub(hash(v, u))) == 0 {
        return None;
    }
    let mut sorted = arcs.to_vec();
    sorted.sort_unstable();
    let count =
        |arc: [u32; 2]| sorted.partition_point(|other| *other <= arc) - sorted.partition_point(|other| *other < arc);
    sorted.iter().copied().find(|&[u, v]| count([u, v]) > count([v, u]))
}
