//! What was guessed or passed over in a table.

use crate::support::{Control, Error, Result};

/// A reading that may be wrong, with the remedy that settles it.
pub(super) struct Doubt {
    line: u64,
    cause: String,
    remedy: String,
    is_error: bool,
}

impl Doubt {
    /// The reading is likely right.
    pub(super) fn notice(line: u64, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { line: line.max(1), cause: cause.into(), remedy: remedy.into(), is_error: false }
    }

    /// The reading is as likely wrong as right.
    pub(super) fn error(line: u64, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { is_error: true, ..Self::notice(line, cause, remedy) }
    }

    pub(super) fn error_if(self, is_error: bool) -> Self {
        Self { is_error, ..self }
    }

    pub(super) fn into_error(self) -> Error {
        Error::input(self.cause).at_line(self.line).remedy(self.remedy)
    }
}

/// Fails with the first error, or else gives every notice.
pub(super) fn raise(mut doubts: Vec<Doubt>, control: &Control) -> Result<()> {
    if let Some(at) = doubts.iter().position(|doubt| doubt.is_error) {
        return Err(doubts.swap_remove(at).into_error());
    }
    doubts.into_iter().for_each(|doubt| control.notice(&doubt.into_error().with_flags()));
    Ok(())
}
