//! Graphs spelled out as walks, such as `0-1,1-2` or `a:B-[primary]-b:N`.

use super::{label_text, labels_of, split_outside};
use crate::graph::RawGraph;
use crate::input::ids::{Interner, compact_ids, plain_number};
use crate::support::{Error, Result};

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'')
}

/// Whether this is walks, rather than the name of a missing file such as `road-map` or `my-roads.csv`.
pub(super) fn is_walks(spec: &str) -> bool {
    let steps = || split_outside(spec, ',').into_iter().flat_map(|walk| split_outside(walk, '-'));
    let names =
        || steps().filter(|step| !step.starts_with('[')).map(|step| step.split(':').next().unwrap_or("").trim());
    let is_short = |name: &str| name.chars().skip(1).all(|c| c.is_ascii_digit());
    names().all(|name| name.is_empty() || is_name(name))
        && names().any(is_name)
        && (spec.contains('-') || spec.contains(':'))
        && (spec.contains([',', ':', '[']) || names().all(is_short))
}

pub(super) fn parse(spec: &str) -> Result<RawGraph> {
    let walks: Vec<Vec<&str>> = split_outside(spec, ',').into_iter().map(|walk| split_outside(walk, '-')).collect();
    let name_of = |step: &str| step.split(':').next().unwrap_or("").trim().to_owned();
    let mut all_names: Vec<String> =
        walks.iter().flatten().filter(|step| !step.starts_with('[')).map(|step| name_of(step)).collect();
    if all_names.iter().all(|name| plain_number(name.as_bytes()).is_some()) {
        all_names.sort_by_key(|name| plain_number(name.as_bytes()));
    }
    let mut names = Interner::default();
    for name in &all_names {
        if !is_name(name) {
            return Err(Error::input("a vertex is missing before or after a \"-\" or \",\""));
        }
        names.intern(name)?;
    }

    let mut raw = RawGraph { vertices: names.names.len() as u32, ..RawGraph::default() };
    let mut vertex_labels = vec![""; names.names.len()];
    let mut edge_labels = Vec::new();
    let misplaced = || Error::input("an edge's label stands between its ends, as in a-[primary]-b");
    for walk in &walks {
        let mut previous = None;
        let mut edge_label = None;
        for step in walk {
            if let Some(bracketed) = step.strip_prefix('[') {
                let label = bracketed.strip_suffix(']').filter(|_| previous.is_some() && edge_label.is_none());
                edge_label = Some(label_text(label.ok_or_else(misplaced)?));
                continue;
            }
            let v = names.intern(&name_of(step))?;
            let label = step.split_once(':').map_or("", |(_, label)| label_text(label));
            let known = &mut vertex_labels[v as usize];
            if known.is_empty() {
                *known = label;
            } else if !label.is_empty() && label != *known {
                return Err(Error::input(format!("vertex {} is labelled both {known:?} and {label:?}", name_of(step))));
            }
            if let Some(u) = previous.replace(v) {
                raw.edges.push([u, v]);
                edge_labels.push(edge_label.take().unwrap_or(""));
            }
        }
        if edge_label.is_some() {
            return Err(misplaced());
        }
    }
    raw.vertex_labels = labels_of(vertex_labels.into_iter())?;
    raw.edge_labels = labels_of(edge_labels.into_iter())?;
    raw.ids = compact_ids(names.names);
    Ok(raw)
}
