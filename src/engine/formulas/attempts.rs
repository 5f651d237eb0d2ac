//! Formulas that are compiled when a window first affords them.

use std::sync::{Arc, Mutex, PoisonError};

use super::compile::TooLong;

/// No formulas are worth more work than this, in nanoseconds.
pub(crate) const MOST_COMPILE_NANOS: u64 = 4_000_000_000;

enum State<T> {
    /// Compiling takes more than this.
    Beyond(u64),
    /// The formulas, and what they took.
    Done(Arc<T>, u64),
}

/// Whether a limit gives the formulas depends on that limit alone, and not on the calls before.
pub(crate) struct Attempts<T>(Mutex<State<T>>);

impl<T> Default for Attempts<T> {
    fn default() -> Self {
        Self(Mutex::new(State::Beyond(0)))
    }
}

impl<T> Attempts<T> {
    /// `compile` takes a limit, and gives the formulas with the work that they took.
    pub(crate) fn within(&self, nanos: f64, compile: impl FnOnce(u64) -> Result<(T, u64), TooLong>) -> Option<Arc<T>> {
        // With only powers of two for limits, all failed attempts together take at most twice the last.
        let limit = 1 << (nanos as u64).clamp(1, MOST_COMPILE_NANOS).ilog2();
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*state, State::Beyond(failed) if failed < limit) {
            *state = compile(limit).map_or(State::Beyond(limit), |(done, spent)| State::Done(Arc::new(done), spent));
        }
        match &*state {
            State::Done(done, spent) if *spent <= limit => Some(done.clone()),
            _ => None,
        }
    }
}
