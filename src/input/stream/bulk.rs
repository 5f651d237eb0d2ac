//! Parses a large text in parallel, with the same result as line by line.
//!
//! Blocks of whole lines are scanned side by side by a parser that knows only the plain case. A block
//! with anything else in it is read again by the line-by-line parser, which alone reports errors.

use rayon::prelude::*;

use super::Input;
use crate::support::{Control, Result};

/// Small in tests, so that small files cross many block boundaries.
const BLOCK: usize = if cfg!(any(test, fuzzing)) { 64 } else { 64 << 10 };
const BLOCKS_IN_BATCH: usize = 32;

/// A format whose lines can mostly be understood out of context.
pub(crate) trait LineParser: Send + Sync {
    /// What one block of plain lines holds.
    type ParsedBlock: Send;

    /// Parses whole lines, each ending in LF or CRLF, or declines.
    fn scan(&self, block: &[u8]) -> Option<Self::ParsedBlock>;

    /// Adds the parsed block if it fits here; otherwise changes nothing and returns false.
    fn append(&mut self, parsed: Self::ParsedBlock) -> bool;

    /// Moves what it has read to scratch if the memory is short.
    fn make_room(&mut self, control: &Control) -> Result<()>;

    /// Consumes at least one line of an input that is not at its end.
    fn parse_next(&mut self, input: &mut Input) -> Result<()>;
}

/// Feeds the rest of the input to the parser.
pub(crate) fn parse_lines<P: LineParser>(input: &mut Input, parser: &mut P) -> Result<()> {
    // Small files are not worth starting threads for.
    if input.peek(2 * BLOCK)?.len() == 2 * BLOCK {
        input.control().clone().in_pool(|| {
            while !input.at_end()? {
                parse_batch(input, parser)?;
                parser.make_room(input.control())?;
            }
            Ok(())
        })?;
    }
    while !input.at_end()? {
        parser.parse_next(input)?;
    }
    Ok(())
}

fn parse_batch<P: LineParser>(input: &mut Input, parser: &mut P) -> Result<()> {
    let mut start = input.offset();
    let blocks = split_blocks(input.peek(BLOCK * BLOCKS_IN_BATCH)?);
    let scan = |block: &[u8]| count_plain_lines(block).and_then(|lines| Some((lines, parser.scan(block)?)));
    let scanned: Vec<_> = blocks.into_par_iter().map(|block| (block.len(), scan(block))).collect();
    for (length, parsed) in scanned {
        // A record of several lines may have run into this block.
        if let Some((lines, parsed)) = parsed
            && input.offset() == start
            && parser.append(parsed)
        {
            input.skip(length, lines);
        }
        start += length as u64;
        while input.offset() < start {
            parser.parse_next(input)?;
        }
    }
    Ok(())
}

/// Cuts after line feeds. Only when there is none at all does a block not end in one.
fn split_blocks(batch: &[u8]) -> Vec<&[u8]> {
    let mut rest = &batch[..memchr::memrchr(b'\n', batch).map_or(batch.len(), |last| last + 1)];
    let mut blocks = Vec::new();
    while !rest.is_empty() {
        let feed = rest.get(BLOCK..).and_then(|tail| memchr::memchr(b'\n', tail));
        let (block, tail) = rest.split_at(feed.map_or(rest.len(), |at| BLOCK + at + 1));
        blocks.push(block);
        rest = tail;
    }
    blocks
}

fn count_plain_lines(block: &[u8]) -> Option<u64> {
    let plain = block.ends_with(b"\n") && memchr::memchr_iter(b'\r', block).all(|at| block[at + 1] == b'\n');
    plain.then(|| memchr::memchr_iter(b'\n', block).count() as u64)
}
