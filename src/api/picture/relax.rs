//! Evens out the triangles of a plane triangulation, one vertex at a time, without ever folding one over.

use super::geometry::Position;
use crate::graph::Graph;
use crate::support::{Control, Result};

/// About this many moves are made in all.
const MOVES: usize = 1_000_000;
const MOST_SWEEPS: usize = 400;
/// How much a triangle's shape counts beside its size.
const SHAPE: f64 = 0.1;

/// The triangles round one vertex, each given by its far side, anticlockwise.
struct Star {
    sides: Vec<[Position; 2]>,
    /// What squared lengths are multiplied by.
    shape: f64,
}

fn minus(a: Position, b: Position) -> Position {
    [a[0] - b[0], a[1] - b[1]]
}

impl Star {
    /// A triangle's cost is the first of these over the second, which is twice its area.
    fn terms(&self, centre: Position, [a, b]: [Position; 2]) -> (f64, f64) {
        let sides = [minus(a, centre), minus(b, centre), minus(a, b)];
        let squares: f64 = sides.iter().map(|side| side[0] * side[0] + side[1] * side[1]).sum();
        (1.0 + self.shape * squares, sides[0][0] * sides[1][1] - sides[0][1] * sides[1][0])
    }

    fn cost(&self, centre: Position) -> f64 {
        let terms = self.sides.iter().map(|&side| self.terms(centre, side));
        terms.map(|(bulk, area)| if area > 0.0 { bulk / area } else { f64::INFINITY }).sum()
    }

    /// A damped Newton step, if one lowers the cost.
    fn better(&self, centre: Position) -> Option<Position> {
        let mut slope = [0.0; 2];
        let [mut xx, mut xy, mut yy] = [0.0; 3];
        for &[a, b] in &self.sides {
            let (bulk, area) = self.terms(centre, [a, b]);
            let growth = [a[1] - b[1], b[0] - a[0]];
            let spring = 2.0 * self.shape / area;
            let barrier = bulk / (area * area);
            slope = [0, 1].map(|i| slope[i] + spring * (2.0 * centre[i] - a[i] - b[i]) - barrier * growth[i]);
            xx += 2.0 * (spring + barrier / area * growth[0] * growth[0]);
            yy += 2.0 * (spring + barrier / area * growth[1] * growth[1]);
            xy += 2.0 * barrier / area * growth[0] * growth[1];
        }
        let step =
            [yy * slope[0] - xy * slope[1], xx * slope[1] - xy * slope[0]].map(|part| part / (xx * yy - xy * xy));
        let before = self.cost(centre);
        let tries = [1.7, 0.8, 0.2].into_iter();
        tries.map(|length| minus(centre, step.map(|part| part * length))).find(|&position| self.cost(position) < before)
    }
}

/// `positions` must draw `graph` inside the unit circle, with a triangle for every face at a free vertex.
pub(super) fn relax(mut graph: Graph, is_free: &[bool], positions: &mut [Position], control: &Control) -> Result<()> {
    for v in graph.vertices() {
        let row = graph.darts(v);
        let offset = |&u: &u32| minus(positions[u as usize], positions[v as usize]);
        graph.heads[row].sort_by(|a, b| offset(a)[1].atan2(offset(a)[0]).total_cmp(&offset(b)[1].atan2(offset(b)[0])));
    }
    let mut star = Star { sides: Vec::new(), shape: SHAPE * positions.len() as f64 };
    for _ in 0..(MOVES / positions.len()).min(MOST_SWEEPS) {
        control.check()?;
        for v in graph.vertices().filter(|&v| is_free[v as usize]) {
            let ring = graph.neighbours(v).iter().map(|&u| positions[u as usize]);
            star.sides.clear();
            star.sides.extend(ring.clone().zip(ring.cycle().skip(1)).map(<[Position; 2]>::from));
            positions[v as usize] = star.better(positions[v as usize]).unwrap_or(positions[v as usize]);
        }
    }
    Ok(())
}
