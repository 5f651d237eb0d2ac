//! The body of a PLY file: vertices, faces, triangle strips and edges, as text or binary.

use super::Mesh;
use super::ply_header::{Element, Encoding, Header, Role, Scalar};
use crate::graph::RawGraph;
use crate::input::stream::{Input, LineParser, Words, lines_of, parse_lines};
use crate::input::{ReadOptions, limits};
use crate::support::{Control, Error, Result};

pub(crate) fn read_ply(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let header = Header::read(input)?;
    let mut builder = MeshBuilder::new(header.vertices, options.coordinates);
    if header.encoding == Encoding::Text {
        let mut text = Text { elements: &header.elements, rows: 0, builder };
        parse_lines(input, &mut text)?;
        return match text.elements.first() {
            Some(element) => Err(limits::ends_early(text.rows, element.count, &format!("{} rows", element.name))),
            None => text.builder.mesh.finish(0, input.control()),
        };
    }
    let mut values = Binary { input, is_big: header.encoding == Encoding::BigEndian };
    for element in &header.elements {
        for row in 0..element.count {
            let offset = values.input.offset();
            builder.row(element, &mut values).map_err(|error| error.at_offset(offset))?;
            builder.mesh.make_room_at(row, values.input.control())?;
        }
    }
    input.expect_padding(Error::input("there is more data than the header declares").remedy("correct the header"))?;
    builder.mesh.finish(0, input.control())
}

trait Values {
    /// Every index fits a float exactly.
    fn next_value(&mut self, kind: Scalar) -> Result<f64>;

    fn skip_value(&mut self, kind: Scalar) -> Result<()>;

    /// The next value if it is a whole number in its usual form.
    fn plain_whole(&mut self, kind: Scalar) -> Option<i64>;

    #[inline(always)]
    fn next_whole(&mut self, kind: Scalar) -> Result<i64> {
        if let Some(whole) = self.plain_whole(kind) {
            return Ok(whole);
        }
        let value = self.next_value(kind)?;
        let whole = value as i64;
        if whole as f64 == value {
            Ok(whole)
        } else {
            Err(Error::input(format!("expected a whole number, found {value}")))
        }
    }
}

impl Values for Words<'_> {
    #[inline(always)]
    fn plain_whole(&mut self, _: Scalar) -> Option<i64> {
        self.plain_integer().map(|whole| whole as i64)
    }

    #[inline]
    fn next_value(&mut self, _: Scalar) -> Result<f64> {
        self.float("a number")
    }

    #[inline]
    fn skip_value(&mut self, _: Scalar) -> Result<()> {
        let start = self.clone();
        self.float_if(false, "a number")
            .map(drop)
            .or_else(|error| if is_not_finite(start) { Ok(()) } else { Err(error) })
    }
}

/// Whether the next word is how Windows prints a NaN or an infinity, such as `-nan(ind)` or `1.#QNAN`.
#[cold]
fn is_not_finite(mut words: Words) -> bool {
    let word = words.next().unwrap_or_default().to_ascii_lowercase();
    let unsigned = word.strip_prefix(b"-").unwrap_or(&word);
    unsigned.starts_with(b"nan(") || unsigned.starts_with(b"1.#")
}

struct Binary<'a> {
    input: &'a mut Input,
    is_big: bool,
}

