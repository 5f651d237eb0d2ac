//! Where a large pattern must nearly fill a closed region: arc consistency, then a matching of levels to vertices.

use super::images::PartialMap;
use super::order::MODEL_LIMIT;
use super::plan::MatchingPlan;
use crate::support::bits::members;

/// The most vertices in a region.
pub(super) const REGION: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Domain([u64; REGION / 64]);

impl Domain {
    fn of(slots: impl Iterator<Item = usize>) -> Self {
        let mut set = Self::default();
        slots.for_each(|slot| set.0[slot / 64] |= 1 << (slot % 64));
        set
    }

    #[inline(always)]
    fn with(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| operation(self.0[word], other.0[word])))
    }

    fn first_outside(self, other: Self) -> Option<usize> {
        let rest = self.with(other, |own, other| own & !other).0;
        rest.iter().position(|&word| word != 0).map(|word| 64 * word + rest[word].trailing_zeros() as usize)
    }

    fn slots(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(word, bits)| members(bits).map(move |bit| 64 * word + bit))
    }

    fn insert(&mut self, slot: usize) {
        self.0[slot / 64] |= 1 << (slot % 64);
    }

    fn neighbours(self, rows: &[Self]) -> Self {
        let mut reached = Self::default();
        for (rows, word) in rows.chunks(64).zip(self.0) {
            for slot in members(word) {
                reached = reached.with(rows[slot], |a, b| a | b);
            }
        }
        reached
    }
}

impl PartialMap<'_> {
    /// False if the later levels that hang on placed ones cannot fit in `region`, the free vertices that they reach.
    /// `slot_of` gives a vertex's place in the region.
    pub(super) fn can_pack(&self, plan: &MatchingPlan, region: &[u32], slot_of: impl Fn(u32) -> Option<usize>) -> bool {
        let graph = self.graph;
        let placed = self.images.len();
        let row = |v: u32| Domain::of(graph.neighbours(v).iter().filter_map(|&w| slot_of(w)));
        let such_that = |test: &dyn Fn(u32) -> bool| Domain::of((0..region.len()).filter(|&slot| test(region[slot])));
        let rows: Vec<Domain> = region.iter().map(|&v| row(v)).collect();
        let degrees = self.usable_degrees(plan, region, &rows);
        let by_degree: [Domain; 6] =
            std::array::from_fn(|degree| Domain::of((0..region.len()).filter(|&slot| degrees[slot] >= degree)));
        // For each level, its images if it is confined to the region, and where its children may go.
        let mut domains: Vec<Option<Domain>> = vec![None; plan.levels.len()];
        let mut beside = domains.clone();
        // 1. Forwards: a level's domain is next to the image or the domain of each parent.
        for (index, level) in plan.levels.iter().enumerate().skip(placed) {
            let confines = |&parent: &usize| {
                domains[parent].is_some() || parent < placed && plan.levels[parent].degree <= MODEL_LIMIT
            };
            if !level.parents.iter().any(confines) {
                continue;
            }
            let mut domain = by_degree[level.degree.min(5)];
            for &parent in level.parents.iter().filter(|&&parent| parent < placed || domains[parent].is_some()) {
                let around = beside[parent].get_or_insert_with(|| match domains[parent] {
                    Some(images) => images.neighbours(&rows),
                    None if graph.degree(self.images[parent]) > REGION => such_that(&|v| self.touches(parent, v)),
                    None => row(self.images[parent]),
                });
                domain = domain.with(*around, |a, b| a & b);
            }
            if domain == Domain::default() {
                return false;
            }
            domains[index] = Some(domain);
        }
        // 2. Backwards: a parent's domain is next to the domain of each child.
        for (index, level) in plan.levels.iter().enumerate().rev() {
            let Some(around) = domains[index].map(|images| images.neighbours(&rows)) else { continue };
            for &parent in &level.parents {
                domains[parent] = domains[parent].map(|images| images.with(around, |a, b| a & b));
            }
        }
        // 3. All different: the levels need distinct vertices.
        have_distinct_members(&domains.into_iter().flatten().collect::<Vec<_>>())
    }

    /// For each vertex of the region, the neighbours that could be its neighbours in a copy: the images of later levels'
    /// parents, and free vertices. It is 0 for a vertex that has too few for any later level, which is no use to others.
    fn usable_degrees(&self, plan: &MatchingPlan, region: &[u32], rows: &[Domain]) -> Vec<usize> {
        let later = &plan.levels[self.images.len()..];
        let mut is_parent = vec![false; plan.levels.len()];
        later.iter().flat_map(|level| &level.parents).for_each(|&parent| is_parent[parent] = true);
        let is_parent_image = |w: &&u32| self.level_at(**w).is_some_and(|level| is_parent[level]);
        let degree = |(&v, row): (&u32, &Domain)| {
            row.slots().count() + self.graph.neighbours(v).iter().filter(is_parent_image).count()
        };
        let mut degrees: Vec<usize> = region.iter().zip(rows).map(degree).collect();
        let least = later.iter().map(|level| level.degree).min().unwrap_or(0);
        let mut useless: Vec<usize> = (0..region.len()).filter(|&slot| degrees[slot] < least).collect();
        useless.iter().for_each(|&slot| degrees[slot] = 0);
        while let Some(slot) = useless.pop() {
            for other in rows[slot].slots() {
                if degrees[other] == least {
                    degrees[other] = 0;
                    useless.push(other);
                }
                degrees[other] = degrees[other].saturating_sub(1);
            }
        }
        degrees
    }
}

/// Hall's condition, by augmenting paths.
fn have_distinct_members(sets: &[Domain]) -> bool {
    let mut holders = [0; REGION];
    let mut taken = Domain::default();
    let mut path = Vec::new();
    for start in 0..sets.len() {
        let mut set = start;
        let mut seen = Domain::default();
        loop {
            if let Some(slot) = sets[set].first_outside(taken) {
                taken.insert(slot);
                path.drain(..).chain([(set, slot)]).for_each(|(set, slot)| holders[slot] = set);
                break;
            }
            if let Some(slot) = sets[set].first_outside(seen) {
                seen.insert(slot);
                path.push((set, slot));
                set = holders[slot];
            } else if let Some((before, _)) = path.pop() {
                set = before;
            } else {
                return false;
            }
        }
    }
    true
}
