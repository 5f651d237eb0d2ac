//! Seeded hosts with shuffled vertex numbers: planar ones drawn in the plane, others on random surfaces.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::graph::{Graph, Map, planar_embedding};

type Edges = Vec<[u32; 2]>;

pub(in crate::measure) fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn order(edges: &[[u32; 2]]) -> u32 {
    edges.as_flattened().iter().max().map_or(0, |last| last + 1)
}

pub(super) fn ring(n: u32) -> Edges {
    (0..n).map(|v| [v, (v + 1) % n]).collect()
}

/// Adds vertices joined to all the old ones.
pub(super) fn cone(edges: &[[u32; 2]], apexes: u32) -> Edges {
    let n = order(edges);
    edges.iter().copied().chain((0..apexes).flat_map(|apex| (0..n).map(move |v| [v, n + apex]))).collect()
}

/// A stacked triangulation with some edges flipped.
fn triangulation(n: u32, flips: u32, random: &mut ChaCha8Rng) -> Edges {
    let mut faces = vec![[0, 1, 2], [2, 1, 0]];
    for v in 3..n {
        let [a, b, c] = faces.swap_remove(random.random_range(0..faces.len()));
        faces.extend([[a, b, v], [b, c, v], [c, a, v]]);
    }
    for _ in 0..flips {
        let first = random.random_range(0..faces.len());
        faces[first].rotate_left(random.random_range(0..3));
        let [a, b, c] = faces[first];
        let second = (0..faces.len()).find(|&f| f != first && faces[f].contains(&a) && faces[f].contains(&b)).unwrap();
        let d = faces[second].iter().sum::<u32>() - a - b;
        if !faces.iter().any(|face| face.contains(&c) && face.contains(&d)) {
            (faces[first], faces[second]) = ([a, d, c], [d, b, c]);
        }
    }
    faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).filter(|[u, v]| u < v).collect()
}

/// Rings end to end, joined by squares or triangles, and closed into a torus or capped by two apexes.
fn tube(around: u32, rings: u32, triangles: bool, torus: bool) -> Edges {
    let at = |ring: u32, place: u32| ring % rings * around + place % around;
    let mut edges = Vec::new();
    for (ring, place) in (0..rings).flat_map(|ring| (0..around).map(move |place| (ring, place))) {
        edges.push([at(ring, place), at(ring, place + 1)]);
        if torus || ring + 1 < rings {
            edges.push([at(ring, place), at(ring + 1, place)]);
            edges.extend(triangles.then_some([at(ring, place), at(ring + 1, place + 1)]));
        }
        if !torus && ring == 0 {
            edges.extend([[at(0, place), around * rings], [at(rings - 1, place), around * rings + 1]]);
        }
    }
    edges
}

fn clique(vertices: std::ops::Range<u32>) -> Edges {
    vertices.clone().flat_map(|u| (u + 1..vertices.end).map(move |v| [u, v])).collect()
}

fn thinned(mut edges: Edges, shares: &[f64], random: &mut ChaCha8Rng) -> Edges {
    let share = shares[random.random_range(0..shares.len())];
    edges.retain(|_| random.random_bool(share));
    edges
}

pub(super) fn drawn(edges: &[[u32; 2]], random: &mut ChaCha8Rng) -> Map {
    let mut names: Vec<u32> = (0..order(edges)).collect();
    names.shuffle(random);
    let edges: Edges = edges.iter().map(|edge| edge.map(|v| names[v as usize])).collect();
    let mut graph = Graph::from_edges(names.len() as u32, &edges);
    if random.random_ratio(4, 5)
        && let Some(map) = planar_embedding(&graph)
    {
        return map;
    }
    for v in graph.vertices() {
        let row = graph.darts(v);
        graph.heads[row].shuffle(random);
    }
    let mut map = Map::oriented(graph);
    for (dart, twin) in map.twins().into_iter().enumerate() {
        if dart < twin as usize && random.random_ratio(1, 8) {
            map.twists.set(dart);
            map.twists.set(twin as usize);
        }
    }
    map
}

/// Hosts of many shapes with about `most` vertices at most, and some of the tiniest.
pub(super) fn small_hosts(seed: u64, count: usize, most: u32) -> impl Iterator<Item = Map> {
    let mut random = random(seed);
    let tiny = (0..3).map(|n| Map::oriented(Graph::from_edges(n, &[])));
    tiny.chain((0..count).map(move |index| {
        let n = random.random_range(4..=most);
        let random = &mut random;
        let edges = match index % 8 {
            0..=2 => triangulation(n, [0, 40][index / 8 % 2], random),
            3 => thinned(clique(0..n), &[0.2, 0.35, 0.5, 1.0], random),
            4 => cone(&thinned(ring(n - 1), &[0.0, 0.5, 1.0], random), random.random_range(1..=2)),
            5 => tube((n / 2).clamp(3, 5), (n / 5).max(2), random.random(), n > 12 && random.random()),
            6 => {
                let shifted = triangulation((n / 2).max(3), 4, random).into_iter().map(|edge| edge.map(|v| v + n / 2));
                shifted.chain(triangulation((n / 2).max(3), 4, random)).collect()
            }
            _ => (0..n / 3 + 1).flat_map(|u| (n / 3 + 1..n).map(move |v| [u, v])).collect(),
        };
        drawn(&thinned(edges, &[1.0, 1.0, 0.9, 0.75, 0.6], random), random)
    }))
}

/// Two dense graphs that share a few vertices or are joined by a few edges, so that the cut is not at one vertex.
pub(super) fn glued(seed: u64, count: u32) -> impl Iterator<Item = Map> {
    let mut random = random(seed);
    (0..count).map(move |index| {
        let shared = if index % 2 == 0 { index / 2 % 6 } else { 0 };
        let mut edges = thinned([clique(0..8), clique(8 - shared..16 - shared)].concat(), &[1.0, 0.85], &mut random);
        let bridges = if shared == 0 { index / 2 % 6 } else { 0 };
        edges.extend((0..bridges).map(|_| [random.random_range(0..8), random.random_range(8..16)]));
        drawn(&edges, &mut random)
    })
}

/// Hosts of up to a few hundred vertices, with long detours, hubs or equal eccentricities.
pub(in crate::measure) fn long_hosts(seed: u64, count: usize) -> impl Iterator<Item = Map> {
    let mut random = random(seed);
    (0..count).map(move |index| {
        let n = random.random_range(100..300);
        let random = &mut random;
        let around = random.random_range(3..18);
        let edges = match index % 6 {
            0 => triangulation(n, n * random.random_range(0..3), random),
            1 => [ring(n), (0..around).map(|_| [random.random_range(0..n), random.random_range(0..n)]).collect()]
                .concat(),
            2 => cone(&ring(n), random.random_range(0..3)),
            _ => tube(around, n / around, random.random(), random.random()),
        };
        drawn(&thinned(edges, &[1.0, 1.0, 0.97, 0.8], random), random)
    })
}

/// Replaces each edge by a path of up to `longest` edges.
pub(super) fn stretched(map: &Map, longest: u32, seed: u64) -> Map {
    let mut random = random(seed);
    let mut edges = Vec::new();
    let mut n = map.graph.vertex_count();
    for [mut u, v] in map.graph.edges().take(14) {
        for _ in 1..random.random_range(1..=longest) {
            edges.push([u, n]);
            u = n;
            n += 1;
        }
        edges.push([u, v]);
    }
    drawn(&edges, &mut random)
}
