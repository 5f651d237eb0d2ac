//! plantri's planar_code: the number of vertices, then each vertex's neighbours in clockwise order, ending in 0.
//!
//! Entries are single bytes, unless a graph starts with a zero byte: then they have two.

use crate::graph::{Graph, Ids, RawGraph};
use crate::input::stream::{Input, Words};
use crate::support::{Error, Result};

pub(crate) const PLANAR_CODE_HEADER: &[u8] = b">>planar_code";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ByteOrder {
    Little,
    Big,
    /// Writers differ, so each graph is judged by its numbers.
    Unstated,
}

/// Consumes the header, which is optional.
pub(super) fn read_header(input: &mut Input) -> Result<ByteOrder> {
    let Some(rest) = input.peek(PLANAR_CODE_HEADER.len() + 5)?.strip_prefix(PLANAR_CODE_HEADER) else {
        return Ok(ByteOrder::Unstated);
    };
    let (length, order) = match rest {
        [b'<', b'<', ..] => (2, ByteOrder::Unstated),
        b" le<<" => (5, ByteOrder::Little),
        b" be<<" => (5, ByteOrder::Big),
        _ => return Err(Error::input("the header is not >>planar_code<<, with or without le or be").at_offset(0)),
    };
    input.skip(PLANAR_CODE_HEADER.len() + length, 0);
    Ok(order)
}

pub(super) fn read_graph(input: &mut Input, order: &mut ByteOrder) -> Result<Option<RawGraph>> {
    // Files joined end to end repeat the header, which no graph can start like: `p` is past its 62 vertices.
    while input.peek(1)? == b">" && input.peek(PLANAR_CODE_HEADER.len())? == PLANAR_CODE_HEADER {
        *order = read_header(input)?;
    }
    if input.at_end()? {
        return Ok(None);
    }
    let rotation = match input.exactly(1)?[0] {
        0 => {
            let is_big =
                if *order == ByteOrder::Unstated { seems_big_endian(input)? } else { *order == ByteOrder::Big };
            let mut next = || input.exactly(2).map(|two| entry(two, is_big));
            read_rows(next()?, next)?
        }
        vertices => read_rows(vertices.into(), || Ok(input.exactly(1)?[0].into()))?,
    };
    into_raw(rotation).map(Some)
}

fn entry(two: &[u8], is_big: bool) -> u32 {
    (if is_big { u16::from_be_bytes([two[0], two[1]]) } else { u16::from_le_bytes([two[0], two[1]]) }).into()
}

/// In the wrong order some neighbour soon exceeds the number of vertices, or the rows do not name each other.
fn seems_big_endian(input: &mut Input) -> Result<bool> {
    // A simple planar graph has fewer than seven entries to a vertex.
    let head = input.peek(2)?;
    let sizes = if head.len() == 2 { [false, true].map(|is_big| entry(head, is_big)) } else { return Ok(false) };
    let is_big_smaller = sizes[1] < sizes[0];
    let head = input.peek(2 + 16 * sizes[usize::from(is_big_smaller)] as usize)?;
    let mut entries = head.chunks_exact(2).skip(1).map(|two| entry(two, is_big_smaller));
    let rows = read_rows(sizes[usize::from(is_big_smaller)], || entries.next().ok_or_else(|| Error::input("")));
    Ok(if rows.and_then(into_raw).is_ok() { is_big_smaller } else { !is_big_smaller })
}

#[inline]
fn read_rows(vertices: u32, mut next: impl FnMut() -> Result<u32>) -> Result<Graph> {
    const MAX_ENTRIES: usize = 1 << 26;
    let mut rows =
        Graph { offsets: Vec::with_capacity(vertices as usize + 1), heads: Vec::with_capacity(6 * vertices as usize) };
    rows.offsets.push(0);
    while rows.vertex_count() < vertices {
        match next()? {
            0 => rows.offsets.push(rows.heads.len() as u32),
            _ if rows.heads.len() == MAX_ENTRIES => {
                return Err(Error::limit(format!("a graph exceeds the limit of {MAX_ENTRIES} entries")));
            }
            number => rows.heads.push(Words::in_range(number.into(), 1, vertices)?),
        }
    }
    Ok(rows)
}

/// Whether a graph of at most 64 vertices is simple and names each edge from both ends.
fn is_small_and_simple(rows: &Graph) -> bool {
    let mut sets = [0u64; 64];
    rows.vertex_count() <= 64
        && rows.vertices().all(|u| {
            sets[u as usize] = rows.neighbours(u).iter().fold(0, |set, v| set | 1 << v) & !(1 << u);
            sets[u as usize].count_ones() as usize == rows.degree(u)
        })
        && rows.vertices().all(|u| rows.neighbours(u).iter().all(|&v| sets[v as usize] >> u & 1 == 1))
}

/// Keeps the rotation of a simple graph. With loops or repeated edges it does not say which ends pair up.
fn into_raw(rows: Graph) -> Result<RawGraph> {
    let mut raw = RawGraph { vertices: rows.vertex_count(), ids: Ids::From(1), ..RawGraph::default() };
    if !is_small_and_simple(&rows) {
        let darts = || rows.vertices().flat_map(|u| rows.neighbours(u).iter().map(move |&v| [u, v]));
        let mut upward: Vec<[u32; 2]> = darts().filter(|[u, v]| u < v).collect();
        let mut downward: Vec<[u32; 2]> = darts().filter(|[u, v]| u > v).map(|[u, v]| [v, u]).collect();
        upward.sort_unstable();
        downward.sort_unstable();
        if upward != downward {
            return Err(Error::input("the graph that ends here lists an edge from one end only"));
        }
        if 2 * upward.len() < rows.heads.len() || upward.windows(2).any(|pair| pair[0] == pair[1]) {
            upward.extend(darts().filter(|[u, v]| u == v).step_by(2));
            return Ok(RawGraph { edges: upward.into(), ..raw });
        }
    }
    raw.rotation = Some(rows);
    Ok(raw)
}

/// One graph, for a file whose header says `le`.
pub(crate) fn encode_planar_code(rotation: &Graph) -> Result<Vec<u8>> {
    let vertices = rotation.vertex_count();
    if vertices > u32::from(u16::MAX) {
        return Err(Error::limit(format!("planar_code holds at most {} vertices, not {vertices}", u16::MAX)));
    }
    let rows = rotation.vertices().flat_map(|u| rotation.neighbours(u).iter().map(|v| v + 1).chain([0]));
    let entries = std::iter::once(vertices).chain(rows);
    Ok(match vertices {
        1..=255 => entries.map(|entry| entry as u8).collect(),
        _ => std::iter::once(0).chain(entries.flat_map(|entry| (entry as u16).to_le_bytes())).collect(),
    })
}
