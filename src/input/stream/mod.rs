//! From a file to lines and words: decompression, text decoding, buffering and parallel scanning.

mod buffer;
mod bulk;
mod compression;
mod file;
mod scan;
mod text;
mod words;

pub(super) use buffer::Input;
pub(super) use bulk::{LineParser, parse_lines};
pub(crate) use compression::{Compression, decompress};
pub(super) use file::{display_name, open_bytes};
pub(super) use scan::{scan_pairs, scan_rows};
pub(crate) use text::{decode, into_text, quoted, stream_text, wide_encoding};
pub(crate) use text::{open_decompressed, read_text};
pub(super) use words::{Words, before, is_number, leading_digits, lines_of, parse_float, parse_u64, text_lines};
