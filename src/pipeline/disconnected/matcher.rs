//! The copies of one component through a given vertex, among a region's free vertices, one at a time.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::region::{MOST_EXITS, Region};
use crate::graph::NONE;
use crate::pattern::symmetry::Symmetry;
use crate::pattern::{ANY, Motif};
use crate::support::Result;

/// The steps of placing a vertex, beside its darts.
const PLACE_STEPS: usize = 4;
/// A guess takes at most this many of a hub's neighbours as candidates.
const MOST_GUESSES: usize = 32;

/// A component's vertices in the order in which they are placed.
pub(super) struct RootedOrder(Vec<Level>);

struct Level {
    vertex: usize,
    label: u32,
    degree: usize,
    /// Its earlier neighbours, each with the label of the edge.
    parents: Vec<(usize, u32)>,
    /// An earlier vertex whose image must be greater, so that the root's stabiliser gives no copy twice.
    leader: Option<usize>,
    /// How many later vertices must take smaller ones of this level's candidates.
    followers: usize,
}

impl RootedOrder {
    /// The next vertex has the most placed neighbours, and then the latest, so that a path is walked from end to end.
    pub(super) fn new(motif: &Motif, root: u32) -> Self {
        let graph = &motif.graph;
        let mut order = Vec::new();
        let mut level_of = vec![usize::MAX; motif.size()];
        let mut links = vec![(0, 0); motif.size()];
        let mut next = Some(root);
        while let Some(v) = next {
            level_of[v as usize] = order.len();
            order.push(v);
            graph.neighbours(v).iter().for_each(|&w| links[w as usize] = (links[w as usize].0 + 1, order.len()));
            let unplaced = graph.vertices().filter(|&w| level_of[w as usize] == usize::MAX);
            next = unplaced.max_by_key(|&w| (links[w as usize], graph.degree(w)));
        }
        let symmetry = Symmetry::along(motif.labelled(), &order);
        let level = |&v: &u32| {
            let links = graph.darts(v).map(|dart| (graph.heads[dart] as usize, motif.edge_labels[dart]));
            let leader = symmetry.leaders()[v as usize];
            Level {
                vertex: v as usize,
                label: motif.vertex_labels[v as usize],
                degree: graph.degree(v),
                parents: links.filter(|&(other, _)| level_of[other] < level_of[v as usize]).collect(),
                leader: (leader != NONE && leader != root).then_some(leader as usize),
                followers: 0,
            }
        };
        let mut levels: Vec<Level> = order.iter().map(level).collect();
        for later in (0..levels.len()).rev() {
            if let Some(leader) = levels[later].leader {
                levels[level_of[leader]].followers += levels[later].followers + 1;
            }
        }
        Self(levels)
    }
}

/// Backtracking that can be left at a copy and taken up again. Its images are taken in the region meanwhile.
#[derive(Default)]
pub(super) struct Matcher<'a> {
    levels: &'a [Level],
    /// For each vertex of the component.
    pub(super) images: Vec<u32>,
    placed: usize,
    /// The untried candidates of the levels, end to end. Each level's are tried from the last.
    pool: Vec<u32>,
    /// Where each level's start, up to the level that is next to be placed.
    starts: Vec<usize>,
}

impl<'a> Matcher<'a> {
    /// Forgets the last copy, and leaves it in the region. The root must be admitted at `v`.
    pub(super) fn begin(&mut self, order: &'a RootedOrder, v: u32) {
        self.levels = &order.0;
        self.images.resize(order.0.len(), NONE);
        self.placed = 0;
        self.pool.clear();
        self.pool.push(v);
        self.starts.clear();
        self.starts.push(0);
    }

