//! Runs a program on a window.
//!
//! `ranked` renames the vertices, and `rows` points each edge upwards. `cycles` (from `wedges`), `fill` and `tuples`
//! (from `siblings`) find what the program reads, which is then `prepared`. `evaluate` makes its tables.
//! Where degrees are low, `short_rows` gives the totals of triangles and 4-cycles sooner.

mod cycles;
mod evaluate;
mod fill;
mod lanes;
mod prepared;
mod ranked;
mod rows;
mod short_rows;
mod siblings;
mod tuples;
mod wedges;
mod work;

use std::num::Wrapping;

use self::evaluate::{Number, Values, evaluate};
use self::prepared::Prepared;
pub(super) use self::work::Work;
use super::compiled::Compiled;
use super::cost::Width;
use super::route::Route;
use crate::engine::contract::Stop;
use crate::support::cpu::Portable;
use crate::support::{Control, Result};
use crate::window::Window;

/// A program's outputs on one window.
pub(super) struct Outputs<'a> {
    compiled: &'a Compiled,
    prepared: Prepared<'a>,
    tables: Tables,
    work: &'a Work<'a>,
}

enum Tables {
    Narrow(Vec<Values<Wrapping<u64>>>),
    Wide(Vec<Values<Wrapping<u128>>>),
}

impl<'a> Outputs<'a> {
    /// One at a time may exist for `work`.
    pub(super) fn of(
        compiled: &'a Compiled,
        window: &'a Window,
        route: &Route,
        work: &'a Work,
        control: &Control,
    ) -> Result<Self, Stop> {
        let prepared = prepare(window, route, compiled, work, control)?;
        let tables = match route.width {
            Width::Narrow => Tables::Narrow(evaluate(&compiled.program, &prepared, work)?),
            Width::Wide => Tables::Wide(evaluate(&compiled.program, &prepared, work)?),
        };
        Ok(Self { compiled, prepared, tables, work })
    }

    pub(super) fn vertex_count(&self) -> u32 {
        self.prepared.window.vertex_count()
    }

    /// The entry of an output for the window's vertex `v`.
    pub(super) fn of_vertex(&self, v: u32) -> usize {
        self.prepared.ranked.rank(v) as usize
    }

    pub(super) fn of_edge(&self, u: u32, v: u32) -> Result<usize> {
        self.prepared.pair(u, v)
    }

    /// The value of each output that is one number. What it has for the others means nothing.
    pub(super) fn totals(&self) -> Vec<u128> {
        (0..self.compiled.program.outputs.len()).map(|output| self.get(output, 0)).collect()
    }

    /// An output that is one number has only entry 0.
    #[inline]
    pub(super) fn get(&self, output: usize, entry: usize) -> u128 {
        fn scaled<N: Number>(values: &Values<N>, entry: usize, scale: i64) -> u128 {
            if values.is_empty() { 0 } else { (values[entry] * N::wrap(scale.into())).value() }
        }
        let output = self.compiled.program.outputs[output];
        match &self.tables {
            Tables::Narrow(tables) => scaled(&tables[output.table], entry, output.scale),
            Tables::Wide(tables) => scaled(&tables[output.table], entry, output.scale),
        }
    }
}

impl Drop for Outputs<'_> {
    fn drop(&mut self) {
        self.work.release_all();
    }
}

fn prepare<'a>(
    window: &'a Window,
    route: &Route,
    compiled: &Compiled,
    work: &Work,
    control: &Control,
) -> Result<Prepared<'a>, Stop> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = crate::support::cpu::Avx2::detect().filter(|_| control.thresholds.uses_vectors) {
        return Prepared::new(avx2, window, route, compiled, work);
    }
    let _ = control;
    Prepared::new(Portable, window, route, compiled, work)
}
