//! From one file format to another.

use std::path::PathBuf;

use super::{Hosts, formulas, has_packed_name};
use crate::graph::{Ids, Map, RawGraph, Size};
use crate::input::{Format, ReadOptions};
use crate::output::{Cell, Column, Output, TableWriter, graphs};
use crate::support::files::{keep_apart, spare_inputs};
use crate::support::scratch::{Buckets, Spool};
use crate::support::{Control, Error, Result};

/// Writes a graph file, a packed map or a spec in another format.
///
/// The output appears only when it is whole, and never replaces an input. A notice tells of anything that the new
/// format cannot hold.
///
/// ```
/// use surfsplit::{Control, Conversion};
///
/// let folder = tempfile::tempdir()?;
/// Conversion::new("P3", folder.path().join("path.csv")).run(&Control::new())?;
/// assert_eq!(std::fs::read_to_string(folder.path().join("path.csv"))?, "source,target\n0,1\n1,2\n");
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conversion {
    input: PathBuf,
    output: PathBuf,
    options: ReadOptions,
    format: Option<Format>,
    id_table: Option<PathBuf>,
    formula_guard: bool,
}

impl Conversion {
    /// Either path may be `-`. The output's name tells its format, `.ssmap` included, and its compression.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            output: output.into(),
            options: ReadOptions::new(),
            format: None,
            id_table: None,
            formula_guard: true,
        }
    }

    /// Reads the input so. The labels and weights that these options select are written too.
    pub fn read_options(mut self, options: ReadOptions) -> Self {
        self.options = options;
        self
    }

    /// Writes this format, whatever the output's name.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Also writes a table of each vertex's id in the output and in the input, for formats that number vertices.
    pub fn id_table(mut self, path: impl Into<PathBuf>) -> Self {
        self.id_table = Some(path.into());
        self
    }

    /// As [`Output::formula_guard`], for ids and labels in CSV.
    pub fn formula_guard(mut self, guard: bool) -> Self {
        self.formula_guard = guard;
        self
    }

    /// Converts. A collection is streamed, and needs a format that holds many graphs.
    pub fn run(&self, control: &Control) -> Result<()> {
        self.spare_inputs()?;
        let control = &control.or_scratch_beside(&self.output);
        if self.format.is_none() && has_packed_name(&self.output) {
            if self.id_table.is_some() {
                return Err(
                    Error::input("a packed map keeps the ids, so it has no table of them").remedy("drop --id-table")
                );
            }
            let host = Hosts::open_with(&self.input, &self.options.clone().coordinates(true), control)?.only()?;
            return host.pack(&self.output, control);
        }
        let format = graphs::output_format(&self.output, self.format)?;
        let mut hosts =
            Hosts::open_with(&self.input, &self.options.clone().coordinates(format.has_coordinates()), control)?;
        if hosts.is_collection() {
            if !format.holds_many() || self.id_table.is_some() {
                return Err(Error::input("this is a collection of graphs")
                    .in_file(&self.input)
                    .remedy("write it as graph6, sparse6 or planar_code, without --id-table"));
            }
            let mut graphs = std::iter::from_fn(|| hosts.next_raw()).map(|raw| adapt_to_format(raw?, format, control));
            return graphs::write_all(&mut graphs, &self.output, format, control);
        }
        let raw = hosts
            .next_raw_for(format.is_mesh())
            .ok_or_else(|| Error::input("it holds no graph").in_file(&self.input))??;
        let mut raw = adapt_to_format(raw, format, control)?;
        notify_losses(&raw, format, self.id_table.is_some(), control);
        let id_table = |path| id_rows(&raw, format, &Output::file(path)?.formula_guard(self.formula_guard), control);
        let table = self.id_table.as_deref().map(id_table).transpose()?;
        if self.formula_guard {
            formulas::guard(&mut raw, format, Some(&self.output), control)?;
        }
        graphs::write(&raw, &self.output, Some(format), control)?;
        table.map_or(Ok(()), |table| table.finish().map(drop))
    }

    fn spare_inputs(&self) -> Result<()> {
        let inputs = || std::iter::once(&self.input).chain(&self.options.label_file);
        std::iter::once(&self.output).chain(&self.id_table).try_for_each(|output| spare_inputs(output, inputs()))?;
        self.id_table.iter().try_for_each(|table| keep_apart(&self.output, table))
    }
}

