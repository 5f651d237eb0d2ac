//! The components that a partial copy has completed.
//!
//! Those of the *graded* kind, of which the motif has the most, are counted by the degree. The others, and the colours
//! met, are a monomial, whose number is in the state. Number 0 is the empty monomial.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::pattern::{Monomial, Parts};

/// A monomial takes this much with its entries in the two tables, beside 16 bytes for each component.
const MONOMIAL_BYTES: u64 = 200;

pub(super) struct Completed<'a> {
    parts: &'a Parts,
    graded_kind: usize,
    /// For each kind, its vertices or its edges, as the rule measures it.
    sizes: Vec<u32>,
    /// The size that a subgraph must reach to be of use: the motif's, or 0 if every term is wanted.
    least_size: u32,
    /// Each with its size.
    monomials: Vec<(Monomial, u32)>,
    numbers: FxHashMap<(Vec<u64>, u32), u32>,
    products: FxHashMap<(u32, u64, u32), Option<u32>>,
}

impl<'a> Completed<'a> {
    /// `sizes` are positive.
    pub(super) fn new(parts: &'a Parts, sizes: Vec<u32>, needs_every_term: bool) -> Self {
        let wanted = &parts.truncation.wanted;
        let graded_kind = (0..wanted.len()).max_by_key(|&kind| wanted[kind]).unwrap_or(0);
        let whole_size = wanted.iter().zip(&sizes).map(|(count, size)| count * size).sum();
        Self {
            parts,
            graded_kind,
            sizes,
            least_size: if needs_every_term { 0 } else { whole_size },
            monomials: vec![(Monomial::default(), 0)],
            numbers: FxHashMap::default(),
            products: FxHashMap::default(),
        }
    }

    /// The number after one more component, which could be of the kinds in `class`, and what the degree gains. `None`
    /// if the motif has no room for it.
    #[inline]
    pub(super) fn after(&mut self, number: u32, class: u64, colours: u32) -> Option<(u32, u32)> {
        let is_graded = class == 1 << self.graded_kind;
        if is_graded && colours == 0 {
            return Some((number, 1));
        }
        let product = match self.products.get(&(number, class, colours)) {
            Some(&known) => known,
            None => self.multiply(number, class, colours),
        };
        Some((product?, is_graded.into()))
    }

    #[cold]
    fn multiply(&mut self, number: u32, class: u64, colours: u32) -> Option<u32> {
        let ungraded = Some(class).filter(|&class| class != 1 << self.graded_kind);
        let (monomial, size) = &self.monomials[number as usize];
        let product = monomial.times(&Monomial::new(ungraded, colours));
        let size = size + ungraded.map_or(0, |class| self.sizes[class.trailing_zeros() as usize]);
        let product_number = self.parts.truncation.fits(&product.classes).then(|| {
            *self.numbers.entry((product.classes.to_vec(), product.colours)).or_insert_with(|| {
                self.monomials.push((product, size));
                self.monomials.len() as u32 - 1
            })
        });
        self.products.insert((number, class, colours), product_number);
        product_number
    }

    /// The degrees that are of use if the components still to be completed have a size of at most `available`.
    #[inline]
    pub(super) fn useful_degrees(&self, number: u32, available: u32) -> Range<u32> {
        let lacking = self.least_size.saturating_sub(available.saturating_add(self.monomials[number as usize].1));
        let least = if lacking == 0 { 0 } else { lacking.div_ceil(self.sizes[self.graded_kind]) };
        least..self.parts.truncation.wanted[self.graded_kind] + 1
    }

    pub(super) fn monomial(&self, number: u32, degree: u32) -> Monomial {
        let graded = Monomial::new(std::iter::repeat_n(1 << self.graded_kind, degree as usize), 0);
        self.monomials[number as usize].0.times(&graded)
    }

    pub(super) fn bytes(&self) -> u64 {
        self.products.len() as u64 * (MONOMIAL_BYTES + 16 * self.parts.truncation.components() as u64)
    }
}
