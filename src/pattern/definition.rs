//! A pattern as its user gave it.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::notices::WantedLabel;
use super::symmetry::Symmetry;
use super::{ANY, Motif, drawing, notices};
use crate::graph::{Embedding, Graph, Labels, Map, RawGraph};
use crate::support::{Control, Error, Result, Wording};

/// Patterns may have this many vertices.
const MAX_PATTERN_VERTICES: u32 = 1024;

/// The small graph whose copies are wanted. Clones share it.
///
/// ```
/// let hexagon = surfsplit::Pattern::open("C6")?;
/// assert_eq!(hexagon.automorphisms(), 12u32.into());
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern(Arc<Definition>);

struct Definition {
    name: String,
    vertex_names: Vec<String>,
    /// Its labels index the two lists below.
    motif: Motif,
    vertex_texts: Vec<String>,
    edge_texts: Vec<String>,
    given_drawing: Option<Map>,
    notices: Vec<String>,
    notices_with_flags: Vec<String>,
}

impl Pattern {
    /// The graph on vertices `0..vertices` with these edges. Loops and repeats are dropped.
    pub fn from_edges(vertices: u32, edges: impl IntoIterator<Item = [u32; 2]>) -> Result<Self> {
        let raw = RawGraph { vertices, edges: edges.into_iter().collect(), ..RawGraph::default() };
        if let Some(v) = raw.edges.as_flattened().iter().find(|&&v| v >= vertices) {
            return Err(Error::input(format!("vertex {v} is not among the pattern's {vertices}, which count from 0")));
        }
        let name: Vec<String> = raw.edges.iter().map(|[u, v]| format!("{u}-{v}")).collect();
        Self::from_raw(if name.is_empty() { format!("{vertices}K1") } else { name.join(",") }, &raw)
    }

    pub(crate) fn from_raw(name: String, raw: &RawGraph) -> Result<Self> {
        Self::new(name, raw, Vec::new())
    }

    /// `notices` are those of reading it.
    pub(crate) fn new(name: String, raw: &RawGraph, mut notices: Vec<String>) -> Result<Self> {
        if raw.vertices == 0 {
            return Err(Error::input("the pattern has no vertices"));
        }
        if raw.vertices > MAX_PATTERN_VERTICES {
            let cause = format!("the pattern has {} vertices; the limit is {MAX_PATTERN_VERTICES}", raw.vertices);
            return Err(Error::limit(cause).remedy("check that the host and the pattern are not swapped"));
        }
        let given = Embedding::given(raw, &Control::new())?.map;
        let edges: Vec<[u32; 2]> = given.graph.edges().collect();
        let mut motif = Motif::plain(Graph::from_edges(raw.vertices, &edges));
        let label = |labels: &Labels, at: usize| match labels.texts[labels.of[at] as usize].as_str() {
            "" | "*" => ANY,
            _ => labels.of[at],
        };
        if let Some(labels) = &raw.vertex_labels {
            motif.vertex_labels = (0..motif.size()).map(|v| label(labels, v)).collect();
        }
        // Of an edge's repeats, the first gives the label.
        for (at, &[u, v]) in raw.edges.iter().enumerate().rev() {
            for (tail, head) in [(u, v), (v, u)] {
                if let (Some(labels), Ok(place)) = (&raw.edge_labels, motif.graph.neighbours(tail).binary_search(&head))
                {
                    motif.edge_labels[motif.graph.darts(tail).start + place] = label(labels, at);
                }
            }
        }
        let texts = |labels: &Option<Labels>| labels.as_ref().map_or(Vec::new(), |labels| labels.texts.clone());
        notices.extend(notices::losses(raw));
        notices.iter_mut().for_each(|notice| *notice = format!("pattern {name}: {notice}"));
        Ok(Self(Arc::new(Definition {
            notices: notices.iter().map(|notice| Wording::Library.apply(notice).into()).collect(),
            notices_with_flags: notices,
            name,
            vertex_names: (0..raw.vertices).map(|v| raw.ids.get(v)).collect(),
            motif,
            vertex_texts: texts(&raw.vertex_labels),
            edge_texts: texts(&raw.edge_labels),
            given_drawing: given.embedded.then_some(given),
        })))
    }