impl Values for Binary<'_> {
    #[inline(always)]
    fn plain_whole(&mut self, kind: Scalar) -> Option<i64> {
        let &bytes = self.input.buffered().first_chunk::<4>()?;
        let word = if self.is_big { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) };
        let whole = match kind {
            Scalar::Unsigned(1) => bytes[0].into(),
            Scalar::Unsigned(4) => word.into(),
            Scalar::Signed(4) => word.cast_signed().into(),
            _ => return None,
        };
        self.input.skip(kind.size(), 0);
        Some(whole)
    }

    #[inline]
    fn next_value(&mut self, kind: Scalar) -> Result<f64> {
        let bytes = self.input.exactly(kind.size())?.iter();
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if self.is_big { bytes.fold(0, push) } else { bytes.rfold(0, push) };
        Ok(match kind {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    #[inline]
    fn skip_value(&mut self, kind: Scalar) -> Result<()> {
        self.input.exactly(kind.size()).map(drop)
    }
}

struct MeshBuilder {
    vertices: u32,
    mesh: Mesh,
    corners: Vec<u32>,
}

impl MeshBuilder {
    fn new(vertices: u32, keep_coordinates: bool) -> Self {
        Self { vertices, mesh: Mesh::new(keep_coordinates), corners: Vec::new() }
    }

    fn row(&mut self, element: &Element, values: &mut impl Values) -> Result<()> {
        let mut point = [0.0; 3];
        let mut ends = [0; 2];
        for property in &element.properties {
            let length = property.length.map_or(Ok(1), |kind| values.next_whole(kind))?;
            let length = u64::try_from(length).map_err(|_| Error::input(format!("a list has the length {length}")))?;
            let kind = property.value;
            self.corners.clear();
            match property.role {
                Role::Coordinate(axis) if self.mesh.keeps_coordinates() => point[axis] = values.next_value(kind)?,
                Role::Coordinate(_) | Role::Unused => (0..length).try_for_each(|_| values.skip_value(kind))?,
                Role::End(end) => {
                    ends[end] = Words::in_range(values.next_whole(kind)?.into(), 0, self.vertices)?;
                    self.mesh.edges.extend((end == 1).then_some(ends));
                }
                Role::Polygon => {
                    for _ in 0..length {
                        self.corners.push(Words::in_range(values.next_whole(kind)?.into(), 0, self.vertices)?);
                    }
                    self.mesh.add_polygon(&self.corners);
                }
                Role::Strips => (0..length).try_for_each(|_| self.extend_strip(values.next_whole(kind)?))?,
            }
        }
        if element.name == "vertex" {
            self.mesh.add_vertex(point);
        }
        Ok(())
    }

    /// -1 starts a new strip. A triangle that repeats a corner only stitches strips together, and has no sides.
    fn extend_strip(&mut self, index: i64) -> Result<()> {
        if index == -1 || index == i64::from(u32::MAX) {
            self.corners.clear();
            return Ok(());
        }
        self.corners.push(Words::in_range(index.into(), 0, self.vertices)?);
        if let [.., a, b, c] = self.corners[..]
            && a != b
            && b != c
            && c != a
        {
            self.mesh.add_polygon(&if self.corners.len() % 2 == 1 { [a, b, c] } else { [b, a, c] });
        }
        Ok(())
    }
}

/// A row to a line. Words past a row's properties are ignored, since MeshLab writes such.
struct Text<'a> {
    /// Those not yet read to their end.
    elements: &'a [Element],
    /// How many rows of the first have been read.
    rows: u64,
    builder: MeshBuilder,
}

impl Text<'_> {
    fn advance(&mut self, rows: u64) {
        self.rows += rows;
        if self.rows == self.elements[0].count {
            self.elements = &self.elements[1..];
            self.rows = 0;
        }
    }
}

impl LineParser for Text<'_> {
    /// The rows, their number, and the number of elements that were left when they were read.
    type ParsedBlock = (Mesh, u64, usize);

    fn scan(&self, block: &[u8]) -> Option<Self::ParsedBlock> {
        let mut builder = MeshBuilder::new(self.builder.vertices, self.builder.mesh.keeps_coordinates());
        let mut rows = 0;
        for line in lines_of(block) {
            builder.row(self.elements.first()?, &mut Words::new(line)).ok()?;
            rows += 1;
        }
        Some((builder.mesh, rows, self.elements.len()))
    }

    fn append(&mut self, (mesh, rows, elements): Self::ParsedBlock) -> bool {
        let fits = elements == self.elements.len() && self.rows + rows <= self.elements[0].count;
        if fits {
            self.builder.mesh.append(mesh);
            self.advance(rows);
        }
        fits
    }

    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.builder.mesh.make_room(control)
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        let Some(line) = input.next_content(b"#\x1a")? else { return Ok(()) };
        let too_much = || Error::input("there is more data than the header declares").remedy("correct the header");
        self.builder.row(self.elements.first().ok_or_else(too_much)?, &mut Words::new(line))?;
        self.advance(1);
        Ok(())
    }
}
