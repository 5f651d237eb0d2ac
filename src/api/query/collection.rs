//! Counts in each graph of a collection: batches of graphs in parallel, each pattern compiled once.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Query;
use crate::api::host::{Host, Hosts};
use crate::graph::{Graph, Map, RawGraph};
use crate::pipeline::UnpackedQuery;
use crate::support::workers::InOrder;
use crate::support::{Control, Result};
use crate::window::Window;

/// A batch has about this many vertices and edges, which is a few milliseconds of work.
const BATCH_SIZE: usize = 1 << 13;

impl Hosts {
    /// Hands `each` the number of every graph, from 0 and in order, with each query's count in it.
    ///
    /// Small graphs are counted side by side, without being embedded or packed. A single edge list is embedded and
    /// packed only if a count needs it.
    ///
    /// ```
    /// use surfsplit::{Control, Hosts, Pattern, Query};
    ///
    /// let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("two.g6"), "C~\nCr\n")?;
    /// let (queries, mut squares) = ([Query::new(Pattern::open("C4")?)], Vec::new());
    /// Hosts::open(folder.path().join("two.g6"))?.count(&queries, &Control::new(), |_, counts| {
    ///     squares.push(counts[0].to_string());
    ///     Ok(())
    /// })?;
    /// assert_eq!(squares, ["3", "1"]);
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn count(
        mut self,
        queries: &[Query],
        control: &Control,
        mut each: impl FnMut(u64, &[BigUint]) -> Result<()>,
    ) -> Result<()> {
        if !self.is_collection() {
            return each(0, &self.count_once(queries, control)?);
        }
        let mut graphs = 0;
        self.count_next(usize::MAX, queries, control, &mut |counts| {
            graphs += 1;
            each(graphs - 1, counts)
        })
    }

    /// Counts in at most `graphs` more graphs. The graphs before a faulty one are all handed over.
    pub(crate) fn count_next(
        &mut self,
        graphs: usize,
        queries: &[Query],
        control: &Control,
        each: &mut dyn FnMut(&[BigUint]) -> Result<()>,
    ) -> Result<()> {
        let threads = control.thread_count();
        let mut alone = control.child().unobserved().threads(1);
        if let Some(bytes) = control.memory_budget() {
            alone = alone.memory(bytes / threads as u64);
        }
        let unpacked =
            queries.iter().map(|query| UnpackedQuery::new(&query.pattern, query.options)).collect::<Result<_>>()?;
        let counter = Arc::new(Counter { queries: queries.to_vec(), unpacked, control: alone.clone() });
        let mut workers = InOrder::new(threads, move || {
            let counter = counter.clone();
            Box::new(move |batch: Vec<RawGraph>| Ok(counter.count_batch(batch)))
        });
        let mut changes = Changes::default();
        let mut deliver = |counted: Counted| {
            changes.add(counted.changes);
            counted.counts.chunks(queries.len().max(1)).try_for_each(&mut *each)?;
            counted.end
        };
        let mut unseen: Vec<_> = queries.iter().flat_map(|query| query.pattern.wanted_labels()).collect();
        let mut feed = || {
            let mut batch = Vec::new();
            let mut size = 0;
            for raw in std::iter::from_fn(|| self.next_raw()).take(graphs) {
                let raw = match raw {
                    Ok(raw) => raw,
                    Err(error) => return workers.drain(Some(batch), &mut deliver).and(Err(error)),
                };
                let [vertex_texts, edge_texts] = [&raw.vertex_labels, &raw.edge_labels]
                    .map(|labels| labels.as_ref().map(|labels| &labels.texts[..]));
                unseen.retain(|label| !label.is_in(label.among(vertex_texts, edge_texts)));
                size +=
                    1 + raw.vertices as usize + raw.edges.len() + raw.rotation.as_ref().map_or(0, Graph::edge_count);
                batch.push(raw);
                if size >= BATCH_SIZE {
                    size = 0;
                    workers.push(std::mem::take(&mut batch), &mut deliver)?;
                }
            }
            workers.drain(Some(batch), &mut deliver)
        };
        let outcome = feed();
        alone.cancel();
        changes.tell(control);
        // A part of a collection may well lack a label.
        if graphs == usize::MAX && outcome.is_ok() {
            unseen.iter().for_each(|label| control.notice(&label.notice(&[])));
        }
        outcome
    }
}

struct Counter {
    queries: Vec<Query>,
    unpacked: Vec<Option<UnpackedQuery>>,
    control: Control,
}

struct Counted {
    /// Graph by graph, up to the first that failed.
    counts: Vec<BigUint>,
    changes: Changes,
    end: Result<()>,
}

impl Counter {
    fn count_batch(&self, batch: Vec<RawGraph>) -> Counted {
        let mut counts = Vec::with_capacity(batch.len() * self.queries.len());
        let mut changes = Changes::default();
        let end = self.control.check().and_then(|()| {
            batch.into_iter().try_for_each(|raw| {
                let whole = counts.len();
                self.count(raw, &mut counts, &mut changes).inspect_err(|_| counts.truncate(whole))
            })
        });
        Counted { counts, changes, end }
    }

    fn count(&self, raw: RawGraph, counts: &mut Vec<BigUint>, changes: &mut Changes) -> Result<()> {
        let window = Window { map: Map { graph: changes.simplify(&raw), ..Map::default() }, ..Window::default() };
        let first = counts.len();
        let mut unanswered = Vec::new();
        for (at, query) in self.unpacked.iter().enumerate() {
            let count = query.as_ref().map_or(Ok(None), |query| query.count(&window, &self.control))?;
            unanswered.extend(count.is_none().then_some(at));
            counts.push(count.unwrap_or_default());
        }
        if !unanswered.is_empty() {
            let queries: Vec<_> = unanswered.iter().map(|&at| self.queries[at].clone()).collect();
            let planned = Query::count_all(&queries, &Host::from_raw(raw, &self.control)?, &self.control)?;
            unanswered.into_iter().zip(planned).for_each(|(at, count)| counts[first + at] = count);
        }
        Ok(())
    }
}

/// What was done to make the graphs simple, for one notice in place of one for each graph.
#[derive(Clone, Copy, Default)]
struct Changes {
    loops: usize,
    repeats: usize,
    arcs: usize,
}

impl Changes {
    fn simplify(&mut self, raw: &RawGraph) -> Graph {
        let mut edges = Cow::Borrowed(&raw.edges[..]);
        if let Some(rows) = &raw.rotation {
            edges = rows.vertices().flat_map(|u| rows.neighbours(u).iter().map(move |&v| [u, v])).collect();
        }
        let graph = Graph::from_edges(raw.vertices, &edges);
        // A rotation shows each edge at both its ends.
        let shown = if raw.rotation.is_some() { 2 } else { 1 };
        let loops = edges.iter().filter(|[u, v]| u == v).count();
        let proper = (edges.len() - loops) / shown;
        self.loops += loops.div_ceil(shown);
        if raw.arcs {
            self.arcs += proper;
        } else {
            self.repeats += proper.saturating_sub(graph.edge_count());
        }
        graph
    }

    fn add(&mut self, other: Self) {
        *self = Self {
            loops: self.loops + other.loops,
            repeats: self.repeats + other.repeats,
            arcs: self.arcs + other.arcs,
        };
    }

    fn tell(self, control: &Control) {
        let Self { loops, repeats, arcs } = self;
        if loops + repeats + arcs > 0 {
            control.notice(&format!(
                "in all graphs: loops dropped {loops}, repeated edges dropped {repeats}, arcs read as edges {arcs}"
            ));
        }
    }
}
