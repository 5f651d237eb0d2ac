//! Colours for copies, labels and counts.

use std::fmt;

use num_bigint::BigUint;

#[derive(Clone, Copy)]
pub(super) struct Colour(pub(super) [u8; 3]);

impl Colour {
    pub(super) const fn hex(value: u32) -> Self {
        Self([(value >> 16) as u8, (value >> 8) as u8, value as u8])
    }

    pub(super) fn towards(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|i| (f64::from(self.0[i]) * (1.0 - share) + f64::from(other.0[i]) * share).round() as u8))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

pub(super) fn of_copy(index: usize) -> Colour {
    const HUES: [u32; 7] = [0xe4572e, 0x1b7fc4, 0x2a9d6f, 0xe9a015, 0x9b4fc0, 0x12a5b8, 0xd9418c];
    Colour::hex(HUES[index % HUES.len()])
}

/// Pale, so that copies stand out. Hosts with more labels than these show none.
pub(super) const LABELS: [u32; 8] = [0xf2b8a2, 0x9cc3e6, 0xa9d8b0, 0xf0d88a, 0xcdb4e0, 0x9fdcdc, 0xeeb0cf, 0xc2c2c2];

/// From light to dark, so that it also reads in grey.
pub(super) const RAMP: [u32; 6] = [0xfdf6d8, 0xfbd27a, 0xf5933f, 0xdc4a44, 0x97246b, 0x3d1560];

pub(super) fn on_ramp(level: f64) -> Colour {
    let place = level.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    Colour::hex(RAMP[below]).towards(Colour::hex(RAMP[below + 1]), place - below as f64)
}

/// Maps counts to levels from 0 to 1.
pub(super) struct Scale {
    pub(super) least: BigUint,
    pub(super) most: BigUint,
    /// A few large counts would otherwise leave all the rest one colour.
    pub(super) logarithmic: bool,
}

/// log2(1 + count), for counts beyond the range of a float too.
fn magnitude(count: &BigUint) -> f64 {
    let shift = count.bits().saturating_sub(63);
    (1.0 + u64::try_from(count >> shift).unwrap_or(u64::MAX) as f64).log2() + shift as f64
}

impl Scale {
    pub(super) fn of(counts: &[BigUint]) -> Self {
        let [least, most] = [counts.iter().min(), counts.iter().max()].map(|count| count.cloned().unwrap_or_default());
        let tenth = &most / 10u32;
        let positive = || counts.iter().filter(|count| count.bits() > 0);
        let logarithmic = 2 * positive().filter(|&count| *count < tenth).count() > positive().count();
        Self { least, most, logarithmic }
    }

    pub(super) fn level(&self, count: &BigUint) -> f64 {
        if self.least == self.most {
            return if count.bits() == 0 { 0.0 } else { 0.5 };
        }
        if self.logarithmic {
            return (magnitude(count) - magnitude(&self.least)) / (magnitude(&self.most) - magnitude(&self.least));
        }
        f64::from(u32::try_from(((count - &self.least) << 16) / (&self.most - &self.least)).unwrap_or(0)) / 65536.0
    }
}
