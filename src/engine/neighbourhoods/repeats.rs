//! Whether a region's balls repeat often enough to look for, by a sample.

use rustc_hash::FxHashMap;

use super::ball::{Ball, Growth, Reach, Region};
use super::shifts;

/// Each of the two samples may take this share of the work that it could save.
const SAMPLING_SHARE: f64 = 0.005;
/// Any sample takes about this long.
const LEAST_SAMPLING_NANOS: f64 = 1e4;
const MOST_SAMPLES: usize = 256;
const MOST_SHIFT_SAMPLES: usize = 32;
/// Fewer samples say nothing.
const LEAST_SAMPLES: usize = 6;
/// A method is used if it leaves at most this share of the work.
const WORTHWHILE_SHARE: f64 = 0.8;
/// Keys that cost less than this share of the work are made whatever the sample says.
const NEGLIGIBLE_SHARE: f64 = 0.005;

/// How to find equal balls, and what that is expected to give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Repeats {
    /// If shifts are used.
    pub(crate) stride: Option<u32>,
    pub(crate) uses_keys: bool,
    /// The work of finding the classes.
    pub(crate) nanos: f64,
    /// The classes, as a share of the roots.
    pub(crate) share_left: f64,
}

/// The work of growing a ball, writing its key and looking it up.
pub(super) fn keying_nanos(ball: &Ball) -> u64 {
    ball.nanos + ball.nanos / 8
}

impl Repeats {
    /// Each root is a class of its own.
    pub(crate) const NONE: Self = Self { stride: None, uses_keys: false, nanos: 0.0, share_left: 1.0 };

    /// `plain_nanos` is the work for all the region's roots, one by one. The sample takes about a percent of that, or
    /// of `rival_nanos` if that is less.
    pub(crate) fn sample(region: Region, reach: Reach, plain_nanos: f64, rival_nanos: f64) -> Self {
        let sampling_nanos = SAMPLING_SHARE * plain_nanos.min(rival_nanos);
        if sampling_nanos < LEAST_SAMPLING_NANOS {
            return Self::NONE;
        }
        let with_shifts = Self::sample_shifts(region, reach, sampling_nanos);
        let best = with_shifts.filter(|repeats| repeats.total_nanos(plain_nanos) < WORTHWHILE_SHARE * plain_nanos);
        let best = best.unwrap_or(Self::NONE);
        best.with_keys(region, reach, plain_nanos, sampling_nanos).unwrap_or(best)
    }

    pub(crate) fn is_none(&self) -> bool {
        self.stride.is_none() && !self.uses_keys
    }

    /// What becomes of `plain_nanos`.
    pub(crate) fn total_nanos(&self, plain_nanos: f64) -> f64 {
        self.nanos + self.share_left * plain_nanos
    }

    fn sample_shifts(region: Region, reach: Reach, sampling_nanos: f64) -> Option<Self> {
        let stride = shifts::likely_stride(region)?;
        let mut spent = 0;
        let mut sampled = 0;
        let mut shifted = 0;
        while sampled < MOST_SHIFT_SAMPLES.min(region.roots().len()) && (spent as f64) < sampling_nanos {
            shifted +=
                usize::from(shifts::is_shifted(region, stride, reach.radius, region.spread_root(sampled), &mut spent));
            sampled += 1;
        }
        (sampled >= LEAST_SAMPLES).then(|| Self {
            stride: Some(stride),
            uses_keys: false,
            nanos: shifts::DART_NANOS * region.host.graph.heads.len() as f64,
            share_left: (sampled + 1 - shifted) as f64 / (sampled + 1) as f64,
        })
    }

    /// The same with keys for the roots that are left, if that saves work.
    fn with_keys(self, region: Region, reach: Reach, plain_nanos: f64, sampling_nanos: f64) -> Option<Self> {
        let roots_left = self.share_left * region.roots().len() as f64;
        let nanos_left = self.share_left * plain_nanos;
        let mut occurrences: FxHashMap<Vec<u16>, usize> = FxHashMap::default();
        let mut ball = Ball::default();
        let mut key = Vec::new();
        let mut keying = 0;
        let mut sampled = 0;
        let mut too_large = 0;
        for index in 0..MOST_SAMPLES.min(region.roots().len()) {
            let root = region.spread_root(index);
            if keying as f64 >= sampling_nanos {
                break;
            }
            match ball.grow(region, reach, root) {
                Growth::NoCopy => {}
                Growth::TooLarge => too_large += 1,
                Growth::Whole => {
                    ball.write_key(region, reach, &mut key);
                    *occurrences.entry(key.clone()).or_default() += 1;
                }
            }
            keying += keying_nanos(&ball);
            sampled += 1;
        }
        if sampled == 0 || too_large > 0 {
            return None;
        }
        let nanos = keying as f64 / sampled as f64 * roots_left;
        let scale = region.roots().len() as f64 / sampled as f64;
        let share_left = distinct_share(&occurrences, scale, self.share_left).min(self.share_left);
        let pays = sampled >= LEAST_SAMPLES && nanos + share_left * plain_nanos < WORTHWHILE_SHARE * nanos_left;
        (pays || nanos < NEGLIGIBLE_SHARE * nanos_left).then_some(Self {
            uses_keys: true,
            nanos: self.nanos + nanos,
            share_left,
            ..self
        })
    }
}

/// The share of different keys among `scale` times as many as were sampled. Keys weigh by the square of their length,
/// since small balls repeat in any sparse host and save nothing.
fn distinct_share(occurrences: &FxHashMap<Vec<u16>, usize>, scale: f64, unshifted_share: f64) -> f64 {
    let mut all = 0;
    let mut single = 0;
    let mut repeated = 0;
    for (key, &times) in occurrences {
        let weight = (key.len() as u64).pow(2);
        all += weight * times as u64;
        *(if times == 1 { &mut single } else { &mut repeated }) += weight;
    }
    if all == 0 {
        return 1.0;
    }
    // A key that was seen once stands for `scale` keys if all unshifted ones were, and for its square root if few were.
    let exponent = (single as f64 / (all as f64 * unshifted_share)).clamp(0.5, 1.0);
    (repeated as f64 + single as f64 * scale.powf(exponent)) / (all as f64 * scale)
}
