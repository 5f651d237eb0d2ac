//! A program, with what is worked out of it once for all windows.

use super::classes::Needed;
use super::program::Program;

pub(crate) struct Compiled {
    pub(super) program: Program,
    pub(super) needed: Needed,
    /// The most vertices in a tuple.
    pub(super) arity: usize,
    /// The highest level of fill; 1 if it needs none.
    pub(super) level: u8,
    pub(super) only_counts_longest: bool,
    /// The most vertices in a connected quotient.
    pub(super) largest: usize,
    /// The counted work of compiling it.
    pub(super) nanos: u64,
}

impl Compiled {
    pub(super) fn new(program: Program, largest: usize, nanos: u64) -> Self {
        Self {
            needed: Needed::new(&program.bounds),
            arity: program.arity(),
            level: program.level(),
            only_counts_longest: program.only_counts_longest(),
            largest,
            nanos,
            program,
        }
    }
}
