//! The names and file extensions of the formats.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::stream::Compression;
use crate::support::Error;

/// A file format for graphs or meshes. It parses from its name or any of its extensions, in any letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One edge to a line.
    EdgeList,
    /// An edge list with commas or semicolons.
    Csv,
    /// An edge list with tabs.
    Tsv,
    /// On each line a vertex, then its neighbours.
    AdjacencyList,
    /// A square table whose non-zero cells are edges.
    AdjacencyMatrix,
    /// Geomview's Object File Format and its variants.
    Off,
    /// Wavefront OBJ.
    Obj,
    /// Stanford PLY, as text or binary.
    Ply,
    /// STL, as text or binary.
    Stl,
    /// DIMACS, with `e` or `a` lines.
    Dimacs,
    /// PACE `.gr`.
    Pace,
    /// METIS adjacency lists.
    Metis,
    /// Matrix Market.
    MatrixMarket,
    /// Solnon's LAD adjacency lists.
    Lad,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// nauty's graph6, one graph to a line.
    Graph6,
    /// nauty's sparse6, one graph to a line.
    Sparse6,
    /// plantri's binary code for embedded graphs.
    PlanarCode,
    /// GeoDa's lists of neighbours. It is read, but not written.
    Gal,
    /// GeoDa's weighted pairs of neighbours. It is read, but not written.
    Gwt,
    /// The `t`, `v` and `e` lines of subgraph-matching benchmarks. It is read, but not written.
    Tve,
}

/// Each format with its name, then its other names and extensions.
const NAMES: [(Format, &[&str]); 22] = [
    (Format::EdgeList, &["edgelist", "edges", "edge-list", "el", "txt", "ncol"]),
    (Format::Csv, &["csv"]),
    (Format::Tsv, &["tsv", "tab"]),
    (Format::AdjacencyList, &["adjlist"]),
    (Format::AdjacencyMatrix, &["matrix"]),
    (Format::Off, &["off", "coff", "noff"]),
    (Format::Obj, &["obj"]),
    (Format::Ply, &["ply"]),
    (Format::Stl, &["stl"]),
    (Format::Dimacs, &["dimacs", "col", "clq"]),
    (Format::Pace, &["pace", "gr"]),
    (Format::Metis, &["metis", "graph"]),
    (Format::MatrixMarket, &["mtx", "mm", "matrix-market", "matrixmarket"]),
    (Format::Lad, &["lad"]),
    (Format::GraphMl, &["graphml", "xml"]),
    (Format::Gml, &["gml"]),
    (Format::Graph6, &["graph6", "g6"]),
    (Format::Sparse6, &["sparse6", "s6"]),
    (Format::PlanarCode, &["planar_code", "planar-code", "planarcode", "pc", "plc"]),
    (Format::Gal, &["gal"]),
    (Format::Gwt, &["gwt", "kwt"]),
    (Format::Tve, &["tve"]),
];

/// A file's extension, looking past one such as `.gz`.
pub(super) fn extension(path: &Path) -> Option<&str> {
    let path = if Compression::of_path(path).is_some() { Path::new(path.file_stem()?) } else { path };
    path.extension()?.to_str()
}

impl Format {
    fn named(name: &str) -> Option<Self> {
        let matches = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        NAMES.iter().find(|(_, names)| matches(names)).map(|&(format, _)| format)
    }

    /// The format that a file's name suggests.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::named(extension(path)?)
    }

    /// Whether a file may hold any number of graphs.
    pub(crate) fn holds_many(self) -> bool {
        matches!(self, Self::Graph6 | Self::Sparse6 | Self::PlanarCode)
    }

    /// Whether vertices and edges may carry labels and weights.
    pub(crate) fn has_attributes(self) -> bool {
        matches!(self, Self::EdgeList | Self::Csv | Self::Tsv | Self::GraphMl | Self::Gml)
    }

    pub(crate) fn is_mesh(self) -> bool {
        matches!(self, Self::Off | Self::Obj | Self::Ply | Self::Stl)
    }

    pub(crate) fn has_coordinates(self) -> bool {
        self.is_mesh() || matches!(self, Self::GraphMl | Self::Gml)
    }

    /// The id of the first vertex, if the format numbers its vertices and does not name them.
    pub(crate) fn first_id(self) -> Option<u32> {
        match self {
            Self::Off | Self::Ply | Self::Stl | Self::Lad | Self::Graph6 | Self::Sparse6 => Some(0),
            Self::Obj | Self::Dimacs | Self::Pace | Self::Metis | Self::MatrixMarket | Self::PlanarCode => Some(1),
            _ => None,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name.trim().trim_start_matches('.')).ok_or_else(|| {
            let known: Vec<&str> = NAMES.iter().map(|(_, names)| names[0]).collect();
            Error::input(format!("unknown format {name:?}")).remedy(format!("use one of {}", known.join(", ")))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, names)| names[0]))
    }
}
