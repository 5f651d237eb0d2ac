//! The tables of keys and numbers in `/proc` and `/sys`.

/// The first word after `key`, on the line that starts with it, unless that is no number, as `unlimited`.
pub(super) fn number_after(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
