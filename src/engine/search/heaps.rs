//! A disconnected motif's series, by the cluster expansion over its components' copies.
//!
//! Z sums over sets of pieces that do not touch. In Viennot's theory, log Z sums over *heaps* of pieces that rest on
//! their greatest piece, each with the sign of its size and divided by how often it holds that piece. Such a heap is
//! local, so the heaps that rest on an owned piece give log(Z(window) / Z(overlap)).

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};

use num_bigint::BigInt;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::account::{Flow, SearchMeter, meter_for};
use super::component_copies::ComponentCopies;
use crate::graph::NONE;
use crate::merge::Series;
use crate::pattern::{Monomial, Truncation};
use crate::support::meter::Budget;

/// The work of looking at one piece that may go on a heap.
pub(super) const PIECE_NANOS: u64 = 2;
/// The work of putting a piece on a heap.
pub(super) const STACK_NANOS: u64 = 20;
/// The work of multiplying two terms, and what each of their pieces adds to that.
const TERM_NANOS: u64 = 100;
const FACTOR_NANOS: u64 = 5;
/// At a high degree, the pieces that touch one grow as this power of the vertices that it blocks.
const MESH_POWER: f64 = 0.8;
const CHUNK: u32 = 512;
const UNKNOWN: u32 = NONE - 1;

/// Heaps that are alike in their monomial and in how often they hold their base.
struct Class {
    monomial: Monomial,
    bases: u32,
    heaps: u64,
    /// The class after one more piece of each type, then after the base again; `NONE` past the truncation.
    next: Vec<u32>,
}

struct HeapCounter<'a> {
    pieces: &'a ComponentCopies,
    truncation: &'a Truncation,
    classes: Vec<Class>,
    numbers: FxHashMap<(Vec<u64>, u32, u32), u32>,
    /// When each piece last became a candidate.
    stamps: Vec<u32>,
    clock: u32,
    /// The candidates for each height of the heap, end to end.
    candidates: Vec<u32>,
    /// For each height, the heap's class, and where its untried candidates start and end.
    heights: Vec<(u32, usize, usize)>,
}

impl<'a> HeapCounter<'a> {
    fn new(pieces: &'a ComponentCopies, truncation: &'a Truncation) -> Self {
        let empty =
            Class { monomial: Monomial::default(), bases: 0, heaps: 0, next: vec![UNKNOWN; 2 * pieces.types.len()] };
        let stamps = vec![0; pieces.type_of.len()];
        let numbers = FxHashMap::default();
        Self {
            pieces,
            truncation,
            classes: vec![empty],
            numbers,
            stamps,
            clock: 0,
            candidates: Vec::new(),
            heights: Vec::new(),
        }
    }

    /// The class of a heap in `class` with one more piece of `piece_type`.
    #[inline]
    fn after(&mut self, class: u32, piece_type: u32, is_base: bool) -> u32 {
        let place = 2 * piece_type as usize + usize::from(is_base);
        if self.classes[class as usize].next[place] == UNKNOWN {
            self.classes[class as usize].next[place] = self.intern(class, piece_type, is_base);
        }
        self.classes[class as usize].next[place]
    }

    #[cold]
    fn intern(&mut self, class: u32, piece_type: u32, is_base: bool) -> u32 {
        let class = &self.classes[class as usize];
        let (kinds, colours) = self.pieces.types[piece_type as usize];
        let monomial = class.monomial.times(&Monomial::new([kinds], colours));
        let bases = class.bases + u32::from(is_base);
        if !self.truncation.fits(&monomial.classes) {
            return NONE;
        }
        *self.numbers.entry((monomial.classes.to_vec(), monomial.colours, bases)).or_insert_with(|| {
            self.classes.push(Class { monomial, bases, heaps: 0, next: vec![UNKNOWN; 2 * self.pieces.types.len()] });
            self.classes.len() as u32 - 1
        })
    }

