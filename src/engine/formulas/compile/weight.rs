//! A function of the images of a clique of the pattern.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::quotient::{MAX_VERTICES, Set};
use crate::engine::formulas::levels::{Face, Levels, whole};
use crate::engine::formulas::program::{Scaled, Tables, Term};
use crate::support::bits::members;

/// For each pattern vertex that has an image, the place of that in a tuple.
pub(super) type Places = [u8; MAX_VERTICES];

/// A clique's vertices, from the lowest image to the highest.
pub(super) type Order = SmallVec<[u8; 8]>;

pub(super) fn face_of(set: Set, places: &Places) -> Face {
    members(set).fold(0, |face, v| face | 1 << places[v])
}

pub(super) fn order_of(clique: Set, places: &Places) -> Order {
    let mut order: Order = members(clique).map(|v| v as u8).collect();
    order.sort_unstable_by_key(|&v| places[usize::from(v)]);
    order
}

/// Every way to give each vertex of `clique` a place of its own.
pub(super) fn placings(clique: Set) -> Vec<Places> {
    let mut all = vec![([0; MAX_VERTICES], clique)];
    for place in 0..clique.count_ones() as u8 {
        let next = |(places, left): (Places, Set)| {
            members(left).map(move |v| (std::array::from_fn(|u| if u == v { place } else { places[u] }), left ^ 1 << v))
        };
        all = all.into_iter().flat_map(next).collect();
    }
    all.into_iter().map(|(places, _)| places).collect()
}

/// A weight whose terms are not yet tables, so that they can still be added to those of another.
pub(super) type Terms = BTreeMap<Order, Vec<Term>>;

/// Tuples are sorted, so there is a table for each order of the images.
#[derive(Clone)]
pub(super) struct Weight {
    pub(super) clique: Set,
    tables: BTreeMap<Order, Scaled>,
}

impl Weight {
    /// An order that has no terms weighs nothing.
    pub(super) fn new(clique: Set, mut terms: Terms, tables: &mut Tables) -> Self {
        let arity = clique.count_ones() as usize;
        Self::by_places(clique, |places| tables.sum(arity, terms.remove(&order_of(clique, places)).unwrap_or_default()))
    }

    /// The same for every order.
    pub(super) fn symmetric(clique: Set, table: Scaled) -> Self {
        Self::by_places(clique, |_| table)
    }

    /// The product of those of `weights` that lie within `clique`.
    pub(super) fn product(clique: Set, weights: &[Self], tables: &mut Tables) -> Self {
        let arity = clique.count_ones() as usize;
        let one = || Term::one(Levels::clique(arity), whole(arity));
        Self::by_places(clique, |places| tables.sum(arity, vec![weighted(one(), weights, places)]))
    }

    fn by_places(clique: Set, mut table: impl FnMut(&Places) -> Scaled) -> Self {
        Self {
            clique,
            tables: placings(clique).iter().map(|places| (order_of(clique, places), table(places))).collect(),
        }
    }
}

/// `term` times each of `weights`, all of whose vertices have places.
pub(super) fn weighted<'a>(term: Term, weights: impl IntoIterator<Item = &'a Weight>, places: &Places) -> Term {
    weights.into_iter().fold(term, |term, weight| {
        term.times(face_of(weight.clique, places), weight.tables[&order_of(weight.clique, places)])
    })
}
