//! Random hosts and motifs, and the brute-force oracle that every engine is tested against.

mod hosts;
mod motifs;
pub(crate) mod oracle;

use std::sync::Mutex;

pub(crate) use hosts::{random_host, whole_window, with_labels};
pub(crate) use motifs::{random_motif, random_pattern};
use rand::SeedableRng;

pub(crate) type Random = rand_chacha::ChaCha8Rng;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Keeps the notices that it is given.
#[derive(Default)]
pub(crate) struct Notices(Mutex<Vec<String>>);

impl Notices {
    pub(crate) fn has(&self, words: &str) -> bool {
        self.0.lock().unwrap().iter().any(|notice| notice.contains(words))
    }
}

impl crate::support::Observer for Notices {
    fn notice(&self, message: &str) {
        self.0.lock().unwrap().push(message.to_owned());
    }
}