    /// Meets each heap on `base` once, by always adding the first candidate that could lie lowest: after a piece,
    /// the candidates are the pieces that it touches, and those that were candidates behind it.
    fn stack_on(&mut self, base: u32, tallest: usize, meter: &mut SearchMeter) -> Flow {
        let pieces = self.pieces;
        self.candidates.clear();
        self.candidates.push(base);
        self.heights.push((0, 0, 1));
        while let Some((class, next, end)) = self.heights.last_mut() {
            if next == end {
                self.heights.pop();
                continue;
            }
            let class = *class;
            let piece = self.candidates[*next];
            let behind = *next + 1..*end;
            *next += 1;
            let class = self.after(class, pieces.type_of[piece as usize], piece == base);
            if class == NONE {
                continue;
            }
            // This is one more heap. Find what may go on it next.
            self.classes[class as usize].heaps += 1;
            let start = behind.end;
            let looked = self.push_candidates(piece, base, behind);
            meter.spend(STACK_NANOS + PIECE_NANOS * looked as u64)?;
            // The last piece is never stacked, only counted: in bulk if all pieces have one type.
            if self.heights.len() + 1 < tallest {
                self.heights.push((class, start, self.candidates.len()));
            } else if pieces.types.len() == 1 {
                let again = usize::from(self.stamps[base as usize] == self.clock);
                self.count_tops(class, 0, true, again);
                self.count_tops(class, 0, false, self.candidates.len() - start - again);
            } else {
                for place in start..self.candidates.len() {
                    let top = self.candidates[place];
                    self.count_tops(class, pieces.type_of[top as usize], top == base, 1);
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn count_tops(&mut self, class: u32, piece_type: u32, is_base: bool, tops: usize) {
        let class = self.after(class, piece_type, is_base);
        if let Some(class) = self.classes.get_mut(class as usize) {
            class.heaps += tops as u64;
        }
    }

    /// Writes the candidates after `piece` where `behind` ends, and says how many pieces that took looking at.
    #[inline]
    fn push_candidates(&mut self, piece: u32, base: u32, behind: std::ops::Range<usize>) -> usize {
        if self.clock == u32::MAX {
            self.stamps.fill(0);
            self.clock = 0;
        }
        self.clock += 1;
        let pieces = self.pieces;
        let mut end = behind.end;
        let rows = pieces.members.neighbours(piece).iter().map(|&v| pieces.blocked.neighbours(v));
        let looked = behind.len() + rows.clone().map(<[u32]>::len).sum::<usize>();
        self.candidates.resize(end + looked, 0);
        let clock = self.clock;
        let stamps = &mut self.stamps[..];
        let candidates = &mut self.candidates[..];
        for row in rows {
            for &other in row {
                candidates[end] = other;
                end += usize::from((std::mem::replace(&mut stamps[other as usize], clock) != clock) & (other <= base));
            }
        }
        for place in behind {
            let other = candidates[place];
            candidates[end] = other;
            end += usize::from(std::mem::replace(&mut stamps[other as usize], clock) != clock);
        }
        self.candidates.truncate(end);
        looked
    }
}

/// Z(window) / Z(overlap), for a motif of two components or more.
pub(super) fn series(
    pieces: &ComponentCopies,
    truncation: &Truncation,
    budget: &Budget,
    parallel: bool,
) -> Flow<Series> {
    let tallest = truncation.components();
    let end = pieces.members.vertex_count();
    let taken = AtomicU32::new(pieces.first_owned);
    let share = |_| {
        let mut heap_counter = HeapCounter::new(pieces, truncation);
        let mut meter = meter_for(budget);
        while let Some(start) = Some(taken.fetch_add(CHUNK, Ordering::Relaxed)).filter(|&start| start < end) {
            (start..end.min(start + CHUNK)).try_for_each(|base| heap_counter.stack_on(base, tallest, &mut meter))?;
        }
        meter.settle().map(|()| heap_counter.classes)
    };
    let shares: Vec<Vec<Class>> = if parallel && end > 4 * CHUNK {
        (0..rayon::current_num_threads()).into_par_iter().map(share).collect::<Flow<_>>()?
    } else {
        vec![share(0)?]
    };
    exponential(shares.iter().flatten().filter(|class| class.heaps > 0), truncation, &mut meter_for(budget))
}

/// Z from its logarithm, by Newton's identity: n Z_n is the sum over j of j (log Z)_j Z_(n-j), by number of pieces.
fn exponential<'a>(
    classes: impl Iterator<Item = &'a Class>,
    truncation: &Truncation,
    meter: &mut SearchMeter,
) -> Flow<Series> {
    let tallest = truncation.components();
    // Every count of bases divides this, so the sums stay whole.
    let scale: BigInt = (1..=tallest).product();
    let mut logarithm = vec![BTreeMap::<Monomial, BigInt>::new(); tallest + 1];
    for class in classes {
        let size = class.monomial.classes.len();
        let term = &scale / class.bases * size * class.heaps;
        *logarithm[size].entry(class.monomial.clone()).or_default() += if size % 2 == 1 { term } else { -term };
    }
    logarithm.iter_mut().flat_map(BTreeMap::values_mut).for_each(|sum| *sum /= &scale);
    let mut by_size = vec![BTreeMap::from([(Monomial::default(), BigInt::from(1))])];
    for size in 1..=tallest {
        let mut terms = BTreeMap::<Monomial, BigInt>::new();
        for (left, a) in logarithm[1..=size].iter().flatten() {
            for (right, b) in &by_size[size - left.classes.len()] {
                *terms.entry(left.times(right)).or_default() += a * b;
                meter.spend(TERM_NANOS + FACTOR_NANOS * size as u64)?;
            }
        }
        terms.retain(|monomial, _| truncation.fits(&monomial.classes));
        terms.values_mut().for_each(|sum| *sum /= size);
        by_size.push(terms);
    }
    let mut series = Series::one(truncation);
    by_size.into_iter().flatten().for_each(|(monomial, count)| series.add(monomial, count));
    meter.settle().map(|()| series)
}

/// The expected work for `pieces` pieces of `size` vertices each, taking a vertex's share to grow as its degree to the
/// power `skew`. `degrees` holds how many vertices have each degree.
pub(super) fn expected_nanos(
    degrees: &[(f64, f64)],
    pieces: f64,
    size: f64,
    skew: f64,
    tallest: usize,
    induced: bool,
) -> f64 {
    let shares: f64 = degrees.iter().map(|&(degree, vertices)| vertices * degree.powf(skew)).sum();
    let at_degree = |&(degree, vertices): &(f64, f64)| {
        let here = pieces * size * degree.powf(skew) / shares.max(1e-9);
        let looked = size * here * if induced { 1.0 + degree } else { 1.0 };
        // Half of the pieces that touch one are greater than the base, and candidates multiply with the heap.
        let fresh = (touching_pieces(here, size, degree, induced).min(pieces).max(1.0) + 1.0) / 2.0;
        let growth = |height: usize| 1.0 + (fresh - 1.0) * (2.7 - 3.4 / (height as f64 + 1.0));
        let heaps =
            (1..tallest - 1).scan(1.0, |heaps, height| Some(*heaps * growth(height)).inspect(|next| *heaps = *next));
        vertices * here / size * (1.0 + heaps.sum::<f64>()) * (STACK_NANOS as f64 + PIECE_NANOS as f64 * looked)
    };
    degrees.iter().map(at_degree).sum::<f64>().min(1e300)
}

/// About how many pieces touch one, itself included, where `here` pass through each vertex. Pieces are taken for trees.
fn touching_pieces(here: f64, size: f64, degree: f64, induced: bool) -> f64 {
    let inner_darts = 2.0 * (size - 1.0);
    let blocked_vertices = size + if induced { (size * degree - inner_darts).max(0.0) } else { 0.0 };
    // Each blocked vertex after the first adds the pieces that do not also pass through the vertex before it.
    let new_share = (1.0 - inner_darts / (size * degree.max(1.0))).max(0.0);
    // That is exact on a path. At a higher degree, a piece also meets blocked vertices that are not next to each other.
    let power = (MESH_POWER + (1.0 - MESH_POWER) * 2.0 / degree.max(2.0)).min(1.0);
    here * (1.0 + new_share * (blocked_vertices - 1.0).powf(power))
}
