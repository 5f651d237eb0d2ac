//! Branch and bound for a cluster with a given number of edges. The recursion is at most quadratic in its size.

use rustc_hash::FxHashMap;

use super::Goal;
use super::partial::Partial;
use crate::graph::Graph;
use crate::measure::peel::KCore;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

const MOST_REMEMBERED: usize = 1 << 20;

type Found = Result<Option<Vec<u32>>>;

/// Between calls the core may only shrink, and its least degree only rise.
pub(super) struct Search<'a> {
    graph: &'a Graph,
    most_edges: &'a [usize],
    goal: Goal,
    spare: Vec<Partial>,
    /// Whether so many more vertices can bring so many more edges to these hubs.
    attachable: FxHashMap<(Vec<u32>, usize, usize), bool>,
    meter: Meter<&'a Control>,
}

impl<'a> Search<'a> {
    pub(super) fn new(graph: &'a Graph, most_edges: &'a [usize], goal: Goal, control: &'a Control) -> Self {
        Self {
            graph,
            most_edges,
            goal,
            spare: Vec::new(),
            attachable: FxHashMap::default(),
            meter: Meter::unlimited(control),
        }
    }

    /// A cluster in `core` that holds `root` and has at least `edges` edges.
    pub(super) fn around(&mut self, root: u32, edges: usize, core: &KCore) -> Found {
        self.extend(&[root], false, self.goal.size - 1, edges, core)
    }

    /// Adds `more` vertices to `members`, to bring at least `gain` new edges.
    fn extend(&mut self, members: &[u32], anchored: bool, more: usize, gain: usize, core: &KCore) -> Found {
        let mut partial = self.spare.pop().unwrap_or_else(|| Partial::new(self.graph));
        members.iter().for_each(|&v| partial.push(self.graph, core, v, self.is_hub(v)));
        partial.anchors = if anchored { members.len() } else { 0 };
        partial.size = members.len() + more;
        partial.target = partial.edges + gain;
        let found = self.grow(&mut partial, core)?;
        members.iter().for_each(|_| partial.pop(self.graph, core));
        self.spare.push(partial);
        Ok(found)
    }

    fn is_hub(&self, v: u32) -> bool {
        self.graph.degree(v) > self.goal.hub_degree
    }

    fn is_promising(&self, partial: &Partial, core: &KCore) -> bool {
        partial.is_promising(self.most_edges, core.least_degree() as usize)
    }

    /// Completes `partial` if it can, and leaves it as it was.
    fn grow(&mut self, partial: &mut Partial, core: &KCore) -> Found {
        self.meter.spend(32)?;
        if partial.members.len() == partial.size {
            return Ok((partial.edges >= partial.target).then(|| partial.members.iter().map(|m| m.vertex).collect()));
        }
        if !self.is_promising(partial, core) {
            return Ok(None);
        }
        let open = partial.members.iter().copied().enumerate().filter(|(_, member)| member.undecided > 0);
        let narrowest = open.min_by_key(|(_, member)| member.undecided);
        let ruled_out = partial.ruled_out.len();
        let found = match narrowest {
            None if self.goal.connected => None,
            None => self.branch(&mut self.graph.vertices(), partial, core)?,
            Some((_, member)) if member.is_hub && !self.can_attach(partial, core)? => None,
            Some((index, member)) => {
                let mut found =
                    self.branch(&mut self.graph.neighbours(member.vertex).iter().copied(), partial, core)?;
                // A branch that stopped early leaves nothing promising, so this ends at once.
                if found.is_none() && self.is_promising(partial, core) {
                    let undecided = std::mem::take(&mut partial.members[index].undecided);
                    found = self.grow(partial, core)?;
                    partial.members[index].undecided = undecided;
                }
                found
            }
        };
        partial.readmit(ruled_out);
        Ok(found)
    }

    /// Tries each undecided candidate as the next member, and then rules it out.
    fn branch(&mut self, candidates: &mut dyn Iterator<Item = u32>, partial: &mut Partial, core: &KCore) -> Found {
        for v in candidates {
            if !partial.is_undecided(v, core) {
                continue;
            }
            partial.push(self.graph, core, v, self.is_hub(v));
            let found = self.grow(partial, core)?;
            partial.pop(self.graph, core);
            if found.is_some() {
                return Ok(found);
            }
            partial.rule_out(v);
            if !self.is_promising(partial, core) {
                break;
            }
        }
        Ok(None)
    }

    /// When only hubs have undecided neighbours, whether the missing vertices could meet the target if nothing were
    /// in their way. Many partial clusters share the same hubs, and this spares each a pass over the hubs' rows.
    fn can_attach(&mut self, partial: &Partial, core: &KCore) -> Result<bool> {
        let mut hubs: Vec<u32> = partial.members.iter().filter(|m| m.undecided > 0).map(|m| m.vertex).collect();
        if hubs.len() == partial.members.len() {
            return Ok(true);
        }
        hubs.sort_unstable();
        let key = (hubs, partial.size - partial.members.len(), partial.target.saturating_sub(partial.edges));
        if let Some(&known) = self.attachable.get(&key) {
            return Ok(known);
        }
        let possible = self.extend(&key.0, true, key.1, key.2, core)?.is_some();
        if self.attachable.len() >= MOST_REMEMBERED {
            self.attachable.clear();
        }
        self.attachable.insert(key, possible);
        Ok(possible)
    }
}
