//! Text formats that are not read, and that would otherwise pass for edge lists.

use std::hash::Hash;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::format::extension;
use super::stream::{Words, before, is_number, parse_u64, text_lines};
use crate::support::{Error, Result};

/// So many lines are enough to tell a format.
const LINES_JUDGED: usize = 2000;

pub(super) struct Foreign {
    pub(super) name: &'static str,
    pub(super) remedy: &'static str,
}

impl Foreign {
    const fn new(name: &'static str) -> Self {
        Self { name, remedy: "save it as GraphML, GML or CSV" }
    }

    fn refusal(&self) -> Error {
        Error::input(format!("this is {}, which is not read", self.name)).remedy(self.remedy)
    }
}

pub(super) const TGF: Foreign = Foreign {
    name: "the Trivial Graph Format (TGF)",
    remedy: "save it as GraphML, or keep only the edges below the line \"#\", and a loop for each isolated vertex",
};
const LGL: Foreign = Foreign { name: "LGL", remedy: "save it as GraphML, GML or NCOL" };
const XYZ: Foreign = Foreign { name: "an XYZ file of atoms", remedy: "it has no bonds, so list those as edges" };
const OOGL: Foreign = Foreign { name: "a Geomview file other than one OFF object", remedy: "convert it with anytooff" };
const PAJEK: Foreign = Foreign::new("Pajek");
const SIF: Foreign = Foreign::new("Cytoscape's SIF");
const PLANTRI: Foreign = Foreign { name: "the ascii code of plantri -a", remedy: "run plantri without -a" };
const GLASGOW: Foreign = Foreign {
    name: "the Glasgow solver's CSV, with arcs or vertex labels",
    remedy: "write each a>b as a,b, and move the rows a,,label to a --label-file",
};
const KONECT: Foreign = Foreign {
    name: "a bipartite KONECT file, whose two columns are numbered separately",
    remedy: "give each column's ids a prefix of its own, as awk '!/^%/ {print \"a\" $1, \"b\" $2}' does",
};
const MULTILINE: Foreign = Foreign {
    name: "a multiline adjacency list of networkx",
    remedy: "write it with write_adjlist, write_edgelist or write_graphml",
};

/// Formats by how their first line starts, in lower case.
const OPENINGS: [(&str, Foreign); 17] = [
    ("*vertices", PAJEK),
    ("*network", PAJEK),
    ("leda.graph", Foreign::new("LEDA's format")),
    ("nodedef>", Foreign::new("GDF")),
    ("(tlp ", Foreign::new("Tulip's format")),
    ("dl n=", Foreign::new("UCINET's DL")),
    ("dl n =", Foreign::new("UCINET's DL")),
    ("33d32945", Foreign::new("SteinLib's STP")),
    ("<table", Foreign::new("an HTML table")),
    ("\\begin{tab", Foreign::new("a LaTeX table")),
    ("$meshformat", Foreign { name: "a Gmsh mesh", remedy: "save its surface as OFF, OBJ, PLY or STL" }),
    ("# vtk datafile", Foreign { name: "a VTK file", remedy: "save its surface as OFF, OBJ, PLY or STL" }),
    ("% bip ", KONECT),
    ("appearance {", OOGL),
    ("{ appearance", OOGL),
    ("{ list", OOGL),
    ("{ = ", OOGL),
];

/// Refuses a format that its first lines give away. `head` is the start of the text.
pub(super) fn refuse_by_signature(head: &[u8]) -> Result<()> {
    let lower = |line: &[u8]| line[..line.len().min(200)].to_ascii_lowercase();
    let first_line = text_lines(head).next().map(lower).unwrap_or_default();
    let is_remark = |line: &&[u8]| matches!(line, [b'#' | b'%', ..] | [b'/', b'*' | b'/', ..]);
    let first = text_lines(head).find(|line| !is_remark(line)).map(lower).unwrap_or_default();
    let opens =
        |(start, _): &&(&str, Foreign)| [&first_line, &first].iter().any(|line| line.starts_with(start.as_bytes()));
    if let Some((_, foreign)) = OPENINGS.iter().find(opens) {
        return Err(foreign.refusal());
    }
    let keyword = Words::new(before(b'{', &first)).next().unwrap_or_default();
    let has_edge_data = first.ends_with(b"{}") || (first.ends_with(b"}") && first.windows(2).any(|two| two == b"{'"));
    if first.contains(&b'{') && matches!(keyword, b"graph" | b"digraph" | b"strict") && !has_edge_data {
        return Err(Foreign::new("Graphviz DOT").refusal());
    }
    let is_dictionary = first.starts_with(b"{") && first.windows(3).any(|three| matches!(three, b": [" | b": {"));
    let is_list_of_pairs = matches!(first[..], [b'[', b'{' | b'[' | b'(', ..]) && !has_edge_data;
    if is_dictionary || is_list_of_pairs || matches!(first[..], [b'{' | b'['] | [b'{', b'"', ..]) {
        return Err(Foreign::new("JSON or a Python literal").refusal());
    }
    Ok(())
}

