//! Writes GraphML and GML, with the attributes `label`, `weight`, `x`, `y` and `z`.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::edges::{all_edges, label, weight};
use super::output::Out;
use crate::graph::{Ids, RawGraph};

/// Text with character references for all but plain printable ASCII, as XML and GML both read it.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.0.len().saturating_sub(1);
        self.0.char_indices().try_for_each(|(at, c)| match c {
            '&' | '<' | '>' | '"' => write!(f, "&#{};", u32::from(c)),
            '!'..='~' => f.write_char(c),
            ' ' if at != 0 && at != last => f.write_char(c),
            _ => write!(f, "&#{};", u32::from(c)),
        })
    }
}

pub(super) fn write_graphml(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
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
    for (index, &[u, v]) in all_edges(raw).iter().enumerate() {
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

/// An id that is not a number is written as a string, which networkx reads too.
pub(super) fn write_gml(out: &mut Out, raw: &RawGraph) -> io::Result<()> {
    let id = |v: u32| match &raw.ids {
        Ids::Names(names) => format!("\"{}\"", Escaped(names.get(v))),
        numbers => numbers.get(v),
    };
    writeln!(out, "graph [\n  directed {}", u8::from(raw.arcs))?;
    for v in 0..raw.vertices {
        // networkx knows a vertex by its label, so needs one.
        let text =
            raw.vertex_labels.as_ref().map_or_else(|| raw.ids.get(v), |labels| label(labels, v as usize).to_owned());
        write!(out, "  node [ id {} label \"{}\"", id(v), Escaped(&text))?;
        if let Some(points) = &raw.coordinates {
            let [x, y, z] = points[v as usize];
            write!(out, " graphics [ x {x} y {y} z {z} ]")?;
        }
        writeln!(out, " ]")?;
    }
    for (index, &[u, v]) in all_edges(raw).iter().enumerate() {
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
