//! Formats that hold any number of graphs, read one at a time.

mod graph6;
mod planar_code;

pub(crate) use graph6::{decode_line, encode_graph6, encode_sparse6, is_code_line};
pub(crate) use planar_code::{PLANAR_CODE_HEADER, encode_planar_code};

use super::Format;
use super::stream::Input;
use crate::graph::RawGraph;
use crate::support::Result;

pub(super) struct Collection {
    input: Input,
    /// For planar_code, the byte order of its two-byte entries.
    binary: Option<planar_code::ByteOrder>,
}

impl Collection {
    pub(super) fn new(mut input: Input, format: Format) -> Result<Self> {
        let binary = (format == Format::PlanarCode).then(|| planar_code::read_header(&mut input)).transpose()?;
        Ok(Self { input, binary })
    }

    pub(super) fn next_graph(&mut self) -> Result<Option<RawGraph>> {
        let input = &mut self.input;
        if let Some(order) = &mut self.binary {
            return planar_code::read_graph(input, order).map_err(|error| error.at_offset(input.offset()));
        }
        while let Some(line) = input.next_content(b"#\x1a")? {
            let code = graph6::without_header(line);
            if !code.is_empty() {
                return decode_line(code).map(Some).map_err(|error| error.at_line(input.line()));
            }
        }
        Ok(None)
    }
}