/// Refuses a format that only the file's name or the shape of its lines gives away.
pub(super) fn refuse_by_shape(head: &[u8], is_whole: bool, name: &Path) -> Result<()> {
    let mut lines: Vec<&[u8]> = text_lines(head).take(LINES_JUDGED).collect();
    lines.truncate(lines.len() - usize::from(!is_whole && lines.len() > 1));
    let foreign = match extension(name).unwrap_or_default().to_ascii_lowercase().as_str() {
        "xyz" | "extxyz" => XYZ,
        "tgf" => TGF,
        "lgl" => LGL,
        "sif" if lines.iter().any(|line| Words::new(line).count() != 3) => SIF,
        _ if is_xyz(&lines) => XYZ,
        _ if is_tgf(&lines) => TGF,
        _ if is_lgl(&lines) => LGL,
        _ if is_plantri_ascii(&lines) => PLANTRI,
        _ if is_glasgow(&lines) => GLASGOW,
        _ if is_harwell_boeing(&lines) => {
            Foreign { name: "a Harwell-Boeing matrix", remedy: "save it as Matrix Market" }
        }
        _ => return refuse_multiline_lists(head),
    };
    Err(foreign.refusal())
}

/// Refuses lines `vertex count`, each followed by so many lines of a neighbour and its data in braces.
pub(super) fn refuse_multiline_lists(head: &[u8]) -> Result<()> {
    let lines: Vec<&[u8]> = text_lines(head).filter(|line| !line.starts_with(b"#")).take(LINES_JUDGED).collect();
    let has_data = |line: &&[u8]| line.ends_with(b"}");
    // The head may end within its last line.
    let mut rest = &lines[..lines.len().saturating_sub(1)];
    while let [line, after @ ..] = rest {
        let Some(count) = line.rsplit(|byte| b" \t,;|".contains(byte)).next().and_then(parse_u64) else {
            return Ok(());
        };
        let neighbours;
        (neighbours, rest) = after.split_at(after.len().min(count as usize));
        if !neighbours.iter().all(has_data) {
            return Ok(());
        }
    }
    if lines.len() > 2 && lines.iter().any(has_data) { Err(MULTILINE.refusal()) } else { Ok(()) }
}

/// The number of atoms, perhaps a title, then an element and three coordinates on each line.
fn is_xyz(lines: &[&[u8]]) -> bool {
    let is_atom = |line: &&[u8]| {
        let mut coordinates = Words::new(line).skip(1).take(3);
        coordinates.clone().filter(|word| is_number(word)).count() == 3
            && (line[0].is_ascii_alphabetic() || coordinates.all(|word| word.contains(&b'.')))
    };
    let [count, rest @ ..] = lines else { return false };
    let atoms = &rest[usize::from(rest.first().is_some_and(|title| !is_atom(title)))..];
    parse_u64(count)
        .is_some_and(|count| count > 0 && !atoms.is_empty() && atoms.iter().take(count as usize).all(is_atom))
}

fn is_tgf(lines: &[&[u8]]) -> bool {
    let Some(divider) = lines.iter().position(|line| *line == b"#") else { return false };
    fn two_words<'a>(line: &&'a [u8]) -> [&'a [u8]; 2] {
        let mut words = Words::new(line);
        let first = words.next().unwrap_or_default();
        [first, words.next().unwrap_or(first)]
    }
    let [nodes, edges] =
        [&lines[..divider], &lines[divider + 1..]].map(|part| part.iter().map(two_words).collect::<Vec<_>>());
    is_trivial_graph_format(&nodes, &edges)
}

