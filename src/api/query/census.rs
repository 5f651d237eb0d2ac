//! Every connected pattern of one size, counted at once.

use num_bigint::BigUint;

use super::Tally;
use crate::api::host::Host;
use crate::engine::Engine;
use crate::engine::census::{Catalog, MAX_SIZE, Scope, to_plain};
use crate::graph::RawGraph;
use crate::input::{encode_graph6, named_graphs, parse_spec};
use crate::pattern::Pattern;
use crate::pipeline::CensusPlan;
use crate::support::{Control, Error, Result};

/// The counts of all connected patterns of one size, from one pass over a host.
///
/// ```
/// use surfsplit::{Census, Control, Host};
///
/// let census = Census::new(3)?.induced(true);
/// assert_eq!(census.graphlets()[1].name(), Some("C3"));
/// assert_eq!(census.count(&Host::open("diamond")?, &Control::new())?, [2u32.into(), 2u32.into()]);
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Census {
    size: usize,
    induced: bool,
    engine: Engine,
}

/// One of the patterns of a [`Census`].
#[derive(Clone, Debug)]
pub struct Graphlet {
    pattern: Pattern,
    graph6: String,
    name: Option<String>,
    orbits: Vec<usize>,
}

impl Graphlet {
    /// The pattern, with its vertices as in [`graph6`](Self::graph6).
    pub fn pattern(&self) -> Pattern {
        self.pattern.clone()
    }

    /// Of all the pattern's graph6 texts, the one that sorts first.
    pub fn graph6(&self) -> &str {
        &self.graph6
    }

    /// Its usual name, if it has one. The name is a spec.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// For each vertex, its column in [`Census::graphlet_degrees`].
    pub fn orbits(&self) -> &[usize] {
        &self.orbits
    }
}

impl Census {
    /// Plain copies of the patterns with `size` vertices, from 3 to 6.
    pub fn new(size: usize) -> Result<Self> {
        if !(3..=MAX_SIZE).contains(&size) {
            return Err(Error::input(format!("a census takes a size from 3 to {MAX_SIZE}, not {size}")));
        }
        Ok(Self { size, induced: false, engine: Engine::Auto })
    }

    /// Only copies between whose vertices the host has no other edge.
    pub fn induced(mut self, induced: bool) -> Self {
        self.induced = induced;
        self
    }

    /// Uses this engine wherever it can run.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// The patterns. Up to 5 vertices they are in the customary order of graphlets; those with 6 go by their number
    /// of edges, and then by their graph6 text.
    pub fn graphlets(&self) -> Vec<Graphlet> {
        let size = self.size;
        let catalog = Catalog::of(self.size);
        let parsed = |specs: Vec<String>| specs.into_iter().filter_map(|spec| Some((parse_spec(&spec)?.ok()?, spec)));
        let bipartite = (1..=size / 2).map(|side| format!("K{side},{}", size - side));
        let named = parsed(["P", "C", "K"].map(|family| format!("{family}{size}")).into())
            .chain(named_graphs().map(|(name, raw)| (raw, name.to_owned())))
            .chain(parsed(bipartite.chain([format!("W{}", size - 1)]).collect()));
        let mut names = vec![None; catalog.kinds.len()];
        for (raw, name) in named.filter(|(raw, _)| raw.vertices as usize == size) {
            if let Some(kind) = catalog.find(&raw.edges) {
                names[kind].get_or_insert(name);
            }
        }
        let graphlet = |(kind, name): (usize, Option<String>)| {
            let raw = RawGraph { vertices: size as u32, edges: catalog.edges(kind).into(), ..RawGraph::default() };
            let graph6 = encode_graph6(raw.vertices, &raw.edges);
            let pattern = Pattern::from_raw(name.clone().unwrap_or_else(|| format!("g6:{graph6}")), &raw);
            let orbits = catalog.orbits_in(kind).iter().map(|&orbit| orbit.into()).collect();
            Graphlet { pattern: pattern.expect("a small simple graph is a pattern"), graph6, name, orbits }
        };
        names.into_iter().enumerate().map(graphlet).collect()
    }

    /// The exact count of each of the [`graphlets`](Self::graphlets).
    pub fn count(&self, host: &Host, control: &Control) -> Result<Vec<BigUint>> {
        Ok(self.counts_from(self.plan(host, false, control)?.whole()?.into_counts()?.iter().collect()))
    }

    /// Each vertex's graphlet degree vector: how often it lies in each orbit of the connected patterns with 2 to
    /// `size` vertices. Graphlets are induced by definition, whatever [`induced`](Self::induced) says.
    ///
    /// The columns are `orbit_0` and so on, numbered up to `orbit_72` as ORCA does. The table is held in memory;
    /// [`Sheet::graphlet_degrees`](crate::Sheet::graphlet_degrees) writes one that is too large for that.
    pub fn graphlet_degrees(&self, host: &Host, control: &Control) -> Result<Tally> {
        let plan = self.plan(host, true, control)?;
        Tally::new(host, orbit_names(&plan), plan.whole()?, None)
    }

    pub(super) fn plan<'a>(&self, host: &'a Host, orbits: bool, control: &Control) -> Result<CensusPlan<'a>> {
        CensusPlan::new(host.store(), Scope { size: self.size, orbits }, self.engine, control)
    }

    /// The counts that were asked for, given the induced ones.
    pub(super) fn counts_from(&self, induced: Vec<BigUint>) -> Vec<BigUint> {
        if self.induced { induced } else { to_plain(self.size, &induced) }
    }
}

/// The columns of a table of graphlet degrees.
pub(super) fn orbit_names(plan: &CensusPlan) -> Vec<String> {
    (0..plan.columns()).map(|orbit| format!("orbit_{orbit}")).collect()
}
