//! A motif's connected components, grouped by isomorphism.

use super::symmetry::isomorphism;
use super::{Motif, Truncation};
use crate::graph::Components;
use crate::support::{Error, Result};

/// A set of kinds is one word.
const MAX_KINDS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Parts {
    pub(crate) kinds: Vec<Kind>,
    pub(crate) truncation: Truncation,
}

/// Components that are isomorphic, labels included.
#[derive(Clone, Debug)]
pub(crate) struct Kind {
    /// One such component. It asks for no colours and no drawing: those belong to the whole.
    pub(crate) motif: Motif,
    /// For each such component, the whole motif's number for each vertex of `motif`.
    pub(crate) places: Vec<Vec<u32>>,
}

impl Parts {
    pub(crate) fn of(motif: &Motif) -> Result<Self> {
        let mut kinds: Vec<Kind> = Vec::new();
        for vertices in Components::new(&motif.graph).iter() {
            let mut vertices = vertices.to_vec();
            vertices.sort_unstable();
            let component = motif.component(&vertices);
            let alike = kinds.iter_mut().find_map(|kind| {
                let same_size = kind.motif.size() == component.size();
                let image = same_size.then(|| isomorphism(kind.motif.labelled(), component.labelled()))??;
                Some((kind, image))
            });
            match alike {
                Some((kind, image)) => kind.places.push(image.iter().map(|&v| vertices[v as usize]).collect()),
                None => kinds.push(Kind { motif: component, places: vec![vertices] }),
            }
        }
        if kinds.len() > MAX_KINDS {
            let found = kinds.len();
            return Err(Error::limit(format!(
                "the pattern has {found} different components; the limit is {MAX_KINDS}"
            )));
        }
        let wanted = kinds.iter().map(|kind| kind.places.len() as u32).collect();
        Ok(Self { kinds, truncation: Truncation { wanted, colours: motif.colours } })
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.truncation.components() == 1
    }

    /// How many layers, beyond its last, a cluster of components that touch can reach back. Components touch when
    /// they share a vertex or, if induced, an edge joins them.
    pub(crate) fn overlap(&self) -> usize {
        let spans = self.kinds.iter().map(|kind| kind.motif.diameter() as usize * kind.places.len());
        let induced = self.kinds.iter().any(|kind| kind.motif.induced);
        spans.sum::<usize>() + if induced { self.truncation.components() - 1 } else { 0 }
    }
}
