//! GraphML. Nested graphs are flattened. No DTD is read, and no entity but XML's own five is expanded.

use std::borrow::Cow;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use super::attributes::{Attributes, Owner, Uses};
use super::builder::Builder;
use super::xml_text::XmlText;
use crate::graph::RawGraph;
use crate::input::ReadOptions;
use crate::input::limits::{self, MAX_ID};
use crate::input::stream::{Input, quoted};
use crate::support::{Error, Result};

/// Reads each top-level graph.
pub(crate) fn read_graphml(input: &mut Input, options: &ReadOptions) -> Result<Vec<RawGraph>> {
    let mut reader = Reader::from_reader(XmlText::new(input)?);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let mut document = Document {
        options,
        builder: Builder::new(options),
        keys: FxHashMap::default(),
        key_names: Vec::new(),
        defaults: Default::default(),
        open: Vec::new(),
        text: Value::default(),
        graphs: Vec::new(),
    };
    document.read(&mut reader).map_err(|error| error.at_line(reader.get_mut().line()))?;
    Ok(document.graphs)
}

fn malformed(error: impl Into<quick_xml::Error>) -> Error {
    match error.into() {
        quick_xml::Error::Io(error) => match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
            Some(ours) => ours.clone(),
            None => Error::input(format!("this is not well-formed XML: {error}")),
        },
        error => Error::input(format!(
            "this is not well-formed XML: {}",
            error.to_string().chars().take(200).collect::<String>()
        )),
    }
}

/// An element that has not ended yet.
enum Open {
    Root,
    /// With what it is wanted for on nodes and on edges.
    Key([Uses; 2]),
    Default([Uses; 2]),
    Graph,
    Node(u32, Attributes),
    Edge([u32; 2], Attributes),
    Data(Uses),
    /// Anything else, and all that is inside it. Its text counts if it is inside wanted data, as yEd's labels are.
    Other {
        wanted: bool,
    },
}

struct Document<'a> {
    options: &'a ReadOptions,
    builder: Builder<'a>,
    keys: FxHashMap<String, [Uses; 2]>,
    key_names: Vec<(Owner, String)>,
    defaults: [Attributes; 2],
    open: Vec<Open>,
    text: Value,
    graphs: Vec<RawGraph>,
}

/// Text whose white space at the ends is dropped, unless it was written as a reference.
#[derive(Default)]
struct Value {
    text: String,
    trimmed_length: usize,
}

impl Value {
    fn push(&mut self, piece: &str, is_reference: bool) -> Result<()> {
        self.text.push_str(if self.text.is_empty() && !is_reference { piece.trim_ascii_start() } else { piece });
        let trimmed = if is_reference { piece } else { piece.trim_ascii_end() };
        if !trimmed.is_empty() {
            self.trimmed_length = self.text.len() - (piece.len() - trimmed.len());
        }
        if self.text.len() > MAX_ID { Err(limits::id_too_long()) } else { Ok(()) }
    }

    fn take(&mut self) -> String {
        self.text.truncate(std::mem::take(&mut self.trimmed_length));
        std::mem::take(&mut self.text)
    }
}

/// The values of these attributes, in any letter case.
fn attributes<'a, const N: usize>(tag: &'a BytesStart, names: [&str; N]) -> Result<[Option<Cow<'a, str>>; N]> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if let Some(at) = names.iter().position(|name| name.eq_ignore_ascii_case(attribute.key.into_inner())) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            if values[at].replace(value).is_some() {
                return Err(Error::input(format!("the attribute {} is given twice", names[at])));
            }
        }
    }
    Ok(values)
}

fn resolve(reference: &BytesRef) -> Result<String> {
    if let Some(character) = reference.resolve_char_ref().map_err(malformed)? {
        return Ok(character.into());
    }
    let name = reference.xml10_content();
    quick_xml::escape::resolve_xml_entity(&name).map(str::to_owned).ok_or_else(|| {
        Error::input(format!("the entity {} is not expanded", quoted(name.as_bytes()))).remedy("write out its text")
    })
}

