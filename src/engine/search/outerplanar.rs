//! The cycles of one length in a graph that series and parallel reductions consume, as they do any outerplanar one.

use num_bigint::BigUint;
use num_traits::{CheckedAdd, CheckedMul, One, Zero};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::account::{Flow, SearchMeter};

/// The work of one family's polynomial, and of each product of terms in it.
const FAMILY_NANOS: usize = 20;
const PRODUCT_NANOS: usize = 2;
/// The work of one state while listing.
const UNFOLD_NANOS: u64 = 60;

/// A family of paths between two ends, or of cycles if the ends are the same.
#[derive(Clone, Copy)]
struct PathFamily {
    ends: [u32; 2],
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    Edge,
    /// A path of the first from `ends[0]` to the vertex, then one of the second.
    Series([usize; 2], u32),
    Parallel([usize; 2]),
}

#[derive(Default)]
pub(super) struct Reduction {
    /// Parts come before the families that they make up.
    families: Vec<PathFamily>,
    /// The family that now joins each pair of vertices, least first.
    joins: FxHashMap<[u32; 2], usize>,
    /// Each vertex's neighbours, past and present, and how many are present.
    neighbours: Vec<(SmallVec<[u32; 6]>, u32)>,
}

impl Reduction {
    /// False if the graph does not reduce to nothing. If `chordless`, only cycles without a chord are kept.
    pub(super) fn reduce(&mut self, vertices: usize, edges: &[[u32; 2]], chordless: bool) -> bool {
        self.families.clear();
        self.joins = FxHashMap::with_capacity_and_hasher(edges.len(), Default::default());
        self.neighbours.clear();
        self.neighbours.resize(vertices, Default::default());
        edges.iter().for_each(|&ends| self.join(PathFamily { ends, shape: Shape::Edge }, chordless));
        let mut pending: Vec<u32> = (0..vertices as u32).collect();
        while let Some(v) = pending.pop() {
            if self.neighbours[v as usize].1 > 2 {
                continue;
            }
            let (around, _) = std::mem::take(&mut self.neighbours[v as usize]);
            let links: SmallVec<[(u32, usize); 2]> =
                around.into_iter().filter_map(|u| Some((u, self.joins.remove(&[u.min(v), u.max(v)])?))).collect();
            for &(u, _) in &links {
                self.neighbours[u as usize].1 -= 1;
                pending.push(u);
            }
            if let [(u, first), (w, second)] = links[..] {
                self.join(PathFamily { ends: [u, w], shape: Shape::Series([first, second], v) }, chordless);
            }
        }
        self.joins.is_empty()
    }

    fn join(&mut self, family: PathFamily, chordless: bool) {
        let [u, v] = family.ends;
        let new = self.families.len();
        self.families.push(family);
        let present = self.joins.entry([u.min(v), u.max(v)]).or_insert(new);
        if *present == new {
            for (tail, head) in [(u, v), (v, u)] {
                self.neighbours[tail as usize].0.push(head);
                self.neighbours[tail as usize].1 += 1;
            }
            return;
        }
        self.families.push(PathFamily { ends: [u, u], shape: Shape::Series([*present, new], v) });
        // An edge is a chord of every longer path between its ends.
        if !(chordless && matches!(self.families[*present].shape, Shape::Edge)) {
            self.families.push(PathFamily { ends: [u, v], shape: Shape::Parallel([*present, new]) });
            *present = new + 2;
        }
    }

