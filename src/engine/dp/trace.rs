//! A window's finished circuit, with all that is needed to read it.

use num_bigint::BigInt;

use super::circuit::{Circuit, Number};
use super::join::Entry;
use super::leaves::OWNED;
use super::shapes::{ShapeId, Shapes};
use crate::merge::Series;
use crate::pattern::{Monomial, Truncation};
use crate::support::{Error, Result};

pub(crate) struct Trace {
    pub(super) circuit: Circuit,
    pub(super) roots: Vec<Root>,
    pub(super) truncation: Truncation,
    pub(super) pattern_size: usize,
    /// Each transition's two renumberings, copied so that reading takes no lock.
    numbers: Vec<u8>,
    number_starts: Vec<u32>,
}

/// An entry of the last table: copies of some of the pattern's components.
pub(super) struct Root {
    pub(super) node: u32,
    pub(super) shape: ShapeId,
    pub(super) monomial: Monomial,
    pub(super) owned: bool,
    pub(super) roles: [u8; 64],
}

/// What an entry of the last table counts, and whether those copies have an owned vertex.
pub(super) fn classify(entry: &Entry, shapes: &Shapes) -> (Monomial, bool) {
    let classes = shapes.shapes[entry.shape.index()].classes.iter().copied();
    (Monomial::new(classes, entry.marks >> 1), entry.marks & OWNED != 0)
}

/// Z(window) and Z(overlap), from the last table's classes and counts.
pub(super) fn sums(truncation: &Truncation, terms: impl Iterator<Item = ((Monomial, bool), BigInt)>) -> [Series; 2] {
    let [mut window, mut overlap] = [0; 2].map(|_| Series::one(truncation));
    for ((monomial, owned), count) in terms {
        if !owned {
            overlap.add(monomial.clone(), count.clone());
        }
        window.add(monomial, count);
    }
    [window, overlap]
}

impl Trace {
    pub(super) fn new(
        circuit: Circuit,
        last: (&[Entry], &[u32]),
        shapes: &Shapes,
        truncation: &Truncation,
    ) -> Result<Self> {
        let mut roots = Vec::new();
        for (entry, &node) in last.0.iter().zip(last.1).skip(1) {
            let (monomial, owned) = classify(entry, shapes);
            if truncation.fits(&monomial.classes) {
                let roles =
                    shapes.roles(entry.shape).ok_or_else(|| Error::internal("a copy has no map of the pattern"))?;
                roots.push(Root { node, shape: entry.shape, monomial, owned, roles });
            }
        }
        let mut numbers = Vec::new();
        let mut number_starts = vec![0];
        for side in shapes.transitions.iter().flat_map(|transition| &transition.sides) {
            numbers.extend_from_slice(side);
            number_starts.push(numbers.len() as u32);
        }
        let truncation = truncation.clone();
        Ok(Self { circuit, roots, truncation, pattern_size: shapes.pattern_size(), numbers, number_starts })
    }

    #[inline]
    pub(super) fn numbers(&self, transition: usize, side: usize) -> &[u8] {
        let at = 2 * transition + side;
        &self.numbers[self.number_starts[at] as usize..self.number_starts[at + 1] as usize]
    }

    pub(super) fn owned_copies(&self) -> impl Iterator<Item = &Root> {
        self.roots.iter().filter(|root| root.owned && self.truncation.is_whole(&root.monomial))
    }

    /// Z(window) and Z(overlap), given the circuit's values.
    pub(super) fn sums<N: Number>(&self, values: &[N]) -> [Series; 2] {
        let term = |root: &Root| ((root.monomial.clone(), root.owned), values[root.node as usize].clone().into());
        sums(&self.truncation, self.roots.iter().map(term))
    }
}
