//! Which of the input's edge records each dart stands for.

use crate::graph::{Graph, Labels, Layering, NONE, RawGraph};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// Per dart of the layered map.
pub(super) struct Records {
    /// The first record of the dart's edge, or `NONE` if only a polygon has the edge.
    pub(super) first: Vec<u32>,
    pub(super) multiplicities: Vec<u32>,
    /// The repeats whose label or weight differs from the first record's.
    pub(super) disagreements: u64,
}

impl Records {
    /// `layering.original` must give the numbers that `raw` uses.
    pub(super) fn new(raw: &RawGraph, layering: &Layering, control: &Control) -> Result<Self> {
        let graph = &layering.map.graph;
        let mut numbers = vec![0; layering.original.len()];
        for (v, &original) in (0..).zip(&layering.original) {
            numbers[original as usize] = v;
        }
        // End `2r` is the tail of record `r`, and end `2r + 1` its head.
        let ends: Vec<u32> = raw.edges.as_flattened().iter().map(|&v| numbers[v as usize]).collect();
        let ends_at = Graph::grouping(raw.vertices, ends.iter().copied().zip(0..));
        let darts = graph.heads.len();
        let mut records =
            Self { first: vec![NONE; darts], multiplicities: Vec::with_capacity(darts), disagreements: 0 };
        let mut places = numbers;
        let mut counts = Vec::new();
        let mut meter = Meter::unlimited(control);
        for v in graph.vertices() {
            meter.spend(1)?;
            for (place, &head) in (0..).zip(graph.neighbours(v)) {
                places[head as usize] = place;
            }
            counts.clear();
            counts.resize(graph.degree(v), [0u32; 2]);
            for &end in ends_at.neighbours(v).iter().rev() {
                let record = end / 2;
                let head = ends[end as usize ^ 1];
                if head == v {
                    continue;
                }
                let place = places[head as usize] as usize;
                counts[place][end as usize % 2] += 1;
                let first = &mut records.first[graph.darts(v).start + place];
                if *first == NONE {
                    *first = record;
                } else if v < head && differ(raw, *first as usize, record as usize) {
                    records.disagreements += 1;
                }
            }
            records.multiplicities.extend(counts.iter().map(|&count| multiplicity(count, raw.arcs)));
        }
        Ok(records)
    }

    pub(super) fn repeats(&self) -> u64 {
        self.multiplicities.iter().map(|&count| u64::from(count - 1)).sum::<u64>() / 2
    }
}

/// How many edges so many records in the two directions are. A polygon's side with no record is one.
pub(super) fn multiplicity([out, back]: [u32; 2], are_arcs: bool) -> u32 {
    if are_arcs { out.max(back) } else { out + back }.max(1)
}

/// The number of the empty label, or that which it would get.
pub(super) fn blank_label(labels: &Labels) -> usize {
    labels.texts.iter().position(String::is_empty).unwrap_or(labels.texts.len())
}

/// Whether two records have different labels or weights.
pub(super) fn differ(raw: &RawGraph, a: usize, b: usize) -> bool {
    raw.edge_labels.as_ref().is_some_and(|labels| labels.of[a] != labels.of[b])
        || raw.edge_weights.as_ref().is_some_and(|weights| weights[a] != weights[b])
}
