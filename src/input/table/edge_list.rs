//! Edge lists, CSV and TSV.

use rustc_hash::FxHashSet;

use super::doubt::{Doubt, raise};
use super::edges::Edges;
use super::endpoints::{self, CLEAR_SIMILARITY, Choice};
use super::first_row::FirstRow;
use super::header::{self, Preamble};
use super::names::{column_number, find_column_pair, named_ends};
use super::reader::{Known, Reader};
use super::row::Row;
use super::sample::{Sample, usual_width};
use super::shapes;
use super::start::could_be_edge;
use super::syntax::BLANKS;
use super::whole::WholeTable;
use crate::graph::RawGraph;
use crate::input::stream::{Input, LineParser, is_number, parse_lines, scan_pairs, scan_rows};
use crate::input::{Format, ReadOptions, foreign, limits};
use crate::support::{Control, Error, Result};

pub(crate) fn read_edge_list(input: &mut Input, format: Format, options: &ReadOptions) -> Result<RawGraph> {
    let sample = Sample::of(input, format, options)?;
    let (mut preamble, mut choice) = find_layout(&sample, options)?;
    let (skipped, rows) = sample.rows.split_at(preamble.rows);
    let mut list = EdgeList::new(&sample, &preamble, choice.ends, options)?;
    if let Some(last) = skipped.last() {
        while list.reader.next_row(input)? && list.reader.row.line < last.line {}
    }
    parse_lines(input, &mut list)?;

    // The first error is the one reported, so what explains the most comes first.
    let mut doubts = Vec::new();
    let rows_read = list.edges.read.len();
    let repeats = list.settle_repeats(&preamble)?;
    list.edges.settle(input.control())?;
    doubts.extend(list.as_node_list(rows_read));
    doubts.extend(repeats);
    if !choice.is_named {
        let Edges { edges, keys, ends, .. } = &list.edges;
        let has_names = preamble.header.as_ref().is_some_and(|header| !header.fields().skip(1).all(is_number));
        doubts.extend(WholeTable { rows, ends: *ends, edges, keys, has_names }.doubt());
    }
    doubts.extend(list.settle_sizes(&preamble, rows, options, input.control())?);
    doubts.extend(list.passed_over(&preamble, rows, options));
    if !(choice.awaits_similarity && !sample.complete && similarity(&list.edges.edges) >= CLEAR_SIMILARITY) {
        doubts.extend(choice.doubt.take());
    }
    doubts.extend(list.header_doubt(&preamble, rows));
    doubts.extend(sample.delimiter_doubt());
    doubts.append(&mut preamble.doubts);
    raise(doubts, input.control())?;
    limits::spilled_edge_count(list.edges.edges.len() as u64)?;
    list.edges.finish(input.control())
}

/// Finds the header and the ends, and refuses what the sample shows to be no edge list.
fn find_layout(sample: &Sample, options: &ReadOptions) -> Result<(Preamble, Choice)> {
    let refuse = |doubt: Option<Doubt>| doubt.map_or(Ok(()), |doubt| Err(doubt.into_error()));
    let numbered = options.columns.as_deref().and_then(|names| names.split_once(','));
    let numbered = numbered.and_then(|(u, v)| Some([column_number(u)?, column_number(v)?]));
    let is_headed = || sample.rows.first().into_iter().chain(&sample.comment).any(|row| named_ends(row).is_some());
    if options.columns.is_none() && !is_headed() {
        refuse(shapes::by_punctuation(sample))?;
    }
    let preamble = header::find_preamble(sample, options, numbered.unwrap_or([0, 1]))?;
    let header = preamble.header.as_ref();
    let rows = &sample.rows[preamble.rows..];
    let choice = match &options.columns {
        Some(names) => Choice::named(find_column_pair(names, header, "--columns")?),
        None => endpoints::choose(header, rows, sample.syntax.delimiter),
    };
    if !choice.is_named {
        // A header that is only sizes or a title says nothing of the columns.
        let names =
            header.filter(|header| rows.iter().any(|row| row.fits(header.len())) && !header.fields().all(is_number));
        refuse(shapes::by_sample(names, rows, sample.complete))?;
    }
    Ok((preamble, choice))
}

