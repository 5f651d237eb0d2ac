//! A surface of any genus, made of squares.

use rustc_hash::FxHashMap;

use super::Mesh;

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
