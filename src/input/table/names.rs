//! What the names in a header say, and the columns that the user names.

use super::row::Row;
use crate::input::stream::{decode, parse_u64, quoted};
use crate::support::{Error, Result};

/// Only so many of a header's names are compared with each other.
const NAMES_JUDGED: usize = 40;

/// Words that, in otherwise equal column names, mark the two ends of an edge.
const END_WORDS: [[&str; 2]; 15] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["from", "to"],
    ["start", "end"],
    ["origin", "destination"],
    ["tail", "head"],
    ["head", "tail"],
    ["parent", "child"],
    ["row", "col"],
    ["row", "column"],
];
const NUMBERINGS: [[&str; 2]; 4] = [["1", "2"], ["0", "1"], ["a", "b"], ["i", "j"]];
const VERTEX_WORDS: [&str; 7] = ["node", "vertex", "id", "nodeid", "vertexid", "name", "index"];
const AXES: [&str; 9] = ["x", "y", "z", "lat", "lon", "lng", "long", "latitude", "longitude"];
const PROPERTIES: [&str; 9] = ["time", "date", "day", "year", "label", "type", "kind", "pos", "position"];

/// How surely two column names stand for the ends of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Naming {
    /// As `x1` and `x2`: a coordinate of each end.
    Coordinates,
    /// As `bus0` and `bus1`, which ids could be too.
    Numbered,
    /// As `from_bus` and `to_bus`.
    Likely,
    /// As `source` and `target`, or `from_id` and `to_id`.
    Sure,
}

fn simplified(name: &[u8]) -> String {
    decode(name).to_lowercase().replace([' ', '_', '-', '.', ':'], "")
}

fn naming(first: &str, second: &str) -> Option<Naming> {
    // These are times, or a place in a grid, as often as they are vertices.
    if matches!([first, second], ["start", "end"] | ["row", "col" | "column"]) {
        return Some(Naming::Likely);
    }
    let stem = |[one, other]: [&str; 2]| {
        let prefixed = first.strip_prefix(one).filter(|&stem| second.strip_prefix(other) == Some(stem));
        prefixed.or_else(|| first.strip_suffix(one).filter(|&stem| second.strip_suffix(other) == Some(stem)))
    };
    let by_stem = |stem: &str, otherwise| match stem {
        _ if VERTEX_WORDS.contains(&stem) => Some(Naming::Sure),
        _ if AXES.contains(&stem) => Some(Naming::Coordinates),
        _ if stem.len() < 2 || PROPERTIES.contains(&stem) || !stem.chars().all(char::is_alphabetic) => None,
        _ => Some(otherwise),
    };
    let by_word = |stem: &str, otherwise| if stem.is_empty() { Some(Naming::Sure) } else { by_stem(stem, otherwise) };
    let is_neighbour = |word: &&str| !first.is_empty() && second.strip_prefix(word) == Some(first);
    let worded = END_WORDS.into_iter().filter_map(|words| by_word(stem(words)?, Naming::Likely));
    let lettered = stem(["u", "v"]).and_then(|stem| by_word(stem, Naming::Numbered));
    let numbered = NUMBERINGS.into_iter().filter_map(|words| by_stem(stem(words)?, Naming::Numbered));
    let neighbours = ["neighbor", "neighbour"].iter().any(is_neighbour).then_some(Naming::Sure);
    worded.chain(lettered).chain(numbered).chain(neighbours).max()
}

/// Whether two column names say that they hold the ends of an edge, as `from_id` and `to_id` do.
pub(super) fn names_ends(first: &[u8], second: &[u8]) -> bool {
    naming(&simplified(first), &simplified(second)) >= Some(Naming::Likely)
}

