//! Bonsma's Lemma 18, step by step.
//!
//! DPT(j) is Z of the layers up to j. DPC(i, j) counts only the copies that lie in the layers i to j and meet every one
//! of them. A copy that meets layer j meets a longest run of x layers that ends there. It misses layer j - x, so it
//! falls into two parts that no edge joins, and
//!
//! ```text
//! DPT(j) = DPT(j - 1) + sum over x of DPT(j - x - 1) · DPC(j - x + 1, j),        DPT(j) = 1 for j < 0.
//! ```
//!
//! The paper sums over subsets of the components, which counts a copy once for each way to share out equal ones. Here
//! the terms are multisets, so the product of two series shares them out in one way.

use std::collections::VecDeque;

use super::series::Series;
use crate::pattern::Truncation;
use crate::support::{Error, Result};

/// The last rows of the DPT table, which are all that the next row needs.
pub(crate) struct DptTable {
    one: Series,
    /// No copy meets more layers than this.
    most_layers: usize,
    /// DPT(j), DPT(j - 1) and so on, where j is the last layer.
    rows: VecDeque<Series>,
    /// For j, j - 1 and so on, Z of the runs that end there, as they were pushed.
    runs: VecDeque<Vec<Series>>,
}

impl DptTable {
    pub(crate) fn new(truncation: &Truncation, most_layers: usize) -> Self {
        Self { one: Series::one(truncation), most_layers, rows: VecDeque::new(), runs: VecDeque::new() }
    }

    /// Z of all the layers so far.
    pub(crate) fn last_row(&self) -> &Series {
        self.rows.front().unwrap_or(&self.one)
    }

    /// Adds a layer, given Z of each run that ends with it: that of one layer, of two, and so on up to `most_layers`
    /// or to all the layers so far.
    pub(crate) fn push_layer(&mut self, runs: Vec<Series>) -> Result<()> {
        if runs.len() != self.most_layers.min(self.runs.len() + 1) {
            return Err(Error::internal("a layer of the DPT table has the wrong number of runs"));
        }
        let mut row = self.last_row().clone();
        for (x, dpc) in (1..).zip(self.dpc(&runs)) {
            row.add_product(1, self.rows.get(x).unwrap_or(&self.one), &dpc);
        }
        self.rows.push_front(row);
        self.rows.truncate(self.most_layers + 1);
        self.runs.push_front(runs);
        self.runs.truncate(self.most_layers);
        Ok(())
    }

    /// DPC of each run that ends with the new layer. The empty copy meets no layer, so their constant terms are not
    /// part of them.
    ///
    /// They come by inclusion and exclusion, so that any engine can supply the runs, labels and colours and all. The
    /// copies in a run of x layers are those that meet every layer, those that miss the last, and for each y below x
    /// those that meet the last y and miss the one before.
    fn dpc(&self, runs: &[Series]) -> Vec<Series> {
        // Z of the `layers` layers that end `back` layers before the new one.
        let earlier =
            |back: usize, layers: usize| if layers == 0 { &self.one } else { &self.runs[back - 1][layers - 1] };
        let mut all: Vec<Series> = Vec::new();
        for (x, run) in (1..).zip(runs) {
            let mut dpc = run.clone();
            dpc.add_product(-1, &self.one, earlier(1, x - 1));
            for (y, shorter) in (1..).zip(&all) {
                dpc.add_product(-1, earlier(y + 1, x - y - 1), shorter);
            }
            all.push(dpc);
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::pattern::Monomial;

    const EDGES: usize = 3;

    fn truncation() -> Truncation {
        Truncation { wanted: vec![EDGES as u32], colours: 0 }
    }

    fn matchings(counts: impl IntoIterator<Item = usize>) -> Series {
        let mut series = Series::one(&truncation());
        (1..).zip(counts).for_each(|(edges, count)| series.add(Monomial::new(vec![1; edges], 0), count.into()));
        series
    }

    /// A path has one vertex in each layer, and n - k choose k matchings of k edges.
    fn path(vertices: usize) -> Series {
        let choose = |n: usize, k: usize| (0..k).fold(1, |ways, taken| ways * n.saturating_sub(taken) / (taken + 1));
        matchings((1..=EDGES).map(|edges| choose(vertices.saturating_sub(edges), edges)))
    }

    #[test]
    fn the_matchings_of_a_path_count_once_though_their_edges_are_equal() {
        let mut table = DptTable::new(&truncation(), 2 * EDGES);
        for vertices in 1..=20 {
            let runs: Vec<Series> = (1..=vertices.min(2 * EDGES)).map(path).collect();
            // Only a perfect matching meets every layer of a run.
            let perfect = |layers: usize| matchings((1..=EDGES).map(|edges| usize::from(2 * edges == layers)));
            assert_eq!(table.dpc(&runs), (1..=runs.len()).map(perfect).collect::<Vec<_>>());
            table.push_layer(runs).unwrap();
            assert_eq!(*table.last_row(), path(vertices));
        }
        assert_eq!(table.last_row().count().unwrap(), BigUint::from(680u32));
        assert!(table.push_layer(vec![path(1)]).is_err());
    }
}