impl Document<'_> {
    fn read(&mut self, reader: &mut Reader<XmlText>) -> Result<()> {
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            reader.get_mut().start_event();
            let event = reader.read_event_into(&mut buffer).map_err(malformed)?;
            match event {
                Event::Start(tag) => {
                    limits::check_nesting(self.open.len())?;
                    let element = self.start(&tag, reader.get_mut())?;
                    self.open.push(element);
                }
                Event::End(_) => self.end(reader.get_mut())?,
                Event::Text(text) if self.wants_text() => self.text.push(&text.xml10_content(), false)?,
                Event::CData(text) if self.wants_text() => self.text.push(&text.xml10_content(), true)?,
                Event::GeneralRef(reference) if self.wants_text() => self.text.push(&resolve(&reference)?, true)?,
                Event::Eof if !self.open.is_empty() => {
                    return Err(Error::input("the file ends before its elements do").remedy("it is truncated"));
                }
                Event::Eof if self.graphs.is_empty() => return Err(Error::input("there is no <graph> element")),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn wants_text(&self) -> bool {
        match self.open.last() {
            Some(Open::Data(uses)) => uses.any(),
            Some(Open::Default(uses)) => uses[0].any() || uses[1].any(),
            Some(Open::Other { wanted }) => *wanted,
            _ => false,
        }
    }

    fn start(&mut self, tag: &BytesStart, source: &mut XmlText) -> Result<Open> {
        let name = tag.local_name().into_inner();
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let missing = |attribute: &str| Error::input(format!("<{name}> lacks the attribute {attribute}"));
        Ok(match self.open.last() {
            None if is("graphml") => Open::Root,
            None => {
                return Err(Error::input(format!(
                    "the root element is {}, so this is not GraphML",
                    quoted(name.as_bytes())
                )));
            }
            Some(Open::Root) if is("key") => self.declare_key(tag)?,
            Some(Open::Key(uses)) if is("default") => Open::Default(*uses),
            Some(Open::Root | Open::Node(..) | Open::Edge(..)) if is("graph") => {
                let [direction] = attributes(tag, ["edgedefault"])?;
                self.builder.arcs |= direction.is_some_and(|direction| direction.eq_ignore_ascii_case("directed"));
                Open::Graph
            }
            Some(Open::Graph) if is("node") => {
                let [id] = attributes(tag, ["id"])?;
                Open::Node(self.builder.declare_node(&id.ok_or_else(|| missing("id"))?)?, self.defaults[0].clone())
            }
            Some(Open::Graph) if is("edge") => {
                let [u, v] = attributes(tag, ["source", "target"])?;
                let (u, v) = (u.ok_or_else(|| missing("source"))?, v.ok_or_else(|| missing("target"))?);
                Open::Edge(self.builder.edge_ends([&u, &v], || source.line())?, self.defaults[1].clone())
            }
            Some(Open::Graph) if is("hyperedge") || is("locator") => {
                return Err(Error::input(format!("<{name}> is not read")).remedy("give the graph as nodes and edges"));
            }
            Some(parent @ (Open::Node(..) | Open::Edge(..))) if is("data") => {
                let owner = if matches!(parent, Open::Node(..)) { Owner::Node } else { Owner::Edge };
                let key = attributes(tag, ["key"])?[0].take().unwrap_or_default();
                // Some writers declare no keys, and use names in their place.
                Open::Data(
                    self.keys
                        .get(&*key)
                        .map_or_else(|| Uses::of(&key, owner, self.options), |uses| uses[owner as usize]),
                )
            }
            Some(Open::Root | Open::Graph | Open::Node(..) | Open::Edge(..))
                if is("node") || is("edge") || is("graph") =>
            {
                return Err(Error::input(format!("<{name}> is out of place")));
            }
            Some(_) => Open::Other { wanted: self.wants_text() },
        })
    }

    fn declare_key(&mut self, tag: &BytesStart) -> Result<Open> {
        let [id, domain, name] = attributes(tag, ["id", "for", "attr.name"])?;
        let id = id.unwrap_or_default();
        let uses = [(Owner::Node, "node"), (Owner::Edge, "edge")].map(|(owner, word)| {
            if domain
                .as_deref()
                .is_some_and(|domain| !domain.eq_ignore_ascii_case(word) && !domain.eq_ignore_ascii_case("all"))
            {
                return Uses::default();
            }
            let name = name.as_deref().unwrap_or(&id);
            self.key_names.push((owner, name.to_owned()));
            Some(Uses::of(name, owner, self.options))
                .filter(|uses| uses.any())
                .unwrap_or_else(|| Uses::of(&id, owner, self.options))
        });
        self.keys.insert(id.into_owned(), uses);
        Ok(Open::Key(uses))
    }

    fn end(&mut self, source: &mut XmlText) -> Result<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Open::Default(uses)), _) => {
                let value = self.text.take();
                self.defaults.iter_mut().zip(uses).for_each(|(defaults, uses)| defaults.set(uses, &value));
                Ok(())
            }
            (Some(Open::Data(uses)), Some(Open::Node(_, attributes) | Open::Edge(_, attributes))) => {
                attributes.set(uses, &self.text.take());
                Ok(())
            }
            (Some(Open::Node(v, attributes)), _) => self.builder.describe_node(v, &attributes),
            (Some(Open::Edge(ends, attributes)), _) => self.builder.add_edge(ends, &attributes, || source.line()),
            (Some(Open::Graph), Some(Open::Root)) => {
                let mut builder = std::mem::replace(&mut self.builder, Builder::new(self.options));
                self.key_names.iter().take(100).for_each(|(owner, name)| builder.note_name(*owner, name));
                self.graphs.push(builder.finish()?);
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