    /// For each family, its members of each length up to `length`, as terms in ascending order. `None` on overflow.
    fn lengths<T>(&self, length: usize, meter: &mut SearchMeter) -> Flow<Option<Terms<T>>>
    where
        T: Clone + Zero + One + CheckedAdd + CheckedMul,
    {
        let mut all = Terms::<T> { starts: vec![0], terms: Vec::new() };
        let mut sums = vec![T::zero(); length + 1];
        for family in &self.families {
            let mut add = |steps: usize, ways: Option<T>| {
                sums[steps] = sums[steps].checked_add(&ways?)?;
                Some(())
            };
            let (fitted, products) = match family.shape {
                Shape::Edge => (add(1, Some(T::one())), 1),
                Shape::Parallel(parts) => {
                    let mut terms = parts.iter().flat_map(|&part| all.of(part));
                    (terms.try_for_each(|(steps, ways)| add(*steps, Some(ways.clone()))), 1)
                }
                Shape::Series([first, second], _) => {
                    let fitted = all.of(first).iter().try_for_each(|(before, a)| {
                        let mut short = all.of(second).iter().take_while(|(after, _)| before + after <= length);
                        short.try_for_each(|(after, b)| add(before + after, a.checked_mul(b)))
                    });
                    (fitted, all.of(first).len() * all.of(second).len())
                }
            };
            if fitted.is_none() {
                return Ok(None);
            }
            meter.spend((FAMILY_NANOS + length / 2 + PRODUCT_NANOS * products) as u64)?;
            let nonzero = sums.iter_mut().enumerate().filter(|(_, ways)| !ways.is_zero());
            all.terms.extend(nonzero.map(|(steps, ways)| (steps, std::mem::replace(ways, T::zero()))));
            all.starts.push(all.terms.len());
        }
        Ok(Some(all))
    }

    fn cycles(&self) -> impl Iterator<Item = usize> {
        (0..self.families.len()).filter(|&index| self.families[index].ends[0] == self.families[index].ends[1])
    }

    pub(super) fn count(&self, length: usize, meter: &mut SearchMeter) -> Flow<BigUint> {
        if let Some(terms) = self.lengths::<u64>(length, meter)? {
            return Ok(self
                .cycles()
                .filter_map(|cycle| terms.get(cycle, length))
                .map(|&ways| u128::from(ways))
                .sum::<u128>()
                .into());
        }
        let terms = self.lengths::<BigUint>(length, meter)?.expect("big integers do not overflow");
        Ok(self.cycles().filter_map(|cycle| terms.get(cycle, length)).sum())
    }

    /// Calls `emit` with each cycle's vertices in order. No choice leads to a dead end.
    pub(super) fn list(&self, length: usize, meter: &mut SearchMeter, emit: &mut super::Emit) -> Flow {
        match self.lengths::<u64>(length, meter)? {
            Some(terms) => self.unfold(length, &terms, meter, emit),
            None => {
                let terms = self.lengths::<BigUint>(length, meter)?.expect("big integers do not overflow");
                self.unfold(length, &terms, meter, emit)
            }
        }
    }

    fn unfold<T>(&self, length: usize, terms: &Terms<T>, meter: &mut SearchMeter, emit: &mut super::Emit) -> Flow {
        let possible = |family: usize, steps: usize| terms.get(family, steps).is_some();
        // Each state is the vertices so far, and the segments still to walk, next last: family, start, steps.
        let start = |cycle: usize| (Vec::new(), vec![(cycle, self.families[cycle].ends[0], length)]);
        let mut states: Vec<_> = self.cycles().filter(|&cycle| possible(cycle, length)).map(start).collect();
        while let Some((mut path, mut segments)) = states.pop() {
            meter.spend(UNFOLD_NANOS)?;
            let Some((family, from, steps)) = segments.pop() else {
                emit(&path, meter)?;
                continue;
            };
            let PathFamily { ends, shape } = self.families[family];
            let mut branch = |next: &[(usize, u32, usize)]| states.push((path.clone(), [&segments, next].concat()));
            match shape {
                Shape::Edge => {
                    path.push(from);
                    states.push((path, segments));
                }
                Shape::Parallel(parts) => {
                    parts
                        .into_iter()
                        .filter(|&part| possible(part, steps))
                        .for_each(|part| branch(&[(part, from, steps)]));
                }
                Shape::Series([first, second], middle) => {
                    let (near, far) = if from == ends[0] { (first, second) } else { (second, first) };
                    for &(before, _) in terms.of(near).iter().filter(|(before, _)| *before < steps) {
                        if possible(far, steps - before) {
                            branch(&[(far, middle, steps - before), (near, from, before)]);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// A sparse polynomial for each family, end to end.
struct Terms<T> {
    starts: Vec<usize>,
    terms: Vec<(usize, T)>,
}

impl<T> Terms<T> {
    fn of(&self, family: usize) -> &[(usize, T)] {
        &self.terms[self.starts[family]..self.starts[family + 1]]
    }

    fn get(&self, family: usize, steps: usize) -> Option<&T> {
        let terms = self.of(family);
        terms.binary_search_by_key(&steps, |term| term.0).ok().map(|place| &terms[place].1)
    }
}
