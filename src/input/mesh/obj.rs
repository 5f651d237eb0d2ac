//! Wavefront OBJ: vertices, faces and polylines.

use super::Mesh;
use crate::graph::{MAX_HOST_VERTICES, RawGraph};
use crate::input::stream::{Input, LineParser, Words, before, lines_of, parse_lines, parse_u64, quoted};
use crate::input::{ReadOptions, limits};
use crate::support::{Control, Error, Result};

/// Statements that say nothing about the graph.
const IGNORED: [&str; 26] = [
    "vt",
    "vn",
    "vp",
    "vc",
    "g",
    "o",
    "s",
    "p",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
    "bmat",
    "step",
    "end",
];

pub(crate) fn read_obj(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let mut obj = Obj { builder: MeshBuilder::new(options.coordinates), highest_line: 0, first_unknown: None };
    parse_lines(input, &mut obj)?;
    let MeshBuilder { mesh, highest, .. } = obj.builder;
    if highest > mesh.vertices {
        let vertices = limits::vertex_count(mesh.vertices)?;
        Words::in_range(highest.into(), 1, vertices).map_err(|error| error.at_line(obj.highest_line))?;
    }
    if let Some((line, keyword)) = obj.first_unknown {
        if mesh.vertices == 0 {
            return Err(Error::input(format!("{keyword} is not an OBJ statement"))
                .at_line(line)
                .remedy("name the --format"));
        }
        input
            .control()
            .notice(&format!("statements such as {keyword} on line {line} are not polygons, and are skipped"));
    }
    mesh.finish(1, input.control())
}

struct MeshBuilder {
    mesh: Mesh,
    /// The highest vertex number used, which may be defined later.
    highest: u64,
    corners: Vec<u32>,
}

impl MeshBuilder {
    fn new(keep_coordinates: bool) -> Self {
        Self { mesh: Mesh::new(keep_coordinates), highest: 0, corners: Vec::new() }
    }

    /// Returns whether the statement is known. `defined` counts the vertices before it, if that is known.
    fn statement(&mut self, line: &[u8], defined: Option<u64>) -> Result<bool> {
        let mut words = Words::new(line);
        match words.next() {
            Some(b"v" | b"V") => {
                let wanted = self.mesh.keeps_coordinates();
                let (x, y) = (words.float_if(wanted, "a coordinate")?, words.float_if(wanted, "a coordinate")?);
                let z = if words.is_empty() { 0.0 } else { words.float_if(wanted, "a coordinate")? };
                self.mesh.add_vertex([x, y, z]);
            }
            Some(b"f" | b"F" | b"fo" | b"FO") => {
                self.read_corners(words, defined)?;
                self.mesh.add_polygon(&self.corners);
            }
            Some(b"l" | b"L") => {
                self.read_corners(words, defined)?;
                self.mesh.edges.extend(self.corners.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            Some(other) => return Ok(IGNORED.iter().any(|known| known.as_bytes().eq_ignore_ascii_case(other))),
            None => {}
        }
        Ok(true)
    }

    fn read_corners(&mut self, mut words: Words, defined: Option<u64>) -> Result<()> {
        self.corners.clear();
        while !words.is_empty() {
            let mut rest = words.clone();
            let number = words.plain_integer().or_else(|| corner_number(words.next()?, defined));
            let Some(number) = number.filter(|number| (1..=MAX_HOST_VERTICES).contains(number)) else {
                let word = rest.next().unwrap_or_default();
                let defined = defined.unwrap_or(0);
                return Err(Error::input(format!("{} is out of range or not a vertex number", quoted(word)))
                    .remedy(format!("the {defined} vertices so far count up from 1, or back from -1")));
            };
            self.highest = self.highest.max(number);
            self.corners.push(number as u32 - 1);
        }
        if self.corners.len() < 2 {
            return Err(Error::input(format!("expected at least 2 vertices, found {}", self.corners.len())));
        }
        Ok(())
    }
}

/// The vertex, from 1, of a corner such as `7/2/3` or `-1`.
fn corner_number(word: &[u8], defined: Option<u64>) -> Option<u64> {
    match &word[..word.iter().position(|&byte| byte == b'/').unwrap_or(word.len())] {
        [b'-', back @ ..] => (defined? + 1).checked_sub(parse_u64(back).filter(|&back| back > 0)?),
        [b'+', digits @ ..] | digits => parse_u64(digits),
    }
}

struct Obj {
    builder: MeshBuilder,
    highest_line: u64,
    first_unknown: Option<(u64, String)>,
}

impl LineParser for Obj {
    type ParsedBlock = MeshBuilder;

    fn scan(&self, block: &[u8]) -> Option<MeshBuilder> {
        let mut builder = MeshBuilder::new(self.builder.mesh.keeps_coordinates());
        let is_plain = memchr::memchr2(b'\\', b'#', block).is_none();
        (is_plain && lines_of(block).all(|line| builder.statement(line, None).unwrap_or(false))).then_some(builder)
    }

    fn append(&mut self, parsed: MeshBuilder) -> bool {
        let is_defined = parsed.highest <= self.builder.mesh.vertices + parsed.mesh.vertices;
        if is_defined {
            self.builder.mesh.append(parsed.mesh);
        }
        is_defined
    }

    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.builder.mesh.make_room(control)
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        let number = input.lines_read() + 1;
        let Some(mut line) = input.next_line_with_end()? else { return Ok(()) };
        let is_unended = !matches!(line, [.., b'\n' | b'\r']);
        line = line.trim_ascii();
        if is_unended && matches!(line, [b'f' | b'F', b' ', ..]) && Words::new(line).count() == 3 {
            return Err(
                Error::input("the file ends in a face of two corners").remedy("it is truncated; if not, end the line")
            );
        }
        let mut joined = Vec::new();
        if line.ends_with(b"\\") && is_geometry(line) {
            while let Some(start) = line.strip_suffix(b"\\") {
                joined.extend_from_slice(start);
                joined.push(b' ');
                if joined.len() > limits::MAX_LINE {
                    return Err(limits::line_too_long());
                }
                line = input.next_line()?.ok_or_else(|| Error::input("the file ends in a continued line"))?;
            }
            joined.extend_from_slice(line);
            line = &joined;
        }
        let highest = self.builder.highest;
        if !self.builder.statement(before(b'#', line), Some(self.builder.mesh.vertices))? && line != b"\x1a" {
            let keyword = Words::new(line).next().unwrap_or_default();
            if keyword.contains(&0) {
                return Err(Error::input("this is not text: it holds a zero byte"));
            }
            self.first_unknown.get_or_insert_with(|| (number, quoted(keyword)));
        }
        if self.builder.highest > highest {
            self.highest_line = number;
        }
        Ok(())
    }
}

/// A comment or a material's folder may end in a backslash without going on.
fn is_geometry(line: &[u8]) -> bool {
    matches!(line[0], b'v' | b'V' | b'f' | b'F' | b'l' | b'L') && !line.contains(&b'#')
}
