//! Families of a host's subgraphs, held as decision diagrams (Nakahata, Kawahara, Horiyama and Minato).
//!
//! `host` orders the edges and folds the host. `subdivision` and `cycles` are rules that read edges in that order.
//! `diagram` builds from a rule, and works on the result. `search` strings these together.

mod budget;
mod class;
mod cycles;
mod diagram;
mod file;
mod ground;
mod host;
mod members;
mod search;
mod subdivision;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use num_bigint::BigUint;

use self::budget::MemoryBudget;
pub use self::class::GraphClass;
use self::diagram::{Diagram, Operation};
use self::ground::GroundSet;
pub(crate) use self::host::{narrow_edge_order, order_cost};
pub use self::members::{Members, Samples};
pub(crate) use self::search::{Question, plain_graph};
use crate::store::Store;
use crate::support::{Control, Error, Result};

/// A bound on what ordering the edges and keeping their levels takes, beside the nodes.
const BYTES_PER_EDGE: u64 = 1024;

/// A set of subgraphs of one host, far too many to list. Clones share it.
///
/// A member is a set of edges, given as ascending indices into [`edges`](Self::edges). Building a family takes time and
/// memory exponential in the host's width, so the host must be small or thin. It need not be planar. Work that would
/// outgrow the [`Control`]'s memory, or without one the machine's, fails with [`Limit`](crate::ErrorKind::Limit).
///
/// ```
/// use surfsplit::{Control, Family, GraphClass, Host, Pattern};
///
/// let host = Host::open("K6")?;
/// let control = Control::new();
/// let planar = Family::of_class(&host, GraphClass::Planar, &control)?;
/// assert_eq!(planar.count(&control)?, 32071u32.into());
/// assert_eq!(planar.largest(&control)?.map(|member| member.len()), Some(12));
///
/// let forests = Family::forbidding(&host, &[Pattern::open("C3")?], &control)?;
/// assert_eq!(planar.difference(&forests, &control)?.count(&control)?, (32071u32 - 2932).into());
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone)]
pub struct Family {
    ground: Arc<GroundSet>,
    diagram: Arc<Diagram>,
}

impl Family {
    /// The public constructors, which take a `Host`, are in `api::family`.
    pub(crate) fn answering(store: &Store, question: Question, control: &Control) -> Result<Self> {
        let budget = MemoryBudget::new(control).holding(store.edge_count() * BYTES_PER_EDGE)?;
        let (graph, mut ground) = GroundSet::of_host(store)?;
        let answer = question.answer(&graph, &budget, control)?;
        ground.set_order(&graph, &answer.edges);
        Ok(Self { ground: Arc::new(ground), diagram: Arc::new(answer.diagram) })
    }

    /// Reads a file that [`save`](Self::save) wrote, and checks all of it.
    pub fn load(path: impl AsRef<Path>, control: &Control) -> Result<Self> {
        let (ground, diagram) = file::load(path.as_ref(), control).map_err(|error| error.in_file(path.as_ref()))?;
        Ok(Self { ground: Arc::new(ground), diagram: Arc::new(diagram) })
    }

    /// Writes the family with its host's edges and weights. The file appears under its name only when it is whole.
    pub fn save(&self, path: impl AsRef<Path>, control: &Control) -> Result<()> {
        file::save(&self.ground, &self.diagram, path.as_ref(), control).map_err(|error| error.in_file(path.as_ref()))
    }

    /// The host's edges, by the ids of their ends.
    pub fn edges(&self) -> &[[String; 2]] {
        &self.ground.edges
    }

    /// The weight of each of [`edges`](Self::edges), if the host has weights.
    pub fn weights(&self) -> Option<&[f64]> {
        self.ground.weights.as_deref()
    }

    /// The size of the diagram. A node takes 8 bytes.
    pub fn node_count(&self) -> u64 {
        self.diagram.node_count()
    }

    /// The number of members.
    pub fn count(&self, control: &Control) -> Result<BigUint> {
        self.diagram.count(&self.budget(control)?, control)
    }

    /// Entry `k` is the number of members with `k` edges. The last entry is for the largest members.
    pub fn counts_by_size(&self, control: &Control) -> Result<Vec<BigUint>> {
        self.diagram.counts_by_size(&self.budget(control)?, control)
    }

    /// A member with the most edges, unless the family is empty.
    pub fn largest(&self, control: &Control) -> Result<Option<Vec<usize>>> {
        self.heaviest(&vec![1.0; self.edges().len()], control)
    }

    /// A member with the greatest sum of `weights`, which has one for each of [`edges`](Self::edges).
    ///
    /// Sums are taken in floating point, so they are exact for integers while they stay below 2^53.
    pub fn heaviest(&self, weights: &[f64], control: &Control) -> Result<Option<Vec<usize>>> {
        if weights.len() != self.edges().len() {
            return Err(Error::input(format!("there are {} weights for {} edges", weights.len(), self.edges().len())));
        }
        if !weights.iter().map(|weight| weight.abs()).sum::<f64>().is_finite() {
            return Err(Error::input("the edge weights do not have a finite sum").remedy("scale them down"));
        }
        let weights: Vec<f64> = self.ground.order.iter().map(|&edge| weights[edge]).collect();
        let levels = self.diagram.heaviest(&weights, &self.budget(control)?, control)?;
        Ok(levels.map(|levels| self.ground.member(&levels)))
    }

    /// Whether these indices into [`edges`](Self::edges), in any order, are a member.
    pub fn contains(&self, edges: &[usize]) -> bool {
        let mut chosen = vec![false; self.edges().len()];
        edges.iter().all(|&edge| chosen.get_mut(edge).map(|chosen| *chosen = true).is_some())
            && self.diagram.contains(&self.ground.order.iter().map(|&edge| chosen[edge]).collect::<Vec<_>>())
    }

    /// Every member, once. Each takes time at most linear in the host.
    pub fn members(&self) -> Members {
        Members::new(self)
    }

    /// `count` members, uniform and independent; none if the family is empty. The seed decides them.
    pub fn samples(&self, count: u64, seed: u64, control: &Control) -> Result<Samples> {
        Samples::new(self, count, seed, control)
    }

    /// The members of either family. Both hosts must have the same edges, by the ids of their ends.
    pub fn union(&self, other: &Self, control: &Control) -> Result<Self> {
        self.combine(Operation::Union, other, control)
    }

    /// The members of both families, whose hosts must have the same edges.
    pub fn intersection(&self, other: &Self, control: &Control) -> Result<Self> {
        self.combine(Operation::Intersection, other, control)
    }

    /// The members that `other` lacks. Both hosts must have the same edges.
    pub fn difference(&self, other: &Self, control: &Control) -> Result<Self> {
        self.combine(Operation::Difference, other, control)
    }

    fn combine(&self, operation: Operation, other: &Self, control: &Control) -> Result<Self> {
        let budget = self.budget(control)?.holding(other.diagram.bytes())?;
        let places = self.ground.levels_of(&other.ground)?;
        let reordered =
            (!places.is_sorted()).then(|| other.diagram.reordered(&places, &budget, control)).transpose()?;
        let other = reordered.as_ref().unwrap_or(&other.diagram);
        let diagram = control.in_pool(|| self.diagram.combine(operation, other, &budget, control))?;
        Ok(Self { ground: self.ground.clone(), diagram: Arc::new(diagram) })
    }

    fn budget(&self, control: &Control) -> Result<MemoryBudget> {
        MemoryBudget::new(control).holding(self.diagram.bytes())
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Family").field("edges", &self.edges().len()).field("nodes", &self.node_count()).finish()
    }
}
