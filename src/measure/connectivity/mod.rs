//! Vertex and edge connectivity, on any host.
//!
//! Vertices join a set one by one, and each first sends k disjoint paths to the set. The first vertex beyond a cut
//! smaller than k cannot, and its search shows the cut. Any order is exact; [`Order`] keeps the searches short.

mod edge;
mod order;
mod vertex;

pub(super) use edge::least_edge_cut;
pub(super) use order::Order;
pub(super) use vertex::least_vertex_cut;