/// Puts the graph in the form that the format holds best.
pub(super) fn adapt_to_format(mut raw: RawGraph, format: Format, control: &Control) -> Result<RawGraph> {
    control.check()?;
    if format.holds_many() || matches!(format, Format::MatrixMarket | Format::Stl) {
        Size::of(&raw).afford_writing(format, control)?;
    }
    if raw.arcs && raw.edge_labels.is_none() && raw.edge_weights.is_none() {
        pair_opposite_arcs(&mut raw, control)?;
    }
    if format == Format::PlanarCode && raw.rotation.is_none() {
        let map = Map::from_raw(&raw, control)?;
        raw.rotation = (map.embedded && map.twists.is_empty()).then_some(map.graph);
    }
    if format.is_mesh()
        && let Some(rotation) = &raw.rotation
    {
        // A face that meets itself is no polygon to other programs, so such a graph is written as bare edges.
        let faces = Map::oriented(rotation.clone()).faces();
        if faces.are_simple(raw.vertices, control)? {
            raw.faces = faces;
            raw.rotation = None;
        }
    }
    Ok(raw)
}

/// An arc and its reverse become one edge, so that they do not turn into a repeated edge.
fn pair_opposite_arcs(raw: &mut RawGraph, control: &Control) -> Result<()> {
    let mut arcs = Buckets::new(raw.vertices, control.memory.limit() / 4, control);
    raw.edges.iter().try_for_each(|&[u, v]| arcs.push(u.min(v), [u.max(v), u32::from(u > v)]))?;
    let mut edges = Spool::default();
    arcs.drain("pairing arcs", |lower, arcs| {
        arcs.sort_unstable();
        for between in arcs.chunk_by(|one, other| one[0] == other[0]) {
            let higher = between[0][0];
            let forward = between.partition_point(|&[_, is_backward]| is_backward == 0);
            let backward = between.len() - forward;
            let edge = if forward >= backward { [lower, higher] } else { [higher, lower] };
            edges.extend(std::iter::repeat_n(edge, forward.max(backward)));
            edges.make_room(control)?;
        }
        Ok(())
    })?;
    raw.edges = edges.finish(control)?;
    raw.arcs = false;
    Ok(())
}

fn notify_losses(raw: &RawGraph, format: Format, has_id_table: bool, control: &Control) {
    if let Some(first) = format.first_id().filter(|&first| raw.ids != Ids::From(first) && !has_id_table) {
        control.notice(&format!("{format} numbers its vertices from {first}, so ids change; --id-table records how"));
    }
    let has_labels = raw.vertex_labels.is_some() || raw.edge_labels.is_some();
    if has_labels && !format.has_attributes() {
        control.notice(&format!("{format} holds no labels; CSV, GraphML and GML do"));
    }
    if raw.edge_weights.is_some()
        && !format.has_attributes()
        && !matches!(format, Format::Dimacs | Format::MatrixMarket)
    {
        control.notice(&format!("weights are not written to {format}; they are to CSV, GraphML and GML"));
    }
    if format == Format::MatrixMarket && graphs::has_repeats(&raw.edges, raw.arcs) {
        control.notice(&format!("{format} holds an edge once, so only the first of its repeats is written"));
    }
}

/// The table is complete, but not yet under its name.
fn id_rows(raw: &RawGraph, format: Format, output: &Output, control: &Control) -> Result<TableWriter> {
    let new_ids = match format.first_id() {
        Some(_) if format == Format::Stl => Some(Ids::Numbers(numbers_by_appearance(raw).into())),
        first => first.map(Ids::From),
    };
    let mut table = TableWriter::create(output, &[Column::text("vertex"), Column::text("id")], control)?;
    for v in 0..raw.vertices {
        let (new, old) = (new_ids.as_ref().unwrap_or(&raw.ids).get(v), raw.ids.get(v));
        table.write_row([Cell::Text(&new), Cell::Text(&old)])?;
    }
    Ok(table)
}

fn numbers_by_appearance(raw: &RawGraph) -> Vec<u64> {
    let mut numbers = vec![u64::MAX; raw.vertices as usize];
    let mut next = 0;
    for &v in &raw.faces.corners {
        if numbers[v as usize] == u64::MAX {
            numbers[v as usize] = next;
            next += 1;
        }
    }
    numbers
}
