//! Geomview's OFF, with its `ST`, `C`, `N`, `4` and `n` variants, as text or binary.

use super::Mesh;
use super::oogl::{off_keyword, off_wrapper};
use crate::graph::RawGraph;
use crate::input::stream::{HEAD, Input, LineParser, Words, before, lines_of, parse_float, parse_lines};
use crate::input::{ReadOptions, limits};
use crate::support::{Control, Error, ErrorKind, Result};

/// A file up to this size is read again as free words if it fails with a record to a line.
const MAX_FREE_FORM: usize = 2 << 20;

pub(crate) fn read_off(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let head = input.peek(HEAD)?;
    let (wrapper, braces) = off_wrapper(head).unwrap_or_default();
    let lines = head[..wrapper].windows(2).filter(|two| two == b"\r\n").count();
    let lines = head[..wrapper].iter().filter(|byte| b"\r\n".contains(byte)).count() - lines;
    input.skip(wrapper, lines as u64);
    let no_counts = || Error::input("the file ends before the numbers of vertices and faces");
    let line = input.next_content(b"#")?.ok_or_else(no_counts)?.to_vec();
    let (prefix, rest) = off_keyword(&line).unwrap_or((b"", &line));
    if before(b'#', rest).trim_ascii().eq_ignore_ascii_case(b"BINARY") {
        return read_binary(input, prefix, Mesh::new(options.coordinates))
            .map_err(|error| error.at_offset(input.offset()));
    }
    let mut header = before(b'#', rest).to_vec();
    let mut read_until = |words: usize, header: &mut Vec<u8>| -> Result<()> {
        while Words::new(header).count() < words {
            header.push(b' ');
            header.extend_from_slice(before(b'#', input.next_content(b"#")?.ok_or_else(no_counts)?));
        }
        Ok(())
    };
    // In a keyword in lower case, `n` may be `N`: then three numbers follow on one line, not one or four.
    read_until(1, &mut header)?;
    let has_dimension = prefix.ends_with(b"n") && Words::new(&header).count() != 3;
    read_until(2 + usize::from(has_dimension), &mut header)?;
    let mut words = Words::new(&header);
    let dimension = if has_dimension { words.integer("the dimension")? } else { 3 };
    let vertices = limits::vertex_count(words.integer("the number of vertices")?)?;
    let faces = limits::spilled_edge_count(words.integer("the number of faces")?)? as u64;
    words.next();
    words.end()?;
    let values = vertex_values(prefix, dimension);
    let new = || Off {
        dimension: dimension.clamp(1, 3) as usize,
        vertices,
        faces,
        faces_read: 0,
        braces,
        mesh: Mesh::new(options.coordinates),
        corners: Vec::new(),
        first_short: None,
    };
    let body = Some(input.peek(MAX_FREE_FORM)?).filter(|body| body.len() < MAX_FREE_FORM).map(<[u8]>::to_vec);
    let mesh = new().read(input).or_else(|error| {
        let Some(body) = body.filter(|_| error.kind() == ErrorKind::Input) else { return Err(error) };
        new().read_free_form(&mut Input::new(std::io::Cursor::new(body), input.control()), values).ok_or(error)
    })?;
    mesh.finish(0, input.control())
}

/// How many numbers a vertex has, with its normal, colour and texture.
fn vertex_values(prefix: &[u8], dimension: u64) -> u64 {
    let has = |mark: u8| u64::from(prefix.contains(&mark));
    dimension.saturating_mul(1 + has(b'N')).saturating_add(has(b'4') + 4 * has(b'C') + 2 * has(b'S'))
}

struct Off {
    dimension: usize,
    vertices: u32,
    faces: u64,
    faces_read: u64,
    /// How many braces around the object are still open.
    braces: usize,
    mesh: Mesh,
    corners: Vec<u32>,
    first_short: Option<Error>,
}

impl Off {
    fn read(mut self, input: &mut Input) -> Result<Mesh> {
        let outcome = parse_lines(input, &mut self).and_then(|()| self.check_counts());
        // When a short record took in the next line, and all went wrong after that, the fault is there.
        outcome
            .map_err(|error| self.first_short.take().filter(|_| error.kind() == ErrorKind::Input).unwrap_or(error))?;
        Ok(self.mesh)
    }

    /// Geomview takes `values` numbers for each vertex, wherever the lines end.
    fn read_free_form(mut self, input: &mut Input, values: u64) -> Option<Mesh> {
        let mut point = [0.0; 3];
        let mut found = 0;
        while self.wants_vertex() {
            for word in Words::new(before(b'#', input.next_content(b"#").ok()??)) {
                let value = parse_float(word)?;
                if let Some(coordinate) = point[..self.dimension].get_mut(found as usize) {
                    *coordinate = value;
                }
                found = (found + 1) % values.max(1);
                if found == 0 {
                    self.mesh.add_vertex(point);
                }
            }
        }
        let faces = self.faces;
        let is_aligned = found == 0 && self.mesh.vertices == u64::from(self.vertices);
        // In a truncated file, coordinates could pass for faces of no corner or one.
        let has_all_faces = |mesh: &Mesh| (mesh.faces.len() + mesh.edges.len()) as u64 == faces;
        self.read(input).ok().filter(|mesh| is_aligned && faces > 0 && has_all_faces(mesh))
    }

