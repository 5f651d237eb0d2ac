//! A measure's value, with its witness.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Measure;

/// The exact answer to a [`Measure`]. Vertices have the ids of the input.
///
/// It displays as the commands print it: the value, `none`, or `>L` for a distance beyond the limit L. It
/// serialises as the measure's own keys, then `value`, `complete` and the witness.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measurement {
    pub(super) measure: Measure,
    pub(super) value: Option<u64>,
    pub(super) vertices: Vec<String>,
    pub(super) edges: Vec<[String; 2]>,
    pub(super) separated: Option<[String; 2]>,
}

impl Measurement {
    /// What was asked.
    pub fn measure(&self) -> &Measure {
        &self.measure
    }

    /// `None` if there is no such cycle, cluster, pair or short enough path.
    pub fn value(&self) -> Option<u64> {
        self.value
    }

    /// The cycle or the path in order, the vertex cut, the farthest pair or the cluster.
    pub fn vertices(&self) -> &[String] {
        &self.vertices
    }

    /// The edge cut, with each repeated edge once, or the cluster's edges.
    pub fn edges(&self) -> &[[String; 2]] {
        &self.edges
    }

    /// Two vertices that a separating cycle keeps apart.
    pub fn separated(&self) -> Option<&[String; 2]> {
        self.separated.as_ref()
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.value, &self.measure) {
            (Some(value), _) => write!(f, "{value}"),
            (None, Measure::Distance { max, .. }) => write!(f, ">{max}"),
            (None, _) => f.write_str("none"),
        }
    }
}

impl Serialize for Measurement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Record<'a> {
            #[serde(flatten)]
            measure: &'a Measure,
            value: Option<u64>,
            complete: bool,
            #[serde(flatten)]
            witness: Witness<'a>,
        }
        Record { measure: &self.measure, value: self.value, complete: true, witness: Witness(self) }
            .serialize(serializer)
    }
}

struct Witness<'a>(&'a Measurement);

impl Serialize for Witness<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Measurement { measure, value, vertices, edges, separated } = self.0;
        let vertices = value.map(|_| vertices);
        let edges = value.map(|_| edges);
        let mut map = serializer.serialize_map(None)?;
        match measure {
            Measure::Girth | Measure::NonfacialGirth => map.serialize_entry("cycle", &vertices)?,
            Measure::SeparatingGirth => {
                map.serialize_entry("cycle", &vertices)?;
                map.serialize_entry("separated", separated)?;
            }
            Measure::VertexConnectivity => map.serialize_entry("cut", &vertices)?,
            Measure::EdgeConnectivity { .. } => map.serialize_entry("cut", &edges)?,
            Measure::Diameter => map.serialize_entry("pair", &vertices)?,
            Measure::Cluster { .. } => {
                map.serialize_entry("vertices", &vertices)?;
                map.serialize_entry("edges", &edges)?;
            }
            Measure::Distance { .. } => map.serialize_entry("path", &vertices)?,
        }
        map.end()
    }
}
