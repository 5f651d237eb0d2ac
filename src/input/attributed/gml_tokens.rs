//! Splits GML into brackets, words and strings.

use crate::input::limits::{self, MAX_LINE};
use crate::input::stream::{Input, decode};
use crate::support::{Error, Result};

/// The entities for the characters from U+00C0 on, with which GML spells accents.
const LETTERS: &str = "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute \
    Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
    agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde \
    ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Open,
    Close,
    Word,
    String,
    End,
}

pub(super) struct Tokens<'a> {
    input: &'a mut Input,
    line: Vec<u8>,
    at: usize,
    /// The last word or string, as written.
    pub(super) bytes: Vec<u8>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(input: &'a mut Input) -> Self {
        Self { input, line: Vec::new(), at: 0, bytes: Vec::new() }
    }

    pub(super) fn line(&self) -> u64 {
        self.input.line()
    }

    fn next_line(&mut self) -> Result<bool> {
        self.line.clear();
        self.line.extend_from_slice(self.input.next_line_with_end()?.unwrap_or_default());
        self.at = 0;
        Ok(!self.line.is_empty())
    }

    pub(super) fn next_token(&mut self) -> Result<Token> {
        self.bytes.clear();
        loop {
            let rest = self.line[self.at..].trim_ascii_start();
            self.at = self.line.len() - rest.len() + 1;
            match rest.first() {
                None | Some(b'#' | 0x1a) => {}
                Some(b'[') => return Ok(Token::Open),
                Some(b']') => return Ok(Token::Close),
                Some(b'"') => return self.finish_string(),
                Some(_) => {
                    let word = rest.iter().take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(byte));
                    self.bytes.extend(word);
                    self.at += self.bytes.len() - 1;
                    return Ok(Token::Word);
                }
            }
            if !self.next_line()? {
                return Ok(Token::End);
            }
        }
    }

    fn finish_string(&mut self) -> Result<Token> {
        let first_line = self.line();
        loop {
            let rest = &self.line[self.at..];
            let quote = memchr::memchr(b'"', rest);
            self.bytes.extend_from_slice(&rest[..quote.unwrap_or(rest.len())]);
            if let Some(quote) = quote {
                self.at += quote + 1;
                return Ok(Token::String);
            }
            if self.bytes.len() > MAX_LINE {
                return Err(limits::line_too_long().at_line(first_line));
            }
            if !self.next_line()? {
                return Err(Error::input("a quote opens on this line and is never closed").at_line(first_line));
            }
        }
    }

    /// The last word or string, with its entities resolved. An unknown entity stays as it is.
    pub(super) fn text(&self) -> String {
        let written = decode(&self.bytes);
        let mut pieces = written.split('&');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let resolved = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
            let (character, rest) = resolved.unwrap_or(('&', piece));
            text.push(character);
            text.push_str(rest);
        }
        text
    }
}

fn entity(name: &str) -> Option<char> {
    match name.strip_prefix('#') {
        Some(code) => {
            char::from_u32(code.strip_prefix(['x', 'X']).map_or(code.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?)
        }
        None => match quick_xml::escape::resolve_xml_entity(name) {
            Some(text) => text.chars().next(),
            None => char::from_u32(0xc0 + LETTERS.split(' ').position(|letter| letter == name)? as u32),
        },
    }
}
