//! Opens a file of any format as a stream of graphs.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::collection::Collection;
use super::stream::{HEAD, Input, display_name, into_text, open_bytes};
use super::{Format, ReadOptions, attributed, detect, mesh, numbered, spec, table};
use crate::graph::RawGraph;
use crate::support::{Control, Error, Result};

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

pub(super) fn open_input(mut input: Input, name: &Path, options: &ReadOptions) -> Result<Graphs> {
    let control = input.control().clone();
    let expected = options.format.or(Format::of_path(name));
    let binary = match options.format {
        Some(Format::PlanarCode) => options.format,
        given => detect::binary_format(input.peek(HEAD)?, expected)?
            .filter(|&found| given.is_none_or(|given| given == found)),
    };
    if binary.is_none() {
        input = into_text(input)?;
    }
    let detected = || detect::text_format(input.peek(HEAD)?, name, options, &control);
    let format = binary.or(options.format).map_or_else(detected, Ok)?;
    check_options(format, options)?;

    let mut graphs = Graphs { ready: VecDeque::new(), rest: None, is_collection: false, name: name.to_owned() };
    if format.holds_many() {
        graphs.rest = Some(Collection::new(input, format)?);
        let first = graphs.read_next().transpose()?;
        let second = graphs.read_next();
        graphs.ready.extend(first.map(Ok).into_iter().chain(second));
    } else {
        let read = read_graphs(&mut input, format, binary.is_some(), options);
        let read = read.map_err(|error| if input.lines_read() > 0 { error.at_line(input.line()) } else { error })?;
        graphs.ready.extend(read.into_iter().map(Ok));
    }
    graphs.is_collection = graphs.ready.len() != 1;
    if let Some(path) = &options.label_file {
        let (Some(Ok(raw)), false) = (graphs.ready.front_mut(), graphs.is_collection) else {
            return Err(Error::input("a file of labels is for one graph, but this is a collection"));
        };
        apply_label_file(raw, path, options, &control)?;
    }
    Ok(graphs)
}

/// Does for the graph of a spec what [`open`] does for that of a file: gives its notice and applies a label file.
pub(crate) fn finish_spec(
    mut raw: RawGraph,
    spec: &Path,
    options: &ReadOptions,
    control: &Control,
) -> Result<RawGraph> {
    spec.to_str().and_then(spec::spec_notice).iter().for_each(|notice| control.notice(notice));
    options.label_file.iter().try_for_each(|path| apply_label_file(&mut raw, path, options, control))?;
    Ok(raw)
}

fn apply_label_file(raw: &mut RawGraph, path: &Path, options: &ReadOptions, control: &Control) -> Result<()> {
    let columns = options.vertex_label.as_deref();
    raw.vertex_labels = Some(table::read_label_file(path, columns, &raw.ids, raw.vertices, control)?);
    Ok(())
}

/// Refuses to ignore a request for labels or weights, which would change the answer unseen.
fn check_options(format: Format, options: &ReadOptions) -> Result<()> {
    use Format::{AdjacencyMatrix, Dimacs, Gml, GraphMl, Gwt, MatrixMarket, Metis, Pace, Tve};
    table::Syntax::given(options)?;
    let has_attributes = format.has_attributes() || format == Tve;
    let has_weights =
        format.has_attributes() || matches!(format, AdjacencyMatrix | Dimacs | Pace | Metis | MatrixMarket | Gwt);
    let lacks = |what: &str| Error::input(format!("{format} files have no {what}"));
    if options.vertex_label.is_some() && options.label_file.is_none() && !has_attributes {
        return Err(lacks("vertex labels").remedy("give them in a table with --label-file"));
    }
    if options.vertex_id.is_some() && !matches!(format, GraphMl | Gml) {
        return Err(lacks("attributes to take ids from").remedy("drop --vertex-id"));
    }
    if options.edge_label.is_some() && !has_attributes {
        return Err(lacks("edge labels").remedy("use CSV, GraphML or GML"));
    }
    if options.edge_weight.is_some() && !has_weights {
        return Err(lacks("edge weights").remedy("use CSV, GraphML or GML"));
    }
    Ok(())
}

/// Reads a format that is not streamed.
fn read_graphs(input: &mut Input, format: Format, is_binary: bool, options: &ReadOptions) -> Result<Vec<RawGraph>> {
    Ok(vec![match format {
        Format::GraphMl => return attributed::read_graphml(input, options),
        Format::Gml => return attributed::read_gml(input, options),
        Format::AdjacencyList => table::read_adjacency_list(input, options),
        Format::AdjacencyMatrix => table::read_adjacency_matrix(input, options),
        Format::Off => mesh::read_off(input, options),
        Format::Obj => mesh::read_obj(input, options),
        Format::Ply => mesh::read_ply(input, options),
        Format::Stl if is_binary => mesh::read_binary_stl(input, options),
        Format::Stl => mesh::read_text_stl(input, options),
        Format::Dimacs | Format::Pace => numbered::read_dimacs(input, options),
        Format::Metis => numbered::read_metis(input, options),
        Format::MatrixMarket => numbered::read_matrix_market(input, options),
        Format::Tve => return numbered::read_tve(input, options),
        Format::Gal => numbered::read_gal(input),
        Format::Gwt => numbered::read_gwt(input, options),
        Format::Lad => numbered::read_lad(input),
        _ => table::read_edge_list(input, format, options),
    }?])
}
