//! Gathers an edge list's edges, with the weights and labels that were asked for.

use super::names::{find_column, find_column_pair};
use super::row::Row;
use super::weights::Commas;
use crate::graph::{NONE, RawGraph};
use crate::input::ReadOptions;
use crate::input::ids::{Interner, Keys};
use crate::input::stream::decode;
use crate::support::{Control, Error, Result};

#[derive(Default)]
pub(super) struct Edges {
    pub(super) ends: [usize; 2],
    edge_label: Option<usize>,
    weight: Option<usize>,
    end_labels: Option<[usize; 2]>,
    pub(super) keys: Keys,
    pub(super) edges: Vec<[u32; 2]>,
    weights: Vec<f64>,
    pub(super) commas: Commas,
    edge_texts: Interner,
    edge_labels: Vec<u32>,
    vertex_texts: Interner,
    /// The labels of each edge's ends, and its line.
    vertex_labels: Vec<([u32; 2], u64)>,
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
        self.edges.push([self.keys.key(row.get(self.ends[0]))?, self.keys.key(row.get(self.ends[1]))?]);
        if let Some(column) = self.weight {
            self.weights.push(self.commas.weight(row.get(column), row.line)?);
        }
        if let Some(column) = self.edge_label {
            self.edge_labels.push(self.edge_texts.intern(&decode(row.get(column)))?);
        }
        if let Some([u, v]) = self.end_labels {
            let labels =
                [self.vertex_texts.intern(&decode(row.get(u)))?, self.vertex_texts.intern(&decode(row.get(v)))?];
            self.vertex_labels.push((labels, row.line));
        }
        Ok(())
    }

    /// Takes back the first row, whose ends are small numbers and so have left no trace among the keys.
    pub(super) fn remove_first(&mut self) {
        fn remove<T>(values: &mut Vec<T>) {
            values.drain(..values.len().min(1));
        }
        remove(&mut self.edges);
        remove(&mut self.weights);
        remove(&mut self.edge_labels);
        remove(&mut self.vertex_labels);
    }

    pub(super) fn finish(mut self, control: &Control) -> Result<RawGraph> {
        let (vertices, ids) = self.keys.number(&mut self.edges, control)?;
        self.edges.shrink_to_fit();
        let mut raw = RawGraph { vertices, ids, edges: self.edges, ..RawGraph::default() };
        raw.edge_weights = self.weight.map(|_| self.weights);
        raw.edge_labels = self.edge_label.map(|_| self.edge_texts.into_labels(self.edge_labels));
        if self.end_labels.is_some() {
            let none = self.vertex_texts.intern("")?;
            let mut of = vec![NONE; vertices as usize];
            for (edge, (labels, line)) in raw.edges.iter().zip(self.vertex_labels) {
                for (&v, label) in edge.iter().zip(labels) {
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
            raw.vertex_labels = Some(self.vertex_texts.into_labels(of));
        }
        Ok(raw)
    }
}