/// The pairs of columns whose names belong together, the surest first.
pub(super) fn named_pairs(header: &Row) -> Vec<(Naming, [usize; 2])> {
    let names: Vec<String> = header.fields().take(NAMES_JUDGED).map(simplified).collect();
    let pairs = (0..names.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let judge = |[a, b]: [usize; 2]| Some((naming(&names[a], &names[b]).max(naming(&names[b], &names[a]))?, [a, b]));
    let mut named: Vec<_> = pairs.filter_map(judge).collect();
    // With `node3` beside them, `node1` and `node2` are corners of a polygon.
    for (naming, [_, second]) in &mut named {
        let Some((last, stem)) = names[*second].as_bytes().split_last().filter(|(last, _)| b"12bj".contains(last))
        else {
            continue;
        };
        if names.iter().any(|name| name.as_bytes() == [stem, &[last + 1]].concat()) {
            *naming = Naming::Numbered.min(*naming);
        }
    }
    named.sort_by_key(|&(naming, _)| std::cmp::Reverse(naming));
    named
}

/// The pair of columns whose names say most surely that they hold the ends of an edge.
pub(super) fn named_ends(header: &Row) -> Option<[usize; 2]> {
    named_pairs(header).first().filter(|(naming, _)| *naming >= Naming::Likely).map(|&(_, ends)| ends)
}

/// Whether the header names other columns as ends no less surely than `ends`. Those that only describe the ends do
/// not count, as `source_name` beside `source`.
pub(super) fn has_other_ends(header: &Row, ends: [usize; 2]) -> bool {
    let named = named_pairs(header);
    let least = named.iter().find(|(_, pair)| *pair == ends).map_or(Naming::Likely, |&(naming, _)| naming);
    let describes = |other: usize, end: usize| {
        let [other, end] = [other, end].map(|at| simplified(header.get(at)));
        other.starts_with(&end) || other.ends_with(&end)
    };
    named.iter().any(|&(naming, [u, v])| naming >= least && !(describes(u, ends[0]) && describes(v, ends[1])))
}

/// Whether a column's name says that it holds vertices.
pub(super) fn is_id_name(name: &[u8]) -> bool {
    let name = simplified(name);
    name != "index" && VERTEX_WORDS.contains(&name.as_str())
}

/// Whether a column's name says that it numbers the rows, as pandas and R do.
pub(super) fn is_index_name(name: &[u8]) -> bool {
    ["", "index", "row", "edge", "edgeid", "fid", "unnamed0"].contains(&simplified(name).as_str())
}

/// Whether a header starts with an index that has no name, or is that of a frame in which nothing has one.
pub(super) fn is_unnamed_index(header: &Row) -> bool {
    header.get(0).is_empty() || (is_index_name(header.get(0)) && has_default_names(header, 1))
}

/// Whether the fields from `first` on are 0, 1, 2, ..., the names that pandas gives to unnamed columns.
pub(super) fn has_default_names(row: &Row, first: usize) -> bool {
    row.len() > first && row.fields().skip(first).zip(0..).all(|(name, number)| parse_u64(name) == Some(number))
}

/// The position, from 0, of a column given by its number from 1.
pub(super) fn column_number(name: &str) -> Option<usize> {
    usize::try_from(parse_u64(name.trim().as_bytes())?).ok()?.checked_sub(1)
}

/// The position of a header's field, preferring an exact match to one in another letter case.
pub(super) fn column_named(name: &str, header: &Row) -> Option<usize> {
    let name = name.trim();
    let exact = header.fields().position(|field| decode(field) == name);
    exact.or_else(|| header.fields().position(|field| decode(field).to_lowercase() == name.to_lowercase()))
}

/// The position of the column that the user gave to `flag`.
pub(super) fn find_column(name: &str, header: Option<&Row>, flag: &str) -> Result<usize> {
    column_number(name).or_else(|| column_named(name, header?)).ok_or_else(|| {
        let error = Error::input(format!("there is no column {:?}", name.trim()));
        match header {
            Some(header) => {
                let names: Vec<String> = header.fields().take(20).map(quoted).collect();
                error.at_line(header.line.max(1)).remedy(format!("give {flag} numbers from 1, or {}", names.join(", ")))
            }
            None => error.remedy(format!("no header names it, so give {flag} numbers from 1")),
        }
    })
}

/// The positions of the two columns that the user gave to `flag`.
pub(super) fn find_column_pair(names: &str, header: Option<&Row>, flag: &str) -> Result<[usize; 2]> {
    if let Some((first, second)) = names.split_once(',').filter(|(_, second)| !second.contains(',')) {
        let pair = [find_column(first, header, flag)?, find_column(second, header, flag)?];
        if pair[0] != pair[1] {
            return Ok(pair);
        }
    }
    Err(Error::input(format!("{flag} needs two different columns, not {names:?}"))
        .remedy("give one for each end of an edge, as in 3,4"))
}
