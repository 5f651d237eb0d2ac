//! A window's counts, from a program's outputs on it and on its overlap.

use num_bigint::BigInt;

use super::compile::{Compiler, Effort, Formula, TooLong};
use super::compiled::Compiled;
use super::multisets::Components;
use super::route::Route;
use super::run::{Outputs, Work};
use crate::engine::contract::{Limits, Stop};
use crate::support::{Control, Result};
use crate::window::Window;

/// The cost is that of the window and of its overlap.
pub(super) fn route(compiled: &Compiled, window: &Window, rival_nanos: f64, control: &Control) -> Result<Route, Stop> {
    let mut route = Route::choose(compiled, &window.map.graph, rival_nanos, control)?;
    route.cost.nanos *= 1.0 + f64::from(window.owned_from) / f64::from(window.vertex_count().max(1));
    Ok(route)
}

/// Calls `read` with the outputs on the window, and then with those on its overlap if it has one.
pub(super) fn run(
    compiled: &Compiled,
    (window, route): (&Window, &Route),
    limits: Limits,
    control: &Control,
    mut read: impl FnMut(Outputs) -> Result<()>,
) -> Result<(), Stop> {
    let work = Work::new(limits, control);
    read(Outputs::of(compiled, window, route, &work, control)?)?;
    if window.owned_from > 0 {
        let overlap = window.prefix(window.owned_from);
        let route = Route::choose(compiled, &overlap.map.graph, f64::INFINITY, control)?;
        read(Outputs::of(compiled, &overlap, &route, &work, control)?)?;
    }
    Ok(())
}

/// The formulas of some patterns' counts.
pub(crate) struct Counts {
    compiled: Compiled,
    formulas: Vec<Formula>,
}

impl AsRef<Compiled> for Counts {
    fn as_ref(&self) -> &Compiled {
        &self.compiled
    }
}

impl Counts {
    pub(crate) fn compile(patterns: &[Components], induced: bool, effort: Effort) -> Result<Self, TooLong> {
        let mut compiler = Compiler::new(effort);
        let formulas =
            patterns.iter().map(|pattern| compiler.count(pattern, induced, &[])).collect::<Result<_, _>>()?;
        Ok(Self { compiled: compiler.finish(), formulas })
    }

    /// Takes a small share of the rival's cost.
    pub(crate) fn route(&self, window: &Window, rival_nanos: f64, control: &Control) -> Result<Route, Stop> {
        route(&self.compiled, window, rival_nanos, control)
    }

    /// Each pattern's copies in the window, and in its overlap.
    pub(crate) fn count(
        &self,
        window: &Window,
        route: &Route,
        limits: Limits,
        control: &Control,
    ) -> Result<[Vec<BigInt>; 2], Stop> {
        let mut copies = [(); 2].map(|()| vec![BigInt::ZERO; self.formulas.len()]);
        let mut next = 0;
        run(&self.compiled, (window, route), limits, control, |outputs| {
            let totals = outputs.totals();
            copies[next] = self.formulas.iter().map(|formula| formula.copies(&totals)).collect::<Result<_>>()?;
            next += 1;
            Ok(())
        })?;
        Ok(copies)
    }
}
