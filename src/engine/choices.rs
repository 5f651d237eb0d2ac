//! What a caller may choose of the engines. No choice changes a count.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::support::names::choose;
use crate::support::{Error, Result};

/// How a window's copies are counted. The answer is the same for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// The cheapest of the others, window by window.
    #[default]
    Auto,
    /// Dynamic programming over a decomposition: linear on any surface, however many copies there are.
    Dp,
    /// Direct search: fastest for small patterns on meshes without hubs.
    Search,
    /// Sums and products of degrees and of counts on edges: fastest for short patterns, and cheap at hubs.
    Formulas,
    /// Two halves of the pattern, glued with bit columns: fastest for long patterns.
    Halves,
    /// Frontier-based search, as for families: fastest for large patterns in thin hosts.
    Frontier,
}

impl Engine {
    pub(crate) const ALL: [Self; 6] =
        [Self::Auto, Self::Dp, Self::Search, Self::Formulas, Self::Halves, Self::Frontier];
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Dp => "dp",
            Self::Search => "search",
            Self::Formulas => "formulas",
            Self::Halves => "halves",
            Self::Frontier => "frontier",
        })
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("engine", &Self::ALL, name)
    }
}

/// The branch decomposition that the DP runs on. The counts are the same for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decomposition {
    /// Elimination, or the surface split where elimination is wide and the split is cheaper.
    #[default]
    Auto,
    /// Bonsma's surface split, whose width is bounded by the genus and the layers. It needs an embedding.
    Surface,
    /// Minimum-degree elimination, which needs no embedding and has no bound on its width.
    Elimination,
}

impl fmt::Display for Decomposition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Surface => "surface",
            Self::Elimination => "elimination",
        })
    }
}

impl FromStr for Decomposition {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose("decomposition", &[Self::Auto, Self::Surface, Self::Elimination], name)
    }
}
