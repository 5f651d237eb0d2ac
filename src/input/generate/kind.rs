//! The kinds of host that can be generated.

use std::fmt;
use std::str::FromStr;

use crate::support::{Error, Result};

/// A family of meshes. Each says what a [`Generator`](super::Generator)'s size measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HostKind {
    /// The Delaunay triangulation of that many random points in a square.
    Delaunay,
    /// A random stacked triangulation of that many vertices: many hubs and a tiny diameter.
    Apollonian,
    /// A cycle of that many vertices, and two apexes joined to all of them.
    Bipyramid,
    /// A plane square lattice with that many vertices a side.
    Grid,
    /// A square lattice on the torus with that many vertices a side.
    Torus,
    /// A triangular lattice on the torus with that many vertices a side.
    Tritorus,
    /// A square lattice on the Klein bottle with that many vertices a side.
    Klein,
    /// A triangulated projective plane: half a geodesic sphere of that frequency.
    Projective,
    /// The surface of a slab with holes, as thick as that many squares.
    Genus,
    /// A fullerene of that many atoms: icosahedral for 20k² and 60k², a capped tube for other multiples of 10.
    Fullerene,
    /// An icosahedron with each edge cut in that many parts: 5-connected.
    Geodesic,
    /// An octahedron with each edge cut in that many parts: 4-connected.
    Octahedral,
    /// A plane sheet with that many hexagons a side.
    Honeycomb,
    /// A Delaunay mesh of that many vertices, four of which are hubs.
    Hubs,
}

/// Each kind's name, least size, and summary, in the order of the variants.
const KINDS: [(HostKind, &str, u32, &str); 14] = [
    (HostKind::Delaunay, "delaunay", 3, "SIZE random points in a square, triangulated"),
    (HostKind::Apollonian, "apollonian", 3, "random stacked triangulation of SIZE vertices"),
    (HostKind::Bipyramid, "bipyramid", 3, "a rim of SIZE vertices and two apexes"),
    (HostKind::Grid, "grid", 2, "SIZE x SIZE square lattice in the plane"),
    (HostKind::Torus, "torus", 3, "SIZE x SIZE square lattice on the torus"),
    (HostKind::Tritorus, "tritorus", 3, "SIZE x SIZE triangular lattice on the torus"),
    (HostKind::Klein, "klein", 3, "SIZE x SIZE square lattice on the Klein bottle"),
    (HostKind::Projective, "projective", 1, "triangulated projective plane of 5 SIZE^2 + 1 vertices"),
    (HostKind::Genus, "genus", 1, "a slab with handles, SIZE squares thick"),
    (HostKind::Fullerene, "fullerene", 20, "SIZE atoms, a multiple of 10; 60 is the buckyball"),
    (HostKind::Geodesic, "geodesic", 1, "5-connected sphere of 10 SIZE^2 + 2 vertices"),
    (HostKind::Octahedral, "octahedral", 1, "4-connected sphere of 4 SIZE^2 + 2 vertices"),
    (HostKind::Honeycomb, "honeycomb", 1, "SIZE x SIZE hexagons in the plane"),
    (HostKind::Hubs, "hubs", 32, "Delaunay mesh of SIZE vertices, four of them hubs"),
];

impl HostKind {
    /// Every kind.
    pub fn all() -> impl Iterator<Item = Self> {
        KINDS.iter().map(|entry| entry.0)
    }

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    pub(crate) fn least_size(self) -> u32 {
        KINDS[self as usize].2
    }

    /// One line on the kind and on what its size measures.
    pub fn summary(self) -> &'static str {
        KINDS[self as usize].3
    }
}

impl fmt::Display for HostKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for HostKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|kind| kind.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            Error::input(format!("`{name}` is not a kind of host")).remedy(format!("use one of {}", names.join(", ")))
        })
    }
}
