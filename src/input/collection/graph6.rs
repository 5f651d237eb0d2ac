//! nauty's graph6, sparse6 and digraph6: a graph as one line, six bits to a printable character.

use crate::graph::RawGraph;
use crate::input::limits;
use crate::input::stream::quoted;
use crate::support::{Error, Result};

/// The character for six zero bits.
const ZERO: u8 = 63;
const HEADERS: [&[u8]; 3] = [b">>graph6<<", b">>sparse6<<", b">>digraph6<<"];

pub(super) fn without_header(line: &[u8]) -> &[u8] {
    let starts = |header: &&[u8]| line.get(..header.len()).is_some_and(|start| start.eq_ignore_ascii_case(header));
    HEADERS.into_iter().find(starts).map_or(line, |header| line[header.len()..].trim_ascii_start())
}

/// Whether the line, or the start of one if not `whole`, is in one of these codes.
pub(crate) fn is_code_line(line: &[u8], whole: bool) -> bool {
    let digits = line.strip_prefix(b":").or(line.strip_prefix(b"&")).unwrap_or(line);
    let has_length =
        |(n, bits): (u32, &[u8])| digits.len() < line.len() || !whole || bits.len() as u64 == pairs(n).div_ceil(6);
    without_header(line).len() < line.len() || (check_digits(digits).is_ok() && read_size(digits).is_ok_and(has_length))
}

pub(crate) fn decode_line(line: &[u8]) -> Result<RawGraph> {
    let line = without_header(line);
    if line.starts_with(b";") {
        return Err(Error::input("incremental sparse6 is not read").remedy("expand it with nauty's `copyg -s`"));
    }
    let digits = line.strip_prefix(b":").or(line.strip_prefix(b"&")).unwrap_or(line);
    check_digits(digits)?;
    let (vertices, bits) = read_size(digits)?;
    let edges = match line[0] {
        b':' => sparse_edges(vertices, bits)?,
        b'&' => arcs(vertices, bits)?,
        _ => dense_edges(vertices, bits)?,
    };
    Ok(RawGraph { vertices, edges: edges.into(), arcs: line[0] == b'&', ..RawGraph::default() })
}

fn check_digits(digits: &[u8]) -> Result<()> {
    match digits.iter().find(|byte| !(ZERO..ZERO + 64).contains(byte)) {
        Some(&byte) => Err(Error::input(format!("{} cannot occur in graph6 or sparse6", quoted(&[byte])))),
        None => Ok(()),
    }
}

fn read_size(digits: &[u8]) -> Result<(u32, &[u8])> {
    let (marks, length) = match digits {
        [b'~', b'~', ..] => (2, 6),
        [b'~', ..] => (1, 3),
        _ => (0, 1),
    };
    let (size, rest) =
        digits[marks..].split_at_checked(length).ok_or_else(|| Error::input("the number of vertices is cut short"))?;
    Ok((limits::vertex_count(size.iter().fold(0, |n, digit| n << 6 | u64::from(digit - ZERO)))?, rest))
}

fn pairs(vertices: u32) -> u64 {
    u64::from(vertices) * u64::from(vertices.saturating_sub(1)) / 2
}

/// The positions of the bits that are set among the first `count`, which must be all there are but for padding.
fn set_bits(vertices: u32, count: u64, bits: &[u8]) -> Result<impl Iterator<Item = u64>> {
    if bits.len() as u64 != count.div_ceil(6) {
        let needed = count.div_ceil(6);
        let found = bits.len();
        return Err(Error::input(format!(
            "{vertices} vertices need {needed} characters of edges, but there are {found}"
        )));
    }
    let ones = bits.iter().enumerate().flat_map(|(at, digit)| {
        let mut rest = (digit - ZERO) << 2;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.leading_zeros())?;
            rest ^= 0x80 >> bit;
            Some(6 * at as u64 + u64::from(bit))
        })
    });
    Ok(ones.filter(move |&position| position < count))
}

/// The upper triangle, column by column.
fn dense_edges(vertices: u32, bits: &[u8]) -> Result<Vec<[u32; 2]>> {
    let ones = set_bits(vertices, pairs(vertices), bits)?;
    let mut edges = Vec::with_capacity(bits.iter().map(|digit| (digit - ZERO).count_ones() as usize).sum());
    let mut column = 1;
    let mut column_start = 0;
    ones.for_each(|position| {
        while position >= column_start + column {
            column_start += column;
            column += 1;
        }
        edges.push([(position - column_start) as u32, column as u32]);
    });
    Ok(edges)
}

