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
/// An attempt's limit is at least this many times what the last one needed, so that few fail.
const LEAST_GROWTH: f64 = 1.25;

enum State<T> {
    /// Compiling needs a limit of at least this.
    Needs(u64),
    Done(Arc<T>),
}

/// Whether a call gives the formulas depends on its limit alone, and not on the calls before.
pub(crate) struct Attempts<T>(Mutex<State<T>>);

impl<T> Default for Attempts<T> {
    fn default() -> Self {
        Self(Mutex::new(State::Needs(0)))
    }
}

impl<T: AsRef<Compiled>> Attempts<T> {
    /// Stops unless the formulas are worth compiling beside a rival that takes `rival_nanos` for the whole host.
    pub(crate) fn beside(
        &self,
        rival_nanos: f64,
        control: &Control,
        compile: impl FnOnce(Effort) -> Result<T, TooLong>,
    ) -> Result<Arc<T>, Stop> {
        self.within(COMPILE_SHARE * rival_nanos, control, compile)
    }

    /// Over budget if compiling needs more than `nanos`, and declined if it needs more than any formulas are worth.
    pub(super) fn within(
        &self,
        nanos: f64,
        control: &Control,
        compile: impl FnOnce(Effort) -> Result<T, TooLong>,
    ) -> Result<Arc<T>, Stop> {
        let limit = (nanos as u64).min(MOST_COMPILE_NANOS);
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let State::Needs(needed) = *state
            && needed <= limit
        {
            let tried = limit.max((LEAST_GROWTH * needed as f64) as u64);
            *state = match compile(Effort::new(tried, control)) {
                Ok(done) => State::Done(Arc::new(done)),
                Err(TooLong { needed }) => control.check().map(|()| State::Needs(needed))?,
            };
        }
        match &*state {
            State::Done(done) if T::as_ref(done).nanos <= limit => Ok(done.clone()),
            _ if limit < MOST_COMPILE_NANOS => Err(Stop::OverBudget),
            _ => Err(Stop::Declined),
        }
    }
}
