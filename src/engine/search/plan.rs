//! A matching order with its restrictions: what each level asks of its image, so that every copy is met exactly once.

use std::collections::{BTreeMap, BTreeSet};

use super::order::{MatchingOrder, is_hub};
use super::ranked_graph::is_on_triangle;
use crate::graph::NONE;
use crate::pattern::symmetry::Symmetry;
use crate::pattern::{ANY, Motif};

/// Few copies are colourful if there are this many colours, and the pattern is larger by at most one part in the next.
const MANY_COLOURS: u32 = 6;
const SPARE_PARTS: u32 = 4;

/// The images that one pattern vertex may take. All references are to earlier levels.
#[derive(Clone)]
pub(super) struct Level {
    pub(super) vertex: u32,
    pub(super) label: u32,
    pub(super) degree: usize,
    /// Its neighbours, ascending. Only level 1 may have none, and then lies two steps from the root.
    pub(super) parents: Vec<usize>,
    /// The label of the edge to each parent, or empty if any will do.
    pub(super) edge_labels: Vec<u32>,
    /// Whether its image must be less than the root.
    pub(super) below_root: bool,
    /// Levels past the root whose images must be greater, in any order that is fixed once the root is.
    pub(super) below: Vec<usize>,
    /// How many later levels must take smaller ones of this level's candidates: the rest of its orbit.
    pub(super) followers: usize,
    /// How far the pattern vertex is from the root.
    pub(super) distance: usize,
    /// A level that later ones must lead back to, and in how many steps.
    pub(super) landmark: Option<(usize, usize)>,
    /// In a restart, once this level is placed: for each connected set of later ones, a level next to it and its size.
    pub(super) branches: Vec<(usize, usize)>,
    /// A later level whose parents are complete with this one: if it has no image, the search can turn back.
    pub(super) lookahead: Option<usize>,
}

/// How the levels past the core are counted from the sizes of [`MatchingPlan::sets`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tail {
    /// So many members of one set.
    Twins(usize),
    /// Distinct members of A and B; the sets are A, B, AB.
    Pair,
    /// Distinct members of A, B and C, of which two may be twins; the sets are A, B, C, BC, AC, AB, ABC.
    Triple { twins: bool },
}

#[derive(Clone)]
pub(super) struct MatchingPlan {
    pub(super) levels: Vec<Level>,
    /// How many levels a count enumerates. The rest are the tail.
    pub(super) core: usize,
    pub(super) tail: Tail,
    pub(super) sets: Vec<Level>,
    /// Whether the root is the copy's greatest vertex. Then each orbit of the pattern needs a plan.
    pub(super) greatest_root: bool,
    pub(super) root_on_triangle: bool,
    pub(super) induced: bool,
    /// If not 0, each level checks that those after it are enough to meet this many colours.
    pub(super) colours: u32,
    pub(super) backjumping: bool,
    /// If not 0, a seed to shuffle candidates by: the plan is a restart, which aims to find one copy soon.
    pub(super) restart_seed: u32,
    /// How far from the root the search reads rows.
    pub(super) radius: usize,
}

impl MatchingPlan {
    /// The plan whose root is the greatest vertex of its orbit.
    pub(super) fn new(motif: &Motif, order: &MatchingOrder) -> Self {
        let graph = &motif.graph;
        let root = order.vertices[0];
        let symmetry = Symmetry::along(motif.labelled(), &order.vertices);
        let orbits = symmetry.vertex_orbits();
        let distances = motif.distances(root);
        let mut level_of = vec![0; motif.size()];
        order.vertices.iter().enumerate().for_each(|(level, &v)| level_of[v as usize] = level);
        let compile = |(level, &v): (usize, &u32)| {
            let links = graph.darts(v).map(|dart| (level_of[graph.heads[dart] as usize], motif.edge_labels[dart]));
            let links: BTreeMap<usize, u32> = links.filter(|&(other, _)| other < level).collect();
            let (parents, mut edge_labels): (Vec<_>, Vec<_>) = links.into_iter().unzip();
            if edge_labels.iter().all(|&label| label == ANY) {
                edge_labels.clear();
            }
            let leader = symmetry.leaders()[v as usize];
            let is_loose = parents.iter().filter(|&&parent| !is_hub(motif, order.vertices[parent])).count() <= 1;

            Level {
                vertex: v,
                label: motif.vertex_labels[v as usize],
                degree: graph.degree(v),
                landmark: (order.backjumping && is_loose).then(|| landmark(motif, &level_of, v)).flatten(),
                branches: Vec::new(),
                parents,
                edge_labels,
                below_root: orbits[v as usize] == orbits[root as usize],
                below: (leader != NONE && leader != root).then(|| level_of[leader as usize]).into_iter().collect(),
                followers: 0,
                distance: distances[v as usize] as usize,
                lookahead: None,
            }
        };
        let mut levels: Vec<Level> = order.vertices.iter().enumerate().map(compile).collect();
        for later in (0..levels.len()).rev() {
            if let Some(&leader) = levels[later].below.first() {
                levels[leader].followers += levels[later].followers + 1;
            }
        }
        for later in order.core..levels.len() {
            let level = &levels[later];
            let ready = level.parents.iter().chain(&level.below).copied().max().unwrap_or(0);
            if level.parents.len() > 1 && ready + 2 < order.core {
                levels[ready].lookahead = Some(later);
            }
        }
        let read = levels.iter().flat_map(|level| &level.parents).map(|&parent| levels[parent].distance);
        let radius = match (order.backjumping, motif.induced) {
            (true, _) => levels.iter().map(|level| level.distance).max(),
            (false, true) => levels[..levels.len() - 1].iter().map(|level| level.distance).max(),
            (false, false) => read.max(),
        };
        let (tail, sets) = tail(&levels, order.core);
        let greatest_root = levels.iter().all(|level| level.below_root);
        let is_short_of_colours =
            motif.colours >= MANY_COLOURS && motif.size() <= (motif.colours + motif.colours / SPARE_PARTS) as usize;
        let core = order.core;
        let backjumping = order.backjumping;
        Self {
            levels,
            core,
            tail,
            sets,
            greatest_root,
            root_on_triangle: is_on_triangle(graph, root),
            induced: motif.induced,
            colours: if is_short_of_colours { motif.colours } else { 0 },
            backjumping,
            restart_seed: 0,
            radius: radius.unwrap_or(0),
        }
    }