    /// The spec or the path that it came from.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What was guessed or dropped when it was read, such as a loop or the directions of arcs.
    pub fn notices(&self) -> &[String] {
        &self.0.notices
    }

    /// The same for passing to a [`Control`], which words them for its caller.
    pub(crate) fn notices_with_flags(&self) -> &[String] {
        &self.0.notices_with_flags
    }

    /// What its vertices are called, in the order of a listing's columns.
    pub fn vertex_names(&self) -> &[String] {
        &self.0.vertex_names
    }

    /// Its edges, as indices into [`vertex_names`](Self::vertex_names).
    pub fn edges(&self) -> Vec<[u32; 2]> {
        self.0.motif.graph.edges().collect()
    }

    /// The number of its symmetries that keep labels and wildcards in place.
    pub fn automorphisms(&self) -> BigUint {
        Symmetry::of(self.0.motif.labelled()).order()
    }

    pub(crate) fn has_vertex_labels(&self) -> bool {
        self.0.motif.has_vertex_labels()
    }

    pub(crate) fn has_edge_labels(&self) -> bool {
        self.0.motif.has_edge_labels()
    }

    /// Changes when the pattern's names, edges, labels or drawing do.
    pub(crate) fn fingerprint(&self) -> u64 {
        let Definition { vertex_names, motif, vertex_texts, edge_texts, given_drawing, .. } = &*self.0;
        let drawing = given_drawing.as_ref().map(|map| {
            (0..map.graph.heads.len()).map(|dart| (map.graph.heads[dart], map.is_twisted(dart))).collect::<Vec<_>>()
        });
        let labels = (&motif.vertex_labels, &motif.edge_labels, vertex_texts, edge_texts);
        let text = serde_json::json!([vertex_names, self.edges(), labels, drawing]).to_string();
        xxhash_rust::xxh3::xxh3_64(text.as_bytes())
    }

    /// The motif whose labels index a host's. A label that the host lacks gets a number that nothing has.
    pub(crate) fn bind(&self, vertex_texts: Option<&[String]>, edge_texts: Option<&[String]>) -> Result<Motif> {
        let mut motif = self.0.motif.clone();
        let sides = [
            ("vertex", &mut motif.vertex_labels, &self.0.vertex_texts, vertex_texts),
            ("edge", &mut motif.edge_labels, &self.0.edge_texts, edge_texts),
        ];
        for (kind, labels, own, host) in sides {
            for label in labels.iter_mut().filter(|label| **label != ANY) {
                let host = host.ok_or_else(|| {
                    Error::input(format!("the pattern {} has {kind} labels, but the host has none", self.name()))
                        .remedy(format!("name the host's attribute or column with --{kind}-label"))
                })?;
                let found = host.iter().position(|text| *text == own[*label as usize]);
                *label = found.unwrap_or(host.len() + *label as usize) as u32;
            }
        }
        Ok(motif)
    }

    /// The labels that it asks for.
    pub(crate) fn wanted_labels(&self) -> Vec<WantedLabel> {
        let Definition { name, motif, vertex_texts, edge_texts, .. } = &*self.0;
        let sides = [(false, &motif.vertex_labels, vertex_texts), (true, &motif.edge_labels, edge_texts)];
        let wanted = sides.into_iter().flat_map(|(is_edge, labels, texts)| {
            let used = (0..).zip(texts).filter(|(label, _)| labels.contains(label));
            used.map(move |(_, text)| WantedLabel { pattern: name.clone(), is_edge, text: text.clone() })
        });
        wanted.collect()
    }

    pub(crate) fn has_one_drawing(&self) -> bool {
        drawing::only_drawing(&self.0.motif).is_some()
    }

    /// The drawing that its file gives, or else its only one in the plane.
    pub(crate) fn drawing(&self) -> Result<Map> {
        let drawing = self.0.given_drawing.clone().or_else(|| drawing::only_drawing(&self.0.motif));
        drawing.ok_or_else(|| {
            Error::input(format!("the pattern {} does not have exactly one drawing in the plane", self.name()))
                .remedy("give it as a mesh or a planar_code file")
        })
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.0.name).finish()
    }
}
