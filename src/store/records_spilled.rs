//! What the input's edge records say of each dart, for a graph that does not fit in memory.

use bytemuck::{Pod, Zeroable};

use super::layout::Section;
use super::records::{blank_label, multiplicity};
use crate::graph::{RawGraph, SpilledGraph};
use crate::support::scratch::{Array, Buckets, Spool, afford_scratch};
use crate::support::{Control, Error, Result};

/// As [`Records`](super::records::Records), but for the darts before they are layered.
#[derive(Default)]
pub(super) struct SpilledRecords {
    /// The sections of the edges' data that the host needs, in the order of a packed map, with each dart's value.
    pub(super) columns: Vec<(Section, Array<u64>)>,
    pub(super) repeats: u64,
    pub(super) disagreements: u64,
}

/// One end of a record, filed under that end. The data goes with it, so that nothing is read out of order.
trait End: Pod {
    fn new(raw: &RawGraph, record: usize, is_head: bool) -> Self;
    fn bare(&self) -> BareEnd;
    /// The record's number, its label and its weight.
    fn data(&self) -> (u64, u64, f64);
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BareEnd {
    other: u32,
    is_head: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct EndWithData {
    bare: BareEnd,
    record: u64,
    label: u64,
    weight: f64,
}

impl End for BareEnd {
    fn new(raw: &RawGraph, record: usize, is_head: bool) -> Self {
        Self { other: raw.edges[record][usize::from(!is_head)], is_head: is_head.into() }
    }

    fn bare(&self) -> BareEnd {
        *self
    }

    fn data(&self) -> (u64, u64, f64) {
        (0, 0, 1.0)
    }
}

impl End for EndWithData {
    fn new(raw: &RawGraph, record: usize, is_head: bool) -> Self {
        Self {
            bare: BareEnd::new(raw, record, is_head),
            record: record as u64,
            label: raw.edge_labels.as_ref().map_or(0, |labels| labels.of[record].into()),
            weight: raw.edge_weights.as_ref().map_or(1.0, |weights| weights[record]),
        }
    }

    fn bare(&self) -> BareEnd {
        self.bare
    }

    fn data(&self) -> (u64, u64, f64) {
        (self.record, self.label, self.weight)
    }
}

impl SpilledRecords {
    /// `graph` has every edge of `raw`, whose edge labels gain the empty one if the side of a polygon needs it.
    pub(super) fn new(raw: &mut RawGraph, graph: &SpilledGraph, control: &Control) -> Result<Self> {
        if raw.edge_labels.is_some() || raw.edge_weights.is_some() {
            Self::by::<EndWithData>(raw, graph, control)
        } else {
            Self::by::<BareEnd>(raw, graph, control)
        }
    }

    fn by<E: End>(raw: &mut RawGraph, graph: &SpilledGraph, control: &Control) -> Result<Self> {
        let bytes = control.memory.sorting_bytes(raw.vertices);
        let disk_bytes = 2 * raw.edges.len() * (4 + size_of::<E>()) + 16 * graph.edge_count();
        afford_scratch("sorting the edges' repeats and data", disk_bytes as u64, control)?;
        let mut ends = Buckets::new(raw.vertices, bytes, control);
        for (record, &[u, v]) in raw.edges.iter().enumerate().filter(|(_, [u, v])| u != v) {
            ends.push(u, E::new(raw, record, false))?;
            ends.push(v, E::new(raw, record, true))?;
        }
        let blank = raw.edge_labels.as_ref().map_or(0, blank_label);
        let mut columns = [(); 3].map(|()| Spool::default());
        let is_wanted = [true, raw.edge_labels.is_some(), raw.edge_weights.is_some()];
        let mut repeated_darts = 0;
        let mut disagreements = 0;
        let mut has_bare_side = false;
        ends.drain("sorting repeats and data", |v, ends| {
            ends.sort_unstable_by_key(|end| (end.bare().other, end.data().0));
            for &head in graph.neighbours(v) {
                let from = &ends[ends.partition_point(|end| end.bare().other < head)..];
                let own = &from[..from.iter().take_while(|end| end.bare().other == head).count()];
                let back = own.iter().filter(|end| end.bare().is_head == 1).count();
                if own.len() >= u32::MAX as usize {
                    return Err(Error::limit(format!("an edge is given {} times or more", u32::MAX)));
                }
                let times = u64::from(multiplicity([(own.len() - back) as u32, back as u32], raw.arcs));
                repeated_darts += times - 1;
                has_bare_side |= own.is_empty();
                let (_, label, weight) = own.first().map_or((0, blank as u64, 1.0), E::data);
                let differs = |end: &&E| (end.data().1, end.data().2) != (label, weight);
                disagreements += if v < head { own.iter().filter(differs).count() as u64 } else { 0 };
                for (at, value) in
                    [times, label, weight.to_bits()].into_iter().enumerate().filter(|&(at, _)| is_wanted[at])
                {
                    columns[at].push(value);
                    columns[at].spill_over(bytes / 8, control)?;
                }
            }
            Ok(())
        })?;
        if let Some(labels) = raw.edge_labels.as_mut().filter(|labels| has_bare_side && blank == labels.texts.len()) {
            labels.texts.push(String::new());
        }
        let is_kept = [repeated_darts > 0, is_wanted[1], is_wanted[2]];
        let sections = [Section::Multiplicities, Section::EdgeLabels, Section::Weights].into_iter().zip(columns);
        let kept = sections.zip(is_kept).filter(|&(_, is_kept)| is_kept);
        let columns =
            kept.map(|((section, values), _)| Ok((section, values.finish(control)?))).collect::<Result<_>>()?;
        Ok(Self { columns, repeats: repeated_darts / 2, disagreements })
    }
}
