//! Edge lists, CSV and TSV.

use super::endpoints;
use super::header::{self, Preamble, could_be_edge, same_shape};
use super::row::{BLANKS, Row};
use super::sample::{Sample, column_number, find_column, find_column_pair};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::ids::{Interner, Keys};
use crate::formats::input::{Input, LineParser, Words, decode, is_number, parse_lines, parse_u64, quoted, scan_pairs};
use crate::formats::{Format, ReadOptions, limits};
use crate::graph::{Ids, NONE, RawGraph};

pub(crate) fn read_edge_list(input: &mut Input, format: Format, options: &ReadOptions) -> Result<RawGraph> {
    let control = input.control().clone();
    let sample = Sample::of(input, format)?;
    let numbered = options.columns.as_deref().and_then(|names| names.split_once(','));
    let numbered = numbered.and_then(|(u, v)| Some([column_number(u)?, column_number(v)?]));
    let preamble = header::find_preamble(&sample, options, numbered.unwrap_or([0, 1]))?;
    let (header, rows) = (preamble.header.as_ref(), &sample.rows[preamble.rows..]);
    let ends = match &options.columns {
        Some(names) => find_column_pair(names, header, "--columns")?,
        None => endpoints::choose(header, rows, sample.complete, &control)?,
    };
    let column = |name: &Option<String>, flag| name.as_deref().map(|name| find_column(name, header, flag)).transpose();
    let vertex_label = options.vertex_label.as_deref().filter(|_| options.label_file.is_none());
    let mut list = EdgeList {
        delimiter: sample.delimiter,
        separator: separator(&sample, input)?,
        ends,
        edge_label: column(&options.edge_label, "--edge-label")?,
        weight: column(&options.edge_weight, "--edge-weight")?,
        end_labels: vertex_label.map(|names| find_column_pair(names, header, "--vertex-label")).transpose()?,
        header: header.filter(|_| preamble.guessed).cloned(),
        ..EdgeList::default()
    };
    let width = sample.rows.iter().chain(header).map(Row::len).max().unwrap_or(usize::MAX);
    if let Some(missing) =
        list.edge_label.iter().chain(list.end_labels.iter().flatten()).find(|&&column| column >= width)
    {
        return Err(Error::input(format!("there is no column {} to take labels from: rows have {width}", missing + 1)));
    }
    if let Some(last) = sample.rows[..preamble.rows].last() {
        while list.row.read(input, list.delimiter)? && list.row.line < last.line {}
        if preamble.header.is_none() || (preamble.guessed && header::named_ends(last).is_none()) {
            let skipped = quoted(&last.fields().collect::<Vec<_>>().join(&b' '));
            control.notice(&format!("line {}, {skipped}, is not read as an edge; see --no-header", last.line));
        }
    }
    parse_lines(input, &mut list)?;
    limits::edge_count(list.edges.len() as u64)?;
    list.check_first_row(&preamble, rows, &control)?;
    list.finish(&control)
}

/// The one byte that most likely stands between the ends of an edge.
fn separator(sample: &Sample, input: &mut Input) -> Result<u8> {
    let head = input.peek(1 << 16)?;
    let count = |byte| memchr::memchr_iter(byte, head).count();
    Ok(if sample.delimiter == BLANKS && count(b'\t') > count(b' ') { b'\t' } else { sample.delimiter })
}

#[derive(Default)]
struct EdgeList {
    delimiter: u8,
    separator: u8,
    ends: [usize; 2],
    edge_label: Option<usize>,
    weight: Option<usize>,
    end_labels: Option<[usize; 2]>,
    /// Skipped when it comes again, as it does in files that were joined.
    header: Option<Row>,
    row: Row,
    first_tight_comment: Option<u64>,
    keys: Keys,
    edges: Vec<[u32; 2]>,
    weights: Vec<f64>,
    edge_texts: Interner,
    edge_labels: Vec<u32>,
    vertex_texts: Interner,
    /// The labels of each edge's ends, and its line.
    vertex_labels: Vec<([u32; 2], u64)>,
}

impl LineParser for EdgeList {
    type Piece = Vec<[u32; 2]>;

