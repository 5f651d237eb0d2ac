//! The attributes that were asked for, and their values.

use crate::graph::Labels;
use crate::input::ReadOptions;
use crate::input::ids::Interner;
use crate::input::stream::parse_float;
use crate::support::Result;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Node,
    Edge,
}

/// How well an attribute's name matches the one that was asked for. Only the best in a graph counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    #[default]
    None,
    OtherCase,
    Exact,
}

impl Match {
    fn of(name: &str, wanted: Option<&str>) -> Self {
        match wanted {
            Some(wanted) if wanted == name => Self::Exact,
            Some(wanted) if wanted.eq_ignore_ascii_case(name) => Self::OtherCase,
            _ => Self::None,
        }
    }
}

/// What an attribute is wanted for. One attribute may serve twice.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Uses {
    label: Match,
    /// As an edge's weight, or as a node's id.
    value: Match,
    axis: Option<usize>,
}

impl Uses {
    pub(super) fn of(name: &str, owner: Owner, options: &ReadOptions) -> Self {
        let is = |wanted: &Option<String>| Match::of(name, wanted.as_deref());
        if owner == Owner::Edge {
            return Self { label: is(&options.edge_label), value: is(&options.edge_weight), axis: None };
        }
        let axes = [("x", 0), ("y", 1), ("z", 2), ("lon", 0), ("lat", 1), ("longitude", 0), ("latitude", 1)];
        let axis =
            axes.iter().find(|(axis, _)| options.coordinates && axis.eq_ignore_ascii_case(name)).map(|&(_, axis)| axis);
        let label = if options.label_file.is_none() { is(&options.vertex_label) } else { Match::None };
        Self { label, value: is(&options.vertex_id), axis }
    }

    pub(super) fn any(self) -> bool {
        self != Self::default()
    }
}

/// The text of a wanted attribute, and how well its name matched.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub(super) matched: Match,
    pub(super) text: String,
}

impl Found {
    fn keep_if_best(&mut self, matched: Match, text: &str) {
        if matched > Match::None && matched >= self.matched {
            *self = Self { matched, text: text.to_owned() };
        }
    }
}

/// The wanted attributes of one node or edge.
#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub(super) label: Found,
    pub(super) value: Found,
    pub(super) point: [Option<f64>; 3],
}

impl Attributes {
    pub(super) fn set(&mut self, uses: Uses, value: &str) {
        self.label.keep_if_best(uses.label, value);
        self.value.keep_if_best(uses.value, value);
        if let Some(axis) = uses.axis {
            self.point[axis] = parse_float(value.trim().as_bytes());
        }
    }
}

/// One text for each node or edge.
#[derive(Default)]
pub(super) struct Texts {
    texts: Interner,
    of: Vec<(Match, u32)>,
}

impl Texts {
    pub(super) fn set(&mut self, index: usize, found: &Found) -> Result<()> {
        self.of.resize(self.of.len().max(index + 1), (Match::None, 0));
        self.of[index] = (found.matched, self.texts.intern(&found.text)?);
        Ok(())
    }

    /// `None` if there are items, but none has the attribute.
    pub(super) fn into_labels(mut self) -> Result<Option<Labels>> {
        let best = self.of.iter().map(|&(matched, _)| matched).max();
        if best == Some(Match::None) {
            return Ok(None);
        }
        let text =
            |&(matched, text): &(Match, u32)| if Some(matched) == best { Ok(text) } else { self.texts.intern("") };
        let of = self.of.iter().map(text).collect::<Result<_>>()?;
        Ok(Some(self.texts.into_labels(of)))
    }
}
