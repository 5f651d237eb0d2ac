//! A graph as a file or a caller gives it, before it is simplified and embedded.

use super::Graph;

/// Vertices are numbered from 0, and every index in here is below `vertices`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RawGraph {
    pub(crate) vertices: u32,
    /// Edge records outside faces, with the input's loops and repeats.
    pub(crate) edges: Vec<[u32; 2]>,
    /// Whether the records are arcs, so that `u v` and `v u` together are one edge, not a repeat.
    pub(crate) arcs: bool,
    /// A mesh's polygons, whose sides are edges too.
    pub(crate) faces: Polygons,
    /// A drawing on an orientable surface given as rows in rotation order, in place of `edges`.
    pub(crate) rotation: Option<Graph>,
    pub(crate) ids: Ids,
    pub(crate) coordinates: Option<Vec<[f64; 3]>>,
    /// One for each vertex.
    pub(crate) vertex_labels: Option<Labels>,
    /// One for each of `edges`.
    pub(crate) edge_labels: Option<Labels>,
    /// One for each of `edges`.
    pub(crate) edge_weights: Option<Vec<f64>>,
}

/// Polygons end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polygons {
    /// Where each polygon ends in `corners`.
    pub(crate) ends: Vec<u32>,
    pub(crate) corners: Vec<u32>,
}

impl Polygons {
    pub(crate) fn push(&mut self, corners: &[u32]) {
        self.corners.extend_from_slice(corners);
        self.ends.push(self.corners.len() as u32);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.corners[start as usize..end as usize])
    }
}

/// What the input calls its vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ids {
    /// Vertex `v` is called `v` plus this.
    From(u32),
    /// Every name is a plain decimal number, with no sign or leading zero.
    Numbers(Vec<u64>),
    Names(Names),
}

impl Default for Ids {
    fn default() -> Self {
        Self::From(0)
    }
}

impl Ids {
    /// As [`get`](Self::get), without allocating.
    #[inline]
    pub(crate) fn text<'a>(&'a self, v: u32, digits: &'a mut itoa::Buffer) -> &'a str {
        match self {
            Self::From(first) => digits.format(u64::from(v) + u64::from(*first)),
            Self::Numbers(numbers) => digits.format(numbers[v as usize]),
            Self::Names(names) => names.get(v),
        }
    }

    pub(crate) fn get(&self, v: u32) -> String {
        match self {
            Self::From(first) => (u64::from(v) + u64::from(*first)).to_string(),
            Self::Numbers(numbers) => numbers[v as usize].to_string(),
            Self::Names(names) => names.get(v).to_owned(),
        }
    }
}

/// Strings end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    ends: Vec<usize>,
    text: String,
}

impl Names {
    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }
}

/// Labels as indices into their distinct texts. An item with no label has the empty text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Labels {
    pub(crate) texts: Vec<String>,
    pub(crate) of: Vec<u32>,
}
