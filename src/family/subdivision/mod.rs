//! Colourful frontier-based search: the copies or the subdivisions of a pattern, as a rule for the builder.

mod expansion;
mod needs;
mod profile;
mod state;
mod symmetry;

use self::expansion::Expansion;
use self::needs::{Needs, colour_set};
use self::profile::Profile;
use self::state::Packing;
use self::symmetry::{Symmetry, symmetries};
use super::diagram::{Children, Rule};
use super::host::frontier::{self, EdgeContext};
use crate::graph::Graph;
use crate::support::Result;

/// An automaton that reads edges, and guesses a colour for each that is taken and a role for each vertex.
pub(super) struct Colourful<'a> {
    edges: &'a [[u32; 2]],
    profile: Profile,
    subdivide: bool,
    symmetries: Vec<Symmetry>,
    needs: Needs,
    packing: Packing,
    /// Each role's colours, as a set, and its degree.
    role_colours: Vec<u64>,
    role_degrees: Vec<u32>,
    /// The roles' distinct degrees, each with the number of the pattern's vertices that have it or more.
    thresholds: Vec<[u32; 2]>,
    /// A vertex with fewer edges ahead than this is of no use.
    least_degree: u32,
}

impl<'a> Colourful<'a> {
    /// `edges` is not empty, and `pattern` has edges and no isolated vertex.
    pub(super) fn new(edges: &'a [[u32; 2]], pattern: &Graph, subdivide: bool) -> Result<Self> {
        let profile = Profile::new(pattern)?;
        let symmetries = symmetries(&profile);
        let needs = Needs::new(&profile, &symmetries)?;
        let counts: Vec<u32> = profile.roles.iter().map(|role| role.count).collect();
        let packing = Packing::new(&counts, needs.sizes.len(), profile.shapes.len(), frontier::width(edges));
        let role_colours = profile.roles.iter().map(|role| colour_set(&role.degrees)).collect();
        let role_degrees: Vec<u32> = profile.roles.iter().map(|role| role.degrees.iter().sum()).collect();
        let at_least = |degree: u32| pattern.vertices().filter(|&v| pattern.degree(v) as u32 >= degree).count() as u32;
        let mut thresholds: Vec<_> = role_degrees.iter().map(|&degree| [degree, at_least(degree)]).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        let least_degree = if subdivide { thresholds[0][0].min(2) } else { thresholds[0][0] };
        Ok(Self {
            edges,
            profile,
            subdivide,
            symmetries,
            needs,
            packing,
            role_colours,
            role_degrees,
            thresholds,
            least_degree,
        })
    }
}

impl Rule for Colourful<'_> {
    type Context = EdgeContext;

    fn root(&self) -> Vec<u64> {
        let mut words = vec![0; self.packing.words];
        for (index, role) in self.profile.roles.iter().enumerate() {
            self.packing.put_role(&mut words, index, role.count);
        }
        words
    }

    fn contexts(&self) -> impl ExactSizeIterator<Item = EdgeContext> {
        frontier::contexts(self.edges, self.thresholds.clone())
    }

    fn expand(&self, context: &EdgeContext, states: &[u64], children: &mut Children) {
        let mut expansion = Expansion::new(self, context, children);
        for state in states.chunks_exact(self.packing.words) {
            expansion.expand(state);
        }
    }
}
