//! Classes of graphs that forbid a few topological minors.

use std::fmt;
use std::str::FromStr;

use crate::graph::Graph;
use crate::support::{Error, Result};

/// A class of graphs, for [`Family::of_class`](crate::Family::of_class). Its graphs need not be connected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphClass {
    /// No subdivision of K5 or K3,3.
    Planar,
    /// No subdivision of K4 or K2,3.
    Outerplanar,
    /// No subdivision of K4.
    SeriesParallel,
    /// No subdivision of the diamond, so no edge lies on two cycles.
    Cactus,
}

impl GraphClass {
    pub(super) const ALL: [Self; 4] = [Self::Planar, Self::Outerplanar, Self::SeriesParallel, Self::Cactus];

    pub(crate) fn obstructions(self) -> Vec<Graph> {
        match self {
            Self::Planar => vec![multipartite(&[1; 5]), multipartite(&[3, 3])],
            Self::Outerplanar => vec![multipartite(&[1; 4]), multipartite(&[2, 3])],
            Self::SeriesParallel => vec![multipartite(&[1; 4])],
            Self::Cactus => vec![multipartite(&[1, 1, 2])],
        }
    }
}

/// The complete multipartite graph with parts of these sizes.
fn multipartite(sizes: &[usize]) -> Graph {
    let parts: Vec<usize> = sizes.iter().enumerate().flat_map(|(part, &size)| vec![part; size]).collect();
    let pairs = (0..parts.len() as u32).flat_map(|u| (0..u).map(move |v| [u, v]));
    let edges: Vec<_> = pairs.filter(|&[u, v]| parts[u as usize] != parts[v as usize]).collect();
    Graph::from_edges(parts.len() as u32, &edges)
}

impl fmt::Display for GraphClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Planar => "planar",
            Self::Outerplanar => "outerplanar",
            Self::SeriesParallel => "series-parallel",
            Self::Cactus => "cactus",
        })
    }
}

impl FromStr for GraphClass {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let wanted = name.to_ascii_lowercase().replace('_', "-");
        Self::ALL.into_iter().find(|class| class.to_string() == wanted).ok_or_else(|| {
            Error::input(format!("`{name}` is not a class of graphs"))
                .remedy("use planar, outerplanar, series-parallel or cactus")
        })
    }
}
