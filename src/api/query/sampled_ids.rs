//! The ids of a sample's vertices. They lie all over the host, so a cache of blocks would miss nearly every time.

use crate::api::host::Host;
use crate::graph::{Names, Ranks};
use crate::support::{Control, Result};

/// The packed map unpacks names this many at a time.
const BLOCK: u32 = 1024;

pub(super) struct SampledIds {
    vertices: Ranks,
    ids: Names,
}

impl SampledIds {
    /// Reads each block that has one of the vertices in `rows` once.
    pub(super) fn read(host: &Host, rows: &[u32], control: &Control) -> Result<Self> {
        let vertices = Ranks::of(rows.iter().copied(), rows.len());
        let store = host.store();
        let mut ids = Names::default();
        for in_block in vertices.sorted.chunk_by(|u, v| u / BLOCK == v / BLOCK) {
            control.check()?;
            let first = in_block[0] / BLOCK * BLOCK;
            let block = store.read_ids(first..store.vertex_count().min(first.saturating_add(BLOCK)))?;
            in_block.iter().for_each(|v| ids.push(block.text(v - first, &mut itoa::Buffer::new())));
        }
        Ok(Self { vertices, ids })
    }

    /// The ids of some of the rows' vertices. Looked up together, their cache misses are served at the same time.
    pub(super) fn get(&self, vertices: &[u32]) -> Vec<&str> {
        vertices.iter().map(|&v| self.ids.get(self.vertices.rank(v))).collect()
    }
}
