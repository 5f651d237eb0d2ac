//! The first rows of a table, from which its layout is judged.

use std::io::Cursor;

use super::delimiter;
use super::row::{Row, comment};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::formats::input::{Input, decode, parse_u64, quoted};

const SAMPLE_BYTES: usize = 256 << 10;
const SAMPLE_ROWS: usize = 1000;

pub(super) struct Sample {
    pub(super) delimiter: u8,
    /// Rows that are neither blank nor comments.
    pub(super) rows: Vec<Row>,
    /// The last comment before the first row, split like a row: it often names the columns.
    pub(super) comment: Option<Row>,
    /// Whether the rows are all that the file has.
    pub(super) complete: bool,
}

impl Sample {
    /// Consumes nothing but a line that declares the delimiter.
    pub(super) fn of(input: &mut Input, format: Format) -> Result<Self> {
        let declared = delimiter::declared(input.peek(8)?);
        if declared.is_some() {
            input.next_line()?;
        }
        while skip_long_preamble(input)? {}
        let (control, lines_before) = (input.control().clone(), input.lines_read());
        let head = input.peek(SAMPLE_BYTES)?;
        let whole_file = head.len() < SAMPLE_BYTES;
        let head = &head[..memchr::memrchr2(b'\n', b'\r', head).filter(|_| !whole_file).unwrap_or(head.len())];
        let delimiter = declared.unwrap_or_else(|| delimiter::detect(head, format));
        let lines = head.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.trim_ascii().is_empty());
        let comment = lines.map_while(comment).last().map(|text| Row::of_line(text, delimiter));

        let mut copy = Input::new(Cursor::new(head.to_vec()), &control);
        copy.skip(0, lines_before);
        let (mut rows, mut row) = (Vec::new(), Row::default());
        // A fault is reported when the row is read for good.
        while rows.len() < SAMPLE_ROWS && row.read(&mut copy, delimiter).unwrap_or(false) {
            if row.len() > 0 {
                rows.push(row.clone());
            }
        }
        Ok(Self { delimiter, complete: whole_file && copy.at_end()?, rows, comment })
    }
}

/// Consumes a comment or blank line if so many follow that the sample would show little else.
fn skip_long_preamble(input: &mut Input) -> Result<bool> {
    const LONG: usize = SAMPLE_BYTES / 2;
    let head = input.peek(LONG)?;
    let is_idle = |line: &[u8]| line.trim_ascii().is_empty() || comment(line).is_some();
    if head.len() < LONG || !head.split(|byte| matches!(byte, b'\n' | b'\r')).all(is_idle) {
        return Ok(false);
    }
    let Some(last_end) = memchr::memrchr2(b'\n', b'\r', head) else {
        return Ok(comment(head).is_some() && input.next_line()?.is_some());
    };
    let stop = input.offset() + last_end as u64;
    while input.offset() <= stop {
        input.next_line()?;
    }
    Ok(true)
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
