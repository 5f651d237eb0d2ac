//! Gathers an edge list's edges, with the weights and labels that were asked for.

use bytemuck::Pod;

use super::names::{find_column, find_column_pair};
use super::row::Row;
use super::weights::Commas;
use crate::graph::{NONE, RawGraph};
use crate::input::ReadOptions;
use crate::input::ids::{Interner, label_buffer};
use crate::input::keys::Keys;
use crate::input::stream::decode;
use crate::support::scratch::{Array, Spool};
use crate::support::{Control, Error, Result};

#[derive(Default)]
pub(super) struct Edges {
    pub(super) ends: [usize; 2],
    edge_label: Option<usize>,
    weight: Option<usize>,
    end_labels: Option<[usize; 2]>,
    pub(super) keys: Keys,
    /// The edges while they are read, and then once they are [settled](Self::settle).
    pub(super) read: Spool<[u32; 2]>,
    pub(super) edges: Array<[u32; 2]>,
    weights: Spool<f64>,
    pub(super) commas: Commas,
    edge_texts: Interner,
    edge_labels: Spool<u32>,
    vertex_texts: Interner,
    /// The labels of each edge's ends, and its line.
    vertex_labels: Spool<[u64; 3]>,
    skips_first: bool,
}

impl Edges {
    pub(super) fn new(ends: [usize; 2], header: Option<&Row>, options: &ReadOptions) -> Result<Self> {
        let column =
            |name: &Option<String>, flag| name.as_deref().map(|name| find_column(name, header, flag)).transpose();
        let vertex_label = options.vertex_label.as_deref().filter(|_| options.label_file.is_none());
        Ok(Self {
            ends,
            edge_label: column(&options.edge_label, "--edge-label")?,
            weight: column(&options.edge_weight, "--edge-weight")?,
            end_labels: vertex_label.map(|names| find_column_pair(names, header, "--vertex-label")).transpose()?,
            ..Self::default()
        })
    }

    pub(super) fn label_columns(&self) -> impl Iterator<Item = usize> {
        self.edge_label.into_iter().chain(self.end_labels.into_iter().flatten())
    }

    pub(super) fn used_columns(&self) -> impl Iterator<Item = usize> {
        self.ends.into_iter().chain(self.weight).chain(self.label_columns())
    }

    /// Whether nothing is taken but the first two columns.
    pub(super) fn is_plain(&self) -> bool {
        self.used_columns().eq([0, 1])
    }

    #[inline]
    pub(super) fn add(&mut self, row: &Row, delimiter: u8) -> Result<()> {
        if let Some(missing) = self.ends.iter().find(|&&end| row.get(end).is_empty()) {
            let cause =
                format!("column {} of {} is empty, but an edge needs two ends", missing + 1, row.shown(delimiter));
            let remedy = match row.written {
                1 => "complete or remove the row, check --delimiter, or pass --format adjlist for adjacency lists",
                _ => "complete or remove the row, or check --columns and --delimiter",
            };
            return Err(Error::input(cause).remedy(remedy));
        }
        self.read.push([self.keys.key(row.get(self.ends[0]))?, self.keys.key(row.get(self.ends[1]))?]);
        if let Some(column) = self.weight {
            self.weights.push(self.commas.weight(row.get(column), row.line)?);
        }
        if let Some(column) = self.edge_label {
            self.edge_labels.push(self.edge_texts.intern(&decode(row.get(column)))?);
        }
        if let Some([u, v]) = self.end_labels {
            let labels =
                [self.vertex_texts.intern(&decode(row.get(u)))?, self.vertex_texts.intern(&decode(row.get(v)))?];
            self.vertex_labels.push([labels[0].into(), labels[1].into(), row.line]);
        }
        Ok(())
    }

    pub(super) fn make_room(&mut self, control: &Control) -> Result<()> {
        self.read.make_room(control)?;
        self.weights.make_room(control)?;
        self.edge_labels.make_room(control)?;
        self.vertex_labels.make_room(control)?;
        self.keys.make_room(control)
    }

    /// Ends the reading.
    pub(super) fn settle(&mut self, control: &Control) -> Result<()> {
        self.edges = std::mem::take(&mut self.read).finish(control)?;
        self.keys.survey(&self.edges, control)
    }

    /// Takes back the first row, whose ends are small numbers and so have left no trace among the keys.
    pub(super) fn remove_first(&mut self, control: &Control) -> Result<()> {
        self.skips_first = true;
        self.edges = std::mem::take(&mut self.edges).without_first(control)?;
        self.keys.survey(&self.edges, control)
    }

    pub(super) fn finish(mut self, control: &Control) -> Result<RawGraph> {
        fn kept<T: Pod>(values: Spool<T>, skips_first: bool, control: &Control) -> Result<Array<T>> {
            let values = values.finish(control)?;
            if skips_first { values.without_first(control) } else { Ok(values) }
        }
        let (vertices, ids) = self.keys.number(&mut self.edges, control)?;
        if let Array::Held(edges) = &mut self.edges {
            edges.shrink_to_fit();
        }
        let mut raw = RawGraph { vertices, ids, edges: self.edges, ..RawGraph::default() };
        raw.edge_weights = self.weight.map(|_| kept(self.weights, self.skips_first, control)).transpose()?;
        if self.edge_label.is_some() {
            raw.edge_labels = Some(self.edge_texts.into_labels(kept(self.edge_labels, self.skips_first, control)?));
        }
        if self.end_labels.is_some() {
            let none = self.vertex_texts.intern("")?;
            let mut of = label_buffer(vertices, control)?;
            of.fill(NONE);
            for (edge, &[tail, head, line]) in
                raw.edges.iter().zip(self.vertex_labels.iter().skip(self.skips_first.into()))
            {
                for (&v, label) in edge.iter().zip([tail as u32, head as u32]) {
                    let old = of[v as usize];
                    if old == NONE || old == none {
                        of[v as usize] = label;
                    } else if label != none && label != old {
                        let [old, new] = [old, label].map(|label| self.vertex_texts.names.get(label));
                        let cause = format!("vertex {:?} is labelled both {old:?} and {new:?}", raw.ids.get(v));
                        return Err(Error::input(cause).at_line(line));
                    }
                }
            }
            raw.vertex_labels = Some(self.vertex_texts.into_labels(of.finish()?));
        }
        Ok(raw)
    }
}
