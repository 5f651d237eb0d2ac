//! Counts for each vertex or edge, in a form that NumPy can take.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use surfsplit::{Per, Result, Tally};

use crate::control::Control;
use crate::values::Count;

/// The columns, the places of each edge's ends as 32-bit words, and the counts.
pub(crate) type Table<'py> = (Vec<String>, Vec<u8>, Cells<'py>);

/// Row by row: 64-bit words if all counts fit them, and else integers.
#[derive(IntoPyObject)]
pub(crate) enum Cells<'py> {
    Words(Bound<'py, PyByteArray>),
    Counts(Vec<Count>),
}

pub(crate) fn table<'py>(
    py: Python<'py>,
    control: &Control,
    per: Per,
    count: impl FnOnce(&surfsplit::Control) -> Result<Tally> + Send + 'static,
) -> PyResult<Table<'py>> {
    let (columns, ends, cells) = control.run(py, move |control| {
        let tally = &count(control)?;
        let edges = 0..if per == Per::Edge { tally.rows() } else { 0 };
        let ends = edges.flat_map(|row| tally.vertices(row)).flat_map(u32::to_ne_bytes).collect();
        let row = |row| (0..tally.columns().len()).map(move |column| Count(tally.count(row, column)));
        let words = tally.to_words().map(|words| words.into_iter().flat_map(i64::to_ne_bytes).collect::<Vec<_>>());
        Ok((tally.columns().to_vec(), ends, words.ok_or_else(|| (0..tally.rows()).flat_map(row).collect())))
    })?;
    Ok((columns, ends, cells.map_or_else(Cells::Counts, |words| Cells::Words(PyByteArray::new(py, &words)))))
}
