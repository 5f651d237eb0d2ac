//! Vertex labels from a table beside the graph.

use std::path::Path;

use super::row::Row;
use super::sample::{Sample, column_named, column_number, find_column};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::formats::ids::Interner;
use crate::formats::input::{Input, decode, into_text, open_bytes, quoted};
use crate::graph::{Ids, Labels, RawGraph};

/// Reads rows of an id and a label, the label in `column` or else the second.
pub(crate) fn read_label_file(path: &Path, column: Option<&str>, raw: &RawGraph, control: &Control) -> Result<Labels> {
    let read = || {
        let mut input = into_text(open_bytes(path, control)?)?;
        let format = Format::of_path(path).unwrap_or(Format::EdgeList);
        read_rows(&mut input, format, column, raw).map_err(|error| error.at_line(input.line()))
    };
    read().map_err(|error| error.in_file(path))
}

/// Finds vertices by id.
enum Index {
    From { first: u32, count: u32 },
    Texts(Interner),
}

impl Index {
    fn new(raw: &RawGraph) -> Result<Self> {
        if let Ids::From(first) = raw.ids {
            return Ok(Self::From { first, count: raw.vertices });
        }
        let mut texts = Interner::default();
        for v in 0..raw.vertices {
            texts.intern(&raw.ids.get(v))?;
        }
        Ok(Self::Texts(texts))
    }

    fn find(&self, id: &[u8]) -> Option<u32> {
        match self {
            Self::From { first, count } => {
                let v = crate::formats::ids::plain_number(id)?.checked_sub(u64::from(*first))?;
                (v < u64::from(*count)).then_some(v as u32)
            }
            Self::Texts(texts) => texts.find(&decode(id)),
        }
    }
}

fn read_rows(input: &mut Input, format: Format, column: Option<&str>, raw: &RawGraph) -> Result<Labels> {
    let sample = Sample::of(input, format)?;
    let index = Index::new(raw)?;
    let by_name = column.filter(|name| column_number(name).is_none());
    let preamble = sample.rows.iter().take_while(|row| index.find(row.get(0)).is_none());
    let header = match by_name {
        Some(name) => sample.rows.iter().take(12).chain(&sample.comment).find(|row| column_named(name, row).is_some()),
        None => None,
    };
    let header = header.or(preamble.take(12).find(|row| row.len() > 1));
    let column = column.map_or(Ok(1), |name| find_column(name, header, "--vertex-label"))?;
    if sample.rows.iter().all(|row| row.len() <= column) {
        return Err(Error::input(format!("there is no column {} to take labels from", column + 1))
            .remedy("each row needs a vertex's id, then its label"));
    }

    let mut texts = Interner::default();
    let none = texts.intern("")?;
    let mut of = vec![none; raw.vertices as usize];
    let (mut row, mut found, mut strangers, mut first_stranger) = (Row::default(), 0u64, 0u64, String::new());
    while row.read(input, sample.delimiter)? {
        if row.len() == 0
            || header.is_some_and(|header| row.line == header.line || row.len() == 1 && row.line < header.line)
        {
            continue;
        }
        let Some(v) = index.find(row.get(0)) else {
            if strangers == 0 {
                first_stranger = quoted(row.get(0));
            }
            strangers += 1;
            continue;
        };
        let (old, new) = (of[v as usize], texts.intern(&decode(row.get(column)))?);
        if old != none && old != new {
            let [old, new] = [old, new].map(|label| texts.names.get(label));
            return Err(Error::input(format!("vertex {} is labelled both {old:?} and {new:?}", quoted(row.get(0)))));
        }
        of[v as usize] = new;
        found += 1;
    }
    if found == 0 && raw.vertices > 0 {
        return Err(Error::input("no id in the first column is a vertex of the graph")
            .remedy(format!("use the graph's own ids, such as {:?}", raw.ids.get(0))));
    }
    let unlabelled = of.iter().filter(|&&label| label == none).count();
    if strangers > 0 {
        input.control().notice(&format!("{strangers} labelled ids, such as {first_stranger}, are not in the graph"));
    }
    if unlabelled > 0 {
        input.control().notice(&format!("{unlabelled} of {} vertices have no label", raw.vertices));
    }
    Ok(texts.into_labels(of))
}
