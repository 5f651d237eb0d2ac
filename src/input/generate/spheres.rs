//! Subdivided polyhedra, their duals, and the projective plane as half of one.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::{Mesh, Point, centre};
use crate::graph::{Flags, Map, NONE, RawGraph};
use crate::support::{Control, Error, Result};

pub(super) fn bipyramid(mesh: &mut Mesh, rim: u32) {
    ring(mesh, rim, 0.0, 0.0);
    let [top, bottom] = [1.0, -1.0].map(|height| mesh.vertex(|_| [0.0, 0.0, height]));
    for v in 0..rim {
        mesh.faces.push(&[v, (v + 1) % rim, top]);
        mesh.faces.push(&[(v + 1) % rim, v, bottom]);
    }
}

fn ring(mesh: &mut Mesh, vertices: u32, steps_turned: f64, height: f64) {
    for v in 0..vertices {
        mesh.vertex(|_| {
            let (sin, cos) = (TAU * (f64::from(v) + steps_turned) / f64::from(vertices)).sin_cos();
            [cos, sin, height]
        });
    }
}

/// Rings of five, each joined to the next by triangles, between two poles. Two rings make the icosahedron.
fn tube(rings: u32) -> Mesh {
    let mut mesh = Mesh::new(true);
    let top = f64::from(rings - 1) / 2.0;
    (0..rings).for_each(|level| ring(&mut mesh, 5, f64::from(level) / 2.0, f64::from(level) - top));
    let pole = top + 1.25f64.sqrt() - 0.5;
    let [south, north] = [-pole, pole].map(|height| mesh.vertex(|_| [0.0, 0.0, height]));
    for (a, b) in (0..5).map(|a| (a, (a + 1) % 5)) {
        mesh.faces.push(&[b, a, south]);
        mesh.faces.push(&[south - 5 + a, south - 5 + b, north]);
        for first in (0..south - 5).step_by(5) {
            mesh.faces.push(&[first + a, first + b, first + 5 + a]);
            mesh.faces.push(&[first + b, first + 5 + b, first + 5 + a]);
        }
    }
    mesh
}

/// The vertex opposite each vertex of `tube(2)`.
const ANTIPODES: [u32; 12] = [7, 8, 9, 5, 6, 3, 4, 0, 1, 2, 11, 10];

pub(super) fn geodesic(mesh: &mut Mesh, frequency: u32) {
    subdivide(mesh, &tube(2), frequency, false);
}

pub(super) fn projective(mesh: &mut Mesh, frequency: u32) {
    subdivide(mesh, &tube(2), frequency, true);
}

pub(super) fn octahedral(mesh: &mut Mesh, frequency: u32) {
    let mut octahedron = Mesh::new(true);
    bipyramid(&mut octahedron, 4);
    subdivide(mesh, &octahedron, frequency, false);
}

/// Cuts each triangle of `solid` into `frequency²`, on the unit sphere. `halve` makes antipodes one vertex.
fn subdivide(mesh: &mut Mesh, solid: &Mesh, frequency: u32, halve: bool) {
    let corners = solid.points.as_deref().unwrap_or_default();
    let opposite = |v: u32| if halve && v != NONE { ANTIPODES[v as usize] } else { v };
    let mut on_edges = FxHashMap::default();
    let mut above = Vec::new();
    for face in solid.faces.iter().filter(|face| face.iter().copied().max() >= face.iter().map(|&v| opposite(v)).max())
    {
        for level in 0..=frequency {
            let at = |step: u32| {
                let weights = [(face[0], frequency - level), (face[1], level - step), (face[2], step)];
                let sum = |axis: usize| {
                    weights.iter().map(|&(v, weight)| corners[v as usize][axis] * f64::from(weight)).sum()
                };
                let mut add =
                    || mesh.vertex(|_| if halve { roman(unit([0, 1, 2].map(sum))) } else { unit([0, 1, 2].map(sum)) });
                if weights.iter().all(|&(_, weight)| weight > 0) {
                    return add();
                }
                let mut key = weights.map(|(v, weight)| (if weight == 0 { NONE } else { v }, weight));
                let mut opposite_key = key.map(|(v, weight)| (opposite(v), weight));
                key.sort_unstable();
                opposite_key.sort_unstable();
                *on_edges.entry(key.min(opposite_key)).or_insert_with(add)
            };
            let row: Vec<u32> = (0..=level).map(at).collect();
            for step in 0..level as usize {
                mesh.faces.push(&[above[step], row[step], row[step + 1]]);
                if step > 0 {
                    mesh.faces.push(&[above[step - 1], row[step], above[step]]);
                }
            }
            above = row;
        }
    }
}

fn unit(point: Point) -> Point {
    let length = point.iter().map(|value| value * value).sum::<f64>().sqrt();
    point.map(|value| value / length)
}

/// Steiner's surface, on which antipodes coincide.
fn roman([x, y, z]: Point) -> Point {
    [y * z, z * x, x * y]
}

pub(super) fn fullerene(mesh: &mut Mesh, atoms: u32) -> Result<()> {
    if !atoms.is_multiple_of(10) {
        let below = atoms - atoms % 10;
        return Err(Error::input(format!("the size of a fullerene host is a multiple of 10, not {atoms}"))
            .remedy(format!("use {below} or {}", below + 10)));
    }
    let frequency = |base: u32| Some((atoms / base).isqrt()).filter(|root| base * root * root == atoms);
    let mut triangles = Mesh::new(true);
    match frequency(20).or(frequency(60)) {
        Some(frequency) => geodesic(&mut triangles, frequency),
        None => triangles = tube(atoms / 10),
    }
    let raw = RawGraph { vertices: triangles.vertices, faces: triangles.faces, ..RawGraph::default() };
    let map = Map::from_raw(&raw, &Control::new())?;
    let points = triangles.points.unwrap_or_default();
    if frequency(60).is_some() {
        truncate(mesh, &map, &points);
    } else {
        dualise(mesh, &map, &points);
    }
    Ok(())
}

/// Cuts off each vertex of an oriented triangulation, which leaves a vertex on each dart.
fn truncate(mesh: &mut Mesh, map: &Map, points: &[Point]) {
    for v in map.graph.vertices() {
        let corners = map.graph.neighbours(v).iter().map(|&head| mesh.vertex(|_| centre(points, &[v, v, head])));
        let corners: Vec<u32> = corners.collect();
        mesh.faces.push(&corners);
    }
    each_face(map, |flags, darts| {
        mesh.faces.push(&darts.iter().flat_map(|&dart| [dart, flags.twin(dart)]).collect::<Vec<_>>());
    });
}

fn dualise(mesh: &mut Mesh, map: &Map, points: &[Point]) {
    let mut face_after = vec![0; map.graph.heads.len()];
    each_face(map, |_, darts| {
        let corners: Vec<u32> = darts.iter().map(|&dart| map.graph.heads[dart as usize]).collect();
        let face = mesh.vertex(|_| centre(points, &corners));
        darts.iter().for_each(|&dart| face_after[dart as usize] = face);
    });
    map.graph.vertices().for_each(|v| mesh.faces.push(&face_after[map.graph.darts(v)]));
}

/// Visits each face of an oriented map as the darts that run round it.
fn each_face(map: &Map, mut visit: impl FnMut(&Flags, &[u32])) {
    let flags = Flags::new(map);
    let mut darts = Vec::new();
    for dart in 0..map.graph.heads.len() as u32 {
        darts.clear();
        flags.walk_face(dart, |corner| darts.push(corner.dart));
        if darts.iter().all(|&other| dart <= other) {
            visit(&flags, &darts);
        }
    }
}
