//! Guards the ids and labels of a graph that is written as CSV, as the cells of any other table are.

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::graph::{Ids, Names, RawGraph};
use crate::input::Format;
use crate::output::{GUARD_NOTICE, guarded, is_formula};
use crate::support::{Control, Error, Result};

/// Does nothing unless the format or the name is CSV.
pub(super) fn guard(raw: &mut RawGraph, format: Format, path: Option<&Path>, control: &Control) -> Result<()> {
    if format != Format::Csv && path.and_then(Format::of_path) != Some(Format::Csv) {
        return Ok(());
    }
    let mut has_guarded = false;
    if let Ids::Names(names) = &mut raw.ids
        && has_formula((0..raw.vertices).map(|v| names.get(v)))?
    {
        let mut safe = Names::default();
        for v in 0..raw.vertices {
            safe.push(&guarded(names.get(v)));
            safe.make_room(control)?;
        }
        *names = safe;
        has_guarded = true;
    }
    for labels in raw.vertex_labels.iter_mut().chain(&mut raw.edge_labels) {
        has_guarded |= has_formula(labels.texts.iter().map(String::as_str))?;
        labels.texts.iter_mut().for_each(|text| *text = guarded(text).into_owned());
    }
    if has_guarded {
        control.notice(GUARD_NOTICE);
    }
    Ok(())
}

/// Fails if guarding would make two of these distinct texts equal, and so change the graph.
fn has_formula<'a>(mut texts: impl Iterator<Item = &'a str> + Clone) -> Result<bool> {
    let formulas: FxHashSet<&str> = texts.clone().filter(|text| is_formula(text)).collect();
    match texts.find_map(|text| formulas.get(text.strip_prefix('\'')?)) {
        Some(text) => {
            Err(Error::input(format!("guarding `{text}` against spreadsheets would confuse it with `'{text}`"))
                .remedy("add --no-formula-guard, or write TSV"))
        }
        None => Ok(!formulas.is_empty()),
    }
}