/// The Jaccard index of the two columns: the share of the ids that are both a first and a second end.
fn similarity(edges: &[[u32; 2]]) -> f64 {
    // A hash picks the same ids from both columns, so a few thousand of them tell the share.
    let bound = u32::MAX / (1 + (edges.len() / 4096) as u32);
    let picked =
        |end: usize| edges.iter().map(move |edge| edge[end]).filter(|key| key.wrapping_mul(0x9e37_79b1) <= bound);
    let [tails, heads] = [0, 1].map(|end| picked(end).collect::<FxHashSet<u32>>());
    tails.intersection(&heads).count() as f64 / tails.union(&heads).count().max(1) as f64
}

struct EdgeList {
    reader: Reader,
    edges: Edges,
    /// The one byte that most likely stands between the ends of an edge.
    separator: u8,
    /// Skipped when it comes again, as it does in files that were joined.
    header: Option<Row>,
    repeats: usize,
    /// The line of the first `#` that stands alone among the rows, and how many edges come before it.
    divider: Option<(u64, usize)>,
}

impl LineParser for EdgeList {
    type ParsedBlock = Vec<[u32; 2]>;

    fn scan(&self, block: &[u8]) -> Option<Self::ParsedBlock> {
        match self.reader.width {
            _ if !self.edges.is_plain() => None,
            Some(width) => scan_rows(block, self.separator, self.reader.syntax.delimiter == BLANKS, width),
            None => scan_pairs(block, b"", self.separator),
        }
    }

    fn append(&mut self, parsed: Self::ParsedBlock) -> bool {
        self.edges.read.extend(parsed);
        true
    }

    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.edges.make_room(control)
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        if !self.reader.next_record(input)? {
            if self.reader.row.is_bare_mark && !self.edges.read.is_empty() {
                self.divider.get_or_insert((self.reader.row.line, self.edges.read.len()));
            }
            return Ok(());
        }
        if self.header.as_ref().is_some_and(|header| header.has_same_fields(&self.reader.row)) {
            self.repeats += 1;
            return Ok(());
        }
        self.reader.check_width();
        let Reader { row, syntax, .. } = &self.reader;
        self.edges.add(row, syntax.delimiter).map_err(|error| error.at_line(row.line))
    }
}

impl EdgeList {
    fn new(sample: &Sample, preamble: &Preamble, ends: [usize; 2], options: &ReadOptions) -> Result<Self> {
        let header = preamble.header.as_ref();
        let (skipped, rows) = sample.rows.split_at(preamble.rows);
        let edges = Edges::new(ends, header, options)?;
        let mut syntax = sample.syntax.clone();
        syntax.used_columns = edges.used_columns().max().map_or(2, |last| last.saturating_add(1));
        // A label that starts with `#` was a comment to the sample.
        let widths = rows.iter().chain(header).map(|row| row.len().max(row.doubtful_mark.map_or(0, |_| usize::MAX)));
        let widest = widths.max().unwrap_or(usize::MAX);
        if let Some(missing) = edges.label_columns().find(|&column| column >= widest) {
            let cause = format!("there is no column {} to take labels from: rows have {widest}", missing + 1);
            return Err(Error::input(cause));
        }
        let count = |byte| memchr::memchr_iter(byte, &sample.head).count();
        let is_tabbed = syntax.delimiter == BLANKS && count(b'\t') > count(b' ');
        let has_marked_labels = rows.iter().any(|row| row.doubtful_mark.is_some_and(|at| at < syntax.used_columns));
        let width = (options.columns.is_none() && !has_marked_labels).then(|| usual_width(rows, header).max(2));
        Ok(Self {
            separator: if is_tabbed { b'\t' } else { syntax.delimiter },
            reader: Reader::new(syntax, width),
            edges,
            // A row of numbers that comes again is an edge.
            header: skipped.last().filter(|row| header.is_some() && !row.fields().all(is_number)).cloned(),
            repeats: 0,
            divider: None,
        })
    }

    /// The doubt about vertices listed above a lone `#`.
    fn as_node_list(&self, rows_read: usize) -> Option<Doubt> {
        let (line, count) = self.divider.filter(|_| self.reader.width.is_some())?;
        let (nodes, edges) = self.edges.edges[..rows_read].split_at(count);
        foreign::is_trivial_graph_format(nodes, edges).then(|| {
            Doubt::error(line, format!("this is {}, which is not read", foreign::TGF.name), foreign::TGF.remedy)
        })
    }

