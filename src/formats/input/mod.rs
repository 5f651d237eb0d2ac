//! From a file to lines and words: decompression, text decoding, buffering and parallel scanning.

mod buffer;
mod bulk;
mod compression;
mod file;
mod text;
mod words;

pub(super) use buffer::Input;
pub(super) use bulk::{LineParser, parse_lines, scan_pairs};
pub(super) use compression::{Compression, decompress};
pub(super) use file::{display_name, open_bytes};
pub(crate) use text::read_text;
pub(super) use text::{decode, into_text, quoted, wide_encoding};
pub(super) use words::{Words, before, is_number, leading_digits, lines_of, parse_float, parse_u64};
