//! Shows control characters as escapes, so that text from a file cannot drive a terminal.

use std::borrow::Cow;
use std::io::{self, Write};

/// JSON's form, so that a line of JSON keeps its meaning.
fn escape(code: u32) -> String {
    format!("\\u{code:04x}")
}

/// One line of text, with every control character escaped.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|c| if c.is_control() { escape(c.into()) } else { c.into() }).collect()
}

/// The first byte of U+0080 to U+00BF, of which the first 32 are control characters.
const LEAD: u8 = 0xc2;

/// Escapes every control character but the tabs and line ends of a table.
pub(super) struct Terminal<W> {
    stream: W,
    /// A write may end in the middle of a character.
    holds_lead: bool,
}

impl<W> Terminal<W> {
    pub(super) fn new(stream: W) -> Self {
        Self { stream, holds_lead: false }
    }
}

impl<W: Write> Write for Terminal<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut shown = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            let follows_lead = std::mem::replace(&mut self.holds_lead, byte == LEAD);
            if follows_lead && (0x80..0xa0).contains(&byte) {
                shown.extend(escape(byte.into()).bytes());
                continue;
            }
            shown.extend(follows_lead.then_some(LEAD));
            match byte {
                LEAD => {}
                b'\t' | b'\n' => shown.push(byte),
                _ if byte.is_ascii_control() => shown.extend(escape(byte.into()).bytes()),
                _ => shown.push(byte),
            }
        }
        self.stream.write_all(&shown).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_wherever_a_write_ends() {
        let text = "a\u{1b}[2J\u{9b}\u{7f}£é\r\tb\n";
        assert_eq!(visible(text), r"a\u001b[2J\u009b\u007f£é\u000d\u0009b\u000a");
        for split in 0..text.len() {
            let mut terminal = Terminal::new(Vec::new());
            terminal.write_all(&text.as_bytes()[..split]).unwrap();
            terminal.write_all(&text.as_bytes()[split..]).unwrap();
            assert_eq!(terminal.stream, "a\\u001b[2J\\u009b\\u007f£é\\u000d\tb\n".as_bytes());
        }
    }
}
