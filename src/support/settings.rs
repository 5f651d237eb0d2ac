//! How messages name settings: by flag to the command's user, and by method or keyword to a library's caller.
//!
//! The source always writes the flag, and a message keeps it until it leaves the crate, by an error's `Display` or as
//! a notice. A flag stands at the start of the cause, or in the remedy:
//!
//! ```text
//! FILE: line 3: --embedded needs ...; pass --header
//! ```
//!
//! Nothing else is reworded, which spares the names before the last `: `, the rest of the cause, and quoted text.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

/// What a message calls a setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wording {
    /// As in `vertex_label`, which is both the Rust method and the Python keyword.
    #[default]
    Library,
    /// As in `--vertex-label`.
    Flags,
}

impl Wording {
    /// `message` names flags, as the source does.
    pub(crate) fn apply(self, message: &str) -> Cow<'_, str> {
        if self == Self::Library && message.contains("--") { without_flags(message).into() } else { message.into() }
    }
}

/// Which words after a flag are its value, and not the rest of the sentence.
#[derive(Clone, Copy)]
enum Values {
    None,
    /// Two column numbers, as in `2,3`.
    Columns,
    /// One of these words, or any text in single quotes.
    Text(&'static [&'static str]),
    /// One of these names, which are variants in Rust and strings in Python.
    Choice(&'static [&'static str]),
}

/// The flags whose setting has the same name in Rust and in Python, but for `_` in place of `-`.
const FLAGS: &[(&str, Values)] = &[
    ("--columns", Values::Columns),
    ("--comments", Values::Text(&["none"])),
    ("--decomposition", Values::Choice(&["auto", "surface"])),
    ("--delimiter", Values::Text(&["space", "tab", "comma", "semicolon", "bar"])),
    ("--edge-label", Values::None),
    ("--edge-weight", Values::None),
    ("--embedded", Values::None),
    ("--engine", Values::Choice(&["auto", "dp", "search", "formulas", "halves", "frontier"])),
    ("--format", Values::Choice(&["adjlist", "edgelist", "matrix", "metis", "planar_code"])),
    ("--id-table", Values::None),
    ("--label-file", Values::None),
    ("--memory", Values::None),
    ("--merge", Values::Choice(&["dpt", "product"])),
    ("--scratch", Values::None),
    ("--threads", Values::None),
    ("--timeout", Values::None),
    ("--vertex-id", Values::Text(&["id", "label"])),
    ("--vertex-label", Values::Columns),
];

/// What the rule for [`FLAGS`] would get wrong. The first that matches is taken.
const PHRASES: &[(&str, &str)] = &[
    ("--header", "`header = true`"),
    ("--no-header", "`header = false`"),
    ("--no-formula-guard, or `formula_guard = false` in a pipeline's [output],", "`formula_guard = false`"),
    ("--no-formula-guard", "`formula_guard = false`"),
    ("--format metis or lad", "the format `metis` or `lad`"),
    ("name the --format", "set the `format` option"),
    ("a --label-file", "a table for the `label_file` option"),
    ("another --engine", "another engine"),
    ("--pairs", "the pairs"),
    (
        "add --class, --subdivisions-of, --copies-of or --forbid",
        "build a family from a class, or from patterns to subdivide, copy or forbid",
    ),
    ("run `surfsplit run --shard I/N`", "run shard I of N"),
    ("run each with `surfsplit run --shard I/N`", "run each of them"),
];

/// What may follow a flag or a value directly.
const PUNCTUATION: [char; 4] = [',', ';', '.', ')'];

fn without_flags(message: &str) -> String {
    let words = words(message);
    let cause = words.iter().rposition(|(_, word)| word.ends_with(':')).map_or(0, |last| last + 1);
    let remedy = (cause..words.len()).find(|&at| words[at].1.ends_with(';')).map_or(words.len(), |last| last + 1);
    let mut reworded = String::new();
    let mut copied = 0;
    for &(start, _) in words[cause..remedy].iter().take(1).chain(&words[remedy..]) {
        if start >= copied
            && let Some((length, text)) = replacement(&message[start..])
        {
            reworded.push_str(&message[copied..start]);
            reworded.push_str(&text);
            copied = start + length;
        }
    }
    reworded + &message[copied..]
}

/// Each word, with its offset. Text in double quotes or backquotes is one word.
fn words(message: &str) -> Vec<(usize, &str)> {
    let mut words = Vec::new();
    let mut start = 0;
    while start < message.len() {
        let rest = &message[start..];
        let quoted = quoted_length(rest).unwrap_or(0);
        let length = rest[quoted..].find(' ').map_or(rest.len(), |space| quoted + space);
        words.push((start, &rest[..length]));
        start += length + 1;
    }
    words
}

/// The bytes in the quotation that `text` starts with, if it does. Double quotes have the escapes of `{:?}`.
fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    let (_, quote) = bytes.next().filter(|(_, first)| matches!(first, b'"' | b'`'))?;
    loop {
        match bytes.next()? {
            (at, byte) if byte == quote => return Some(at + 1),
            (_, b'\\') if quote == b'"' => drop(bytes.next()),
            _ => {}
        }
    }
}

/// If `text` starts with a phrase or a flag: how many of its bytes to replace, and by what.
fn replacement(text: &str) -> Option<(usize, String)> {
    let ends_a_word = |rest: &str| rest.trim_start_matches(PUNCTUATION).chars().next().is_none_or(|next| next == ' ');
    let starts_with = |words: &str| text.strip_prefix(words).is_some_and(ends_a_word);
    if let Some((phrase, reworded)) = PHRASES.iter().find(|(phrase, _)| starts_with(phrase)) {
        return Some((phrase.len(), (*reworded).to_owned()));
    }
    let &(flag, values) = FLAGS.iter().find(|(flag, _)| starts_with(flag))?;
    let name = flag.trim_start_matches('-').replace('-', "_");
    let next = text[flag.len()..].strip_prefix(' ').and_then(|rest| rest.split(' ').next()).unwrap_or_default();
    let next = next.trim_end_matches(PUNCTUATION);
    let in_quotes = next.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let with_value = match values {
        Values::Columns
            if next.split_once(',').is_some_and(|(first, second)| is_number(first) && is_number(second)) =>
        {
            format!("`{name} = {next:?}`")
        }
        Values::Text(known) if in_quotes.is_some() || known.contains(&next) => {
            format!("`{name} = {:?}`", in_quotes.unwrap_or(next))
        }
        Values::Choice(known) if known.contains(&next) => format!("the {name} `{next}`"),
        _ => return Some((flag.len(), format!("the `{name}` option"))),
    };
    Some((flag.len() + " ".len() + next.len(), with_value))
}
