//! Random triangulations.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Mesh, centre};

const HUB_RADIUS: f64 = 0.04;

/// Each of up to four hubs is the centre of an empty disc with a ring of about `2√vertices` points round it.
pub(super) fn delaunay(mesh: &mut Mesh, vertices: u32, hubs: usize, seed: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let centres = &[(0.25, 0.25), (0.75, 0.75), (0.25, 0.75), (0.75, 0.25)][..hubs];
    let ring = (2 * vertices.isqrt()).min(vertices / 8);
    let mut points = Vec::with_capacity(vertices as usize);
    for &(x, y) in centres {
        points.push(delaunator::Point { x, y });
        points.extend((0..ring).map(|spoke| {
            let (sin, cos) = (TAU * (f64::from(spoke) + 0.5 * rng.random::<f64>()) / f64::from(ring)).sin_cos();
            delaunator::Point { x: x + HUB_RADIUS * cos, y: y + HUB_RADIUS * sin }
        }));
    }
    while points.len() < vertices as usize {
        let (x, y): (f64, f64) = rng.random();
        if centres.iter().all(|centre| (x - centre.0).hypot(y - centre.1) > 1.01 * HUB_RADIUS) {
            points.push(delaunator::Point { x, y });
        }
    }
    for point in &points {
        mesh.vertex(|_| [point.x, point.y, 0.0]);
    }
    for &[a, b, c] in delaunator::triangulate(&points).triangles.as_chunks().0 {
        mesh.faces.push(&[a as u32, c as u32, b as u32]);
    }
}

pub(super) fn apollonian(mesh: &mut Mesh, vertices: u32, seed: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    for point in [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.5, 0.75f64.sqrt(), 0.0]] {
        mesh.vertex(|_| point);
    }
    // The outer face stays whole, so that the points are a plane drawing.
    let mut triangles = vec![[0, 1, 2]];
    while mesh.vertices < vertices {
        let chosen = rng.random_range(0..triangles.len() as u32) as usize;
        let [a, b, c] = triangles[chosen];
        let v = mesh.vertex(|points| centre(points, &[a, b, c]));
        triangles[chosen] = [a, b, v];
        triangles.extend([[b, c, v], [c, a, v]]);
    }
    triangles.iter().chain([&[2, 1, 0]]).for_each(|triangle| mesh.faces.push(triangle));
}
