//! Vertex labels from a table beside the graph.

use std::path::Path;

use super::doubt::{Doubt, raise};
use super::label_layout::Layout;
use super::reader::{Known, Reader};
use super::sample::Sample;
use super::syntax::BLANKS;
use crate::graph::{Ids, Labels};
use crate::input::ids::{Interner, label_buffer, plain_number};
use crate::input::stream::{Input, decode, into_text, open_bytes, quoted};
use crate::support::{Control, Error, Result};

/// Reads a label for each of so many vertices. `columns` names the label's, or the id's and then the label's.
pub(crate) fn read_label_file(
    path: &Path,
    columns: Option<&str>,
    ids: &Ids,
    vertices: u32,
    control: &Control,
) -> Result<Labels> {
    let read = || {
        let mut input = into_text(open_bytes(path, &control.about(&path.display().to_string()))?)?;
        read_rows(&mut input, columns, ids, vertices).map_err(|error| error.at_line(input.line()))
    };
    read().map_err(|error| error.in_file(path))
}

/// Finds vertices by id.
enum Index {
    From { first: u32, count: u32 },
    Texts(Box<Interner>),
}

impl Index {
    fn new(ids: &Ids, count: u32, control: &Control) -> Result<Self> {
        if let Ids::From(first) = *ids {
            return Ok(Self::From { first, count });
        }
        let mut texts = Interner::default();
        for v in 0..count {
            texts.intern(&ids.get(v))?;
            texts.names.make_room(control)?;
        }
        Ok(Self::Texts(texts.into()))
    }

    fn find(&self, id: &[u8]) -> Option<u32> {
        match self {
            Self::From { first, count } => {
                let v = plain_number(id)?.checked_sub(u64::from(*first))?;
                (v < u64::from(*count)).then_some(v as u32)
            }
            Self::Texts(texts) => texts.find(&decode(id)),
        }
    }
}

fn read_rows(input: &mut Input, columns: Option<&str>, ids: &Ids, vertices: u32) -> Result<Labels> {
    let index = Index::new(ids, vertices, input.control())?;
    let is_vertex = |id: &[u8]| index.find(id).is_some();
    let sample = Sample::of_ids(input, &is_vertex)?;
    let mut layout = Layout::find(&sample, columns, &is_vertex)?;
    let mut reader = Reader::new(sample.syntax.clone(), layout.width);

    let mut texts = Interner::default();
    let none = texts.intern("")?;
    let mut of = label_buffer(vertices, input.control())?;
    of.fill(none);
    let mut unknown_ids = UnknownIds::default();
    let mut first_joined = None;
    let mut has_vertex = false;
    while !input.at_end()? {
        let is_row = reader.next_record(input)?;
        let row = &reader.row;
        let vertex = index.find(row.get(layout.id));
        let is_header = layout.header.as_ref().is_some_and(|header| {
            row.line == header.line || (vertex.is_none() && (row.line < header.line || row.has_same_fields(header)))
        });
        // A line that starts with a vertex is a row, even if that id starts like a comment.
        if is_header || !(is_row || (row.len() > 0 && layout.id == 0 && vertex.is_some())) {
            continue;
        }
        let Some(v) = vertex else {
            unknown_ids.add(row.get(layout.id));
            continue;
        };
        let new = if layout.joins_words && row.len() > layout.label + 1 {
            first_joined.get_or_insert(row.line);
            texts.intern(&decode(&row.fields().skip(layout.label).collect::<Vec<_>>().join(&BLANKS)))?
        } else {
            texts.intern(&decode(row.get(layout.label)))?
        };
        let old = std::mem::replace(&mut of[v as usize], new);
        if old != none && old != new {
            let [old, new] = [old, new].map(|label| texts.names.get(label));
            return Err(Error::input(format!(
                "vertex {} is labelled both {old:?} and {new:?}",
                quoted(row.get(layout.id))
            )));
        }
        has_vertex = true;
        // A row may end where its label is empty.
        if !layout.joins_words && row.len() > layout.label.max(layout.id) {
            reader.check_width();
        }
    }
    if !has_vertex && vertices > 0 {
        return Err(Error::input(format!("no id in column {} is a vertex of the graph", layout.id + 1)).remedy(format!(
            "use the graph's own ids, such as {:?}, or name the columns of ids and labels, as in --vertex-label 2,1",
            ids.get(0)
        )));
    }

    let remedy = "put quotes around such labels, or pass --vertex-label 1,2 or the like if a label is one field";
    let known = Known { ends: &[layout.id], used: &[], is_vertex: &is_vertex, are_numbers: false };
    layout.doubts.extend(
        first_joined.map(|line| Doubt::notice(line, "all the words after the id are read as one label", remedy)),
    );
    layout.doubts.extend(reader.misfit_cause().map(|(line, cause)| Doubt::notice(line, cause, remedy)));
    layout.doubts.extend(reader.quote_doubt(&known, layout.label + 1, true));
    raise(layout.doubts, input.control())?;
    if let Some(first) = unknown_ids.first {
        input.control().notice(&format!("{} labelled ids, such as {first}, are not in the graph", unknown_ids.count));
    }
    let unlabelled = of.iter().filter(|&&label| label == none).count();
    if unlabelled > 0 {
        input.control().notice(&format!("{unlabelled} of {vertices} vertices have no label"));
    }
    Ok(texts.into_labels(of.finish()?))
}

/// The labelled ids that are not in the graph.
#[derive(Default)]
struct UnknownIds {
    count: u64,
    first: Option<String>,
}

impl UnknownIds {
    fn add(&mut self, id: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| quoted(id));
    }
}
