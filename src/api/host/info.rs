//! What is known of a host without a pass over it.

use serde::Serialize;

use crate::graph::Drawing;
use crate::store::Store;

/// A host's size, surface and layering.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HostInfo {
    /// The number of vertices.
    pub vertices: u64,
    /// The number of edges.
    pub edges: u64,
    /// The number of connected components, isolated vertices included.
    pub components: u64,
    /// Twice the handles plus the crosscaps, with holes capped, summed over components. `None` without an embedding.
    pub euler_genus: Option<u64>,
    /// Whether every component's surface is orientable. `None` without an embedding.
    pub orientable: Option<bool>,
    /// Where the embedding comes from: `mesh`, `rotation`, or `computed` by the planarity test.
    pub embedding: Option<&'static str>,
    /// The number of breadth-first layers, summed over components.
    pub layers: u64,
    /// The most vertices in one layer.
    pub widest_layer: u64,
    /// The most edges at one vertex.
    pub max_degree: u64,
    /// The loops that the input had.
    pub dropped_loops: u64,
    /// The repeats of edges that the input had.
    pub dropped_repeats: u64,
    /// Whether the vertices have labels.
    pub vertex_labels: bool,
    /// Whether the edges have labels.
    pub edge_labels: bool,
    /// Whether the edges have weights.
    pub edge_weights: bool,
    /// Whether the vertices have coordinates.
    pub coordinates: bool,
    /// The size of the packed map.
    pub packed_bytes: u64,
    /// Sixteen hexadecimal digits that identify the host with its ids and data, packed or not.
    pub checksum: String,
}

impl HostInfo {
    pub(super) fn of(store: &Store) -> Self {
        let starts = store.layer_starts();
        let (dropped_loops, dropped_repeats) = store.dropped();
        Self {
            vertices: store.vertex_count().into(),
            edges: store.edge_count(),
            components: store.component_count().into(),
            euler_genus: store.euler_genus(),
            orientable: store.is_orientable(),
            embedding: match store.drawing() {
                Drawing::Unknown => None,
                Drawing::Mesh => Some("mesh"),
                Drawing::Rotation => Some("rotation"),
                Drawing::Computed => Some("computed"),
            },
            layers: starts.len() as u64 - 1,
            widest_layer: starts.windows(2).map(|layer| layer[1] - layer[0]).max().unwrap_or(0).into(),
            max_degree: store.max_degree().into(),
            dropped_loops,
            dropped_repeats,
            vertex_labels: store.has_vertex_labels(),
            edge_labels: store.has_edge_labels(),
            edge_weights: store.has_weights(),
            coordinates: store.has_coordinates(),
            packed_bytes: store.packed_bytes(),
            checksum: format!("{:016x}", store.checksum()),
        }
    }
}
