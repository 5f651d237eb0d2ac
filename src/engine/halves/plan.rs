//! A split, compiled: what each level asks of its own half, and what a probing level asks of the stored halves.
//!
//! The restrictions of a chain of stabilisers leave exactly one map onto each copy. The root's orbit lies below the
//! root in the host's order, and every other restriction compares slots.

use super::split::Split;
use crate::engine::neighbourhoods::Reach;
use crate::graph::NONE;
use crate::pattern::symmetry::Symmetry;
use crate::pattern::{ANY, Motif};

/// One vertex of a half. All references are to earlier levels of the same half.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) vertex: u32,
    pub(super) label: u32,
    pub(super) degree: usize,
    /// From the root, in the whole pattern.
    pub(super) distance: usize,
    pub(super) below_root: bool,
    /// Its neighbours, each with the edge's label.
    pub(super) parents: Vec<(usize, u32)>,
    /// The parent whose row has the candidates.
    pub(super) anchor: usize,
    /// The other levels whose images it must be next to, and those that it must be next to or apart from.
    pub(super) adjacent: u64,
    pub(super) tested: u64,
    pub(super) has_edge_labels: bool,
    /// A level whose slot must be greater.
    pub(super) leader: Option<usize>,
    /// Whether a later level tests it, so that its image's neighbours are marked.
    pub(super) marks: bool,
    /// For a stored level its group, and for a probing level its condition.
    pub(super) table: usize,
}

/// The stored halves that have a level of `group` next to a vertex, by an edge with `label`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Adjacency {
    pub(super) group: usize,
    pub(super) label: u32,
}

/// What some probing levels ask of a stored half, beside that it avoids their image.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Condition {
    /// Indices of adjacencies.
    pub(super) required: Vec<usize>,
    pub(super) forbidden: Vec<usize>,
    /// A group whose slot must be greater.
    pub(super) leader: Option<usize>,
}

impl Condition {
    /// Whether it is likely to leave no stored half.
    pub(super) fn is_selective(&self) -> bool {
        !self.required.is_empty() || self.leader.is_some()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) stored: Vec<Level>,
    pub(super) probing: Vec<Level>,
    /// Group 0 has the stored levels that no probing level names. Each other group is one level.
    pub(super) groups: usize,
    pub(super) adjacencies: Vec<Adjacency>,
    pub(super) conditions: Vec<Condition>,
    /// The edges between the halves, as a stored level and a probing level.
    pub(super) links: Vec<(usize, usize)>,
    /// Whether the first stored level leads a probing one, so that its least candidate has no partner.
    pub(super) skips_least: bool,
    /// If a count does not walk the last probing level: how many leaves of its parent are alike, itself included.
    pub(super) pendant_twins: Option<u32>,
    pub(super) reach: Reach,
}

impl Plan {
    pub(super) const MOST_STORED_WITH_PENDANT: usize = 7;

    pub(super) fn new(motif: &Motif, split: &Split) -> Self {
        let root = split.stored[0];
        let base = [&split.stored[..], &split.probing[1..]].concat();
        let symmetry = Symmetry::along(motif.labelled(), &base);
        let distances = motif.distances(root);
        let mut stored = levels(motif, &split.stored, &symmetry, &distances);
        let mut probing = levels(motif, &split.probing, &symmetry, &distances);

        let leader_of = |v: u32| symmetry.leaders()[v as usize];
        let mut groups = 1;
        for level in &mut stored[1..] {
            let names = |&v: &u32| motif.edge_label(level.vertex, v).is_some() || leader_of(v) == level.vertex;
            if split.probing[1..].iter().any(names) {
                level.table = groups;
                groups += 1;
            }
        }
        let mut adjacencies = Vec::new();
        let mut conditions = Vec::new();
        let mut links = Vec::new();
        for (index, level) in probing.iter_mut().enumerate().skip(1) {
            let mut condition = Condition::default();
            for (other_index, other) in stored.iter().enumerate().skip(1) {
                let mut adjacency = |label| index_in(&mut adjacencies, Adjacency { group: other.table, label });
                if let Some(label) = motif.edge_label(other.vertex, level.vertex) {
                    condition.required.push(adjacency(label));
                    links.push((other_index, index));
                } else if motif.induced {
                    index_in(&mut condition.forbidden, adjacency(ANY));
                }
                if leader_of(level.vertex) == other.vertex {
                    condition.leader = Some(other.table);
                }
            }
            level.table = index_in(&mut conditions, condition);
        }

        let all = || stored.iter().chain(&probing);
        let radius = all().map(|level| level.distance).max().unwrap_or(0);
        // Of two vertices, the earlier in the base has its row read.
        let is_read =
            |at: usize| base[at + 1..].iter().any(|&v| motif.induced || motif.edge_label(base[at], v).is_some());
        let reach = Reach {
            radius,
            has_rim: (0..base.len()).any(|at| distances[base[at] as usize] as usize == radius && is_read(at)),
            greatest_root: all().all(|level| level.below_root),
            ordered_radius: all().filter(|level| level.below_root).map(|level| level.distance).max().unwrap_or(0),
            least_degree: stored[0].degree,
        };
        let skips_least = split.probing.iter().any(|&v| leader_of(v) == split.stored[1]);
        Self { stored, probing, groups, adjacencies, conditions, links, skips_least, pendant_twins: None, reach }
    }

