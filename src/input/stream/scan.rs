//! Scans blocks of plain lines that start with two numbers.

use super::leading_digits;

/// Scans lines that start with two numbers below 10^9, without leading zeros, and one `separator` between them.
/// One of `tags` and a space may come first, and the separator and anything unquoted may follow.
pub(crate) fn scan_pairs(block: &[u8], tags: &[u8], separator: u8) -> Option<Vec<[u32; 2]>> {
    scan_lines(block, tags, separator, |after| match block[after] {
        b'\n' => Some(after + 1),
        b'\r' => Some(after + 2),
        byte if byte == separator => {
            let stop = after + memchr::memchr2(b'\n', b'"', &block[after..])?;
            (block[stop] == b'\n').then_some(stop + 1)
        }
        _ => None,
    })
}

/// As [`scan_pairs`], if every line has `width` fields. With `are_blanks`, any run of white space divides them.
pub(crate) fn scan_rows(block: &[u8], separator: u8, are_blanks: bool, width: usize) -> Option<Vec<[u32; 2]>> {
    if width == 2 {
        return scan_lines(block, b"", separator, |after| {
            let padding = block[after..].iter().position(|&byte| byte != separator && byte != b'\r')?;
            (block[after + padding] == b'\n').then_some(after + padding + 1)
        });
    }
    let other_blank = if !are_blanks {
        b'"'
    } else if separator == b' ' {
        b'\t'
    } else {
        b' '
    };
    let is_simple = memchr::memchr2(b'"', other_blank, block).is_none();
    if !is_simple && memchr::memchr(b'"', block).is_some() {
        return None;
    }
    scan_lines(block, b"", separator, |after| {
        let rest = block[after..].strip_prefix(&[separator])?;
        // A weight and nothing else is so common that it is worth finding in one search.
        if width == 3 && is_simple && !matches!(rest[0], b'{' | b'\r' | b'\n') {
            let length = memchr::memchr2(b'\n', separator, rest)?;
            if rest[length] == b'\n' {
                return Some(after + length + 2);
            }
        }
        let end = after + 1 + memchr::memchr(b'\n', rest)?;
        let rest = block[after + 1..end].strip_suffix(b"\r").unwrap_or(&block[after + 1..end]);
        // networkx writes an edge's data in braces.
        if width == 3 && matches!(rest, [b'{', .., b'}']) {
            return Some(end + 1);
        }
        if are_blanks {
            return (count_pairs(block, after, end, |byte, next| (byte <= b' ') & (next > b' ')) + 2 == width)
                .then_some(end + 1);
        }
        let excess = (count_pairs(block, after, end, |byte, _| byte == separator) + 2).checked_sub(width)?;
        rest.iter().rev().take(excess).all(|&byte| byte == separator).then_some(end + 1)
    })
}

/// How many bytes from `start` to `end`, which is within the block, pass the test together with the next byte.
#[inline(always)]
fn count_pairs(block: &[u8], mut start: usize, end: usize, test: impl Fn(u8, u8) -> bool) -> usize {
    // A fixed number of lanes and no branch, so that the compiler uses vector instructions.
    const LANES: usize = 32;
    const ONES_THEN_ZEROS: &[u8] = [[1; LANES], [0; LANES]].as_flattened();
    let mut count = 0;
    while start < end {
        let Some(bytes) = block[start..].first_chunk::<{ LANES + 1 }>() else {
            return count + block[start..=end].windows(2).filter(|two| test(two[0], two[1])).count();
        };
        let is_used = &ONES_THEN_ZEROS[LANES - (end - start).min(LANES)..][..LANES];
        let mut passed = 0u8;
        for at in 0..LANES {
            passed = passed.wrapping_add(u8::from(test(bytes[at], bytes[at + 1])) & is_used[at]);
        }
        count += usize::from(passed);
        start += LANES;
    }
    count
}

/// `next_line` is given where the second number ends, and tells where the next line starts or declines.
#[inline(always)]
fn scan_lines(
    block: &[u8],
    tags: &[u8],
    separator: u8,
    next_line: impl Fn(usize) -> Option<usize>,
) -> Option<Vec<[u32; 2]>> {
    let mut pairs = Vec::with_capacity(block.len() / 12);
    let mut at = 0;
    while at < block.len() {
        if tags.contains(&block[at]) && block[at + 1] == b' ' {
            at += 2;
        }
        let (u, after) = scan_number(block, at)?;
        if block[after] != separator {
            return None;
        }
        let (v, after) = scan_number(block, after + 1)?;
        at = next_line(after)?;
        pairs.push([u, v]);
    }
    Some(pairs)
}

#[inline(always)]
fn scan_number(block: &[u8], start: usize) -> Option<(u32, usize)> {
    let (value, length) = leading_digits(block.get(start..)?);
    let plain = length == 1 || ((2..=9).contains(&length) && block[start] != b'0');
    plain.then_some((value as u32, start + length))
}
