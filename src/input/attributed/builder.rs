//! Gathers nodes, edges and the attributes that were asked for.

use std::collections::BTreeSet;

use super::attributes::{Attributes, Found, Match, Owner, Texts};
use crate::graph::{Ids, Labels, Names, RawGraph};
use crate::input::ids::{Interner, compact_ids};
use crate::input::stream::Words;
use crate::input::{ReadOptions, limits};
use crate::support::{Error, Result};

/// An error lists no more attribute names than this.
const NAMES_SHOWN: usize = 20;

pub(super) struct Builder<'a> {
    pub(super) options: &'a ReadOptions,
    ids: Interner,
    /// For each vertex, 0 once a node declares it; until then the line of the first edge that names it.
    undeclared: Vec<u64>,
    edges: Vec<[u32; 2]>,
    pub(super) arcs: bool,
    /// Each pair is for nodes, then edges.
    labels: [Texts; 2],
    names: [BTreeSet<String>; 2],
    /// The ids that an attribute gives, in place of the file's own.
    new_ids: Texts,
    weights: Vec<f64>,
    /// For each way in which an edge's weight may have matched, the line of the first such edge.
    first_weighted: [Option<u64>; 3],
    /// Absent once a node lacks a place.
    points: Option<Vec<[f64; 3]>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            ids: Interner::default(),
            undeclared: Vec::new(),
            edges: Vec::new(),
            arcs: false,
            labels: Default::default(),
            names: Default::default(),
            new_ids: Texts::default(),
            weights: Vec::new(),
            first_weighted: [None; 3],
            points: options.coordinates.then(Vec::new),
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

    fn set_label(&mut self, owner: Owner, index: usize, label: &Found) -> Result<()> {
        if self.wanted_label(owner).is_some() { self.labels[owner as usize].set(index, label) } else { Ok(()) }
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
        if self.options.vertex_id.is_some() {
            self.new_ids.set(v as usize, &attributes.value)?;
        }
        self.set_label(Owner::Node, v as usize, &attributes.label)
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
        self.set_label(Owner::Edge, self.edges.len(), &attributes.label)?;
        self.edges.push(ends);
        if self.options.edge_weight.is_some() {
            let Found { matched, text } = &attributes.value;
            self.first_weighted[*matched as usize].get_or_insert_with(line);
            if *matched > Match::None {
                let mut words = Words::new(text.as_bytes());
                self.weights.push(words.weight()?);
                words.end()?;
            }
        }
        Ok(())
    }

    fn lacks(&self, owner: Owner, name: &str) -> Error {
        let things = if owner == Owner::Node { "node" } else { "edge" };
        let error = Error::input(format!("no {things} has the attribute {name:?}"));
        let names: Vec<&str> = self.names[owner as usize].iter().map(String::as_str).collect();
        if names.is_empty() { error } else { error.remedy(format!("use one of {}", names.join(", "))) }
    }

    /// The values of the attribute `name`, which every node must have and no two may share.
    fn renamed(&mut self, name: &str) -> Result<Ids> {
        let labels = std::mem::take(&mut self.new_ids).into_labels()?.ok_or_else(|| self.lacks(Owner::Node, name))?;
        let mut is_taken = vec![false; labels.texts.len()];
        let mut names = Names::default();
        for (v, &text) in (0..).zip(&labels.of) {
            let id = &labels.texts[text as usize];
            if id.is_empty() || std::mem::replace(&mut is_taken[text as usize], true) {
                let cause = format!("node {:?} has no {name} of its own to be its id", self.ids.names.get(v));
                return Err(Error::input(cause).remedy("pass --vertex-id id to keep the ids of the file"));
            }
            names.push(id);
        }
        Ok(compact_ids(names))
    }

    fn take_labels(&mut self, owner: Owner) -> Result<Option<Labels>> {
        let Some(name) = self.wanted_label(owner) else { return Ok(None) };
        let labels = std::mem::take(&mut self.labels[owner as usize]).into_labels()?;
        labels.ok_or_else(|| self.lacks(owner, name)).map(Some)
    }

    pub(super) fn finish(mut self) -> Result<RawGraph> {
        if let Some(v) = self.undeclared.iter().position(|&line| line > 0) {
            let cause = format!("an edge ends at {:?}, but no node has that id", self.ids.names.get(v as u32));
            return Err(Error::input(cause).at_line(self.undeclared[v]));
        }
        let vertex_labels = self.take_labels(Owner::Node)?;
        let edge_labels = self.take_labels(Owner::Edge)?;
        let [unweighted, other_case, exact] = self.first_weighted;
        if let (Some(line), Some(name)) = (unweighted.or(exact.and(other_case)), &self.options.edge_weight) {
            let partly = Error::input(format!("this edge has no attribute {name:?} to give its weight"));
            return Err(if self.weights.is_empty() { self.lacks(Owner::Edge, name) } else { partly }.at_line(line));
        }
        limits::edge_count(self.edges.len() as u64)?;
        let ids = match self.options.vertex_id.as_deref() {
            Some(name) if name != "id" => self.renamed(name)?,
            _ => compact_ids(self.ids.names),
        };
        Ok(RawGraph {
            vertices: self.undeclared.len() as u32,
            ids,
            edges: self.edges.into(),
            arcs: self.arcs,
            coordinates: self.points.map(Into::into),
            vertex_labels,
            edge_labels,
            edge_weights: self.options.edge_weight.as_ref().map(|_| self.weights.into()),
            ..RawGraph::default()
        })
    }
}
