//! The words of a line, and the numbers that they spell.

use super::quoted;
use crate::support::{Error, Result};

/// The lines of a block that ends in a line feed.
pub(crate) fn lines_of(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', block).map(move |end| &block[std::mem::replace(&mut start, end + 1)..end])
}

/// The trimmed lines of a text that are not blank, whatever ends them.
pub(crate) fn text_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty())
}

/// The line up to its comment mark.
#[inline]
pub(crate) fn before(mark: u8, line: &[u8]) -> &[u8] {
    memchr::memchr(mark, line).map_or(line, |at| &line[..at])
}

/// The value and the length of the digits at the start. The value is right for up to 19 of them.
#[inline(always)]
pub(crate) fn leading_digits(bytes: &[u8]) -> (u64, usize) {
    if let Some(eight) = bytes.first_chunk::<8>() {
        // All at once, so that the number's length costs no mispredicted branch.
        let digits = u64::from_le_bytes(*eight) ^ 0x3030_3030_3030_3030;
        let others = (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
        let length = others.trailing_zeros() as usize / 8;
        if (1..8).contains(&length) {
            let ones = digits << (64 - 8 * length);
            let tens = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
            let myriads = (tens.wrapping_mul(100) + (tens >> 16)) & 0x0000_ffff_0000_ffff;
            return ((myriads.wrapping_mul(10_000).wrapping_add(myriads >> 32)) & 0xffff_ffff, length);
        }
    }
    let mut value = 0u64;
    let mut length = 0;
    while let Some(digit @ 0..=9) = bytes.get(length).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        length += 1;
    }
    (value, length)
}

#[inline]
pub(crate) fn parse_u64(word: &[u8]) -> Option<u64> {
    let push = |value: u64, byte: &u8| match byte.wrapping_sub(b'0') {
        digit @ 0..=9 => value.checked_mul(10)?.checked_add(u64::from(digit)),
        _ => None,
    };
    if word.is_empty() { None } else { word.iter().try_fold(0, push) }
}

/// Also takes a decimal comma and Fortran's `D` exponent.
pub(crate) fn parse_float(word: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(word).ok()?;
    text.parse().ok().or_else(|| text.replacen(',', ".", 1).replacen(['d', 'D'], "e", 1).parse().ok())
}

/// The length of the plain decimal at the start, or 0.
#[inline]
fn decimal_length(bytes: &[u8]) -> usize {
    let after_digits = |mut at: usize| {
        while let Some(eight) = bytes[at..].first_chunk::<8>()
            && eight.iter().fold(true, |all, byte| all & byte.is_ascii_digit())
        {
            at += 8;
        }
        at + leading_digits(&bytes[at..]).1
    };
    let sign = usize::from(bytes.first() == Some(&b'-'));
    match after_digits(sign) {
        point if point == sign => 0,
        point if bytes.get(point) == Some(&b'.') => after_digits(point + 1),
        end => end,
    }
}

/// Whether [`parse_float`] would succeed; quick for a plain decimal.
#[inline]
pub(crate) fn is_number(word: &[u8]) -> bool {
    (!word.is_empty() && decimal_length(word) == word.len()) || parse_float(word).is_some()
}

/// Splits at white space.
#[derive(Clone)]
pub(crate) struct Words<'a>(&'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.0.trim_ascii_start();
        let (word, rest) = rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        self.0 = rest;
        (!word.is_empty()).then_some(word)
    }
}

#[cold]
fn expected(what: &str, found: Option<&[u8]>) -> Error {
    match found {
        Some(word) => Error::input(format!("expected {what}, found {}", quoted(word))),
        None => Error::input(format!("the line ends where {what} should be")),
    }
}

impl<'a> Words<'a> {
    #[inline]
    pub(crate) fn new(line: &'a [u8]) -> Self {
        Self(line)
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.trim_ascii_start().is_empty()
    }

    /// Consumes the next word if it is so long, once any space before it is gone.
    #[inline(always)]
    fn take_if_whole(&mut self, length: usize) -> bool {
        let is_whole = length > 0 && self.0.get(length).is_none_or(u8::is_ascii_whitespace);
        if is_whole {
            self.0 = &self.0[length..];
        }
        is_whole
    }

    /// Consumes the next word if it is a few digits and nothing else.
    #[inline(always)]
    pub(crate) fn plain_integer(&mut self) -> Option<u64> {
        self.0 = self.0.trim_ascii_start();
        let (value, length) = leading_digits(self.0);
        (length < 16 && self.take_if_whole(length)).then_some(value)
    }

    #[inline(always)]
    pub(crate) fn integer(&mut self, what: &str) -> Result<u64> {
        self.plain_integer().map_or_else(|| self.any_integer(what), Ok)
    }

    fn any_integer(&mut self, what: &str) -> Result<u64> {
        let word = self.next();
        word.and_then(|word| parse_u64(word.strip_prefix(b"+").unwrap_or(word))).ok_or_else(|| match word {
            Some(word) if word.iter().all(u8::is_ascii_digit) => {
                Error::limit(format!("{} is past the limit for {what}", quoted(word)))
            }
            _ => expected(what, word),
        })
    }

    /// Reads one of `count` vertices that the file numbers from `first`, and numbers it from 0.
    #[inline]
    pub(crate) fn vertex(&mut self, first: u32, count: u32) -> Result<u32> {
        Self::in_range(self.integer("a vertex number")?.into(), first, count)
    }

    #[inline]
    pub(crate) fn in_range(number: i128, first: u32, count: u32) -> Result<u32> {
        u32::try_from(number - i128::from(first)).ok().filter(|&v| v < count).ok_or_else(|| {
            Error::input(format!("vertex {number} is out of range: there are {count} vertices, numbered from {first}"))
        })
    }

    pub(crate) fn float(&mut self, what: &str) -> Result<f64> {
        let word = self.next();
        word.and_then(parse_float).ok_or_else(|| expected(what, word))
    }

    /// Like [`float`](Self::float), but gives 0 unless the value is `wanted`, which is much quicker.
    #[inline]
    pub(crate) fn float_if(&mut self, wanted: bool, what: &str) -> Result<f64> {
        if wanted {
            return self.float(what);
        }
        self.0 = self.0.trim_ascii_start();
        if self.take_if_whole(decimal_length(self.0)) {
            return Ok(0.0);
        }
        match self.next() {
            Some(word) if is_number(word) => Ok(0.0),
            other => Err(expected(what, other)),
        }
    }

    pub(crate) fn weight(&mut self) -> Result<f64> {
        let word = self.next();
        word.and_then(parse_float).filter(|weight| weight.is_finite()).ok_or_else(|| expected("an edge weight", word))
    }

    pub(crate) fn end(&mut self) -> Result<()> {
        self.next().map_or(Ok(()), |word| Err(expected("the end of the line", Some(word))))
    }
}
