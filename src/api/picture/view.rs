//! A patch as the viewer sees it: x to the right, y up, z towards the viewer.

use super::geometry::{Point, bounds};
use super::layout::lay_out;
use super::patch::Patch;
use crate::support::{Control, Result};

pub(super) struct View {
    pub(super) points: Vec<Point>,
    /// Whether no face hides the vertex.
    pub(super) visible: Vec<bool>,
    pub(super) is_flat: bool,
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn minus(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|i| a[i] - b[i])
}

fn unit(a: Point) -> Point {
    a.map(|value| value / dot(a, a).sqrt().max(f64::MIN_POSITIVE))
}

/// The direction in which centred points spread least.
fn thinnest(points: &[Point]) -> Point {
    let spread: [Point; 3] = [0, 1, 2].map(|i| [0, 1, 2].map(|j| points.iter().map(|p| p[i] * p[j]).sum()));
    let trace = spread[0][0] + spread[1][1] + spread[2][2];
    let step = |v: Point, _| unit([0, 1, 2].map(|i| trace * v[i] - dot(spread[i], v)));
    (0..500).fold([0.31, 0.53, 0.79], step)
}

/// A whole solid is seen upright, along its shortest axis, from a little above and aside. Anything else is seen
/// face on. Also tells whether the points lie in one plane.
fn project(points: &[Point], is_whole: bool) -> (Vec<Point>, bool) {
    let [low, high] = bounds(points.iter().copied());
    let extent = minus(high, low);
    let count = points.len() as f64;
    let size = extent[0].max(extent[1]).max(extent[2]);
    let mean = [0, 1, 2].map(|i| points.iter().map(|point| point[i] / count).sum());
    let points: Vec<Point> = points.iter().map(|&point| minus(point, mean).map(|value| value / size)).collect();
    let mut towards = if extent[2] == 0.0 { [0.0, 0.0, 1.0] } else { thinnest(&points) };
    let is_flat = points.iter().all(|&point| dot(point, towards).abs() < 1e-5);
    if is_whole && !is_flat {
        towards = match [2, 0, 1]
            .into_iter()
            .min_by(|&a, &b| (extent[a] / size * 8.0).round().total_cmp(&(extent[b] / size * 8.0).round()))
        {
            Some(0) => unit([1.0, 0.3, 0.42]),
            Some(1) => unit([0.3, 1.0, 0.6]),
            _ => unit([0.42, 0.3, 1.0]),
        };
    }
    let right = unit(cross(if towards[1].abs() < 0.99 { [0.0, 1.0, 0.0] } else { [0.0, 0.0, -1.0] }, towards));
    let axes = [right, cross(towards, right), towards];
    (points.into_iter().map(|point| axes.map(|axis| dot(axis, point))).collect(), is_flat)
}

impl View {
    pub(super) fn of(patch: &Patch, control: &Control) -> Result<Self> {
        let (points, is_flat) = match &patch.points {
            Some(points) => project(points, patch.is_whole),
            None => (lay_out(&patch.map, control)?.into_iter().map(|[x, y]| [x, y, 0.0]).collect(), true),
        };
        let mut view = Self { visible: vec![true; points.len()], points, is_flat };
        if !is_flat {
            view.hide_behind(patch, control)?;
        }
        Ok(view)
    }

    /// The face's normal, of length twice its area.
    pub(super) fn normal(&self, face: &[u32]) -> Point {
        let sides = face.iter().zip(face.iter().cycle().skip(1));
        let swept = sides.map(|(&u, &v)| cross(self.points[u as usize], self.points[v as usize]));
        swept.fold([0.0; 3], |sum, part| [0, 1, 2].map(|i| sum[i] + part[i]))
    }

    /// How squarely a face meets the light, from 0 to 1.
    pub(super) fn light(&self, face: &[u32]) -> f64 {
        let normal = unit(self.normal(face));
        if self.is_flat { 1.0 } else { (dot(normal, unit([-0.35, 0.5, 0.8])) * normal[2].signum()).max(0.0) }
    }

    /// Tests each triangle against the vertices in the cells of a grid that it covers.
    fn hide_behind(&mut self, patch: &Patch, control: &Control) -> Result<()> {
        let [low, high] = bounds(self.points.iter().copied());
        let side = self.points.len().isqrt();
        let cell = |point: Point| {
            [0, 1].map(|i| (((point[i] - low[i]) / (high[i] - low[i]) * side as f64) as usize).min(side - 1))
        };
        let mut cells = vec![Vec::new(); side * side];
        for (v, &point) in (0u32..).zip(&self.points) {
            cells[cell(point)[0] * side + cell(point)[1]].push(v);
        }
        for face in patch.faces.iter() {
            control.check()?;
            for pair in face[1..].windows(2) {
                let corners = [face[0], pair[0], pair[1]].map(|v| self.points[v as usize]);
                let [from, to] = bounds(corners).map(cell);
                let covered =
                    (from[0]..=to[0]).flat_map(|x| cells[x * side + from[1]..=x * side + to[1]].iter().flatten());
                for &v in covered.filter(|v| !face.contains(v)) {
                    let [a, b, c] = corners.map(|corner| minus(corner, self.points[v as usize]));
                    let weights = [cross(b, c)[2], cross(c, a)[2], cross(a, b)[2]];
                    let weights = weights.map(|weight| weight / weights.iter().sum::<f64>());
                    if weights.iter().all(|&weight| weight >= -1e-9) && dot(weights, [a[2], b[2], c[2]]) > 1e-3 {
                        self.visible[v as usize] = false;
                    }
                }
            }
        }
        Ok(())
    }
}
