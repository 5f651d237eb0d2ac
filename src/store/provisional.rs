//! A store for one count in a bare graph: its layers and rows as they are, with no embedding, ids or data.
//!
//! Whether the graph is planar is not known. So work that would lose its linear bound without an embedding fails, with
//! [`ErrorKind::Limit`](crate::ErrorKind::Limit), and the caller turns to [`Store::build`].

use std::ops::Range;

use super::Store;
use super::given::Dropped;
use super::layout::Summary;
use super::records::{differ, multiplicity};
use super::writer::Writer;
use crate::graph::{Graph, Map, PlainLayering, RawGraph};
use crate::support::{Control, Error, Result};

/// The input, its rows in both numberings and the search's arrays, with room to tell repeats apart.
const VERTEX_BYTES: u64 = 24;
const RECORD_BYTES: u64 = 32;
/// A planar graph has fewer records for each vertex, even if it gives each edge both ways.
const MOST_RECORDS_PER_VERTEX: u64 = 6;
/// Darts, two to a record, are numbered in 32 bits.
const MOST_RECORDS: u64 = 1 << 30;

impl Store {
    /// `None` where that would save little: for a small or dense graph, one with a drawing, or one that does not fit.
    pub(crate) fn provisional(raw: &RawGraph, control: &Control) -> Result<Option<Self>> {
        let vertices = u64::from(raw.vertices);
        let records = raw.edges.len() as u64;
        let worthwhile =
            control.thresholds.provisional_edges as u64..MOST_RECORDS.min(MOST_RECORDS_PER_VERTEX * vertices);
        let is_bare = raw.faces.ends.is_empty() && raw.rotation.is_none();
        let bytes = VERTEX_BYTES * vertices + RECORD_BYTES * records;
        if !(is_bare && worthwhile.contains(&records) && control.memory.fits(bytes)) {
            return Ok(None);
        }
        let PlainLayering { graph, layer_starts, components } =
            PlainLayering::of_edges(raw.vertices, &raw.edges, control)?;
        let summary = Summary {
            vertices: raw.vertices,
            edges: graph.edge_count() as _,
            components,
            max_degree: graph.offsets.windows(2).map(|row| row[1] - row[0]).max().unwrap_or(0),
            ..Summary::default()
        };
        let blocks = Writer::in_memory(0, control).finish(summary)?;
        Ok(Some(Self { blocks, layer_starts, dart_starts: Vec::new(), path: None, provisional: Some(graph) }))
    }

    /// Fails if the store is provisional.
    pub(crate) fn require_packed(&self) -> Result<()> {
        if self.provisional.is_none() { Ok(()) } else { Err(Error::limit("the host has yet to be embedded")) }
    }

    /// Gives the notice that packing `raw`, of which this is the provisional store, gives of its arcs, loops and repeats.
    pub(crate) fn notify_of_records(&self, raw: &RawGraph, control: &Control) {
        let mut dropped = Dropped::of(raw, self.edge_count() as usize);
        dropped.repeats = raw.edges.len() as u64 - dropped.loops - self.edge_count();
        if dropped.repeats > 0 && (raw.arcs || raw.edge_labels.is_some() || raw.edge_weights.is_some()) {
            (dropped.repeats, dropped.disagreements) = compare_records(raw);
        }
        dropped.notify(self.edge_count(), control);
    }
}

/// As [`Store::read_rows`].
pub(super) fn copy_rows(graph: &Graph, range: Range<u32>, rows: &mut Map) {
    let offsets = &graph.offsets[range.start as usize..=range.end as usize];
    let darts = offsets[0] as usize..offsets[range.len()] as usize;
    let offsets = offsets.iter().map(|offset| offset - offsets[0]).collect();
    *rows = Map::unembedded(Graph { offsets, heads: graph.heads[darts].to_vec() });
}

/// The repeats, among which the reverse of an arc is not, and the records whose data differ from their edge's first.
fn compare_records(raw: &RawGraph) -> (u64, u64) {
    let edges = &raw.edges[..];
    let proper = edges.iter().zip(0..).filter(|([u, v], _)| u != v);
    let by_lower_end = Graph::grouping(raw.vertices, proper.map(|(&[u, v], record)| (u.min(v), record)));
    let mut repeats = 0;
    let mut disagreements = 0;
    let mut row = Vec::new();
    for lower in by_lower_end.vertices() {
        let records = by_lower_end.neighbours(lower).iter().map(|&record| record as usize);
        row.clear();
        row.extend(records.map(|record| (edges[record][0].max(edges[record][1]), record)));
        row.sort_unstable();
        for same in row.chunk_by(|a, b| a.0 == b.0) {
            let upward = same.iter().filter(|&&(_, record)| edges[record][0] == lower).count();
            repeats += u64::from(multiplicity([upward as u32, (same.len() - upward) as u32], raw.arcs)) - 1;
            disagreements += same[1..].iter().filter(|&&(_, record)| differ(raw, same[0].1, record)).count();
        }
    }
    (repeats, disagreements as u64)
}
