//! Writes GraphML and GML, with the attributes `label`, `weight`, `x`, `y` and `z`.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::edges::{has_repeats, label, weight};
use super::sink::Out;
use crate::graph::{Ids, RawGraph};
use crate::input::GML_ID_KEY;
use crate::input::stream::quoted;
use crate::support::{Error, Result};

/// Text with character references for all but plain printable ASCII, as XML and GML both read it.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.0.len().saturating_sub(1);
        self.0.char_indices().try_for_each(|(at, c)| match c {
            // igraph resolves these by name only.
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '!'..='~' => f.write_char(c),
            ' ' if at != 0 && at != last => f.write_char(c),
            _ => write!(f, "&#{};", u32::from(c)),
        })
    }
}

/// Refuses an id or a label with a character that XML 1.0 cannot hold, not even as a reference.
pub(super) fn check_xml(raw: &RawGraph) -> Result<()> {
    let is_forbidden =
        |c: &char| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    let names = if let Ids::Names(names) = &raw.ids { Some(names) } else { None };
    let ids = names.into_iter().flat_map(|names| (0..raw.vertices).map(|v| names.get(v)));
    let labels = raw.vertex_labels.iter().chain(&raw.edge_labels);
    let mut texts = ids.chain(labels.flat_map(|labels| (0..labels.of.len()).map(|index| label(labels, index))));
    match texts.find_map(|text| Some((text, text.chars().find(is_forbidden)?))) {
        Some((text, c)) => {
            let cause =
                format!("{} holds the character U+{:04X}, which XML forbids", quoted(text.as_bytes()), u32::from(c));
            Err(Error::input(cause).remedy("write GML or CSV"))
        }
        None => Ok(()),
    }
}

pub(super) fn write_graphml(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let mut keys = Vec::new();
    keys.extend(raw.vertex_labels.as_ref().map(|_| ("v", "node", "label", "string")));
    keys.extend(raw.coordinates.iter().flat_map(|_| ["x", "y", "z"].map(|axis| (axis, "node", axis, "double"))));
    keys.extend(raw.edge_labels.as_ref().map(|_| ("e", "edge", "label", "string")));
    keys.extend(raw.edge_weights.as_ref().map(|_| ("w", "edge", "weight", "double")));
    for (id, owner, name, kind) in keys {
        writeln!(out, r#"  <key id="{id}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    writeln!(out, r#"  <graph edgedefault="{}directed">"#, if raw.arcs { "" } else { "un" })?;
    for v in 0..raw.vertices {
        write!(out, r#"    <node id="{}">"#, Escaped(&raw.ids.get(v)))?;
        if let Some(labels) = &raw.vertex_labels {
            write!(out, r#"<data key="v">{}</data>"#, Escaped(label(labels, v as usize)))?;
        }
        if let Some(points) = &raw.coordinates {
            let [x, y, z] = points[v as usize];
            write!(out, r#"<data key="x">{x}</data><data key="y">{y}</data><data key="z">{z}</data>"#)?;
        }
        writeln!(out, "</node>")?;
    }
    for (index, &[u, v]) in edges.iter().enumerate() {
        write!(out, r#"    <edge source="{}" target="{}">"#, Escaped(&raw.ids.get(u)), Escaped(&raw.ids.get(v)))?;
        if let Some(labels) = &raw.edge_labels {
            write!(out, r#"<data key="e">{}</data>"#, Escaped(label(labels, index)))?;
        }
        if let Some(weights) = &raw.edge_weights {
            write!(out, r#"<data key="w">{}</data>"#, weight(weights, index))?;
        }
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

/// Other programs want a small number as `id`. Any other ids go into `name`, which a first key tells our reader.
pub(super) fn write_gml(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    let has_names = match &raw.ids {
        Ids::From(first) => i32::try_from(u64::from(*first) + u64::from(raw.vertices)).is_err(),
        Ids::Numbers(numbers) => numbers.iter().any(|&number| i32::try_from(number).is_err()),
        Ids::Names(_) => true,
    };
    let id = |v: u32| if has_names { v.to_string() } else { raw.ids.get(v) };
    writeln!(out, "graph [")?;
    if has_names {
        writeln!(out, "  {GML_ID_KEY} \"name\"")?;
    }
    writeln!(out, "  directed {}", u8::from(raw.arcs))?;
    if has_repeats(edges, raw.arcs) {
        writeln!(out, "  multigraph 1")?;
    }
    for v in 0..raw.vertices {
        // networkx knows a vertex by its label, so needs one.
        let text =
            raw.vertex_labels.as_ref().map_or_else(|| raw.ids.get(v), |labels| label(labels, v as usize).to_owned());
        write!(out, "  node [ id {} label \"{}\"", id(v), Escaped(&text))?;
        if has_names {
            write!(out, " name \"{}\"", Escaped(&raw.ids.get(v)))?;
        }
        if let Some(points) = &raw.coordinates {
            let [x, y, z] = points[v as usize];
            write!(out, " graphics [ x {x} y {y} z {z} ]")?;
        }
        writeln!(out, " ]")?;
    }
    for (index, &[u, v]) in edges.iter().enumerate() {
        write!(out, "  edge [ source {} target {}", id(u), id(v))?;
        if let Some(labels) = &raw.edge_labels {
            write!(out, " label \"{}\"", Escaped(label(labels, index)))?;
        }
        if let Some(weights) = &raw.edge_weights {
            write!(out, " weight {}", weight(weights, index))?;
        }
        writeln!(out, " ]")?;
    }
    writeln!(out, "]")
}
