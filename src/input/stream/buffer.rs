//! A buffered stream that can be looked ahead in, and read by bytes or by lines.

use std::io::{self, BufRead, Read};

use crate::graph::afford_ends;
use crate::input::limits::{self, MAX_LINE};
use crate::support::{Control, Error, Result};

/// How much of the start of a file is peeked at to tell its format.
pub(crate) const HEAD: usize = 1 << 16;
const FIRST_CAPACITY: usize = 1 << 16;
/// The reader is never offered less room than this.
const LEAST_ROOM: usize = 1 << 10;

/// Lines end in LF, CRLF or a bare CR.
pub(crate) struct Input<R = Box<dyn Read + Send>> {
    reader: R,
    buffer: Vec<u8>,
    /// The unread bytes are `buffer[start..end]`.
    start: usize,
    end: usize,
    /// How many bytes came before the buffer.
    passed: u64,
    lines: u64,
    ended: bool,
    control: Control,
}

/// Unwraps an error of ours that went through a decoder.
fn read_error(error: io::Error) -> Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
        Some(ours) => ours.clone(),
        None => error.into(),
    }
}

impl Input {
    pub(crate) fn new(reader: impl Read + Send + 'static, control: &Control) -> Self {
        Self::over(Box::new(reader), control)
    }
}

impl<R: Read> Input<R> {
    /// For a reader that is borrowed, or bound to its thread.
    pub(crate) fn over(reader: R, control: &Control) -> Self {
        let control = control.clone();
        Self { reader, buffer: Vec::new(), start: 0, end: 0, passed: 0, lines: 0, ended: false, control }
    }

    /// Fails if a graph with this many edge ends and corners exceeds the memory budget, whatever else follows.
    #[inline]
    pub(crate) fn afford(&self, ends: usize) -> Result<()> {
        afford_ends(ends, &self.control)
    }

    pub(crate) fn control(&self) -> &Control {
        &self.control
    }

    /// How many bytes have been consumed.
    pub(crate) fn offset(&self) -> u64 {
        self.passed + self.start as u64
    }

    /// The number of the line last read, from 1.
    pub(crate) fn line(&self) -> u64 {
        self.lines.max(1)
    }

    pub(crate) fn lines_read(&self) -> u64 {
        self.lines
    }

    /// Reads once more, making room first. Returns whether anything came.
    fn fill(&mut self) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.control.check()?;
        if self.buffer.len() - self.end < LEAST_ROOM {
            self.buffer.copy_within(self.start..self.end, 0);
            self.passed += self.start as u64;
            (self.start, self.end) = (0, self.end - self.start);
            if self.end * 2 >= self.buffer.len() {
                self.buffer.resize((self.buffer.len() * 2).clamp(FIRST_CAPACITY, MAX_LINE + FIRST_CAPACITY), 0);
            }
        }
        loop {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(count) => {
                    self.end += count;
                    self.ended = count == 0;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(read_error(error)),
            }
        }
    }

    /// The next `count` bytes, or all that are left, without consuming them. `count` is at most [`MAX_LINE`].
    #[inline]
    pub(crate) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.end - self.start < count && self.fill()? {}
        Ok(&self.buffer[self.start..self.end.min(self.start + count)])
    }

    /// The bytes that can be had without reading.
    #[inline]
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(crate) fn at_end(&mut self) -> Result<bool> {
        Ok(self.peek(1)?.is_empty())
    }

    /// Consumes bytes that were peeked at, and that hold so many line ends.
    #[inline]
    pub(crate) fn skip(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.lines += lines;
    }

    /// The next `count` bytes of a binary file.
    #[inline]
    pub(crate) fn exactly(&mut self, count: usize) -> Result<&[u8]> {
        let found = self.peek(count)?.len();
        if found < count {
            let cause = "the file ends in the middle of its data";
            return Err(Error::input(cause).at_offset(self.offset() + found as u64).remedy("it is truncated"));
        }
        self.start += count;
        Ok(&self.buffer[self.start - count..self.start])
    }

    /// Consumes the rest of a binary file, and fails with `error` unless it is all zeros and white space.
    pub(crate) fn expect_padding(&mut self, error: Error) -> Result<()> {
        let offset = self.offset();
        while !self.at_end()? {
            if !self.buffer[self.start..self.end].iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace()) {
                return Err(error.at_offset(offset));
            }
            self.start = self.end;
        }
        Ok(())
    }

    /// The next line with its line end, if it has one.
    pub(crate) fn next_line_with_end(&mut self) -> Result<Option<&[u8]>> {
        let mut searched = 0;
        let length = loop {
            let search_end = self.end.min(self.start + MAX_LINE + 1);
            if let Some(found) = memchr::memchr2(b'\n', b'\r', &self.buffer[self.start + searched..search_end]) {
                let at = searched + found;
                let is_crlf = self.buffer[self.start + at] == b'\r' && self.peek(at + 2)?.get(at + 1) == Some(&b'\n');
                break at + 1 + usize::from(is_crlf);
            }
            searched = self.end - self.start;
            if searched > MAX_LINE {
                return Err(limits::line_too_long().at_line(self.lines + 1));
            }
            if !self.fill()? {
                break searched;
            }
        };
        if length == 0 {
            return Ok(None);
        }
        self.skip(length, 1);
        Ok(Some(&self.buffer[self.start - length..self.start]))
    }

    /// The next line, trimmed.
    pub(crate) fn next_line(&mut self) -> Result<Option<&[u8]>> {
        Ok(self.next_line_with_end()?.map(<[u8]>::trim_ascii))
    }

    /// The next line, trimmed, that is not blank and does not start with one of `comments`.
    pub(crate) fn next_content(&mut self, comments: &[u8]) -> Result<Option<&[u8]>> {
        while let Some(line) = self.next_line_with_end()? {
            if line.trim_ascii_start().first().is_some_and(|first| !comments.contains(first)) {
                let length = line.len();
                return Ok(Some(self.buffer[self.start - length..self.start].trim_ascii()));
            }
        }
        Ok(None)
    }
}

impl<R: Read> BufRead for Input<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(io::Error::other)?;
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}
