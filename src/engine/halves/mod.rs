//! The halves engine: long patterns, as pairs of halves that are glued with bit columns.
//!
//! A root splits the pattern into a *stored* half and a *probing* half, each connected with the root. The stored
//! half's maps are numbered, and each vertex near the root gets a *column* with one bit for each of them. A probing
//! map's *partners* are the AND of its vertices' columns, so one vector instruction settles 256 pairs. The edges between
//! the halves, the non-edges of an induced pattern and the restrictions that break symmetry are all in the columns.
//!
//! 1. `split` proposes splits, `plan` compiles them, and `estimate` picks one for a window.
//! 2. `passes` shares out the roots, one for each class of equal neighbourhoods.
//! 3. `glue` takes a root: a `walk` fills a `chunk` with stored halves, and another probes its `columns`.
//! 4. The pairs are counted, with or without a `pendant` last level, or go to `tally` or `sample`.

mod cells;
mod chunk;
mod columns;
mod consumer;
mod counters;
mod estimate;
mod glue;
mod marks;
mod pairing;
mod passes;
mod pendant;
mod plan;
mod sample;
mod solver;
mod split;
mod tally;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use solver::HalvesEngine;
