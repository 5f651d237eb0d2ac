//! Tells a file's format from its first bytes and its name.
//!
//! A signature in the content outranks the name, which settles only what the content leaves open.

use std::path::Path;

use super::collection::{PLANAR_CODE_HEADER, is_code_line};
use super::mesh::{is_binary_stl, off_keyword, off_wrapper};
use super::numbered::{RowLayout, geoda_format, is_tve};
use super::stream::{HEAD, Words, before, is_number, parse_u64, text_lines, wide_encoding};
use super::table::starts_with_ends;
use super::{Format, ReadOptions, foreign};
use crate::support::{Control, Error, Result};

const LINES_JUDGED: usize = 2000;

/// Files that people mistake for graphs, by their first bytes.
const FOREIGN: [(&[u8], &str); 12] = [
    (b"\x89SSMAP\r\n", "a packed map, which is read only as a host, from an uncompressed file"),
    (b"PK\x03\x04", "a zip archive, such as a spreadsheet or NumPy's npz; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
    (b"PAR1\x15", "a Parquet file; save it as CSV"),
    (b"ARROW1\0", "an Arrow or Feather file; save it as CSV"),
    (b"\x93NUMPY", "a NumPy array; save it as text, or pass the array in Python"),
    (b"\x89HDF\r\n", "an HDF5 file; save it as CSV"),
    (b"MATLAB 5.0 MAT", "a MATLAB file; save it as Matrix Market"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b">>edge_code", "plantri's edge_code; have plantri write planar_code"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the file with `git lfs pull`"),
];

/// The format, if it is one that must not be decoded as text.
pub(super) fn binary_format(head: &[u8], named: Option<Format>) -> Result<Option<Format>> {
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(Error::input(format!("this is {what}")));
    }
    if head.get(257..262) == Some(b"ustar") && head.contains(&0) {
        return Err(Error::input("this is a tar archive").remedy("unpack it"));
    }
    if matches!(head, [0x80, 2..=5, ..]) && named.is_none() {
        return Err(Error::input("this is a Python pickle").remedy("save it as GraphML, GML or CSV"));
    }
    let is_text = wide_encoding(head).is_some();
    Ok(if head.starts_with(PLANAR_CODE_HEADER) {
        Some(Format::PlanarCode)
    } else if named == Some(Format::PlanarCode) {
        named.filter(|_| head.contains(&0))
    } else if is_text
        || head.starts_with(b"ply\n")
        || head.starts_with(b"ply\r")
        || off_keyword(head).is_some() && named != Some(Format::Stl)
    {
        None
    } else {
        is_binary_stl(head, head.len() < HEAD, named == Some(Format::Stl)).then_some(Format::Stl)
    })
}

/// `head` is the decoded start of the file, and all of it if shorter than [`HEAD`].
pub(super) fn text_format(head: &[u8], name: &Path, options: &ReadOptions, control: &Control) -> Result<Format> {
    let named = Format::of_path(name);
    let complete = head.len() < HEAD;
    let first_line = text_lines(head).next();
    if first_line.is_none() && complete && !named.is_some_and(Format::holds_many) {
        return Err(Error::input("the file is empty"));
    }
    if first_line
        .is_some_and(|line| starts_with_word(line, "%%MatrixMarket") || starts_with_word(line, "%MatrixMarket"))
    {
        if !has_commented_sizes(head) {
            return Ok(Format::MatrixMarket);
        }
        control.notice(
            "the Matrix Market sizes are a comment, so the rows are read as an edge list; \
             pass --format edgelist to confirm it",
        );
        return Ok(Format::EdgeList);
    }
    let lines: Vec<&[u8]> =
        text_lines(head).filter(|line| !matches!(line[0], b'#' | b'%')).take(LINES_JUDGED).collect();
    if off_wrapper(head).is_some() {
        return Ok(Format::Off);
    }
    if let Some(format) = by_signature(&lines, named, complete) {
        return Ok(format);
    }
    // Below a header such as `source,target`, ids may look like anything.
    let is_headed = first_line.is_some_and(starts_with_ends);
    if !is_headed {
        foreign::refuse_by_signature(head)?;
    }
    if head.contains(&0) {
        return Err(Error::input("this is not text, nor a known binary format")
            .remedy("if it is planar_code without a header, pass --format planar_code"));
    }
    let is_table = named.is_none_or(|format| matches!(format, Format::EdgeList | Format::Csv | Format::Tsv));
    if is_table && !is_headed && options.columns.is_none() {
        foreign::refuse_by_shape(head, complete, name)?;
    }
    // Any table may be called `.txt`, and edge lists are called `.graph` and `.gr` too.
    let has_pairs_only = lines.len() > 2 && lines.iter().all(|line| Words::new(line).count() == 2);
    let either = |cause: &str| Err(Error::input(cause).at_line(1).remedy("pass --format edgelist or --format metis"));
    let are_all_lines = complete && lines.len() < LINES_JUDGED;
    match named {
        Some(Format::Metis) if has_pairs_only && options.describe_rows() && !adds_up_as_metis(head) => {
            Ok(Format::EdgeList)
        }
        Some(Format::Metis) if has_pairs_only && !adds_up_as_metis(head) && complete => {
            either("this is named as METIS, but its lines do not add up to its header and look like edges")
        }
        Some(format) if format != Format::EdgeList => Ok(format),
        _ if is_obj(&lines) => Ok(Format::Obj),
        _ if options.describe_rows() => Ok(Format::EdgeList),
        _ if is_lad(&lines, complete) => Ok(Format::Lad),
        _ if adds_up_as_metis(head) && !has_pairs_only => Ok(Format::Metis),
        _ if adds_up_as_metis(head) && options.header.is_none() => either("this could be an edge list or METIS"),
        _ => Ok(geoda_format(&lines, are_all_lines).unwrap_or(Format::EdgeList)),
    }
}

/// Whether the last comment of a Matrix Market file is `n n m`, and the line after it is not.
fn has_commented_sizes(head: &[u8]) -> bool {
    let is_sizes = |line: &[u8]| {
        let numbers: Vec<Option<u64>> = Words::new(line).take(4).map(parse_u64).collect();
        matches!(numbers[..], [Some(rows), Some(columns), Some(_)] if rows == columns)
    };
    let last_comment = text_lines(head).map_while(|line| line.strip_prefix(b"%")).last();
    let is_sparse = text_lines(head)
        .next()
        .is_some_and(|banner| !Words::new(banner).any(|word| word.eq_ignore_ascii_case(b"array")));
    is_sparse
        && last_comment.is_some_and(is_sizes)
        && text_lines(head).find(|line| line[0] != b'%').is_some_and(|line| !is_sizes(line))
}

fn starts_with_word(line: &[u8], word: &str) -> bool {
    Words::new(line).next().is_some_and(|first| first.eq_ignore_ascii_case(word.as_bytes()))
}

fn by_signature(lines: &[&[u8]], named: Option<Format>, complete: bool) -> Option<Format> {
    let &first = lines.first()?;
    let second = lines.get(1).copied().unwrap_or_default();
    let lower = first[..first.len().min(200)].to_ascii_lowercase();
    let is_off = |(_, rest): (&[u8], &[u8])| {
        let mut words = Words::new(before(b'#', rest));
        words.clone().count() != 1 && words.all(is_number) || starts_with_word(rest, "binary")
    };
    let problem = lines.iter().find(|line| !matches!(line[0], b'c' | b'C'));
    let is_problem = |line: &&[u8]| {
        let words: Vec<&[u8]> = Words::new(line).take(4).collect();
        matches!(words[..], [b"p" | b"P", kind, n, m] if !is_number(kind) && is_number(n) && is_number(m))
    };
    let is_code = |(at, line): (usize, &&[u8])| is_code_line(line, complete || at + 1 < lines.len());
    Some(match lower.as_slice() {
        b"ply" => Format::Ply,
        [b'<', b'?' | b'!', ..] => Format::GraphMl,
        start if start.starts_with(b"<graphml") || start.starts_with(b"<html") || start.starts_with(b"<gexf") => {
            Format::GraphMl
        }
        _ if off_keyword(first).is_some_and(is_off) => Format::Off,
        start
            if start.starts_with(b"solid")
                && (starts_with_word(second, "facet") || starts_with_word(second, "endsolid")) =>
        {
            Format::Stl
        }
        _ if problem.is_some_and(is_problem) => Format::Dimacs,
        _ if is_tve(lines) => Format::Tve,
        _ if is_gml(lines) => Format::Gml,
        start if start.starts_with(b">>") && is_code_line(first, false) => Format::Graph6,
        // A title of one word may be graph6 by chance, but not what follows it.
        _ if named.is_none_or(|format| format == Format::EdgeList || format.holds_many())
            && lines.iter().take(2).enumerate().all(is_code) =>
        {
            Format::Graph6
        }
        _ => return None,
    })
}

/// `graph [`, after any lines such as `Creator "..."`.
fn is_gml(lines: &[&[u8]]) -> bool {
    let mut words = lines.iter().take(20).flat_map(|line| Words::new(line)).peekable();
    while let Some(word) = words.next() {
        let opens = word.get(..6).is_some_and(|start| start.eq_ignore_ascii_case(b"graph["));
        if opens || (word.eq_ignore_ascii_case(b"graph") && words.peek().is_some_and(|next| next.starts_with(b"["))) {
            return true;
        }
    }
    false
}

/// The first geometry is a vertex with three coordinates, which no edge of a vertex called `v` is followed by.
fn is_obj(lines: &[&[u8]]) -> bool {
    let is_setting =
        |line: &[u8]| ["mtllib", "usemtl", "o", "g", "s", "vn", "vt"].iter().any(|word| starts_with_word(line, word));
    let is_vertex = |line: &[u8]| {
        starts_with_word(line, "v") && Words::new(line).skip(1).take(3).filter(|word| is_number(word)).count() == 3
    };
    lines.iter().find(|line| !is_setting(line)).is_some_and(|line| is_vertex(line))
}

/// A number alone, then lines that each start with the number of their other words.
fn is_lad(lines: &[&[u8]], complete: bool) -> bool {
    let whole_lines = &lines[..lines.len().saturating_sub(usize::from(!complete))];
    let is_list =
        |line: &&[u8]| Words::new(line).next().and_then(parse_u64) == Some(Words::new(line).count() as u64 - 1);
    matches!(whole_lines, [size, rows @ ..] if parse_u64(size).is_some() && !rows.is_empty() && rows.iter().all(is_list))
}

/// A header, then a line for each vertex, in which every edge that is in sight is named from both ends.
fn adds_up_as_metis(head: &[u8]) -> bool {
    let complete = head.len() < HEAD;
    let line_end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = head.split(|&byte| byte == line_end).map(<[u8]>::trim_ascii).filter(|line| !line.starts_with(b"%"));
    let mut lines = lines.skip_while(|line| line.is_empty());
    let header_line = lines.next().unwrap_or_default();
    let mut header = Words::new(header_line);
    let (Ok(n), Ok(m), Ok(layout)) = (header.integer(""), header.integer(""), RowLayout::read(&mut header)) else {
        return false;
    };
    let mut lines: Vec<&[u8]> = lines.collect();
    lines.truncate(lines.len().saturating_sub(usize::from(!complete)));
    let rows = lines.iter().map(|line| Words::new(line).map(parse_u64).collect::<Option<Vec<u64>>>());
    let Some(rows) = rows.collect::<Option<Vec<Vec<u64>>>>() else { return false };
    let skip = layout.leading;
    let step = 1 + usize::from(layout.has_edge_weights);
    let lists = rows.iter().zip(1u64..).flat_map(|(row, u)| row.iter().skip(skip).step_by(step).map(move |&v| [u, v]));
    let arcs: rustc_hash::FxHashSet<[u64; 2]> = lists.collect();
    let is_sound = |&[u, v]: &[u64; 2]| {
        u <= n && (1..=n).contains(&v) && u != v && (arcs.contains(&[v, u]) || (!complete && v > rows.len() as u64))
    };
    let has_mutual = arcs.iter().any(|&[u, v]| arcs.contains(&[v, u]));
    // Where one side of a lattice is numbered first, the head may show no edge from both ends.
    let header_width = Words::new(header_line).count();
    let is_plausible =
        has_mutual || (!complete && !arcs.is_empty() && rows.iter().any(|row| row.len() != header_width));
    is_plausible && arcs.iter().all(is_sound) && (!complete || m.checked_mul(2) == Some(arcs.len() as u64))
}