fn arcs(vertices: u32, bits: &[u8]) -> Result<Vec<[u32; 2]>> {
    let n = u64::from(vertices);
    Ok(set_bits(vertices, n * n, bits)?.map(|position| [(position / n) as u32, (position % n) as u32]).collect())
}

/// The bits that sparse6 spends on a vertex.
fn vertex_bits(vertices: u32) -> u32 {
    u32::BITS - vertices.saturating_sub(1).leading_zeros()
}

fn sparse_edges(vertices: u32, bits: &[u8]) -> Result<Vec<[u32; 2]>> {
    let width = vertex_bits(vertices);
    let mut edges = Vec::new();
    let mut current = 0u64;
    let mut held = 0u64;
    let mut held_count = 0;
    'digits: for (at, digit) in bits.iter().enumerate() {
        held = held << 6 | u64::from(digit - ZERO);
        held_count += 6;
        while held_count > width {
            held_count -= width + 1;
            current += held >> (held_count + width) & 1;
            let other = held >> held_count & ((1 << width) - 1);
            if other.max(current) >= u64::from(vertices) {
                // Only padding may point past the vertices. It is all ones, and some writers add too much.
                if bits[at + 1..].iter().any(|&digit| digit != b'~') {
                    return Err(Error::input(format!("an edge is out of range: there are {vertices} vertices")));
                }
                break 'digits;
            } else if other <= current {
                edges.push([other as u32, current as u32]);
            }
            current = current.max(other);
        }
    }
    limits::check_isolated(vertices, edges.len())?;
    Ok(edges)
}

/// Packs bits into characters.
struct Digits {
    text: String,
    held: u64,
    held_count: u32,
}

impl Digits {
    fn with_size(prefix: &str, vertices: u32) -> Self {
        let (marks, bits) = match vertices {
            0..63 => ("", 6),
            63..258_048 => ("~", 18),
            _ => ("~~", 36),
        };
        let mut digits = Self { text: format!("{prefix}{marks}"), held: 0, held_count: 0 };
        digits.push(vertices.into(), bits);
        digits
    }

    fn push(&mut self, value: u64, count: u32) {
        self.held = self.held << count | value;
        self.held_count += count;
        while self.held_count >= 6 {
            self.held_count -= 6;
            self.text.push(char::from(ZERO + (self.held >> self.held_count & 63) as u8));
        }
    }
}

/// The graph6 line of a graph, without a line end. Loops are dropped. It takes `vertices`² / 12 bytes.
pub(crate) fn encode_graph6(vertices: u32, edges: &[[u32; 2]]) -> String {
    let mut bits = vec![0u8; pairs(vertices).div_ceil(6) as usize];
    for &[u, v] in edges.iter().filter(|[u, v]| u != v) {
        let position = (pairs(u.max(v)) + u64::from(u.min(v))) as usize;
        bits[position / 6] |= 32 >> (position % 6);
    }
    let mut text = Digits::with_size("", vertices).text;
    text.extend(bits.into_iter().map(|six| char::from(ZERO + six)));
    text
}

pub(crate) fn encode_sparse6(vertices: u32, edges: &[[u32; 2]]) -> String {
    let width = vertex_bits(vertices);
    let mut sorted: Vec<[u32; 2]> = edges.iter().map(|&[u, v]| [u.max(v), u.min(v)]).collect();
    sorted.sort_unstable();
    let mut digits = Digits::with_size(":", vertices);
    let mut current = 0;
    for [high, low] in sorted {
        if high > current + 1 {
            digits.push(1 << width | u64::from(high), width + 1);
            current = high;
        }
        digits.push(u64::from(high - current) << width | u64::from(low), width + 1);
        current = high;
    }
    let padding = (6 - digits.held_count) % 6;
    // Padding of all ones would be read as a loop at the last vertex.
    let mimics_loop = padding > width && vertices == 1 << width && current + 2 == vertices;
    digits.push((1 << (padding - u32::from(mimics_loop))) - 1, padding);
    digits.text
}
