//! Graphs named on the command line: `C6`, `house`, `2C3+K1`, `0-1,1-2`, `g6:Dhc`, with optional labels.

mod families;
mod inline;
mod named;

pub(crate) use named::named_graphs;

use super::collection::decode_line;
use super::ids::Interner;
use crate::graph::{Labels, RawGraph};
use crate::support::{Error, Result};

const MAX_SPEC_VERTICES: u64 = 4_000_000;
const MAX_SPEC_EDGES: u64 = 16_000_000;

/// The graph that a spec names, or `None` if the text does not look like one.
///
/// A wildcard label, `*` or none, becomes the empty text. A spec with no other labels has none at all.
pub(crate) fn parse_spec(spec: &str) -> Option<Result<RawGraph>> {
    let spec = spec.trim();
    // graph6 uses brackets as digits, and no plus sign.
    let terms = if spec.contains("g6:") { spec.split('+').map(str::trim).collect() } else { split_outside(spec, '+') };
    let mut parts = Vec::new();
    let mut vertices = 0u64;
    let mut edges = 0u64;
    let in_spec = |error: Error| error.in_file(format!("spec {spec}").as_ref());
    for term in terms {
        let (copies, part) = match parse_term(term)? {
            Ok(counted) => counted,
            Err(error) => return Some(Err(in_spec(error))),
        };
        vertices = vertices.saturating_add(copies.saturating_mul(part.vertices.max(1).into()));
        edges = edges.saturating_add(copies.saturating_mul(part.edges.len() as u64));
        if let Err(error) = check_size(vertices, edges) {
            return Some(Err(in_spec(error)));
        }
        parts.push((copies as usize, part));
    }
    Some(union(parts).map_err(in_spec))
}

/// What to tell of a spec such as `K4-e`, which is an edge between two vertices and not the field's notation.
pub(crate) fn spec_notice(spec: &str) -> Option<String> {
    let is_graph = |name: &str| {
        parse_named(name.trim_start_matches(|c: char| c.is_ascii_digit())).is_some_and(|graph| graph.is_ok())
    };
    split_outside(spec.trim(), '+').into_iter().find_map(|term| {
        let [whole, part] = split_outside(term, '-')[..] else { return None };
        let is_difference =
            is_graph(whole) && !whole.contains(':') && (matches!(part, "e" | "v" | "E") || is_graph(part));
        let meant = match whole.eq_ignore_ascii_case("K4")
            && ["e", "K2", "P2"].iter().any(|edge| edge.eq_ignore_ascii_case(part))
        {
            true => "for K4 without an edge, write diamond",
            false => "a spec cannot take one graph from another, so list the edges of what is left, as in 0-1,1-2",
        };
        let first = whole.rsplit(',').next().unwrap_or(whole);
        is_difference.then(|| format!("{term} is read as one edge between vertices called {first} and {part}; {meant}"))
    })
}

/// One term of a union, and the number of its copies.
fn parse_term(term: &str) -> Option<Result<(u64, RawGraph)>> {
    let (digits, rest) = term.split_at(term.bytes().take_while(u8::is_ascii_digit).count());
    let rest = if digits.is_empty() { rest } else { rest.trim_start_matches(['*', ' ']) };
    let copies = if digits.is_empty() { 1 } else { digits.parse().unwrap_or(u64::MAX) };
    let encoded =
        ["g6:", "s6:"].into_iter().find(|prefix| rest.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(prefix)));
    let graph = match encoded {
        Some("s6:") if !rest[3..].starts_with(':') => decode_line(&rest.as_bytes()[2..]),
        Some(_) => decode_line(&rest.as_bytes()[3..]),
        // In `c1:B-c2:N` and `p1-p2` the names are vertices.
        None if split_outside(term, '-').len() > 1 => {
            return inline::is_walks(term).then(|| Ok((1, inline::parse(term)?)));
        }
        None => match parse_named(rest) {
            Some(graph) => graph,
            None => {
                return (inline::is_walks(term) && !term.contains(['/', '\\', '.']))
                    .then(|| Ok((1, inline::parse(term)?)));
            }
        },
    };
    Some(if copies == 0 {
        Err(Error::input("the number of copies is at least 1"))
    } else {
        graph.map(|graph| (copies, graph))
    })
}

