//! A program, with what is worked out of it once for all windows.

use super::classes::Needed;
use super::program::{Input, Program};

pub(crate) struct Compiled {
    pub(super) program: Program,
    pub(super) needed: Needed,
    /// The most vertices in a tuple.
    pub(super) arity: usize,
    /// The highest level of fill; 1 if it needs none.
    pub(super) level: u8,
    pub(super) only_counts_longest: bool,
    /// Whether it needs more of the edges and triangles than how many there are.
    pub(super) visits_edges: bool,
    /// The most vertices in a connected quotient.
    pub(super) largest: usize,
    /// The least limit on work with which it is compiled.
    pub(super) nanos: u64,
}

impl Compiled {
    pub(super) fn new(program: Program, largest: usize, nanos: u64) -> Self {
        let arity = program.arity();
        Self {
            needed: Needed::new(&program.bounds),
            arity,
            level: program.level(),
            only_counts_longest: program.only_counts_from(arity),
            visits_edges: !program.only_counts_from(2) || arity > 3,
            largest,
            nanos,
            program,
        }
    }

    pub(super) fn only_counts_triangles(&self) -> bool {
        self.arity == 3 && self.only_counts_longest
    }

    /// Whether it reads a total that short rows give, and nothing that needs the wedges anyway.
    pub(super) fn gains_from_short_rows(&self) -> bool {
        let reads = |input: Input| self.program.reads(input);
        let needs_wedges = reads(Input::FourCyclesOnEdges) || reads(Input::FiveWalks);
        !needs_wedges && (reads(Input::FourCycles) || self.only_counts_triangles())
    }
}