    /// The same plan, but that it counts its last probing level, if that is a leaf which only has to be unused.
    ///
    /// Where the leaf is the last of some twins in descending order, the count ignores its place in that order, and so
    /// meets a copy once for each twin.
    pub(super) fn counting_pendant(&self, motif: &Motif) -> Option<Self> {
        let (pendant, walked) = self.probing.split_last()?;
        let is_twin =
            |level: &&Level| level.degree == 1 && level.parents == pendant.parents && level.label == pendant.label;
        let has_stored_twin = pendant.anchor == 0 && self.stored.iter().any(|level| is_twin(&level));
        let is_free = pendant.degree == 1 && !pendant.has_edge_labels && !has_stored_twin && !motif.induced;
        if !is_free || walked.len() < 2 || self.stored.len() - 1 > Self::MOST_STORED_WITH_PENDANT {
            return None;
        }
        let twins = self.probing.iter().filter(is_twin).count() as u32;
        let mut plan = Self { pendant_twins: Some(twins), ..self.clone() };
        // A parent in a batch's prefix marks its neighbours. A later one reads the marks of the whole prefix.
        let prefix = walked.len() - 2;
        let marking = if pendant.anchor < prefix { pendant.anchor..pendant.anchor + 1 } else { 0..prefix };
        for level in &mut plan.probing[marking] {
            level.marks = true;
            plan.reach.has_rim |= level.distance == plan.reach.radius;
        }
        Some(plan)
    }

    pub(super) fn size(&self) -> usize {
        self.stored.len() + self.probing.len() - 1
    }
}

fn levels(motif: &Motif, order: &[u32], symmetry: &Symmetry, distances: &[u32]) -> Vec<Level> {
    let orbits = symmetry.vertex_orbits();
    let mut levels: Vec<Level> = Vec::new();
    for (index, &v) in order.iter().enumerate() {
        let parents: Vec<_> = (0..index).filter_map(|at| Some((at, motif.edge_label(order[at], v)?))).collect();
        let anchor = parents.last().map_or(0, |&(at, _)| at);
        let adjacent = parents.iter().fold(0u64, |set, &(at, _)| set | 1 << at) & !(1 << anchor);
        let tested = if motif.induced { ((1 << index) - 1) & !(1 << anchor) } else { adjacent };
        levels.iter_mut().enumerate().for_each(|(at, level)| level.marks |= tested >> at & 1 == 1);
        let leader = symmetry.leaders()[v as usize];
        levels.push(Level {
            vertex: v,
            label: motif.vertex_labels[v as usize],
            degree: motif.graph.degree(v),
            distance: distances[v as usize] as usize,
            below_root: orbits[v as usize] == orbits[order[0] as usize],
            has_edge_labels: parents.iter().any(|&(_, label)| label != ANY),
            parents,
            anchor,
            adjacent,
            tested,
            leader: (1..index).find(|&at| leader != NONE && order[at] == leader),
            marks: false,
            table: 0,
        });
    }
    levels
}

/// Adds `item` unless it is there.
fn index_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|other| *other == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}
