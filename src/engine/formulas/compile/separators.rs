//! The homomorphisms of a connected quotient, cut at its clique separators.
//!
//! What hangs on a vertex, an edge or a larger clique becomes a weight on that, and is taken away. Pendant trees thus
//! become sums of degrees, and ears counts of triangles on edges. Each piece is an atom.

use super::atom::Atom;
use super::effort::{Effort, TooLong};
use super::quotient::{Quotient, Set};
use super::weight::{Terms, Weight, face_of, order_of, placings, weighted};
use crate::engine::formulas::levels::{Levels, MAX_ARITY};
use crate::engine::formulas::program::{Input, Scaled, Tables, Term};
use crate::pattern::ANY;
use crate::support::bits::members;

/// Looking at one set of vertices as a piece, and making one term of a clique.
const SET_NANOS: u64 = 15;
const ORDER_NANOS: u64 = 600;

struct Cutter<'a> {
    quotient: &'a Quotient,
    /// The vertices that no weight has taken in yet.
    left: Set,
    /// At most one on each clique.
    weights: Vec<Weight>,
    /// For each vertex, the longest chain of pieces that hangs on it.
    depths: Vec<u32>,
    tables: &'a mut Tables,
    effort: &'a mut Effort,
}

/// The terms of a table on the quotient's root. An edge's entry has the maps in both directions.
pub(super) fn homomorphisms(
    quotient: &Quotient,
    tables: &mut Tables,
    effort: &mut Effort,
) -> Result<Vec<Term>, TooLong> {
    let depths = vec![0; quotient.size];
    let mut cutter = Cutter { quotient, left: quotient.vertices(), weights: Vec::new(), depths, tables, effort };
    let vertex_labels = members(quotient.vertices()).map(|v| (1 << v, quotient.vertex_labels[v]));
    for (clique, label) in vertex_labels.filter(|&(_, label)| label != ANY).chain(quotient.edge_labels.iter().copied())
    {
        let input = if clique.count_ones() == 1 { Input::VertexLabel(label) } else { Input::EdgeLabel(label) };
        let weight = Weight::symmetric(clique, cutter.tables.input(input));
        cutter.put(weight);
    }
    while let Some((inner, separator)) = cutter.next_piece()? {
        let terms = cutter.take(inner, separator)?;
        if separator == 0 {
            return Ok(terms.into_values().flatten().collect());
        }
        let weight = Weight::new(separator, terms, cutter.tables);
        cutter.put(weight);
    }
    Ok(cutter.clique(quotient.root, quotient.root, &cutter.weights.clone())?.into_values().flatten().collect())
}