    /// A plan that spends more at each level in the hope of finding one copy soon.
    pub(super) fn for_restart(motif: &Motif, order: &MatchingOrder, seed: u32) -> Self {
        let mut plan = Self { restart_seed: seed, ..Self::new(motif, order) };
        // From the last level back: the earlier levels, other than hubs, round each connected set, and its size.
        let mut sets: Vec<(Vec<usize>, usize)> = Vec::new();
        for (index, level) in plan.levels.iter_mut().enumerate().rev() {
            let anchored = sets.iter().filter_map(|(around, size)| Some((*around.iter().max()?, *size)));
            level.branches = anchored.collect();
            let mut around: Vec<usize> = level.parents.clone();
            around.retain(|&parent| !is_hub(motif, order.vertices[parent]));
            let mut size = 1;
            for (others, more) in sets.extract_if(.., |(around, _)| around.contains(&index)) {
                around.extend(others.into_iter().filter(|&other| other != index));
                size += more;
            }
            around.sort_unstable();
            around.dedup();
            sets.push((around, size));
        }
        plan
    }

    /// The same order, for the copies whose greatest vertex is the root.
    pub(super) fn with_greatest_root(&self) -> Self {
        let mut plan = Self { greatest_root: true, ..self.clone() };
        plan.levels.iter_mut().chain(&mut plan.sets).for_each(|level| level.below_root = true);
        plan
    }
}

/// The nearest earlier level that `v` reaches through later ones, if that takes three steps or more.
fn landmark(motif: &Motif, level_of: &[usize], v: u32) -> Option<(usize, usize)> {
    let mut seen = vec![false; level_of.len()];
    seen[v as usize] = true;
    let mut queue = vec![(v, 1)];
    let mut at = 0;
    while let Some(&(u, steps)) = queue.get(at) {
        at += 1;
        for &w in motif.graph.neighbours(u) {
            if level_of[w as usize] < level_of[v as usize] {
                if u != v && !is_hub(motif, w) {
                    return (steps > 2).then_some((level_of[w as usize], steps));
                }
            } else if !std::mem::replace(&mut seen[w as usize], true) {
                queue.push((w, steps + 1));
            }
        }
    }
    None
}

fn tail(levels: &[Level], core: usize) -> (Tail, Vec<Level>) {
    // With the core fixed only twins can swap, so a condition within the tail links a twin to the one before it.
    let mut sets: Vec<Level> = Vec::new();
    let mut twins = 0;
    for level in &levels[core..] {
        let twin = level.below.first().and_then(|leader| leader.checked_sub(core));
        twins += usize::from(twin.is_some());
        sets.push(twin.map_or(level, |twin| &sets[twin]).clone());
    }
    if twins + 1 >= sets.len() {
        sets.truncate(1);
        return (Tail::Twins(levels.len() - core), sets);
    }
    let both = |a: &Level, b: &Level| {
        let union =
            |a: &[usize], b: &[usize]| a.iter().chain(b).copied().collect::<BTreeSet<_>>().into_iter().collect();
        let parents = union(&a.parents, &b.parents);
        let below = union(&a.below, &b.below);
        Level { parents, below, below_root: a.below_root || b.below_root, ..a.clone() }
    };
    let first_two = both(&sets[0], &sets[1]);
    if sets.len() == 2 {
        sets.push(first_two);
        return (Tail::Pair, sets);
    }
    let all_three = both(&first_two, &sets[2]);
    sets.extend([both(&sets[1], &sets[2]), both(&sets[0], &sets[2]), first_two, all_three]);
    (Tail::Triple { twins: twins == 1 }, sets)
}
