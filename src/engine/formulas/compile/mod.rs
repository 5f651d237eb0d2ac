//! From patterns to one program for them all.
//!
//! `spasm` writes a count of copies as a signed sum over each `quotient` of the pattern. `separators` cuts a quotient
//! into pieces that are each a `weight` on the next, and `atom` counts a piece that cannot be cut.

mod atom;
mod effort;
mod quotient;
mod separators;
mod spasm;
mod weight;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use rustc_hash::FxHashMap;

pub(crate) use self::effort::{Effort, TooLong};
pub(super) use self::quotient::MAX_VERTICES;
use self::quotient::Quotient;
use self::separators::homomorphisms;
use self::spasm::spasm;
use super::compiled::Compiled;
use super::program::{Scaled, Tables};
use crate::pattern::symmetry::Symmetry;
use crate::pattern::{Motif, Roles};
use crate::support::{Error, Result};

/// A number of copies, as a polynomial in a program's outputs.
pub(super) struct Formula {
    /// Each coefficient, with the outputs that it multiplies: one for each component of a quotient. If the pattern has
    /// a root, the first is the table of the component that holds it.
    products: Vec<(i64, Vec<usize>)>,
    pub(super) automorphisms: BigUint,
}

impl Formula {
    /// For a pattern with a root: the tables that add up to its maps, each with its coefficient.
    pub(super) fn tables(&self, outputs: &[u128]) -> impl Iterator<Item = (usize, BigInt)> {
        self.products.iter().map(|(coefficient, factors)| (factors[0], product(*coefficient, &factors[1..], outputs)))
    }

    pub(super) fn copies(&self, outputs: &[u128]) -> Result<BigInt> {
        let maps: BigInt =
            self.products.iter().map(|(coefficient, factors)| product(*coefficient, factors, outputs)).sum();
        let automorphisms = BigInt::from(self.automorphisms.clone());
        match (&maps % &automorphisms).is_zero() {
            true => Ok(maps / automorphisms),
            false => Err(Error::internal("a formula's count is no whole number")),
        }
    }
}

/// One vertex, twice, or one edge of each orbit, with the size of that.
pub(super) fn orbits(motif: &Motif, per_edge: bool) -> Vec<([u32; 2], i64)> {
    let orbits = Roles::new(motif, per_edge, true);
    let size = |orbit: u32| orbits.column_of.iter().filter(|&&column| column == orbit).count() as i64;
    let leaders = orbits.leaders.iter().filter_map(|&leader| orbits.items.get(leader));
    (0..).zip(leaders).map(|(orbit, &item)| (item, size(orbit))).collect()
}

fn product(coefficient: i64, factors: &[usize], outputs: &[u128]) -> BigInt {
    factors.iter().fold(BigInt::from(coefficient), |product, &output| product * outputs[output])
}

pub(super) struct Compiler {
    tables: Tables,
    outputs: Vec<Scaled>,
    /// The output that counts each connected quotient's homomorphisms.
    output_of: FxHashMap<Quotient, usize>,
    effort: Effort,
    /// The most vertices in a connected quotient.
    largest: usize,
}

impl Compiler {
    pub(super) fn new(effort: Effort) -> Self {
        Self { tables: Tables::default(), outputs: Vec::new(), output_of: FxHashMap::default(), effort, largest: 1 }
    }

    /// The copies of a pattern that has so many of each connected motif. No two of these are isomorphic.
    /// `root` has none of its vertices, or one, or the ends of an edge, numbered through the components in order.
    pub(super) fn count(
        &mut self,
        components: &[(&Motif, u32)],
        induced: bool,
        root: &[u32],
    ) -> Result<Formula, TooLong> {
        let pattern = Quotient::of(components.iter().flat_map(|&(motif, times)| (0..times).map(move |_| motif)));
        let pattern = Quotient { root: root.iter().fold(0, |set, v| set | 1 << v), ..pattern };
        let mut products = Vec::new();
        self.each_quotient(&pattern, induced, |compiler, quotient, coefficient| {
            let mut sets: Vec<_> = quotient.components(quotient.vertices()).collect();
            sets.sort_by_key(|set| set & quotient.root == 0);
            let outputs = sets.into_iter().map(|set| compiler.output(quotient.normalised(set)));
            products.push((coefficient, outputs.collect::<Result<_, _>>()?));
            Ok(())
        })?;
        let of_kind = |&(motif, times): &(&Motif, u32)| {
            Symmetry::of(motif.labelled()).order().pow(times) * (1..=times).product::<BigUint>()
        };
        Ok(Formula { products, automorphisms: components.iter().map(of_kind).product() })
    }

    /// Calls `compile` with each term of the pattern's spasm, the smallest quotients first.
    fn each_quotient(
        &mut self,
        pattern: &Quotient,
        induced: bool,
        mut compile: impl FnMut(&mut Self, &Quotient, i64) -> Result<(), TooLong>,
    ) -> Result<(), TooLong> {
        let terms = spasm(pattern, induced, &mut self.effort)?;
        let before = self.effort.spent;
        for (done, (quotient, coefficient)) in (1..).zip(&terms) {
            compile(self, quotient, *coefficient)?;
            // The larger ones that are left will take no less, on average.
            self.effort.expect((self.effort.spent - before) / done * (terms.len() as u64 - done))?;
        }
        Ok(())
    }

    fn output(&mut self, quotient: Quotient) -> Result<usize, TooLong> {
        if let Some(&output) = self.output_of.get(&quotient) {
            return Ok(output);
        }
        self.largest = self.largest.max(quotient.size);
        let terms = homomorphisms(&quotient, &mut self.tables, &mut self.effort)?;
        self.outputs.push(self.tables.sum(quotient.root.count_ones() as usize, terms));
        self.output_of.insert(quotient, self.outputs.len() - 1);
        Ok(self.outputs.len() - 1)
    }

    /// Adds an output for each column of `roles`, with the maps of a connected motif through each vertex or edge.
    /// Returns the number of maps of one copy.
    pub(super) fn tally(&mut self, motif: &Motif, roles: &Roles) -> Result<BigUint, TooLong> {
        self.largest = self.largest.max(motif.size());
        let mut columns = vec![Vec::new(); roles.columns()];
        for ([u, v], members) in orbits(motif, roles.per_edge) {
            let pattern = Quotient { root: 1 << u | 1 << v, ..Quotient::of([motif]) };
            self.each_quotient(&pattern, motif.induced, |compiler, quotient, coefficient| {
                let terms = homomorphisms(quotient, &mut compiler.tables, &mut compiler.effort)?;
                columns[roles.column([u, v])].extend(terms.into_iter().map(|term| term.scaled(members * coefficient)));
                Ok(())
            })?;
        }
        for terms in columns {
            self.outputs.push(self.tables.sum(1 + usize::from(roles.per_edge), terms));
        }
        Ok(Symmetry::of(motif.labelled()).order())
    }

    pub(super) fn finish(self) -> Compiled {
        Compiled::new(self.tables.into_program(self.outputs), self.largest, self.effort.needed)
    }
}
