//! The header of a PLY file: its encoding, and what each element's properties mean to a graph.

use crate::input::limits;
use crate::input::stream::{Input, Words, decode, quoted};
use crate::support::{Error, Result};

/// Elements and properties together.
const MAX_DECLARATIONS: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A kind of number, and its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    fn named(name: Option<&[u8]>) -> Result<Self> {
        Ok(match name.unwrap_or_default() {
            b"char" | b"int8" => Self::Signed(1),
            b"uchar" | b"uint8" => Self::Unsigned(1),
            b"short" | b"int16" => Self::Signed(2),
            b"ushort" | b"uint16" => Self::Unsigned(2),
            b"int" | b"int32" => Self::Signed(4),
            b"uint" | b"uint32" => Self::Unsigned(4),
            b"int64" => Self::Signed(8),
            b"uint64" => Self::Unsigned(8),
            b"float" | b"float32" => Self::Float(4),
            b"double" | b"float64" => Self::Float(8),
            other => return Err(Error::input(format!("{} is not a PLY type", quoted(other)))),
        })
    }

    pub(super) fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Coordinate(usize),
    /// One end of an edge.
    End(usize),
    Polygon,
    Strips,
    Unused,
}

pub(super) struct Property {
    /// For a list, the type of its length.
    pub(super) length: Option<Scalar>,
    pub(super) value: Scalar,
    pub(super) role: Role,
}

pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
    /// Whether it refers to vertices in a way that is not read.
    has_unread_vertices: bool,
}

impl Element {
    fn has(&self, role: Role) -> bool {
        self.properties.iter().any(|property| property.role == role)
    }

    fn add_property(&mut self, mut words: Words) -> Result<()> {
        let kind = words.next();
        let length = (kind == Some(b"list")).then(|| Scalar::named(words.next())).transpose()?;
        let value = Scalar::named(if length.is_some() { words.next() } else { kind })?;
        let name = words.next().unwrap_or_default();
        let role = match (self.name.as_str(), length.is_some(), name) {
            ("vertex", false, [axis @ b'x'..=b'z']) => Role::Coordinate(usize::from(axis - b'x')),
            ("edge", false, b"vertex1" | b"v1" | b"v0" | b"source" | b"vertex2" | b"target") => {
                Role::End(usize::from(self.has(Role::End(0))))
            }
            ("face" | "edge", true, b"vertex_indices" | b"vertex_index") => Role::Polygon,
            ("tristrips", true, b"vertex_indices" | b"vertex_index") => Role::Strips,
            _ => Role::Unused,
        };
        let is_known = matches!(self.name.as_str(), "vertex" | "face" | "edge" | "tristrips");
        self.has_unread_vertices |= !is_known && matches!(name, b"vertex_indices" | b"vertex_index" | b"vertex1");
        self.properties.push(Property { length, value, role: if self.has(role) { Role::Unused } else { role } });
        Ok(())
    }

    /// Refuses to pass over faces or edges whose vertices have a name that is not known.
    fn check(&self) -> Result<()> {
        let is_understood = match self.name.as_str() {
            "vertex" => !self.properties.is_empty(),
            "face" => self.has(Role::Polygon),
            "tristrips" => self.has(Role::Strips),
            "edge" => self.has(Role::Polygon) || self.has(Role::End(1)),
            _ => true,
        };
        if !is_understood && self.count > 0 {
            return Err(Error::input(format!("the element {:?} lacks its usual properties", self.name))
                .remedy("a vertex needs x, y and z, a face the list vertex_indices, and an edge vertex1 and vertex2"));
        }
        Ok(())
    }
}

pub(super) struct Header {
    pub(super) encoding: Encoding,
    pub(super) vertices: u32,
    /// Those that take any room in the file.
    pub(super) elements: Vec<Element>,
}

impl Header {
    pub(super) fn read(input: &mut Input) -> Result<Self> {
        if !input.next_content(b"#")?.is_some_and(|line| line.eq_ignore_ascii_case(b"ply")) {
            return Err(Error::input("a PLY file starts with the line \"ply\""));
        }
        let mut encoding = None;
        let mut elements = Vec::<Element>::new();
        let mut declarations = 0;
        loop {
            let no_end = || Error::input("the file ends before \"end_header\"").remedy("it is truncated");
            let line = input.next_content(b"#")?.ok_or_else(no_end)?.to_ascii_lowercase();
            let mut words = Words::new(&line);
            match (words.next().unwrap_or_default(), elements.last_mut()) {
                (b"end_header", _) => break,
                (b"format", _) => encoding = Some(Self::encoding(words.next().unwrap_or_default())?),
                (b"element", _) => {
                    let name = match words.next().unwrap_or_default() {
                        b"faces" | b"polygon" | b"polygons" | b"triangle" | b"triangles" | b"quad" | b"quads" => {
                            "face".into()
                        }
                        b"edges" => "edge".into(),
                        name => decode(name).chars().take(40).collect::<String>(),
                    };
                    let count = words.integer("the number of elements")?;
                    if name == "vertex" {
                        limits::vertex_count(count).map(drop)
                    } else {
                        limits::spilled_edge_count(count).map(drop)
                    }?;
                    elements.push(Element { name, count, properties: Vec::new(), has_unread_vertices: false });
                }
                (b"property", Some(element)) => element.add_property(words)?,
                // Old versions of Blender leave out the word `comment`.
                (b"comment" | b"obj_info" | b"created", _) => continue,
                (other, _) => return Err(Error::input(format!("{} is out of place in a PLY header", quoted(other)))),
            }
            declarations += 1;
            if declarations > MAX_DECLARATIONS {
                return Err(Error::limit(format!("the header exceeds the limit of {MAX_DECLARATIONS} declarations")));
            }
        }
        elements.iter().try_for_each(Element::check)?;
        let vertices = match elements.iter().filter(|element| element.name == "vertex").collect::<Vec<_>>()[..] {
            [only] => only.count as u32,
            _ => return Err(Error::input("the header must declare the element \"vertex\" once")),
        };
        elements.retain(|element| element.count > 0 && !element.properties.is_empty());
        if let Some(unread) = elements.iter().find(|element| element.has_unread_vertices) {
            let cause = format!("the element {:?} lists vertices, but is not read", unread.name);
            let remedy = "if its rows are polygons, call it \"face\"";
            if !elements.iter().any(|element| matches!(element.name.as_str(), "face" | "edge" | "tristrips")) {
                return Err(Error::input(cause).remedy(remedy));
            }
            input.control().notice(&format!("{cause}; {remedy}"));
        }
        let encoding = encoding.ok_or_else(|| Error::input("the header has no \"format\" line"))?;
        Ok(Self { encoding, vertices, elements })
    }

    fn encoding(name: &[u8]) -> Result<Encoding> {
        match name {
            b"ascii" => Ok(Encoding::Text),
            b"binary_little_endian" => Ok(Encoding::LittleEndian),
            b"binary_big_endian" => Ok(Encoding::BigEndian),
            _ => Err(Error::input(format!("{} is not a PLY format", quoted(name)))),
        }
    }
}
