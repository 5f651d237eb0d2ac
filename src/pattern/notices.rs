//! What a user should know of a pattern: what it lost when it was read, and the labels that a host lacks.

use rustc_hash::FxHashSet;

use crate::graph::RawGraph;

/// A notice lists no more of a host's labels than this.
const LABELS_SHOWN: usize = 8;

/// What making the graph simple and undirected drops.
pub(super) fn losses(raw: &RawGraph) -> Vec<String> {
    let proper = || raw.edges.iter().filter(|[u, v]| u != v);
    let distinct: FxHashSet<[u32; 2]> =
        proper().map(|&[u, v]| if raw.arcs { [u, v] } else { [u.min(v), u.max(v)] }).collect();
    let one_way = distinct.iter().filter(|&&[u, v]| raw.arcs && !distinct.contains(&[v, u])).count();
    let losses = [
        (raw.edges.len() - proper().count(), "dropped", "loop", ""),
        (proper().count() - distinct.len(), "dropped", "repeated edge", ""),
        (one_way, "read", "arc", " without direction, so copies count whichever way they run"),
    ];
    let tell = |(count, verb, noun, rest)| format!("{verb} {count} {noun}{}{rest}", if count == 1 { "" } else { "s" });
    losses.into_iter().filter(|&(count, ..)| count > 0).map(tell).collect()
}

/// A label that a pattern asks for.
pub(crate) struct WantedLabel {
    pub(super) pattern: String,
    pub(super) is_edge: bool,
    pub(super) text: String,
}

impl WantedLabel {
    /// Of a host's labels of vertices and of edges, those among which this one must be.
    pub(crate) fn among<'a>(
        &self,
        vertex_texts: Option<&'a [String]>,
        edge_texts: Option<&'a [String]>,
    ) -> &'a [String] {
        if self.is_edge { edge_texts } else { vertex_texts }.unwrap_or_default()
    }

    pub(crate) fn is_in(&self, texts: &[String]) -> bool {
        texts.contains(&self.text)
    }

    /// Says that the host lacks this label, and shows the nearest of those that it has.
    pub(crate) fn notice(&self, texts: &[String]) -> String {
        let Self { pattern, is_edge, text } = self;
        let mut known: Vec<&String> = texts.iter().filter(|known| !known.is_empty()).collect();
        known.sort_by_cached_key(|known| strsim::levenshtein(&known.to_lowercase(), &text.to_lowercase()));
        let mut shown: Vec<String> = known.iter().take(LABELS_SHOWN).map(|known| format!("{known:?}")).collect();
        shown.extend((known.len() > LABELS_SHOWN).then(|| "...".to_owned()));
        let others = if shown.is_empty() { String::new() } else { format!("; its labels are {}", shown.join(", ")) };
        let item = if *is_edge { "edge" } else { "vertex" };
        format!("pattern {pattern}: no {item} of the host has the label {text:?}, so there is no copy{others}")
    }
}
