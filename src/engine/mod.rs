//! The engines: a window in, its series or its copies out.
//!
//! [`contract`] says what an engine does. A new one is a folder that implements it, and a line in [`all`].

mod by_listing;
pub(crate) mod census;
mod choices;
pub(crate) mod contract;
mod decomposition;
mod dp;
pub(crate) mod formulas;
mod frontier;
mod halves;
mod neighbourhoods;
mod search;
mod spending;
pub(crate) mod stats;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use by_listing::{RankFilter, TallyTable};
pub use choices::{Decomposition, Engine};
use contract::WindowEngine;
pub(crate) use dp::DECOMPOSITION_BYTES_PER_EDGE;

/// A fresh one of each engine, for one motif. Of two that cost the same, the earlier is chosen.
pub(crate) fn all() -> Vec<Box<dyn WindowEngine>> {
    vec![
        Box::<search::SearchEngine>::default(),
        Box::<dp::DpEngine>::default(),
        Box::<formulas::FormulasEngine>::default(),
        Box::<frontier::FrontierEngine>::default(),
        Box::<halves::HalvesEngine>::default(),
    ]
}
