//! The polynomials of one level's states, with exact coefficients of any size.
//!
//! A coefficient is some *lanes*: words that stand for digits of 32 bits, least first. A lane may exceed a digit, so
//! that adding two polynomials is a plain sum of words, and the carries wait until a lane could overflow.

use std::ops::Range;

use num_bigint::BigUint;

const DIGIT_BITS: u32 = 32;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

#[derive(Clone, Default)]
pub(super) struct Polynomials {
    /// For each state, the degrees that it has and where its coefficients start.
    spans: Vec<(Range<u32>, usize)>,
    lanes: Vec<u64>,
    lanes_per_coefficient: usize,
    /// No lane exceeds this.
    lane_bound: u64,
}

impl Polynomials {
    /// One state, whose polynomial is 1.
    pub(super) fn root() -> Self {
        Self { spans: vec![(0..1, 0)], lanes: vec![1], lanes_per_coefficient: 1, lane_bound: 1 }
    }

    /// Zeros with the same degrees as these, of which some may be [set to one](Self::set_one).
    pub(super) fn zeros_like(&self) -> Self {
        Self { spans: self.spans.clone(), lanes: vec![0; self.coefficients()], lanes_per_coefficient: 1, lane_bound: 1 }
    }

    pub(super) fn set_one(&mut self, state: u32, degree: u32) {
        let lanes = self.lanes_of(state, degree..degree + 1);
        self.lanes[lanes.start] = 1;
    }

    /// Makes sure that `terms` polynomials of this level can be added with no overflow.
    pub(super) fn prepare_for_sums(&mut self, terms: u32) {
        if self.lane_bound.checked_mul(terms.into()).is_none() {
            self.carry();
        }
    }

    /// What [`reset`](Self::reset) would make room for.
    pub(super) fn bytes_after(&self, coefficients: usize) -> u64 {
        (coefficients * self.lanes_per_coefficient * size_of::<u64>()) as u64
    }

    /// Becomes zeros with these degrees, each of which may take `terms` of `source`, which is prepared for that.
    pub(super) fn reset(&mut self, degrees: impl Iterator<Item = Range<u32>>, source: &Self, terms: u32) {
        let mut coefficients = 0;
        self.spans.clear();
        self.spans.extend(degrees.map(|degrees| {
            let start = coefficients;
            coefficients += degrees.len();
            (degrees, start)
        }));
        self.lanes_per_coefficient = source.lanes_per_coefficient;
        self.lane_bound = source.lane_bound * u64::from(terms.max(1));
        self.lanes.clear();
        self.lanes.reserve_exact(coefficients * self.lanes_per_coefficient);
        self.lanes.resize(coefficients * self.lanes_per_coefficient, 0);
    }

    /// Adds the polynomial `from` of `source`, times x^`shift`, to the degrees that `to` has. Returns the lanes added.
    #[inline]
    pub(super) fn add(&mut self, to: u32, source: &Self, from: u32, shift: i32) -> usize {
        let (own, others) = common_degrees(self.degrees(to), source.degrees(from), shift);
        if own.is_empty() {
            return 0;
        }
        let terms = &source.lanes[source.lanes_of(from, others)];
        let sums = self.lanes_of(to, own);
        self.lanes[sums].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        terms.len()
    }

    /// Leaves a digit in each lane.
    pub(super) fn carry(&mut self) {
        if self.lane_bound <= DIGIT_MASK {
            return;
        }
        let width = self.lanes_per_coefficient;
        let mut carries = Vec::with_capacity(self.coefficients());
        for coefficient in self.lanes.chunks_exact_mut(width) {
            let mut carry = 0u128;
            for lane in coefficient {
                carry += u128::from(*lane);
                *lane = carry as u64 & DIGIT_MASK;
                carry >>= DIGIT_BITS;
            }
            carries.push(carry as u64);
        }
        let carry_bits = u64::BITS - carries.iter().fold(0, |all, carry| all | carry).leading_zeros();
        let more = carry_bits.div_ceil(DIGIT_BITS) as usize;
        if more > 0 {
            let mut wider = Vec::with_capacity(carries.len() * (width + more));
            for (coefficient, carry) in self.lanes.chunks_exact(width).zip(carries) {
                wider.extend_from_slice(coefficient);
                wider.extend_from_slice(&[carry & DIGIT_MASK, carry >> DIGIT_BITS][..more]);
            }
            self.lanes = wider;
            self.lanes_per_coefficient += more;
        }
        self.lane_bound = DIGIT_MASK;
    }

