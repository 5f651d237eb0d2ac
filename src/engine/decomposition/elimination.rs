//! A branch decomposition from greedy minimum-degree elimination. It needs no embedding.

use super::BranchDecomposition;
use super::bags::Bags;
use super::minimum_degree::{MinimumDegree, Ties};
use super::rounds::Remainder;
use super::sharing::Sharing;
use crate::graph::Graph;

/// Decomposes `graph`, unless that would take a join of more than `widest` vertices, which is at most 64.
pub(crate) fn eliminate(graph: &Graph, widest: usize, sharing: Sharing) -> Option<BranchDecomposition> {
    let mut bags = Bags::default();
    eliminate_one_by_one(Remainder::after_rounds(graph, widest, sharing, &mut bags), widest, &mut bags)?;
    Some(bags.into_decomposition(graph, sharing))
}

fn eliminate_one_by_one(remainder: Remainder, widest: usize, bags: &mut Bags) -> Option<()> {
    // The oldest first, so that scattered vertices go in turn and the tree stays shallow.
    let mut elimination = MinimumDegree::new(&remainder.graph, widest, Ties::OldestFirst);
    for _ in remainder.graph.vertices() {
        let (v, neighbours) = elimination.eliminate_next()?;
        bags.order.push(remainder.original(v));
        bags.members.extend(neighbours.iter().map(|&u| remainder.original(u)));
        bags.ends.push(bags.members.len());
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::decomposition::check::checked_width;
    use crate::engine::testing::{random_host, seeded};
    use crate::graph::Map;
    use crate::input::generate::{Generator, HostKind};
    use crate::support::{Control, Thresholds};

    /// The decomposition, which must be the same on one thread and on several.
    fn on_any_threads(graph: &Graph, widest: usize, thresholds: Thresholds) -> Option<BranchDecomposition> {
        let control = Control::new().with_thresholds(thresholds);
        let [alone, together] =
            [false, true].map(|is_parallel| eliminate(graph, widest, Sharing::new(&control, is_parallel)));
        assert_eq!(alone, together);
        alone
    }

    #[test]
    fn gives_branch_decompositions() {
        for seed in 0..200 {
            let graph = Map::from_raw(&random_host(&mut seeded(seed), 60), &Control::new()).unwrap().graph;
            let decomposition = on_any_threads(&graph, 64, Thresholds::for_seed(seed)).unwrap();
            assert!(checked_width(&graph, &decomposition) <= 30, "seed {seed}");
        }
    }

    #[test]
    fn hosts_full_of_hubs_stay_narrow() {
        for (kind, widest) in [(HostKind::Apollonian, 4), (HostKind::Bipyramid, 5)] {
            let graph = Map::from_raw(&Generator::new(kind, 3000).raw().unwrap(), &Control::new()).unwrap().graph;
            for thresholds in [Thresholds::default(), Thresholds::SMALL] {
                assert!(checked_width(&graph, &on_any_threads(&graph, widest, thresholds).unwrap()) <= widest);
                assert_eq!(on_any_threads(&graph, widest - 1, thresholds), None);
            }
        }
    }
}
