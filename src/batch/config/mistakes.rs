//! The parser's complaints, with a line and a likely remedy.

use super::Config;
use crate::support::Error;

const UNKNOWN: &str = "unknown field `";
const TABLES: [&str; 8] =
    ["[input]", "[[pattern]]", "[windows]", "[workers]", "[merge]", "[output]", "[[census]]", "[[picture]]"];
const PLAIN_WORDS: [(&str, &str); 3] = [
    ("missing field", "missing key"),
    ("expected u64", "expected a whole number from 0, without quotes,"),
    ("expected u16", "expected a whole number from 0 to 65535, without quotes,"),
];

/// Code pages cannot be told apart, so the user is shown how the first line that is not Unicode was read.
pub(in crate::batch) fn code_page_notice(bytes: &[u8], text: &str) -> Option<String> {
    let at = str::from_utf8(bytes).err().filter(|_| !bytes.contains(&0))?.valid_up_to();
    let line = bytes[..at].iter().filter(|&&byte| byte == b'\n').count();
    let (number, written) = text.lines().enumerate().skip(line).find(|(_, line)| !line.is_ascii())?;
    Some(format!(
        "line {} is not UTF-8, and is read as Windows-1252: `{written}`; if that is wrong, save it as UTF-8",
        number + 1
    ))
}

/// The line, from 1, that holds this byte.
pub(in crate::batch) fn line_of(text: &str, offset: usize) -> u64 {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u64
}

pub(super) fn explain(error: &toml::de::Error, text: &str) -> Error {
    let message = error.message().trim();
    let line = error.span().map(|span| line_of(text, span.start));
    let written = line.and_then(|line| text.lines().nth(line as usize - 1)).unwrap_or_default().trim();
    let explained = match message.strip_prefix(UNKNOWN).and_then(|rest| rest.split_once("`, ")) {
        Some((key, known)) => unknown_key(key, known),
        None => {
            let shown: String = written.chars().take(80).collect();
            let plain = PLAIN_WORDS.iter().fold(message.to_owned(), |text, (term, plain)| text.replace(term, plain));
            let error = Error::input(format!("{plain} in `{shown}`"));
            hint(message, written).into_iter().fold(error, Error::remedy)
        }
    };
    line.into_iter().fold(explained, Error::at_line)
}

/// `known` is the parser's list of the keys that this table has, each in backquotes.
fn unknown_key(key: &str, known: &str) -> Error {
    let lower = key.to_lowercase();
    let distance = |other: &&str| strsim::damerau_levenshtein(&lower, other);
    let likeness = |other: &&str| strsim::jaro_winkler(&lower, other) - 0.05 * distance(other) as f64;
    let nearest = known.split('`').skip(1).step_by(2).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let mut remedy = format!("the nearest known key is `{}`", nearest.unwrap_or_default());
    if let Some(table) = TABLES.into_iter().find(|table| has_key(table, key)) {
        remedy += &format!(", and `{key}` itself belongs under {table}");
    }
    Error::input(format!("unknown key `{key}`")).remedy(remedy)
}

/// Asks the parser, so that there is no second list of keys to keep up.
fn has_key(table: &str, key: &str) -> bool {
    key.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_')
        && !key.is_empty()
        && !toml::from_str::<Config>(&format!("{table}\n{key} = 0")).is_err_and(|e| e.message().starts_with(UNKNOWN))
}

fn hint(message: &str, line: &str) -> Option<&'static str> {
    if message.contains("expected a sequence") && line.starts_with('[') {
        Some("this table may be repeated, so its name takes two pairs of brackets, as in [[pattern]]")
    } else if line.contains(['“', '”', '‘', '’']) {
        Some("use straight quotes")
    } else if line.contains('\\') && (message.contains("escape") || message.contains("unicode")) {
        Some("write paths with / or in 'single quotes'")
    } else if line.contains('\u{a0}') {
        Some("replace the no-break space on this line with a plain one")
    } else {
        None
    }
}
