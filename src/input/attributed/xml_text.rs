//! Feeds the XML parser UTF-8, keeps track of the line, and bounds what one element may take.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding};

use crate::input::limits::MAX_LINE;
use crate::input::stream::{Input, decode};
use crate::support::{Error, Result};

const CHUNK: usize = 1 << 16;

pub(super) struct XmlText<'a> {
    input: &'a mut Input,
    /// For a declared encoding that is neither Unicode nor Latin-1.
    decoder: Option<Decoder>,
    chunk: String,
    used: usize,
    /// Line ends are counted up to here in the chunk.
    counted: usize,
    line: u64,
    since_event: usize,
}

fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = &head[..memchr::memmem::find(head, b"?>")?];
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding = Encoding::for_label(rest.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?)?;
    // What editors save is often not what the declaration says; those cases are told from the bytes.
    Some(encoding)
        .filter(|&encoding| encoding.output_encoding() != encoding_rs::UTF_8 && encoding != encoding_rs::WINDOWS_1252)
}

impl<'a> XmlText<'a> {
    pub(super) fn new(input: &'a mut Input) -> Result<Self> {
        let decoder = declared_encoding(input.peek(200)?).map(Encoding::new_decoder_without_bom_handling);
        Ok(Self { input, decoder, chunk: String::new(), used: 0, counted: 0, line: 1, since_event: 0 })
    }

    /// The line on which the last event ended.
    pub(super) fn line(&mut self) -> u64 {
        let bytes = self.chunk.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[self.counted..self.used]).map(|at| self.counted + at);
        self.line += ends.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u64;
        self.counted = self.used;
        self.line
    }

    pub(super) fn start_event(&mut self) {
        self.since_event = 0;
    }

    fn next_chunk(&mut self) -> Result<()> {
        self.line();
        self.used = 0;
        self.counted = 0;
        self.chunk.clear();
        if self.since_event > MAX_LINE {
            return Err(Error::limit(format!("a tag or text exceeds the limit of {} MiB", MAX_LINE >> 20)));
        }
        let bytes = self.input.peek(CHUNK)?;
        // Cuts neither a character nor a CRLF in two.
        let is_start = |&at: &usize| bytes[at] & 0xc0 != 0x80 && bytes[at] != b'\n';
        let length =
            if bytes.len() < CHUNK { bytes.len() } else { (CHUNK - 8..CHUNK).rfind(is_start).unwrap_or(CHUNK) };
        match &mut self.decoder {
            Some(decoder) => {
                self.chunk.reserve(decoder.max_utf8_buffer_length(length).unwrap_or(0));
                let _all_read = decoder.decode_to_string(&bytes[..length], &mut self.chunk, false);
            }
            None => self.chunk.push_str(&decode(&bytes[..length])),
        }
        self.input.skip(length, 0);
        Ok(())
    }
}

impl BufRead for XmlText<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.chunk.len() {
            self.next_chunk().map_err(io::Error::other)?;
        }
        Ok(&self.chunk.as_bytes()[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
        self.since_event += count;
    }
}

impl Read for XmlText<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}
