//! GraphML and GML, whose vertices have names and whose vertices and edges have attributes.

mod attributes;
mod builder;
mod gml;
mod gml_tokens;
mod graphml;
mod xml_text;

pub(crate) use gml::{GML_ID_KEY, read_gml};
pub(super) use graphml::read_graphml;