/// Whether rows of an id and a label, each id once, are followed by edges between those ids.
pub(super) fn is_trivial_graph_format<T: Eq + Hash>(nodes: &[[T; 2]], edges: &[[T; 2]]) -> bool {
    // A long edge list is ruled out by its first few ends, without a set of all its vertices.
    if !edges.as_flattened().iter().take(8).all(|end| nodes.iter().any(|[id, _]| id == end)) {
        return false;
    }
    let ids: FxHashSet<&T> = nodes.iter().map(|[id, _]| id).collect();
    let labels = nodes.iter().filter(|[id, label]| id == label || !ids.contains(label)).count();
    ids.len() == nodes.len()
        && 2 * labels > nodes.len()
        && !edges.is_empty()
        && edges.as_flattened().iter().all(|id| ids.contains(id))
}

/// Lines `# vertex`, each followed by a neighbour to a line, perhaps with a weight.
fn is_lgl(lines: &[&[u8]]) -> bool {
    fn head_of(line: &[u8]) -> Option<&[u8]> {
        line.strip_prefix(b"# ").filter(|name| Words::new(name).count() == 1)
    }
    let heads: FxHashSet<&[u8]> = lines.iter().copied().filter_map(head_of).collect();
    let rows = || lines.iter().filter(|line| head_of(line).is_none()).map(|line| Words::new(line));
    let is_weighted = |mut words: Words| words.nth(1).is_some_and(is_number) && words.is_empty();
    let is_bare = |words: Words| words.clone().count() == 1 && !words.flatten().any(|byte| b",;|".contains(byte));
    let lists_a_head = rows().filter_map(|mut words| words.next()).any(|id| heads.contains(id));
    let are_numbers = heads.iter().all(|head| parse_u64(head).is_some());
    lines.first().is_some_and(|line| head_of(line).is_some())
        && rows().next().is_some()
        && (rows().all(is_bare) || (rows().all(is_weighted) && heads.len() > 1 && (lists_a_head || are_numbers)))
}

/// A number of vertices, then so many lists of letters with commas between them.
fn is_plantri_ascii(lines: &[&[u8]]) -> bool {
    let is_code = |line: &&[u8]| match Words::new(line).take(3).collect::<Vec<_>>()[..] {
        [count, lists] => {
            parse_u64(count).is_some_and(|count| count > 1 && count == lists.split(|&byte| byte == b',').count() as u64)
                && lists.iter().all(|&byte| byte == b',' || byte >= b'a')
        }
        _ => false,
    };
    !lines.is_empty() && lines.iter().all(is_code)
}

/// Rows `a>b`, or several rows `a,,label` among rows of two ids.
fn is_glasgow(lines: &[&[u8]]) -> bool {
    let rows: Vec<Vec<&[u8]>> = lines.iter().map(|line| line.split(|&byte| byte == b',').take(4).collect()).collect();
    let is_id = |id: &[u8]| !id.is_empty() && !id.iter().any(|byte| b"<\" \t;|".contains(byte)) && !id.ends_with(b"-");
    // An id that merely holds a `>` is in the second column too.
    let has_mark_in_ids = rows.iter().any(|row| row.get(1).is_some_and(|second| second.contains(&b'>')));
    let is_arc = |row: &Vec<&[u8]>| row.len() <= 2 && row[0].split(|&byte| byte == b'>').map(is_id).eq([true, true]);
    let labelled = rows.iter().filter(|row| matches!(row[..], [id, [], [_, ..]] if is_id(id))).count();
    (!has_mark_in_ids && rows.iter().any(is_arc)) || (labelled > 1 && rows.iter().any(|row| row.len() == 2))
}

/// The third line starts with a type such as `RUA`, and the fourth has Fortran's formats.
fn is_harwell_boeing(lines: &[&[u8]]) -> bool {
    let [_, _, kind, [b'(', ..], ..] = lines else { return false };
    let letters: [&[u8]; 4] = [b"RCPI", b"SUHZR", b"AE", b" "];
    kind.len() > 4 && kind.iter().zip(letters).all(|(byte, allowed)| allowed.contains(&byte.to_ascii_uppercase()))
}