    /// If the header's names are vertices too, it may be an edge, and its repeats are.
    fn settle_repeats(&mut self, preamble: &Preamble) -> Result<Option<Doubt>> {
        let Some(header) = &self.header else { return Ok(None) };
        let ends = self.edges.ends;
        if preamble.header.as_ref().is_some_and(|named| named.len() != header.len())
            || !ends.iter().any(|&end| self.edges.keys.has_name(header.get(end)))
        {
            let cause = "the header comes again among the rows, and is skipped there too";
            let doubt = Doubt::notice(header.line, cause, "pass --no-header if it is an edge");
            return Ok((self.repeats > 0 && named_ends(header).is_none()).then_some(doubt));
        }
        if preamble.guessed {
            return Ok(Some(could_be_edge(header, ends)));
        }
        // With a name for a further column, it can only be a header.
        for _ in 0..if header.len() == 2 { self.repeats } else { 0 } {
            self.edges.add(header, self.reader.syntax.delimiter)?;
        }
        Ok(None)
    }

    fn settle_sizes(
        &mut self,
        preamble: &Preamble,
        rows: &[Row],
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Option<Doubt>> {
        let Edges { ends, edges, keys, .. } = &self.edges;
        let first = FirstRow::new(rows, *ends, edges).filter(|_| preamble.in_doubt);
        let doubt = first.and_then(|first| first.as_sizes(|| keys.vertex_count(edges)));
        if doubt.is_none() || options.header != Some(true) {
            return Ok(doubt);
        }
        // The user's header is the row of sizes, and what was taken for it is a title or a comment.
        self.edges.remove_first(control)?;
        let cause = "the row is skipped as the numbers of vertices and edges";
        Ok(Some(Doubt::notice(rows[0].line, cause, "pass --no-header if it is an edge")))
    }

    fn header_doubt(&self, preamble: &Preamble, rows: &[Row]) -> Option<Doubt> {
        let first = FirstRow::new(rows, self.edges.ends, &self.edges.edges)?;
        match preamble.header {
            Some(_) => first.as_rule(),
            None if preamble.in_doubt => first.as_header(self.reader.syntax.delimiter),
            None => None,
        }
    }

    /// The doubts about comments, quotes, commas and rows of another width.
    fn passed_over(&self, preamble: &Preamble, rows: &[Row], options: &ReadOptions) -> Vec<Doubt> {
        let Self { reader, edges, .. } = self;
        let is_vertex = edges.keys.vertex_test(&edges.edges);
        let used: Vec<usize> = edges.used_columns().collect();
        let known = Known {
            ends: &edges.ends,
            used: &used,
            is_vertex: &is_vertex,
            are_numbers: !edges.keys.has_names() && !edges.edges.is_empty(),
        };
        let width = usual_width(rows, preamble.header.as_ref());
        let misfit = reader.misfit_cause().zip(reader.misfit.as_ref()).map(|((line, cause), row)| {
            // An id with a space in it makes a row longer by a word.
            let longer = if row.len() > width { row } else { rows.iter().find(|row| row.fits(width)).unwrap_or(row) };
            let is_word = |field: &[u8]| !is_number(field) && !field.starts_with(b"{");
            let may_have_spaces = reader.syntax.delimiter == BLANKS && !known.are_numbers;
            let quoting = if may_have_spaces { "put quotes around ids that hold spaces, or " } else { "" };
            let remedy = format!("{quoting}pass --columns if the ends are in the same columns in every row");
            Doubt::notice(line, cause, remedy)
                .error_if(may_have_spaces && is_word(longer.get(2)) && edges.ends == [0, 1])
        });
        let doubts = [
            reader.comment_doubt(&known, Some(width), preamble.header.as_ref()),
            reader.quote_doubt(&known, width, options.columns.is_some()),
            reader.mark_doubt(|column| used.contains(&column)),
            edges.commas.doubt(reader.syntax.delimiter),
            misfit,
        ];
        doubts.into_iter().flatten().collect()
    }
}
