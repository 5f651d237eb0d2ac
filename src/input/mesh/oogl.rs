//! How an OFF object starts: its keyword, and the braces, name and appearance that Geomview allows before that.

/// Splits a line that starts with `[ST][C][N][4][n]OFF` into the keyword's prefix and what follows the keyword.
pub(crate) fn off_keyword(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (prefix, rest) = line.split_at(line.iter().take_while(|byte| b"STCN4stcn".contains(byte)).count());
    let (keyword, rest) = rest.split_at_checked(3)?;
    let is_keyword = keyword.eq_ignore_ascii_case(b"OFF") && prefix.len() <= 6;
    let is_word_end =
        rest.first().is_none_or(|next| next.is_ascii_whitespace() || next.is_ascii_digit() || *next == b'#');
    (is_keyword && is_word_end).then_some((prefix, rest))
}

/// The length of what stands before the keyword of an OFF object, and how many braces that leaves open.
///
/// `None` unless there is some such text, and the keyword follows it.
pub(crate) fn off_wrapper(head: &[u8]) -> Option<(usize, usize)> {
    let mut tokens = Tokens { head, at: 0 };
    let mut braces = 0;
    let mut is_wrapped = false;
    loop {
        let token = tokens.next()?;
        match token {
            b"{" => braces += 1,
            b"=" | b"geom" => {}
            b"define" => drop(tokens.next()?),
            b"appearance" => tokens.skip_braces()?,
            _ => return (is_wrapped && off_keyword(token).is_some()).then_some((tokens.at - token.len(), braces)),
        }
        is_wrapped = true;
    }
}

/// Words, braces and equals signs, without comments.
struct Tokens<'a> {
    head: &'a [u8],
    at: usize,
}

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        loop {
            let rest = self.head[self.at..].trim_ascii_start();
            let length = match rest.first()? {
                b'#' => memchr::memchr2(b'\n', b'\r', rest)?,
                b'{' | b'}' | b'=' => 1,
                _ => rest.iter().take_while(|byte| !byte.is_ascii_whitespace() && !b"{}=#".contains(byte)).count(),
            };
            self.at = self.head.len() - rest.len() + length;
            if rest[0] != b'#' {
                return Some(&rest[..length]);
            }
        }
    }

    fn skip_braces(&mut self) -> Option<()> {
        let mut depth = usize::from(self.next()? == b"{");
        while depth > 0 {
            match self.next()? {
                b"{" => depth += 1,
                b"}" => depth -= 1,
                _ => {}
            }
        }
        Some(())
    }
}
