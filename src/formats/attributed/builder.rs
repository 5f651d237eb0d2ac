//! Gathers nodes, edges and the attributes that were asked for.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::formats::ids::{Interner, compact_ids};
use crate::formats::input::{Words, parse_float};
use crate::formats::{ReadOptions, limits};
use crate::graph::RawGraph;

/// An error lists no more attribute names than this.
const NAMES_SHOWN: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Node,
    Edge,
}

/// What an attribute is wanted for. One attribute may serve twice.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Uses {
    label: bool,
    weight: bool,
    axis: Option<usize>,
}

impl Uses {
    pub(super) fn of(name: &str, owner: Owner, options: &ReadOptions) -> Self {
        let is = |wanted: &Option<String>| wanted.as_deref().is_some_and(|wanted| wanted.eq_ignore_ascii_case(name));
        if owner == Owner::Edge {
            return Self { label: is(&options.edge_label), weight: is(&options.edge_weight), axis: None };
        }
        let axes = [("x", 0), ("y", 1), ("z", 2), ("lon", 0), ("lat", 1), ("longitude", 0), ("latitude", 1)];
        let axis =
            axes.iter().find(|(axis, _)| options.coordinates && axis.eq_ignore_ascii_case(name)).map(|&(_, axis)| axis);
        Self { label: is(&options.vertex_label) && options.label_file.is_none(), weight: false, axis }
    }

    pub(super) fn any(self) -> bool {
        self != Self::default()
    }
}

/// The wanted attributes of one node or edge.
#[derive(Clone, Default)]
pub(super) struct Attributes {
    label: Option<String>,
    weight: Option<f64>,
    point: [Option<f64>; 3],
}

impl Attributes {
    pub(super) fn set(&mut self, uses: Uses, value: &str) -> Result<()> {
        if uses.label {
            self.label = Some(value.to_owned());
        }
        if uses.weight {
            let mut words = Words::new(value.as_bytes());
            self.weight = Some(words.weight()?);
            words.end()?;
        }
        if let Some(axis) = uses.axis {
            self.point[axis] = parse_float(value.trim().as_bytes());
        }
        Ok(())
    }
}