    fn wants_vertex(&self) -> bool {
        self.mesh.vertices < u64::from(self.vertices)
    }

    fn check_counts(&self) -> Result<()> {
        if self.wants_vertex() {
            return Err(limits::ends_early(self.mesh.vertices, self.vertices, "vertices"));
        }
        if self.faces_read < self.faces {
            return Err(limits::ends_early(self.faces_read, self.faces, "faces"));
        }
        Ok(())
    }

    /// What follows a vertex or face on its line is colour, normal or texture.
    fn record(&self, line: &[u8], mesh: &mut Mesh, corners: &mut Vec<u32>) -> Result<()> {
        let mut words = Words::new(line);
        if self.wants_vertex() {
            let mut point = [0.0; 3];
            for value in &mut point[..self.dimension] {
                *value = words.float_if(mesh.keeps_coordinates(), "a coordinate")?;
            }
            mesh.add_vertex(point);
        } else {
            corners.clear();
            for _ in 0..words.integer("the number of a face's corners")? {
                corners.push(words.vertex(0, self.vertices)?);
            }
            mesh.add_polygon(corners);
        }
        Ok(())
    }

    /// How many more words the record needs than the line has.
    fn missing_words(&self, line: &[u8]) -> u64 {
        let corners = || Words::new(line).integer("").map_or(0, |corners| corners.saturating_add(1));
        let needed = if self.wants_vertex() { self.dimension as u64 } else { corners() };
        needed.saturating_sub(Words::new(line).count() as u64)
    }
}

impl LineParser for Off {
    /// The records and, if they are faces, their number.
    type ParsedBlock = (Mesh, Option<u64>);

    fn scan(&self, block: &[u8]) -> Option<Self::ParsedBlock> {
        let mut mesh = Mesh::new(self.mesh.keeps_coordinates());
        let mut corners = Vec::new();
        let mut records = 0;
        for line in lines_of(block) {
            self.record(line, &mut mesh, &mut corners).ok()?;
            records += 1;
        }
        Some((mesh, (!self.wants_vertex()).then_some(records)))
    }

    fn append(&mut self, (mesh, faces): Self::ParsedBlock) -> bool {
        let faces_read = self.faces_read + faces.unwrap_or(0);
        let fits = self.mesh.vertices + mesh.vertices <= u64::from(self.vertices) && faces_read <= self.faces;
        if fits {
            self.faces_read = faces_read;
            self.mesh.append(mesh);
        }
        fits
    }

    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.mesh.make_room(control)
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        let Some(line) = input.next_content(b"#\x1a")? else { return Ok(()) };
        let mut line = before(b'#', line).trim_ascii_end();
        while let (1.., [rest @ .., b'}']) = (self.braces, line) {
            self.braces -= 1;
            line = rest.trim_ascii_end();
        }
        if line.is_empty() {
            return Ok(());
        }
        let is_face = !self.wants_vertex();
        if is_face && self.faces_read == self.faces {
            return Err(limits::goes_on(self.faces, "faces"));
        }
        let mut mesh = std::mem::take(&mut self.mesh);
        let mut corners = std::mem::take(&mut self.corners);
        self.mesh.vertices = mesh.vertices;
        if let Err(error) = self.record(line, &mut mesh, &mut corners) {
            // The format lets a record run over several lines.
            let mut missing = self.missing_words(line);
            let mut joined = line.to_vec();
            if missing == 0 {
                return Err(error);
            }
            self.first_short.get_or_insert(error.at_line(input.line()));
            while missing > 0 && joined.len() < limits::MAX_LINE {
                let Some(more) = input.next_content(b"#")?.map(|line| before(b'#', line)) else { break };
                missing = missing.saturating_sub(Words::new(more).count() as u64);
                joined.push(b' ');
                joined.extend_from_slice(more);
            }
            self.record(&joined, &mut mesh, &mut corners)?;
        }
        self.mesh = mesh;
        self.corners = corners;
        self.faces_read += u64::from(is_face);
        Ok(())
    }
}

/// All values are big-endian, of 32 bits.
fn read_binary(input: &mut Input, prefix: &[u8], mut mesh: Mesh) -> Result<RawGraph> {
    let control = &input.control().clone();
    let mut next = || input.exactly(4).map(|bytes| u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]));
    let dimension = if prefix.contains(&b'n') { u64::from(next()?).max(1) } else { 3 };
    let values = vertex_values(prefix, dimension);
    let vertices = limits::vertex_count(next()?.into())?;
    let faces = next()?;
    let _edges = next()?;
    for v in 0..vertices {
        let mut point = [0.0; 3];
        for at in 0..values {
            let value = f32::from_bits(next()?);
            if at < dimension.min(3) {
                point[at as usize] = value.into();
            }
        }
        mesh.add_vertex(point);
        mesh.make_room_at(v.into(), control)?;
    }
    for face in 0..faces {
        let corners = (0..next()?).map(|_| Words::in_range(next()?.into(), 0, vertices));
        mesh.add_polygon(&corners.collect::<Result<Vec<u32>>>()?);
        (0..next()?).try_for_each(|_| next().map(|_colour| ()))?;
        mesh.make_room_at(face.into(), control)?;
    }
    if input.next_content(b"}")?.is_some() {
        return Err(limits::goes_on(faces, "faces"));
    }
    mesh.finish(0, input.control())
}