impl Cutter<'_> {
    fn put(&mut self, weight: Weight) {
        let clique = weight.clique;
        let mut alike: Vec<Weight> = self.weights.extract_if(.., |other| other.clique == clique).collect();
        alike.push(weight);
        let product = (alike.len() > 1).then(|| Weight::product(clique, &alike, self.tables));
        self.weights.extend(product.or(alike.pop()));
    }

    /// The vertices to take away next, and the clique that they hang on. `None` if only the root is left.
    fn next_piece(&mut self) -> Result<Option<(Set, Set)>, TooLong> {
        let quotient = self.quotient;
        let free = self.left & !quotient.root;
        self.effort.spend(SET_NANOS << free.count_ones())?;
        let subsets =
            std::iter::successors(Some(free), |&set| Some(set.checked_sub(1)? & free)).filter(|&set| set != 0);
        let pieces = subsets.map(|inner| (inner, quotient.around(inner) & self.left & !inner));
        let pieces = pieces.filter(|&(inner, separator)| {
            quotient.is_clique(separator) && quotient.components(inner).next() == Some(inner)
        });
        // The smallest is an atom. The costliest is thereby left for last, where it needs no table on a separator; but
        // a 4-cycle with no weights has a kernel. Of equal ones the shallowest goes first, so that like branches meet.
        let weighted = self.weighted_vertices();
        let best = pieces.min_by_key(|&(inner, separator)| {
            let has_kernel = self.is_cycle(inner | separator, 4) && weighted & inner == 0;
            let depth = members(inner).map(|v| self.depths[v]).max();
            (!has_kernel, (inner | separator).count_ones(), separator != 0, depth, separator.count_ones())
        });
        // If the last piece is a clique with weights on only a part, the rest is counted first, as it is for others.
        Ok(best.map(|(inner, separator)| match separator == 0 && weighted != inner && quotient.is_clique(inner) {
            true => (inner & !weighted, weighted),
            false => (inner, separator),
        }))
    }

    fn weighted_vertices(&self) -> Set {
        self.weights.iter().fold(0, |all, weight| all | weight.clique)
    }

    /// `piece` is connected.
    fn is_cycle(&self, piece: Set, length: u32) -> bool {
        piece.count_ones() == length && members(piece).all(|v| (self.quotient.rows[v] & piece).count_ones() == 2)
    }

    /// The maps of `inner`, with its weights, by the images of `separator`.
    fn take(&mut self, inner: Set, separator: Set) -> Result<Terms, TooLong> {
        let weights: Vec<Weight> = self.weights.extract_if(.., |weight| weight.clique & inner != 0).collect();
        let vertices = inner | separator;
        let depth = members(inner).map(|v| self.depths[v] + 1).max().unwrap_or(0);
        members(separator).for_each(|v| self.depths[v] = self.depths[v].max(depth));
        self.left &= !inner;
        if vertices.count_ones() as usize > MAX_ARITY {
            return Err(TooLong { needed: u64::MAX });
        }
        if let Some(terms) = weights.is_empty().then(|| self.by_kernel(vertices, separator)).flatten() {
            return Ok(placings(separator).iter().map(|places| (order_of(separator, places), terms.clone())).collect());
        }
        if self.quotient.is_clique(vertices) {
            return self.clique(vertices, separator, &weights);
        }
        let Self { quotient, tables, effort, .. } = self;
        Atom { quotient, vertices, weights: &weights, tables, effort }.rooted(separator)
    }

    /// A clique maps onto each of the host's in every order.
    fn clique(&mut self, vertices: Set, root: Set, weights: &[Weight]) -> Result<Terms, TooLong> {
        let arity = vertices.count_ones() as usize;
        self.effort.spend(ORDER_NANOS * (1..=arity as u64).product::<u64>())?;
        let mut terms = Terms::new();
        for places in placings(vertices) {
            let term = weighted(Term::one(Levels::clique(arity), face_of(root, &places)), weights, &places);
            terms.entry(order_of(root, &places)).or_default().push(term);
        }
        Ok(terms)
    }

    /// The terms of a piece with no weights, if an input gives them. They are the same for each order of the root.
    fn by_kernel(&mut self, piece: Set, root: Set) -> Option<Vec<Term>> {
        let [number, vertex, edge, triangle] = [0, 1, 2, 3].map(Levels::clique);
        let degree = self.tables.input(Input::Degree);
        Some(match (piece.count_ones(), root.count_ones()) {
            (2, 0) => vec![Term::one(vertex, 0).times(0b1, degree)],
            (2, 1) => vec![Term::one(vertex, 0b1).times(0b1, degree)],
            // A closed walk of four steps is a cycle, or turns back: at either of two opposite vertices, or at both.
            (4, 0) if self.is_cycle(piece, 4) => vec![
                Term::one(number, 0).times(0, self.tables.input(Input::FourCycles)).scaled(8),
                Term::one(vertex, 0).times(0b1, degree).times(0b1, degree).scaled(2),
                Term::one(vertex, 0).times(0b1, degree).scaled(-1),
            ],
            (4, 1) if self.is_cycle(piece, 4) => {
                let on_edges = self.four_walks_on_edges(degree);
                let on_edges = self.tables.sum(2, on_edges);
                [0b01, 0b10].map(|end| Term::one(edge, end).times(0b11, on_edges)).into()
            }
            (4, 2) if self.is_cycle(piece, 4) => self.four_walks_on_edges(degree),
            // One of five steps that meets its greatest vertex twice is a triangle below that, and an edge below it.
            (5, 0) if self.is_cycle(piece, 5) => {
                let lower_neighbours = self.tables.sum(1, vec![Term::one(edge, 0b10)]);
                vec![
                    Term::one(number, 0).times(0, self.tables.input(Input::FiveWalks)).scaled(10),
                    Term::one(triangle, 0).times(0b100, lower_neighbours).scaled(10),
                ]
            }
            _ => return None,
        })
    }

    fn four_walks_on_edges(&mut self, degree: Scaled) -> Vec<Term> {
        let one = || Term::one(Levels::clique(2), 0b11);
        let cycles = self.tables.input(Input::FourCyclesOnEdges);
        vec![one().times(0b11, cycles), one().times(0b01, degree), one().times(0b10, degree), one().scaled(-1)]
    }
}
