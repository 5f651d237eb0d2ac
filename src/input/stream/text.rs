//! Text in the encodings that people save it in.
//!
//! UTF-16 and UTF-32 become UTF-8 as they are read. Other bytes pass unchanged, since all syntax is ASCII,
//! and each id or label is decoded on its own: as UTF-8 if it is that, else as Windows-1252, a superset of Latin-1.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use super::{Input, display_name, open_bytes};
use crate::support::{Control, Error, Result};

/// How many bytes show the encoding of a file that has no byte-order mark.
const SNIFFED: usize = 256;
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// A piece of the input as a message shows it: short, escaped and in quotes.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    let text = decode(bytes);
    let shown: String = text.chars().take(SHOWN).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}

/// A whole text file (`-` is standard input), decompressed and decoded, with every line ending in one line feed.
pub(crate) fn read_text(path: &Path, control: &Control) -> Result<String> {
    let read = || -> Result<String> {
        let mut input = into_text(open_bytes(path, control)?)?;
        let mut text = String::new();
        while let Some(line) = input.next_line_with_end()? {
            if line.contains(&0) {
                return Err(Error::input("this is not text: it holds a zero byte").at_line(input.line()));
            }
            text.push_str(decode(line).trim_end_matches(['\n', '\r']));
            text.push('\n');
        }
        Ok(text)
    };
    read().map_err(|error| error.in_file(display_name(path)))
}

/// Drops byte-order marks, and turns UTF-16 and UTF-32 into UTF-8.
pub(crate) fn into_text(mut input: Input) -> Result<Input> {
    if let Some((width, big_endian)) = wide_encoding(input.peek(SNIFFED)?) {
        let control = input.control().clone();
        input = Input::new(Utf8Transcoder { input, width, big_endian }, &control);
    }
    without_marks(input)
}

/// As [`into_text`], for a stream that may be one side of a dialogue: it waits for no more than the first line.
pub(crate) fn stream_text<'a>(stream: impl Read + 'a, control: &Control) -> Result<Input<Box<dyn Read + 'a>>> {
    let mut input: Input<Box<dyn Read>> = Input::over(Box::new(stream), control);
    if input.peek(1)? != b"\n" {
        input.peek(2)?;
    }
    if let Some((width, big_endian)) = wide_encoding(input.buffered()) {
        input = Input::over(Box::new(Utf8Transcoder { input, width, big_endian }), control);
    }
    without_marks(input)
}

fn without_marks<R: Read>(mut input: Input<R>) -> Result<Input<R>> {
    while input.peek(1)? == &UTF8_MARK[..1] && input.peek(UTF8_MARK.len())? == UTF8_MARK {
        input.skip(UTF8_MARK.len(), 0);
    }
    Ok(input)
}

/// The decompressed bytes of a file.
pub(crate) fn open_decompressed(path: &Path, control: &Control) -> Result<impl Read + use<>> {
    open_bytes(path, control).map_err(|error| error.in_file(path))
}

/// The bytes to a code unit and their order. Without a mark, the zero bytes of ASCII characters show them.
pub(crate) fn wide_encoding(head: &[u8]) -> Option<(usize, bool)> {
    let mostly_ascii = |low: usize| {
        let units = head[..head.len().min(SNIFFED)].chunks_exact(2);
        let count = units.len();
        let is_ascii = |unit: &&[u8]| unit[1 - low] == 0 && matches!(unit[low], b'\t' | b'\n' | b'\r' | b' '..=b'~');
        count >= 2 && units.clone().all(|unit| unit != [0, 0]) && 2 * units.filter(is_ascii).count() > count
    };
    match head {
        [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
        [0xff, 0xfe, ..] => Some((2, false)),
        [0xfe, 0xff, ..] => Some((2, true)),
        _ if mostly_ascii(0) => Some((2, false)),
        _ if mostly_ascii(1) => Some((2, true)),
        _ => None,
    }
}

struct Utf8Transcoder<R> {
    input: Input<R>,
    width: usize,
    big_endian: bool,
}

impl<R: Read> Utf8Transcoder<R> {
    fn unit(&mut self) -> Result<u32> {
        let bytes = self.input.exactly(self.width)?.iter();
        let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        Ok(if self.big_endian { bytes.fold(0, push) } else { bytes.rfold(0, push) })
    }

    fn character(&mut self) -> Result<char> {
        let first = self.unit()?;
        let character = if self.width == 2 && (0xd800..0xdc00).contains(&first) {
            char::decode_utf16([first as u16, self.unit()? as u16]).next().and_then(|pair| pair.ok())
        } else {
            char::from_u32(first)
        };
        character.ok_or_else(|| {
            Error::input(format!("this is not valid UTF-{}", 8 * self.width)).at_offset(self.input.offset())
        })
    }
}

impl<R: Read> Read for Utf8Transcoder<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        // `Input` always offers room for a character.
        let mut count = 0;
        while count + 4 <= into.len() && !self.input.at_end().map_err(io::Error::other)? {
            count += self.character().map_err(io::Error::other)?.encode_utf8(&mut into[count..]).len();
            if self.input.buffered().is_empty() {
                break;
            }
        }
        Ok(count)
    }
}
