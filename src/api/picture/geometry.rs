//! Positions in the plane, and points in space.

pub(super) type Position = [f64; 2];
pub(super) type Point = [f64; 3];

pub(super) fn distance(a: Position, b: Position) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The least and the greatest value on each axis.
pub(super) fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let widen = |[low, high]: [Point; 2], point: Point| {
        [[0, 1, 2].map(|i| low[i].min(point[i])), [0, 1, 2].map(|i| high[i].max(point[i]))]
    };
    points.into_iter().fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], widen)
}
