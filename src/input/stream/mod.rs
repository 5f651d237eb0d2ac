//! From a file to lines and words: decompression, text decoding, buffering and parallel scanning.

mod buffer;
mod bulk;
mod compression;
mod file;
mod scan;
mod text;
mod words;

pub(super) use buffer::{HEAD, Input};
pub(super) use bulk::{LineParser, parse_lines};
pub(crate) use compression::{Compression, decompress};
pub(super) use file::{display_name, open_bytes};
pub(super) use scan::{scan_pairs, scan_rows};
pub(crate) use text::{decode, into_text, open_decompressed, quoted, read_text, stream_text, wide_encoding};
pub(super) use words::{Words, before, is_number, leading_digits, lines_of, parse_float, parse_u64, text_lines};
