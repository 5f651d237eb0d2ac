//! Whole families against brute force, on seeded random hosts.

mod building;
mod operations;
mod oracle;

use std::collections::BTreeSet;

use num_bigint::BigUint;
use rand::Rng;
use rand::seq::SliceRandom;

use super::{Family, GraphClass};
use crate::api::host::Host;
use crate::engine::testing::Random;
use crate::pattern::Pattern;
use crate::support::Control;

type Edges = Vec<[u32; 2]>;

/// Between `least` and `most` distinct edges on the given vertices, as far as there are that many.
fn random_edges(random: &mut Random, vertices: u32, least: usize, most: usize) -> Edges {
    let mut edges: Edges = (0..vertices).flat_map(|u| (0..u).map(move |v| [v, u])).collect();
    edges.shuffle(random);
    edges.truncate(random.random_range(least..=most));
    edges
}

/// A dense part, to which chains, parallel paths, pendant trees, blocks and components are added up to `size` edges.
fn decorated(random: &mut Random, mut edges: Edges, size: usize) -> Edges {
    while edges.len() + 2 <= size {
        let new = edges.as_flattened().iter().max().unwrap() + 1;
        let index = random.random_range(0..edges.len());
        let [u, v] = edges[index];
        match random.random_range(0..7) {
            0 | 1 => drop(edges.splice(index..=index, [[u, new], [new, v]])),
            2 | 3 => edges.extend([[u, new], [new, v]]),
            4 | 5 => edges.push([u, new]),
            _ => edges.push([new, new + 1]),
        }
    }
    let mut names: Vec<u32> = (0..=*edges.as_flattened().iter().max().unwrap()).collect();
    names.shuffle(random);
    edges.iter().map(|edge| edge.map(|v| names[v as usize])).collect()
}

fn host(edges: &[[u32; 2]]) -> Host {
    Host::from_edges(edges.as_flattened().iter().max().map_or(1, |last| last + 1), edges.iter().copied()).unwrap()
}

fn pattern(spec: &str) -> Pattern {
    Pattern::open(spec).unwrap()
}

fn class(spec: &str, class: GraphClass) -> Family {
    Family::of_class(&Host::open(spec).unwrap(), class, &Control::new()).unwrap()
}

fn count(family: &Family) -> BigUint {
    family.count(&Control::new()).unwrap()
}

fn mask(member: &[usize]) -> u32 {
    member.iter().map(|edge| 1 << edge).sum()
}

/// The members as bit sets, checked to be listed once each and counted right.
fn masks(family: &Family) -> BTreeSet<u32> {
    let listed: Vec<u32> = family.members().map(|member| mask(&member)).collect();
    let distinct: BTreeSet<u32> = listed.iter().copied().collect();
    assert_eq!((distinct.len(), count(family)), (listed.len(), listed.len().into()));
    distinct
}

fn numbered_edges(family: &Family) -> Edges {
    family.edges().iter().map(|ends| [0, 1].map(|end| ends[end].parse().unwrap())).collect()
}
