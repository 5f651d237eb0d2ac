//! A layout in which distances follow those of the graph: stochastic descent on stress, over near pairs and pivots.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::geometry::{Position, bounds, distance};
use crate::graph::{BreadthFirst, Graph, NONE};
use crate::support::{Control, Result};

const PIVOTS: usize = 80;
const NEAREST: usize = 24;
const ROUNDS: i32 = 40;

/// `mover` wants to be `length` from `anchor`.
struct Spring {
    mover: u32,
    anchor: u32,
    length: f32,
    weight: f32,
}

/// The `most` nearest vertices with their distances, `root` first. `seen` marks them with `root`.
fn nearest(graph: &Graph, root: u32, most: usize, seen: &mut [u32]) -> Vec<(u32, u32)> {
    let mut found = vec![(root, 0)];
    let mut next = 0;
    seen[root as usize] = root;
    while let Some(&(v, steps)) = found.get(next).filter(|_| found.len() < most) {
        let room = most - found.len();
        let fresh = graph.neighbours(v).iter().filter(|&&u| std::mem::replace(&mut seen[u as usize], root) != root);
        found.extend(fresh.map(|&u| (u, steps + 1)).take(room));
        next += 1;
    }
    found
}

fn springs(graph: &Graph) -> Vec<Spring> {
    let count = graph.vertex_count() as usize;
    let mut springs = Vec::new();
    let mut seen = vec![NONE; count];
    let spring = |mover, anchor, steps: u32, share: f32| {
        let length = steps as f32;
        Spring { mover, anchor, length, weight: share / (length * length) }
    };
    for v in graph.vertices().filter(|_| count > PIVOTS) {
        let near = nearest(graph, v, NEAREST, &mut seen).into_iter().skip(1);
        springs.extend(near.map(|(u, steps)| spring(v, u, steps, 1.0)));
    }
    // Each pivot is the farthest from those before it, and stands for the vertices round it.
    let mut gaps = vec![NONE; count];
    let mut pivot = 0;
    for _ in 0..PIVOTS.min(count) {
        let BreadthFirst { distances, order } = BreadthFirst::from_root(graph, pivot);
        for v in order {
            let steps = distances[v as usize];
            gaps[v as usize] = gaps[v as usize].min(steps);
            let share = (count as f32 / PIVOTS as f32).min((steps * steps) as f32 / 2.0).max(1.0);
            springs.extend((v != pivot).then(|| spring(v, pivot, steps, share)));
        }
        pivot = graph.vertices().max_by_key(|&v| gaps[v as usize]).unwrap_or(0);
    }
    springs
}

/// The graph must be connected.
pub(super) fn by_stress(graph: &Graph, control: &Control) -> Result<Vec<Position>> {
    let mut springs = springs(graph);
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let mut positions: Vec<Position> = graph.vertices().map(|_| [random.random(), random.random()]).collect();
    let first_rate = springs.iter().map(|spring| f64::from(spring.length).powi(2)).fold(1.0, f64::max);
    for round in 0..=ROUNDS {
        control.check()?;
        let rate = first_rate * (0.01 / first_rate).powf(f64::from(round) / f64::from(ROUNDS));
        springs.shuffle(random);
        for spring in &springs {
            let [own, other] = [spring.mover, spring.anchor].map(|v| positions[v as usize]);
            let apart = distance(own, other).max(1e-9);
            let pull = (rate * f64::from(spring.weight)).min(1.0) * (1.0 - f64::from(spring.length) / apart) / 2.0;
            positions[spring.mover as usize] = [0, 1].map(|i| own[i] + pull * (other[i] - own[i]));
        }
    }
    Ok(straightened(graph, positions))
}

/// Turns a layout so that its edges run along the axes as far as they can, and so that it is wider than high.
fn straightened(graph: &Graph, mut positions: Vec<Position>) -> Vec<Position> {
    let angles =
        graph.edges().map(|edge| edge.map(|v| positions[v as usize])).map(|[a, b]| (b[1] - a[1]).atan2(b[0] - a[0]));
    let [sines, cosines] = angles.fold([0.0; 2], |[s, c], angle| [s + (4.0 * angle).sin(), c + (4.0 * angle).cos()]);
    let (sin, cos) = (sines.atan2(cosines) / 4.0).sin_cos();
    for position in &mut positions {
        let [x, y] = *position;
        *position = [x * cos + y * sin, y * cos - x * sin];
    }
    let [low, high] = bounds(positions.iter().map(|&[x, y]| [x, y, 0.0]));
    if high[1] - low[1] > high[0] - low[0] {
        positions.iter_mut().for_each(|position| position.reverse());
    }
    positions
}
