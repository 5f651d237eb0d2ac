//! Matrix Market: a square matrix whose entries are edges.

use super::pairs::Pairs;
use crate::graph::RawGraph;
use crate::input::stream::{Input, LineParser, Words, lines_of, parse_lines, quoted};
use crate::input::{ReadOptions, limits};
use crate::support::{Control, Error, Result};

const COMMENTS: &[u8] = b"%#\x1a";

#[derive(Default)]
struct Banner {
    is_dense: bool,
    /// How many numbers an entry's value has.
    parts: usize,
    /// If only the lower triangle is stored, how far below the diagonal it starts.
    triangle: Option<u32>,
}

impl Banner {
    fn parse(line: &[u8]) -> Result<Self> {
        let mut banner = Self::default();
        for word in Words::new(&line.to_ascii_lowercase()).skip(1) {
            match word {
                b"matrix" | b"coordinate" | b"pattern" | b"general" => {}
                b"array" => banner.is_dense = true,
                b"real" | b"double" | b"integer" | b"unsigned-integer" => banner.parts = 1,
                b"complex" => banner.parts = 2,
                b"symmetric" | b"hermitian" => banner.triangle = Some(0),
                b"skew-symmetric" => banner.triangle = Some(1),
                _ => return Err(Error::input(format!("{} does not describe a Matrix Market matrix", quoted(word)))),
            }
        }
        Ok(banner)
    }

    /// The first number of an entry's value, and whether all of it is zero.
    fn value(&self, words: &mut Words) -> Result<(f64, bool)> {
        let first = if self.parts > 0 { words.float("the entry's value")? } else { 1.0 };
        let second = if self.parts > 1 { words.float("the entry's imaginary part")? } else { 0.0 };
        Ok((first, first == 0.0 && second == 0.0))
    }
}

pub(crate) fn read_matrix_market(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let mut line = input.next_content(b"#")?.unwrap_or_default();
    let is_banner = Words::new(line).next().is_some_and(|word| word.to_ascii_lowercase().ends_with(b"%matrixmarket"));
    let banner = if is_banner { Banner::parse(line)? } else { Banner::default() };
    if line.starts_with(b"%") {
        line = input.next_content(COMMENTS)?.unwrap_or_default();
    }
    let mut words = Words::new(line);
    let (rows, columns) = (words.integer("the number of rows")?, words.integer("the number of columns")?);
    let entries = if banner.is_dense { 0 } else { words.integer("the number of entries")? };
    words.end()?;
    let mut pairs = Pairs::new(rows.max(columns), entries, options)?;
    if rows != columns {
        return Err(Error::input(format!("the matrix has {rows} rows and {columns} columns, so is not a graph's")));
    }
    if options.edge_weight.is_some() && banner.parts != 1 {
        return Err(Error::input("the entries have no real values to take as weights"));
    }
    pairs.are_arcs = banner.triangle.is_none();
    if banner.is_dense {
        return read_dense(input, &banner, pairs.finish(input.control())?);
    }
    let mut matrix = Sparse { banner, pairs, zeros: 0 };
    parse_lines(input, &mut matrix)?;
    let declared = matrix.pairs.declared;
    let raw = matrix.pairs.finish(input.control())?;
    if raw.edges.len() < declared {
        return Err(limits::ends_early(raw.edges.len() as u64, declared as u64, "entries"));
    }
    if matrix.zeros > 0 {
        input
            .control()
            .notice(&format!("{} stored entries are zero, and are read as edges like the rest", matrix.zeros));
    }
    Ok(raw)
}

/// Every value is listed, column by column.
fn read_dense(input: &mut Input, banner: &Banner, mut raw: RawGraph) -> Result<RawGraph> {
    let size = u64::from(raw.vertices);
    let declared = banner.triangle.map_or(size * size, |below| size * (size + 1) / 2 - size * u64::from(below));
    let mut found = 0u64;
    for column in 0..raw.vertices {
        for row in banner.triangle.map_or(0, |below| column + below)..raw.vertices {
            let line = input.next_content(COMMENTS)?.ok_or_else(|| limits::ends_early(found, declared, "entries"))?;
            let mut words = Words::new(line);
            let (value, is_zero) = banner.value(&mut words)?;
            words.end()?;
            found += 1;
            if !is_zero {
                raw.edges.push([row, column]);
                raw.edge_weights.iter_mut().for_each(|weights| weights.push(value));
            }
        }
    }
    if input.next_content(COMMENTS)?.is_some() {
        return Err(limits::goes_on(declared, "entries"));
    }
    limits::edge_count(raw.edges.len() as u64)?;
    Ok(raw)
}

struct Sparse {
    banner: Banner,
    pairs: Pairs,
    /// How many entries off the diagonal are zero.
    zeros: usize,
}

impl Sparse {
    fn entry(&self, line: &[u8], zeros: &mut usize) -> Result<([u32; 2], f64)> {
        let mut words = Words::new(line);
        let ends = self.pairs.read_ends(&mut words)?;
        let (value, is_zero) = self.banner.value(&mut words)?;
        *zeros += usize::from(is_zero && ends[0] != ends[1]);
        Ok((ends, value))
    }
}

impl LineParser for Sparse {
    /// The edges, and how many are zero.
    type ParsedBlock = (Vec<[u32; 2]>, usize);

    fn scan(&self, block: &[u8]) -> Option<Self::ParsedBlock> {
        if self.banner.parts == 0 || self.pairs.weights.is_some() {
            return Some((self.pairs.scan(block, b"")?, 0));
        }
        let mut zeros = 0;
        let edges = lines_of(block).map(|line| Some(self.entry(line, &mut zeros).ok()?.0)).collect::<Option<_>>()?;
        Some((edges, zeros))
    }

    fn append(&mut self, (edges, zeros): Self::ParsedBlock) -> bool {
        let fits = self.pairs.append(edges);
        self.zeros += if fits { zeros } else { 0 };
        fits
    }

    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.pairs.make_room(control)
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        let Some(line) = input.next_content(COMMENTS)? else { return Ok(()) };
        if self.pairs.edges.len() == self.pairs.declared {
            return Err(limits::goes_on(self.pairs.declared as u64, "entries"));
        }
        let mut zeros = self.zeros;
        let (ends, value) = self.entry(line, &mut zeros)?;
        self.zeros = zeros;
        self.pairs.edges.push(ends);
        self.pairs.weights.iter_mut().for_each(|weights| weights.push(value));
        Ok(())
    }
}