/// A name, then perhaps edge labels in brackets, then perhaps a colon and vertex labels.
fn parse_named(term: &str) -> Option<Result<RawGraph>> {
    let (name, labels) = term.split_at(term.find(['[', ':']).unwrap_or(term.len()));
    let name = name.trim();
    let known = named_graphs().find(|(known, _)| known.eq_ignore_ascii_case(name));
    let graph = known.map(|(_, graph)| Ok(graph)).or_else(|| families::parse(name))?;
    Some(graph.and_then(|mut raw| {
        let mut labels = labels;
        if let Some(bracketed) = labels.strip_prefix('[') {
            let (list, rest) = bracketed.split_once(']').ok_or_else(|| Error::input("a \"[\" is not closed"))?;
            raw.edge_labels = repeated_labels(list, raw.edges.len(), "edges")?;
            labels = rest.trim_start();
        }
        match labels.strip_prefix(':') {
            Some(list) => raw.vertex_labels = repeated_labels(list, raw.vertices as usize, "vertices")?,
            None if labels.is_empty() => {}
            None => return Err(Error::input(format!("unexpected {labels:?} after the edge labels"))),
        }
        Ok(raw)
    }))
}

/// Labels for `count` things from a list that goes round a whole number of times.
fn repeated_labels(list: &str, count: usize, things: &str) -> Result<Option<Labels>> {
    let texts = split_outside(list, ',');
    if !count.is_multiple_of(texts.len()) {
        return Err(Error::input(format!("{} labels do not go evenly round {count} {things}", texts.len()))
            .remedy("give one label for each, with * for any"));
    }
    labels_of(texts.into_iter().map(label_text).cycle().take(count))
}

fn label_text(written: &str) -> &str {
    match written.trim() {
        "*" => "",
        text => text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text),
    }
}

fn labels_of<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> Result<Option<Labels>> {
    if texts.clone().all(str::is_empty) {
        return Ok(None);
    }
    let mut interner = Interner::default();
    let of = texts.map(|text| interner.intern(text)).collect::<Result<_>>()?;
    Ok(Some(interner.into_labels(of)))
}

/// Splits and trims, except inside brackets and quotes.
fn split_outside(text: &str, separator: char) -> Vec<&str> {
    let mut in_brackets = false;
    let mut in_quotes = false;
    let is_split = |c: char| {
        in_quotes ^= c == '"';
        in_brackets = if in_quotes { in_brackets } else { c == '[' || (in_brackets && c != ']') };
        c == separator && !in_brackets && !in_quotes
    };
    text.split(is_split).map(str::trim).collect()
}

fn check_size(vertices: u64, edges: u64) -> Result<u32> {
    if vertices > MAX_SPEC_VERTICES || edges > MAX_SPEC_EDGES {
        let cause = format!("this exceeds a spec's limit of {MAX_SPEC_VERTICES} vertices and {MAX_SPEC_EDGES} edges");
        return Err(Error::limit(cause).remedy("make a large host with `surfsplit generate`"));
    }
    Ok(vertices as u32)
}

/// The disjoint union, with vertices numbered from 0 unless there is only one graph.
fn union(mut parts: Vec<(usize, RawGraph)>) -> Result<RawGraph> {
    if let [(1, only)] = &mut parts[..] {
        return Ok(std::mem::take(only));
    }
    fn texts(labels: &Option<Labels>, count: usize) -> impl Iterator<Item = &str> + Clone {
        (0..count).map(move |at| labels.as_ref().map_or("", |labels| &labels.texts[labels.of[at] as usize]))
    }
    let copies = parts.iter().flat_map(|(copies, part)| std::iter::repeat_n(part, *copies));
    let mut all = RawGraph::default();
    for part in copies.clone() {
        all.edges.held().extend(part.edges.iter().map(|edge| edge.map(|v| all.vertices + v)));
        all.vertices += part.vertices;
    }
    all.vertex_labels = labels_of(copies.clone().flat_map(|part| texts(&part.vertex_labels, part.vertices as usize)))?;
    all.edge_labels = labels_of(copies.flat_map(|part| texts(&part.edge_labels, part.edges.len())))?;
    Ok(all)
}
