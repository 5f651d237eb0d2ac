//! Formulas that are compiled when a window first affords them.

use std::sync::{Arc, Mutex, PoisonError};

use super::compile::TooLong;
use super::compiled::Compiled;

/// Compiling may take this share of what the rival would take for the whole host.
const COMPILE_SHARE: f64 = 0.06;
/// No formulas are worth more work than this, in nanoseconds.
const MOST_COMPILE_NANOS: u64 = 4_000_000_000;

enum State<T> {
    /// Compiling takes more than this.
    Beyond(u64),
    Done(Arc<T>),
}

/// Whether a call gives the formulas depends on its rival alone, and not on the calls before.
pub(crate) struct Attempts<T>(Mutex<State<T>>);

impl<T> Default for Attempts<T> {
    fn default() -> Self {
        Self(Mutex::new(State::Beyond(0)))
    }
}

impl<T: AsRef<Compiled>> Attempts<T> {
    /// The formulas, if they are worth compiling beside a rival that would take `rival_nanos` for the whole host.
    /// `compile` takes the limit on its work.
    pub(crate) fn beside(&self, rival_nanos: f64, compile: impl FnOnce(u64) -> Result<T, TooLong>) -> Option<Arc<T>> {
        // With only powers of two for limits, all failed attempts together take at most twice the last.
        let limit = 1 << ((COMPILE_SHARE * rival_nanos) as u64).clamp(1, MOST_COMPILE_NANOS).ilog2();
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*state, State::Beyond(failed) if failed < limit) {
            *state = compile(limit).map_or(State::Beyond(limit), |done| State::Done(Arc::new(done)));
        }
        match &*state {
            State::Done(done) if T::as_ref(done).nanos <= limit => Some(done.clone()),
            _ => None,
        }
    }
}
