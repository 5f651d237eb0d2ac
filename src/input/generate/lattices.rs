//! Square and hexagonal lattices, open or closed up.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::{HostKind, Mesh, Point};

pub(super) fn squares(mesh: &mut Mesh, kind: HostKind, side: u32) {
    for y in 0..side {
        for x in 0..side {
            mesh.vertex(|_| place(kind, x.into(), y.into(), side.into()));
        }
    }
    let at = |x: u32, y: u32| y % side * side + if kind == HostKind::Klein && y == side { side - x } else { x } % side;
    let cells = if kind == HostKind::Grid { side - 1 } else { side };
    for y in 0..cells {
        for x in 0..cells {
            let [a, b, c, d] = [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)];
            if kind == HostKind::Tritorus {
                mesh.faces.push(&[a, b, c]);
                mesh.faces.push(&[a, c, d]);
            } else {
                mesh.faces.push(&[a, b, c, d]);
            }
        }
    }
}

fn place(kind: HostKind, x: f64, y: f64, side: f64) -> Point {
    let (tube, ring) = (TAU * x / side, TAU * y / side);
    let (outward, upward) = match kind {
        HostKind::Grid => return [x, y, 0.0],
        // A figure of eight that makes half a turn on its way round.
        HostKind::Klein => {
            let (sin, cos) = (ring / 2.0).sin_cos();
            let long = tube.sin();
            let short = (2.0 * tube).sin();
            (cos * long - sin * short, sin * long + cos * short)
        }
        _ => (tube.cos(), -tube.sin()),
    };
    [(2.5 + outward) * ring.cos(), (2.5 + outward) * ring.sin(), upward]
}

pub(super) fn honeycomb(mesh: &mut Mesh, side: u32) {
    // Zigzag rows; the first lacks its last vertex and the last its first.
    let width = 2 * side + 2;
    for y in 0..=side {
        for x in u32::from(y == side)..width - u32::from(y == 0) {
            let across = (f64::from(x) - f64::from(y)) * 0.75f64.sqrt();
            mesh.vertex(|_| [across, 1.5 * f64::from(y) - 0.5 * f64::from(x % 2), 0.0]);
        }
    }
    let at = |x: u32, y: u32| y * width + x - u32::from(y > 0) - u32::from(y == side);
    for y in 0..side {
        for x in (0..2 * side).step_by(2) {
            // Each row starts half a hexagon to the left of the one below.
            let (low, high) = (|step| at(x + step, y), |step| at(x + 1 + step, y + 1));
            mesh.faces.push(&[low(0), low(1), low(2), high(2), high(1), high(0)]);
        }
    }
}

/// The surface of `2 * handles + 1` by 3 cubes, less every second one of the middle row.
pub(super) fn slab(mesh: &mut Mesh, side: u32, handles: u32) {
    let side = i64::from(side);
    let length = 2 * i64::from(handles) + 1;
    let solid =
        |[x, y, z]: [i64; 3]| (0..length).contains(&x) && (0..3).contains(&y) && z == 0 && (y != 1 || x % 2 == 0);
    let mut numbers = FxHashMap::default();
    for cube in (0..length).flat_map(|x| (0..3).map(move |y| [x, y, 0])).filter(|&cube| solid(cube)) {
        for (axis, far) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
            let mut beside = cube;
            beside[axis] += if far { 1 } else { -1 };
            if solid(beside) {
                continue;
            }
            for (a, b) in (0..side).flat_map(|a| (0..side).map(move |b| (a, b))) {
                let mut square = [(a, b), (a + 1, b), (a + 1, b + 1), (a, b + 1)].map(|(a, b)| {
                    let mut point = cube.map(|coordinate| coordinate * side);
                    point[axis] += side * i64::from(far);
                    point[(axis + 1) % 3] += a;
                    point[(axis + 2) % 3] += b;
                    *numbers.entry(point).or_insert_with(|| mesh.vertex(|_| point.map(|value| value as f64)))
                });
                if !far {
                    square.reverse();
                }
                mesh.faces.push(&square);
            }
        }
    }
}
