//! What to measure.

use std::fmt;

use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize};

use super::cluster::MAX_SIZE;
use crate::support::{Error, Result};

/// One question about a host, for [`Host::measure`](crate::Host::measure).
///
/// It is read from, and written as, a table whose `kind` is a command's name and whose other keys are that command's
/// options. Keys that are unknown, or that belong to another kind, are refused.
///
/// ```
/// use surfsplit::Measure;
///
/// let measure: Measure = serde_json::from_str(r#"{"kind": "cluster", "size": 6}"#)?;
/// assert_eq!(measure, Measure::Cluster { size: 6, connected: false });
/// assert_eq!(measure.to_string(), "cluster --size 6");
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "Table", into = "Table")]
#[non_exhaustive]
pub enum Measure {
    /// The length of a shortest cycle.
    Girth,
    /// The length of a shortest cycle that bounds no face. The host must have an embedding.
    NonfacialGirth,
    /// The length of a shortest cycle whose vertices' removal disconnects the rest of its component.
    SeparatingGirth,
    /// The fewest vertices whose removal leaves the host disconnected, or a single vertex.
    VertexConnectivity,
    /// The fewest edges whose removal leaves the host disconnected.
    EdgeConnectivity {
        /// Whether an edge counts as often as the input gave it.
        multi: bool,
    },
    /// The greatest distance between two vertices of one component.
    Diameter,
    /// The most edges that some vertices induce.
    Cluster {
        /// The number of vertices, from 1 to 32.
        size: usize,
        /// Whether they must induce a connected graph.
        connected: bool,
    },
    /// The distance between two vertices. For many pairs, use a [`DistanceIndex`](crate::DistanceIndex).
    Distance {
        /// The greatest distance of interest.
        max: u32,
        /// The id of one vertex.
        from: String,
        /// The id of the other.
        to: String,
    },
}

impl Measure {
    pub(super) fn check(&self) -> Result<()> {
        match *self {
            Self::Cluster { size, .. } if !(1..=MAX_SIZE).contains(&size) => {
                Err(Error::input(format!("a cluster's size must be from 1 to {MAX_SIZE}, not {size}")))
            }
            _ => Ok(()),
        }
    }
}

/// As it would be typed, without the host.
impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flag = |name, given| if given { name } else { "" };
        match self {
            Self::Girth => write!(f, "girth"),
            Self::NonfacialGirth => write!(f, "girth --nonfacial"),
            Self::SeparatingGirth => write!(f, "girth --separating"),
            Self::VertexConnectivity => write!(f, "connectivity --vertex"),
            Self::EdgeConnectivity { multi } => write!(f, "connectivity --edge{}", flag(" --multi", *multi)),
            Self::Diameter => write!(f, "diameter"),
            Self::Cluster { size, connected } => write!(f, "cluster --size {size}{}", flag(" --connected", *connected)),
            Self::Distance { max, from, to } => write!(f, "distance --max {max} {from} {to}"),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Girth,
    Connectivity,
    Diameter,
    Cluster,
    Distance,
}

/// One flat table for all kinds, so that a parser can tell the line of an unknown key.
#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a measure: a table with a `kind`")]
struct Table {
    kind: Kind,
    #[serde(skip_serializing_if = "Option::is_none")]
    nonfacial: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    separating: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vertex: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edge: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    multi: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    connected: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<u32>,
    #[serde(default, deserialize_with = "vertex_id", skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(default, deserialize_with = "vertex_id", skip_serializing_if = "Option::is_none")]
    to: Option<String>,
}

fn vertex_id<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::String(name) => Ok(Some(name)),
        serde_json::Value::Number(number) if !number.is_f64() => Ok(Some(number.to_string())),
        other => Err(de::Error::custom(format!("a vertex id is a string or an integer, not {other}"))),
    }
}

impl Table {
    fn check_keys(&self) -> Result<()> {
        let keys = [
            ("nonfacial", self.nonfacial.is_some(), Kind::Girth, "girth"),
            ("separating", self.separating.is_some(), Kind::Girth, "girth"),
            ("vertex", self.vertex.is_some(), Kind::Connectivity, "connectivity"),
            ("edge", self.edge.is_some(), Kind::Connectivity, "connectivity"),
            ("multi", self.multi.is_some(), Kind::Connectivity, "connectivity"),
            ("size", self.size.is_some(), Kind::Cluster, "cluster"),
            ("connected", self.connected.is_some(), Kind::Cluster, "cluster"),
            ("max", self.max.is_some(), Kind::Distance, "distance"),
            ("from", self.from.is_some(), Kind::Distance, "distance"),
            ("to", self.to.is_some(), Kind::Distance, "distance"),
        ];
        match keys.into_iter().find(|&(_, given, kind, _)| given && kind != self.kind) {
            Some((key, _, _, kind)) => Err(Error::input(format!("`{key}` applies only to a measure of kind `{kind}`"))),
            None => Ok(()),
        }
    }
}

impl TryFrom<Table> for Measure {
    type Error = Error;

    fn try_from(table: Table) -> Result<Self> {
        table.check_keys()?;
        let on = |flag: Option<bool>| flag == Some(true);
        let measure = match table.kind {
            Kind::Girth => match (on(table.nonfacial), on(table.separating)) {
                (false, false) => Ok(Self::Girth),
                (true, false) => Ok(Self::NonfacialGirth),
                (false, true) => Ok(Self::SeparatingGirth),
                (true, true) => Err("`nonfacial` and `separating` are two measures; ask for each by itself"),
            },
            Kind::Connectivity => match (on(table.vertex), on(table.edge), on(table.multi)) {
                (true, false, false) => Ok(Self::VertexConnectivity),
                (true, false, true) => Err("`multi` applies only with `edge`"),
                (false, true, multi) => Ok(Self::EdgeConnectivity { multi }),
                _ => Err("connectivity needs exactly one of `vertex` and `edge` to be true"),
            },
            Kind::Diameter => Ok(Self::Diameter),
            Kind::Cluster => match table.size {
                Some(size) => Ok(Self::Cluster { size, connected: on(table.connected) }),
                None => Err("a cluster needs a `size`"),
            },
            Kind::Distance => match (table.max, table.from, table.to) {
                (Some(max), Some(from), Some(to)) => Ok(Self::Distance { max, from, to }),
                _ => Err("a distance needs `max`, `from` and `to`"),
            },
        };
        let measure = measure.map_err(Error::input)?;
        measure.check().map(|()| measure)
    }
}

impl From<Measure> for Table {
    fn from(measure: Measure) -> Self {
        let of = |kind| Self { kind, ..Self::default() };
        match measure {
            Measure::Girth => of(Kind::Girth),
            Measure::NonfacialGirth => Self { nonfacial: Some(true), ..of(Kind::Girth) },
            Measure::SeparatingGirth => Self { separating: Some(true), ..of(Kind::Girth) },
            Measure::VertexConnectivity => Self { vertex: Some(true), ..of(Kind::Connectivity) },
            Measure::EdgeConnectivity { multi } => {
                Self { edge: Some(true), multi: Some(multi), ..of(Kind::Connectivity) }
            }
            Measure::Diameter => of(Kind::Diameter),
            Measure::Cluster { size, connected } => {
                Self { size: Some(size), connected: Some(connected), ..of(Kind::Cluster) }
            }
            Measure::Distance { max, from, to } => {
                Self { max: Some(max), from: Some(from), to: Some(to), ..of(Kind::Distance) }
            }
        }
    }
}
