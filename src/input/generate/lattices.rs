//! Square and hexagonal lattices, open or closed up. They come from formulas, so none need fit in memory.

use std::f64::consts::TAU;

use super::{HostKind, Point};
use crate::graph::{PolygonSpool, RawGraph};
use crate::support::meter::Meter;
use crate::support::scratch::Spool;
use crate::support::{Control, Result};

#[derive(Clone, Copy)]
pub(super) struct Lattice {
    pub(super) kind: HostKind,
    pub(super) side: u32,
}

impl Lattice {
    pub(super) fn of(kind: HostKind, side: u32) -> Option<Self> {
        use HostKind::{Grid, Honeycomb, Klein, Torus, Tritorus};
        matches!(kind, Grid | Torus | Tritorus | Klein | Honeycomb).then_some(Self { kind, side })
    }

    /// The vertices alone, with their points if those are wanted.
    pub(super) fn vertices(self, with_points: bool, control: &Control) -> Result<RawGraph> {
        let Self { kind, side } = self;
        let is_honeycomb = kind == HostKind::Honeycomb;
        let vertices = if is_honeycomb { 2 * side * (side + 2) } else { side * side };
        if !with_points {
            return Ok(RawGraph { vertices, ..RawGraph::default() });
        }
        let mut points = Spool::default();
        for y in 0..side + u32::from(is_honeycomb) {
            if is_honeycomb {
                // Zigzag rows; the first lacks its last vertex and the last its first.
                let row = u32::from(y == side)..2 * side + 2 - u32::from(y == 0);
                let across = |x: u32| (f64::from(x) - f64::from(y)) * 0.75f64.sqrt();
                points.extend(row.map(|x| [across(x), 1.5 * f64::from(y) - 0.5 * f64::from(x % 2), 0.0]));
            } else {
                points.extend((0..side).map(|x| place(kind, x.into(), y.into(), side.into())));
            }
            control.check()?;
            control.progress("placing vertices", points.len() as u64, vertices.into());
            points.make_room(control)?;
        }
        Ok(RawGraph { vertices, coordinates: Some(points.finish(control)?), ..RawGraph::default() })
    }

    pub(super) fn raw(self, with_points: bool, control: &Control) -> Result<RawGraph> {
        let raw = self.vertices(with_points, control)?;
        let cells = if self.kind == HostKind::Grid { self.side - 1 } else { self.side };
        let mut faces = PolygonSpool::default();
        let mut meter = Meter::unlimited(control);
        for y in 0..cells {
            (0..cells).for_each(|x| self.add_cell(x, y, &mut faces));
            meter.spend(cells.into())?;
            control.progress("generating", (y + 1).into(), cells.into());
            faces.make_room(control)?;
        }
        Ok(RawGraph { faces: faces.finish(control)?, ..raw })
    }

    #[inline]
    fn add_cell(self, x: u32, y: u32, faces: &mut PolygonSpool) {
        let Self { kind, side } = self;
        if kind == HostKind::Honeycomb {
            let at = |x: u32, y: u32| y * (2 * side + 2) + x - u32::from(y > 0) - u32::from(y == side);
            // Each row starts half a hexagon to the left of the one below.
            let low = |step| at(2 * x + step, y);
            let high = |step| at(2 * x + 1 + step, y + 1);
            return faces.push(&[low(0), low(1), low(2), high(2), high(1), high(0)]);
        }
        let at =
            |x: u32, y: u32| y % side * side + if kind == HostKind::Klein && y == side { side - x } else { x } % side;
        let [a, b, c, d] = [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)];
        if kind == HostKind::Tritorus {
            faces.push(&[a, b, c]);
            faces.push(&[a, c, d]);
        } else {
            faces.push(&[a, b, c, d]);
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
