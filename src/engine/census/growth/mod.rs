//! Grows each connected vertex set once from its last vertex, by Redelmeier's method.
//!
//! A byte for each vertex says which members of the set it is adjacent to, so a set's code costs a shift and an or.

mod counters;

use self::counters::Counters;
use super::Scope;
use super::catalog::Catalog;
use super::small::{MAX_SIZE, column};
use crate::graph::Graph;
use crate::merge::Sums;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// In a vertex's byte: it may not join the set.
const BARRED: u8 = 1 << 5;
const STEPS_PER_CHECK: u64 = 1 << 16;
/// What one set costs, roughly.
const SET_NANOS: f64 = 4.0;

struct Growth<'a, const K: usize> {
    graph: &'a Graph,
    bytes: Vec<u8>,
    /// The neighbours of the set, in the order in which it reached them.
    candidates: Vec<u32>,
    meter: Meter<Counters<'a, K>>,
    /// For orbits: the table, where each member's row starts, and each size's orbits by code.
    rows: Vec<i64>,
    columns: usize,
    starts: [usize; K],
    orbits: [&'static [[u16; MAX_SIZE]]; K],
}

/// Counts the sets that have a vertex from `owned_from` on, and only `usable` ones.
pub(crate) fn grow(
    scope: Scope,
    graph: &Graph,
    owned_from: u32,
    usable: &dyn Fn(u32) -> bool,
    control: &Control,
) -> Result<Sums> {
    let run = match scope.size {
        3 => Growth::<3>::run,
        4 => Growth::<4>::run,
        5 => Growth::<5>::run,
        _ => Growth::<MAX_SIZE>::run,
    };
    run(scope, graph, owned_from, usable, control)
}

/// Roughly what [`grow`] spends near a vertex of this degree.
pub(crate) fn growth_nanos(scope: Scope, degree: usize) -> f64 {
    // A census meets sets of all but one vertex, but also scans the last one's row.
    let others = if scope.orbits { scope.size - 1 } else { (scope.size - 2).max(2) };
    (0..others).map(|taken| (degree + 2 * scope.size - taken) as f64 / (taken + 1) as f64).product::<f64>() * SET_NANOS
}

impl<const K: usize> Growth<'_, K> {
    fn run(
        scope: Scope,
        graph: &Graph,
        owned_from: u32,
        usable: &dyn Fn(u32) -> bool,
        control: &Control,
    ) -> Result<Sums> {
        let vertices = graph.vertex_count();
        let mut growth = Growth::<K> {
            graph,
            bytes: vec![BARRED; vertices as usize],
            candidates: vec![0; vertices as usize + 1],
            meter: Meter::new(Counters::new(scope, control), STEPS_PER_CHECK),
            rows: vec![0; if scope.orbits { scope.cells(vertices) } else { 0 }],
            columns: scope.columns(),
            starts: [0; K],
            orbits: std::array::from_fn(|depth| &Catalog::of((depth + 1).max(2)).orbits_of[..]),
        };
        for root in graph.vertices().filter(|&v| usable(v)) {
            growth.bytes[root as usize] = 0;
            growth.candidates[0] = root;
            match (root >= owned_from, scope.orbits) {
                (false, _) => {}
                (true, false) => growth.extend::<false>(0, 0, 0, 1)?,
                (true, true) => growth.extend::<true>(0, 0, 0, 1)?,
            }
        }
        Ok(if scope.orbits { Sums::from_words(growth.rows) } else { growth.meter.account.into_totals() })
    }

    /// The set has `depth` members and this code. Each of the candidates `from..end` joins it in turn, and is then
    /// barred from it.
    fn extend<const ORBITS: bool>(&mut self, depth: usize, code: usize, from: usize, end: usize) -> Result<()> {
        let bit = 1 << depth;
        for at in from..end {
            let v = self.candidates[at];
            let row = self.graph.neighbours(v);
            let code = code | usize::from(self.bytes[v as usize]) << column(depth);
            self.bytes[v as usize] |= BARRED;
            // Tell the neighbours of the new member. One whose byte was 0 is new to the set, and becomes a candidate.
            let bytes = &mut self.bytes[..];
            let candidates = &mut self.candidates[..];
            let mut longer = end;
            for &u in row {
                let byte = bytes[u as usize];
                candidates[longer] = u;
                longer += usize::from(byte == 0);
                bytes[u as usize] = byte | bit;
            }
            if ORBITS {
                self.credit(depth, code, v);
            }
            // Recurses once for each member, so fewer than `K` deep.
            match K - depth {
                2 if ORBITS => self.credit_last(code, at + 1, longer),
                3 if !ORBITS => self.count_last_two(code, at + 1, longer)?,
                _ => self.extend::<ORBITS>(depth + 1, code, at + 1, longer)?,
            }
            let bytes = &mut self.bytes[..];
            row.iter().for_each(|&u| bytes[u as usize] &= !bit);
            self.meter.spend((longer - at + row.len()) as u64)?;
        }
        self.unbar(from, end);
        Ok(())
    }

    #[inline]
    fn unbar(&mut self, from: usize, end: usize) {
        let bytes = &mut self.bytes[..];
        self.candidates[from..end].iter().for_each(|&v| bytes[v as usize] &= !BARRED);
    }

    #[inline]
    fn credit(&mut self, depth: usize, code: usize, v: u32) {
        self.starts[depth] = v as usize * self.columns;
        if depth > 0 {
            let members = self.starts[..=depth].iter().zip(self.orbits[depth][code]);
            members.for_each(|(start, orbit)| self.rows[start + usize::from(orbit)] += 1);
        }
    }

    #[inline]
    fn credit_last(&mut self, code: usize, from: usize, end: usize) {
        let rows = &mut self.rows[..];
        let bytes = &self.bytes[..];
        let by_code = self.orbits[K - 1];
        let mut starts = self.starts;
        let columns = self.columns;
        for &v in &self.candidates[from..end] {
            starts[K - 1] = v as usize * columns;
            let orbits = &by_code[code | usize::from(bytes[v as usize]) << column(K - 1)];
            (0..K).for_each(|member| rows[starts[member] + usize::from(orbits[member])] += 1);
        }
    }

    /// The last vertex is a later candidate, and those are counted in bulk, or a neighbour of the one before it.
    #[inline]
    fn count_last_two(&mut self, code: usize, from: usize, end: usize) -> Result<()> {
        let bytes = &mut self.bytes[..];
        let endings = &mut self.meter.account.endings[..];
        let mut later = [0; 16];
        let candidates = &self.candidates[from..end];
        let mut steps = 0;
        candidates.iter().for_each(|&v| bytes[v as usize] |= BARRED);
        for &v in candidates.iter().rev() {
            let byte = usize::from(bytes[v as usize] & 15);
            let row = self.graph.neighbours(v);
            let endings = &mut endings[code | byte << column(K - 2)];
            row.iter().for_each(|&u| endings.adjacent[usize::from(bytes[u as usize] & 63)] += 1);
            (0..1 << (K - 2)).for_each(|byte| endings.attached[byte] += later[byte]);
            later[byte] += 1;
            bytes[v as usize] = byte as u8;
            steps += row.len();
        }
        self.meter.spend(steps as u64)
    }
}
