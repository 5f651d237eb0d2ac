//! The first rows of a table, from which its layout is judged.

use super::delimiter;
use super::doubt::Doubt;
use super::names::names_ends;
use super::row::{Row, before_spaced_mark};
use super::syntax::{LineKind, Syntax, delimiter_name};
use crate::input::stream::Input;
use crate::input::{Format, ReadOptions};
use crate::support::Result;

const SAMPLE_BYTES: usize = 256 << 10;
const SAMPLE_ROWS: usize = 1000;

pub(super) struct Sample {
    pub(super) syntax: Syntax,
    /// Another delimiter that would divide the rows as well.
    rival: Option<u8>,
    /// The text of the first lines.
    pub(super) head: Vec<u8>,
    /// Rows that are neither blank nor comments.
    pub(super) rows: Vec<Row>,
    /// The last comment before the first row, split like a row: it often names the columns.
    pub(super) comment: Option<Row>,
    /// The last of those comments that starts with the names of the ends.
    pub(super) naming_comment: Option<Row>,
    /// Whether the rows are all that the file has.
    pub(super) complete: bool,
}

impl Sample {
    /// Samples a graph's table. Consumes nothing but a line that declares the delimiter, and long comments.
    pub(super) fn of(input: &mut Input, format: Format, options: &ReadOptions) -> Result<Self> {
        Self::with(input, Syntax::given(options)?, &|head, syntax| delimiter::detect(head, format, syntax))
    }

    /// Samples a table that refers to vertices whose ids are known.
    pub(super) fn of_ids(input: &mut Input, is_known: &dyn Fn(&[u8]) -> bool) -> Result<Self> {
        // A label may start with `#`, as a colour does.
        let syntax = Syntax { used_columns: usize::MAX, ..Syntax::given(&ReadOptions::new())? };
        Self::with(input, syntax, &|head, syntax| (delimiter::detect_by_ids(head, syntax, is_known), None))
    }

    fn with(input: &mut Input, syntax: Syntax, detect: Detect) -> Result<Self> {
        let declared = delimiter::declared(input.peek(8)?);
        if declared.is_some() {
            input.next_line()?;
        }
        while skip_long_preamble(input, &syntax)? {}
        let head = input.peek(SAMPLE_BYTES)?;
        let is_whole = head.len() < SAMPLE_BYTES;
        let head = head[..memchr::memrchr2(b'\n', b'\r', head).filter(|_| !is_whole).unwrap_or(head.len())].to_vec();
        let (delimiter, rival) = match declared {
            _ if syntax.is_given => (syntax.delimiter, None),
            Some(declared) => (declared, None),
            None => detect(&head, &syntax),
        };
        let syntax = syntax.with(delimiter);
        let lines = head.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.trim_ascii().is_empty());
        let comments = lines.map_while(|line| syntax.comment(line)).map(|text| Row::of_line(text, &syntax));
        let naming_comment = comments.clone().filter(|row| names_ends(row.get(0), row.get(1))).last();
        let comment = comments.last();
        let mut sample = Self { syntax, rival, head, rows: Vec::new(), comment, naming_comment, complete: false };
        sample.split(input, is_whole)?;
        if sample.has_comments_after_names() {
            sample.syntax.cuts_names = true;
            sample.split(input, is_whole)?;
        }
        Ok(sample)
    }

    fn split(&mut self, input: &Input, is_whole: bool) -> Result<()> {
        let mut copy = Input::over(&self.head[..], input.control());
        copy.skip(0, input.lines_read());
        let mut row = Row::default();
        self.rows.clear();
        // A fault is reported when the row is read for good.
        while self.rows.len() < SAMPLE_ROWS && row.read(&mut copy, &self.syntax).unwrap_or(false) {
            if row.len() > 0 && row.kind == LineKind::Row {
                self.rows.push(row.clone());
            }
        }
        self.complete = is_whole && copy.at_end()?;
        Ok(())
    }

    /// Whether most of the names before a ` # ` stand alone elsewhere.
    fn has_comments_after_names(&self) -> bool {
        let names = self.rows.iter().filter_map(|row| before_spaced_mark(row.get(row.doubtful_mark?))).take(20);
        let stands_alone = |name: &&[u8]| self.rows.iter().any(|row| row.fields().any(|id| id == name.trim_ascii()));
        2 * names.clone().filter(stands_alone).count() > names.count()
    }

    pub(super) fn delimiter_doubt(&self) -> Option<Doubt> {
        let [chosen, rival] = [self.syntax.delimiter, self.rival?].map(delimiter_name);
        let cause = format!("fields are read as divided by {chosen}, but could be by {rival}");
        Some(Doubt::notice(self.rows.first()?.line, cause, format!("pass --delimiter {chosen} or --delimiter {rival}")))
    }
}

/// Finds the delimiter in the first lines, and perhaps a rival.
type Detect<'a> = &'a dyn Fn(&[u8], &Syntax) -> (u8, Option<u8>);

/// The number of columns that most of the rows fit; of equals, the header's or else the least.
pub(super) fn usual_width(rows: &[Row], header: Option<&Row>) -> usize {
    let mut widths: Vec<usize> = rows.iter().map(Row::len).collect();
    widths.sort_unstable();
    widths.dedup();
    let misfits = |&width: &usize| rows.iter().filter(|row| !row.fits(width)).count();
    header.map(Row::len).into_iter().chain(widths).min_by_key(misfits).unwrap_or(2)
}

/// Consumes a comment or blank line if so many follow that the sample would show little else.
fn skip_long_preamble(input: &mut Input, syntax: &Syntax) -> Result<bool> {
    const LONG: usize = SAMPLE_BYTES / 2;
    let head = input.peek(LONG)?;
    let is_idle = |line: &[u8]| line.trim_ascii().is_empty() || syntax.kind(line) == LineKind::Comment;
    if head.len() < LONG || !head.split(|byte| matches!(byte, b'\n' | b'\r')).all(is_idle) {
        return Ok(false);
    }
    let Some(last_end) = memchr::memrchr2(b'\n', b'\r', head) else {
        return Ok(syntax.comment(head).is_some() && input.next_line()?.is_some());
    };
    let stop = input.offset() + last_end as u64;
    while input.offset() <= stop {
        input.next_line()?;
    }
    Ok(true)
}
