//! The saved form of a family. docs/families.md gives the layout.

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::budget::MemoryBudget;
use super::diagram::Diagram;
use super::ground::GroundSet;
use crate::support::files::{OutputFile, open_input, watched_stdin};
use crate::support::{Control, Error, Result};

const MAGIC: &[u8; 8] = b"SSFAMILY";
const VERSION: u64 = 1;
/// Lengths in a damaged file can be anything, so memory is taken only as the data arrives, this many words at a time.
const CHUNK: usize = 8192;

struct Writer {
    file: BufWriter<OutputFile>,
    hash: Xxh3,
}

impl Writer {
    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.hash.update(bytes);
        Ok(self.file.write_all(bytes)?)
    }

    fn words(&mut self, words: &[u64]) -> Result<()> {
        self.bytes(&words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
    }
}

pub(super) fn save(ground: &GroundSet, diagram: &Diagram, path: &Path, control: &Control) -> Result<()> {
    let mut writer = Writer { file: BufWriter::new(OutputFile::create(path, control)?), hash: Xxh3::new() };
    writer.bytes(MAGIC)?;
    writer.words(&[VERSION, ground.edges.len() as u64, ground.weights.is_some().into(), diagram.root.into()])?;
    for id in ground.edges.as_flattened() {
        writer.words(&[id.len() as u64])?;
        writer.bytes(id.as_bytes())?;
    }
    writer.words(&ground.weights.iter().flatten().map(|weight| weight.to_bits()).collect::<Vec<_>>())?;
    for (level, (&edge, nodes)) in (1..).zip(ground.order.iter().zip(&diagram.levels)) {
        control.progress("writing", level, ground.order.len() as u64);
        writer.words(&[edge as u64, nodes.len() as u64])?;
        for chunk in nodes.chunks(CHUNK) {
            control.check()?;
            writer.words(chunk)?;
        }
    }
    writer.words(&[writer.hash.digest()])?;
    writer.file.into_inner().map_err(io::IntoInnerError::into_error)?.commit()
}

struct Reader {
    file: Box<dyn Read>,
    hash: Xxh3,
    offset: u64,
}

impl Reader {
    fn up_to(&mut self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length.min(8 * CHUNK as u64) as usize);
        self.offset += (&mut self.file).take(length).read_to_end(&mut bytes)? as u64;
        self.hash.update(&bytes);
        Ok(bytes)
    }

    fn bytes(&mut self, length: u64) -> Result<Vec<u8>> {
        let bytes = self.up_to(length)?;
        if bytes.len() as u64 == length { Ok(bytes) } else { Err(damaged("it ends early").at_offset(self.offset)) }
    }

    fn words(&mut self, count: u64) -> Result<Vec<u64>> {
        Ok(self.bytes(8 * count)?.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)).collect())
    }

    fn word(&mut self) -> Result<u64> {
        Ok(self.words(1)?[0])
    }

    fn text(&mut self) -> Result<String> {
        let length = self.word()?;
        String::from_utf8(self.bytes(length)?).map_err(|_| damaged("an id is not UTF-8").at_offset(self.offset))
    }
}

fn damaged(sign: &str) -> Error {
    Error::input(format!("the saved family is damaged: {sign}")).remedy("build and save it again")
}

pub(super) fn load(path: &Path, control: &Control) -> Result<(GroundSet, Diagram)> {
    let file = if path == Path::new("-") { watched_stdin(control) } else { open_input(path, control)? };
    let mut reader = Reader { file, hash: Xxh3::new(), offset: 0 };
    if reader.up_to(MAGIC.len() as u64)? != MAGIC {
        return Err(Error::input("this is not a saved family")
            .remedy("for a graph, add --class, --subdivisions-of, --copies-of or --forbid"));
    }
    let version = reader.word()?;
    if version != VERSION {
        return Err(Error::input(format!("the saved family has version {version}, and this build reads {VERSION}"))
            .remedy("upgrade surfsplit, or build and save the family again"));
    }
    let [edge_count, has_weights, root] = [reader.word()?, reader.word()?, reader.word()?];
    let edges: Vec<_> = (0..edge_count).map(|_| Ok([reader.text()?, reader.text()?])).collect::<Result<_>>()?;
    let weights = (has_weights != 0).then(|| reader.words(edge_count)).transpose()?;
    let weights = weights.map(|words| words.into_iter().map(f64::from_bits).collect());
    let budget = MemoryBudget::new(control);
    let mut order = Vec::new();
    let mut levels = Vec::new();
    for _ in 0..edge_count {
        order.push(reader.word()? as usize);
        let length = reader.word()?;
        let mut nodes = budget.vec();
        while (nodes.len() as u64) < length {
            control.check()?;
            nodes.extend(&reader.words((length - nodes.len() as u64).min(CHUNK as u64))?)?;
        }
        nodes.shrink();
        levels.push(nodes);
    }
    let (computed, stored) = (reader.hash.digest(), reader.word()?);
    if computed != stored {
        return Err(damaged(&format!("its checksum is {computed:016x}, not {stored:016x}")));
    }
    if !reader.up_to(1)?.is_empty() {
        return Err(damaged("bytes follow its end").at_offset(reader.offset - 1));
    }
    let diagram = Diagram { levels, root: root.min(2) as u32 };
    let mut sorted = order.clone();
    sorted.sort_unstable();
    if !diagram.is_well_formed() || !sorted.into_iter().eq(0..edges.len()) {
        return Err(damaged("its levels do not form a diagram"));
    }
    Ok((GroundSet { edges, weights, order }, diagram))
}
