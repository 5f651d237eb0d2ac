//! The full check of a packed map: every checksum, and everything that its readers take for granted.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::Store;
use super::layout::{Section, damaged};
use crate::graph::Map;
use crate::support::bits::Bits;
use crate::support::{Control, Result};

fn ensure(holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(fault)) }
}

/// What the rows so far add up to.
#[derive(Default)]
struct Totals {
    layer: usize,
    components: u32,
    max_degree: usize,
    isolated: u64,
    last_parent: u32,
    /// The vertices that the search has reached.
    reached: u32,
    /// Hashes of the darts that point up, less those of the darts that point down.
    imbalance: u64,
    repeated_darts: u64,
    twisted: bool,
    places: Bits,
}

impl Store {
    /// Streams through the map at one bit for each vertex, and then, for the genus, at one for each dart.
    pub(crate) fn verify(&self, control: &Control) -> Result<()> {
        self.verify_all(control).map_err(|error| self.with_path(error))
    }

    fn verify_all(&self, control: &Control) -> Result<()> {
        self.blocks.check_all(control)?;
        self.vertex_label_texts()?;
        self.edge_label_texts()?;
        let n = self.vertex_count();
        let mut totals = Totals::default();
        let mut rows = Map::default();
        for range in self.ranges() {
            control.check()?;
            self.read_rows(range.clone(), &mut rows)?;
            self.verify_search_order(range.clone(), &rows, &mut totals)?;
            self.verify_data(range.clone(), &rows, &mut totals)?;
            control.progress("verifying", range.end.into(), n.into());
        }
        ensure(self.darts(0..n)?.len() as u64 == 2 * self.edge_count(), "its number of edges is wrong")?;
        ensure(totals.imbalance == 0, "the two ends of an edge disagree")?;
        ensure(totals.repeated_darts == 2 * self.dropped().1, "its number of repeated edges is wrong")?;
        ensure(totals.components == self.component_count(), "its number of components is wrong")?;
        ensure(totals.max_degree == self.max_degree() as usize, "its greatest degree is wrong")?;
        ensure(totals.twisted == self.has(Section::Twists), "its orientability is wrong")?;
        let Some(genus) = self.euler_genus() else { return Ok(()) };
        let faces = self.face_count(control.memory.limit() / 3, control)?;
        ensure(self.euler_genus_given(faces + totals.isolated) == genus, "its genus is wrong")
    }

    /// Replays the breadth-first search.
    fn verify_search_order(&self, range: Range<u32>, rows: &Map, totals: &mut Totals) -> Result<()> {
        let starts = self.layer_starts();
        let mut sorted = Vec::new();
        for (row, v) in (0..).zip(range) {
            let heads = rows.graph.neighbours(row);
            sorted.clear();
            sorted.extend_from_slice(heads);
            sorted.sort_unstable();
            ensure(sorted.is_sorted_by(|a, b| a < b) && !heads.contains(&v), "it has a loop or a repeated edge")?;
            totals.max_degree = totals.max_degree.max(heads.len());
            totals.isolated += u64::from(heads.is_empty());
            totals.layer += usize::from(v == starts[totals.layer + 1]);
            if v == totals.reached {
                totals.components += 1;
                totals.reached += 1;
            } else {
                let parent =
                    heads.first().filter(|&parent| *parent == sorted[0] && (totals.last_parent..v).contains(parent));
                totals.last_parent = *parent.ok_or_else(|| damaged("a row does not start at its parent"))?;
                ensure(!rows.is_twisted(rows.graph.darts(row).start), "a tree edge is twisted")?;
            }
            ensure(v != starts[totals.layer] || totals.reached == starts[totals.layer + 1], "its layers are wrong")?;
            for &head in heads {
                ensure(head <= totals.reached, "its vertices are not in breadth-first order")?;
                totals.reached += u32::from(head == totals.reached);
            }
        }
        Ok(())
    }

    fn verify_data(&self, range: Range<u32>, rows: &Map, totals: &mut Totals) -> Result<()> {
        self.read_ids(range.clone())?;
        self.read_vertex_labels(range.clone())?;
        self.read_coordinates(range.clone())?;
        for place in self.read_file_order(range.clone())? {
            ensure(!totals.places.get(place as usize), "two vertices have one place in the file")?;
            totals.places.set(place as usize);
        }
        let labels = self.read_edge_labels(range.clone())?.unwrap_or_default();
        let multiplicities = self.read_multiplicities(range.clone())?.unwrap_or_default();
        let weights = self.read_weights(range.clone())?.unwrap_or_default();
        ensure(!multiplicities.contains(&0), "an edge has multiplicity 0")?;
        totals.repeated_darts += multiplicities.iter().map(|&count| u64::from(count - 1)).sum::<u64>();
        totals.twisted |= !rows.twists.is_empty();
        for (row, v) in (0..).zip(range) {
            for dart in rows.graph.darts(row) {
                let head = rows.graph.heads[dart];
                let value = |values: &[u32]| values.get(dart).copied().unwrap_or(0);
                let edge = [
                    u64::from(v.min(head)) << 32 | u64::from(v.max(head)),
                    u64::from(value(&labels)) << 32 | u64::from(value(&multiplicities)),
                    weights.get(dart).map_or(0, |weight| weight.to_bits()),
                    rows.is_twisted(dart).into(),
                ];
                let hash = xxh3_64(edge.map(u64::to_le_bytes).as_flattened());
                totals.imbalance = totals.imbalance.wrapping_add(if v < head { hash } else { hash.wrapping_neg() });
            }
        }
        Ok(())
    }
}
