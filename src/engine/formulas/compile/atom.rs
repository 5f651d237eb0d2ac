//! The weighted homomorphisms of an atom, a graph that no clique separates, by elimination in the host's order.
//!
//! A connected part of the atom has a table on the images of its boundary: its maps whose own images are all below
//! those. Such a map has a greatest image, which some of the part's vertices share. Taking these out leaves smaller
//! parts, whose boundaries are faces of one tuple: that image, and the boundary's. So no path is ever followed through
//! a vertex that is above its ends, and hubs, which are highest, cost no more than other vertices.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::effort::{Effort, TooLong};
use super::quotient::{MAX_VERTICES, Quotient, Set};
use super::weight::{Places, Terms, Weight, face_of, order_of, weighted};
use crate::engine::formulas::levels::{Face, Levels, MAX_ARITY, whole};
use crate::engine::formulas::program::{Scaled, Tables, Term};
use crate::support::bits::{gather, members};

/// Making one term, and filing it.
const TERM_NANOS: u64 = 700;

/// Some connected vertices, and the places of their boundary. Boundary vertices may share a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Part {
    /// Larger parts sort first.
    size: Reverse<u32>,
    inner: Set,
    places: Places,
    arity: usize,
}

/// A part, with the vertices chosen that share its greatest image.
struct Split {
    /// With the weights that this choice completes.
    term: Term,
    placed: Set,
    places: Places,
    /// The parts that are left, and their boundaries.
    parts: Vec<(Face, Part)>,
}

pub(super) struct Atom<'a> {
    pub(super) quotient: &'a Quotient,
    /// Its vertices: at most [`MAX_ARITY`], which also bounds the depth of the recursion.
    pub(super) vertices: Set,
    pub(super) weights: &'a [Weight],
    pub(super) tables: &'a mut Tables,
    pub(super) effort: &'a mut Effort,
}

type Inside = FxHashMap<Part, Scaled>;

impl Atom<'_> {
    /// The maps, by the images of the clique `root`, which may be empty.
    ///
    /// Each part that holds some of the root gets an *outside* table: the maps of all but that part, by the images of
    /// its boundary. The split that places the last of the root multiplies this by the tables of what is left.
    pub(super) fn rooted(&mut self, root: Set) -> Result<Terms, TooLong> {
        let mut inside = Inside::default();
        let mut result = Terms::new();
        let all = self.part(self.vertices, &[0; MAX_VERTICES]).1;
        let mut pending = BTreeMap::from([(all, Vec::new())]);
        while let Some((part, terms)) = pending.pop_first() {
            let outside = (part != all).then(|| self.tables.sum(part.arity, terms));
            for Split { mut term, placed, places, parts } in self.splits(part)? {
                if let Some(outside) = outside {
                    term = term.times(term_boundary(part), outside);
                }
                let mut holder = None;
                for (face, smaller) in parts {
                    match smaller.inner & root {
                        0 => term = term.times(face, self.inside(smaller, &mut inside)?),
                        _ => holder = Some((face, smaller)),
                    }
                }
                // The root is a clique, so what is left of it lies in one part, and the rest on that part's boundary.
                debug_assert_eq!(holder.is_none(), root & !placed == 0);
                let (target, terms) = match holder {
                    Some((face, smaller)) => (face, pending.entry(smaller).or_default()),
                    None => (face_of(root, &places), result.entry(order_of(root, &places)).or_default()),
                };
                terms.push(Term { target, ..term });
            }
        }
        Ok(result)
    }

    fn inside(&mut self, part: Part, known: &mut Inside) -> Result<Scaled, TooLong> {
        if let Some(&table) = known.get(&part) {
            return Ok(table);
        }
        let mut terms = Vec::new();
        for Split { mut term, parts, .. } in self.splits(part)? {
            for (face, smaller) in parts {
                term = term.times(face, self.inside(smaller, known)?);
            }
            terms.push(term);
        }
        let table = self.tables.sum(part.arity, terms);
        known.insert(part, table);
        Ok(table)
    }

    fn boundary(&self, inner: Set) -> Set {
        self.quotient.around(inner) & self.vertices & !inner
    }

    /// The part on `inner`, and the face that its boundary is of a tuple with these `places`.
    fn part(&self, inner: Set, places: &Places) -> (Face, Part) {
        let boundary = self.boundary(inner);
        let face = face_of(boundary, places);
        let mut own = [0; MAX_VERTICES];
        members(boundary).for_each(|v| own[v] = gather(1u32 << places[v], face.into()).ilog2() as u8);
        (face, Part { size: Reverse(inner.count_ones()), inner, places: own, arity: face.count_ones() as usize })
    }

    /// Vertices that share an image are not adjacent, since the host has no loops.
    fn splits(&mut self, part: Part) -> Result<Vec<Split>, TooLong> {
        let subsets =
            std::iter::successors(Some(part.inner), |&set| Some((set - 1) & part.inner).filter(|&set| set != 0));
        let independent = subsets.filter(|&top| self.quotient.around(top) & top == 0);
        let splits: Vec<Split> = independent.map(|top| self.split(part, top)).collect();
        self.effort.spend(TERM_NANOS * splits.len() as u64)?;
        Ok(splits)
    }

    fn split(&self, part: Part, top: Set) -> Split {
        let boundary = self.boundary(part.inner);
        let placed = boundary | top;
        let below = part.inner & !top;
        let mut places = [0; MAX_VERTICES];
        let mut at_place = [0; MAX_ARITY];
        members(boundary).for_each(|v| places[v] = part.places[v] + 1);
        members(placed).for_each(|v| at_place[usize::from(places[v])] |= 1 << v);
        // The greatest image of the part is below the whole boundary, so a path between two of that may pass it.
        let level = |low: usize, high: usize| self.distance(at_place[low], at_place[high], below, top);
        let term = Term::one(Levels::new(part.arity + 1, level), term_boundary(part));
        let completed = self.weights.iter().filter(|weight| weight.clique & top != 0 && weight.clique & !placed == 0);
        let parts = self.quotient.components(below).map(|inner| self.part(inner, &places)).collect();
        Split { term: weighted(term, completed, &places), placed, places, parts }
    }

    /// The length of the shortest path from `from` to `to` through `below`, and through `top`, which is one vertex.
    fn distance(&self, from: Set, to: Set, below: Set, top: Set) -> u8 {
        let mut reached = from;
        let mut steps = 1;
        // The part is connected and next to both ends, so this ends.
        while self.quotient.around(reached) & to == 0 {
            reached |= self.quotient.around(reached) & (below | top);
            reached |= if reached & top == 0 { 0 } else { top };
            steps += 1;
        }
        steps
    }
}

/// The face of a split's tuple that the part's boundary is: all but the lowest place.
fn term_boundary(part: Part) -> Face {
    whole(part.arity) << 1
}
