//! The tables of keys and numbers in `/proc` and `/sys`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The file's text, or nothing if it cannot be read. These files give no size, so without room for all of one at the
/// start it would take many calls to the system.
pub(super) fn text_of(path: &Path) -> String {
    let mut text = String::with_capacity(1 << 13);
    File::open(path).and_then(|file| file.take(u64::MAX).read_to_string(&mut text)).map(|_| text).unwrap_or_default()
}

/// The first word after `key`, on the line that starts with it, unless that is no number, as `unlimited`.
pub(super) fn number_after(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