    fn scan(&self, block: &[u8]) -> Option<Self::Piece> {
        let is_plain = self.ends == [0, 1] && self.edge_label.or(self.weight).is_none() && self.end_labels.is_none();
        is_plain.then(|| scan_pairs(block, b"", self.separator))?
    }

    fn append(&mut self, piece: Self::Piece) -> bool {
        self.edges.extend(piece);
        true
    }

    fn ends(&self) -> usize {
        2 * self.edges.len()
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        self.row.read(input, self.delimiter)?;
        if self.row.was_tight_comment && !self.edges.is_empty() {
            self.first_tight_comment.get_or_insert(self.row.line);
        }
        if self.row.len() == 0 || self.header.as_ref().is_some_and(|header| header.fields().eq(self.row.fields())) {
            return Ok(());
        }
        self.add_row().map_err(|error| error.at_line(self.row.line))
    }
}

impl EdgeList {
    fn add_row(&mut self) -> Result<()> {
        let row = &self.row;
        if let Some(missing) = self.ends.iter().find(|&&end| row.get(end).is_empty()) {
            let found = quoted(&row.fields().take(8).collect::<Vec<_>>().join(&self.delimiter));
            return Err(Error::input(format!(
                "column {} of {found} is empty, but an edge needs two ends",
                missing + 1
            ))
            .remedy("complete or remove the row, or check --columns and --format"));
        }
        self.edges.push([self.keys.key(row.get(self.ends[0]))?, self.keys.key(row.get(self.ends[1]))?]);
        if let Some(column) = self.weight {
            let mut words = Words::new(row.get(column));
            self.weights.push(words.weight()?);
            words.end()?;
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

    /// Settles, now that all ids are known, what the sample could only guess.
    fn check_first_row(&self, preamble: &Preamble, rows: &[Row], control: &Control) -> Result<()> {
        if let Some(header) = &self.header
            && self.ends.iter().any(|&end| self.keys.has_name(header.get(end)))
        {
            return Err(could_be_edge(header, self.ends));
        }
        let (true, [first, second, ..], [edge, others @ ..]) = (preamble.in_doubt, rows, &self.edges[..]) else {
            return Ok(());
        };
        let recurs = |key: &u32| others.as_flattened().contains(key);
        if let [Some(n), Some(m)] = self.ends.map(|end| parse_u64(first.get(end))) {
            let keys = || others.as_flattened().iter().map(|&key| u64::from(key));
            let fits = || keys().all(|key| key < n) || keys().all(|key| (1..=n).contains(&key));
            if m == others.len() as u64 && first.len() == 2 && fits() {
                let cause = format!("the first row, {n} {m}, could be an edge or the numbers of vertices and edges");
                if !edge.iter().all(recurs) {
                    return Err(Error::input(cause).at_line(first.line).remedy("pass --header or --no-header"));
                }
                control.notice(&format!("{cause}; it is read as an edge, and --header would skip it"));
            }
            return Ok(());
        }
        let is_like_next = self.ends.iter().all(|&end| same_shape(first.get(end), second.get(end)));
        let has_value = (0..first.len()).any(|column| !self.ends.contains(&column) && is_number(first.get(column)));
        let is_lone_word = |at: usize| !is_number(first.get(self.ends[at])) && !recurs(&edge[at]);
        let over_numbers =
            rows.len() > 3 && rows[1..].iter().all(|row| self.ends.iter().all(|&end| is_number(row.get(end))));
        let is_odd = !edge.iter().any(recurs) || (over_numbers && is_lone_word(0));
        if is_odd && !is_like_next && !(has_value && first.len() == second.len()) {
            return Err(could_be_edge(first, self.ends));
        }
        Ok(())
    }

    fn finish(mut self, control: &Control) -> Result<RawGraph> {
        let (vertices, ids) = self.keys.number(&mut self.edges, control)?;
        if let (Some(line), Ids::Names(_)) = (self.first_tight_comment, &ids) {
            control.notice(&format!("line {line} is skipped as a comment; quote an id that starts with #"));
        }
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
