//! Opens a file of any format as a stream of graphs.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::collection::Collection;
use super::input::{Input, display_name, into_text, open_bytes};
use super::{Format, ReadOptions, detect, mesh, numbered, table};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::RawGraph;

/// The graphs of a file, in order. Nothing follows an error.
pub(crate) struct Graphs {
    ready: VecDeque<Result<RawGraph>>,
    rest: Option<Collection>,
    is_collection: bool,
    name: PathBuf,
}

impl Graphs {
    /// Whether the file holds some number of graphs other than one.
    pub(crate) fn is_collection(&self) -> bool {
        self.is_collection
    }

    fn read_next(&mut self) -> Option<Result<RawGraph>> {
        let next = self.rest.as_mut()?.next_graph().transpose();
        if !matches!(next, Some(Ok(_))) {
            self.rest = None;
        }
        next.map(|graph| graph.map_err(|error| error.in_file(&self.name)))
    }
}

impl Iterator for Graphs {
    type Item = Result<RawGraph>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ready.pop_front().or_else(|| self.read_next())
    }
}

/// Opens a file, or standard input for `-`. A single graph is read at once, a collection as it is iterated.
pub(crate) fn open(path: &Path, options: &ReadOptions, control: &Control) -> Result<Graphs> {
    let name = display_name(path);
    open_bytes(path, control).and_then(|input| open_input(input, name, options)).map_err(|error| error.in_file(name))
}

pub(super) fn open_input(input: Input, name: &Path, options: &ReadOptions) -> Result<Graphs> {
    let (mut input, format) = identify(input, options.format, Format::of_path(name))?;
    check_options(format, options)?;
    let control = input.control().clone();
    let mut graphs = Graphs { ready: VecDeque::new(), rest: None, is_collection: false, name: name.to_owned() };
    let mut first = if format.holds_many() {
        graphs.rest = Some(Collection::new(input, format)?);
        let first = graphs.read_next().transpose()?;
        let second = graphs.read_next();
        graphs.is_collection = first.is_none() || second.is_some();
        graphs.ready.extend(second);
        first
    } else {
        Some(read_graph(&mut input, format, options).map_err(|error| match input.lines_read() {
            0 => error,
            line => error.at_line(line),
        })?)
    };
    if let Some(path) = &options.label_file {
        let raw = first.as_mut().filter(|_| !graphs.is_collection);
        let raw = raw.ok_or_else(|| Error::input("a file of labels is for one graph, but this is a collection"))?;
        raw.vertex_labels = Some(table::read_label_file(path, options.vertex_label.as_deref(), raw, &control)?);
    }
    if let Some(first) = first {
        graphs.ready.push_front(Ok(first));
    }
    Ok(graphs)
}

/// The format, and the input decoded as that format needs.
fn identify(mut input: Input, given: Option<Format>, named: Option<Format>) -> Result<(Input, Format)> {
    let head = input.peek(detect::HEAD)?;
    let binary = match given {
        Some(Format::PlanarCode) => given,
        Some(_) => detect::binary_format(head, given)?.filter(|&found| Some(found) == given),
        None => detect::binary_format(head, named)?,
    };
    if let Some(format) = binary {
        return Ok((input, format));
    }
    let mut input = into_text(input)?;
    let format = given.map_or_else(|| detect::text_format(input.peek(detect::HEAD)?, named), Ok)?;
    Ok((input, format))
}

/// Refuses to ignore a request for labels or weights, which would change the answer unseen.
fn check_options(format: Format, options: &ReadOptions) -> Result<()> {
    use Format::{AdjacencyMatrix, Dimacs, Gml, GraphMl, MatrixMarket, Metis, Pace};
    let has_attributes = format.is_edge_table() || matches!(format, GraphMl | Gml);
    let has_weights = has_attributes || matches!(format, AdjacencyMatrix | Dimacs | Pace | Metis | MatrixMarket);
    let lacks = |what: &str| Error::input(format!("{format} files have no {what}"));
    if options.vertex_label.is_some() && options.label_file.is_none() && !has_attributes {
        return Err(lacks("vertex labels").remedy("give them in a table with --label-file"));
    }
    if options.edge_label.is_some() && !has_attributes {
        return Err(lacks("edge labels").remedy("use CSV, GraphML or GML"));
    }
    if options.edge_weight.is_some() && !has_weights {
        return Err(lacks("edge weights").remedy("use CSV, GraphML or GML"));
    }
    Ok(())
}

fn read_graph(input: &mut Input, format: Format, options: &ReadOptions) -> Result<RawGraph> {
    match format {
        Format::EdgeList | Format::Csv | Format::Tsv => table::read_edge_list(input, format, options),
        Format::AdjacencyList => table::read_adjacency_list(input, options),
        Format::AdjacencyMatrix => table::read_adjacency_matrix(input, options),
        Format::Off => mesh::read_off(input, options),
        Format::Obj => mesh::read_obj(input, options),
        Format::Dimacs | Format::Pace => numbered::read_dimacs(input, options),
        _ => Err(Error::input(format!("{format} is not read yet"))),
    }
}