    #[inline]
    pub(super) fn degrees(&self, state: u32) -> Range<u32> {
        self.spans[state as usize].0.clone()
    }

    pub(super) fn all_degrees(&self) -> impl Iterator<Item = Range<u32>> {
        self.spans.iter().map(|(degrees, _)| degrees.clone())
    }

    pub(super) fn state_count(&self) -> usize {
        self.spans.len()
    }

    /// `degree` is one that the state has.
    pub(super) fn coefficient(&self, state: u32, degree: u32) -> BigUint {
        from_lanes(self.lanes[self.lanes_of(state, degree..degree + 1)].iter().map(|&lane| lane.into()))
    }

    /// Adds to `sum` the products of the coefficients that [`add`](Self::add) would add up. Both levels have carried.
    /// Returns the products of digits taken.
    pub(super) fn add_products(&self, to: u32, source: &Self, from: u32, shift: i32, sum: &mut Vec<u128>) -> usize {
        let (own, others) = common_degrees(self.degrees(to), source.degrees(from), shift);
        if own.is_empty() {
            return 0;
        }
        sum.resize(self.lanes_per_coefficient + source.lanes_per_coefficient, 0);
        let lefts = &self.lanes[self.lanes_of(to, own)];
        let rights = source.lanes[source.lanes_of(from, others)].chunks_exact(source.lanes_per_coefficient);
        for (left, right) in lefts.chunks_exact(self.lanes_per_coefficient).zip(rights) {
            for (place, &digit) in left.iter().enumerate() {
                sum[place..].iter_mut().zip(right).for_each(|(sum, &other)| *sum += u128::from(digit * other));
            }
        }
        lefts.len() * source.lanes_per_coefficient
    }

    pub(super) fn bytes(&self) -> u64 {
        (size_of_val(&self.spans[..]) + size_of_val(&self.lanes[..])) as u64
    }

    fn coefficients(&self) -> usize {
        self.lanes.len() / self.lanes_per_coefficient
    }

    #[inline]
    fn lanes_of(&self, state: u32, degrees: Range<u32>) -> Range<usize> {
        let (held, start) = &self.spans[state as usize];
        let lane = |degree: u32| (start + (degree - held.start) as usize) * self.lanes_per_coefficient;
        lane(degrees.start)..lane(degrees.end)
    }
}

/// The degrees of `own` that `others` reach when they are raised by `shift`, and those others.
#[inline]
fn common_degrees(own: Range<u32>, others: Range<u32>, shift: i32) -> (Range<u32>, Range<u32>) {
    let start = own.start.max(others.start.saturating_add_signed(shift));
    let end = own.end.min(others.end.saturating_add_signed(shift));
    (start..end, start.wrapping_add_signed(-shift)..end.wrapping_add_signed(-shift))
}

/// The number whose lanes these are. Each is below 2^127.
pub(super) fn from_lanes(lanes: impl ExactSizeIterator<Item = u128>) -> BigUint {
    let mut digits = Vec::with_capacity(lanes.len() + 1);
    let mut carry = 0;
    for lane in lanes {
        carry += lane;
        digits.push(carry as u32);
        carry >>= DIGIT_BITS;
    }
    while carry > 0 {
        digits.push(carry as u32);
        carry >>= DIGIT_BITS;
    }
    BigUint::new(digits)
}