    /// Goes on to the next copy. If there is none, or the region's steps pass `deadline`, it releases its images.
    ///
    /// With `random` it guesses: it may miss copies or repeat them, but keeps to the walls, by Warnsdorff's rule.
    pub(super) fn advance(
        &mut self,
        region: &mut Region,
        deadline: u64,
        mut random: Option<&mut ChaCha8Rng>,
    ) -> Result<bool> {
        while let Some(&start) = self.starts.last() {
            let level = self.starts.len() - 1;
            let vertex = self.levels[level].vertex;
            if self.placed > level {
                region.release(self.images[vertex]);
                self.placed = level;
            }
            if self.pool.len() == start || region.steps > deadline {
                self.pool.truncate(start);
                self.starts.pop();
                continue;
            }
            self.images[vertex] = self.pool.swap_remove(self.pool.len() - 1);
            region.take(self.images[vertex]);
            region.spend(PLACE_STEPS)?;
            self.placed += 1;
            let Some(next) = self.levels.get(self.placed) else { return Ok(true) };
            self.starts.push(self.pool.len());
            let steps = match random.as_deref_mut() {
                Some(random) => self.push_guesses(region, next, random),
                None => self.push_candidates(region, next),
            };
            region.spend(steps)?;
        }
        Ok(false)
    }

    /// The image of the parent whose row is the shortest.
    fn anchor(&self, region: &Region, level: &Level) -> u32 {
        let images = level.parents.iter().map(|&(parent, _)| self.images[parent]);
        images.fold(self.images[level.parents[0].0], |a, b| {
            if region.graph.degree(b) < region.graph.degree(a) { b } else { a }
        })
    }

    /// Whether the head of one of the anchor's darts is a candidate, but for symmetry.
    #[inline]
    fn fits(&self, region: &Region, level: &Level, anchor: u32, dart: usize) -> bool {
        let graph = region.graph;
        let v = graph.heads[dart];
        let is_joined = |&(parent, label): &(usize, u32)| {
            let u = self.images[parent];
            let [tail, head] = if graph.degree(u) < graph.degree(v) { [u, v] } else { [v, u] };
            let edge = if u == anchor { Some(dart) } else { graph.darts(tail).find(|&own| graph.heads[own] == head) };
            edge.is_some_and(|edge| label == ANY || region.host.edge_labels[edge] == label)
        };
        region.admits(v, level.label, level.degree, level.parents.len()) && level.parents.iter().all(is_joined)
    }

    /// Returns the steps that it took.
    fn push_candidates(&mut self, region: &Region, level: &Level) -> usize {
        let start = self.pool.len();
        let anchor = self.anchor(region, level);
        let bound = level.leader.map_or(NONE, |leader| self.images[leader]);
        for dart in region.graph.darts(anchor) {
            if region.graph.heads[dart] < bound && self.fits(region, level, anchor, dart) {
                self.pool.push(region.graph.heads[dart]);
            }
        }
        if level.followers > 0 {
            self.pool[start..].sort_unstable();
            self.pool.drain(start..self.pool.len().min(start + level.followers));
        }
        region.graph.degree(anchor) * level.parents.len()
    }

    /// Returns the steps that it took.
    fn push_guesses(&mut self, region: &Region, level: &Level, random: &mut ChaCha8Rng) -> usize {
        let start = self.pool.len();
        let anchor = self.anchor(region, level);
        let darts = region.graph.darts(anchor);
        let first = darts.start + random.random_range(0..darts.len().max(1));
        let mut steps = 0;
        for dart in (first..darts.end).chain(darts.start..first) {
            steps += level.parents.len();
            if self.fits(region, level, anchor, dart) {
                self.pool.push(region.graph.heads[dart]);
                steps += region.graph.degree(region.graph.heads[dart]).min(MOST_EXITS);
                if self.pool.len() == start + MOST_GUESSES {
                    break;
                }
            }
        }
        if self.pool.len() <= start + level.followers.min(MOST_GUESSES - 1) {
            self.pool.truncate(start);
        }
        let merit = |&v: &u32| (region.has_missing_colour(v), MOST_EXITS - region.exits(v));
        self.pool[start..].sort_by_cached_key(merit);
        steps
    }
}
