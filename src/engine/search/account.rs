//! What a search's meter reports to, and why a search stops.

use crate::support::Error;
use crate::support::meter::{Account, Budget, Meter};

/// Why a search ended early.
pub(super) enum Halt {
    Stopped,
    OverBudget,
    /// No copy turned up before the cutoff of this attempt.
    Cutoff,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

pub(super) type SearchMeter<'a> = Meter<SearchAccount<'a>>;

/// One thread's account with the budget of a window.
pub(super) struct SearchAccount<'a> {
    budget: &'a Budget<'a>,
    /// The work left before [`Halt::Cutoff`].
    pub(super) cutoff: u64,
}

pub(super) fn meter_for<'a>(budget: &'a Budget) -> SearchMeter<'a> {
    Meter::new(SearchAccount { budget, cutoff: u64::MAX }, budget.batch())
}

impl Account for SearchAccount<'_> {
    type Stop = Halt;

    fn charge(&mut self, nanos: u64) -> Flow {
        if !self.budget.covers(nanos).map_err(Halt::Failed)? {
            return Err(Halt::OverBudget);
        }
        self.cutoff = self.cutoff.checked_sub(nanos).ok_or(Halt::Cutoff)?;
        Ok(())
    }
}
