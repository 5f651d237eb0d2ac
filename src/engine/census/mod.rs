//! Every connected pattern of one size at once: their induced counts, or each vertex's count in every orbit.
//!
//! [`grow`] meets the connected vertex sets one by one, which is fastest on even meshes. [`Tree`] counts them without
//! meeting them, however large the hubs, if the graph has a narrow elimination order. The two engines,
//! `growth` and `tables`, share the `catalog` of `small` graphs and the `containment` between their counts.

mod catalog;
mod containment;
mod growth;
mod small;
mod tables;

pub(crate) use catalog::Catalog;
pub(crate) use containment::{orbits_to_induced, to_induced, to_plain};
pub(crate) use growth::{grow, growth_nanos};
pub(crate) use small::MAX_SIZE;
pub(crate) use tables::{MAX_WIDTH, Tree};

/// What is counted. The answer is one row with a column for each pattern of `size` vertices, or, with `orbits`, a
/// row for each vertex with a column for each orbit of the patterns of 2 to `size` vertices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    pub(crate) size: usize,
    pub(crate) orbits: bool,
}

impl Scope {
    pub(crate) fn columns(self) -> usize {
        let catalog = Catalog::of(self.size);
        if self.orbits { catalog.orbits.end } else { catalog.kinds.len() }
    }

    pub(crate) fn cells(self, vertices: u32) -> usize {
        self.columns() * if self.orbits { vertices as usize } else { 1 }
    }
}
