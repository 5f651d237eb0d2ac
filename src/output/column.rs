//! What a table is made of.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

/// A column's name and, for Parquet, its type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Column {
    pub(super) name: String,
    pub(super) integer: bool,
}

impl Column {
    /// A column of anything, which Parquet stores as strings.
    pub fn text(name: impl Into<String>) -> Self {
        Self { name: name.into(), integer: false }
    }

    /// A column of numbers below 2^63, which Parquet stores as integers.
    pub fn integer(name: impl Into<String>) -> Self {
        Self { name: name.into(), integer: true }
    }

    /// A column of numbers up to `largest`: integers where they fit, and else decimal strings.
    pub fn up_to(name: impl Into<String>, largest: &BigUint) -> Self {
        Self { name: name.into(), integer: largest.bits() < 64 }
    }

    /// What the header calls it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// One value in a row.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Any text; the writer quotes it where the format needs that.
    Text(&'a str),
    /// A number that fits a machine word.
    Number(u64),
    /// A number of any size.
    Big(&'a BigUint),
}
