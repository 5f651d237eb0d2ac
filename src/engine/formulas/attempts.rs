//! Formulas that are compiled when a window first affords them.

use std::sync::{Arc, Mutex, PoisonError};

use super::compile::{Effort, TooLong};
use super::compiled::Compiled;
use crate::engine::contract::Stop;
use crate::support::Control;

/// Compiling may take this share of what the rival would take for the whole host.
const COMPILE_SHARE: f64 = 0.1;
/// No formulas are worth more work than this, in nanoseconds.
const MOST_COMPILE_NANOS: u64 = 1 << 31;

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
    /// Declines unless the formulas are worth compiling beside a rival that takes `rival_nanos` for the whole host.
    pub(crate) fn beside(
        &self,
        rival_nanos: f64,
        control: &Control,
        compile: impl FnOnce(Effort) -> Result<T, TooLong>,
    ) -> Result<Arc<T>, Stop> {
        // With only powers of two for limits, all failed attempts together take at most twice the last.
        let limit = 1 << ((COMPILE_SHARE * rival_nanos) as u64).clamp(1, MOST_COMPILE_NANOS).ilog2();
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*state, State::Beyond(failed) if failed < limit) {
            *state = match compile(Effort::new(limit, control)) {
                Ok(done) => State::Done(Arc::new(done)),
                Err(TooLong) => control.check().map(|()| State::Beyond(limit))?,
            };
        }
        match &*state {
            State::Done(done) if T::as_ref(done).nanos <= limit => Ok(done.clone()),
            _ => Err(Stop::Declined),
        }
    }
}
