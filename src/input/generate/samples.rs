//! Small random hosts for property tests.

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Generator, HostKind};
use crate::graph::{Polygons, RawGraph};

/// A mesh of `kind` with at most a few hundred vertices.
pub(crate) fn small_mesh(kind: HostKind, rng: &mut impl Rng) -> RawGraph {
    let extra = match kind {
        HostKind::Delaunay | HostKind::Apollonian | HostKind::Bipyramid | HostKind::Hubs => rng.random_range(0..80),
        HostKind::Fullerene => 10 * rng.random_range(0..8),
        HostKind::Genus | HostKind::Geodesic | HostKind::Projective => rng.random_range(0..3),
        _ => rng.random_range(0..7),
    };
    Generator::new(kind, kind.least_size() + extra).seed(rng.random()).raw().unwrap()
}

/// The Euler genus and the orientability of `small_mesh`.
pub(crate) fn surface(kind: HostKind) -> (u64, bool) {
    match kind {
        HostKind::Torus | HostKind::Tritorus => (2, true),
        HostKind::Klein => (2, false),
        HostKind::Projective => (1, false),
        HostKind::Genus => (4, true),
        _ => (0, true),
    }
}

pub(crate) fn permutation(len: u32, rng: &mut impl Rng) -> Vec<u32> {
    let mut names: Vec<u32> = (0..len).collect();
    names.shuffle(rng);
    names
}

/// Renames the vertices, shuffles the polygons, and turns over and drops these shares of them.
pub(crate) fn scrambled(mesh: &RawGraph, turned: f64, dropped: f64, rng: &mut impl Rng) -> RawGraph {
    let names = permutation(mesh.vertices, rng);
    let mut polygons: Vec<&[u32]> = mesh.faces.iter().filter(|_| !rng.random_bool(dropped)).collect();
    polygons.shuffle(rng);
    let mut faces = Polygons::default();
    for polygon in polygons {
        let mut corners: Vec<u32> = polygon.iter().map(|&v| names[v as usize]).collect();
        corners.rotate_left(rng.random_range(0..polygon.len()));
        if rng.random_bool(turned) {
            corners.reverse();
        }
        faces.push(&corners);
    }
    RawGraph { vertices: mesh.vertices, faces, ..RawGraph::default() }
}

/// Each side of each polygon.
pub(crate) fn sides(mesh: &RawGraph) -> Vec<[u32; 2]> {
    mesh.faces.iter().flat_map(|face| (0..face.len()).map(|at| [face[at], face[(at + 1) % face.len()]])).collect()
}
