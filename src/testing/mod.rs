//! Random hosts and motifs, and the brute-force oracle that every engine is tested against.

mod hosts;
mod motifs;
pub(crate) mod oracle;

pub(crate) use hosts::{random_host, whole_window, with_labels};
pub(crate) use motifs::{random_motif, random_pattern};
use rand::SeedableRng;

pub(crate) type Random = rand_chacha::ChaCha8Rng;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}