pub(super) struct Builder<'a> {
    options: &'a ReadOptions,
    ids: Interner,
    /// For each vertex, 0 once a node declares it; until then the line of the first edge that names it.
    undeclared: Vec<u64>,
    edges: Vec<[u32; 2]>,
    pub(super) arcs: bool,
    /// Each pair is for nodes, then edges.
    texts: [Interner; 2],
    labels: [Vec<u32>; 2],
    has_label: [bool; 2],
    names: [BTreeSet<String>; 2],
    weights: Vec<f64>,
    first_unweighted: Option<u64>,
    /// Absent once a node lacks a place.
    points: Option<Vec<[f64; 3]>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        let (ids, undeclared, edges, texts, labels, has_label, names, weights) = Default::default();
        let points = options.coordinates.then(Vec::new);
        Self {
            options,
            ids,
            undeclared,
            edges,
            arcs: false,
            texts,
            labels,
            has_label,
            names,
            weights,
            first_unweighted: None,
            points,
        }
    }

    fn wanted_label(&self, owner: Owner) -> Option<&'a str> {
        match owner {
            Owner::Node => self.options.vertex_label.as_deref().filter(|_| self.options.label_file.is_none()),
            Owner::Edge => self.options.edge_label.as_deref(),
        }
    }

    /// Remembers an attribute's name, to suggest it if the one that was asked for is missing.
    pub(super) fn note_name(&mut self, owner: Owner, name: &str) {
        let names = &mut self.names[owner as usize];
        if names.len() < NAMES_SHOWN && name.len() < 100 && !names.contains(name) {
            names.insert(name.to_owned());
        }
    }

    fn vertex(&mut self, id: &str, line: u64) -> Result<u32> {
        let v = self.ids.intern(id)?;
        if v as usize == self.undeclared.len() {
            self.undeclared.push(line.max(1));
        }
        Ok(v)
    }

    fn set_label(&mut self, owner: Owner, index: usize, label: Option<&str>) -> Result<()> {
        if self.wanted_label(owner).is_some() {
            let labels = &mut self.labels[owner as usize];
            labels.resize(labels.len().max(index + 1), 0);
            labels[index] = self.texts[owner as usize].intern(label.unwrap_or(""))?;
            self.has_label[owner as usize] |= label.is_some();
        }
        Ok(())
    }

    pub(super) fn declare_node(&mut self, id: &str) -> Result<u32> {
        let v = self.vertex(id, 1)?;
        if std::mem::take(&mut self.undeclared[v as usize]) == 0 {
            return Err(Error::input(format!("a second node has the id {id:?}")));
        }
        Ok(v)
    }

    pub(super) fn describe_node(&mut self, v: u32, attributes: &Attributes) -> Result<()> {
        match (&mut self.points, attributes.point) {
            (Some(points), [Some(x), Some(y), z]) => {
                points.resize(points.len().max(v as usize + 1), [0.0; 3]);
                points[v as usize] = [x, y, z.unwrap_or(0.0)];
            }
            _ => self.points = None,
        }
        self.set_label(Owner::Node, v as usize, attributes.label.as_deref())
    }

    /// `line` is asked only if an error may need it.
    pub(super) fn edge_ends(&mut self, ids: [&str; 2], mut line: impl FnMut() -> u64) -> Result<[u32; 2]> {
        let mut vertex = |id| self.ids.find(id).map_or_else(|| self.vertex(id, line()), Ok);
        Ok([vertex(ids[0])?, vertex(ids[1])?])
    }

    pub(super) fn add_edge(
        &mut self,
        ends: [u32; 2],
        attributes: &Attributes,
        line: impl FnOnce() -> u64,
    ) -> Result<()> {
        self.set_label(Owner::Edge, self.edges.len(), attributes.label.as_deref())?;
        self.edges.push(ends);
        match attributes.weight {
            Some(weight) => self.weights.push(weight),
            None if self.options.edge_weight.is_some() => drop(self.first_unweighted.get_or_insert_with(line)),
            None => {}
        }
        Ok(())
    }

    fn lacks(&self, owner: Owner, name: &str) -> Error {
        let things = if owner == Owner::Node { "node" } else { "edge" };
        let error = Error::input(format!("no {things} has the attribute {name:?}"));
        let names: Vec<&str> = self.names[owner as usize].iter().map(String::as_str).collect();
        if names.is_empty() { error } else { error.remedy(format!("use one of {}", names.join(", "))) }
    }

    pub(super) fn finish(self) -> Result<RawGraph> {
        if let Some(v) = self.undeclared.iter().position(|&line| line > 0) {
            let cause = format!("an edge ends at {:?}, but no node has that id", self.ids.names.get(v as u32));
            return Err(Error::input(cause).at_line(self.undeclared[v]));
        }
        let wanted = [Owner::Node, Owner::Edge].map(|owner| self.wanted_label(owner));
        for owner in [Owner::Node, Owner::Edge] {
            let is_missing = !self.has_label[owner as usize] && !self.labels[owner as usize].is_empty();
            if let Some(name) = wanted[owner as usize].filter(|_| is_missing) {
                return Err(self.lacks(owner, name));
            }
        }
        if let (Some(line), Some(name)) = (self.first_unweighted, &self.options.edge_weight) {
            let partly = Error::input(format!("this edge has no attribute {name:?} to give its weight"));
            return Err(if self.weights.is_empty() { self.lacks(Owner::Edge, name) } else { partly }.at_line(line));
        }
        limits::edge_count(self.edges.len() as u64)?;
        let ([vertex_texts, edge_texts], [vertex_labels, edge_labels]) = (self.texts, self.labels);
        Ok(RawGraph {
            vertices: self.undeclared.len() as u32,
            ids: compact_ids(self.ids.names),
            edges: self.edges,
            arcs: self.arcs,
            coordinates: self.points,
            vertex_labels: wanted[0].map(|_| vertex_texts.into_labels(vertex_labels)),
            edge_labels: wanted[1].map(|_| edge_texts.into_labels(edge_labels)),
            edge_weights: self.options.edge_weight.as_ref().map(|_| self.weights),
            ..RawGraph::default()
        })
    }
}
