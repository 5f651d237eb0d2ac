//! The `t`, `v` and `e` lines of the subgraph-matching benchmarks and of gSpan.

use crate::graph::RawGraph;
use crate::input::ids::{Interner, compact_ids};
use crate::input::stream::{Input, Words, decode, parse_u64, quoted};
use crate::input::{ReadOptions, limits};
use crate::support::{Error, Result};

/// Whether these are the first lines of such a file. The last may be cut short.
pub(crate) fn is_tve(lines: &[&[u8]]) -> bool {
    let has_numbers = |line: &[u8], count| Words::new(line).skip(1).take(count).filter_map(parse_u64).count() == count;
    let is_record = |line: &&[u8]| match Words::new(line).next() {
        Some(b"t") => has_numbers(line, 1) || Words::new(line).nth(1) == Some(b"#"),
        Some(b"v") => has_numbers(line, 1),
        Some(b"e") => has_numbers(line, 2),
        _ => false,
    };
    let starts_so = match lines {
        [[b't', ..], [b'v', ..], ..] => true,
        [first @ [b'v', ..], ..] => Words::new(first).count() == 3 && lines.iter().any(|line| line[0] == b'e'),
        _ => false,
    };
    starts_so && lines[..(lines.len() - 1).max(2)].iter().all(is_record)
}

/// Reads each graph. Any name selects the one label of a vertex or an edge.
pub(crate) fn read_tve(input: &mut Input, options: &ReadOptions) -> Result<Vec<RawGraph>> {
    let mut graphs = Vec::new();
    let mut graph: Option<Graph> = None;
    while let Some(line) = input.next_content(b"#%\x1a")? {
        let mut words = Words::new(line);
        match words.next().unwrap_or_default() {
            b"t" | b"T" => {
                let sizes = words.clone().map(parse_u64).collect::<Option<Vec<u64>>>();
                // gSpan closes a file with `t # -1`.
                let is_end = words.last() == Some(b"-1");
                graphs.extend(graph.take().map(|graph| graph.finish(options)).transpose()?);
                graph = (!is_end).then(|| Graph {
                    sizes: sizes.unwrap_or_default(),
                    line: input.line(),
                    ..Graph::default()
                });
            }
            b"v" | b"V" => graph.get_or_insert_default().add_vertex(words, options)?,
            b"e" | b"E" => graph.get_or_insert_default().add_edge(words, options)?,
            other => return Err(Error::input(format!("expected t, v or e, found {}", quoted(other)))),
        }
        input.afford(graph.as_ref().map_or(0, |graph| 2 * graph.edges.len()))?;
    }
    graphs.extend(graph.map(|graph| graph.finish(options)).transpose()?);
    if graphs.is_empty() { Err(Error::input("there is no graph")) } else { Ok(graphs) }
}

#[derive(Default)]
struct Graph {
    /// The numbers on its `t` line, and that line.
    sizes: Vec<u64>,
    line: u64,
    ids: Interner,
    edges: Vec<[u32; 2]>,
    vertex_texts: Interner,
    vertex_labels: Vec<u32>,
    edge_texts: Interner,
    edge_labels: Vec<u32>,
}

fn wants_vertex_labels(options: &ReadOptions) -> bool {
    options.vertex_label.is_some() && options.label_file.is_none()
}

impl Graph {
    fn add_vertex(&mut self, mut words: Words, options: &ReadOptions) -> Result<()> {
        let id = words.next().ok_or_else(|| Error::input("the line ends where a vertex should be"))?;
        let count = self.ids.names.len();
        if (self.ids.intern(&decode(id))? as usize) < count {
            return Err(Error::input(format!("a second vertex has the id {}", quoted(id))));
        }
        if wants_vertex_labels(options) {
            let label = words.next().ok_or_else(|| Error::input("the vertex has no label"))?;
            self.vertex_labels.push(self.vertex_texts.intern(&decode(label))?);
        }
        Ok(())
    }

    fn add_edge(&mut self, mut words: Words, options: &ReadOptions) -> Result<()> {
        let mut end = || {
            let id = words.next().ok_or_else(|| Error::input("the line ends where a vertex should be"))?;
            self.ids.find(&decode(id)).ok_or_else(|| Error::input(format!("no line v above declares {}", quoted(id))))
        };
        let ends = [end()?, end()?];
        self.edges.push(ends);
        if options.edge_label.is_some() {
            let label = words.next().ok_or_else(|| Error::input("the edge has no label"))?;
            self.edge_labels.push(self.edge_texts.intern(&decode(label))?);
        }
        Ok(())
    }

    fn finish(self, options: &ReadOptions) -> Result<RawGraph> {
        let vertices = self.ids.names.len() as u64;
        let edges = limits::edge_count(self.edges.len() as u64)? as u64;
        // `t` is followed by the two sizes, or by the graph's own number and then one or both.
        let agrees = match self.sizes[..] {
            [n, m] => (n == vertices && (m == edges || m.checked_mul(2) == Some(edges))) || (m == vertices && n != m),
            [_, n, m] => n == vertices && m == edges,
            _ => true,
        };
        if !agrees {
            let cause =
                format!("there are {vertices} vertices and {edges} edges, which is not what this line declares");
            return Err(Error::input(cause).at_line(self.line).remedy("the file is truncated, or the line is wrong"));
        }
        Ok(RawGraph {
            vertices: vertices as u32,
            ids: compact_ids(self.ids.names),
            edges: self.edges.into(),
            vertex_labels: wants_vertex_labels(options)
                .then(|| self.vertex_texts.into_labels(self.vertex_labels.into())),
            edge_labels: options.edge_label.as_ref().map(|_| self.edge_texts.into_labels(self.edge_labels.into())),
            ..RawGraph::default()
        })
    }
}
