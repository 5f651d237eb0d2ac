//! From the windows' answers to the host's.
//!
//! Let Z(G) hold, for each multiset of the pattern's components, its number of copies in G. A [`Series`] is such a
//! polynomial. Bonsma's Lemma 18 builds Z(host) layer by layer, in a [`DptTable`]. In closed form it is the product of
//! Z(window) / Z(overlap) over the windows, whose factors merge in any order. docs/algorithm.md derives one from the
//! other.

mod dpt;
mod series;
mod sums;

use std::fmt;
use std::str::FromStr;

use crate::support::names::choose;
use crate::support::{Error, Result};
pub(crate) use dpt::DptTable;
pub(crate) use series::Series;
pub(crate) use sums::{Counts, Sums};

/// How the windows' counts make the host's. The answer is the same for both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Merge {
    /// The product of each window's series, divided by that of its overlap.
    #[default]
    Product,
    /// Bonsma's Lemma 18, step by step. It counts in every short run of layers, so it is several times slower.
    Dpt,
}

impl fmt::Display for Merge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Product => "product",
            Self::Dpt => "dpt",
        })
    }
}

impl FromStr for Merge {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("merge method", &[Self::Product, Self::Dpt], name)
    }
}
