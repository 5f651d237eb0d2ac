//! A graph as a file or a caller gives it, before it is simplified and embedded.

use super::{Graph, Polygons};
use crate::support::scratch::{Array, Spool};
use crate::support::{Control, Result};

/// Vertices are numbered from 0, and every index in here is below `vertices`. The arrays may be in scratch.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RawGraph {
    pub(crate) vertices: u32,
    /// Edge records outside faces, with the input's loops and repeats.
    pub(crate) edges: Array<[u32; 2]>,
    /// Whether the records are arcs, so that `u v` and `v u` together are one edge, not a repeat.
    pub(crate) arcs: bool,
    /// A mesh's polygons, whose sides are edges too.
    pub(crate) faces: Polygons,
    /// A drawing on an orientable surface given as rows in rotation order, in place of `edges`.
    pub(crate) rotation: Option<Graph>,
    pub(crate) ids: Ids,
    pub(crate) coordinates: Option<Array<[f64; 3]>>,
    /// One for each vertex.
    pub(crate) vertex_labels: Option<Labels>,
    /// One for each of `edges`.
    pub(crate) edge_labels: Option<Labels>,
    /// One for each of `edges`.
    pub(crate) edge_weights: Option<Array<f64>>,
}

/// What the input calls its vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ids {
    /// Vertex `v` is called `v` plus this.
    From(u32),
    /// Every name is a plain decimal number, with no sign or leading zero.
    Numbers(Array<u64>),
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
    ends: Spool<usize>,
    text: Spool<u8>,
}

impl Names {
    #[inline]
    pub(crate) fn push(&mut self, name: &str) {
        self.text.extend_from_slice(name.as_bytes());
        self.ends.push(self.text.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// About the memory that they take, or would take if none were in scratch.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<usize>() * self.ends.len() + self.text.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> &str {
        let end_of = |index: usize| self.ends.get(index..index + 1)[0];
        let start = (index as usize).checked_sub(1).map_or(0, end_of);
        // SAFETY: these are just the bytes of one string that was pushed.
        unsafe { str::from_utf8_unchecked(self.text.get(start..end_of(index as usize))) }
    }

    #[inline]
    pub(crate) fn make_room(&mut self, control: &Control) -> Result<()> {
        self.ends.make_room(control)?;
        self.text.make_room(control)
    }
}

/// Labels as indices into their distinct texts. An item with no label has the empty text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Labels {
    pub(crate) texts: Vec<String>,
    pub(crate) of: Array<u32>,
}
